//! Finding the trie nodes that end in a pattern.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range, slice};

use crate::Value;
use crate::automaton::{Ends, Hits};
use crate::graph::{Locator, Part, PartSearch, View};
use crate::list::Cursor;
use crate::matcher::Literal;
use crate::meter::{Meter, Steps};

/// An iterator over the trie nodes that end in a pattern. Made by
/// [`Substring::nodes`](crate::Substring::nodes).
#[derive(Clone)]
pub struct Nodes<'d, V> {
    view: &'d View<'d>,
    in_part: NodesInPart<'d>,
    later_parts: slice::Iter<'d, Part<'d>>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> Nodes<'d, V> {
    pub(crate) fn new(view: &'d View<'d>, pattern: &[u8], meter: &Meter) -> Self {
        let in_part = NodesInPart::new(&view.parts[0], pattern, None, meter);
        Self { view, in_part, later_parts: view.parts[1..].iter(), value: PhantomData }
    }

    /// Like `next`, but writes the node's prefix to `prefix` instead of creating a cursor, which
    /// avoids allocating. Returns `false` at the end.
    pub fn next_prefix(&mut self, prefix: &mut Vec<u8>) -> bool {
        let is_found = self.in_part.advance_through(&mut self.later_parts);
        if is_found {
            prefix.clone_from(&self.in_part.prefix);
        }
        is_found
    }
}

impl<'d, V: Value> Iterator for Nodes<'d, V> {
    type Item = Cursor<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.in_part.advance_through(&mut self.later_parts) {
            match Cursor::root(self.view).descend(&self.in_part.prefix) {
                Some(node) => return Some(node),
                None => self.in_part.give_up(),
            }
        }
        None
    }
}

impl<V: Value> FusedIterator for Nodes<'_, V> {}

impl<V> fmt::Debug for Nodes<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Nodes").finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct NodesInPart<'d> {
    part: &'d Part<'d>,
    /// The last key of the previous part. Its prefixes were already returned for that part.
    key_before: Option<&'d [u8]>,
    literal: Literal,
    locator: Locator<'d>,
    meter: Meter,
    /// The hits that have been found but not yet returned.
    hits: Hits,
    /// The ids of a hit identify an unbranched path, on which the pattern may occur several times.
    /// All those occurrences have the same ids. This counts how many have been returned for each
    /// such path.
    returned: BTreeMap<(u64, u64), usize>,
    /// The prefix of the current node.
    prefix: Vec<u8>,
}

impl<'d> NodesInPart<'d> {
    fn new(
        part: &'d Part<'d>,
        pattern: &[u8],
        key_before: Option<&'d [u8]>,
        meter: &Meter,
    ) -> Self {
        Self {
            part,
            key_before,
            literal: Literal::new(pattern, Ends::AtKey),
            locator: Locator::new(&part.keys, pattern, Ends::Anywhere),
            meter: meter.clone(),
            hits: Hits::default(),
            returned: BTreeMap::new(),
            prefix: Vec::new(),
        }
    }

    /// Moves to a node with the keys `ids` that has not been returned yet.
    fn extract(&mut self, ids: Range<u64>) -> Option<()> {
        let shallowest = self.part.keys.graph().extract_subtree(&ids, &mut self.prefix);
        let returned = self.returned.remove(&(ids.start, ids.end)).unwrap_or(0);
        let ends = self.literal.ends_in(&self.prefix).filter(|&end| end >= shallowest);
        let mut ends = ends.skip(returned);
        let depth = ends.next()?;
        let has_more = ends.next().is_some();
        drop(ends);
        if has_more {
            self.returned.insert((ids.start, ids.end), returned + 1);
        }
        self.prefix.truncate(depth);
        Some(())
    }

    /// Ends the search of the current part, because the part is damaged.
    fn give_up(&mut self) {
        self.locator.give_up();
        self.hits.clear();
    }
}

impl<'d> PartSearch<'d> for NodesInPart<'d> {
    fn advance_in_part(&mut self) -> bool {
        while self.meter.charge(Steps::of_len(self.prefix.len() + 1)) {
            while self.hits.len() == 0 && !self.locator.is_finished() {
                self.locator.round(&mut self.hits);
            }
            if let Some(prefix) = self.hits.prefixes.pop() {
                self.prefix = prefix;
            } else if self.hits.ids.pop().and_then(|ids| self.extract(ids)).is_none() {
                self.give_up();
                return false;
            }
            if self.key_before.is_none_or(|key| !key.starts_with(&self.prefix)) {
                return true;
            }
        }
        false
    }

    fn enter(&mut self, part: &'d Part<'d>) {
        *self =
            Self::new(part, self.literal.pattern(), Some(self.part.bounds.last_key), &self.meter);
    }
}
