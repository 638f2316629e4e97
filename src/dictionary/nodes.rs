//! The trie nodes that end in a pattern.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use super::hits::Finder;
use super::{Cursor, Value, View};
use crate::automaton::{Ends, Hits};
use crate::matcher::Literal;

/// The trie nodes that end in a pattern. Made by [`Substring::nodes`](super::Substring::nodes).
#[derive(Clone)]
pub struct Nodes<'d, V> {
    view: &'d View<'d>,
    /// The index of the part that is being searched.
    part: usize,
    pattern: Vec<u8>,
    literal: Literal,
    finder: Finder<'d>,
    /// Found, and not yet returned.
    hits: Hits,
    /// A hit's ids name a path without branches, on which the pattern may occur several times. Each
    /// occurrence is a hit with the same ids. For such paths, this is how many have been returned.
    returned: BTreeMap<(u64, u64), usize>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Nodes<'d, V> {
    pub(super) fn new(view: &'d View<'d>, pattern: &[u8]) -> Self {
        Self {
            view,
            part: 0,
            pattern: pattern.to_vec(),
            literal: Literal::new(pattern, Ends::AtKey),
            finder: Finder::new(&view.parts[0].keys, pattern, Ends::Anywhere),
            hits: Hits::default(),
            returned: BTreeMap::new(),
            value: PhantomData,
        }
    }

    /// Like `next`, but replaces `prefix` by the node's prefix, and so neither makes a cursor nor
    /// allocates one. Returns `false` at the end.
    pub fn next_prefix(&mut self, prefix: &mut Vec<u8>) -> bool {
        loop {
            if self.next_in_part(prefix) {
                // A node that the part before has too was returned from there.
                let before = self.view.parts[..self.part].last();
                if before.is_none_or(|before| !before.bounds.last_key.starts_with(prefix)) {
                    return true;
                }
                continue;
            }
            let Some(next) = self.view.parts.get(self.part + 1) else { return false };
            self.part += 1;
            self.finder = Finder::new(&next.keys, &self.pattern, Ends::Anywhere);
            self.returned.clear();
        }
    }

    fn next_in_part(&mut self, prefix: &mut Vec<u8>) -> bool {
        while self.hits.len() == 0 && !self.finder.is_finished() {
            self.finder.round(&mut self.hits);
        }
        if let Some(found) = self.hits.prefixes.pop() {
            *prefix = found;
            return true;
        }
        let Some(ids) = self.hits.ids.pop() else { return false };
        self.spell(ids, prefix).or_else(|| self.give_up()).is_some()
    }

    /// Replaces `prefix` by that of a node with the keys `ids` that has not been returned yet.
    fn spell(&mut self, ids: Range<u64>, prefix: &mut Vec<u8>) -> Option<()> {
        let shallowest = self.view.parts[self.part].keys.graph().spell_subtree(&ids, prefix);
        let returned = self.returned.remove(&(ids.start, ids.end)).unwrap_or(0);
        let ends = self.literal.ends_in(prefix).filter(|&end| end >= shallowest);
        let mut ends = ends.skip(returned);
        let depth = ends.next()?;
        let more = ends.next().is_some();
        drop(ends);
        if more {
            self.returned.insert((ids.start, ids.end), returned + 1);
        }
        prefix.truncate(depth);
        Some(())
    }

    /// Ends the iterator, because the file is damaged.
    fn give_up<T>(&mut self) -> Option<T> {
        self.part = self.view.parts.len() - 1;
        self.finder.give_up();
        self.hits.clear();
        None
    }
}

impl<'d, V: Value> Iterator for Nodes<'d, V> {
    type Item = Cursor<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut prefix = Vec::new();
        if !self.next_prefix(&mut prefix) {
            return None;
        }
        Cursor::root(self.view).descend(prefix).or_else(|| self.give_up())
    }
}

impl<V: Value> FusedIterator for Nodes<'_, V> {}

impl<V> fmt::Debug for Nodes<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Nodes").finish_non_exhaustive()
    }
}
