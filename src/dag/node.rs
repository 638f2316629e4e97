//! The queries on one node.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::intervals::record::StoredIntervals;
use super::record::{NodeRecord, Records};
use super::sequence::{RisingList, Run};
use crate::succinct::{Cpu, dispatch};

/// A node of a [`Dag`](super::Dag).
///
/// Its *path weights* are the distinct total weights of the paths that lead to it from a source,
/// both ends included. In the costs below, `steps` is at most
/// [`DagBuilder::max_steps`](super::DagBuilder::max_steps).
#[derive(Clone, Copy)]
pub struct Node<'a> {
    records: &'a Records<'a>,
    id: u64,
    record: NodeRecord<'a>,
}

impl<'a> Node<'a> {
    pub(super) fn new(records: &'a Records<'a>, id: u64) -> Option<Self> {
        let record = dispatch!(|cpu| records.get(cpu, id))?;
        Some(Self { records, id, record })
    }

    /// Returns the node's id, which is the number of nodes that were added before it.
    pub fn id(self) -> u64 {
        self.id
    }

    /// Returns the node's own weight.
    pub fn weight(self) -> u64 {
        self.record.weight
    }

    /// Returns the number of path weights, which is at least one. This reads at most `steps`
    /// records.
    pub fn path_weight_count(self) -> u64 {
        self.records.count(self.record)
    }

    /// Returns the path weight with `index` in ascending order. This searches at most `steps`
    /// records.
    pub fn path_weight(self, index: u64) -> Option<u64> {
        dispatch!(|cpu| self.records.path_weight(cpu, self.record, index))
    }

    /// Returns the path weights in ascending order. Each run of consecutive weights takes about
    /// `steps` time.
    pub fn path_weights(self) -> PathWeights<'a> {
        PathWeights { pieces: Pieces::new(&self), run: None }
    }

    /// Returns the offsets that the node can cover, as few intervals as possible in ascending
    /// order. For each path weight `x`, it covers the offsets from `x - weight + 1` to `x`.
    ///
    /// A node of weight 2 with path weights 5, 9 and 11 gives `4..=5` and `8..=11`. A node of
    /// weight 0 gives none. Each run of consecutive path weights takes about `steps` time.
    pub fn rank(self) -> Intervals<'a> {
        let pieces = if self.weight() == 0 { Pieces::default() } else { Pieces::new(&self) };
        let reach = self.weight().saturating_sub(1);
        Intervals { covered: Covered::PathWeights { pieces, reach }, open: None }
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && core::ptr::addr_eq(self.records, other.records)
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = f.debug_struct("Node");
        node.field("id", &self.id).field("weight", &self.weight()).finish_non_exhaustive()
    }
}

/// Yields a node's path weights a run at a time. Two such runs may touch.
///
/// A node stores indices into the path weights of its successor, and that one indices into the next's,
/// and so on. Consecutive indices mostly stay consecutive, so a whole run is taken through at once.
#[derive(Clone, Default)]
struct Pieces<'a> {
    /// The sequences from the node's to an explicit node's. Each gives indices into the next.
    stages: Vec<RisingList<'a>>,
    /// The total weight of the successors, which the explicit node's path weights include.
    passed: u64,
    /// The index of the next path weight.
    index: u64,
    /// Each piece uses up a piece of some stage, so only a damaged file can run out of these.
    budget: u64,
}

impl<'a> Pieces<'a> {
    fn new(node: &Node<'a>) -> Self {
        dispatch!(|cpu| Self::follow_successors(cpu, node.records, node.record)).unwrap_or_default()
    }

    #[inline(always)]
    fn follow_successors(
        cpu: Cpu,
        records: &Records<'a>,
        mut record: NodeRecord<'a>,
    ) -> Option<Self> {
        let mut stages = Vec::<RisingList<'_>>::with_capacity(4);
        let mut passed = 0u64;
        for _ in 0..=records.steps {
            match (stages.last_mut(), record.sequence) {
                // A single run only adds to its index, which the stage before can do.
                (Some(before), Some(sequence)) if sequence.holes == 0 => {
                    before.first = before.first.checked_add(sequence.first)?;
                }
                (_, Some(sequence)) => stages.push(sequence),
                (_, None) => {}
            }
            let Some(successor) = record.successor else {
                let budget = stages.iter().map(RisingList::pieces).sum();
                return Some(Self { stages, passed, index: 0, budget });
            };
            record = records.get(cpu, successor)?;
            passed = passed.checked_add(record.weight)?;
        }
        None
    }

    #[inline(always)]
    fn next(&mut self, cpu: Cpu) -> Option<Run> {
        // The budget is put back only at the end, so any early return ends the iteration for good.
        let budget = core::mem::take(&mut self.budget).checked_sub(1)?;
        let mut value = self.index;
        let mut more = u64::MAX;
        for stage in &mut self.stages {
            if value > stage.last_index {
                return None;
            }
            let (next, following) = stage.seek(cpu, value);
            value = next;
            more = more.min(following);
        }
        let first = value.checked_sub(self.passed)?;
        let run = Run { first, last: first.checked_add(more)? };
        self.index = self.index.checked_add(more)?.checked_add(1)?;
        self.budget = budget;
        Some(run)
    }
}

/// The iterator of [`Node::path_weights`].
#[derive(Clone)]
pub struct PathWeights<'a> {
    pieces: Pieces<'a>,
    run: Option<RangeInclusive<u64>>,
}

impl Iterator for PathWeights<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.run.as_mut().and_then(Iterator::next).or_else(|| self.start_run())
    }
}

impl PathWeights<'_> {
    fn start_run(&mut self) -> Option<u64> {
        let run = dispatch!(|cpu| self.pieces.next(cpu))?;
        self.run.insert(run.first..=run.last).next()
    }
}

/// The offsets that a node covers, as rising runs that may touch or overlap.
#[derive(Clone)]
enum Covered<'a> {
    PathWeights {
        pieces: Pieces<'a>,
        /// How far below a path weight its interval starts.
        reach: u64,
    },
    Stored(Option<StoredIntervals<'a>>),
}

impl Covered<'_> {
    #[inline(always)]
    fn next(&mut self, cpu: Cpu) -> Option<Run> {
        match self {
            Self::PathWeights { pieces, reach } => {
                let Run { first, last } = pieces.next(cpu)?;
                Some(Run { first: first.saturating_sub(*reach), last })
            }
            Self::Stored(intervals) => intervals.as_mut()?.next_run(),
        }
    }
}

/// The iterator of [`Node::rank`] and [`RankOnlyDag::rank`](super::RankOnlyDag::rank).
#[derive(Clone)]
pub struct Intervals<'a> {
    covered: Covered<'a>,
    /// The interval that the next run may extend.
    open: Option<Run>,
}

impl<'a> Intervals<'a> {
    pub(super) fn from_stored(intervals: Option<StoredIntervals<'a>>) -> Self {
        Self { covered: Covered::Stored(intervals), open: None }
    }
}

impl Iterator for Intervals<'_> {
    type Item = RangeInclusive<u64>;

    fn next(&mut self) -> Option<Self::Item> {
        let closed = dispatch!(|cpu| {
            while let Some(Run { first, last }) = self.covered.next(cpu) {
                match &mut self.open {
                    Some(open) if first.saturating_sub(1) <= open.last => open.last = last,
                    Some(_) => return self.open.replace(Run { first, last }),
                    None => self.open = Some(Run { first, last }),
                }
            }
            self.open.take()
        })?;
        Some(closed.first..=closed.last)
    }
}

impl FusedIterator for PathWeights<'_> {}
impl FusedIterator for Intervals<'_> {}

impl fmt::Debug for PathWeights<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PathWeights").finish_non_exhaustive()
    }
}

impl fmt::Debug for Intervals<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Intervals").finish_non_exhaustive()
    }
}
