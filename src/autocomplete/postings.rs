//! Many short lists of numbers, stored end to end. Each number with its flag is a *posting*.
//!
//! The lists of neighbouring terms are adjacent, so all terms with one prefix have one range of
//! postings. A posting is coded against the last one that had the same flag. In the word index the
//! flag means "starts its name", and names that start alike have nearly consecutive numbers.
//!
//! ```text
//! +------+---+--------------------------------------+
//! | flag | 1 | the difference, as a gamma code      |    whichever is shorter
//! | flag | 0 | the number itself, in a fixed width  |
//! +------+---+--------------------------------------+
//! ```
//!
//! Coding starts afresh every [`BLOCK`] postings, so that a range can be read from near its start.

use alloc::vec::Vec;
use core::{hint::select_unpredictable, ops::Range};

use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::meter::{Meter, Steps};
use crate::succinct::{Bits, BitsMut, Cpu, PackedInts, PlainBits, bits_needed, low_mask};
use crate::support::verdict::{Verdict, ensure};
use crate::support::zigzag::{from_zigzag, to_zigzag};

pub(super) const BLOCK: u64 = 32;
/// A gamma code starts with at most this many zeros. A longer one would not beat the number itself.
const MAX_DIFFERENCE_WIDTH: u32 = 15;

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
        let code = to_zigzag(i64::from(number) - i64::from(*expected)) + 1;
        *expected = number.wrapping_add(1);

        let width = code.ilog2();
        let is_near = 2 * width + 1 < self.bit_width;
        self.codes.push(u64::from(flag) | u64::from(is_near) << 1, 2);
        if is_near {
            self.codes.push(1 << width, width + 1);
            self.codes.push(code, width);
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

    pub fn block_count(&self) -> u64 {
        self.block_starts.len()
    }

    /// Splits `positions` at the ends of the blocks, and returns each piece after its block's number.
    pub fn blocks(Range { start, end }: Range<u64>) -> impl Iterator<Item = (u64, Range<u64>)> {
        let blocks = start / BLOCK..end.div_ceil(BLOCK);
        blocks.map(move |block| (block, start.max(block * BLOCK)..end.min((block + 1) * BLOCK)))
    }

    /// Calls `visit` with each of `positions`, which end within the postings, and the posting there.
    /// It ends early if the meter stops.
    #[inline(always)]
    pub fn for_each(
        &self,
        positions: Range<u64>,
        meter: &Meter,
        mut visit: impl FnMut(u64, Posting),
    ) {
        let mut postings = [Posting { number: 0, flag: false }; BLOCK as usize];
        for (block, piece) in Self::blocks(positions).take_while(|_| meter.charge(Steps(BLOCK))) {
            let decoded = &mut postings[..(piece.end - block * BLOCK) as usize];
            self.decode(self.block_starts.get(block), decoded);
            for position in piece {
                visit(position, postings[(position % BLOCK) as usize]);
            }
        }
    }

    /// Fills `out` from the block that starts at the bit `at`, and returns where its codes end.
    fn decode(&self, mut at: u64, out: &mut [Posting]) -> u64 {
        let far_mask = low_mask(self.bit_width);
        let (mut expected_if_set, mut expected_if_clear) = (0_u32, 0_u32);
        for posting in out {
            // Neither bit can be predicted, so both readings are computed and one is selected.
            let window = self.codes.window(at);
            let (flag, is_near, rest) = (window & 1 == 1, window & 2 == 2, window >> 2);
            let width = (rest | 1 << MAX_DIFFERENCE_WIDTH).trailing_zeros();
            let code = 1 << width | rest >> (width + 1) & ((1 << width) - 1);
            let expected = select_unpredictable(flag, expected_if_set, expected_if_clear);
            let near = expected.wrapping_add(from_zigzag(code - 1) as u32);

            let number = select_unpredictable(is_near, near, (rest & far_mask) as u32);
            let len = select_unpredictable(is_near, 2 * width + 1, self.bit_width);
            at = at.wrapping_add(u64::from(2 + len));
            let next = number.wrapping_add(1);
            expected_if_set = select_unpredictable(flag, next, expected_if_set);
            expected_if_clear = select_unpredictable(flag, expected_if_clear, next);
            *posting = Posting { number, flag };
        }
        at
    }

    /// Checks the structure, and that every number is below `limit`.
    pub fn verify(&self, limit: u64) -> Verdict {
        self.list_starts.verify()?;
        let starts_with_a_list = self.len() == 0 || self.list_starts.get(0);
        ensure(starts_with_a_list, "the first posting belongs to no list")?;
        let mut postings = [Posting { number: 0, flag: false }; BLOCK as usize];
        let mut at = 0;
        for (block, piece) in Self::blocks(0..self.len()) {
            let follows = self.block_starts.get(block) == at;
            ensure(follows, "a block of postings does not follow the one before")?;
            let decoded = &mut postings[..(piece.end - piece.start) as usize];
            at = self.decode(at, decoded);
            let in_range = decoded.iter().all(|posting| u64::from(posting.number) < limit);
            ensure(in_range, "a posting is out of range")?;
        }
        let ends_right = at.div_ceil(8) == self.codes.0.len() as u64;
        ensure(ends_right, "the postings do not fill their bytes")
    }
}
