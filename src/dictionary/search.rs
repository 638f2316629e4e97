//! The keys that a matcher accepts, in byte order: through the index where that is cheaper.

use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

use super::entry::{Current, Source, entries};
use super::keys::Keys;
use super::walker::{Direction, Walker};
use super::{Value, View};
use crate::automaton::{Ends, Hit, Walk};
use crate::matcher::{Literal, Matcher};

/// The backward steps that a query may take before walking the whole trie would have been cheaper.
///
/// The index pays for each hit and the walk does not, so a pattern that is nearly everywhere is
/// found sooner by the walk. Spending at most a fraction of the walk's time on the index bounds the
/// loss when the number of hits is not known beforehand.
#[derive(Clone)]
pub(super) struct Budget(u64);

impl Budget {
    /// The trie nodes that the walk passes in the time of a few backward steps.
    const NODES_PER_STEP: u64 = 32;
    /// The steps that are always allowed.
    const MINIMUM: u64 = 256;
    /// The share of the steps after which a walk's pace says enough about its end.
    const SAMPLE: u64 = 8;

    pub fn new(keys: &Keys<'_>) -> Self {
        let walk = keys.automaton.summary.trie_nodes / Self::NODES_PER_STEP;
        Self(walk.min(keys.automaton.edges()))
    }

    /// Whether `walk` has taken too many steps, or is likely to.
    pub fn is_spent(&self, walk: &Walk<'_>) -> bool {
        let estimate = if walk.steps() > self.0 / Self::SAMPLE {
            walk.projected_steps()
        } else {
            walk.starts()
        };
        walk.steps() > Self::MINIMUM && estimate > self.0
    }

    /// Adds all hits of `pattern` to `hits`, or runs out.
    pub fn collect(
        &mut self,
        keys: &Keys<'_>,
        pattern: &[u8],
        ends: Ends,
        hits: &mut Vec<Hit>,
    ) -> Option<()> {
        let mut walk = Walk::new(&keys.automaton, keys.automaton.trail(pattern), ends);
        while let Some(hit) = walk.next() {
            hits.push(hit);
            if self.is_spent(&walk) {
                return None;
            }
        }
        self.0 = self.0.saturating_sub(walk.steps());
        Some(())
    }
}

/// Sorts `hits` in pre-order, and drops those below another unless they are whole keys.
pub(super) fn outermost(mut hits: Vec<Hit>, ends: Ends) -> Vec<Hit> {
    hits.sort_unstable();
    hits.dedup_by(|below, above| ends == Ends::Anywhere && above.covers(below));
    hits
}

/// The keys that a [`Matcher`] accepts, in byte order, with their values.
///
/// Made by [`Dictionary::search`](super::Dictionary::search).
#[derive(Clone)]
pub struct Search<'d, V, M: Matcher> {
    walker: Walker<'d, M>,
    /// The subtrees still to be walked.
    roots: vec::IntoIter<Hit>,
    /// [`Ends::AtKey`] if only the first key of each matters.
    ends: Ends,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value, M: Matcher> Search<'d, V, M> {
    pub(super) fn new(view: &'d View<'d>, matcher: M) -> Self {
        let roots = roots(&view.keys, matcher.required_substrings(), Ends::Anywhere);
        Self::under(view, matcher, roots)
    }

    /// Searches the given subtrees, or the whole trie.
    pub(super) fn under(view: &'d View<'d>, matcher: M, roots: Option<(Vec<Hit>, Ends)>) -> Self {
        let (roots, ends) =
            roots.unwrap_or_else(|| (vec![Hit::Prefix(Vec::new())], Ends::Anywhere));
        let walker = Walker::new(view, matcher, Direction::Forwards, V::STORED);
        Self { walker, roots: roots.into_iter(), ends, value: PhantomData }
    }
}

/// The subtrees whose keys contain one of `patterns`, if the index finds them within its budget.
fn roots(keys: &Keys<'_>, patterns: &[impl AsRef<[u8]>], ends: Ends) -> Option<(Vec<Hit>, Ends)> {
    let (mut budget, mut hits) = (Budget::new(keys), Vec::new());
    for pattern in patterns {
        budget.collect(keys, pattern.as_ref(), ends, &mut hits)?;
    }
    (!patterns.is_empty()).then(|| (outermost(hits, ends), ends))
}

impl<'d, V: Value, M: Matcher> Source<'d> for Search<'d, V, M> {
    #[inline]
    fn advance(&mut self) -> bool {
        while self.ends == Ends::AtKey || !self.walker.advance() {
            let keys = &self.walker.current().view.keys;
            let Some(root) = self.roots.next() else { return false };
            self.walker.start(&keys.prefix_of(root));
            if self.ends == Ends::AtKey && self.walker.advance() {
                break;
            }
        }
        true
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        self.walker.current()
    }
}

entries!([V: Value, M: Matcher] Search<'d, V, M>, V);

/// The keys that contain or end in a string, in byte order, with their values.
///
/// Made by [`Substring::sorted_keys`](super::Substring::sorted_keys) and
/// [`Dictionary::with_suffix`](super::Dictionary::with_suffix).
#[derive(Clone)]
pub struct SortedMatches<'d, V>(Search<'d, V, Literal>);

impl<'d, V: Value> SortedMatches<'d, V> {
    pub(super) fn new(view: &'d View<'d>, pattern: &[u8], ends: Ends) -> Self {
        Self(Search::under(view, Literal::new(pattern, ends), roots(&view.keys, &[pattern], ends)))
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
}

entries!([V: Value] SortedMatches<'d, V>, V);
