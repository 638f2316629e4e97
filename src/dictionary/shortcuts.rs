//! The busiest prefixes, as a small path-compressed trie that takes a query far into the automaton.

use alloc::vec::Vec;
use core::ops::Range;

use super::keys::{Keys, Node, common_prefix};
use crate::Result;
use crate::automaton::State;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, PackedInts, Verdict, ensure};

/// Entries are in level order, and entry 0 is the root. The string on the edge into an entry is
/// its label and then its tail. No key branches off or ends within it.
#[derive(Clone, Copy)]
pub(crate) struct Shortcuts<'a> {
    labels: &'a [u8],
    /// Where each entry's children start, and then the number of entries.
    children: PackedInts<'a>,
    /// Where each entry's tail starts, and then the length of all tails.
    tail_starts: PackedInts<'a>,
    tails: &'a [u8],
    states: PackedInts<'a>,
    /// All zero if the dictionary has no ids.
    ids: PackedInts<'a>,
    keys: PackedInts<'a>,
}

/// An entry, as the writer has it.
#[cfg(feature = "build")]
pub(crate) struct Shortcut {
    /// The label and the tail. The root has none.
    pub string: Vec<u8>,
    pub children: u64,
    pub node: Node,
}

/// Where a string goes from an entry.
pub(super) enum Turn {
    /// Into a child, by so many bytes.
    Into(u64, usize),
    /// Along an edge that the table lacks, if any, or not to the end of one.
    Elsewhere,
    /// Out of the dictionary.
    Nowhere,
}

impl<'a> Shortcuts<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, entries: &[Shortcut]) {
        let starts = |first: u64, len: fn(&Shortcut) -> u64| {
            let ends = entries.iter().scan(first, move |end, entry| {
                *end += len(entry);
                Some(*end)
            });
            [first].into_iter().chain(ends)
        };
        let labels: Vec<u8> =
            entries.iter().map(|entry| entry.string.first().copied().unwrap_or(0)).collect();
        let tails: Vec<u8> =
            entries.iter().flat_map(|entry| entry.string.iter().skip(1).copied()).collect();
        out.blob(&labels);
        PackedInts::write(out, starts(1, |entry| entry.children));
        PackedInts::write(out, starts(0, |entry| entry.string.len().saturating_sub(1) as u64));
        out.blob(&tails);
        PackedInts::write(out, entries.iter().map(|entry| entry.node.state.0));
        PackedInts::write(out, entries.iter().map(|entry| entry.node.id));
        PackedInts::write(out, entries.iter().map(|entry| entry.node.keys));
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let table = Self {
            labels: fields.blob()?,
            children: PackedInts::read(fields)?,
            tail_starts: PackedInts::read(fields)?,
            tails: fields.blob()?,
            states: PackedInts::read(fields)?,
            ids: PackedInts::read(fields)?,
            keys: PackedInts::read(fields)?,
        };
        let agree = table.len() > 0
            && [table.children.len(), table.tail_starts.len()] == [table.len() + 1; 2]
            && [table.states.len(), table.ids.len(), table.keys.len()] == [table.len(); 3];
        fields.require(agree, "its arrays differ in length")?;
        Ok(table)
    }

    fn len(&self) -> u64 {
        self.labels.len() as u64
    }

    /// Children come after their parent, so that every descent ends.
    #[inline(always)]
    fn children(&self, entry: u64) -> Range<u64> {
        self.children.get(entry).max(entry + 1)..self.children.get(entry + 1).min(self.len())
    }

    #[inline(always)]
    fn tail(&self, entry: u64) -> &'a [u8] {
        let range = self.tail_starts.get(entry) as usize..self.tail_starts.get(entry + 1) as usize;
        self.tails.get(range).unwrap_or_default()
    }

    #[inline(always)]
    pub fn node(&self, entry: u64) -> Node {
        Node {
            state: State(self.states.get(entry)),
            id: self.ids.get(entry),
            keys: self.keys.get(entry),
        }
    }

    /// Where `rest` goes from `entry`.
    #[inline(always)]
    pub(super) fn turn(&self, entry: u64, rest: &[u8]) -> Turn {
        let Some((&label, rest)) = rest.split_first() else { return Turn::Elsewhere };
        let Some(child) = Bits(self.labels).find_byte(0, self.children(entry), label) else {
            return Turn::Elsewhere;
        };
        let tail = self.tail(child);
        match common_prefix(tail, rest) {
            shared if shared == tail.len() => Turn::Into(child, 1 + shared),
            shared if shared == rest.len() => Turn::Elsewhere,
            _ => Turn::Nowhere,
        }
    }

    /// The deepest entry above the key with `id`. Its string is appended to `prefix`, which stops
    /// growing soon after `depth`.
    #[inline(always)]
    pub fn above(&self, id: u64, depth: usize, prefix: &mut Vec<u8>) -> u64 {
        let mut entry = 0;
        while prefix.len() < depth {
            let Range { start: mut child, end } = self.children(entry);
            let mut candidates = end.saturating_sub(child);
            while candidates > 1 {
                let half = candidates / 2;
                child = core::hint::select_unpredictable(
                    self.ids.get(child + half) <= id,
                    child + half,
                    child,
                );
                candidates -= half;
            }
            if candidates == 0 || id.wrapping_sub(self.ids.get(child)) >= self.keys.get(child) {
                break;
            }
            prefix.push(self.labels[child as usize]);
            prefix.extend_from_slice(self.tail(child));
            entry = child;
        }
        entry
    }

    /// Checks every entry against the automaton of `keys`.
    pub fn verify(&self, cpu: Cpu, keys: &Keys<'_>) -> Verdict {
        let shown =
            |node: Node| if keys.has_ids() { node } else { Node { id: 0, keys: 0, ..node } };
        let framed = |ints: PackedInts<'_>, first, last| {
            ints.get(0) == first && ints.get(self.len()) == last && ints.iter().is_sorted()
        };
        ensure(
            framed(self.children, 1, self.len()),
            "the children are not all entries but the root",
        )?;
        ensure(framed(self.tail_starts, 0, self.tails.len() as u64), "the tails are out of order")?;
        let rooted =
            self.labels[0] == 0 && self.tail(0).is_empty() && self.node(0) == shown(keys.root());
        ensure(rooted, "the first entry is not the root")?;
        for entry in 0..self.len() {
            ensure(self.children.get(entry) > entry, "an entry does not come after its parent")?;
            let label = |child: u64| self.labels[child as usize];
            ensure(
                self.children(entry).map(label).is_sorted_by(|a, b| a < b),
                "labels do not ascend",
            )?;
            for child in self.children(entry) {
                let mut node = keys.child(cpu, self.node(entry), label(child));
                for &label in self.tail(child) {
                    node = node.filter(|node| keys.automaton.open(cpu, node.state).len() == 1);
                    node = node.and_then(|node| keys.child(cpu, node, label));
                }
                ensure(
                    node.map(shown) == Some(self.node(child)),
                    "an entry disagrees with the automaton",
                )?;
            }
        }
        Ok(())
    }
}
