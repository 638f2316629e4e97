//! The tables of the section `counts`, in plain lists.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::super::{Automaton, Symbol};
use super::{Counts, Weighting};
use crate::Result;
use crate::container::{Encoded, FieldsMut, Sections};
use crate::meter::Meter;
use crate::succinct::{Cpu, EliasFano, GammaInts, MostlyOnes, PackedInts};
use crate::support::verdict::{Verdict, ensure, in_section};

/// If there are ids, the number of keys is stored for one state in this many. Finding it for
/// another state takes about that many steps. Storing it for all states would make the section more
/// than half as large again.
const KEY_SPACING: u64 = 3;

/// The trie nodes that a state stands for, and the keys below each of them.
#[derive(Clone, Copy, Default)]
pub(crate) struct StateWeight {
    pub nodes: u64,
    pub keys: u64,
}

/// The fields of [`Counts`].
#[derive(Default)]
pub(crate) struct CountTables {
    nodes: Vec<u64>,
    key_spacing: u64,
    keys: Vec<u64>,
    sums: [Vec<u64>; 3],
    back_edges: Vec<u64>,
    checkpoints: Vec<u64>,
    open_states: Vec<u64>,
    open_nodes: Vec<u64>,
}

impl CountTables {
    /// The section for `automaton`, given the `weights` of its states in order.
    pub fn section(
        automaton: &Automaton<'_>,
        weights: &mut dyn Iterator<Item = StateWeight>,
    ) -> Result<Encoded> {
        let key_spacing = if automaton.has_ids() { KEY_SPACING } else { 1 };
        let tables = Self::new(automaton, weights, key_spacing)?;
        let bytes = FieldsMut::collect(|out| tables.write(out));
        Ok(Encoded { name: Counts::SECTION, encoding: Sections::FIRST_ENCODING, bytes })
    }

    fn new(
        automaton: &Automaton<'_>,
        weights: &mut dyn Iterator<Item = StateWeight>,
        key_spacing: u64,
    ) -> Result<Self> {
        let mut tables = Self {
            nodes: Vec::with_capacity(automaton.states() as usize),
            key_spacing,
            back_edges: vec![0; automaton.back_edges.len() as usize],
            ..Self::default()
        };
        // For each label: the target of its next tree edge, and the number of its next back edge.
        let positions = automaton.symbols.first_positions();
        let mut next: [(u64, u64); 256] = core::array::from_fn(|label| {
            let [tree, back] = [Symbol::tree(label as u8), Symbol::back(label as u8)]
                .map(|symbol| positions[symbol.index()]);
            (tree.wrapping_add(1), back.wrapping_sub(automaton.tree_edges()))
        });
        let mut totals = [0; 3];
        automaton.decode(Meter::none(), |row| {
            let weight = weights.next().unwrap_or_default();
            tables.add_state(weight, &totals);
            let counted = [1, row.accepts.into(), weight.keys];
            for (total, each) in totals.iter_mut().zip(counted) {
                *total = total.saturating_add(weight.nodes.saturating_mul(each));
            }
            for edge in row.edges {
                let (tree_target, back_edge) = &mut next[usize::from(edge.label)];
                if u64::from(edge.target) == *tree_target {
                    *tree_target += 1;
                } else if let Some(nodes) = tables.back_edges.get_mut(*back_edge as usize) {
                    *nodes = weight.nodes;
                    *back_edge += 1;
                }
            }
        })?;
        for (sums, total) in tables.sums.iter_mut().zip(totals) {
            sums.push(total);
        }
        tables.add_checkpoints(automaton);
        Ok(tables)
    }

    /// Adds a state with `weight`, after states that count for so much in `totals`.
    #[inline]
    fn add_state(&mut self, weight: StateWeight, totals: &[u64; 3]) {
        let state = self.nodes.len() as u64;
        self.nodes.push(weight.nodes);
        if state.is_multiple_of(self.key_spacing) {
            self.keys.push(weight.keys);
        }
        for weighting in Weighting::ALL {
            if state.is_multiple_of(weighting.spacing()) {
                self.sums[weighting as usize].push(totals[weighting as usize]);
            }
        }
    }

    /// Goes through the back edges from the last, and notes at each checkpoint what is still to come.
    fn add_checkpoints(&mut self, automaton: &Automaton<'_>) {
        let back_edges = &automaton.back_edges;
        let stretch = usize::try_from(back_edges.edges_between_checkpoints()).unwrap_or(usize::MAX);
        let targets = back_edges.all_targets();
        let stretches = targets.chunks(stretch).zip(self.back_edges.chunks(stretch));
        let mut open = BTreeMap::<u64, u64>::new();
        let mut lists = Vec::new();
        for (checkpoint, (targets, nodes)) in stretches.enumerate().rev() {
            let opened = back_edges.states_before_checkpoint(checkpoint as u64);
            open.split_off(&opened);
            for (&target, &nodes) in targets.iter().zip(nodes) {
                if u64::from(target) < opened {
                    let to_come = open.entry(target.into()).or_default();
                    *to_come = to_come.saturating_add(nodes).max(1);
                }
            }
            lists.push(open.clone());
        }
        self.checkpoints.push(0);
        for open in lists.iter().rev() {
            self.open_states.extend(open.keys());
            self.open_nodes.extend(open.values());
            self.checkpoints.push(self.open_states.len() as u64);
        }
    }

    fn write(&self, out: &mut FieldsMut) {
        MostlyOnes::write(out, &self.nodes);
        out.u64(self.key_spacing);
        MostlyOnes::write(out, &self.keys);
        for sums in &self.sums {
            EliasFano::write(out, sums.iter().copied());
        }
        MostlyOnes::write(out, &self.back_edges);
        PackedInts::write(out, self.checkpoints.iter().copied());
        PackedInts::write(out, self.open_states.iter().copied());
        GammaInts::write(out, &self.open_nodes);
    }

    fn compare(&self, stored: &Counts<'_>) -> Verdict {
        ensure(stored.nodes.are(&self.nodes)?, "a state's number of nodes is wrong")?;
        ensure(stored.keys.are(&self.keys)?, "a state's number of keys is wrong")?;
        for (stored, sums) in stored.sums.iter().zip(&self.sums) {
            stored.verify()?;
            ensure(stored.iter().eq(sums.iter().copied()), "a sum is wrong")?;
        }
        ensure(stored.back_edges.are(&self.back_edges)?, "a back edge's number of nodes is wrong")?;
        stored.open_nodes.verify()?;
        let mut open_nodes = stored.open_nodes.iter_from(Cpu::detect(), 0);
        let are_right = stored.checkpoints.iter().eq(self.checkpoints.iter().copied())
            && stored.open_states.iter().eq(self.open_states.iter().copied())
            && self.open_nodes.iter().all(|&nodes| open_nodes.read() == nodes);
        ensure(are_right, "a checkpoint is wrong")
    }
}

impl Counts<'_> {
    /// Checks the tables against `automaton`, which is valid and whose states have `weights`.
    pub fn verify(
        &self,
        automaton: &Automaton<'_>,
        weights: &mut dyn Iterator<Item = StateWeight>,
    ) -> Result<()> {
        let right = CountTables::new(automaton, weights, self.key_spacing)?;
        in_section(Self::SECTION, right.compare(self))
    }
}
