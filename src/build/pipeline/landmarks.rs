//! Choosing the states at which backward walks stop.

use super::numbered::Numbered;
use crate::automaton::{IdRange, State};
use crate::support::sorting::sort_rarely;

/// Marks states that stand for one trie node, so that fewer than `load` other such states lie below
/// each and above the next. That is at most one state in `load`, and bounds every walk among them.
pub(super) fn choose(numbered: &Numbered<'_>, load: u32) -> Vec<(State, IdRange)> {
    let graph = numbered.graph;
    // The unmarked states that each such state carries, itself included. A mark carries none.
    let mut carried = vec![0; graph.len() as usize];
    for state in (0..graph.len()).filter(|&state| numbered.paths(state) == 1) {
        let below: u32 = graph.edges(state).iter().map(|edge| carried[edge.target as usize]).sum();
        carried[state as usize] = if below + 1 < load { below + 1 } else { 0 };
    }

    let mut marks = Vec::new();
    let mut pending = vec![(numbered.root(), 0, 0)];
    while let Some((state, id, depth)) = pending.pop() {
        if carried[state as usize] == 0 && depth > 0 {
            marks.push((numbered.number(state), IdRange { id, depth, keys: numbered.keys(state) }));
        }
        let single =
            numbered.children(state, id).filter(|&(_, child, _)| numbered.paths(child) == 1);
        pending.extend(single.map(|(_, child, id)| (child, id, depth + 1)));
    }
    sort_rarely(&mut marks, |&(state, _)| state);
    marks
}
