//! Rising sequences inside a record: a node's path weights, or its offsets into its successor's.
//!
//! Value `k` is `first + k + skipped`, where `skipped` counts the numbers left out before it. That
//! count is stored for each value, or for each run of consecutive values, whichever is smaller.
//! A *piece* is whichever of the two the sequence is stored by.
//!
//! ```text
//! values      5 6 7    10    14 15
//! skipped     0 0 0    2     5  5
//! ```

use crate::succinct::Cpu;
use crate::succinct::ShortList;
use crate::succinct::{BitReader, ExpGolomb};
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};

/// Consecutive numbers, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub first: u64,
    pub last: u64,
}

/// A strictly rising sequence that is not empty.
#[derive(Clone, Copy)]
pub(super) struct RisingList<'a> {
    pub first: u64,
    /// The length less one.
    pub last_index: u64,
    /// The numbers left out between the first value and the last.
    pub holes: u64,
    /// The index at which each piece but the first starts, unless each value is a piece.
    starts: Option<ShortList<'a>>,
    /// The numbers left out before each piece but the first.
    skipped: ShortList<'a>,
    /// The piece last read, its last index, and the numbers left out before it.
    piece: u64,
    piece_end: u64,
    piece_skipped: u64,
}

impl<'a> RisingList<'a> {
    /// The sequence may be queried only if `reader` is left inside its bits.
    #[inline(always)]
    pub fn read(reader: &mut BitReader<'a>, len_code: ExpGolomb, first_code: ExpGolomb) -> Self {
        let last_index = reader.number(len_code);
        let first = reader.number(first_code);
        let holes = if last_index == 0 { 0 } else { reader.number(ExpGolomb::SMALL) };
        let (starts, inner_pieces) = if holes == 0 {
            (Some(ShortList::default()), 0)
        } else if reader.bit() {
            let inner = reader.number(ExpGolomb::SMALL);
            (Some(ShortList::read(reader, inner.saturating_add(1), last_index)), inner)
        } else {
            (None, last_index - 1)
        };
        let skipped = ShortList::read(reader, inner_pieces, holes);
        Self { first, last_index, holes, starts, skipped, piece: 0, piece_end: 0, piece_skipped: 0 }
    }

    /// The runs, or the values if it is not coded by runs. Each but the first and last takes a bit.
    #[inline(always)]
    pub fn pieces(&self) -> u64 {
        self.starts.as_ref().map_or(self.last_index, ShortList::len) + 1
    }

    /// The value at `index`, and how many of the next values are known to follow it one by one.
    ///
    /// `index` is at most `last_index`, and no less than at the call before.
    #[inline(always)]
    pub fn seek(&mut self, cpu: Cpu, index: u64) -> (u64, u64) {
        if index > self.piece_end || self.piece == 0 {
            (self.piece, self.piece_end) = match &mut self.starts {
                None => (index, index),
                Some(starts) => {
                    let piece = gallop(cpu, starts, self.piece, index);
                    let is_last = piece == starts.len();
                    let end = starts.get(cpu, piece).wrapping_sub(1);
                    (piece, if is_last { self.last_index } else { end })
                }
            };
            if self.piece > 0 {
                self.piece_skipped = self.skipped.get(cpu, self.piece - 1);
            }
        }
        let value = self.first.wrapping_add(index).wrapping_add(self.piece_skipped);
        (value, self.piece_end.saturating_sub(index))
    }

    /// The last value, unless it overflows.
    pub fn last(&self) -> Option<u64> {
        self.first.checked_add(self.last_index)?.checked_add(self.holes)
    }

    pub fn verify(&self) -> Verdict {
        ensure(self.last_index < u64::MAX && self.last().is_some(), "a sequence exceeds 64 bits")?;
        self.skipped.verify()?;
        let Some(starts) = self.starts else { return Ok(()) };
        starts.verify()?;
        let rising = core::iter::once(0).chain(starts.values()).is_sorted_by(|a, b| a < b);
        ensure(rising, "a sequence has an empty run")
    }
}

/// How many of `starts` are at most `index`, given that the first `known` are.
#[inline(always)]
fn gallop(cpu: Cpu, starts: &mut ShortList<'_>, mut known: u64, index: u64) -> u64 {
    let len = starts.len();
    let mut stride = 1;
    let mut probe = known;
    while probe < len && starts.get(cpu, probe) <= index {
        known = probe + 1;
        probe += stride;
        stride *= 2;
    }
    partition_point(
        known..probe.min(len),
        #[inline(always)]
        |piece| starts.get(cpu, piece) <= index,
    )
}

#[cfg(feature = "build")]
pub(super) use write::RisingListPlan;

#[cfg(feature = "build")]
mod write {
    use super::{ExpGolomb, Run};
    use crate::succinct::BitsMut;
    use crate::succinct::ShortListLayout;

    /// A sequence ready to be measured or written.
    pub(in super::super) struct RisingListPlan<'a> {
        /// At least one, in order, and no two touching.
        runs: &'a [Run],
        last_index: u64,
        holes: u64,
    }

    impl<'a> RisingListPlan<'a> {
        pub fn new(runs: &'a [Run]) -> Self {
            let holes = runs.windows(2).map(|pair| pair[1].first - pair[0].last - 1).sum();
            Self { runs, last_index: runs[runs.len() - 1].last - runs[0].first - holes, holes }
        }

        /// The size in bits of what follows the coding's flag, by values and by runs.
        fn sizes(&self) -> (u64, u64) {
            let inner = self.runs.len() as u64 - 2;
            let lists = [
                ShortListLayout::new(inner + 1, self.last_index),
                ShortListLayout::new(inner, self.holes),
            ];
            let by_runs = ExpGolomb::SMALL.size(inner) + lists[0].size() + lists[1].size();
            (ShortListLayout::new(self.last_index - 1, self.holes).size(), by_runs)
        }

        /// The size in bits.
        pub fn size(&self, len_code: ExpGolomb, first_code: ExpGolomb) -> u64 {
            let mut size = len_code.size(self.last_index) + first_code.size(self.runs[0].first);
            if self.last_index > 0 {
                size += ExpGolomb::SMALL.size(self.holes);
            }
            if self.holes > 0 {
                let (by_values, by_runs) = self.sizes();
                size += 1 + by_values.min(by_runs);
            }
            size
        }

        pub fn write(&self, out: &mut BitsMut, len_code: ExpGolomb, first_code: ExpGolomb) {
            let first = self.runs[0].first;
            len_code.write(out, self.last_index);
            first_code.write(out, first);
            if self.last_index > 0 {
                ExpGolomb::SMALL.write(out, self.holes);
            }
            if self.holes == 0 {
                return;
            }
            let (by_values, by_runs) = self.sizes();
            out.push_bit(by_runs < by_values);
            if by_runs < by_values {
                let inner = self.runs.len() - 2;
                let starts = self.runs[..=inner].iter().scan(0, |start, run| {
                    *start += run.last - run.first + 1;
                    Some(*start)
                });
                let skipped = starts.clone().zip(&self.runs[1..=inner]);
                ExpGolomb::SMALL.write(out, inner as u64);
                ShortListLayout::new(inner as u64 + 1, self.last_index).write(out, starts);
                ShortListLayout::new(inner as u64, self.holes)
                    .write(out, skipped.map(|(start, run)| run.first - first - start));
            } else {
                let values = self.runs.iter().flat_map(|run| run.first..=run.last).skip(1);
                let skipped = (1..self.last_index).zip(values);
                ShortListLayout::new(self.last_index - 1, self.holes)
                    .write(out, skipped.map(|(index, value)| value - first - index));
            }
        }
    }
}
