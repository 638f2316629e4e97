//! The states' slots, in blocks of consecutive states.

use core::ops::Range;

use super::shape::{GROUP, Shape};
use super::wavelet::{Sizes, Wavelet};
use super::{State, Symbol};
use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, PackedInts, low_mask};

/// The base-2 logarithms that the number of states in a block may have.
pub(crate) const BLOCK_SHIFTS: core::ops::RangeInclusive<u32> = 7..=10;

/// Where the fields of a block's first word start, and where the last ends.
const EXTRAS: u32 = 0;
const CODE_BITS: u32 = 19;
const LEAVES: u32 = 42;
const LEVELS: u32 = 52;
const HEADER_END: u32 = 57;

/// How much of a block is fetched ahead, in cache lines.
const PREFETCHED_LINES: u64 = 10;

#[derive(Clone, Copy)]
pub(super) struct Blocks<'a> {
    pub states: u64,
    pub shift: u32,
    position_width: u32,
    /// Where each block starts in `bytes`.
    starts: PackedInts<'a>,
    bytes: &'a [u8],
}

#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub shape: Shape<'a>,
    pub symbols: Wavelet<'a>,
}

impl<'a> Blocks<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let states = fields.u64()?;
        let shift = fields.at_most(64, "the block size's logarithm")? as u32;
        fields.require(BLOCK_SHIFTS.contains(&shift), "the block size is not allowed")?;
        let position_width = fields.at_most(48, "the width of a position")? as u32;
        let starts = PackedInts::read(fields)?;
        let bytes = fields.blob()?;
        fields.require(starts.len() == states.div_ceil(1 << shift), "a block is missing")?;
        // This ties the number of states, which bounds every walk, to the size of the file.
        fields.require(starts.len() <= bytes.len() as u64 / 8, "the blocks are too short")?;
        Ok(Self { states, shift, position_width, starts, bytes })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.starts.len()
    }

    /// The number of bytes in all blocks.
    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    /// The block of `state`, and the state's number within it.
    #[inline(always)]
    pub fn locate(&self, state: State) -> (u64, u64) {
        (state.0 >> self.shift, state.0 & low_mask(self.shift))
    }

    /// The bytes that block number `block` should fill.
    pub fn extent(&self, block: u64) -> Range<u64> {
        let last = block + 1 == self.len();
        self.starts.get(block)..if last { self.size() } else { self.starts.get(block + 1) }
    }

    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, block: u64) {
        let start = self.starts.get(block);
        for line in 0..PREFETCHED_LINES {
            cpu.prefetch(self.bytes, start.wrapping_add(64 * line));
        }
    }

    #[inline(always)]
    pub fn get(&self, block: u64) -> Block<'a> {
        let bits = Bits(self.bytes.get(self.starts.get(block) as usize..).unwrap_or_default());
        let header = bits.word(0);
        let field = |from: u32, to: u32| header >> from & low_mask(to - from);
        let sizes = Sizes {
            code_bits: field(CODE_BITS, LEAVES),
            leaves: field(LEAVES, LEVELS),
            levels: field(LEVELS, HEADER_END),
        };
        let branching = bits.word(8) & low_mask(self.groups() as u32);
        let labels = 8 + self.groups() / 8;
        let shape =
            Shape::new(bits, 8 * (labels + sizes.leaves), branching, field(EXTRAS, CODE_BITS));
        let symbols = Wavelet::new(bits, labels, shape.end(), sizes, self.position_width);
        Block { shape, symbols }
    }

    #[inline(always)]
    pub fn groups(&self) -> u64 {
        (1 << self.shift) / GROUP
    }
}

/// The slots of every state, as the writer has them.
#[cfg(feature = "build")]
#[derive(Default)]
pub(crate) struct SlotList {
    /// The number of slots of each state, at least one.
    pub degrees: Vec<u16>,
    pub symbols: Vec<Symbol>,
}

#[cfg(feature = "build")]
impl Blocks<'_> {
    /// Writes the blocks, and returns each symbol's cells: the blocks that have it, each with the
    /// position of its first slot there.
    pub fn write(
        out: &mut crate::container::FieldsMut,
        slots: &SlotList,
        shift: u32,
    ) -> Vec<Vec<(u64, u64)>> {
        use crate::succinct::{BitsMut, width_of};

        let mut positions = [0_u64; Symbol::COUNT];
        slots.symbols.iter().for_each(|symbol| positions[usize::from(symbol.0)] += 1);
        positions.iter_mut().fold(0, |total, count| total + std::mem::replace(count, total));

        let mut rest = &slots.symbols[..];
        let blocks = slots.degrees.chunks(1 << shift).map(|degrees| {
            let symbols;
            (symbols, rest) = rest.split_at(degrees.iter().map(|&slots| usize::from(slots)).sum());
            let mut counts = [0_u64; Symbol::COUNT];
            symbols.iter().for_each(|symbol| counts[usize::from(symbol.0)] += 1);
            let alphabet = (0..).map(Symbol).zip(counts).filter(|&(_, count)| count > 0);
            let alphabet: Vec<_> = alphabet.collect();
            (
                degrees,
                symbols.len() as u64,
                super::wavelet::Encoded::new(symbols, &alphabet),
                alphabet,
            )
        });
        let blocks: Vec<_> = blocks.collect();
        let places = blocks.iter().map(|(_, slots, matrix, _)| slots + matrix.sizes().code_bits);
        let position_width = width_of(places.fold(slots.symbols.len() as u64, u64::max));

        let mut cells = vec![Vec::new(); Symbol::COUNT];
        let (mut starts, mut bytes) = (Vec::new(), Vec::new());
        for (block, (degrees, slots, matrix, alphabet)) in (0..).zip(blocks) {
            let mut bits = BitsMut::default();
            let branching = Shape::write(&mut bits, degrees);
            matrix.write(&mut bits, position_width, |symbol| positions[usize::from(symbol.0)]);
            for (symbol, count) in alphabet {
                let position = &mut positions[usize::from(symbol.0)];
                cells[usize::from(symbol.0)].push((block, *position));
                *position += count;
            }
            let sizes = matrix.sizes();
            let header = (slots - degrees.len() as u64) << EXTRAS
                | sizes.code_bits << CODE_BITS
                | sizes.leaves << LEAVES
                | sizes.levels << LEVELS;
            starts.push(bytes.len() as u64);
            bytes.extend(header.to_le_bytes());
            bytes.extend(&branching.to_le_bytes()[..(1 << shift) / GROUP as usize / 8]);
            bytes.extend(matrix.labels());
            bytes.extend(bits.as_bytes());
        }
        out.u64(slots.degrees.len() as u64);
        out.u64(shift.into());
        out.u64(position_width.into());
        PackedInts::write(out, starts.iter().copied());
        out.blob(&bytes);
        cells
    }
}
