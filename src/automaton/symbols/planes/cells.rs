//! The first position of each symbol in each block.
//!
//! A *cell* is the occurrences of one symbol in one block. Sorted by symbol and then by block, the
//! cells' positions follow one another. They are stored in *frames* of 64 blocks:
//!
//! ```text
//!                blocks 0-63   blocks 64-127
//! symbol `a`    | frame 0     | frame 1     |
//! symbol `b`    | frame 2     | frame 3     |
//!
//! a frame    | u64: its blocks that | 35 bits: its    | 5 bits: bit width | where each cell ends, from |
//!            | have a cell          | first position  | of an end         | the first position         |
//! ```
//!
//! A frame without cells takes no bytes, and a symbol that occurs nowhere has no frames.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use zerocopy::little_endian::U64;

use super::block::BLOCK;
use crate::Result;
use crate::automaton::Symbol;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{Bits, BitsMut, Cpu, PackedInts, bits_needed};
use crate::support::byte_set::ByteSet;
use crate::support::sorting::partition_point;

/// The blocks in a frame.
const FRAME: u64 = 64;
/// The positions between two samples.
const SAMPLED: u64 = 2048;
/// The bytes of a bit for each symbol.
const PRESENT_BYTES: usize = Symbol::COUNT.div_ceil(8);

/// The bytes of a frame before its ends, and the bits of its first position.
const HEADER_BYTES: u64 = 13;
const START_BITS: u32 = 35;

pub(super) struct Cells<'a> {
    /// All its fields.
    pub bytes: &'a [u8],
    /// Each symbol's row of frames, which is the number of smaller symbols that occur. The last entry
    /// is the number of rows.
    rows: [u16; Symbol::COUNT + 1],
    /// The symbol of each row.
    symbols: [Symbol; Symbol::COUNT],
    /// The labels of the edges that occur.
    pub labels: ByteSet,
    frames_in_row: u64,
    /// Where each frame starts in `data`. One more frame, without cells, marks the end.
    offsets: PackedInts<'a>,
    data: Bits<'a>,
    /// The frame of every 2,048th position.
    samples: PackedInts<'a>,
}

/// A frame's header. A frame without cells has no bytes, so reading it gives the header of the next
/// frame that has some. Its `start` is still right.
#[derive(Clone, Copy)]
struct Frame {
    blocks: u64,
    start: u64,
    bit_width: u64,
    /// The bit at which its ends start.
    ends_at: u64,
}

/// The cell that holds a position.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub symbol: Symbol,
    pub block: u32,
    /// How many of the cell's positions come before the one that was looked up.
    pub rank: u16,
    /// How many positions the cell has.
    pub len: u16,
}

impl Cell {
    /// A cell that spans the block of `slot`, so that its [`guess`](Self::guess) is that slot.
    pub fn of_slot(symbol: Symbol, slot: u64) -> Self {
        Self {
            symbol,
            block: (slot / BLOCK) as u32,
            rank: (slot % BLOCK) as u16,
            len: BLOCK as u16,
        }
    }

    /// Where the slot of its position would be if the cell's slots were spread evenly.
    #[inline(always)]
    pub fn guess(self) -> u64 {
        let lane = BLOCK as u32 * u32::from(self.rank) / u32::from(self.len.max(1));
        u64::from(self.block) * BLOCK + u64::from(lane)
    }
}

impl<'a> Cells<'a> {
    /// Writes the cells of `blocks` blocks. For each symbol, `cells` lists the blocks in which it
    /// occurs, and how often.
    pub fn write(out: &mut FieldsMut, blocks: u64, cells: &[Vec<(u32, u16)>]) {
        let mut present = [0; PRESENT_BYTES];
        let mut frames = Vec::new();
        let mut data = Vec::new();
        let mut samples = Vec::new();
        let mut position = 0;
        for (symbol, mut rest) in cells.iter().map(Vec::as_slice).enumerate() {
            if rest.is_empty() {
                continue;
            }
            present[symbol / 8] |= 1 << (symbol % 8);
            for frame in 0..blocks.div_ceil(FRAME) {
                let inside;
                let len = rest.partition_point(|&(block, _)| u64::from(block) / FRAME == frame);
                (inside, rest) = rest.split_at(len);
                frames.push(data.len() as u64);
                if !inside.is_empty() {
                    position += write_frame(&mut data, position, inside);
                }
                samples.resize(position.div_ceil(SAMPLED) as usize, frames.len() as u64 - 1);
            }
        }
        frames.push(data.len() as u64);
        write_frame(&mut data, position, &[]);
        data.extend([0; 8]);

        out.bytes(&present);
        out.blob(&data);
        PackedInts::write(out, frames.iter().copied());
        PackedInts::write(out, samples.iter().copied());
    }

    pub fn read(fields: &mut Fields<'a>, blocks: u64) -> Result<Self> {
        let bytes = fields.rest();
        let present = Bits(fields.bytes(PRESENT_BYTES as u64)?);
        let mut rows = [0; Symbol::COUNT + 1];
        let mut symbols = [Symbol::ACCEPT; Symbol::COUNT];
        for symbol in 0..Symbol::COUNT {
            symbols[usize::from(rows[symbol])] = Symbol(symbol as u16);
            rows[symbol + 1] = rows[symbol] + u16::from(present.0[symbol / 8] >> (symbol % 8) & 1);
        }
        let data = Bits(fields.blob()?);
        let offsets = PackedInts::read(fields)?;
        let frames_in_row = blocks.div_ceil(FRAME);
        let samples = PackedInts::read(fields)?;
        let whole = offsets.len() == u64::from(rows[Symbol::COUNT]) * frames_in_row + 1;
        fields.require(whole, "there is not a frame for each symbol and every 64 blocks")?;
        let occurring = &symbols[..rows[Symbol::COUNT].into()];
        let labels = occurring.iter().filter_map(|symbol| symbol.label()).collect();
        Ok(Self { bytes, rows, symbols, labels, frames_in_row, offsets, data, samples })
    }

    #[inline(always)]
    fn frame_number(&self, symbol: Symbol, block: u64) -> u64 {
        u64::from(self.rows[symbol.index()]) * self.frames_in_row + block / FRAME
    }

    #[inline(always)]
    fn frame(&self, number: u64) -> Frame {
        let offset = self.offsets.get(number) % (1 << 48);
        let header = self.data.0.get(offset as usize..).and_then(<[u8]>::first_chunk::<16>);
        let [blocks, rest]: &[U64; 2] = zerocopy::transmute_ref!(header.unwrap_or(&[0; 16]));
        Frame {
            blocks: blocks.get(),
            start: rest.get() % (1 << START_BITS),
            bit_width: (rest.get() >> START_BITS) % 32,
            ends_at: 8 * (offset + HEADER_BYTES),
        }
    }

    /// The positions in the first `cells` cells of `frame`.
    #[inline(always)]
    fn positions_in(&self, frame: Frame, cells: u64) -> u64 {
        let end = self.data.window(frame.ends_at + cells * frame.bit_width - frame.bit_width);
        select_unpredictable(cells == 0, 0, end & ((1 << frame.bit_width) - 1))
    }

    /// The first position of the cell of `symbol` in `block`, or with `past` the one after its last.
    /// That cell must exist.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn bound(&self, symbol: Symbol, block: u64, past: bool) -> u64 {
        let frame = self.frame(self.frame_number(symbol, block));
        let before = frame.blocks & ((1 << (block % FRAME)) - 1);
        frame.start + self.positions_in(frame, u64::from(before.count_ones()) + u64::from(past))
    }

    /// The position of the first `symbol` from `block` on, or the one after its last.
    #[inline(always)]
    pub fn next_position(&self, symbol: Symbol, block: u64) -> u64 {
        let occurs = self.rows[symbol.index()] < self.rows[symbol.index() + 1];
        let number = self.frame_number(symbol, if occurs { block } else { 0 });
        if occurs && self.offsets.get(number) != self.offsets.get(number + 1) {
            self.bound(symbol, block, false)
        } else {
            self.frame(number).start
        }
    }

    /// The cell that holds `position`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, position: u64) -> Option<Cell> {
        let sample = position / SAMPLED;
        let first = self.samples.get(sample);
        let last = self.samples.get(sample + 1);
        let last = if sample + 1 < self.samples.len() { last } else { u64::MAX };
        let number = partition_point(
            first.saturating_add(1)..last.saturating_add(1).min(self.offsets.len()),
            #[inline(always)]
            |number| self.frame(number).start <= position,
        ) - 1;

        let frame = self.frame(number);
        let blocks = frame.blocks;
        let rank = position.wrapping_sub(frame.start);
        let cell = partition_point(
            1..blocks.count_ones().into(),
            #[inline(always)]
            |cells| self.positions_in(frame, cells) <= rank,
        ) - 1;
        let before = self.positions_in(frame, cell);
        let through = self.positions_in(frame, cell + 1);
        let row = number.checked_div(self.frames_in_row)?;
        let column = number % self.frames_in_row;
        Some(Cell {
            symbol: *self.symbols.get(row as usize)?,
            block: (column * FRAME) as u32 + cpu.select_in_word(blocks, cell as u32),
            rank: rank.wrapping_sub(before) as u16,
            len: through.wrapping_sub(before) as u16,
        })
    }
}

/// Appends a frame with `cells` whose first position is `start`, and returns its number of positions.
fn write_frame(data: &mut Vec<u8>, start: u64, cells: &[(u32, u16)]) -> u64 {
    let mut ends = Vec::new();
    let mut blocks = 0_u64;
    let mut total = 0;
    for &(block, count) in cells {
        blocks |= 1 << (u64::from(block) % FRAME);
        total += u64::from(count);
        ends.push(total);
    }
    let mut bits = BitsMut::default();
    let bit_width = bits_needed(total);
    bits.extend([(blocks, 64), (start, START_BITS), (bit_width.into(), 5)].into_iter());
    bits.extend(ends.into_iter().map(|end| (end, bit_width)));
    data.extend_from_slice(bits.as_bytes());
    total
}
