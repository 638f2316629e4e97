//! Finding the highest values among many without looking at each.
//!
//! The *maxima* are a tree over the values. Level 0 is the values, and each entry of a higher level
//! is the code of the largest of 16 entries below it:
//!
//! ```text
//! level 2                      90
//! level 1          41          90          7
//! level 0     3 41 ... 8 | 90 2 ... 5 | 7 0 1
//! ```

use alloc::{collections::BinaryHeap, vec::Vec};
use core::{cmp::Reverse, hint::select_unpredictable, ops::Range};

use super::Values;
use crate::succinct::{VarInts, low_mask};
use crate::support::verdict::{Verdict, ensure};
use crate::{Error, Result};

/// The children of an entry, and the base-2 logarithm of their number.
const FAN: u64 = VarInts::MANY as u64;
const FAN_SHIFT: u32 = FAN.ilog2();
/// The levels that 2^64 values would have.
const MAX_LEVELS: usize = 17;
/// The group of a value that is ranked by itself.
const NO_GROUP: usize = usize::MAX;

pub(super) struct Maxima<'a> {
    /// The levels from 1 up to the one with a single entry, one after another.
    upper: VarInts<'a>,
    /// Where each level ends in `upper`.
    ends: [u64; MAX_LEVELS + 1],
}

impl<'a> Maxima<'a> {
    /// The levels above `codes`, one after another. `score` orders codes.
    #[cfg(feature = "build")]
    pub fn above(codes: &[u64], score: impl Fn(u64) -> u64) -> Vec<u64> {
        let next_level = |level: &[u64]| {
            let largest = |codes: &[u64]| codes.iter().copied().max_by_key(|&code| score(code));
            (level.len() > 1)
                .then(|| Vec::from_iter(level.chunks(FAN as usize).filter_map(largest)))
        };
        core::iter::successors(next_level(codes), |level| next_level(level)).flatten().collect()
    }

    /// The tree over `len` values that has the levels `upper`.
    pub fn new(upper: VarInts<'a>, mut len: u64) -> Result<Self> {
        let mut ends = [0; MAX_LEVELS + 1];
        for level in 1..ends.len() {
            len = if len > 1 { len.div_ceil(FAN) } else { 0 };
            ends[level] = ends[level - 1] + len;
        }
        if upper.len() != ends[MAX_LEVELS] {
            return Err(Error::in_section("maxima", "its length does not fit the values"));
        }
        Ok(Self { upper, ends })
    }

    /// The integers that hold `level`, and its range among them.
    fn level<'v>(&'v self, values: &'v Values<'v>, level: u32) -> (&'v VarInts<'v>, Range<u64>) {
        match level as usize {
            0 => (&values.codes, 0..values.len),
            level => (&self.upper, self.ends[level - 1]..self.ends[level]),
        }
    }

    /// Up to 16 entries of `level`: those at `indices` that exist.
    #[inline]
    fn siblings(&self, values: &Values<'_>, level: u32, indices: Range<u64>) -> Neighbours {
        let (ints, range) = self.level(values, level);
        let len = indices.end.min(range.end - range.start).saturating_sub(indices.start);
        let mut scores = ints.get_many(range.start.wrapping_add(indices.start), len);
        values.codes_to_scores(&mut scores);
        Neighbours {
            level,
            first: indices.start,
            scores,
            left: low_mask(len.min(FAN) as u32) as u16,
        }
    }

    pub fn verify(&self, values: &Values<'_>) -> Verdict {
        self.upper.verify()?;
        let all_alike = values.codes.is_constant() && self.upper.is_constant();
        for level in 1..MAX_LEVELS as u32 {
            let (_, range) = self.level(values, level);
            let checked = if all_alike { 1 } else { usize::MAX };
            for (index, at) in (0..).zip(range).take(checked) {
                let largest = self.siblings(values, level - 1, children(index)).take_best();
                let mut stored = [self.upper.get(at)];
                values.codes_to_scores(&mut stored);
                let right = largest.is_some_and(|largest| [largest.score] == stored);
                ensure(right, "an entry is not the largest of those below it")?;
            }
        }
        Ok(())
    }
}

fn children(index: u64) -> Range<u64> {
    index * FAN..(index * FAN).saturating_add(FAN)
}

/// Neighbouring entries of one level.
#[derive(Clone)]
struct Neighbours {
    level: u32,
    /// The index of the first in their level.
    first: u64,
    scores: [u64; VarInts::MANY],
    /// A bit for each that has not been taken.
    left: u16,
}

/// An entry with all values below it. The greater of two comes first in a ranking.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    score: u64,
    first_value: Reverse<u64>,
    level: u32,
}

impl Neighbours {
    #[inline]
    fn take_best(&mut self) -> Option<Candidate> {
        let mut best = self.left.trailing_zeros() as usize;
        let mut score = *self.scores.get(best)?;
        for (offset, &other) in self.scores.iter().enumerate() {
            let is_better = (self.left >> offset & 1 == 1) & (other > score);
            (best, score) = select_unpredictable(is_better, (offset, other), (best, score));
        }
        self.left &= !(1 << best);
        let first_value = (self.first + best as u64).unbounded_shl(FAN_SHIFT * self.level);
        Some(Candidate { score, first_value: Reverse(first_value), level: self.level })
    }
}

/// The indices of some values: the highest value first, and of equal ones the lowest index.
#[derive(Clone)]
pub(crate) struct Ranking<'d> {
    values: &'d Values<'d>,
    maxima: &'d Maxima<'d>,
    /// The entries that cover the values still to come. The best of each group has been taken out
    /// of it, and is in the `frontier` with the group's number.
    groups: Vec<Neighbours>,
    frontier: BinaryHeap<(Candidate, usize)>,
}

impl<'d> Ranking<'d> {
    /// A ranking of no values yet, if the values have weights.
    pub fn new(values: &'d Values<'d>) -> Option<Self> {
        /// About the groups that ten values take.
        const GROUPS: usize = 32;
        let values = values.ranked_numbers()?;
        let maxima = values.maxima.as_ref()?;
        Some(Self {
            values,
            maxima,
            groups: Vec::with_capacity(GROUPS),
            frontier: BinaryHeap::with_capacity(GROUPS),
        })
    }

    pub fn clear(&mut self) {
        self.groups.clear();
        self.frontier.clear();
    }

    /// Adds the values at `indices`, none of which it has had before.
    pub fn add(&mut self, mut indices: Range<u64>) {
        /// So few values are cheaper to rank each by itself than as a group.
        const FEW: u64 = 2;
        if indices.end.saturating_sub(indices.start) <= FEW {
            for index in indices {
                let mut score = [self.values.codes.get(index)];
                self.values.codes_to_scores(&mut score);
                let value = Candidate { score: score[0], first_value: Reverse(index), level: 0 };
                self.frontier.push((value, NO_GROUP));
            }
            return;
        }
        let mut level = 0;
        while !indices.is_empty() {
            // The entries that make up whole parents are left to the next level.
            let parents = indices.start.div_ceil(FAN)..indices.end / FAN;
            let head_end = indices.end.min(parents.start.saturating_mul(FAN));
            for loose in [indices.start..head_end, head_end.max(parents.end * FAN)..indices.end] {
                if !loose.is_empty() {
                    self.groups.push(self.maxima.siblings(self.values, level, loose));
                    self.offer_best_of(self.groups.len() - 1);
                }
            }
            indices = parents;
            level += 1;
        }
    }

    fn offer_best_of(&mut self, group: usize) {
        if let Some(best) = self.groups.get_mut(group).and_then(Neighbours::take_best) {
            self.frontier.push((best, group));
        }
    }
}

impl Iterator for Ranking<'_> {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let (mut best, group) = self.frontier.pop()?;
        self.offer_best_of(group);
        // The highest value lies in that subtree, so go straight down to it.
        while best.level > 0 {
            let index = best.first_value.0.unbounded_shr(FAN_SHIFT * best.level);
            let mut below = self.maxima.siblings(self.values, best.level - 1, children(index));
            best = below.take_best()?;
            self.groups.push(below);
            self.offer_best_of(self.groups.len() - 1);
        }
        Some(best.first_value.0)
    }
}
