//! The first position of each symbol in each block.
//!
//! A *cell* is the occurrences of one symbol in one block. Sorted by symbol and then by block, the
//! cells' positions follow one another. They are stored in *frames* of 64 blocks:
//!
//! ```text
//!                blocks 0-63   blocks 64-127
//! symbol `a`    | frame 0     | frame 1     |       a frame's entry: its first position, and where
//! symbol `b`    | frame 2     | frame 3     |       its data is
//!
//! data of a frame    | u64: the blocks that have a cell | where each cell ends, from the frame's start |
//! ```
//!
//! A frame without cells has no data, and a symbol that occurs nowhere has no frames.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::super::Symbol;
use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{Bits, BitsMut, Cpu, PackedInts, partition_point, width_of};

/// The blocks in a frame.
const FRAME: u64 = 64;
/// The positions between two samples.
const SAMPLED: u64 = 2048;
/// The bytes of a bit for each symbol.
const PRESENT_BYTES: usize = Symbol::COUNT.div_ceil(8);

pub(super) struct Cells<'a> {
    /// All its fields.
    pub bytes: &'a [u8],
    /// For each symbol, and then once more: the number of smaller ones that occur. That is its row.
    rows: [u16; Symbol::COUNT + 1],
    /// The symbol of each row.
    symbols: [Symbol; Symbol::COUNT],
    frames_in_row: u64,
    /// Each frame's first position above the `offset_width` bits of its place in `data`. One more
    /// entry holds the ends of both.
    frames: PackedInts<'a>,
    offset_width: u32,
    data: Bits<'a>,
    /// The frame of every 2,048th position.
    samples: PackedInts<'a>,
}

/// A frame that has been looked up.
#[derive(Clone, Copy)]
struct Frame {
    start: u64,
    /// Where its data is, and the width of each end there.
    offset: u64,
    width: u64,
}

/// The cell that holds a position.
pub(super) struct Cell {
    pub symbol: Symbol,
    pub block: u64,
    /// The cell's positions before that one, and all of them.
    pub rank: u64,
    pub len: u64,
}

impl<'a> Cells<'a> {
    /// Writes the cells of so many `blocks`. For each symbol, `cells` has the blocks in which it
    /// occurs, and how often.
    pub fn write(out: &mut FieldsMut, blocks: u64, cells: &[Vec<(u32, u16)>]) {
        let (mut present, mut frames, mut data) = ([0; PRESENT_BYTES], Vec::new(), Vec::new());
        let (mut samples, mut position) = (Vec::new(), 0);
        for (symbol, mut rest) in cells.iter().map(Vec::as_slice).enumerate() {
            if rest.is_empty() {
                continue;
            }
            present[symbol / 8] |= 1 << (symbol % 8);
            for frame in 0..blocks.div_ceil(FRAME) {
                let inside;
                let len = rest.partition_point(|&(block, _)| u64::from(block) / FRAME == frame);
                (inside, rest) = rest.split_at(len);
                frames.push((position, data.len() as u64));
                position += write_frame(&mut data, inside);
                samples.resize(position.div_ceil(SAMPLED) as usize, frames.len() as u64 - 1);
            }
        }
        frames.push((position, data.len() as u64));
        data.extend([0; 8]);

        let offset_width = width_of(data.len() as u64);
        out.bytes(&present);
        out.blob(&data);
        PackedInts::write(out, frames.iter().map(|(start, offset)| start << offset_width | offset));
        PackedInts::write(out, samples.iter().copied());
    }

    pub fn read(fields: &mut Fields<'a>, blocks: u64) -> Result<Self> {
        let (bytes, present) = (fields.rest(), Bits(fields.bytes(PRESENT_BYTES as u64)?));
        let (mut rows, mut symbols) = ([0; Symbol::COUNT + 1], [Symbol::ACCEPT; Symbol::COUNT]);
        for symbol in 0..Symbol::COUNT {
            symbols[usize::from(rows[symbol])] = Symbol(symbol as u16);
            rows[symbol + 1] = rows[symbol] + u16::from(present.0[symbol / 8] >> (symbol % 8) & 1);
        }
        let (data, frames) = (Bits(fields.blob()?), PackedInts::read(fields)?);
        let (frames_in_row, samples) = (blocks.div_ceil(FRAME), PackedInts::read(fields)?);
        let whole = frames.len() == u64::from(rows[Symbol::COUNT]) * frames_in_row + 1;
        fields.require(whole, "there is not a frame for each symbol and every 64 blocks")?;
        let offset_width = width_of(data.0.len() as u64);
        Ok(Self { bytes, rows, symbols, frames_in_row, frames, offset_width, data, samples })
    }

    /// Whether `symbol` occurs at all.
    #[inline(always)]
    pub fn has(&self, symbol: Symbol) -> bool {
        self.rows[symbol.index()] < self.rows[symbol.index() + 1]
    }

    #[inline(always)]
    fn frame_number(&self, symbol: Symbol, block: u64) -> u64 {
        u64::from(self.rows[symbol.index()]) * self.frames_in_row + block / FRAME
    }

    #[inline(always)]
    fn frame(&self, number: u64) -> Frame {
        let (entry, next) = (self.frames.get(number), self.frames.get(number.wrapping_add(1)));
        let (start, end) = (entry >> self.offset_width, next >> self.offset_width);
        let width = u64::from(width_of(end.wrapping_sub(start))) % 32;
        Frame { start, offset: entry & ((1 << self.offset_width) - 1), width }
    }

    /// The positions in the first `cells` cells of `frame`.
    #[inline(always)]
    fn positions_in(&self, frame: Frame, cells: u64) -> u64 {
        let at = 8 * frame.offset + FRAME + cells * frame.width - frame.width;
        select_unpredictable(cells == 0, 0, self.data.window(at) & ((1 << frame.width) - 1))
    }

    /// The position of the first `symbol` from `block` on. With `past`, it is the position after
    /// those in the block, which must then have some.
    #[inline(always)]
    pub fn start(&self, symbol: Symbol, block: u64, past: bool) -> u64 {
        let frame = self.frame(self.frame_number(symbol, block));
        let before = self.data.word(frame.offset) & ((1 << (block % FRAME)) - 1);
        let cells = u64::from(before.count_ones()) + u64::from(past);
        frame.start.wrapping_add(self.positions_in(frame, cells))
    }

    /// Starts loading what [`start`](Self::start) will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, symbol: Symbol, block: u64) {
        let offset = self.frames.get(self.frame_number(symbol, block)) & ((1 << self.offset_width) - 1);
        cpu.prefetch(self.data.0, offset);
        cpu.prefetch(self.data.0, offset + block % FRAME + 8);
    }

    /// The cell that holds `position`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, position: u64) -> Option<Cell> {
        let sample = position / SAMPLED;
        let (first, last) = (self.samples.get(sample), self.samples.get(sample + 1));
        let last = if sample + 1 < self.samples.len() { last } else { u64::MAX };
        let number = partition_point(
            first.saturating_add(1)..last.saturating_add(1).min(self.frames.len()),
            #[inline(always)]
            |frame| self.frames.get(frame) >> self.offset_width <= position,
        ) - 1;

        let frame = self.frame(number);
        let (blocks, rank) = (self.data.word(frame.offset), position.wrapping_sub(frame.start));
        let cell = partition_point(
            1..blocks.count_ones().into(),
            #[inline(always)]
            |cells| self.positions_in(frame, cells) <= rank,
        ) - 1;
        let (before, through) = (self.positions_in(frame, cell), self.positions_in(frame, cell + 1));
        let (row, column) = (number.checked_div(self.frames_in_row)?, number % self.frames_in_row);
        Some(Cell {
            symbol: *self.symbols.get(row as usize)?,
            block: column * FRAME + u64::from(cpu.select_in_word(blocks, cell as u32)),
            rank: rank.wrapping_sub(before),
            len: through.wrapping_sub(before),
        })
    }
}

/// Appends the data of a frame with `cells`, and returns its number of positions.
fn write_frame(data: &mut Vec<u8>, cells: &[(u32, u16)]) -> u64 {
    let mut ends = Vec::new();
    let (mut blocks, mut total) = (0_u64, 0);
    for &(block, count) in cells {
        blocks |= 1 << (u64::from(block) % FRAME);
        total += u64::from(count);
        ends.push(total);
    }
    if total > 0 {
        let mut bits = BitsMut::default();
        bits.push(blocks, 64);
        bits.extend(ends.into_iter().map(|end| (end, width_of(total))));
        data.extend_from_slice(bits.as_bytes());
    }
    total
}
