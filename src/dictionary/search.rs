//! The keys that a matcher accepts, in byte order: through the index where that is cheaper.

use core::marker::PhantomData;

use super::entry::{Current, Source, entries};
use super::selection::Selection;
use super::walker::Walker;
use super::{Found, Part, Value, View, hits};
use crate::matcher::{Everything, Matcher};
use crate::query::{Plan, Relation};

/// The keys that a [`Matcher`] accepts, in byte order, with their values.
///
/// Made by [`Dictionary::search`](super::Dictionary::search).
#[derive(Clone)]
pub struct Search<'d, V, M: Matcher> {
    matching: Matching<'d, M>,
    later_parts: &'d [Part<'d>],
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Matching<'d, M: Matcher> {
    /// The walk runs the matcher along its path.
    ByteByByte(Walker<'d, M>),
    /// The matcher tests each key that the walk comes to.
    WholeKeys(Walker<'d, Everything>, M),
}

/// The keys of `part` among which are all that `matcher` accepts.
fn candidates(part: &Part<'_>, matcher: &impl Matcher) -> Selection {
    match matcher.required_substrings() {
        [] => Selection::all(),
        required => hits::select(&part.keys, required).unwrap_or_else(Selection::all),
    }
}

impl<'d, V: Value, M: Matcher> Search<'d, V, M> {
    pub(super) fn new(view: &'d View<'d>, matcher: M) -> Self {
        let part = &view.parts[0];
        let later_parts = &view.parts[1..];
        let keys = candidates(part, &matcher);
        let with_ids = part.values.are_stored();
        let matching = if matcher.prefers_whole_keys() {
            Matching::WholeKeys(Walker::over(part, Everything, keys, with_ids), matcher)
        } else {
            Matching::ByteByByte(Walker::over(part, matcher, keys, with_ids))
        };
        Self { matching, later_parts, value: PhantomData }
    }

    #[inline]
    fn advance_in_part(&mut self) -> bool {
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
}

impl<'d, V: Value, M: Matcher> Source<'d> for Search<'d, V, M> {
    #[inline]
    fn advance(&mut self) -> bool {
        while !self.advance_in_part() {
            let Some(part) = self.later_parts.split_off_first() else { return false };
            match &mut self.matching {
                Matching::ByteByByte(walker) => {
                    walker.move_to(part, candidates(part, walker.matcher()))
                }
                Matching::WholeKeys(walker, matcher) => {
                    walker.move_to(part, candidates(part, matcher))
                }
            }
        }
        true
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
pub struct SortedMatches<'d, V>(Found<'d, V>);

impl<'d, V: Value> SortedMatches<'d, V> {
    pub(super) fn new(view: &'d View<'d>, relation: Relation, pattern: &[u8]) -> Self {
        Self(Found::new(&view.parts, Plan::literal(relation, pattern).into(), u32::MAX))
    }
}

impl<'d, V: Value> Source<'d> for SortedMatches<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        self.0.advance()
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        self.0.current()
    }

    fn count_rest(&mut self) -> Option<u64> {
        self.0.count_rest()
    }
}

entries!([V: Value] SortedMatches<'d, V>, V);
