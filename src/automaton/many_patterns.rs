//! The forward pass of many patterns that start alike.
//!
//! A query that ignores case looks for all spellings of its pattern: `dna`, `dnA`, `dNa` and so on.
//! Those form a tree, and a [`Tip`] is the end of one of its branches. A tip is opened once, however
//! many bytes are tried from there, so the patterns share the work on their common start.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use super::forward::{CarriedEdge, Reached};
use super::{Automaton, Reach, Trail};
use crate::succinct::dispatch;
use crate::support::byte_set::ByteSet;

pub(crate) struct BranchingPass<'a> {
    pub automaton: &'a Automaton<'a>,
    /// The tree of the patterns: the edges that matched each byte, and the index of the byte before.
    steps: RefCell<Vec<(Reach, Option<usize>)>>,
}

/// The end of one pattern.
pub(crate) struct Tip {
    reached: Reached,
    last_step: Option<usize>,
}

/// A tip whose edges have been found.
pub(crate) struct OpenTip {
    /// The labels of those edges, and perhaps others.
    pub labels: ByteSet,
    range: Range<u64>,
    slots: Range<u64>,
    /// The edges from the carried states, with their labels. Most will not be taken, so their targets
    /// are looked up only when they are. Until then each has its source in that field.
    edges: Vec<(u8, CarriedEdge)>,
    last_step: Option<usize>,
}

impl<'a> BranchingPass<'a> {
    pub fn new(automaton: &'a Automaton<'a>) -> Self {
        Self { automaton, steps: RefCell::default() }
    }

    /// The tip of the empty pattern.
    pub fn start(&self) -> Tip {
        Tip { reached: self.automaton.anywhere(), last_step: None }
    }

    pub fn open(&self, Tip { mut reached, last_step }: Tip) -> OpenTip {
        dispatch!(|cpu| {
            let slots = self.automaton.prepare(cpu, &mut reached);
            let mut labels = ByteSet::default();
            self.automaton.symbols.add_labels(cpu, slots.clone(), &mut labels);
            let mut edges = Vec::with_capacity(4 * reached.carried.len());
            for &source in &reached.carried {
                let open = self.automaton.open(cpu, source);
                for slot in 0..open.len() {
                    let Some(label) = open.label(slot) else { continue };
                    labels.insert(label);
                    edges.push((
                        label,
                        CarriedEdge { target: source, source, slot, saved: open.saved() },
                    ));
                }
            }
            OpenTip { labels, range: reached.range.clone(), slots, edges, last_step }
        })
    }

    /// The tip one byte further, if that reaches any state.
    pub fn step(&self, from: &OpenTip, label: u8) -> Option<Tip> {
        let mut reached = Reached::default();
        let reach = dispatch!(|cpu| {
            let mut reach = self.automaton.reach_from_range(cpu, &from.range, &from.slots, label);
            for &(_, edge) in from.edges.iter().filter(|&&(other, _)| other == label) {
                let source = self.automaton.reopen(cpu, edge.source, edge.saved);
                let target = source.target(source.slot(edge.slot));
                reach.carried_edges.push(CarriedEdge { target, ..edge });
            }
            self.automaton.arrive(cpu, &mut reach, &mut reached);
            reach
        });
        if reached.is_empty() {
            return None;
        }
        let mut steps = self.steps.borrow_mut();
        steps.push((reach, from.last_step));
        Some(Tip { reached, last_step: Some(steps.len() - 1) })
    }

    /// What the forward pass of the pattern of `tip` alone would have given.
    pub fn trail(&self, tip: &Tip) -> Trail {
        let steps = self.steps.borrow();
        let numbers = core::iter::successors(tip.last_step, |&number| steps[number].1);
        let mut reaches = Vec::from_iter(numbers.map(|number| steps[number].0.clone()));
        reaches.reverse();
        Trail { reaches, reached: tip.reached.clone() }
    }
}
