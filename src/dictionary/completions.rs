//! The keys with the highest values under a prefix.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Bound};

use super::entry::{Current, Source, entries};
use super::merged::Merged;
use super::{Iter, Part, View};
use crate::Value;
use crate::values::Ranking;

/// The keys that start with a prefix, highest value first and ties in byte order.
///
/// Made by [`Dictionary::completions`](super::Dictionary::completions).
#[derive(Clone)]
pub struct Completions<'d, V = u64> {
    order: Listing<'d>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Listing<'d> {
    ByValue(Merged<'d, Best<'d>>),
    /// The values are not numbers, so all tie.
    ByKey(Box<Iter<'d, ()>>),
}

/// Spells the keys of a ranking's values.
#[derive(Clone)]
struct Best<'d> {
    part: &'d Part<'d>,
    ranking: Ranking<'d>,
    /// The key that it stands at, that key's id, and the index of the value.
    key: Vec<u8>,
    id: u64,
    index: u64,
}

impl<'d> Best<'d> {
    /// The keys of `part` that start with `prefix`, if the values are numbers.
    fn new(part: &'d Part<'d>, prefix: &[u8]) -> Option<Self> {
        let mut ranking = Ranking::new(&part.values)?;
        let ids = part.keys.graph().node(prefix).map_or(0..0, |node| node.ids());
        ranking.add(part.values.indices(ids));
        Some(Self { part, ranking, key: Vec::new(), id: 0, index: 0 })
    }
}

impl<'d> Source<'d> for Best<'d> {
    fn advance(&mut self) -> bool {
        let Some(index) = self.ranking.next() else { return false };
        self.id = self.part.values.id_of(index);
        self.index = index;
        self.part.keys.key_into(self.id, &mut self.key)
    }

    fn current(&self) -> Current<'_, 'd> {
        Current {
            value_index: Some(self.index),
            ..Current::new(self.part, &self.key, Some(self.id))
        }
    }
}

impl<'d, V: Value> Completions<'d, V> {
    pub(super) fn new(view: &'d View<'d>, prefix: &[u8]) -> Self {
        let parts = view.parts_with(prefix, (Bound::Unbounded, Bound::Unbounded));
        let order = match parts.iter().map(|part| Best::new(part, prefix)).collect() {
            Some(rankings) => Listing::ByValue(Merged::new(rankings)),
            None => {
                let all = Iter::new(view, Bound::Unbounded, Bound::Unbounded);
                Listing::ByKey(Box::new(all.within_prefix(prefix)))
            }
        };
        Self { order, value: PhantomData }
    }
}

impl<'d, V: Value> Source<'d> for Completions<'d, V> {
    fn advance(&mut self) -> bool {
        match &mut self.order {
            Listing::ByKey(keys) => keys.advance(),
            Listing::ByValue(best) => best.advance(),
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        match &self.order {
            Listing::ByKey(keys) => keys.current(),
            Listing::ByValue(best) => best.current(),
        }
    }
}

entries!([V: Value] Completions<'d, V>, V);
