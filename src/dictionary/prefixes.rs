//! The keys that are prefixes of a text.

use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::keys::{Need, Node};
use super::shortcuts::Turn;
use super::{Entry, Value, View, entry::Current};
use crate::succinct::Cpu;

/// The keys that are prefixes of a text, shortest first. They are borrowed from the text, so
/// nothing is allocated.
///
/// Made by [`Dictionary::prefixes_of`](super::Dictionary::prefixes_of).
#[derive(Clone)]
pub struct Prefixes<'d, 't, V> {
    view: &'d View<'d>,
    text: &'t [u8],
    /// The node to look at next, which `depth` bytes of the text lead to.
    node: Option<Node>,
    depth: usize,
    /// That node's entry among the shortcuts, while it has one.
    shortcut: Option<u64>,
    value: PhantomData<fn() -> V>,
}

impl<'d, 't, V: Value> Prefixes<'d, 't, V> {
    pub(super) fn new(view: &'d View<'d>, text: &'t [u8]) -> Self {
        Self {
            view,
            text,
            node: Some(view.keys.root()),
            depth: 0,
            shortcut: Some(0),
            value: PhantomData,
        }
    }

    /// Moves on from `node`, and says whether it is a key.
    #[inline(always)]
    fn pass(&mut self, cpu: Cpu, node: Node) -> bool {
        let (keys, rest) = (&self.view.keys, &self.text[self.depth..]);
        let open = keys.automaton.open(cpu, node.state);
        if let (Some(table), Some(entry)) = (&keys.shortcuts, self.shortcut.take())
            && let Turn::Into(child, len) = table.turn(entry, rest)
        {
            (self.node, self.shortcut) = (Some(table.node(child)), Some(child));
            self.depth += len;
        } else if let Some(&label) = rest.first()
            && let Ok(edge) = open.find(label)
        {
            self.node = Some(keys.enter(
                cpu,
                node,
                &open,
                edge,
                if V::STORED { Need::Id } else { Need::State },
            ));
            self.depth += 1;
            if edge.0 == 0 {
                return false;
            }
        }
        open.accepts()
    }
}

impl<'d, 't, V: Value> Iterator for Prefixes<'d, 't, V> {
    type Item = Entry<'t, 'd, V>;

    fn next(&mut self) -> Option<Self::Item> {
        Cpu::dispatch(
            #[inline(always)]
            |cpu| loop {
                let (node, key) = (self.node.take()?, &self.text[..self.depth]);
                if self.pass(cpu, node) {
                    return Some(Entry::new(Current {
                        view: self.view,
                        key,
                        id: V::STORED.then_some(node.id),
                    }));
                }
            },
        )
    }
}

impl<V: Value> FusedIterator for Prefixes<'_, '_, V> {}

impl<V> fmt::Debug for Prefixes<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
