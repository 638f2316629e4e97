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

use alloc::collections::BinaryHeap;
use core::{cmp::Reverse, ops::Range};

use super::Values;
use crate::succinct::{VarInts, Verdict, ensure};
use crate::{Error, Result};

/// The children of an entry, and the base-2 logarithm of their number.
const FAN: u64 = VarInts::MANY as u64;
const FAN_SHIFT: u32 = FAN.ilog2();
/// The levels that 2^64 values would have.
const MOST_LEVELS: usize = 17;

pub(super) struct Maxima<'a> {
    /// The levels from 1 up to the one with a single entry, one after another.
    upper: VarInts<'a>,
    /// Where each level ends in `upper`.
    ends: [u64; MOST_LEVELS + 1],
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
        let mut ends = [0; MOST_LEVELS + 1];
        for level in 1..ends.len() {
            len = if len > 1 { len.div_ceil(FAN) } else { 0 };
            ends[level] = ends[level - 1] + len;
        }
        if upper.len() != ends[MOST_LEVELS] {
            return Err(Error::in_section("maxima", "its length does not fit the values"));
        }
        Ok(Self { upper, ends })
    }

    /// The integers that hold `level`, and its place among them.
    fn level<'v>(&'v self, values: &'v Values<'v>, level: u32) -> (&'v VarInts<'v>, Range<u64>) {
        match level as usize {
            0 => (&values.codes, 0..values.len),
            level => (&self.upper, self.ends[level - 1]..self.ends[level]),
        }
    }

    /// The scores of up to 16 entries of `level`, at those of `indices` that exist.
    fn scores<'v>(
        &'v self,
        values: &'v Values<'v>,
        level: u32,
        indices: Range<u64>,
    ) -> impl Iterator<Item = (u64, u64)> {
        let (ints, place) = self.level(values, level);
        let codes = ints.get_many(place.start.wrapping_add(indices.start));
        let indices = indices.start..indices.end.min(place.end - place.start);
        indices.zip(codes).map(|(index, code)| (index, values.score_of_code(code)))
    }

    pub fn verify(&self, values: &Values<'_>) -> Verdict {
        self.upper.verify()?;
        let all_alike = values.codes.is_constant() && self.upper.is_constant();
        for level in 1..MOST_LEVELS as u32 {
            let (_, place) = self.level(values, level);
            let checked = if all_alike { 1 } else { usize::MAX };
            for (index, at) in (0..).zip(place).take(checked) {
                let below = self.scores(values, level - 1, children(index));
                let largest = below.map(|(_, score)| score).max();
                let right = largest == Some(values.score_of_code(self.upper.get(at)));
                ensure(right, "an entry is not the largest of those below it")?;
            }
        }
        Ok(())
    }
}

fn children(index: u64) -> Range<u64> {
    index * FAN..(index * FAN).saturating_add(FAN)
}

/// The indices of some values: the highest value first, and of equal ones the lowest index.
#[derive(Clone)]
pub(crate) struct Ranking<'d> {
    values: &'d Values<'d>,
    maxima: &'d Maxima<'d>,
    /// Subtrees of the maxima that together cover the values still to come: each as its highest
    /// score, its first index and its level.
    frontier: BinaryHeap<(u64, Reverse<u64>, u32)>,
}

impl<'d> Ranking<'d> {
    /// A ranking of no values yet, if the values are numbers.
    pub fn new(values: &'d Values<'d>) -> Option<Self> {
        let frontier = BinaryHeap::with_capacity(16 * VarInts::MANY);
        Some(Self { values, maxima: values.maxima.as_ref()?, frontier })
    }

    /// Adds the values at `indices`, none of which it has had before.
    pub fn add(&mut self, mut indices: Range<u64>) {
        let mut level = 0;
        while !indices.is_empty() {
            // The entries that make up whole parents are left to the next level.
            let parents = indices.start.div_ceil(FAN)..indices.end / FAN;
            let head_end = indices.end.min(parents.start.saturating_mul(FAN));
            self.add_entries(level, indices.start..head_end);
            self.add_entries(level, head_end.max(parents.end * FAN)..indices.end);
            (indices, level) = (parents, level + 1);
        }
    }

    /// Adds up to 16 entries of `level`.
    fn add_entries(&mut self, level: u32, indices: Range<u64>) {
        if !indices.is_empty() {
            let entry = |(index, score)| (score, Reverse(index << (FAN_SHIFT * level)), level);
            self.frontier.extend(self.maxima.scores(self.values, level, indices).map(entry));
        }
    }
}

impl Iterator for Ranking<'_> {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let (_, Reverse(mut first), mut level) = self.frontier.pop()?;
        // The highest value lies in that subtree, so go straight down to it.
        while level > 0 {
            let below = children(first >> (FAN_SHIFT * level));
            level -= 1;
            let mut best = None;
            for (index, score) in self.maxima.scores(self.values, level, below) {
                let entry = Some((score, Reverse(index << (FAN_SHIFT * level)), level));
                self.frontier.extend(best.min(entry));
                best = best.max(entry);
            }
            (_, Reverse(first), _) = best?;
        }
        Some(first)
    }
}
