//! The forward pass of a substring search: which states a pattern reaches from anywhere.
//!
//! States are sorted by how the first of their trie nodes ends. So those whose first node ends in the
//! pattern are neighbours, and one *range* holds them all. A shared state also stands for later nodes,
//! and one of those may end in the pattern although its first does not. Such a state lies before the
//! range, and is *carried* in a list. There are at most `width` of those.
//!
//! ```text
//! states     . . c . . . c . [ r r r r r ] . . .        c: carried     r: in the range
//! ```
//!
//! Each byte of the pattern narrows that set. The tree edges from the range give the next range, by two
//! ranks. Its back edges, and the edges from the carried states, give the next carried states.
//!
//! The pass notes the edges that it took, and the [backward pass](super::backward) retraces them.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Automaton, State, Symbol};
use crate::succinct::{Cpu, dispatch};

/// The states of a range this small are carried instead. A step from each of them is cheaper than the
/// four ranks that a range takes, and also spares the backward pass a select.
const FEW_STATES: u64 = 3;

/// At the default width, no more states than these are carried.
const USUAL_CARRIED: usize = 16 + FEW_STATES as usize;

/// An edge that leaves a carried state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CarriedEdge {
    pub target: State,
    pub source: State,
    /// Its number among the slots of its source.
    pub(super) slot: u64,
    /// Where those slots are, so that the backward pass need not find them again.
    pub(super) saved: u64,
}

/// All the edges that match one byte of the pattern, given the bytes before it.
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
    /// One for each byte of the pattern. If the pattern occurs nowhere, the list may stop early.
    pub(super) reaches: Vec<Reach>,
    pub(super) reached: Reached,
}

impl Trail {
    /// Returns the edges that a backward path may take next, after it has climbed `climbed` edges
    /// from the end of the pattern. Once it has climbed the whole pattern, this returns `None`, and
    /// any edge is allowed.
    #[inline(always)]
    pub(super) fn reach(&self, climbed: usize) -> Option<&Reach> {
        self.reaches.iter().nth_back(climbed)
    }

    pub(super) fn pattern(&self) -> Vec<u8> {
        self.reaches.iter().map(|reach| reach.label).collect()
    }
}

impl Automaton<'_> {
    /// What the empty pattern reaches.
    pub(super) fn anywhere(&self) -> Reached {
        Reached { range: 0..self.states(), carried: Vec::with_capacity(USUAL_CARRIED) }
    }

    pub fn trail(&self, pattern: &[u8]) -> Trail {
        dispatch!(|cpu| {
            let mut reaches = Vec::with_capacity(pattern.len().min(64));
            let mut reached = self.anywhere();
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

    /// Answers [`occurs`](Self::occurs) by looking for a single state that `pattern` reaches.
    ///
    /// It first narrows the range alone, which does not depend on the carried states and often lasts
    /// to the end. If the range runs empty, it tries the states that would have been carried, starting
    /// with those that need the fewest further bytes. That may follow a state twice. So it gives up,
    /// and returns `None`, after as many steps as the whole forward pass would take.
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
    pub(super) fn step(&self, cpu: Cpu, source: State, label: u8) -> Option<CarriedEdge> {
        dispatch!(cpu, |cpu| {
            let open = self.open(cpu, source);
            let (slot, link) = open.find(label)?;
            Some(CarriedEdge { target: open.target(link), source, slot, saved: open.saved() })
        })
    }

    /// The numbers of the back edges with `label` among `slots`.
    #[inline(always)]
    pub(super) fn back_edges(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::back(label));
        edges.start.saturating_sub(self.tree_edges())
            ..edges.end.saturating_sub(self.tree_edges()).min(self.back_edges.len())
    }

    /// The states that the tree edges with `label` among `slots` enter.
    #[inline(always)]
    pub(super) fn tree_targets(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::tree(label));
        edges.start.saturating_add(1)..edges.end.saturating_add(1).min(self.states())
    }

    /// Matches one more byte, `label`. It updates `reached`, and returns the edges that it took.
    #[inline(always)]
    fn narrow(&self, cpu: Cpu, reached: &mut Reached, label: u8) -> Reach {
        let slots = self.prepare(cpu, reached);
        let mut reach = self.reach_from_range(cpu, &reached.range, &slots, label);
        reach.carried_edges.reserve_exact(reached.carried.len());
        for source in reached.carried.drain(..) {
            if let Some(edge) = self.step(cpu, source, label) {
                reach.carried_edges.push(edge);
            }
        }
        self.arrive(cpu, &mut reach, reached);
        reach
    }

    /// Gets `reached` ready for the next byte, and returns the slots of its range. A tiny range is
    /// turned into carried states, and the carried states start loading.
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
        let mut targets = 0..0;
        let mut back_edges = 0..0;
        if !slots.is_empty() {
            targets = self.tree_targets(cpu, slots, label);
            back_edges = self.back_edges(cpu, slots, label);
            self.back_edges.prefetch(cpu, back_edges.start);
        }
        Reach { label, sources: sources.clone(), targets, back_edges, carried_edges: Vec::new() }
    }

    /// Sets `reached` to the targets of all edges in `reach`. Its carried states must have been cleared.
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
