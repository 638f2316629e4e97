//! The keys with the highest values under a prefix.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Bound};

use super::entry::{Current, Source, entries};
use super::{Iter, View};
use crate::Value;
use crate::values::Ranking;

/// The keys that start with a prefix, highest value first and ties in byte order.
///
/// Made by [`Dictionary::completions`](super::Dictionary::completions).
#[derive(Clone)]
pub struct Completions<'d, V = u64> {
    order: Order<'d>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Order<'d> {
    ByValue(Best<'d>),
    /// The values are not numbers, so all tie.
    ByKey(Box<Iter<'d, ()>>),
}

/// Spells the keys of a ranking's values.
#[derive(Clone)]
struct Best<'d> {
    view: &'d View<'d>,
    ranking: Ranking<'d>,
    /// The key that it stands at, that key's id, and the index of the value.
    key: Vec<u8>,
    id: u64,
    index: u64,
}

impl<'d, V: Value> Completions<'d, V> {
    pub(super) fn new(view: &'d View<'d>, prefix: &[u8]) -> Self {
        let order = match Ranking::new(&view.values) {
            Some(mut ranking) => {
                let ids = view.keys.graph().node(prefix).map_or(0..0, |node| node.ids());
                ranking.add(view.values.indices(ids));
                Order::ByValue(Best { view, ranking, key: Vec::new(), id: 0, index: 0 })
            }
            None => {
                let all = Iter::new(view, Bound::Unbounded, Bound::Unbounded);
                Order::ByKey(Box::new(all.within_prefix(prefix)))
            }
        };
        Self { order, value: PhantomData }
    }
}

impl<'d, V: Value> Source<'d> for Completions<'d, V> {
    fn advance(&mut self) -> bool {
        match &mut self.order {
            Order::ByKey(keys) => keys.advance(),
            Order::ByValue(best) => {
                let Some(index) = best.ranking.next() else { return false };
                (best.id, best.index) = (best.view.values.id_of(index), index);
                best.view.keys.key_into(best.id, &mut best.key)
            }
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        match &self.order {
            Order::ByKey(keys) => keys.current(),
            Order::ByValue(Best { view, key, id, index, .. }) => {
                Current { value_index: Some(*index), ..Current::new(view, key, Some(*id)) }
            }
        }
    }
}

entries!([V: Value] Completions<'d, V>, V);
