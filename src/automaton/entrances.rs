//! Going backwards through the packed automaton.
//!
//! An edge is named by its position, or a back edge by the number of all edges plus its link. Each
//! step takes a select in the symbols, and a path ends at a landmark or at the root.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Arrival, Automaton, Ends, Entrances, Hits, Position, Reach, Span, State, Symbol};
use crate::succinct::Cpu;

/// What is known of the path from a state down to the hit.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    /// The keys below the state that come before the hit's.
    before: u64,
    /// The number of the hit's keys. Until that is known, they are all the keys after `before`.
    keys: Option<u64>,
    /// In a dictionary without ids: how many of the `labels` there were when the path was made.
    /// The last of those is its first.
    labels: usize,
}

/// One label of a path, and where the path goes on, as in [`Path::labels`].
#[derive(Clone, Copy)]
struct Label {
    byte: u8,
    rest: usize,
}

#[derive(Clone)]
pub(crate) struct PackedEntrances<'d> {
    automaton: &'d Automaton<'d>,
    /// The labels of all paths under way. Paths that end alike share them.
    labels: Vec<Label>,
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
        arrival: Arrival<Path>,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<Path>>,
    ) {
        let (automaton, Arrival { state, path }) = (self.automaton, arrival);
        let known = match &automaton.landmarks {
            _ if state == State::ROOT => Some(Span { id: 0, keys: automaton.summary.keys, depth: 0 }),
            Some(landmarks) if automaton.has_ids() => landmarks.get(cpu, state),
            _ => None,
        };
        match known {
            None => arrivals.push(arrival),
            Some(_) if !automaton.has_ids() => hits.prefixes.push(self.spell(path)),
            Some(known) => {
                let first = known.id.wrapping_add(path.before);
                let keys = path.keys.unwrap_or(known.keys.wrapping_sub(path.before));
                hits.ids.push(first..first.saturating_add(keys));
            }
        }
    }

    fn spell(&self, path: Path) -> Vec<u8> {
        let (mut bytes, mut rest) = (Vec::new(), path.labels);
        while let Some(label) = self.labels.get(rest.wrapping_sub(1)) {
            bytes.push(label.byte);
            rest = label.rest;
        }
        bytes
    }

    /// The source of `edge`, and `path` with that edge in front.
    #[inline(always)]
    fn climb(&mut self, cpu: Cpu, edge: u64, mut path: Path) -> Option<Arrival<Path>> {
        let automaton = self.automaton;
        let position = match edge.checked_sub(automaton.edges()) {
            Some(link) => automaton.tree_edges() + automaton.chains.edge(cpu, link)?,
            None => edge,
        };
        let (symbol, source, slot) = automaton.source(cpu, Position(position))?;
        let byte = symbol.label()?;
        if !automaton.has_ids() {
            self.labels.push(Label { byte, rest: path.labels });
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
        Some(Arrival { state: source.state, path })
    }
}

impl Entrances for PackedEntrances<'_> {
    type Path = Path;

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
        arrivals: &mut Vec<Arrival<Path>>,
    ) {
        for start in starts {
            let (state, keys) = match ends {
                Ends::Anywhere => (State(start), None),
                Ends::AtKey => match self.automaton.source(cpu, Position(start)) {
                    Some((_, source, _)) => (source.state, Some(1)),
                    None => return,
                },
            };
            let path = Path { before: 0, keys, labels: 0 };
            self.arrive(cpu, Arrival { state, path }, hits, arrivals);
        }
    }

    #[inline(always)]
    fn edges_into(
        &self,
        cpu: Cpu,
        state: State,
        reach: Option<&Reach>,
        mut found: impl FnMut(Range<u64>),
    ) {
        if reach.is_none_or(|reach| reach.targets.contains(&state.0)) {
            found(state.0.saturating_sub(1)..state.0);
        }
        let links = self.automaton.chains.links(cpu, state, reach.map(|reach| &reach.back_edges));
        let first_link = self.automaton.edges();
        found(links.start.saturating_add(first_link)..links.end.saturating_add(first_link));
        for edge in reach.into_iter().flat_map(|reach| reach.carried_edges_into(state)) {
            found(edge.position.0..edge.position.0.saturating_add(1));
        }
    }

    #[inline(always)]
    fn follow(
        &mut self,
        cpu: Cpu,
        edges: Range<u64>,
        path: Path,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<Path>>,
    ) {
        for edge in edges {
            let Some(arrival) = self.climb(cpu, edge, path) else { return };
            self.arrive(cpu, arrival, hits, arrivals);
        }
    }

    fn forget_after(&mut self, path: Option<Path>) {
        self.labels.truncate(path.map_or(0, |path| path.labels));
    }
}
