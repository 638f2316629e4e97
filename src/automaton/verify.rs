//! Checking every invariant of a stored automaton.

use alloc::{vec, vec::Vec};

use super::{Automaton, Span, State, Summary, Symbol};
use crate::succinct::{Cpu, Verdict, ensure};
use crate::{Error, Result};

/// The automaton, unpacked.
struct Unpacked {
    /// Where each state's slots start, and then their number.
    starts: Vec<usize>,
    /// Each slot's target. The root, which no edge enters, stands for the accept mark.
    targets: Vec<usize>,
}

impl Unpacked {
    fn slots(&self, state: usize) -> &[usize] {
        &self.targets[self.starts[state]..self.starts[state + 1]]
    }

    fn edges(&self, state: usize) -> impl Iterator<Item = usize> {
        self.slots(state).iter().copied().filter(|&target| target != 0)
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
    /// Returns the number of keys below each state.
    pub fn verify(&self) -> Result<Vec<u64>> {
        Cpu::dispatch(|cpu| {
            let within = |section| move |problem| Error::in_section(section, problem);
            self.symbols.verify().map_err(within("symbols"))?;
            self.shape.verify(cpu, self.symbols.len()).map_err(within("shape"))?;
            let next_states = self.verify_slots(cpu).map_err(within("symbols"))?;
            self.chains.verify(cpu, &next_states).map_err(within("chains"))?;
            drop(next_states);

            let graph = self.unpack(cpu).map_err(within("chains"))?;
            let order = parents_first(&graph).map_err(within("chains"))?;
            let below = self.verify_summary(&graph, &order).map_err(within("summary"))?;
            self.verify_sizes(cpu, &graph, &below).map_err(within("ids"))?;
            self.verify_landmarks(cpu, &graph, &order, &below).map_err(within("marks"))?;
            Ok(below.into_iter().map(|below| below.keys).collect())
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

    fn unpack(&self, cpu: Cpu) -> Result<Unpacked, &'static str> {
        let mut graph = Unpacked { starts: vec![0], targets: Vec::new() };
        for state in 0..self.states() {
            let open = self.open(cpu, State(state));
            for slot in (0..open.len()).map(|index| open.slot(index)) {
                let target = slot.symbol.label().map(|_| self.target(cpu, slot));
                ensure(target != Some(State::ROOT), "an edge enters the root")?;
                graph.targets.push(target.unwrap_or_default().0 as usize);
            }
            graph.starts.push(graph.targets.len());
        }
        Ok(graph)
    }

    fn verify_summary(
        &self,
        graph: &Unpacked,
        order: &[usize],
    ) -> Result<Vec<Below>, &'static str> {
        let mut below = vec![Below::default(); order.len()];
        for &state in order.iter().rev() {
            let mut sum =
                Below { keys: u64::from(graph.slots(state)[0] == 0), trie_nodes: 1, height: 0 };
            for child in graph.edges(state).map(|target| below[target]) {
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

    fn verify_sizes(&self, cpu: Cpu, graph: &Unpacked, below: &[Below]) -> Verdict {
        let Some(sizes) = &self.sizes else { return Ok(()) };
        sizes.verify()?;
        let mut stored = sizes.iter_from(cpu, 0);
        for state in 0..below.len() {
            let slots = graph.slots(state);
            for &target in &slots[..slots.len() - 1] {
                ensure(stored.read() == size(target, below), "a slot's number of keys is wrong")?;
            }
        }
        Ok(())
    }

    fn verify_landmarks(
        &self,
        cpu: Cpu,
        graph: &Unpacked,
        order: &[usize],
        below: &[Below],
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
            let mut place = only[state];
            if let Some(stored) = landmarks.get(cpu, State(state as u64)) {
                let (id, depth) = place.ok_or("a landmark stands for several trie nodes")?;
                ensure(
                    stored == Span { id, depth, keys: below[state].keys },
                    "a landmark's node is wrong",
                )?;
            }
            for &target in graph.slots(state) {
                if target != 0 {
                    only[target] = place.map(|(id, depth)| (id, depth + 1));
                }
                place = place.map(|(id, depth)| (id + size(target, below), depth));
            }
        }
        Ok(())
    }
}

/// The number of keys through a slot with `target`.
fn size(target: usize, below: &[Below]) -> u64 {
    if target == 0 { 1 } else { below[target].keys }
}

/// The states in an order in which every edge goes forwards.
fn parents_first(graph: &Unpacked) -> Result<Vec<usize>, &'static str> {
    let states = graph.starts.len() - 1;
    let mut entering = vec![0_usize; states];
    (0..states).flat_map(|state| graph.edges(state)).for_each(|target| entering[target] += 1);
    let mut order = Vec::with_capacity(states);
    order.extend((states > 0).then_some(0));
    let mut done = 0;
    while let Some(&state) = order.get(done) {
        for target in graph.edges(state) {
            entering[target] -= 1;
            order.extend((entering[target] == 0).then_some(target));
        }
        done += 1;
    }
    ensure(done == states, "the edges form a cycle").map(|()| order)
}
