//! Merging equal subtrees of the trie, children first.
//!
//! A build does it twice. First all nodes have one colour, and the result is the minimal automaton,
//! whose states are the classes. Then each node has its run as its colour, and the result is the
//! automaton that is stored.

use hashbrown::HashTable;

use super::trie::Trie;
use crate::automaton::Edge;
use crate::support::hash::hash_words;

/// A deterministic acyclic automaton.
#[derive(Default)]
pub(super) struct MergedTrie {
    /// Where each state's edges end.
    ends: Vec<u32>,
    edges: Vec<Edge>,
    accepting: Vec<bool>,
}

impl MergedTrie {
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn all_edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges of `state`, by label.
    #[inline]
    pub fn edges(&self, state: u32) -> &[Edge] {
        let state = state as usize;
        let start = if state == 0 { 0 } else { self.ends[state - 1] };
        &self.edges[start as usize..self.ends[state] as usize]
    }

    #[inline]
    pub fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    #[inline]
    pub fn push(&mut self, accepts: bool, edges: &[Edge]) {
        for &edge in edges.iter() {
            self.edges.push(edge);
        }
        self.ends.push(self.edges.len() as u32);
        self.accepting.push(accepts);
    }
}

/// Merges the nodes that have the same colour, are both keys or both not, and whose children,
/// label by label, are merged. Each node's colour is replaced by its state.
///
/// States are numbered children first, so the root's is the last.
pub(super) fn merge(trie: &Trie, colours: &mut [u32]) -> MergedTrie {
    let mut graph = MergedTrie::default();
    let mut state_colours = Vec::new();
    let mut table = HashTable::<(u32, u32)>::new();
    trie.fold(|node, is_key, edges| {
        let colour = colours[node];
        let equal = |state: u32| {
            state_colours[state as usize] == colour
                && graph.accepts(state) == is_key
                && graph.edges(state) == edges
        };
        // Most states are made right after their last child, and so have the next number. Such a
        // state can be found from that child, and is left out of the table. On long paths, that
        // saves a cache miss for each node.
        let new = graph.len();
        let state = match edges.last().map(|edge| edge.target + 1) {
            Some(after) if after == new || equal(after) => after,
            _ => {
                let hash = hash(colour, is_key, edges);
                let same = |&(state, other): &(u32, u32)| other == hash && equal(state);
                let entry = table.entry(spread(hash), same, |&(_, hash)| spread(hash));
                entry.or_insert((new, hash)).get().0
            }
        };
        if state == new {
            graph.push(is_key, edges);
            state_colours.push(colour);
        }
        colours[node] = state;
        state
    });
    graph
}

fn hash(colour: u32, is_key: bool, edges: &[Edge]) -> u32 {
    let words = edges.iter().map(|edge| u64::from(edge.target) << 8 | u64::from(edge.label));
    hash_words([u64::from(colour) << 1 | u64::from(is_key)].into_iter().chain(words)) as u32
}

/// The table takes its slot from the low bits and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    hash_words([hash.into()])
}
