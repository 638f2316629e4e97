//! Finding the path to the root of each subtree in a [`Selection`].
//!
//! The index identifies a subtree by the ids of its keys, so the path to it has to be extracted.
//! Paths to neighbouring subtrees usually share a prefix, so each extraction starts where it
//! diverges from the previous path.

use alloc::vec::Vec;
use core::ops::Range;

use super::selection::Selection;
use crate::automaton::Ends;
use crate::graph::{Fork, Graph, KeyBuffer, Node, with_fork};
use crate::succinct::{Cpu, dispatch};

/// The root of a selected subtree.
pub(super) struct Root {
    pub node: Node,
    /// Whether only the key that ends there is selected, and not those below it.
    pub only_key: bool,
    /// The number of steps that it took to find the root.
    pub steps: usize,
}

/// Iterates over the roots of a selection.
#[derive(Clone)]
pub(super) struct Roots {
    selection: Selection,
    /// The number of subtrees that have been returned.
    taken: usize,
    /// The vertices above the previous root, each with the length of its path.
    above: Vec<(Node, usize)>,
}

impl Roots {
    pub fn new(selection: Selection) -> Self {
        Self { selection, taken: 0, above: Vec::new() }
    }

    /// Returns the number of keys in the remaining subtrees, if the selection consists of ids.
    pub fn keys_ahead(&self) -> Option<u64> {
        let Selection::Ids(all) = &self.selection else { return None };
        Some(all[self.taken..].iter().map(|ids| ids.end - ids.start).fold(0, u64::saturating_add))
    }

    /// Skips the subtrees whose keys all come before `text`, if that can be done without finding
    /// their roots.
    pub fn skip_before(&mut self, graph: &Graph<'_>, text: &[u8]) {
        if let Selection::Ids(all) = &self.selection {
            let rank = graph.rank(text);
            self.taken = all.partition_point(|ids| ids.end <= rank);
        }
    }

    /// Forgets the path to the previous root, because the graph is about to change.
    pub fn forget_path(&mut self) {
        self.above.clear();
    }

    /// Returns the next root. `path` must still start with the path to the previous root, and is
    /// replaced by the path to the new root's vertex.
    #[inline(always)]
    pub fn next(&mut self, graph: &Graph<'_>, cpu: Cpu, path: &mut KeyBuffer) -> Option<Root> {
        let root = match &self.selection {
            Selection::Ids(all) => {
                let ids = all.get(self.taken)?.clone();
                let later = all.get(self.taken + 1).map(|ids| ids.start);
                dispatch!(cpu, |cpu| {
                    let root = self.descend(graph, cpu, ids, path);
                    if let Some(id) = later {
                        self.prefetch(graph, cpu, id);
                    }
                    root
                })
            }
            Selection::Prefixes(all, ends) => {
                let prefix = all.get(self.taken)?;
                // A prefix can only be missing if the file is damaged.
                let node = graph.locate(prefix, path)?;
                Root { node, only_key: *ends == Ends::AtKey, steps: prefix.len() }
            }
        };
        self.taken += 1;
        Some(root)
    }

    /// Backs up to where the path to the key with `id` diverges from the current path, and
    /// prefetches the first record there. The record arrives while the current subtree is being
    /// listed.
    #[inline(always)]
    fn prefetch(&mut self, graph: &Graph<'_>, cpu: Cpu, id: u64) {
        while let Some((node, _)) = self.above.last()
            && node.id.wrapping_add(node.keys) <= id
        {
            self.above.pop();
        }
        if let Some((node, _)) = self.above.last()
            && let Some(fork) = graph.record(cpu, node.vertex)
            && let Some(edge) = fork.edge_of_rank(id.wrapping_sub(node.id), node.keys)
        {
            graph.prefetch(cpu, edge.target);
            graph.prefetch_subtree(cpu, edge.target);
        }
    }

    /// Descends to the first vertex that has only the keys `ids` below it.
    #[inline(always)]
    fn descend(
        &mut self,
        graph: &Graph<'_>,
        cpu: Cpu,
        ids: Range<u64>,
        path: &mut KeyBuffer,
    ) -> Root {
        let (mut node, depth) = self.above.pop().unwrap_or((graph.root_node(), 0));
        path.truncate(depth);
        let height = self.above.len();
        while node.keys > ids.end - ids.start && path.len() <= graph.longest_key() {
            with_fork!(graph, cpu, node.vertex, |fork| {
                let Some(edge) = fork.edge_of_rank(ids.start.wrapping_sub(node.id), node.keys)
                else {
                    return Root { node, only_key: true, steps: self.above.len() - height };
                };
                self.above.push((node, path.len()));
                path.append_stem(fork.stem());
                path.push(edge.label);
                graph.prefetch_subtree(cpu, edge.target);
                node = node.child(&edge);
            });
        }
        Root { node, only_key: false, steps: self.above.len() - height }
    }
}
