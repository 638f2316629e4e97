//! Keys in byte order, from either end, within bounds.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Bound, slice};

use super::combine::Sorted;
use crate::Value;
use crate::automaton::Ends;
use crate::entry::{Current, Entry, Source, count_by_advancing, entries};
use crate::graph::{Part, PartSearch, View};
use crate::matcher::Everything;
use crate::meter::Meter;
use crate::walk::{Direction, Selection, Walker, count_selected};

/// Keys in byte order, with their values. It runs from both ends.
///
/// Made by [`iter`](crate::Dictionary::iter), [`with_prefix`](crate::Dictionary::with_prefix) and
/// [`range`](crate::Dictionary::range). It takes one step for each trie node that it passes.
/// If there are ids, `count` takes only the steps of three lookups in each part.
#[derive(Clone)]
pub struct Iter<'d, V> {
    source: Span<'d>,
    value: PhantomData<fn() -> V>,
}

entries!([V: Value] Iter<'d, V>, V, of Span<'d>, {
    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }
});

impl<'d, V: Value> Iter<'d, V> {
    /// Restricts the remaining entries to the keys that start with `prefix`, in constant time.
    #[must_use]
    pub fn within_prefix(self, prefix: impl AsRef<[u8]>) -> Self {
        Self::of(self.source.within_prefix(prefix.as_ref()))
    }

    /// Like `next_back`, but borrows the key from a reused buffer instead of allocating.
    pub fn next_back_entry(&mut self) -> Option<Entry<'_, 'd, V>> {
        self.source.advance_back().map(Entry::new)
    }
}

impl<V: Value> DoubleEndedIterator for Iter<'_, V> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.next_back_entry().map(|entry| entry.item())
    }
}

impl<'d, V: Value> Sorted<'d> for Iter<'d, V> {
    type Value = V;
}

/// The keys with a prefix that lie between two ends, which move towards each other.
#[derive(Clone)]
pub(crate) struct Span<'d> {
    view: &'d View<'d>,
    prefix: Vec<u8>,
    front: End<'d>,
    back: End<'d>,
    is_finished: bool,
}

#[derive(Clone)]
struct End<'d> {
    bound: Bound<Vec<u8>>,
    /// Once this end has returned a key, the walker is positioned at that key.
    walker: Option<Walker<'d, Everything>>,
    /// The parts that this end has not come to.
    parts: slice::Iter<'d, Part<'d>>,
}

impl<'d> End<'d> {
    fn new(bound: Bound<&[u8]>, parts: &'d [Part<'d>]) -> Self {
        Self { bound: bound.map(<[u8]>::to_vec), walker: None, parts: parts.iter() }
    }

    /// How far the other end may go.
    #[inline]
    fn limit(&self) -> Bound<&[u8]> {
        match &self.walker {
            Some(walker) => Bound::Excluded(walker.current().key),
            None => self.bound.as_ref().map(Vec::as_slice),
        }
    }

    /// Moves to its next key with `prefix`, unless that is past `limit`.
    #[inline(always)]
    fn advance(&mut self, prefix: &[u8], limit: Bound<&[u8]>, direction: Direction) -> bool {
        let Self { bound, walker, parts } = self;
        let mut step = Step { walker, prefix, bound, limit, direction };
        let has_moved = match direction {
            Direction::Forwards => step.advance_through(parts),
            Direction::Backwards => step.advance_through(&mut parts.rev()),
        };
        let is_within = |walker: &Walker<'_, _>| within(walker.current().key, limit, direction);
        has_moved && (limit == Bound::Unbounded || walker.as_ref().is_some_and(is_within))
    }
}

/// What an [`End`] needs in order to move on by one key.
struct Step<'s, 'd> {
    walker: &'s mut Option<Walker<'d, Everything>>,
    prefix: &'s [u8],
    bound: &'s Bound<Vec<u8>>,
    limit: Bound<&'s [u8]>,
    direction: Direction,
}

impl<'d> PartSearch<'d> for Step<'_, 'd> {
    #[inline(always)]
    fn advance_in_part(&mut self) -> bool {
        let last = match self.limit {
            Bound::Included(last) | Bound::Excluded(last) => Some(last),
            Bound::Unbounded => None,
        };
        self.walker.as_mut().is_some_and(|walker| walker.advance_towards(last))
    }

    #[inline(always)]
    fn enter(&mut self, part: &'d Part<'d>) {
        let mut from = self.bound.as_ref().map(Vec::as_slice);
        if let Bound::Included(key) | Bound::Excluded(key) = from
            && !key.starts_with(self.prefix)
        {
            // The bound lies either before all keys with the prefix, or beyond them all.
            if !within(key, Bound::Excluded(self.prefix), self.direction) {
                return;
            }
            from = Bound::Unbounded;
        }
        *self.walker = Some(Walker::under(part, Everything, self.prefix, self.direction, from));
    }
}

/// Whether `key` has not yet passed `limit`, going in `direction`.
#[inline]
fn within(key: &[u8], limit: Bound<&[u8]>, direction: Direction) -> bool {
    match limit {
        Bound::Unbounded => true,
        Bound::Included(limit) if key == limit => true,
        Bound::Included(limit) | Bound::Excluded(limit) => match direction {
            Direction::Forwards => key < limit,
            Direction::Backwards => key > limit,
        },
    }
}

impl<'d> Span<'d> {
    pub fn new(view: &'d View<'d>, lower: Bound<&[u8]>, upper: Bound<&[u8]>) -> Self {
        Self::with_prefix(view, &[], lower, upper)
    }

    fn with_prefix(
        view: &'d View<'d>,
        prefix: &[u8],
        lower: Bound<&[u8]>,
        upper: Bound<&[u8]>,
    ) -> Self {
        let parts = view.parts_with(prefix, (lower, upper));
        let front = End::new(lower, parts);
        let back = End::new(upper, parts);
        Self { view, prefix: prefix.to_vec(), front, back, is_finished: false }
    }

    fn within_prefix(&self, new: &[u8]) -> Self {
        let old = &self.prefix[..];
        let (shorter, longer) = if new.len() < old.len() { (new, old) } else { (old, new) };
        let mut span = Self::with_prefix(self.view, longer, self.front.limit(), self.back.limit());
        span.is_finished = self.is_finished || !longer.starts_with(shorter);
        span
    }

    fn advance_back(&mut self) -> Option<Current<'_, 'd>> {
        if !self.is_finished {
            let limit = self.front.limit();
            self.is_finished = !self.back.advance(&self.prefix, limit, Direction::Backwards);
        }
        self.back.walker.as_ref().filter(|_| !self.is_finished).map(Walker::current)
    }

    /// The number of keys still to come in `part`, unless they have to be counted one by one.
    fn remaining_in(&self, part: &Part<'_>) -> Option<u64> {
        let graph = part.keys.graph();
        let bounds = (self.front.limit(), self.back.limit());
        let Some(node) = graph.node(&self.prefix) else { return Some(0) };
        if !graph.counts_keys {
            let is_whole = bounds == (Bound::Unbounded, Bound::Unbounded);
            let keys = Selection::Prefixes([self.prefix.clone()].into(), Ends::Anywhere);
            return is_whole.then(|| count_selected(&part.keys, keys, Meter::none()));
        }
        let ids = graph.ids_within(bounds);
        Some(ids.end.min(node.ids().end).saturating_sub(ids.start.max(node.id)))
    }
}

impl<'d> Source<'d> for Span<'d> {
    fn advance(&mut self) -> bool {
        if !self.is_finished {
            let limit = self.back.limit();
            self.is_finished = !self.front.advance(&self.prefix, limit, Direction::Forwards);
        }
        !self.is_finished
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        match &self.front.walker {
            Some(walker) => walker.current(),
            None => Current::new(&self.view.parts[0], &[], None),
        }
    }

    fn count_rest(&mut self) -> u64 {
        if self.is_finished {
            return 0;
        }
        let mut count = 0_u64;
        for part in self.view.parts_with(&self.prefix, (self.front.limit(), self.back.limit())) {
            let Some(in_part) = self.remaining_in(part) else { return count_by_advancing(self) };
            count = count.saturating_add(in_part);
        }
        count
    }
}
