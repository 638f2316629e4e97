//! Checking every invariant of a stored automaton.

use alloc::{vec, vec::Vec};

use super::{Automaton, Span, State, Summary, Symbol};
use crate::succinct::{Cpu, Verdict, ensure};
use crate::{Error, Result};

/// A valid automaton in plain arrays, to check other sections against.
pub(crate) struct PlainAutomaton {
    accepting: Vec<bool>,
    /// Where each state's edges start, and then their number.
    starts: Vec<usize>,
    /// Each edge's label and target.
    edges: Vec<(u8, usize)>,
    below: Vec<Below>,
}

impl PlainAutomaton {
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
        Cpu::dispatch(|cpu| {
            let within = |section| move |problem| Error::in_section(section, problem);
            self.symbols.verify().map_err(within("symbols"))?;
            self.shape.verify(cpu, self.symbols.len()).map_err(within("shape"))?;
            let next_states = self.verify_slots(cpu).map_err(within("symbols"))?;
            self.chains.verify(cpu, &next_states).map_err(within("chains"))?;
            drop(next_states);

            let mut graph = self.read_by_queries(cpu).map_err(within("chains"))?;
            let order = parents_first(&graph).map_err(within("chains"))?;
            graph.below = self.verify_summary(&graph, &order).map_err(within("summary"))?;
            self.verify_sizes(cpu, &graph).map_err(within("ids"))?;
            self.verify_landmarks(cpu, &graph, &order).map_err(within("marks"))?;
            Ok(graph)
        })
    }

    /// Checks the slots' order and number. Returns, for each back edge, the state that the next
    /// tree edge enters when the edges are sorted by label and source.
    fn verify_slots(&self, cpu: Cpu) -> Result<Vec<u64>, &'static str> {
        let first = |symbol: Symbol| self.symbols.ranks(cpu, symbol.0.into(), 0..0).start;
        let tree_edges = first(Symbol::back(0));
        ensure(
            tree_edges == self.tree_edges(),
            "there is not one tree edge for each state but the root",
        )?;
        let mut next_state: [u64; 256] =
            core::array::from_fn(|label| 1 + first(Symbol::tree(label as u8)));
        let mut next_states = vec![0; (first(Symbol::ACCEPT) - tree_edges) as usize];
        for state in 0..self.states() {
            let (open, mut previous) = (self.open(cpu, State(state)), None);
            for slot in (0..open.len()).map(|index| open.slot(index)) {
                let label = slot.symbol.label();
                ensure(previous.replace(label) < Some(label), "a state's labels do not ascend")?;
                match label.map(|label| &mut next_state[usize::from(label)]) {
                    Some(next) if slot.symbol.is_tree() => *next += 1,
                    Some(next) => next_states[(slot.position.0 - tree_edges) as usize] = *next,
                    None => {}
                }
            }
        }
        Ok(next_states)
    }

    /// Reads every slot as a query does. What lies below the states is left to be filled in.
    fn read_by_queries(&self, cpu: Cpu) -> Result<PlainAutomaton, &'static str> {
        let (mut accepting, mut starts, mut edges) = (Vec::new(), vec![0], Vec::new());
        for state in 0..self.states() {
            let open = self.open(cpu, State(state));
            for slot in (0..open.len()).map(|index| open.slot(index)) {
                let Some(label) = slot.symbol.label() else { continue };
                let target = self.target(cpu, slot);
                ensure(target != State::ROOT, "an edge enters the root")?;
                edges.push((label, target.0 as usize));
            }
            accepting.push(open.accepts());
            starts.push(edges.len());
        }
        Ok(PlainAutomaton { accepting, starts, edges, below: Vec::new() })
    }

    fn verify_summary(
        &self,
        graph: &PlainAutomaton,
        order: &[usize],
    ) -> Result<Vec<Below>, &'static str> {
        let mut below = vec![Below::default(); order.len()];
        for &state in order.iter().rev() {
            let mut sum =
                Below { keys: u64::from(graph.accepts(state)), trie_nodes: 1, height: 0 };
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
        ensure(width >= self.chains.len().max(1), "the width is less than the number of chains")?;
        Ok(below)
    }

    fn verify_sizes(&self, cpu: Cpu, graph: &PlainAutomaton) -> Verdict {
        let Some(sizes) = &self.sizes else { return Ok(()) };
        sizes.verify()?;
        let mut stored = sizes.iter_from(cpu, 0);
        for state in 0..graph.states() {
            let slots = usize::from(graph.accepts(state)) + graph.edges(state).len();
            for size in graph.sizes(state).take(slots - 1) {
                ensure(stored.read() == size, "a slot's number of keys is wrong")?;
            }
        }
        Ok(())
    }

    fn verify_landmarks(
        &self,
        cpu: Cpu,
        graph: &PlainAutomaton,
        order: &[usize],
    ) -> Verdict {
        let Some(landmarks) = &self.landmarks else { return Ok(()) };
        landmarks.states.verify()?;
        landmarks.keys.verify()?;
        // The id and the depth of each state that one path alone enters.
        let mut only: Vec<Option<(u64, u64)>> = vec![Some((0, 0)); order.len()];
        for &state in order {
            if self.chain(cpu, State(state as u64)).is_some() {
                only[state] = None;
            }
            let place = only[state];
            if let Some(stored) = landmarks.get(cpu, State(state as u64)) {
                let (id, depth) = place.ok_or("a landmark stands for several trie nodes")?;
                ensure(
                    stored == Span { id, depth, keys: graph.keys_below(state) },
                    "a landmark's node is wrong",
                )?;
            }
            let mut before = u64::from(graph.accepts(state));
            for target in graph.targets(state) {
                only[target] = place.map(|(id, depth)| (id + before, depth + 1));
                before += graph.keys_below(target);
            }
        }
        Ok(())
    }
}

/// The states in an order in which every edge goes forwards.
fn parents_first(graph: &PlainAutomaton) -> Result<Vec<usize>, &'static str> {
    let states = graph.states();
    let mut entering = vec![0_usize; states];
    (0..states).flat_map(|state| graph.targets(state)).for_each(|target| entering[target] += 1);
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
