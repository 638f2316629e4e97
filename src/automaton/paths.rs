//! Counting the paths of an acyclic graph without following each.
//!
//! A small automaton can have 2^60 paths. This depth-first search remembers the count below a node,
//! and reuses it when it meets the node again. Counts of hits and of keys fall back on it.

use alloc::{collections::BTreeMap, vec, vec::Vec};

/// A node is remembered if counting from it took this many steps, which keeps the memory a small
/// fraction of the work and the work polynomial.
const WORTH_REMEMBERING: u64 = 32;

/// The total weight of the paths from `start`, or `None` if a path is longer than `max_depth` or
/// has more than `max_pending` edges leaving it: the marks of a cycle.
///
/// `expand` pushes a node's successors, and returns the weight of the path that ends there.
pub(crate) fn count_paths<N: Ord + Copy>(
    starts: impl IntoIterator<Item = N>,
    max_depth: usize,
    max_pending: u64,
    mut expand: impl FnMut(N, &mut Vec<N>) -> u64,
) -> Option<u64> {
    struct Visit<N> {
        /// The frame at the bottom has none, and collects the total.
        node: Option<N>,
        /// Where its successors start among the pending nodes.
        pending: usize,
        /// The weight found below it so far, and the steps that finding it took.
        weight: u64,
        steps: u64,
    }
    let mut known = BTreeMap::new();
    let mut path = vec![Visit { node: None, pending: 0, weight: 0, steps: 0 }];
    let mut pending = Vec::new();
    for start in starts {
        pending.push(start);
        loop {
            let top = path.last()?;
            let (weight, steps) = if pending.len() > top.pending {
                let node = pending.pop()?;
                if let Some(&weight) = known.get(&node) {
                    (weight, 1)
                } else {
                    let first = pending.len();
                    let weight = expand(node, &mut pending);
                    path.push(Visit { node: Some(node), pending: first, weight, steps: 1 });
                    if path.len() - 2 > max_depth || pending.len() as u64 > max_pending {
                        return None;
                    }
                    continue;
                }
            } else if let Some(node) = top.node {
                let Visit { weight, steps, .. } = path.pop()?;
                if steps < WORTH_REMEMBERING {
                    (weight, steps)
                } else {
                    known.insert(node, weight);
                    (weight, 1)
                }
            } else {
                break;
            };
            let parent = path.last_mut()?;
            parent.weight = parent.weight.saturating_add(weight);
            parent.steps += steps;
        }
    }
    path.pop().map(|all| all.weight)
}
