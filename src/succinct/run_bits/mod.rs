//! A bit string that is compressed block by block, with rank and select.
//!
//! The XBW transform of a tree puts like with like, so its bits come in runs. Each block is stored in
//! one of three ways, which a reader tells apart by the size of its code:
//!
//! ```text
//! size 0              all bits are equal, and the count of ones says which they are
//! its own length      the bits as they are
//! in between          the lengths of its runs
//! ```

mod runs;

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, dispatch};
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};
use runs::Runs;

/// Blocks to a group. Counts within a group fit in 16 bits.
const GROUP: u64 = 64;
const MAX_LEN: u64 = 1 << 40;
/// The whole bytes that one load gives at any bit.
const CHUNK: u64 = 56;

/// The bits in a block. The file does not say, so its reader has to know.
#[derive(Clone, Copy)]
pub enum BlockLen {
    /// 1,024.
    Long = 10,
    /// 512. The directory is twice as large, and a query decodes half as many runs.
    Short = 9,
}

impl BlockLen {
    #[inline(always)]
    fn bits(self) -> u64 {
        1 << self as u32
    }

    /// The block of the bit `at`, and its offset there.
    #[inline(always)]
    fn locate(self, at: u64) -> (u64, u64) {
        (at >> self as u32, at & (self.bits() - 1))
    }

    /// The blocks that `len` bits need.
    #[inline(always)]
    fn blocks(self, len: u64) -> u64 {
        self.locate(len + self.bits() - 1).0
    }
}

/// The size of the file bounds [`len`](Self::len). On damaged bytes the answers are arbitrary.
#[derive(Clone, Copy)]
pub struct RunBits<'a> {
    len: u64,
    block_len: BlockLen,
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
    pub fn write(out: &mut crate::container::FieldsMut, bits: &[bool], block_len: BlockLen) {
        let mut groups = Vec::new();
        let mut blocks = Vec::new();
        let mut codes = crate::succinct::BitsMut::default();
        let mut ones = 0;
        let mut base = [0; 2];
        for (index, block) in (0..).zip(bits.chunks(block_len.bits() as usize).chain([&[][..]])) {
            let entry = [ones, codes.len()];
            if index % GROUP == 0 {
                base = entry;
                groups.extend(base.map(u64::to_le_bytes).as_flattened());
            }
            blocks
                .extend([0, 1].map(|i| ((entry[i] - base[i]) as u16).to_le_bytes()).as_flattened());
            ones += block.iter().filter(|&&bit| bit).count() as u64;
            encode_block(block, block_len, &mut codes);
        }
        out.u64(bits.len() as u64);
        out.bytes(&groups);
        out.bytes(&blocks);
        out.blob(codes.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>, block_len: BlockLen) -> Result<Self> {
        let len = fields.at_most(MAX_LEN, "the length of a bit string")?;
        let entries = block_len.blocks(len) + 1;
        let groups = Bits(fields.bytes(entries.div_ceil(GROUP) * 16)?);
        let blocks = Bits(fields.bytes(entries * 4)?);
        let bits = Self { len, block_len, groups, blocks, codes: Bits(fields.blob()?) };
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
        if at >= self.len {
            self.entry(self.block_len.blocks(self.len)).0
        } else {
            self.get_rank(at).1
        }
    }

    /// The position of the one that has `rank` ones before it.
    pub fn select(&self, rank: u64) -> u64 {
        self.select_within(0..self.len, true, rank)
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

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn block(&self, index: u64) -> Block {
        let (ones_before, start) = self.entry(index);
        let (ones_after, end) = self.entry(index + 1);
        let len = self.len.saturating_sub(index * self.block_len.bits()).min(self.block_len.bits());
        let ones = ones_after.wrapping_sub(ones_before);
        let size = end.wrapping_sub(start);
        Block { len, ones_before, ones, start, size }
    }

    /// The bit at `at`, and the ones before it.
    pub fn get_rank(&self, at: u64) -> (bool, u64) {
        let (index, offset) = self.block_len.locate(at.min(self.len));
        dispatch!(|_| self.get_ranks(index, [offset])[0])
    }

    /// The ones before each end of `range`. If those lie in one block, it is read only once.
    pub fn ranks(&self, range: Range<u64>) -> Range<u64> {
        let (index, start) = self.block_len.locate(range.start.min(self.len));
        let (end_index, end) = self.block_len.locate(range.end.max(range.start).min(self.len));
        if index != end_index {
            return self.get_rank(range.start).1..self.get_rank(range.end).1;
        }
        let [(_, start), (_, end)] = dispatch!(|_| self.get_ranks(index, [start, end]));
        start..end
    }

    /// [`get_rank`](Self::get_rank) for ascending `offsets` in block `index`.
    #[inline(always)]
    fn get_ranks<const N: usize>(&self, index: u64, offsets: [u64; N]) -> [(bool, u64); N] {
        let block = self.block(index);
        let mut answers = [(false, 0); N];
        let questions = answers.iter_mut().zip(offsets);
        if block.size == 0 {
            for (answer, offset) in questions {
                *answer = (block.ones != 0, offset.min(block.ones));
            }
        } else if block.size == block.len {
            let mut passed = 0;
            let mut ones = 0;
            let ones_among =
                |chunk: u64, len: u64| u64::from((chunk & ((1 << len) - 1)).count_ones());
            for (answer, offset) in questions {
                while passed + CHUNK <= offset {
                    ones += ones_among(self.codes.window(block.start + passed), CHUNK);
                    passed += CHUNK;
                }
                let chunk = self.codes.window(block.start + passed);
                let rest = offset - passed;
                *answer = (chunk >> rest & 1 == 1, ones + ones_among(chunk, rest));
            }
        } else {
            let mut runs = Runs::new(self.codes, block.start);
            for (answer, offset) in questions {
                *answer = runs.get_rank(offset);
            }
        }
        for (_, ones) in &mut answers {
            *ones += block.ones_before;
        }
        answers
    }

    /// The position of the `bit` that has `rank` like it before it, which is known to lie in `range`.
    pub fn select_within(&self, range: Range<u64>, bit: bool, rank: u64) -> u64 {
        let block_len = self.block_len;
        let before = |index: u64| match self.entry(index) {
            (ones, _) if bit => ones,
            (ones, _) => (index * block_len.bits()).saturating_sub(ones),
        };
        let (first, _) = block_len.locate(range.start.min(self.len));
        let later = first + 1..block_len.blocks(range.end.min(self.len));
        let index = partition_point(later, |index| before(index) <= rank) - 1;
        let block = self.block(index);
        let rank = rank.saturating_sub(before(index)).min(block.len);
        let offset = dispatch!(|cpu| match block.size {
            0 => rank,
            size if size == block.len => self.select_in_plain(cpu, &block, bit, rank),
            _ => Runs::new(self.codes, block.start).select(bit, rank),
        });
        index * block_len.bits() + offset
    }

    #[inline(always)]
    fn select_in_plain(&self, cpu: Cpu, block: &Block, bit: bool, mut rank: u64) -> u64 {
        let mut offset = 0;
        while offset < block.len {
            let stored = self.codes.field(block.start + offset, 64);
            let word = if bit { stored } else { !stored };
            let Some(rest) = rank.checked_sub(word.count_ones().into()) else {
                return offset + u64::from(cpu.select_in_word(word, rank as u32));
            };
            rank = rest;
            offset += 64;
        }
        offset
    }

    /// Checks the blocks that hold the bits of `range`, and gives those bits.
    pub fn unpack_range(&self, range: Range<u64>) -> Result<Vec<bool>, &'static str> {
        ensure(range.start <= range.end && range.end <= self.len, "bits lie out of range")?;
        let (first, offset) = self.block_len.locate(range.start);
        let blocks = first..self.block_len.blocks(range.end);
        let mut bits = Vec::with_capacity(((blocks.end - first) * self.block_len.bits()) as usize);
        for index in blocks {
            let block = self.block(index);
            let from = bits.len();
            if block.size == 0 {
                bits.resize(from + block.len as usize, block.ones != 0);
            } else if block.size == block.len {
                bits.extend((0..block.len).map(|at| self.codes.bit(block.start + at)));
            } else {
                self.unpack_runs(&block, &mut bits)?;
            }
            let ones = bits[from..].iter().filter(|&&bit| bit).count();
            ensure(ones as u64 == block.ones, "the directory miscounts a block's ones")?;
        }
        bits.drain(..offset as usize);
        bits.truncate((range.end - range.start) as usize);
        Ok(bits)
    }

    fn unpack_runs(&self, block: &Block, bits: &mut Vec<bool>) -> Verdict {
        ensure(block.size < block.len, "a block's code is longer than the block")?;
        let end = bits.len() + block.len as usize;
        let mut runs = Runs::new(self.codes, block.start);
        loop {
            for (parity, bit) in [runs.first_bit, !runs.first_bit].into_iter().enumerate() {
                let run_end = bits.len() + runs.lens[parity] as usize;
                ensure(run_end <= end, "a run passes the end of its block")?;
                bits.resize(run_end, bit);
                if run_end == end {
                    let fills = runs.code_ends[parity] - block.start == block.size;
                    return ensure(fills, "a block's runs do not fill its code");
                }
            }
            runs.advance();
        }
    }
}

#[cfg(feature = "build")]
fn encode_block(block: &[bool], block_len: BlockLen, codes: &mut crate::succinct::BitsMut) {
    // The runs that save least are many and short, and so are slowest to read. They have to save
    // some share of the plain bits, and a larger one where speed has called for short blocks.
    let least_saving = match block_len {
        BlockLen::Long => block.len() / 16,
        BlockLen::Short => block.len() / 9,
    };
    let is_uniform = block.iter().all(|&bit| bit == block[0]);
    if !is_uniform && !runs::encode(block, block.len() - least_saving, codes) {
        for &bit in block {
            codes.push_bit(bit);
        }
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;
    use crate::container::FieldsMut;

    #[test]
    fn rank_and_select_agree_with_a_scan_in_every_kind_of_block() {
        let mut rng = fastrand::Rng::with_seed(4);
        let lens = [0, 1, 9, 511, 512, 1023, 1024, 1025, 65_536, 70_001];
        let both = |len| [(len, BlockLen::Long), (len, BlockLen::Short)];
        for (len, block_len) in lens.into_iter().flat_map(both) {
            for longest in [[1, 1], [2, 3], [40, 1], [9, 60], [3000, 3000]] {
                let mut plain = Vec::new();
                while plain.len() < len {
                    let bit = plain.last().map_or(rng.bool(), |&bit: &bool| !bit);
                    plain.resize(plain.len() + rng.usize(1..=longest[usize::from(bit)]), bit);
                }
                plain.truncate(len);
                let bytes = FieldsMut::collect(|out| RunBits::write(out, &plain, block_len));
                let bits = RunBits::read(&mut Fields::new("test", &bytes), block_len).unwrap();
                assert_eq!(bits.unpack().unwrap(), plain);
                let mut seen = [0; 2];
                for (at, &bit) in (0..).zip(&plain) {
                    if at % 5 == 0 || len < 2000 {
                        assert_eq!(bits.get_rank(at), (bit, seen[1]));
                        let around = at.saturating_sub(rng.u64(..3000))..at + rng.u64(1..3000);
                        assert_eq!(bits.select_within(around, bit, seen[usize::from(bit)]), at);
                        let end = (at as usize + rng.usize(..100)).min(len);
                        let ones =
                            plain[at as usize..end].iter().filter(|&&bit| bit).count() as u64;
                        assert_eq!(bits.ranks(at..end as u64), seen[1]..seen[1] + ones);
                    }
                    seen[usize::from(bit)] += 1;
                }
                assert_eq!(bits.rank(len as u64), seen[1]);
            }
        }
    }
}
