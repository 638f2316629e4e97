//! A set of small numbers, with a bit for each.

use alloc::{vec, vec::Vec};

#[derive(Clone, Default)]
pub(super) struct BitSet {
    words: Vec<u64>,
}

impl BitSet {
    /// Returns an empty set for the numbers below `limit`. It ignores much larger ones, which only a
    /// damaged file has.
    pub fn new(limit: u64) -> Self {
        Self { words: vec![0; limit.div_ceil(64) as usize] }
    }

    #[inline]
    pub fn insert(&mut self, number: u32) {
        if let Some(word) = self.words.get_mut(number as usize / 64) {
            *word |= 1 << (number % 64);
        }
    }

    #[inline]
    pub fn remove(&mut self, number: u32) {
        if let Some(word) = self.words.get_mut(number as usize / 64) {
            *word &= !(1 << (number % 64));
        }
    }

    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        self.words.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// Returns how many members are below `number` within its aligned group of 64 numbers.
    #[inline]
    pub fn rank_in_group(&self, number: u32) -> u32 {
        let word = self.words.get(number as usize / 64).copied().unwrap_or(0);
        (word & ((1 << (number % 64)) - 1)).count_ones()
    }

    pub fn intersect(&mut self, other: &Self) {
        for (word, other) in self.words.iter_mut().zip(&other.words) {
            *word &= other;
        }
    }

    /// Removes all members, and calls `visit` with each in ascending order.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(u32)) {
        for (group, word) in self.words.iter_mut().enumerate() {
            while *word != 0 {
                visit(64 * group as u32 + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
    }
}
