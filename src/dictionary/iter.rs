//! Keys in byte order, from either end, within bounds.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Bound};

use super::count::count_under;
use super::depth_first::{Direction, Start};
use super::entry::{Current, Source, entries};
use super::walker::Walker;
use super::{Entry, Part, Value, View};
use crate::matcher::Everything;

/// Keys in byte order, with their values. It runs from both ends.
///
/// Made by [`iter`](super::Dictionary::iter), [`with_prefix`](super::Dictionary::with_prefix) and
/// [`range`](super::Dictionary::range). It takes one step for each trie node that it passes.
/// If there are ids, `count` takes only the steps of three lookups in each part.
#[derive(Clone)]
pub struct Iter<'d, V> {
    view: &'d View<'d>,
    prefix: Vec<u8>,
    front: End<'d>,
    back: End<'d>,
    finished: bool,
    value: PhantomData<fn() -> V>,
}

/// One of the two ends from which an [`Iter`] runs.
#[derive(Clone)]
struct End<'d> {
    bound: Bound<Vec<u8>>,
    /// Present once this end has returned a key, and standing at that key.
    walker: Option<Walker<'d, Everything>>,
    /// The parts that this end has not come to, once it has started.
    parts: Option<&'d [Part<'d>]>,
}

/// The first and the last key of `part`, if it has keys.
pub(super) fn first_and_last(part: &Part<'_>) -> Option<[Vec<u8>; 2]> {
    let [first, last] = [Direction::Forwards, Direction::Backwards].map(|direction| {
        let mut walker = Walker::new(part, Everything, direction, false);
        walker.start(&[]);
        walker.advance().then(|| walker.current().key.to_vec())
    });
    Some([first?, last?])
}

impl<'d> End<'d> {
    /// Starts on the next part that has keys under `prefix` and before `limit`, if there is one.
    fn enter_next_part(
        &mut self,
        view: &'d View<'d>,
        prefix: &[u8],
        limit: Bound<&[u8]>,
        direction: Direction,
    ) -> bool {
        let bound = self.bound.as_ref().map(Vec::as_slice);
        let next = match direction {
            Direction::Forwards => self
                .parts
                .get_or_insert_with(|| view.parts_with(prefix, (bound, limit)))
                .split_off_first(),
            Direction::Backwards => self
                .parts
                .get_or_insert_with(|| view.parts_with(prefix, (limit, bound)))
                .split_off_last(),
        };
        let Some(part) = next else { return false };
        let walker =
            self.walker.insert(Walker::new(part, Everything, direction, part.values.are_stored()));
        match bound {
            Bound::Included(start) | Bound::Excluded(start) if start.starts_with(prefix) => {
                walker.start(prefix);
                walker.seek(
                    start,
                    if bound == Bound::Included(start) { Start::At } else { Start::Past },
                );
            }
            // The bound lies beyond all keys with the prefix, so there is nothing to visit.
            Bound::Included(start) | Bound::Excluded(start)
                if !within(start, Bound::Excluded(prefix), direction) => {}
            _ => walker.start(prefix),
        }
        true
    }

    /// How far the other end may go.
    #[inline]
    fn limit(&self) -> Bound<&[u8]> {
        match &self.walker {
            Some(walker) => Bound::Excluded(walker.current().key),
            None => self.bound.as_ref().map(Vec::as_slice),
        }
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

impl<'d, V: Value> Iter<'d, V> {
    pub(super) fn new(view: &'d View<'d>, lower: Bound<&[u8]>, upper: Bound<&[u8]>) -> Self {
        let end = |bound: Bound<&[u8]>| End {
            bound: bound.map(<[u8]>::to_vec),
            walker: None,
            parts: None,
        };
        Self {
            view,
            prefix: Vec::new(),
            front: end(lower),
            back: end(upper),
            finished: false,
            value: PhantomData,
        }
    }

    /// Keeps, of the keys still to come, those that start with `prefix`. Constant time.
    #[must_use]
    pub fn within_prefix(self, prefix: impl AsRef<[u8]>) -> Self {
        let new = prefix.as_ref();
        let old = &self.prefix[..];
        let (shorter, longer) = if new.len() < old.len() { (new, old) } else { (old, new) };
        Self {
            prefix: longer.to_vec(),
            finished: self.finished || !longer.starts_with(shorter),
            ..Self::new(self.view, self.front.limit(), self.back.limit())
        }
    }

    /// Like `next_back`, but lends the key from one reused buffer and so does not allocate.
    pub fn next_back_entry(&mut self) -> Option<Entry<'_, 'd, V>> {
        let walker = if self.step(Direction::Backwards) { self.back.walker.as_ref() } else { None };
        walker.map(|walker| Entry::new(walker.current()))
    }

    #[inline]
    fn step(&mut self, direction: Direction) -> bool {
        if self.finished {
            return false;
        }
        let (near, far) = match direction {
            Direction::Forwards => (&mut self.front, &self.back),
            Direction::Backwards => (&mut self.back, &self.front),
        };
        let limit = far.limit();
        let last = match limit {
            Bound::Included(last) | Bound::Excluded(last) => Some(last),
            Bound::Unbounded => None,
        };
        self.finished = loop {
            if let Some(walker) = &mut near.walker
                && walker.advance_towards(last)
            {
                break !within(walker.current().key, limit, direction);
            } else if !near.enter_next_part(self.view, &self.prefix, limit, direction) {
                break true;
            }
        };
        !self.finished
    }

    /// The number of keys still to come, unless they have to be counted one by one.
    fn remaining(&self) -> Option<u64> {
        let bounds = (self.front.limit(), self.back.limit());
        let parts = if self.finished { &[] } else { self.view.parts_with(&self.prefix, bounds) };
        parts
            .iter()
            .try_fold(0_u64, |count, part| Some(count.saturating_add(self.remaining_in(part)?)))
    }

    fn remaining_in(&self, part: &Part<'_>) -> Option<u64> {
        let graph = part.keys.graph();
        let bounds = (self.front.limit(), self.back.limit());
        let Some(node) = graph.node(&self.prefix) else { return Some(0) };
        if !graph.counts_keys {
            let is_whole = bounds == (Bound::Unbounded, Bound::Unbounded);
            return is_whole.then(|| count_under(part, &Everything, [self.prefix.clone()].into()));
        }
        let ids = graph.ids_within(bounds);
        Some(ids.end.min(node.ids().end).saturating_sub(ids.start.max(node.id)))
    }
}

impl<'d, V: Value> Source<'d> for Iter<'d, V> {
    #[inline]
    fn advance(&mut self) -> bool {
        self.step(Direction::Forwards)
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        let nowhere = Current::new(&self.view.parts[0], &[], None);
        self.front.walker.as_ref().map_or(nowhere, Walker::current)
    }

    fn count_rest(&mut self) -> Option<u64> {
        self.remaining()
    }
}

entries!([V: Value] Iter<'d, V>, V, {
    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }
});

impl<V: Value> DoubleEndedIterator for Iter<'_, V> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.next_back_entry().map(|entry| entry.item())
    }
}
