//! The old sequence of symbols: blocks of 1,024, each with a code over its own list of leaves.
//!
//! A block's *leaves* are the distinct symbols in it, and a symbol's code is the number of its leaf.
//! The codes are bit planes, in two spans of 512 on either side of the block's *middle*:
//!
//! ```text
//! | first span | lowest byte of each leaf | a record for each leaf | second tier | second span |
//!              |<----------------------------- middle ------------------------>|
//! ```
//!
//! The lowest bits of a leaf's record are the rest of its symbol. The others served random access.

use alloc::vec::Vec;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use crate::Result;
use crate::container::Fields;
use crate::succinct::planes::{add_second_tier, all_codes, short_planes, whole_planes};
use crate::succinct::{Bits, EliasFano, bits_needed, dispatch};

/// The symbols in a block, and the widest code that it can need.
const BLOCK: u64 = 1024;
const MAX_BIT_WIDTH: u8 = 10;

/// A block's entry in the directory.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct OldBlock {
    /// Where the block's middle starts, in units of four bytes, and its length in bytes.
    middle: U32,
    middle_len: U16,
    leaves: U16,
    _early_escapes: U16,
    first_bit_width: u8,
    second_bit_width: u8,
    /// The bytes in a plane of the second tier, or 0 if there is no escape.
    stride: u8,
}

pub(super) struct OldSequence<'a> {
    pub len: u64,
    pub alphabet: u64,
    entries: &'a [OldBlock],
    bytes: &'a [u8],
}

impl<'a> OldSequence<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(crate::automaton::MAX_STORED_SLOTS, "the length of a sequence")?;
        let alphabet = fields.at_most(1 << 24, "the size of an alphabet")?;
        let entries = fields.array(len.div_ceil(BLOCK))?;
        let bytes = fields.blob()?;
        let _cells = EliasFano::read(fields)?;
        let _cell_starts = EliasFano::read(fields)?;
        Ok(Self { len, alphabet, entries, bytes })
    }

    /// All symbols, each of which is less than the alphabet and is passed through `convert`.
    pub fn decode<T: Copy>(&self, convert: impl Fn(u32) -> T) -> Result<Vec<T>, &'static str> {
        let mut symbols = Vec::with_capacity(self.len as usize);
        let mut leaves = Vec::new();
        dispatch!(|_| {
            for entry in self.entries {
                leaves.clear();
                for symbol in self.leaves(entry)? {
                    leaves.push(convert(symbol?));
                }
                let codes = self.codes(entry);
                let len = (self.len - symbols.len() as u64).min(BLOCK) as usize;
                let codes = &codes.as_flattened()[..len];
                if codes.iter().max().is_some_and(|&code| code as usize >= leaves.len()) {
                    return Err("a code has no leaf");
                }
                symbols.extend(codes.iter().map(|&code| leaves[code as usize]));
            }
            Ok(symbols)
        })
    }

    /// The bits of a symbol above its lowest byte, and those of a leaf's whole record.
    fn record_bit_widths(&self) -> (u32, u64) {
        let high = bits_needed(self.alphabet.saturating_sub(1) / 256);
        (high, (high + bits_needed(self.len + BLOCK / 2)).into())
    }

    /// The symbol of each leaf of a block.
    fn leaves(
        &self,
        entry: &OldBlock,
    ) -> Result<impl Iterator<Item = Result<u32, &'static str>>, &'static str> {
        let count = usize::from(entry.leaves.get());
        let middle = self.bytes.get(middle(entry)..).and_then(|rest| rest.split_at_checked(count));
        let is_within_limits = count as u64 <= BLOCK
            && entry.first_bit_width <= MAX_BIT_WIDTH
            && entry.second_bit_width <= MAX_BIT_WIDTH;
        let (low_bytes, records) = match middle {
            Some(halves) if is_within_limits => halves,
            _ => return Err("a block's entry is malformed"),
        };
        let (high_bit_width, record_bit_width) = self.record_bit_widths();
        Ok((0..).zip(low_bytes).map(move |(leaf, &low)| {
            let symbol =
                Bits(records).field(leaf * record_bit_width, high_bit_width) << 8 | u64::from(low);
            if symbol < self.alphabet { Ok(symbol as u32) } else { Err("a leaf has no symbol") }
        }))
    }

    /// The leaf at each position of a block's two spans.
    #[inline(always)]
    fn codes(&self, entry: &OldBlock) -> [[u32; BLOCK as usize / 2]; 2] {
        let middle = middle(entry);
        let bit_width = entry.first_bit_width;
        let first_span = middle.wrapping_sub(64 * usize::from(bit_width));
        let second_span = middle.wrapping_add(entry.middle_len.get().into());
        let mut codes = [
            all_codes(whole_planes(self.bytes, first_span, bit_width)),
            all_codes(whole_planes(self.bytes, second_span, bit_width)),
        ];
        if entry.stride > 0 {
            let leaves = u64::from(entry.leaves.get());
            let start =
                middle + (leaves + (leaves * self.record_bit_widths().1).div_ceil(8)) as usize;
            let planes =
                short_planes(self.bytes, start, entry.second_bit_width, entry.stride.into());
            add_second_tier(codes.as_flattened_mut(), (1 << bit_width) - 1, &all_codes(planes), 0);
        }
        codes
    }
}

fn middle(entry: &OldBlock) -> usize {
    (entry.middle.get() as usize).saturating_mul(4)
}
