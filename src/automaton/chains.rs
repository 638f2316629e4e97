//! Dividing the shared states into chains.
//!
//! A shared state is open from its tree edge to its last back edge, in edge order. A *chain* is a
//! list of states of which no two are open at once. The file does not store chains, but its width
//! bounds how many are needed.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use super::PlainAutomaton;

/// The chain of each shared state of `graph`, such that there are as few chains as possible.
pub(crate) fn assign_chains(graph: &PlainAutomaton) -> Vec<Option<u32>> {
    let mut by_label = vec![Vec::new(); 256];
    let mut entering = vec![0_u32; graph.states()];
    for &(label, target) in (0..graph.states()).flat_map(|state| graph.edges(state)) {
        if graph.is_shared(target) {
            by_label[usize::from(label)].push(target);
            entering[target] += 1;
        }
    }

    // A state takes a free chain at its first edge, and frees that at its last.
    let mut chains = vec![None; graph.states()];
    let mut free = BinaryHeap::new();
    let mut count = 0;
    for target in by_label.into_iter().flatten() {
        let chain = *chains[target].get_or_insert_with(|| match free.pop() {
            Some(Reverse(chain)) => chain,
            None => {
                count += 1;
                count - 1
            }
        });
        entering[target] -= 1;
        if entering[target] == 0 {
            free.push(Reverse(chain));
        }
    }
    chains
}
