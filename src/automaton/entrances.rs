//! Going backwards through the packed automaton.
//!
//! This is the packed form's side of the [backward pass](super::backward). A step back takes a select
//! in the symbols, which leads from an edge's position to its slot, and so to its source.
//!
//! A path ends at a landmark or at the root, whose first id is known. On the way up it has added the
//! keys that come before it at each state, so the id of the hit is the sum of the two. In a dictionary
//! without ids it collects the labels instead, all the way to the root.

use alloc::vec::Vec;
use core::ops::Range;

use super::forward::CarriedEdge;
use super::symbols::Cell;
use super::{
    Arrival, Automaton, EdgeSet, Ends, Entrances, Hits, IdRange, OpenState, Position, Reach, State,
    Symbol,
};
use crate::succinct::Cpu;

/// What is known of the path from a state down to the hit.
#[derive(Clone, Copy)]
pub(crate) struct PackedPath {
    /// The keys below the state that come before the hit's.
    before: u64,
    /// The number of the hit's keys. It is unknown while the path has only passed the last slots of
    /// states, whose sizes are not stored. The hit then has all the keys that come after `before`.
    keys: Option<u64>,
    /// In a dictionary without ids, the path's labels are a linked list in
    /// [`PackedEntrances::labels`]. This is the index of its head plus one, or 0 for the empty list.
    labels: usize,
}

/// An item of the list that [`PackedPath::labels`] starts. `rest` names the next item in the same way.
#[derive(Clone, Copy)]
struct LinkedLabel {
    byte: u8,
    rest: usize,
}

/// Some edges into one state.
#[derive(Clone)]
pub(crate) enum Edges {
    /// Back edges. Bit `i` of `bits` stands for the edge at position `first + i`.
    At { first: u64, bits: u64 },
    /// The state's tree edge, whose select is half done. The data for the rest is being prefetched.
    Tree(Cell),
    /// An edge from a carried state, with its label. The forward pass has found its slot already.
    Carried(CarriedEdge, u8),
}

impl Edges {
    const NONE: Self = Self::At { first: 0, bits: 0 };

    /// Takes an edge out, and returns its source, its number among the slots there, and its label.
    #[inline(always)]
    fn take_first<'a>(
        &mut self,
        cpu: Cpu,
        automaton: &'a Automaton<'a>,
    ) -> Option<(OpenState<'a>, u64, u8)> {
        let cell = match core::mem::replace(self, Self::NONE) {
            Self::At { bits: 0, .. } => return None,
            Self::At { first, bits } => {
                *self = Self::At { first, bits: bits & (bits - 1) };
                automaton
                    .symbols
                    .cell(cpu, Position(first.wrapping_add(bits.trailing_zeros().into())))?
            }
            Self::Tree(cell) => cell,
            Self::Carried(edge, label) => {
                return Some((automaton.reopen(cpu, edge.source, edge.saved), edge.slot, label));
            }
        };
        let (source, slot) = automaton.source(cpu, cell)?;
        Some((source, slot, cell.symbol.label()?))
    }
}

impl EdgeSet for Edges {
    #[inline(always)]
    fn size(&self) -> u64 {
        match self {
            Self::At { bits, .. } => bits.count_ones().into(),
            Self::Tree(_) | Self::Carried(..) => 1,
        }
    }

    #[inline(always)]
    fn split_off(&mut self, _: u64) -> Self {
        core::mem::replace(self, Self::NONE)
    }
}

#[derive(Clone)]
pub(crate) struct PackedEntrances<'d> {
    automaton: &'d Automaton<'d>,
    /// The labels of all paths under way. Paths that end alike share them.
    labels: Vec<LinkedLabel>,
}

impl<'d> PackedEntrances<'d> {
    pub fn new(automaton: &'d Automaton<'d>) -> Self {
        Self { automaton, labels: Vec::new() }
    }

    /// Ends `path` at `state` if the trie node there is known, and otherwise goes on from there.
    #[inline(always)]
    fn arrive(
        &self,
        cpu: Cpu,
        arrival: Arrival<PackedPath>,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<PackedPath>>,
    ) {
        let (automaton, Arrival { state, path }) = (self.automaton, arrival);
        let known = match &automaton.landmarks {
            _ if state == State::ROOT => {
                Some(IdRange { id: 0, keys: automaton.summary.keys, depth: 0 })
            }
            Some(landmarks) if automaton.has_ids() => landmarks.get(cpu, state),
            _ => None,
        };
        match known {
            None => arrivals.push(arrival),
            Some(_) if !automaton.has_ids() => hits.prefixes.push(self.prefix(path)),
            Some(known) => {
                let first = known.id.wrapping_add(path.before);
                let keys = path.keys.unwrap_or(known.keys.wrapping_sub(path.before));
                hits.ids.push(first..first.saturating_add(keys));
            }
        }
    }

    fn prefix(&self, path: PackedPath) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut rest = path.labels;
        while let Some(label) = self.labels.get(rest.wrapping_sub(1)) {
            bytes.push(label.byte);
            rest = label.rest;
        }
        bytes
    }

    /// Extends `path` upwards by the edge in `slot` of `source`, whose label is `byte`.
    #[inline(always)]
    fn climb(
        &mut self,
        source: OpenState<'_>,
        slot: u64,
        byte: u8,
        mut path: PackedPath,
    ) -> Arrival<PackedPath> {
        let automaton = self.automaton;
        if !automaton.has_ids() {
            self.labels.push(LinkedLabel { byte, rest: path.labels });
            path.labels = self.labels.len();
        } else if source.len() > 1
            && let Some(mut sizes) = source.sizes()
        {
            let before_edge = sizes.sum(slot);
            if path.keys.is_none() && slot + 1 < source.len() {
                path.keys = Some(sizes.read().wrapping_sub(path.before));
            }
            path.before = path.before.wrapping_add(before_edge);
        }
        Arrival { state: source.state, path }
    }
}

impl Entrances for PackedEntrances<'_> {
    type Path = PackedPath;
    type Edges = Edges;
    type Located = ();

    /// A start is a state, or the position of its accept mark.
    #[inline(always)]
    fn starts(&self, cpu: Cpu, states: Range<u64>, ends: Ends) -> Range<u64> {
        let automaton = self.automaton;
        match ends {
            Ends::Anywhere => states,
            Ends::AtKey => automaton.positions(cpu, &automaton.slots(cpu, &states), Symbol::ACCEPT),
        }
    }

    #[inline(always)]
    fn start(
        &mut self,
        cpu: Cpu,
        starts: Range<u64>,
        ends: Ends,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<PackedPath>>,
    ) {
        for start in starts {
            let (state, keys) = match ends {
                Ends::Anywhere => (State(start), None),
                Ends::AtKey => {
                    let cell = self.automaton.symbols.cell(cpu, Position(start));
                    let Some(cell) = cell else { return };
                    let Some((source, _)) = self.automaton.source(cpu, cell) else { return };
                    (source.state, Some(1))
                }
            };
            let path = PackedPath { before: 0, keys, labels: 0 };
            self.arrive(cpu, Arrival { state, path }, hits, arrivals);
        }
    }

    #[inline(always)]
    fn locate(&self, _: State) {}

    #[inline(always)]
    fn edges_into(
        &self,
        cpu: Cpu,
        state: State,
        (): (),
        reach: Option<&Reach>,
        mut found: impl FnMut(Edges),
    ) {
        if reach.is_none_or(|reach| reach.targets.contains(&state.0))
            && let Some(cell) = self.automaton.cell(cpu, Position(state.0.wrapping_sub(1)))
        {
            found(Edges::Tree(cell));
        }
        let back_edges = &self.automaton.back_edges;
        let tree_edges = self.automaton.tree_edges();
        let allowed = reach.map_or(0..back_edges.len(), |reach| reach.back_edges.clone());
        back_edges.for_each_into(cpu, state, &allowed, &mut |first, bits| {
            found(Edges::At { first: tree_edges + first, bits });
        });
        if let Some(reach) = reach {
            for &edge in reach.carried_edges_into(state) {
                found(Edges::Carried(edge, reach.label));
            }
        }
    }

    #[inline(always)]
    fn follow(
        &mut self,
        cpu: Cpu,
        mut edges: Edges,
        path: PackedPath,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<PackedPath>>,
    ) {
        while let Some((source, slot, byte)) = edges.take_first(cpu, self.automaton) {
            let arrival = self.climb(source, slot, byte, path);
            self.arrive(cpu, arrival, hits, arrivals);
        }
    }

    fn forget_after(&mut self, path: Option<PackedPath>) {
        self.labels.truncate(path.map_or(0, |path| path.labels));
    }
}
