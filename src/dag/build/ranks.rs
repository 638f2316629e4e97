//! The intervals of every node, and which nodes can take theirs from another.

use super::super::sequence::Run;
use super::graph::SortedGraph;
use super::sets::Sets;

/// A model has at most this many intervals for each of a node that refers to it. That keeps the time
/// of a query linear in its answer.
const MAX_MERGED: usize = 32;

/// A node's intervals as those of its `model`, each longer by `growth`.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub model: usize,
    pub growth: u64,
}

pub(super) struct Ranks {
    intervals: Vec<Run>,
    /// Where the intervals of each node start, and those of the last end.
    starts: Vec<usize>,
}

impl Ranks {
    pub fn new(graph: &SortedGraph<'_>, sets: &Sets) -> Self {
        let mut ranks = Self { intervals: Vec::new(), starts: vec![0] };
        for (node, weight) in graph.weights.iter().enumerate() {
            if let Some(reach) = weight.checked_sub(1) {
                let covered =
                    sets.of(node).iter().map(|&run| Run { first: run.first - reach, ..run });
                ranks.intervals.extend(merged(covered));
            }
            ranks.starts.push(ranks.intervals.len());
        }
        ranks
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// In order, and no two touching.
    pub fn of(&self, node: usize) -> &[Run] {
        &self.intervals[self.starts[node]..self.starts[node + 1]]
    }

    /// The reference from `node` to `model`, if one gives the right intervals.
    pub fn reference(&self, node: usize, model: usize) -> Option<Reference> {
        let (wanted, given) = (self.of(node), self.of(model));
        if !(wanted.len()..=wanted.len().saturating_mul(MAX_MERGED)).contains(&given.len()) {
            return None;
        }
        let extent = |runs: &[Run]| Some(runs.last()?.last - runs[0].first);
        let growth = extent(wanted)?.checked_sub(extent(given)?)?;
        let moved = |offset: u64| offset - given[0].first + wanted[0].first;
        let grown =
            given.iter().map(|run| Run { first: moved(run.first), last: moved(run.last) + growth });
        merged(grown).eq(wanted.iter().copied()).then_some(Reference { model, growth })
    }
}

/// Joins those of `runs`, whose ends both rise, that touch or overlap.
fn merged(runs: impl Iterator<Item = Run>) -> impl Iterator<Item = Run> {
    let mut runs = runs.peekable();
    core::iter::from_fn(move || {
        let mut open = runs.next()?;
        while let Some(next) = runs.next_if(|next| next.first - 1 <= open.last) {
            open.last = next.last;
        }
        Some(open)
    })
}
