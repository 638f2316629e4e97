//! A bit string that is compressed block by block, with rank and select.
//!
//! The XBW transform of a tree puts like with like, so its bits come in runs. Each block of 1,024 is
//! stored in one of three ways, which a reader tells apart by the size of its code:
//!
//! ```text
//! size 0              all bits are equal, and the count of ones says which they are
//! its own length      the bits as they are
//! in between          | first bit | order for even runs | order for odd runs | length of each run |
//! ```
//!
//! The lengths are in an exponential-Golomb code of the given order. It is laid out so that one load
//! reads a run, and differs from [`ExpGolomb`](super::ExpGolomb), which has to hold 64 bits.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, dispatch, low_mask};
use crate::support::sorting::partition_point;
use crate::support::verdict::ensure;

const BLOCK: u64 = 1024;
/// Blocks to a group. Counts within a group fit in 16 bits.
const GROUP: u64 = 64;
/// The bits that hold the order of an Exp-Golomb code.
const ORDER_BITS: u32 = 3;
const MAX_LEN: u64 = 1 << 40;

/// The size of the file bounds [`len`](Self::len). On damaged bytes the answers are arbitrary.
#[derive(Clone, Copy)]
pub struct RunBits<'a> {
    len: u64,
    /// Two `u64`s for each group: the ones before it, and where its codes start.
    groups: Bits<'a>,
    /// The same as two `u16`s for each block and for the end, counted from the group's start.
    blocks: Bits<'a>,
    codes: Bits<'a>,
}

/// What the directory says of a block.
struct Block {
    len: u64,
    ones_before: u64,
    ones: u64,
    start: u64,
    size: u64,
}

impl<'a> RunBits<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, bits: &[bool]) {
        let mut groups = Vec::new();
        let mut blocks = Vec::new();
        let mut codes = crate::succinct::BitsMut::default();
        let mut ones = 0;
        let mut base = [0; 2];
        for (index, block) in (0..).zip(bits.chunks(BLOCK as usize).chain([&[][..]])) {
            let entry = [ones, codes.len()];
            if index % GROUP == 0 {
                base = entry;
                groups.extend(base.map(u64::to_le_bytes).as_flattened());
            }
            blocks
                .extend([0, 1].map(|i| ((entry[i] - base[i]) as u16).to_le_bytes()).as_flattened());
            ones += block.iter().filter(|&&bit| bit).count() as u64;
            encode_block(block, &mut codes);
        }
        out.u64(bits.len() as u64);
        out.bytes(&groups);
        out.bytes(&blocks);
        out.blob(codes.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(MAX_LEN, "the length of a bit string")?;
        let entries = len.div_ceil(BLOCK) + 1;
        let groups = Bits(fields.bytes(entries.div_ceil(GROUP) * 16)?);
        let blocks = Bits(fields.bytes(entries * 4)?);
        let bits = Self { len, groups, blocks, codes: Bits(fields.blob()?) };
        fields.require(bits.entry(0) == (0, 0), "a directory does not start at zero")?;
        let fills = bits.entry(entries - 1).1.div_ceil(8) == bits.codes.0.len() as u64;
        fields.require(fills, "a directory does not end where the codes do")?;
        Ok(bits)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The ones before `at`.
    pub fn rank(&self, at: u64) -> u64 {
        if at >= self.len { self.entry(self.len.div_ceil(BLOCK)).0 } else { self.get_rank(at).1 }
    }

    /// The position of the one that has `rank` ones before it.
    pub fn select(&self, rank: u64) -> u64 {
        self.select_bit(true, rank)
    }

    /// Checks the structure, and gives its bits.
    pub fn unpack(&self) -> Result<Vec<bool>, &'static str> {
        self.unpack_range(0..self.len)
    }

    /// The ones before block `index`, and where its code starts.
    #[inline(always)]
    fn entry(&self, index: u64) -> (u64, u64) {
        let group = index / GROUP * 16;
        let relative = self.blocks.word(index * 4);
        let field = |at| self.groups.word(at).min(MAX_LEN);
        (field(group) + (relative & 0xffff), field(group + 8) + (relative >> 16 & 0xffff))
    }

    #[inline(always)]
    fn block(&self, index: u64) -> Block {
        let (ones_before, start) = self.entry(index);
        let (ones_after, end) = self.entry(index + 1);
        let len = self.len.saturating_sub(index * BLOCK).min(BLOCK);
        let ones = ones_after.wrapping_sub(ones_before);
        let size = end.wrapping_sub(start);
        Block { len, ones_before, ones, start, size }
    }

    /// The bit at `at`, and the ones before it.
    pub fn get_rank(&self, at: u64) -> (bool, u64) {
        let at = at.min(self.len);
        let block = self.block(at / BLOCK);
        let offset = at % BLOCK;
        let (bit, ones) = if block.size == 0 {
            (block.ones != 0, offset.min(block.ones))
        } else if block.size == block.len {
            dispatch!(|_| {
                let count =
                    |at, bit_width| self.codes.field(block.start + at, bit_width).count_ones();
                let whole: u32 = (0..offset / 64).map(|word| count(word * 64, 64)).sum();
                let ones = whole + count(offset / 64 * 64, offset as u32 % 64);
                (self.codes.bit(block.start + offset), ones.into())
            })
        } else {
            let mut runs = Runs::new(self.codes, block.start);
            let mut left = offset;
            let mut ones = 0;
            loop {
                let (bit, len) = runs.next();
                ones += u64::from(bit) * len.min(left);
                if len > left {
                    break (bit, ones);
                }
                left -= len;
            }
        };
        (bit, block.ones_before + ones)
    }

    /// The position of the `bit` that has `rank` like it before it.
    pub fn select_bit(&self, bit: bool, rank: u64) -> u64 {
        let before = |index: u64| match self.entry(index) {
            (ones, _) if bit => ones,
            (ones, _) => (index * BLOCK).saturating_sub(ones),
        };
        let index = partition_point(1..self.len.div_ceil(BLOCK), |index| before(index) <= rank) - 1;
        let block = self.block(index);
        let mut left = rank.saturating_sub(before(index)).min(BLOCK);
        let mut offset = 0;
        if block.size == 0 {
            offset = left;
        } else if block.size == block.len {
            dispatch!(|cpu| {
                while offset < BLOCK {
                    let stored = self.codes.field(block.start + offset, 64);
                    let word = if bit { stored } else { !stored };
                    let Some(rest) = left.checked_sub(word.count_ones().into()) else {
                        offset += u64::from(cpu.select_in_word(word, left as u32));
                        break;
                    };
                    left = rest;
                    offset += 64;
                }
            });
        } else {
            let mut runs = Runs::new(self.codes, block.start);
            while offset < BLOCK {
                let (found, len) = runs.next();
                let wanted = u64::from(found == bit) * len;
                if wanted > left {
                    offset += left;
                    break;
                }
                left -= wanted;
                offset += len;
            }
        }
        index * BLOCK + offset
    }

    /// Checks the blocks that hold the bits of `range`, and gives those bits.
    pub fn unpack_range(&self, range: Range<u64>) -> Result<Vec<bool>, &'static str> {
        ensure(range.start <= range.end && range.end <= self.len, "bits lie out of range")?;
        let mut bits = Vec::new();
        for index in range.start / BLOCK..range.end.div_ceil(BLOCK) {
            let block = self.block(index);
            let from = bits.len();
            let end = from + block.len as usize;
            if block.size == 0 {
                bits.resize(end, block.ones != 0);
            } else if block.size == block.len {
                bits.extend((0..block.len).map(|at| self.codes.bit(block.start + at)));
            } else {
                ensure(block.size < block.len, "a block's code is longer than the block")?;
                let mut runs = Runs::new(self.codes, block.start);
                while bits.len() < end {
                    let (bit, len) = runs.next();
                    ensure(len <= (end - bits.len()) as u64, "a run passes the end of its block")?;
                    bits.resize(bits.len() + len as usize, bit);
                }
                ensure(runs.at - block.start == block.size, "a block's runs do not fill its code")?;
            }
            let ones = bits[from..].iter().filter(|&&bit| bit).count();
            ensure(ones as u64 == block.ones, "the directory miscounts a block's ones")?;
        }
        bits.drain(..(range.start % BLOCK) as usize);
        bits.truncate((range.end - range.start) as usize);
        Ok(bits)
    }
}

/// The runs of a block. Each has at least one bit, whatever the bytes.
struct Runs<'a> {
    codes: Bits<'a>,
    at: u64,
    bit: bool,
    /// The order of this run's code, and of the next's.
    orders: (u32, u32),
}

impl<'a> Runs<'a> {
    #[inline(always)]
    fn new(codes: Bits<'a>, start: u64) -> Self {
        let order = |at| codes.field(start + 1 + u64::from(at), ORDER_BITS) as u32;
        let at = start + 1 + 2 * u64::from(ORDER_BITS);
        Self { codes, at, bit: codes.bit(start), orders: (order(0), order(ORDER_BITS)) }
    }

    #[inline(always)]
    fn next(&mut self) -> (bool, u64) {
        let window = self.codes.window(self.at);
        let (order, other) = self.orders;
        // No run of a valid block needs as many zeros as this lets through.
        let zeros = (window | 1 << 16).trailing_zeros();
        let bit_width = zeros + order;
        let len = (1 << bit_width | window >> (zeros + 1) & low_mask(bit_width)) - (1 << order) + 1;
        self.at += u64::from(zeros + 1 + bit_width);
        let bit = self.bit;
        self.bit = !bit;
        self.orders = (other, order);
        (bit, len)
    }
}

#[cfg(feature = "build")]
fn encode_block(block: &[bool], codes: &mut crate::succinct::BitsMut) {
    let runs: Vec<u64> = block.chunk_by(|a, b| a == b).map(|run| run.len() as u64).collect();
    if runs.len() < 2 {
        return;
    }
    let shifted = |run: u64, order: u32| run - 1 + (1 << order);
    let [(even_size, even), (odd_size, odd)] = [0, 1].map(|parity| {
        let size = |order: u32| -> u32 {
            let runs = runs.iter().skip(parity).step_by(2);
            runs.map(|&run| 2 * shifted(run, order).ilog2() + 1 - order).sum()
        };
        (0..1 << ORDER_BITS).map(|order| (size(order), order)).min().unwrap_or_default()
    });
    // Runs are slower to read than plain bits, so they have to save a sixteenth.
    if (1 + 2 * ORDER_BITS + even_size + odd_size) as usize >= block.len() - block.len() / 16 {
        for &bit in block {
            codes.push_bit(bit);
        }
        return;
    }
    codes.push_bit(block[0]);
    codes.push(even.into(), ORDER_BITS);
    codes.push(odd.into(), ORDER_BITS);
    for (&run, order) in runs.iter().zip([even, odd].into_iter().cycle()) {
        let value = shifted(run, order);
        let zeros = value.ilog2() - order;
        codes.push(1 << zeros, zeros + 1);
        codes.push(value, value.ilog2());
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;
    use crate::container::FieldsMut;

    #[test]
    fn rank_and_select_agree_with_a_scan_in_every_kind_of_block() {
        let mut rng = fastrand::Rng::with_seed(4);
        for len in [0, 1, 9, 1023, 1024, 1025, 65_536, 70_001] {
            for longest in [[1, 1], [2, 3], [40, 1], [9, 60], [3000, 3000]] {
                let mut plain = Vec::new();
                while plain.len() < len {
                    let bit = plain.last().map_or(rng.bool(), |&bit: &bool| !bit);
                    plain.resize(plain.len() + rng.usize(1..=longest[usize::from(bit)]), bit);
                }
                plain.truncate(len);
                let bytes = FieldsMut::collect(|out| RunBits::write(out, &plain));
                let bits = RunBits::read(&mut Fields::new("test", &bytes)).unwrap();
                assert_eq!(bits.unpack().unwrap(), plain);
                let mut seen = [0; 2];
                for (at, &bit) in (0..).zip(&plain) {
                    if at % 5 == 0 || len < 2000 {
                        assert_eq!(bits.get_rank(at), (bit, seen[1]));
                        assert_eq!(bits.select_bit(bit, seen[usize::from(bit)]), at);
                    }
                    seen[usize::from(bit)] += 1;
                }
                assert_eq!(bits.rank(len as u64), seen[1]);
            }
        }
    }
}
