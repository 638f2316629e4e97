//! A lazily built trie of the folded keys, for scanning a text.
//!
//! A scan restarts at the root for every word of the text, and most words repeat. So the spellings
//! of each word prefix are found only once, across all parts, and are stored as one node of this
//! trie:
//!
//! ```text
//! node      the spellings that keys start with
//! z         z, Z, ż, Ż
//! z o       zo, Zo, żó
//! ```

use alloc::{collections::BTreeMap, vec::Vec};
use core::ops::Range;

use super::spellings::{Paths, follow_each};
use crate::fold::{Folded, Folding, Unit, Variant};
use crate::graph::{Node, Part, View};
use crate::meter::{Meter, Steps};
use crate::support::sorting::sort_rarely_by;

/// The trie is cleared once it holds this many spellings, which take a few megabytes.
const MOST_SPELLINGS: usize = 1 << 17;

/// The index of a node. The root is 0.
pub(crate) type FoldedNode = usize;

#[derive(Clone)]
pub(crate) struct FoldedTrie<'d> {
    view: &'d View<'d>,
    folding: Folding,
    meter: Meter,
    spellings: Vec<Spelling<'d>>,
    nodes: Vec<Spellings<'d>>,
    /// The children that have been looked up so far. `None` means that no key continues with that
    /// unit.
    children: BTreeMap<(FoldedNode, Unit), Option<FoldedNode>>,
}

/// A sequence of whole characters that some keys of a part start with.
#[derive(Clone, Copy)]
struct Spelling<'d> {
    part: &'d Part<'d>,
    node: Node,
    depth: usize,
    /// The index of the same spelling without its last character, and that character.
    last: Option<(usize, Variant)>,
    /// The number of components of the last character that the text still has to match.
    owed: usize,
}

/// The spellings that fold to one node.
#[derive(Clone)]
struct Spellings<'d> {
    numbers: Range<usize>,
    /// The spellings that are whole keys, in byte order.
    keys: Vec<SpeltKey<'d>>,
}

#[derive(Clone)]
pub(crate) struct SpeltKey<'d> {
    pub part: &'d Part<'d>,
    pub key: Vec<u8>,
    pub id: u64,
}

impl<'d> FoldedTrie<'d> {
    pub fn new(view: &'d View<'d>, folding: Folding, meter: &Meter) -> Self {
        let (spellings, nodes, children) = Default::default();
        Self { view, folding, meter: meter.clone(), spellings, nodes, children }
    }

    /// Returns the root. This invalidates all nodes that were returned earlier.
    #[inline]
    pub fn root(&mut self) -> FoldedNode {
        if self.nodes.is_empty() || self.spellings.len() + self.children.len() > MOST_SPELLINGS {
            *self = Self::new(self.view, self.folding, &self.meter);
            for part in &self.view.parts {
                let node = part.keys.graph().root_node();
                self.spellings.push(Spelling { part, node, depth: 0, last: None, owed: 0 });
            }
            self.add_node(0);
        }
        0
    }

    /// Returns the keys that fold to the path from the root to `node`.
    #[inline]
    pub fn keys(&self, node: FoldedNode) -> &[SpeltKey<'d>] {
        &self.nodes[node].keys
    }

    /// Returns the node that follows `node` for the unfolded `unit`, if any key continues that way.
    #[inline]
    pub fn descend(&mut self, node: FoldedNode, unit: Unit) -> Option<FoldedNode> {
        self.folding.fold(unit).iter().try_fold(node, |node, &component| {
            match self.children.get(&(node, component)) {
                Some(&child) => child,
                None => self.add_child(node, component),
            }
        })
    }

    #[inline(never)]
    fn add_child(&mut self, parent: FoldedNode, unit: Unit) -> Option<FoldedNode> {
        let first = self.spellings.len();
        for number in self.nodes[parent].numbers.clone() {
            let spelling = self.spellings[number];
            let components = spelling.last.map_or(Folded::Listed(&[]), |(_, last)| last.folded);
            match components.get(components.len() - spelling.owed) {
                Some(&next) if next == unit => {
                    self.spellings.push(Spelling { owed: spelling.owed - 1, ..spelling });
                }
                Some(_) => {}
                None => self.extend(number, Some(unit)),
            }
        }
        let child = (self.spellings.len() > first).then(|| self.add_node(first));
        self.children.insert((parent, unit), child);
        child
    }

    /// Adds a node for the spellings from index `first` on, and for those spellings followed by
    /// accents.
    fn add_node(&mut self, first: usize) -> FoldedNode {
        let mut keys = Vec::new();
        let mut number = first;
        while let Some(&Spelling { part, node, owed, .. }) = self.spellings.get(number) {
            if owed == 0 {
                if part.keys.graph().is_key(&node) {
                    keys.push(SpeltKey { part, key: self.bytes(number), id: node.id });
                }
                self.extend(number, None);
            }
            number += 1;
        }
        sort_rarely_by(&mut keys, |a, b| a.key.cmp(&b.key));
        self.nodes.push(Spellings { numbers: first..number, keys });
        self.nodes.len() - 1
    }

    /// Extends the spelling with index `number` by each character whose components start with
    /// `unit`. If `unit` is `None`, it uses the characters that have no components.
    fn extend(&mut self, number: usize, unit: Option<Unit>) {
        let Spelling { part, node, depth, .. } = self.spellings[number];
        let graph = part.keys.graph();
        // Only a file with astronomically many keys can have this many spellings of one text.
        let first_of_node = self.nodes.last().map_or(0, |last| last.numbers.end);
        let most = Steps::of_len(MOST_SPELLINGS) + graph.automaton.steps_before_memoizing();
        if depth >= graph.longest_key()
            || Steps::of_len(self.spellings.len() - first_of_node) > most
            || !self.meter.charge(Steps(1))
        {
            return;
        }
        let open = graph.open(node, !self.folding.accents);
        follow_each(&graph, &open, self.folding, unit, &[], &mut |node, &last| {
            let depth = depth + last.bytes().len();
            let owed = last.folded.len().saturating_sub(1);
            self.spellings.push(Spelling { part, node, depth, last: Some((number, last)), owed });
        });
    }

    fn bytes(&self, mut number: usize) -> Vec<u8> {
        let mut reversed = Vec::new();
        while let Some((before, last)) = self.spellings[number].last {
            reversed.extend(last.bytes().iter().rev());
            number = before;
        }
        reversed.reverse();
        reversed
    }
}
