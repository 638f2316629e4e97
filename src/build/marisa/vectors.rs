//! The vectors that a marisa file is made of. Numbers have their low byte first.
//!
//! ```text
//! vector    its bytes, as a u64 | those bytes | zeros up to a multiple of 8
//! bits      a vector | the bits, and the ones, as u32 | three vectors of indexes
//! numbers   a vector | the bit width, and a mask, as u32 | the count, as a u64
//! ```

use crate::{Error, Result};

/// The bytes of the words in which bits are counted.
const WORD_BYTES: usize = 8;
const WORD_BITS: usize = 8 * WORD_BYTES;

pub fn damaged(problem: &str) -> Error {
    Error::damaged("marisa trie", problem)
}

/// The part of a file that has not been read.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn bytes_left(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&mut self, len: u64) -> Result<&'a [u8]> {
        let len = usize::try_from(len).unwrap_or(usize::MAX);
        self.0.split_off(..len).ok_or_else(|| damaged("it is cut short"))
    }

    /// A number of `len` bytes.
    fn number(&mut self, len: u64) -> Result<u64> {
        self.bytes(len).map(|bytes| word_at(bytes, 0))
    }

    pub fn vector(&mut self) -> Result<&'a [u8]> {
        let len = self.number(8)?;
        let bytes = self.bytes(len)?;
        self.bytes(len.next_multiple_of(8) - len)?;
        Ok(bytes)
    }

    pub fn bits(&mut self) -> Result<Bits<'a>> {
        let bytes = self.vector()?;
        let len = self.number(4)? as usize;
        let ones = self.number(4)? as usize;
        for _ in 0..3 {
            self.vector()?;
        }
        let bytes = bytes.get(..len.div_ceil(8)).ok_or_else(|| damaged("bits are missing"))?;
        let bits = Bits::new(bytes, len);
        if bits.ones() != ones {
            return Err(damaged("a count of bits is wrong"));
        }
        Ok(bits)
    }

    pub fn numbers(&mut self) -> Result<Numbers<'a>> {
        let bytes = self.vector()?;
        let bit_width = self.number(4)?;
        let mask = self.number(4)?;
        let len = self.number(8)?;
        let fits = len.saturating_mul(bit_width).div_ceil(8) <= bytes.len() as u64;
        if bit_width > u32::BITS.into() || mask != (1 << bit_width) - 1 || !fits {
            return Err(damaged("the size of its links is wrong"));
        }
        Ok(Numbers { bytes, bit_width, len })
    }
}

/// The word that starts at the byte `offset`. Bytes past the end count as zeros.
fn word_at(bytes: &[u8], offset: usize) -> u64 {
    let rest = bytes.get(offset..).unwrap_or_default();
    match rest.first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Fewer than 2^32 bits.
pub struct Bits<'a> {
    bytes: &'a [u8],
    len: usize,
    /// The ones before each word, and last those in all words.
    counts: Vec<u32>,
}

impl<'a> Bits<'a> {
    fn new(bytes: &'a [u8], len: usize) -> Self {
        let mut counts = vec![0];
        let mut ones = 0_u32;
        for word in bytes.chunks(WORD_BYTES) {
            ones = ones.saturating_add(word_at(word, 0).count_ones());
            counts.push(ones);
        }
        Self { bytes, len, counts }
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn ones(&self) -> usize {
        self.counts[self.counts.len() - 1] as usize
    }

    pub fn get(&self, position: usize) -> Option<bool> {
        (position < self.len).then(|| self.bytes[position / 8] >> (position % 8) & 1 == 1)
    }

    fn word(&self, index: usize) -> u64 {
        word_at(self.bytes, index * WORD_BYTES)
    }

    /// The ones before `position`, at which there is a bit.
    pub fn ones_before(&self, position: usize) -> usize {
        let index = position / WORD_BITS;
        let below = self.word(index) & ((1 << (position % WORD_BITS)) - 1);
        (self.counts[index] + below.count_ones()) as usize
    }

    /// The position of the one that has `rank` others before it.
    pub fn position_of_one(&self, rank: usize) -> Option<usize> {
        self.find(rank, |index| self.counts[index] as usize, |index| self.word(index))
    }

    /// The position of the zero that has `rank` others before it.
    pub fn position_of_zero(&self, rank: usize) -> Option<usize> {
        let before = |index: usize| index * WORD_BITS - self.counts[index] as usize;
        self.find(rank, before, |index| !self.word(index))
    }

    /// The position of the wanted bit with `rank`. Of the word with some index, `before` gives the
    /// wanted bits that come before it, and `wanted` has ones where it has such bits.
    fn find(
        &self,
        rank: usize,
        before: impl Fn(usize) -> usize,
        wanted: impl Fn(usize) -> u64,
    ) -> Option<usize> {
        let mut words = 0..self.counts.len() - 1;
        while words.len() > 1 {
            let middle = words.start.midpoint(words.end);
            if before(middle) <= rank {
                words.start = middle;
            } else {
                words.end = middle;
            }
        }
        let mut word = wanted(words.start);
        for _ in 0..(rank - before(words.start)).min(WORD_BITS) {
            // This clears the lowest one.
            word &= word.wrapping_sub(1);
        }
        let position = words.start * WORD_BITS + word.trailing_zeros() as usize;
        (word != 0 && position < self.len).then_some(position)
    }
}

/// Numbers of one bit width, which is at most 32.
pub struct Numbers<'a> {
    bytes: &'a [u8],
    bit_width: u64,
    len: u64,
}

impl Numbers<'_> {
    pub fn get(&self, index: usize) -> Option<u64> {
        let position = index as u64 * self.bit_width;
        let word = word_at(self.bytes, (position / 8) as usize) >> (position % 8);
        ((index as u64) < self.len).then_some(word & ((1 << self.bit_width) - 1))
    }
}
