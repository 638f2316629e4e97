//! The old sequence of symbols: blocks of 1,024, each with a code over its own list of leaves.

use alloc::vec::Vec;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use crate::Result;
use crate::automaton::{add_second_tier, all_codes, short_planes, whole_planes};
use crate::container::Fields;
use crate::succinct::{Bits, EliasFano, dispatch, width_of};

/// The symbols in a block, and the widest code that it can need.
const BLOCK: u64 = 1024;
const MAX_WIDTH: u8 = 10;

/// A block's entry in the directory.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Entry {
    /// Where the block's middle starts, in units of four bytes, and its length in bytes.
    middle: U32,
    middle_len: U16,
    leaves: U16,
    _early_escapes: U16,
    first_width: u8,
    second_width: u8,
    /// The bytes in a plane of the second tier, or 0 if there is no escape.
    stride: u8,
}

pub(super) struct OldSequence<'a> {
    pub len: u64,
    pub alphabet: u64,
    entries: &'a [Entry],
    bytes: &'a [u8],
}

impl<'a> OldSequence<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(1 << 33, "the length of a sequence")?;
        let alphabet = fields.at_most(1 << 24, "the size of an alphabet")?;
        let (entries, bytes) = (fields.array(len.div_ceil(BLOCK))?, fields.blob()?);
        let (_cells, _cell_starts) = (EliasFano::read(fields)?, EliasFano::read(fields)?);
        Ok(Self { len, alphabet, entries, bytes })
    }

    /// All symbols, each of which is less than the alphabet and is passed through `convert`.
    pub fn decode<T: Copy>(&self, convert: impl Fn(u32) -> T) -> Result<Vec<T>, &'static str> {
        let (mut symbols, mut leaves) = (Vec::with_capacity(self.len as usize), Vec::new());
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
    fn record_widths(&self) -> (u32, u64) {
        let high = width_of(self.alphabet.saturating_sub(1) / 256);
        (high, (high + width_of(self.len + BLOCK / 2)).into())
    }

    /// The symbol of each leaf of a block.
    fn leaves(
        &self,
        entry: &Entry,
    ) -> Result<impl Iterator<Item = Result<u32, &'static str>>, &'static str> {
        let count = usize::from(entry.leaves.get());
        let middle = self.bytes.get(middle(entry)..).and_then(|rest| rest.split_at_checked(count));
        let narrow = entry.first_width <= MAX_WIDTH && entry.second_width <= MAX_WIDTH;
        let Some((low_bytes, records)) = middle.filter(|_| narrow && count as u64 <= BLOCK) else {
            return Err("a block's entry is malformed");
        };
        let (high_width, record_width) = self.record_widths();
        Ok((0..).zip(low_bytes).map(move |(leaf, &low)| {
            let symbol = Bits(records).field(leaf * record_width, high_width) << 8 | u64::from(low);
            if symbol < self.alphabet { Ok(symbol as u32) } else { Err("a leaf has no symbol") }
        }))
    }

    /// The leaf at each place of a block's two spans.
    #[inline(always)]
    fn codes(&self, entry: &Entry) -> [[u32; BLOCK as usize / 2]; 2] {
        let (middle, width) = (middle(entry), entry.first_width);
        let first_span = middle.wrapping_sub(64 * usize::from(width));
        let second_span = middle.wrapping_add(entry.middle_len.get().into());
        let mut codes = [
            all_codes(whole_planes(self.bytes, first_span, width)),
            all_codes(whole_planes(self.bytes, second_span, width)),
        ];
        if entry.stride > 0 {
            let leaves = u64::from(entry.leaves.get());
            let start = middle + (leaves + (leaves * self.record_widths().1).div_ceil(8)) as usize;
            let planes = short_planes(self.bytes, start, entry.second_width, entry.stride.into());
            add_second_tier(codes.as_flattened_mut(), (1 << width) - 1, &all_codes(planes), 0);
        }
        codes
    }
}

fn middle(entry: &Entry) -> usize {
    (entry.middle.get() as usize).saturating_mul(4)
}
