//! The keys that are prefixes of a text.

use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::descent::{Descent, Need};
use super::graph::{Graph, with_fork};
use super::{Entry, Value, View, entry::Current};
use crate::succinct::dispatch;

/// The keys that are prefixes of a text, shortest first. They are borrowed from the text, so
/// nothing is allocated.
///
/// Made by [`Dictionary::prefixes_of`](super::Dictionary::prefixes_of).
#[derive(Clone)]
pub struct Prefixes<'d, 't, V> {
    view: &'d View<'d>,
    text: &'t [u8],
    /// The index of the part that is being searched, and its node to look at next.
    part: usize,
    descent: Option<Descent<'t>>,
    value: PhantomData<fn() -> V>,
}

impl<'d, 't, V: Value> Prefixes<'d, 't, V> {
    pub(super) fn new(view: &'d View<'d>, text: &'t [u8]) -> Self {
        Self {
            view,
            text,
            part: 0,
            descent: Some(Descent::new(&view.parts[0].keys.graph(), text)),
            value: PhantomData,
        }
    }
}

/// Moves `descent` on past the next key, and returns that key's length and id.
fn next_key(
    graph: &Graph<'_>,
    descent: &mut Option<Descent<'_>>,
    need: Need,
) -> Option<(usize, u64)> {
    dispatch!(move |cpu| {
        let mut next = descent.take()?;
        loop {
            let here = next;
            let (slot, len) = with_fork!(graph, cpu, here.node.vertex, |fork| {
                // If the edge is in the first slot, there is no accept mark to look for.
                let slot = next.step(&fork, need);
                (slot, if slot == Some(0) { None } else { here.key_at(&fork) })
            });
            if let Some(len) = len {
                *descent = slot.map(|_| next);
                return Some((len, here.node.id));
            }
            slot?;
        }
    })
}

impl<'d, 't, V: Value> Iterator for Prefixes<'d, 't, V> {
    type Item = Entry<'t, 'd, V>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let part = &self.view.parts[self.part];
            if let Some((len, id)) = next_key(&part.keys.graph(), &mut self.descent, part.need()) {
                let id = (part.need() == Need::Id).then_some(id);
                return Some(Entry::new(Current::new(part, &self.text[..len], id)));
            }
            self.part = self.view.next_part_along(self.text, self.part)?;
            self.descent = Some(Descent::new(&self.view.parts[self.part].keys.graph(), self.text));
        }
    }
}

impl<V: Value> FusedIterator for Prefixes<'_, '_, V> {}

impl<V> fmt::Debug for Prefixes<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
