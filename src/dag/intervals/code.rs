//! A code for numbers that is fitted to them: a Huffman word for a number's bit width, and then its
//! bits, lowest first, without the leading one.
//!
//! The ends of intervals cluster around a few bit widths, far from 0. There this saves most of the two
//! bits that an exponential-Golomb code wastes on each.
//!
//! ```text
//! words      bit width 3: 0      bit width 0: 10      bit width 4: 11
//! numbers    6: 0 01             0: 10                9: 11 100
//! ```

use alloc::vec::Vec;

use crate::succinct::{BitReader, ExpGolomb};
use crate::support::verdict::{Verdict, ensure};

/// A `u64` has from 0 to 64 bits.
const BIT_WIDTHS: usize = 65;
/// A word fits in one window of bits. A longer one would take over 10^11 numbers to arise.
const MAX_WORD_LEN: u64 = 56;

/// A canonical Huffman code for bit widths. Every word has a bit or more, so the size of a file
/// bounds how many numbers it holds.
#[derive(Default)]
pub(in crate::dag) struct WidthCode {
    /// How many words there are of each length, from 1 on.
    word_counts: Vec<u8>,
    /// The bit width of each word, in the order of the words.
    bit_widths: Vec<u8>,
}

impl WidthCode {
    pub fn read(reader: &mut BitReader<'_>) -> Verdict<Self> {
        let mut code = Self::default();
        let longest = reader.number(ExpGolomb::SMALL);
        ensure(longest <= MAX_WORD_LEN, "a code's words are too long")?;
        for _ in 0..longest {
            let count = reader.number(ExpGolomb::SMALL);
            ensure(
                count <= (BIT_WIDTHS - code.bit_widths.len()) as u64,
                "a code has too many words",
            )?;
            code.word_counts.push(count as u8);
            for _ in 0..count {
                let bit_width = reader.number(ExpGolomb::SMALL);
                ensure(bit_width < BIT_WIDTHS as u64, "a code has a bit width above 64")?;
                code.bit_widths.push(bit_width as u8);
            }
        }
        ensure(reader.is_inside(), "a code runs past the end")?;
        Ok(code)
    }

    /// The next number. None if the bits there are no word, or if it runs past the end.
    #[inline]
    pub fn number(&self, reader: &mut BitReader<'_>) -> Option<u64> {
        let bit_width = self.word(reader)?;
        let value = match bit_width.checked_sub(1) {
            Some(below) => reader.bits.field(reader.skip(below.into()), below) | 1 << below,
            None => 0,
        };
        reader.is_inside().then_some(value)
    }

    /// The bit width that the next word stands for.
    #[inline]
    fn word(&self, reader: &mut BitReader<'_>) -> Option<u32> {
        let window = reader.bits.window(reader.at);
        // How far the bits so far are past the first word of their length.
        let mut place = 0;
        let mut shorter_words = 0;
        for (bit, &count) in self.word_counts.iter().enumerate() {
            place = 2 * place + (window >> bit & 1);
            if place < count.into() {
                reader.skip(bit as u64 + 1);
                return Some(self.bit_widths[shorter_words + place as usize].into());
            }
            place -= u64::from(count);
            shorter_words += usize::from(count);
        }
        None
    }
}

#[cfg(feature = "build")]
pub(in crate::dag) use write::{Encoder, Histogram};

#[cfg(feature = "build")]
mod write {
    use super::{BIT_WIDTHS, ExpGolomb};
    use crate::succinct::{BitsMut, bits_needed, huffman_depths};

    /// The length that a word is expected to get, if no number of its bit width has been tallied.
    const GUESSED_WORD_LEN: u32 = 3;

    /// How many numbers there are of each bit width.
    #[derive(Clone)]
    pub(in crate::dag) struct Histogram([u64; BIT_WIDTHS]);

    impl Histogram {
        pub const EMPTY: Self = Self([0; BIT_WIDTHS]);

        pub fn add(&mut self, value: u64) {
            self.0[bits_needed(value) as usize] += 1;
        }
    }

    #[derive(Clone, Copy)]
    struct Word {
        /// Its first bit is the lowest.
        bits: u64,
        len: u32,
    }

    /// Writes numbers for a [`WidthCode`](super::WidthCode) to read.
    pub(in crate::dag) struct Encoder {
        /// By bit width.
        words: [Option<Word>; BIT_WIDTHS],
    }

    impl Encoder {
        /// The code that makes the numbers of `histogram` smallest.
        pub fn new(histogram: &Histogram) -> Self {
            let mut words = [None; BIT_WIDTHS];
            let used =
                Vec::from_iter((0..BIT_WIDTHS).filter(|&bit_width| histogram.0[bit_width] > 0));
            if used.is_empty() {
                return Self { words };
            }
            let depths = huffman_depths(used.iter().map(|&bit_width| histogram.0[bit_width]));
            let longest = depths.iter().fold(1, |longest, &depth| depth.max(longest));
            let mut next = 0u64;
            for len in 1..=longest {
                for (&bit_width, _) in
                    used.iter().zip(&depths).filter(|word| len == *word.1.max(&1))
                {
                    words[bit_width] = Some(Word { bits: next.reverse_bits() >> (64 - len), len });
                    next += 1;
                }
                next *= 2;
            }
            Self { words }
        }

        /// Writes the code itself.
        pub fn write_code(&self, out: &mut BitsMut) {
            let longest = self.words.iter().flatten().map(|word| word.len).max().unwrap_or(0);
            ExpGolomb::SMALL.write(out, longest.into());
            for len in 1..=longest {
                let has_len =
                    |&bit_width: &usize| self.words[bit_width].is_some_and(|word| word.len == len);
                let bit_widths = Vec::from_iter((0..BIT_WIDTHS).filter(has_len));
                ExpGolomb::SMALL.write(out, bit_widths.len() as u64);
                for bit_width in bit_widths {
                    ExpGolomb::SMALL.write(out, bit_width as u64);
                }
            }
        }

        /// The bits that `value` takes. It is an estimate if no such number was tallied.
        pub fn size(&self, value: u64) -> u64 {
            let bit_width = bits_needed(value);
            let word_len = self.words[bit_width as usize].map_or(GUESSED_WORD_LEN, |word| word.len);
            (word_len + bit_width.saturating_sub(1)).into()
        }

        /// `value` must have been tallied.
        pub fn write(&self, out: &mut BitsMut, value: u64) {
            let bit_width = bits_needed(value);
            let word = self.words[bit_width as usize].expect("a tallied number");
            out.push(word.bits, word.len);
            out.push(value, bit_width.saturating_sub(1));
        }
    }
}
