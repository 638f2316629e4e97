//! The forward pass of a substring search: which states a pattern reaches from anywhere.
//!
//! They are a range, whose first members end in the pattern, and at most `width` *carried* states
//! below it, of which only later members do.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Automaton, Position, State, Symbol};
use crate::succinct::Cpu;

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
        Cpu::dispatch(
            #[inline(always)]
            |cpu| {
                let mut trail = Trail(alloc::vec![self.everything()]);
                for &label in pattern {
                    if trail.last().is_empty() {
                        break;
                    }
                    trail.0.push(self.narrow(cpu, trail.last(), label));
                }
                trail
            },
        )
    }

    /// Whether a key contains `pattern`.
    pub fn occurs(&self, pattern: &[u8]) -> bool {
        // The range does not depend on the carried states, and is usually enough to say yes.
        let in_range = Cpu::dispatch(
            #[inline(always)]
            |cpu| {
                let mut range = 0..self.states();
                for &label in pattern {
                    range = self.tree_targets(cpu, &range, label);
                    if range.is_empty() {
                        break;
                    }
                }
                !range.is_empty()
            },
        );
        in_range || !self.trail(pattern).last().is_empty()
    }

    fn everything(&self) -> Reach {
        Reach { range: 0..self.states(), ..Reach::default() }
    }

    /// The positions of the slots with `symbol` in the states `range`.
    #[inline(always)]
    pub(super) fn positions(&self, cpu: Cpu, range: &Range<u64>, symbol: Symbol) -> Range<u64> {
        if range.is_empty() {
            return 0..0;
        }
        let mut bounds = [range.start, range.end];
        for bound in bounds {
            self.prefetch(cpu, State(bound));
        }
        for bound in &mut bounds {
            *bound = self.rank(cpu, symbol, State(*bound)).0;
        }
        // A state has a symbol at most once.
        bounds[0]..bounds[1].min(bounds[0].saturating_add(range.end - range.start))
    }

    #[inline(always)]
    fn tree_targets(&self, cpu: Cpu, range: &Range<u64>, label: u8) -> Range<u64> {
        let edges = self.positions(cpu, range, Symbol::tree(label));
        edges.start.saturating_add(1)..edges.end.saturating_add(1).min(self.states())
    }

    #[inline(never)]
    fn narrow(&self, cpu: Cpu, from: &Reach, label: u8) -> Reach {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                for &state in &from.carried {
                    self.prefetch(cpu, state);
                }
                let range = self.tree_targets(cpu, &from.range, label);
                let back = self.positions(cpu, &from.range, Symbol::back(label));
                let back_edges = back.start.saturating_sub(self.tree_edges())
                    ..back.end.saturating_sub(self.tree_edges());

                let mut carried_edges = Vec::new();
                for &state in &from.carried {
                    if let Ok((_, slot)) = self.open(cpu, state).find(label) {
                        carried_edges.push((self.target(cpu, slot), slot.position));
                    }
                }
                carried_edges.sort_unstable();

                let mut carried: Vec<State> =
                    carried_edges.iter().map(|&(target, _)| target).collect();
                self.chains.first_targets(cpu, back_edges.clone(), |target| {
                    if target.0 < range.start {
                        carried.push(target);
                    }
                });
                carried.sort_unstable();
                carried.dedup();
                Reach { range, back_edges, carried_edges, carried }
            },
        )
    }
}
