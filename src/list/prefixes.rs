//! The keys that are prefixes of a text.

use core::{fmt, iter::FusedIterator, marker::PhantomData};

use crate::Value;
use crate::entry::{Current, Entry};
use crate::graph::{Descent, Need, Part, PartSearch, PartsAlong, View, with_fork};
use crate::succinct::dispatch;

/// An iterator over the keys that are prefixes of a text, shortest first. The keys are borrowed
/// from the text, so nothing is allocated.
///
/// Made by [`Dictionary::prefixes_of`](crate::Dictionary::prefixes_of).
#[derive(Clone)]
pub struct Prefixes<'d, 't, V> {
    in_part: PrefixesInPart<'d, 't>,
    later_parts: PartsAlong<'d, 't>,
    value: PhantomData<fn() -> V>,
}

impl<'d, 't, V: Value> Prefixes<'d, 't, V> {
    pub(crate) fn new(view: &'d View<'d>, text: &'t [u8]) -> Self {
        let in_part = PrefixesInPart::new(&view.parts[0], text);
        Self { in_part, later_parts: PartsAlong::new(view, text), value: PhantomData }
    }
}

#[derive(Clone)]
struct PrefixesInPart<'d, 't> {
    part: &'d Part<'d>,
    text: &'t [u8],
    /// The node to look at next.
    descent: Option<Descent<'t>>,
    /// The length and the id of the current key.
    len: usize,
    id: u64,
}

impl<'d, 't> PrefixesInPart<'d, 't> {
    #[inline]
    fn new(part: &'d Part<'d>, text: &'t [u8]) -> Self {
        Self { part, text, descent: Some(Descent::new(&part.keys.graph(), text)), len: 0, id: 0 }
    }
}

impl<'d> PartSearch<'d> for PrefixesInPart<'d, '_> {
    fn advance_in_part(&mut self) -> bool {
        let Some(mut next) = self.descent.take() else { return false };
        dispatch!(move |cpu| {
            let graph = self.part.keys.graph();
            let need = self.part.need();
            loop {
                let here = next;
                let (slot, len) = with_fork!(graph, cpu, here.node.vertex, |fork| {
                    // If the edge is in the first slot, there is no accept mark to look for.
                    let slot = next.step(&fork, need);
                    (slot, if slot == Some(0) { None } else { here.key_at(&fork) })
                });
                if let Some(len) = len {
                    self.descent = slot.map(|_| next);
                    self.len = len;
                    self.id = here.node.id;
                    return true;
                } else if slot.is_none() {
                    return false;
                }
            }
        })
    }

    fn enter(&mut self, part: &'d Part<'d>) {
        *self = Self::new(part, self.text);
    }
}

impl<'d, 't, V: Value> Iterator for Prefixes<'d, 't, V> {
    type Item = Entry<'t, 'd, V>;

    fn next(&mut self) -> Option<Self::Item> {
        if !self.in_part.advance_through(&mut self.later_parts) {
            return None;
        }
        let PrefixesInPart { part, text, len, id, .. } = self.in_part;
        let id = (part.need() == Need::Id).then_some(id);
        Some(Entry::new(Current::new(part, &text[..len], id)))
    }
}

impl<V: Value> FusedIterator for Prefixes<'_, '_, V> {}

impl<V> fmt::Debug for Prefixes<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
