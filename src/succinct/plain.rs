//! Uncompressed bits with directories for rank and select.
//!
//! ```text
//! superblocks    | ones before, as u64                       | ...      every 65,536 bits
//! blocks         | ones since then, as u16 | u16 | u16 | ... | ...      every 512 bits
//! bits           | 0110...                 |     |     |     |
//! ```
//!
//! A rank adds the two counts and counts the rest. A select starts from the block of a sampled bit.

use alloc::vec::Vec;

use super::{Bits, Cpu, bits_needed, low_mask};
use crate::Result;
use crate::container::Fields;
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};

/// Bits between two stored counts. Rank starts from the nearer one, so it reads half a block.
const BLOCK: u64 = 512;
/// Blocks between two full counts. The counts in between fit in 16 bits.
const SUPERBLOCK: u64 = 128;
/// Ones, or zeros, between two select samples.
const SAMPLE: u64 = 1024;

/// A bit string with 3.2% more for rank and about 1.5% more for select.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlainBits<'a> {
    len: u64,
    ones: u64,
    bits: Bits<'a>,
    superblocks: Bits<'a>,
    blocks: Bits<'a>,
    /// The block of every `SAMPLE`th zero, and of every `SAMPLE`th one.
    samples: [Bits<'a>; 2],
    sample_bit_width: u32,
}

impl<'a> PlainBits<'a> {
    pub fn write(out: &mut crate::container::FieldsMut, bits: &super::BitsMut) {
        let len = bits.len();
        let bytes = bits.as_bytes();
        let ranks: Vec<u64> = block_ranks(Bits(bytes), len).collect();
        out.u64(len);
        out.u64(ranks[ranks.len() - 1]);
        out.bytes(bytes);
        let superblocks = ranks.chunks(SUPERBLOCK as usize);
        for ranks in superblocks.clone() {
            out.u64(ranks[0]);
        }
        for ranks in superblocks {
            for rank in ranks.iter() {
                out.bytes(&((rank - ranks[0]) as u16).to_le_bytes());
            }
        }
        for bit in [false, true] {
            let mut samples = super::BitsMut::default();
            for block in sampled_blocks(Bits(bytes), len, bit) {
                samples.push(block, bits_needed(len.div_ceil(BLOCK)));
            }
            out.bytes(samples.as_bytes());
        }
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        let ones = fields.at_most(len, "a count of ones")?;
        let bits = Bits(fields.bytes(len.div_ceil(8))?);
        let block_count = len.div_ceil(BLOCK);
        let superblocks = Bits(fields.bytes(8 * (block_count / SUPERBLOCK + 1))?);
        let blocks = Bits(fields.bytes(2 * (block_count + 1))?);
        let sample_bit_width = bits_needed(block_count);
        let mut samples = |count: u64| {
            fields
                .bytes((count.div_ceil(SAMPLE) * u64::from(sample_bit_width)).div_ceil(8))
                .map(Bits)
        };
        let samples = [samples(len - ones)?, samples(ones)?];
        Ok(Self { len, ones, bits, superblocks, blocks, samples, sample_bit_width })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub fn count(&self, bit: bool) -> u64 {
        if bit { self.ones } else { self.len - self.ones }
    }

    /// The ones before `block`.
    #[inline(always)]
    fn block_rank(&self, block: u64) -> u64 {
        let within = u16::from_le_bytes(self.blocks.array(2 * block));
        self.superblocks.word(block / SUPERBLOCK * 8).wrapping_add(within.into())
    }

    /// The bit at `at`, which is at most `len`, and the ones before it. Constant time.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn get_and_rank(&self, at: u64) -> (bool, u64) {
        let half = at / (BLOCK / 2);
        let (words, before) = self.half_block(half, true);
        let index = (at / 64 % 4) as usize;
        let within = before[index] + (words[index] & ((1 << (at % 64)) - 1)).count_ones();
        // In a block's second half, count back from the next block.
        let overshoot = before[4] * (half % 2) as u32;
        let rank = self.block_rank(half.div_ceil(2)).wrapping_add(within.into());
        (words[index] >> (at % 64) & 1 == 1, rank.wrapping_sub(overshoot.into()))
    }

    /// The bit at `at`, which means nothing from `len` on.
    #[inline(always)]
    pub fn get(&self, at: u64) -> bool {
        self.bits.bit(at)
    }

    /// At least [`Bits::WINDOW`] bits from `at` on, which mean nothing from `len` on.
    #[inline(always)]
    pub fn window(&self, at: u64) -> u64 {
        self.bits.window(at)
    }

    /// Four words with a one wherever they hold `bit`, and the running count of those.
    #[inline(always)]
    fn half_block(&self, half: u64, bit: bool) -> ([u64; 4], [u32; 5]) {
        let bytes: [u8; 32] = self.bits.array(32 * half);
        let mut words = [0; 4];
        let mut before = [0; 5];
        for (index, word) in bytes.as_chunks().0.iter().enumerate() {
            words[index] = matching(u64::from_le_bytes(*word), bit);
            before[index + 1] = before[index] + words[index].count_ones();
        }
        (words, before)
    }

    /// Where the `bit` with `rank` others before it is, or `len`.
    ///
    /// It bisects the blocks between two samples: a few steps, and logarithmic at worst.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn select(&self, cpu: Cpu, bit: bool, rank: u64) -> u64 {
        if rank >= self.count(bit) {
            return self.len;
        }
        let sample = rank / SAMPLE;
        let last_block = self.len / BLOCK;
        let first = self.sample(bit, sample);
        let sampled_again = (sample + 1) * SAMPLE < self.count(bit);
        let last = if sampled_again { self.sample(bit, sample + 1) } else { last_block };
        let block = partition_point(
            first + 1..last + 1,
            #[inline(always)]
            |block| self.count_before(bit, block) <= rank,
        ) - 1;

        let rest = rank.wrapping_sub(self.count_before(bit, block)) as u32;
        let first_half = self.half_block(2 * block, bit).1[4];
        let in_second = rest >= first_half;
        let rest = rest - first_half * u32::from(in_second);
        let half = 2 * block + u64::from(in_second);
        let (words, before) = self.half_block(half, bit);
        let passed = |index: usize| usize::from(before[index] <= rest);
        let index = passed(1) + passed(2) + passed(3);
        let within = cpu.select_in_word(words[index], rest - before[index]);
        (half * (BLOCK / 2) + 64 * index as u64 + u64::from(within)).min(self.len)
    }

    /// [`select`](Self::select), given that the answer is the first `bit` from `from` on.
    #[inline(always)]
    pub fn select_from(&self, bit: bool, rank: u64, from: u64) -> u64 {
        match matching(self.bits.window(from), bit) & low_mask(Bits::WINDOW) {
            0 => self.select_far(bit, rank),
            window => (from + u64::from(window.trailing_zeros())).min(self.len),
        }
    }

    #[cold]
    #[inline(never)]
    fn select_far(&self, bit: bool, rank: u64) -> u64 {
        self.select(Cpu::PORTABLE, bit, rank)
    }

    #[inline(always)]
    fn count_before(&self, bit: bool, block: u64) -> u64 {
        let ones = self.block_rank(block);
        if bit { ones } else { (block * BLOCK).wrapping_sub(ones) }
    }

    #[inline(always)]
    fn sample(&self, bit: bool, index: u64) -> u64 {
        self.samples[usize::from(bit)]
            .field(index * u64::from(self.sample_bit_width), self.sample_bit_width)
    }

    /// The positions of the ones, from the one of rank `rank` on.
    #[inline(always)]
    pub fn ones_from_rank(&self, cpu: Cpu, rank: u64) -> PlainOnes<'_> {
        let at = self.select(cpu, true, rank);
        let word = self.bits.word(at / 64 * 8) & u64::MAX << (at % 64);
        PlainOnes { bits: self, rank, word_index: at / 64, word }
    }

    pub fn verify(&self) -> Verdict {
        ensure(self.bits.field(self.len, 8) == 0, "a bit string's padding is not zero")?;
        let mut ones = 0;
        for (block, rank) in (0..).zip(block_ranks(self.bits, self.len)) {
            ensure(self.block_rank(block) == rank, "a rank directory is wrong")?;
            ones = rank;
        }
        ensure(ones == self.ones, "a count of ones is wrong")?;
        for bit in [false, true] {
            let mut samples = (0..).zip(sampled_blocks(self.bits, self.len, bit));
            let right = samples.all(|(index, block)| self.sample(bit, index) == block);
            ensure(right, "a select sample is wrong")?;
        }
        Ok(())
    }
}

/// The positions of ones, in order. A long run of zeros is skipped by a select.
#[derive(Clone)]
pub(crate) struct PlainOnes<'a> {
    bits: &'a PlainBits<'a>,
    rank: u64,
    word_index: u64,
    /// The ones of that word that are still to come.
    word: u64,
}

impl PlainOnes<'_> {
    /// The rank of the next one.
    #[inline(always)]
    pub fn rank(&self) -> u64 {
        self.rank
    }
}

impl Iterator for PlainOnes<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        if self.rank >= self.bits.ones {
            return None;
        }
        if self.word == 0 {
            self.word_index += 1;
            self.word = self.bits.bits.word(8 * self.word_index);
            if self.word == 0 {
                self.word_index = self.bits.select_far(true, self.rank) / 64;
                self.word = self.bits.bits.word(8 * self.word_index);
            }
        }
        let at = 64 * self.word_index + u64::from(self.word.trailing_zeros());
        self.word &= self.word.wrapping_sub(1);
        self.rank += 1;
        Some(at)
    }
}

/// `word` with a one wherever it holds `bit`.
#[inline(always)]
fn matching(word: u64, bit: bool) -> u64 {
    word ^ u64::from(bit).wrapping_sub(1)
}

/// The ones before each block, and then all of them.
fn block_ranks(bits: Bits<'_>, len: u64) -> impl Iterator<Item = u64> {
    (0..=len.div_ceil(BLOCK)).scan(0, move |ones, block| {
        let before = *ones;
        let words = (0..BLOCK / 64).map(|word| bits.word(block * BLOCK / 8 + 8 * word));
        *ones += u64::from(words.map(u64::count_ones).sum::<u32>());
        Some(before)
    })
}

/// The block of every `SAMPLE`th `bit`. A block is too short to hold two of them.
fn sampled_blocks(bits: Bits<'_>, len: u64, bit: bool) -> impl Iterator<Item = u64> {
    let mut sampled = 0;
    (0..).zip(block_ranks(bits, len).skip(1)).filter_map(move |(block, ones)| {
        let through = if bit { ones } else { len.min((block + 1) * BLOCK) - ones };
        (through > sampled).then(|| {
            sampled += SAMPLE;
            block
        })
    })
}
