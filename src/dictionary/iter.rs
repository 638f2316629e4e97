//! Keys in byte order, from either end, within bounds.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Bound};

use super::count::count_under;
use super::depth_first::{Direction, Start};
use super::entry::{Current, Source, entries};
use super::walker::Walker;
use super::{Entry, Value, View};
use crate::matcher::Everything;

/// Keys in byte order, with their values. It runs from both ends.
///
/// Made by [`iter`](super::Dictionary::iter), [`with_prefix`](super::Dictionary::with_prefix) and
/// [`range`](super::Dictionary::range). It takes one step for each trie node that it passes.
/// If there are ids, `count` takes only the steps of three lookups.
#[derive(Clone)]
pub struct Iter<'d, V> {
    view: &'d View<'d>,
    prefix: Vec<u8>,
    front: End<'d>,
    back: End<'d>,
    finished: bool,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
struct End<'d> {
    bound: Bound<Vec<u8>>,
    /// Present once this end has returned a key, and standing at that key.
    walker: Option<Walker<'d, Everything>>,
}

impl End<'_> {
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
        let end = |bound: Bound<&[u8]>| End { bound: bound.map(<[u8]>::to_vec), walker: None };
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
        let (new, old) = (prefix.as_ref(), &self.prefix[..]);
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
        let (End { bound, walker }, far) = match direction {
            Direction::Forwards => (&mut self.front, &self.back),
            Direction::Backwards => (&mut self.back, &self.front),
        };
        let walker = walker.get_or_insert_with(|| {
            let mut walker =
                Walker::new(self.view, Everything, direction, self.view.values.are_stored());
            let (Bound::Included(start) | Bound::Excluded(start)) = &*bound else {
                walker.start(&self.prefix);
                return walker;
            };
            if start.starts_with(&self.prefix) {
                let included = matches!(bound, Bound::Included(_));
                walker.start(&self.prefix);
                walker.seek(start, if included { Start::At } else { Start::Past });
            } else if within(start, Bound::Excluded(&self.prefix), direction) {
                walker.start(&self.prefix);
            }
            walker
        });
        self.finished = match far.limit() {
            Bound::Unbounded => !walker.advance(),
            limit @ (Bound::Included(last) | Bound::Excluded(last)) => {
                !(walker.advance_towards(Some(last))
                    && within(walker.current().key, limit, direction))
            }
        };
        !self.finished
    }

    /// The number of keys still to come, unless they have to be counted one by one.
    fn remaining(&self) -> Option<u64> {
        let keys = self.view.keys.graph();
        let Some(node) = keys.node(&self.prefix).filter(|_| !self.finished) else { return Some(0) };
        if !keys.counts_keys {
            let whole =
                (self.front.limit(), self.back.limit()) == (Bound::Unbounded, Bound::Unbounded);
            return whole
                .then(|| count_under(self.view, &Everything, [self.prefix.clone()].into()));
        }
        let ids = keys.ids_within((self.front.limit(), self.back.limit()));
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
        let nowhere = Current::new(self.view, &[], None);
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
