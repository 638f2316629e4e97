//! Computing the [`StateWeight`] of every state from the junctions.
//!
//! All states on a strand have the same weight, so the work is done once per strand. Counts of trie
//! nodes propagate down from the root, and counts of keys are summed up from the leaves.

use alloc::{vec, vec::Vec};

use super::junctions::{Junction, Junctions, Role, RoleKind, cycle};
use crate::Result;
use crate::automaton::StateWeight;
use crate::succinct::prefetch;

/// Strands are prefetched this many junctions ahead.
const LOOKAHEAD: usize = 16;

pub(super) struct Weights {
    /// The weights of the root and the shared junctions, by their index among the shared junctions.
    of_shared: Vec<StateWeight>,
    /// For each strand, the weight of its states. That includes the state at its end, unless that
    /// state is shared.
    of_strands: Vec<StateWeight>,
}

/// A junction, and a strand that ends at it.
#[derive(Clone, Copy)]
struct Entered {
    junction: Junction,
    strand: u32,
}

impl Weights {
    pub fn new(junctions: &Junctions) -> Result<Self> {
        let mut weights = Self {
            of_shared: vec![StateWeight::default(); junctions.shared],
            of_strands: vec![StateWeight::default(); junctions.strands.len()],
        };
        let parents_first = weights.hand_down_nodes(junctions)?;
        weights.add_up_keys(junctions, &parents_first);
        Ok(weights)
    }

    /// Returns the weight of each state, given the `roles` of all states.
    pub fn of_states(&self, roles: &[Role]) -> impl Iterator<Item = StateWeight> {
        let mut shared = self.of_shared.iter();
        roles.iter().enumerate().map(move |(state, role)| {
            if let Some(ahead) = roles.get(state + LOOKAHEAD) {
                prefetch(&self.of_strands, ahead.number as usize);
            }
            match role.kind {
                RoleKind::OnStrand => self.of_strands[role.number as usize],
                _ => shared.next().copied().unwrap_or_default(),
            }
        })
    }

    /// Returns the weight of a junction.
    fn of(&mut self, Entered { junction, strand }: Entered) -> &mut StateWeight {
        if junction.shared {
            &mut self.of_shared[junction.shared_number as usize]
        } else {
            &mut self.of_strands[strand as usize]
        }
    }

    /// Computes all counts of trie nodes, and returns the junctions in topological order, parents
    /// first.
    fn hand_down_nodes(&mut self, junctions: &Junctions) -> Result<Vec<Entered>> {
        let Some(mut root) = junctions.root else { return Ok(Vec::new()) };
        let strands = &junctions.strands;
        let mut strands_to_come = vec![0_u32; junctions.shared];
        for strand in strands.iter().filter(|strand| strand.end.shared) {
            strands_to_come[strand.end.shared_number as usize] += 1;
        }

        // The root is number 0 among the shared junctions.
        root.shared = true;
        self.of_shared[0].nodes = 1;
        let mut order = vec![Entered { junction: root, strand: 0 }];
        let mut done = 0;
        let mut strands_done = 0;
        while let Some(&entered) = order.get(done) {
            if let Some(ahead) = order.get(done + LOOKAHEAD) {
                prefetch(strands, ahead.junction.strands().start);
                prefetch(&self.of_strands, ahead.junction.strands().start);
            }
            let nodes = self.of(entered).nodes;
            for strand in entered.junction.strands() {
                self.of_strands[strand].nodes = nodes;
                let end = strands[strand].end;
                let mut is_ready = true;
                if end.shared {
                    let number = end.shared_number as usize;
                    self.of_shared[number].nodes = self.of_shared[number].nodes.wrapping_add(nodes);
                    strands_to_come[number] -= 1;
                    is_ready = strands_to_come[number] == 0;
                }
                if is_ready {
                    order.push(Entered { junction: end, strand: strand as u32 });
                }
                strands_done += 1;
            }
            done += 1;
        }
        if strands_done == strands.len() { Ok(order) } else { Err(cycle()) }
    }

    /// Computes all counts of keys.
    fn add_up_keys(&mut self, junctions: &Junctions, parents_first: &[Entered]) {
        let strands = &junctions.strands;
        for (index, &entered) in parents_first.iter().enumerate().rev() {
            if let Some(ahead) = parents_first.get(index.wrapping_sub(LOOKAHEAD)) {
                prefetch(strands, ahead.junction.strands().start);
                prefetch(&self.of_strands, ahead.junction.strands().start);
            }
            let mut keys = u64::from(entered.junction.accepts);
            for strand in entered.junction.strands() {
                let below =
                    self.of(Entered { junction: strands[strand].end, strand: strand as u32 });
                let below = below.keys;
                self.of_strands[strand].keys = below;
                keys = keys.wrapping_add(below);
            }
            self.of(entered).keys = keys;
        }
    }
}
