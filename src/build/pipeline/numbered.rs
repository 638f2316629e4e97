//! The merged trie, with its states numbered and their keys counted.

use super::subtrees::MergedTrie;
use crate::automaton::State;

/// A graph with what the sections need to know about each of its states.
pub(super) struct Numbered<'g> {
    pub graph: &'g MergedTrie,
    /// Each state's number in the file.
    pub numbers: Vec<u32>,
    /// The number of keys below each state.
    keys: Vec<u64>,
    /// The number of trie nodes that each state stands for, and whether several edges enter it.
    paths: Vec<u32>,
    shared: Vec<bool>,
}

impl<'g> Numbered<'g> {
    pub fn new(graph: &'g MergedTrie, order: &[u32]) -> Self {
        let mut numbers = vec![0; order.len()];
        for (&state, number) in order.iter().zip(0..) {
            numbers[state as usize] = number;
        }
        let mut keys: Vec<u64> = Vec::with_capacity(order.len());
        for state in 0..graph.len() {
            let below: u64 = graph.edges(state).iter().map(|edge| keys[edge.target as usize]).sum();
            keys.push(below + u64::from(graph.accepts(state)));
        }
        let mut paths = vec![0_u32; order.len()];
        let mut shared = vec![false; order.len()];
        paths[order.len() - 1] = 1;
        for state in (0..graph.len()).rev() {
            for target in graph.edges(state).iter().map(|edge| edge.target as usize) {
                shared[target] = paths[target] > 0;
                paths[target] = paths[target].saturating_add(paths[state as usize]);
            }
        }
        Self { graph, numbers, keys, paths, shared }
    }

    pub fn paths(&self, state: u32) -> u64 {
        self.paths[state as usize].into()
    }

    pub fn is_shared(&self, state: u32) -> bool {
        self.shared[state as usize]
    }

    pub fn root(&self) -> u32 {
        self.graph.len() - 1
    }

    pub fn number(&self, state: u32) -> State {
        State(self.numbers[state as usize].into())
    }

    pub fn keys(&self, state: u32) -> u64 {
        self.keys[state as usize]
    }

    /// The edges of `state`, whose first key has `id`: each label and target, and its first key's id.
    pub fn children(&self, state: u32, id: u64) -> impl Iterator<Item = (u8, u32, u64)> {
        let first = id + u64::from(self.graph.accepts(state));
        self.graph.edges(state).iter().scan(first, |id, edge| {
            let child = (edge.label, edge.target, *id);
            *id += self.keys(edge.target);
            Some(child)
        })
    }
}
