//! The keys that a matcher accepts, in byte order: through the index where that is cheaper.

use core::marker::PhantomData;

use super::cost::Purpose;
use super::count::{count_selected, count_under};
use super::entry::{Current, Source, entries};
use super::selection::Selection;
use super::walker::Walker;
use super::{Value, View, hits};
use crate::automaton::Ends;
use crate::matcher::{Everything, Literal, Matcher};

/// The keys that a [`Matcher`] accepts, in byte order, with their values.
///
/// Made by [`Dictionary::search`](super::Dictionary::search).
#[derive(Clone)]
pub struct Search<'d, V, M: Matcher> {
    matching: Matching<'d, M>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Matching<'d, M: Matcher> {
    /// The walk runs the matcher along its path.
    ByteByByte(Walker<'d, M>),
    /// The matcher tests each key that the walk comes to.
    WholeKeys(Walker<'d, Everything>, M),
}

impl<'d, V: Value, M: Matcher> Search<'d, V, M> {
    pub(super) fn new(view: &'d View<'d>, matcher: M) -> Self {
        let candidates = match matcher.required_substrings() {
            [] => None,
            required => hits::select(&view.keys, required, Ends::Anywhere, Purpose::Listing),
        };
        let selection = candidates.unwrap_or_else(Selection::all);
        let with_ids = view.values.are_stored();
        let matching = match matcher.prefers_whole_keys() {
            true => {
                Matching::WholeKeys(Walker::over(view, Everything, selection, with_ids), matcher)
            }
            false => Matching::ByteByByte(Walker::over(view, matcher, selection, with_ids)),
        };
        Self { matching, value: PhantomData }
    }
}

impl<'d, V: Value, M: Matcher> Source<'d> for Search<'d, V, M> {
    #[inline]
    fn advance(&mut self) -> bool {
        match &mut self.matching {
            Matching::ByteByByte(walker) => walker.advance(),
            Matching::WholeKeys(walker, matcher) => {
                while walker.advance() {
                    if matcher.matches_whole_key(walker.current().key) {
                        return true;
                    }
                }
                false
            }
        }
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        match &self.matching {
            Matching::ByteByByte(walker) => walker.current(),
            Matching::WholeKeys(walker, _) => walker.current(),
        }
    }
}

entries!([V: Value, M: Matcher] Search<'d, V, M>, V);

/// The keys that contain or end in a string, in byte order, with their values.
///
/// Made by [`Substring::sorted_keys`](super::Substring::sorted_keys) and
/// [`Dictionary::with_suffix`](super::Dictionary::with_suffix).
#[derive(Clone)]
pub struct SortedMatches<'d, V> {
    way: Way<'d>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Way<'d> {
    /// The index has found the keys.
    Index(Walker<'d, Everything>),
    /// A walk looks for them among all keys.
    Walk(Walker<'d, Literal>),
}

impl<'d, V: Value> SortedMatches<'d, V> {
    pub(super) fn new(view: &'d View<'d>, pattern: &[u8], ends: Ends) -> Self {
        let way = match hits::select(&view.keys, &[pattern], ends, Purpose::Listing) {
            Some(found) => {
                Way::Index(Walker::over(view, Everything, found, view.values.are_stored()))
            }
            None => {
                let literal = Literal::new(pattern, ends);
                Way::Walk(Walker::over(view, literal, Selection::all(), view.values.are_stored()))
            }
        };
        Self { way, value: PhantomData }
    }
}

/// The number of keys that [`SortedMatches`] has for the same arguments.
pub(super) fn count_matches(view: &View<'_>, pattern: &[u8], ends: Ends) -> u64 {
    match hits::select(&view.keys, &[pattern], ends, Purpose::Counting) {
        Some(found) => count_selected(view, found),
        None => count_under(view, &Literal::new(pattern, ends), [[].into()].into()),
    }
}

impl<'d, V: Value> Source<'d> for SortedMatches<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        match &mut self.way {
            Way::Index(walker) => walker.advance(),
            Way::Walk(walker) => walker.advance(),
        }
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        match &self.way {
            Way::Index(walker) => walker.current(),
            Way::Walk(walker) => walker.current(),
        }
    }

    fn count_rest(&mut self) -> Option<u64> {
        match &self.way {
            Way::Index(walker) => walker.selected_keys(),
            Way::Walk(_) => None,
        }
    }
}

entries!([V: Value] SortedMatches<'d, V>, V);
