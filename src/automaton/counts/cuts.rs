//! How many trie nodes of each state end in a pattern.
//!
//! In co-lexicographic order those nodes are neighbours, and so lie between two *cuts*. The states are
//! in the order of their first nodes, and a shared one may have further nodes much later. So a cut is
//! the number of states that start before it, and how many *late* nodes each of those has after it.
//! At most `width` states have any.
//!
//! ```text
//! nodes, by their state      0  1  2  3  2 | 4  3  5  4 | 6  4  3  7
//! states before the cut                    4            6
//! late nodes                             3: 2       3: 1, 4: 1
//! ```
//!
//! The hits are all nodes of the states 4 and 5, plus those that are late at the first cut, less
//! those that are late at the second. Each byte of the pattern moves both cuts, as it moves the two
//! ends of a range in an FM-index. `spec/counts.md` has a worked example.

use alloc::vec::Vec;
use core::ops::Range;

use super::super::State;
use super::Counter;
use crate::succinct::planes::SPAN;

/// A range of so few states is turned into corrections. A step from each is cheaper than two cuts.
const FEW_STATES: u64 = 16;

/// The trie nodes between two cuts.
pub(super) struct BetweenCuts {
    /// The states that start between them.
    pub range: Range<u64>,
    /// For some states, the nodes to add to those of the range: the late ones at the first cut, less
    /// the late ones at the second. It is sorted, and the numbers are in two's complement.
    pub corrections: Vec<(State, u64)>,
}

impl Counter<'_> {
    /// The trie nodes that end in `pattern`.
    pub(super) fn between_cuts(&self, pattern: &[u8]) -> BetweenCuts {
        let mut hits = BetweenCuts { range: 0..self.automaton.states(), corrections: Vec::new() };
        for &label in pattern {
            if hits.range.end.saturating_sub(hits.range.start) <= FEW_STATES {
                self.dissolve_range(&mut hits);
                if hits.corrections.is_empty() {
                    break;
                }
            }
            self.move_cuts(&mut hits, label);
        }
        hits
    }

    /// Makes the range of `hits` empty, and adds its nodes to the corrections.
    fn dissolve_range(&self, hits: &mut BetweenCuts) {
        let range = core::mem::take(&mut hits.range);
        if !range.is_empty() {
            let mut nodes = [0; FEW_STATES as usize];
            self.counts.nodes.fill(self.cpu, range.start, &mut nodes);
            hits.corrections.extend(range.map(State).zip(nodes));
            join_by_state(&mut hits.corrections);
        }
    }

    /// Goes from the nodes of `hits` to their children by `label`.
    fn move_cuts(&self, hits: &mut BetweenCuts, label: u8) {
        let (automaton, cpu) = (self.automaton, self.cpu);
        // The child of a late node is late.
        hits.corrections.retain_mut(|(state, _)| {
            automaton.step(cpu, *state, label).map(|edge| *state = edge.target).is_some()
        });
        if !hits.range.is_empty() {
            // So are the nodes that come by a back edge from after the cut.
            let slots = automaton.slots(cpu, &hits.range);
            hits.range = automaton.tree_targets(cpu, &slots, label);
            let back_edges = automaton.back_edges(cpu, &slots, label);
            if !hits.range.is_empty() || !back_edges.is_empty() {
                let corrections = &mut hits.corrections;
                self.add_late_nodes(back_edges.start, State(hits.range.start), corrections);
                let at_first_cut = corrections.len();
                self.add_late_nodes(back_edges.end, State(hits.range.end), corrections);
                for (_, nodes) in &mut corrections[at_first_cut..] {
                    *nodes = nodes.wrapping_neg();
                }
            }
        }
        join_by_state(&mut hits.corrections);
    }

    /// Adds to `late` the nodes that the states before `limit` get from the back edges from number
    /// `first` on. The next checkpoint has those from there on, so only the edges up to it are read.
    fn add_late_nodes(&self, first: u64, limit: State, late: &mut Vec<(State, u64)>) {
        let (back_edges, counts, cpu) = (&self.automaton.back_edges, self.counts, self.cpu);
        let checkpoint = first / back_edges.edges_between_checkpoints() + 1;
        let end = checkpoint.saturating_mul(back_edges.edges_between_checkpoints());

        let mut nodes = [0; SPAN as usize];
        let mut edge = first;
        while edge < end.min(back_edges.len()) {
            let block_end = (edge + 1).next_multiple_of(SPAN).min(back_edges.len());
            let nodes = &mut nodes[..(block_end - edge) as usize];
            counts.back_edges.fill(cpu, edge, nodes);
            back_edges.add_by_target(cpu, edge, nodes, limit, late);
            edge = block_end;
        }

        if checkpoint < back_edges.checkpoints() {
            let start = counts.checkpoints.get(checkpoint);
            let end = counts.checkpoints.get(checkpoint + 1).min(counts.open_states.len());
            let mut nodes = counts.open_nodes.iter_from(cpu, start);
            let open =
                (start..end).map(|index| (State(counts.open_states.get(index)), nodes.read()));
            late.extend(open.take_while(|&(state, _)| state < limit));
        }
    }
}

/// Sorts `corrections`, adds up those of one state, and drops those that come to nothing.
fn join_by_state(corrections: &mut Vec<(State, u64)>) {
    corrections.sort_unstable();
    corrections.dedup_by(|(state, nodes), (kept_state, kept_nodes)| {
        if state == kept_state {
            *kept_nodes = kept_nodes.wrapping_add(*nodes);
        }
        state == kept_state
    });
    corrections.retain(|&(_, nodes)| nodes != 0);
}
