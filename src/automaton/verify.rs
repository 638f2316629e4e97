//! Checking every invariant of a stored automaton.

use alloc::{vec, vec::Vec};

use super::shape::Shape;
use super::{Automaton, IdRange, SlotList, State, StateWeight, Summary, assign_chains};
use crate::container::FieldsMut;
use crate::meter::Meter;
use crate::succinct::Cpu;
use crate::support::verdict::{Verdict, ensure};
use crate::{Error, Result};

/// An automaton in plain arrays, to check sections against.
pub(crate) struct PlainAutomaton {
    accepting: Vec<bool>,
    shared: Vec<bool>,
    /// Where each state's edges start, and then their number.
    starts: Vec<usize>,
    /// Each edge's label and target.
    edges: Vec<(u8, usize)>,
    below: Vec<Below>,
    /// The states in an order in which every edge goes forwards.
    parents_first: Vec<usize>,
}

impl PlainAutomaton {
    /// Decodes `automaton`. The order of its states and what lies below them are left to be filled in.
    pub fn decode(automaton: &Automaton<'_>) -> Result<Self> {
        let mut accepting = Vec::new();
        let mut shared = Vec::new();
        let mut starts = vec![0];
        let mut edges = Vec::new();
        automaton.decode(Meter::none(), |row| {
            accepting.push(row.accepts);
            shared.push(row.shared);
            edges.extend(row.edges.iter().map(|edge| (edge.label, edge.target as usize)));
            starts.push(edges.len());
        })?;
        Ok(Self { accepting, shared, starts, edges, below: Vec::new(), parents_first: Vec::new() })
    }

    pub fn is_shared(&self, state: usize) -> bool {
        self.shared[state]
    }

    fn slots(&self, state: usize) -> usize {
        usize::from(self.accepts(state)) + self.edges(state).len()
    }

    pub fn states(&self) -> usize {
        self.accepting.len()
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// The label and the target of each edge of `state`.
    pub fn edges(&self, state: usize) -> &[(u8, usize)] {
        &self.edges[self.starts[state]..self.starts[state + 1]]
    }

    pub fn keys_below(&self, state: usize) -> u64 {
        self.below[state].keys
    }

    /// The weight of each state.
    pub fn weights(&self) -> impl Iterator<Item = StateWeight> {
        let mut nodes = vec![0; self.states()];
        for &state in &self.parents_first {
            nodes[state] += u64::from(state == 0);
            for target in self.targets(state) {
                nodes[target] += nodes[state];
            }
        }
        nodes
            .into_iter()
            .zip(&self.below)
            .map(|(nodes, below)| StateWeight { nodes, keys: below.keys })
    }

    fn targets(&self, state: usize) -> impl Iterator<Item = usize> {
        self.edges(state).iter().map(|&(_, target)| target)
    }

    /// The number of keys through each slot of `state`.
    fn sizes(&self, state: usize) -> impl Iterator<Item = u64> {
        let edges = self.targets(state).map(|target| self.keys_below(target));
        self.accepts(state).then_some(1).into_iter().chain(edges)
    }
}

/// What lies below a state.
#[derive(Clone, Copy, Default)]
struct Below {
    keys: u64,
    trie_nodes: u64,
    height: u64,
}

impl Automaton<'_> {
    pub fn verify(&self) -> Result<PlainAutomaton> {
        let within = |section| move |problem| Error::in_section(section, problem);
        self.symbols.verify().map_err(within("symbols"))?;
        let mut graph = PlainAutomaton::decode(self)?;
        self.verify_slots(&graph)?;
        let order = parents_first(&graph).map_err(within("chains"))?;
        graph.below = self.verify_summary(&graph, &order).map_err(within("summary"))?;
        self.verify_sizes(Cpu::detect(), &graph).map_err(within("ids"))?;
        self.verify_landmarks(Cpu::detect(), &graph, &order).map_err(within("marks"))?;
        graph.parents_first = order;
        Ok(graph)
    }

    /// Checks the parts of the shape and the back edges that decoding `graph` did not read.
    fn verify_slots(&self, graph: &PlainAutomaton) -> Result<()> {
        let mut slots =
            SlotList { back_targets: self.back_edges.all_targets(), ..SlotList::default() };
        slots.slot_counts = (0..graph.states()).map(|state| graph.slots(state) as u16).collect();
        if FieldsMut::collect(|out| Shape::write(out, &slots.slot_counts)) != self.shape.bytes {
            return Err(Error::in_section("shape", "its directory or its samples are wrong"));
        }
        let mut piece = 0;
        while (slots.symbols.len() as u64) < self.symbols.len() {
            self.symbols.decode_piece(piece, &mut slots.symbols, Meter::none());
            piece += 1;
        }
        let verdict =
            slots.back_edges().and_then(|edges| self.back_edges.verify(graph.states(), &edges));
        verdict.map_err(|problem| Error::in_section("chains", problem))
    }

    fn verify_summary(
        &self,
        graph: &PlainAutomaton,
        order: &[usize],
    ) -> Result<Vec<Below>, &'static str> {
        let mut below = vec![Below::default(); order.len()];
        for &state in order.iter().rev() {
            let mut sum = Below { keys: u64::from(graph.accepts(state)), trie_nodes: 1, height: 0 };
            for child in graph.targets(state).map(|target| below[target]) {
                sum.trie_nodes = sum
                    .trie_nodes
                    .checked_add(child.trie_nodes)
                    .ok_or("the trie has 2^64 nodes or more")?;
                sum.keys += child.keys;
                sum.height = sum.height.max(child.height + 1);
            }
            below[state] = sum;
        }
        let root = below.first().copied().unwrap_or(Below { trie_nodes: 1, ..Below::default() });
        let Summary { keys, trie_nodes, longest_key, width } = self.summary;
        ensure(keys == root.keys, "the number of keys is wrong")?;
        ensure(trie_nodes == root.trie_nodes, "the number of trie nodes is wrong")?;
        ensure(longest_key == root.height, "the length of the longest key is wrong")?;
        let chains = assign_chains(graph).into_iter().flatten().max().map_or(1, |last| last + 1);
        ensure(width >= chains.into(), "the width is less than the number of chains")?;
        Ok(below)
    }

    fn verify_sizes(&self, cpu: Cpu, graph: &PlainAutomaton) -> Verdict {
        let Some(sizes) = &self.sizes else { return Ok(()) };
        sizes.verify()?;
        let mut stored = sizes.iter_from(cpu, 0);
        for state in 0..graph.states() {
            for size in graph.sizes(state).take(graph.slots(state) - 1) {
                ensure(stored.read() == size, "a slot's number of keys is wrong")?;
            }
        }
        Ok(())
    }

    fn verify_landmarks(&self, cpu: Cpu, graph: &PlainAutomaton, order: &[usize]) -> Verdict {
        let Some(landmarks) = &self.landmarks else { return Ok(()) };
        landmarks.states.verify()?;
        landmarks.keys.verify()?;
        // The id and the depth of each state that one path alone enters.
        let mut only: Vec<Option<(u64, u64)>> = vec![Some((0, 0)); order.len()];
        for &state in order {
            if graph.is_shared(state) {
                only[state] = None;
            }
            let node = only[state];
            let mut before = u64::from(graph.accepts(state));
            for target in graph.targets(state) {
                only[target] = node.map(|(id, depth)| (id + before, depth + 1));
                before += graph.keys_below(target);
            }
        }
        // This is a pass of its own, so that it reads the landmarks in the order of the file.
        for (state, node) in only.into_iter().enumerate() {
            if let Some(stored) = landmarks.get(cpu, State(state as u64)) {
                let (id, depth) = node.ok_or("a landmark stands for several trie nodes")?;
                let right = IdRange { id, depth, keys: graph.keys_below(state) };
                ensure(stored == right, "a landmark's node is wrong")?;
            }
        }
        Ok(())
    }
}

/// The states in an order in which every edge goes forwards.
fn parents_first(graph: &PlainAutomaton) -> Result<Vec<usize>, &'static str> {
    let states = graph.states();
    let mut entering = vec![0_usize; states];
    for target in (0..states).flat_map(|state| graph.targets(state)) {
        entering[target] += 1;
    }
    let mut order = Vec::with_capacity(states);
    order.extend((states > 0).then_some(0));
    let mut done = 0;
    while let Some(&state) = order.get(done) {
        for target in graph.targets(state) {
            entering[target] -= 1;
            order.extend((entering[target] == 0).then_some(target));
        }
        done += 1;
    }
    ensure(done == states, "the edges form a cycle").map(|()| order)
}
