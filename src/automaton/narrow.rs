//! The forward pass of a substring search: which states a pattern reaches from anywhere.
//!
//! They are a range, whose first members end in the pattern, and at most `width` *carried* states
//! below it, of which only later members do.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Automaton, Position, State, Symbol};
use crate::succinct::{Cpu, dispatch};

/// What one byte of the pattern reaches, and by which edges.
#[derive(Clone, Default)]
pub(super) struct Reach {
    /// Entered by the tree edges from the range before.
    pub range: Range<u64>,
    /// The back edges from the range before.
    pub back_edges: Range<u64>,
    /// The edges from the carried states before, sorted by target.
    pub carried_edges: Vec<(State, Position)>,
    /// Sorted and distinct.
    pub carried: Vec<State>,
}

impl Reach {
    fn is_empty(&self) -> bool {
        self.range.is_empty() && self.carried.is_empty()
    }
}

/// What each prefix of a pattern reaches, from the empty one on. It stops early at nothing.
#[derive(Clone)]
pub(crate) struct Trail(pub(super) Vec<Reach>);

impl Trail {
    pub(super) fn last(&self) -> &Reach {
        &self.0[self.0.len() - 1]
    }
}

impl Automaton<'_> {
    pub fn trail(&self, pattern: &[u8]) -> Trail {
        dispatch!(|cpu| {
            let mut trail = Trail(alloc::vec![self.everything()]);
            for &label in pattern {
                if trail.last().is_empty() {
                    break;
                }
                trail.0.push(self.narrow(cpu, trail.last(), label));
            }
            trail
        },)
    }

    /// Whether a key contains `pattern`.
    pub fn occurs(&self, pattern: &[u8]) -> bool {
        let answer = dispatch!(|cpu| self.find_witness(cpu, pattern));
        answer.unwrap_or_else(|| !self.trail(pattern).last().is_empty())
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
        let mut steps = Some(self.chains.len().saturating_mul(pattern.len() as u64));
        for (level, (slots, start)) in levels.into_iter().enumerate().rev() {
            let edges = self.back_edges(cpu, &slots, pattern[level]);
            let goes_on = &mut |state: State| {
                let step = |state, &label: &u8| {
                    steps = steps?.checked_sub(1);
                    self.step(cpu, state, label).map(|(target, _)| target)
                };
                state.0 < start && pattern[level + 1..].iter().try_fold(state, step).is_some()
            };
            if self.chains.any_first_target(cpu, edges, goes_on) {
                return Some(true);
            }
            steps?;
        }
        Some(false)
    }

    /// The target and the position of the edge with `label` from `state`.
    #[inline(never)]
    fn step(&self, cpu: Cpu, state: State, label: u8) -> Option<(State, Position)> {
        dispatch!(cpu, |cpu| {
            let (_, slot) = self.open(cpu, state).find(label)?;
            Some((self.target(cpu, slot), slot.position))
        },)
    }

    /// The numbers of the back edges with `label` among `slots`.
    #[inline(always)]
    fn back_edges(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::back(label));
        edges.start.saturating_sub(self.tree_edges())
            ..edges.end.saturating_sub(self.tree_edges()).min(self.chains.edges())
    }

    fn everything(&self) -> Reach {
        Reach { range: 0..self.states(), ..Reach::default() }
    }

    /// The states that the tree edges with `label` among `slots` enter.
    #[inline(always)]
    fn tree_targets(&self, cpu: Cpu, slots: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, slots, Symbol::tree(label));
        edges.start.saturating_add(1)..edges.end.saturating_add(1).min(self.states())
    }

    #[inline(always)]
    fn narrow(&self, cpu: Cpu, from: &Reach, label: u8) -> Reach {
        let slots = self.slots(cpu, &from.range);
        let (range, back_edges) =
            (self.tree_targets(cpu, &slots, label), self.back_edges(cpu, &slots, label));
        let mut carried_edges: Vec<_> =
            from.carried.iter().filter_map(|&state| self.step(cpu, state, label)).collect();
        carried_edges.sort_unstable();

        let mut carried: Vec<State> = carried_edges.iter().map(|&(target, _)| target).collect();
        self.chains.any_first_target(cpu, back_edges.clone(), &mut |target| {
            carried.extend((target.0 < range.start).then_some(target));
            false
        });
        carried.sort_unstable();
        carried.dedup();
        Reach { range, back_edges, carried_edges, carried }
    }
}
