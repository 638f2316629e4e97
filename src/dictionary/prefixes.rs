//! The keys that are prefixes of a text.

use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::keys::{Descent, Keys, Need};
use super::shortcuts::Turn;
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
    /// The node to look at next.
    descent: Option<Descent<'d, 't>>,
    value: PhantomData<fn() -> V>,
}

impl<'d, 't, V: Value> Prefixes<'d, 't, V> {
    pub(super) fn new(view: &'d View<'d>, text: &'t [u8]) -> Self {
        Self { view, text, descent: Some(view.keys.start(text)), value: PhantomData }
    }
}

/// Moves `descent` on past the next key, and returns the length of the rest there and the key's id.
fn next_key<'d>(
    keys: &Keys<'d>,
    descent: &mut Option<Descent<'d, '_>>,
    need: Need,
) -> Option<(usize, u64)> {
    dispatch!(move |cpu| {
        let mut next = descent.take()?;
        loop {
            let here = next;
            let (goes_on, may_accept) = match keys.hop(cpu, &mut next, need) {
                Turn::Into(_) => (true, true),
                Turn::Nowhere => (false, true),
                Turn::Elsewhere => {
                    keys.automaton.prefetch(cpu, next.node.state, false);
                    let open = keys.automaton.open(cpu, next.node.state);
                    let slot = keys.step(cpu, &mut next, &open, need);
                    (slot.is_some(), slot != Some(0))
                }
            };
            if may_accept && keys.accepts(cpu, &here) {
                *descent = goes_on.then_some(next);
                return Some((here.rest.len(), here.node.id));
            } else if !goes_on {
                return None;
            }
        }
    },)
}

impl<'d, 't, V: Value> Iterator for Prefixes<'d, 't, V> {
    type Item = Entry<'t, 'd, V>;

    fn next(&mut self) -> Option<Self::Item> {
        let (rest, id) = next_key(&self.view.keys, &mut self.descent, Need::of::<V>())?;
        let key = &self.text[..self.text.len() - rest];
        Some(Entry::new(Current { view: self.view, key, id: V::STORED.then_some(id) }))
    }
}

impl<V: Value> FusedIterator for Prefixes<'_, '_, V> {}

impl<V> fmt::Debug for Prefixes<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
