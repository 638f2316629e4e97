//! Many short lists of numbers, stored end to end. Each number with its flag is a *posting*.
//!
//! The lists of neighbouring terms are adjacent, so all terms with one prefix have one range of
//! postings. A posting is coded against the last one that had the same flag. In the word index the
//! flag means "starts its name", and names that start alike have nearly consecutive numbers.
//!
//! ```text
//! +------+---+------------------------------------+
//! | flag | 1 | difference, as an exp-Golomb code  |    whichever is shorter
//! | flag | 0 | the number itself, in a fixed width |
//! +------+---+------------------------------------+
//! ```
//!
//! Coding starts afresh every [`BLOCK`] postings, so that a range can be read from near its start.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{
    BitReader, Bits, BitsMut, Cpu, ExpGolomb, PackedInts, PlainBits, bits_needed, low_mask,
};
use crate::support::verdict::{Verdict, ensure};
use crate::support::zigzag::{from_zigzag, to_zigzag};

const BLOCK: u64 = 32;
const DIFFERENCE_CODE: ExpGolomb = ExpGolomb::SMALL;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Posting {
    pub number: u32,
    pub flag: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Postings<'a> {
    /// A bit for each posting, which is set for the first of each list. No list is empty.
    list_starts: PlainBits<'a>,
    /// The bit width of a number that is stored as it is.
    bit_width: u32,
    /// The bit of `codes` at which each block starts.
    block_starts: PackedInts<'a>,
    codes: Bits<'a>,
}

/// Writes [`Postings`], one list after another.
pub(crate) struct PostingsWriter {
    list_starts: BitsMut,
    bit_width: u32,
    block_starts: Vec<u64>,
    codes: BitsMut,
    /// For each flag, the number that would have a difference of zero.
    expected: [u32; 2],
}

impl PostingsWriter {
    /// Returns a writer of numbers that are below `limit`.
    pub fn new(limit: u64) -> Self {
        Self {
            list_starts: BitsMut::default(),
            bit_width: bits_needed(limit.saturating_sub(1)),
            block_starts: Vec::new(),
            codes: BitsMut::default(),
            expected: [0; 2],
        }
    }

    pub fn push(&mut self, Posting { number, flag }: Posting, starts_a_list: bool) {
        if self.list_starts.len().is_multiple_of(BLOCK) {
            self.block_starts.push(self.codes.len());
            self.expected = [0; 2];
        }
        self.list_starts.push_bit(starts_a_list);
        let expected = &mut self.expected[usize::from(flag)];
        let difference = to_zigzag(i64::from(number) - i64::from(*expected));
        *expected = number.wrapping_add(1);

        let is_near = DIFFERENCE_CODE.size(difference) < self.bit_width.into();
        self.codes.push(u64::from(flag) | u64::from(is_near) << 1, 2);
        if is_near {
            DIFFERENCE_CODE.write(&mut self.codes, difference);
        } else {
            self.codes.push(number.into(), self.bit_width);
        }
    }

    pub fn write(&self, out: &mut FieldsMut) {
        PlainBits::write(out, &self.list_starts);
        out.u64(self.bit_width.into());
        PackedInts::write(out, self.block_starts.iter().copied());
        out.blob(self.codes.as_bytes());
    }
}

impl<'a> Postings<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let list_starts = PlainBits::read(fields)?;
        let bit_width = fields.at_most(32, "the width of a posting")? as u32;
        let block_starts = PackedInts::read(fields)?;
        let fits = block_starts.len() == list_starts.len().div_ceil(BLOCK);
        fields.require(fits, "there is not one start for each block of postings")?;
        Ok(Self { list_starts, bit_width, block_starts, codes: Bits(fields.blob()?) })
    }

    /// The number of postings in all lists. The size of the file bounds it.
    pub fn len(&self) -> u64 {
        self.list_starts.len()
    }

    pub fn list_count(&self) -> u64 {
        self.list_starts.count(true)
    }

    /// Returns the positions of the postings of some consecutive `lists`.
    pub fn positions(&self, lists: Range<u64>) -> Range<u64> {
        let start_of = |list| self.list_starts.select(Cpu::PORTABLE, true, list);
        start_of(lists.start)..start_of(lists.end)
    }

    /// Calls `visit` with each of `positions` and the posting there.
    #[inline(always)]
    pub fn for_each(&self, positions: Range<u64>, mut visit: impl FnMut(u64, Posting)) {
        let end = positions.end.min(self.len());
        for block in positions.start / BLOCK..end.div_ceil(BLOCK) {
            let mut reader = BitReader { bits: self.codes, at: self.block_starts.get(block) };
            let mut expected = [0; 2];
            for position in block * BLOCK..end.min((block + 1) * BLOCK) {
                let posting = self.decode(&mut reader, &mut expected);
                if position >= positions.start {
                    visit(position, posting);
                }
            }
        }
    }

    #[inline(always)]
    fn decode(&self, reader: &mut BitReader<'_>, expected: &mut [u32; 2]) -> Posting {
        let window = reader.bits.window(reader.skip(2));
        let (flag, is_near) = (window & 1 == 1, window & 2 == 2);
        let expected = &mut expected[usize::from(flag)];
        let number = if is_near {
            expected.wrapping_add(from_zigzag(reader.number(DIFFERENCE_CODE)) as u32)
        } else {
            reader.skip(self.bit_width.into());
            (window >> 2 & low_mask(self.bit_width)) as u32
        };
        *expected = number.wrapping_add(1);
        Posting { number, flag }
    }

    /// Checks the structure, and that every number is below `limit`.
    pub fn verify(&self, limit: u64) -> Verdict {
        self.list_starts.verify()?;
        let starts_with_a_list = self.len() == 0 || self.list_starts.get(0);
        ensure(starts_with_a_list, "the first posting belongs to no list")?;
        let mut reader = BitReader { bits: self.codes, at: 0 };
        let mut expected = [0; 2];
        for position in 0..self.len() {
            if position.is_multiple_of(BLOCK) {
                let start = self.block_starts.get(position / BLOCK);
                ensure(start == reader.at, "a block of postings does not follow the one before")?;
                expected = [0; 2];
            }
            let Posting { number, .. } = self.decode(&mut reader, &mut expected);
            ensure(u64::from(number) < limit, "a posting is out of range")?;
        }
        let ends_right = reader.at.div_ceil(8) == self.codes.0.len() as u64;
        ensure(ends_right, "the postings do not fill their bytes")
    }
}
