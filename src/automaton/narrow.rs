//! The forward pass of a substring search: which states a pattern reaches from anywhere.
//!
//! They are a range, whose first members end in the pattern, and at most `width` *carried* states
//! below it, of which only later members do.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Automaton, State, Symbol};
use crate::succinct::{Cpu, dispatch};

/// A range of up to this many states is carried state by state. A step from each then takes less
/// than the four ranks of the range, and spares the backward pass a select.
const FEW_STATES: u64 = 3;

/// An edge that leaves a carried state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CarriedEdge {
    pub target: State,
    pub source: State,
    /// Its number among the slots of its source, and what it takes to open that again.
    pub(super) slot: u64,
    pub(super) saved: u64,
}

/// The edges by which one byte of the pattern is matched.
#[derive(Clone)]
pub(crate) struct Reach {
    pub label: u8,
    /// The range of states before this byte.
    pub sources: Range<u64>,
    /// The range after it: the states that the tree edges from `sources` enter.
    pub(super) targets: Range<u64>,
    /// The numbers of the back edges from `sources`.
    pub(super) back_edges: Range<u64>,
    /// The edges from the carried states, sorted by target.
    pub(super) carried_edges: Vec<CarriedEdge>,
}

impl Reach {
    /// The edges from carried states that enter `state`.
    #[inline(always)]
    pub fn carried_edges_into(&self, state: State) -> impl Iterator<Item = &CarriedEdge> {
        let first = self.carried_edges.partition_point(|edge| edge.target < state);
        self.carried_edges[first..].iter().take_while(move |edge| edge.target == state)
    }
}

/// The states that a pattern reaches.
#[derive(Clone, Default)]
pub(crate) struct Reached {
    pub(super) range: Range<u64>,
    /// Sorted and distinct.
    pub(super) carried: Vec<State>,
}

impl Reached {
    pub(super) fn is_empty(&self) -> bool {
        self.range.is_empty() && self.carried.is_empty()
    }
}

/// The result of the forward pass.
#[derive(Clone)]
pub(crate) struct Trail {
    /// One for each byte of the pattern, unless it reaches nothing before its end.
    pub(super) reaches: Vec<Reach>,
    pub(super) reached: Reached,
}

impl Trail {
    /// The edges by which a path may enter the state that lies `climbed` edges before the end of
    /// the pattern. Where that is before the pattern, any edge will do.
    #[inline(always)]
    pub(super) fn reach(&self, climbed: usize) -> Option<&Reach> {
        self.reaches.iter().nth_back(climbed)
    }

    pub(super) fn pattern(&self) -> Vec<u8> {
        self.reaches.iter().map(|reach| reach.label).collect()
    }

    /// The length of the pattern, if the trail is not empty.
    pub(super) fn len(&self) -> usize {
        self.reaches.len()
    }
}

impl Automaton<'_> {
    /// What the empty pattern reaches.
    pub(super) fn anywhere(&self) -> Reached {
        Reached { range: 0..self.states(), carried: Vec::new() }
    }

    pub fn trail(&self, pattern: &[u8]) -> Trail {
        dispatch!(|cpu| {
            let (mut reaches, mut reached) =
                (Vec::with_capacity(pattern.len().min(64)), self.anywhere());
            for &label in pattern {
                if reached.is_empty() {
                    break;
                }
                reaches.push(self.narrow(cpu, &mut reached, label));
            }
            Trail { reaches, reached }
        })
    }

    /// Whether a key contains `pattern`.
    pub fn occurs(&self, pattern: &[u8]) -> bool {
        let answer = dispatch!(|cpu| self.find_witness(cpu, pattern));
        answer.unwrap_or_else(|| !self.trail(pattern).reached.is_empty())
    }

    /// Looks for one state that `pattern` reaches, where one is likeliest. The range does not depend
    /// on the carried states, and often lasts to the end. If not, the states that left it last are
    /// followed first. That may follow a state twice, so it gives up after as many steps as the whole
    /// pass would take.
    #[inline(always)]
    fn find_witness(&self, cpu: Cpu, pattern: &[u8]) -> Option<bool> {
        // For each byte: the slots of the range before it, and where the range after it starts.
        let mut levels = Vec::with_capacity(pattern.len().min(64));
        let mut range = 0..self.states();
        for &label in pattern {
            if range.is_empty() {
                break;
            }
            let slots = self.slots(cpu, &range);
            range = self.tree_targets(cpu, &slots, label);
            levels.push((slots, range.start));
        }
        if !range.is_empty() {
            return Some(true);
        }
        let mut steps = self.summary.width.min(self.states()).saturating_mul(pattern.len() as u64);
        let mut carried = Vec::new();
        for (level, (slots, start)) in levels.into_iter().enumerate().rev() {
            let edges = self.back_edges(cpu, &slots, pattern[level]);
            carried.clear();
            self.back_edges.targets_below(cpu, &edges, State(start), &mut carried);
            'carried: for &(mut state) in &carried {
                for &label in &pattern[level + 1..] {
                    steps = steps.checked_sub(1)?;
                    let Some(edge) = self.step(cpu, state, label) else { continue 'carried };
                    state = edge.target;
                }
                return Some(true);
            }
        }
        Some(false)
    }

    /// The edge with `label` from `source`.
    #[inline(never)]
    fn step(&self, cpu: Cpu, source: State, label: u8) -> Option<CarriedEdge> {
        dispatch!(cpu, |cpu| {
            let open = self.open(cpu, source);
            let (slot, link) = open.find(label)?;
            Some(CarriedEdge { target: open.target(link), source, slot, saved: open.saved() })
        })
    }

    /// The numbers of the back edges with `label` among `slots`.
    #[inline(always)]
    fn back_edges(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::back(label));
        edges.start.saturating_sub(self.tree_edges())
            ..edges.end.saturating_sub(self.tree_edges()).min(self.back_edges.len())
    }

    /// The states that the tree edges with `label` among `slots` enter.
    #[inline(always)]
    fn tree_targets(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::tree(label));
        edges.start.saturating_add(1)..edges.end.saturating_add(1).min(self.states())
    }

    /// Adds the byte `label` to the pattern that has `reached` some states.
    #[inline(always)]
    fn narrow(&self, cpu: Cpu, reached: &mut Reached, label: u8) -> Reach {
        let slots = self.prepare(cpu, reached);
        let mut reach = self.reach_from_range(cpu, &reached.range, &slots, label);
        for source in reached.carried.drain(..) {
            reach.carried_edges.extend(self.step(cpu, source, label));
        }
        self.arrive(cpu, &mut reach, reached);
        reach
    }

    /// Carries a narrow range, starts loading the carried states, and returns the slots of the range.
    #[inline(always)]
    pub(super) fn prepare(&self, cpu: Cpu, reached: &mut Reached) -> Range<u64> {
        if reached.range.end.saturating_sub(reached.range.start) <= FEW_STATES {
            reached.carried.extend(core::mem::take(&mut reached.range).map(State));
        }
        for &state in &reached.carried {
            self.prefetch_state(cpu, state);
        }
        if reached.range.is_empty() { 0..0 } else { self.slots(cpu, &reached.range) }
    }

    /// The edges with `label` from the range `sources`, which has `slots`.
    #[inline(always)]
    pub(super) fn reach_from_range(
        &self,
        cpu: Cpu,
        sources: &Range<u64>,
        slots: &Range<u64>,
        label: u8,
    ) -> Reach {
        let (mut targets, mut back_edges) = (0..0, 0..0);
        if !slots.is_empty() {
            targets = self.tree_targets(cpu, slots, label);
            back_edges = self.back_edges(cpu, slots, label);
            self.back_edges.prefetch(cpu, back_edges.start);
        }
        Reach { label, sources: sources.clone(), targets, back_edges, carried_edges: Vec::new() }
    }

    /// Makes `reached`, which carries no states, the targets of all edges in `reach`.
    #[inline(always)]
    pub(super) fn arrive(&self, cpu: Cpu, reach: &mut Reach, reached: &mut Reached) {
        reach.carried_edges.sort_unstable();
        if !reach.back_edges.is_empty() {
            let range_start = State(reach.targets.start);
            self.back_edges.targets_below(
                cpu,
                &reach.back_edges,
                range_start,
                &mut reached.carried,
            );
        }
        reached.carried.extend(reach.carried_edges.iter().map(|edge| edge.target));
        reached.carried.sort_unstable();
        reached.carried.dedup();
        reached.range = reach.targets.clone();
    }
}
