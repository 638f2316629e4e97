//! The path weights of every node, held as runs so that dense sets are cheap.

use core::ops::Range;

use super::super::sequence::Run;
use super::graph::SortedGraph;
use super::invalid;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// For one node.
    pub path_weights: u64,
    /// For all nodes together.
    pub runs: u64,
}

pub(super) struct Sets {
    runs: Vec<Run>,
    /// How many of its node's path weights come before each run.
    ranks: Vec<u64>,
    of_node: Vec<Range<usize>>,
}

impl Sets {
    pub fn new(graph: &SortedGraph<'_>, limits: Limits) -> Result<Self> {
        let mut sets =
            Self { runs: Vec::new(), ranks: Vec::new(), of_node: vec![0..0; graph.weights.len()] };
        let mut arriving = Vec::new();
        for &node in &graph.order {
            arriving.clear();
            for &before in graph.predecessors.of(node) {
                arriving.extend_from_slice(sets.of(before));
            }
            if arriving.is_empty() {
                arriving.push(Run { first: 0, last: 0 });
            }
            // The stable sort merges stretches that are already in order.
            arriving.sort_by_key(|run| run.first);
            join_touching(&mut arriving);

            let weight = graph.weights[node];
            if arriving[arriving.len() - 1].last.checked_add(weight).is_none() {
                let node = graph.describe(node);
                let most = u64::MAX;
                return Err(invalid(format!(
                    "a path to node {node} overflows: it weighs over {most}"
                )));
            }
            if last_index(&arriving) >= limits.path_weights {
                let limit = limits.path_weights;
                return Err(Error::TooLarge { what: "path weights at one node", limit });
            }
            let range = sets.runs.len()..sets.runs.len() + arriving.len();
            if range.end as u64 > limits.runs {
                return Err(Error::TooLarge { what: "runs of path weights", limit: limits.runs });
            }
            let shift = |run: &Run| Run { first: run.first + weight, last: run.last + weight };
            sets.runs.extend(arriving.iter().map(shift));
            sets.ranks.extend(arriving.iter().scan(0, |rank, run| {
                let before = *rank;
                *rank += run.last - run.first + 1;
                Some(before)
            }));
            sets.of_node[node] = range;
        }
        Ok(sets)
    }

    /// At least one run, in order, and no two touching.
    pub fn of(&self, node: usize) -> &[Run] {
        &self.runs[self.of_node[node].clone()]
    }

    /// How many path weights `node` has, less one.
    pub fn last_index(&self, node: usize) -> u64 {
        let at = self.of_node[node].end - 1;
        self.ranks[at] + (self.runs[at].last - self.runs[at].first)
    }

    /// Fills `offsets` with the index that each path weight of `node` has among those of its
    /// successor `next`, once that one's `weight` is added.
    pub fn offsets(&self, node: usize, next: usize, weight: u64, offsets: &mut Vec<Run>) {
        let Range { start: mut at, end } = self.of_node[next];
        offsets.clear();
        for run in self.of(node) {
            // Galloping keeps a small set cheap beside a large one.
            let first = run.first + weight;
            let mut stride = 1;
            while at + stride < end && self.runs[at + stride].first <= first {
                stride *= 2;
            }
            at += self.runs[at..end.min(at + stride)].partition_point(|run| run.last < first);
            let offset = self.ranks[at] + (first - self.runs[at].first);
            offsets.push(Run { first: offset, last: offset + (run.last - run.first) });
        }
        join_touching(offsets);
    }
}

/// How many numbers `runs` hold, less one.
fn last_index(runs: &[Run]) -> u64 {
    runs.iter().map(|run| run.last - run.first).sum::<u64>() + (runs.len() as u64 - 1)
}

/// Joins those of `runs`, which are sorted by their first numbers, that touch or overlap.
fn join_touching(runs: &mut Vec<Run>) {
    runs.dedup_by(|next, run| {
        let touches = next.first.saturating_sub(1) <= run.last;
        if touches {
            run.last = run.last.max(next.last);
        }
        touches
    });
}
