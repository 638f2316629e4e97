//! A sequence of symbols that maps each index to its *position*, and back. The position is where the
//! index would be if the sequence were sorted stably by symbol.
//!
//! It does the work of a wavelet tree, as a two-level one for each block over the block's own
//! alphabet. States that are close in co-lexicographic order have alike pasts and so alike edges, so
//! a block pays for its context only.

mod block;
mod decode;
#[cfg(feature = "build")]
mod encode;
mod find;
mod span;
mod verify;

use core::ops::Range;

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Cpu, EliasFano, dispatch, width_of};
use block::{BLOCK, Block};
use span::{SPAN, code_at};

/// The zero bytes after the last block, which loads may run into.
const PADDING: usize = 64;
/// The cache lines of a typical block's middle and one of its spans.
const PREFETCHED_LINES: u64 = 10;
/// The most symbols in an alphabet.
pub(crate) const MAX_ALPHABET: u32 = 1 << 24;

#[derive(Clone, Copy)]
pub(super) struct Sequence<'a> {
    len: u64,
    alphabet: u64,
    blocks: &'a [Block],
    bytes: &'a [u8],
    /// A leaf's record is its base above the `high_width` bits of its symbol that its lowest byte lacks.
    high_width: u32,
    record_width: u32,
    /// A *cell* is the occurrences of one symbol in one block. These are each cell's
    /// `symbol * blocks + block`, in order,
    cells: EliasFano<'a>,
    /// and each cell's first position, and then the length.
    cell_starts: EliasFano<'a>,
}

/// The bits of a symbol above its lowest byte, and those of a leaf's record: at most 55.
fn record_widths(len: u64, alphabet: u64) -> (u32, u32) {
    let high_width = width_of(alphabet.saturating_sub(1) >> 8);
    (high_width, high_width + width_of(len + SPAN))
}

impl<'a> Sequence<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(1 << 38, "a length")?;
        let alphabet = fields.at_most(MAX_ALPHABET.into(), "an alphabet's size")?;
        // The directory ties the length to the size of the file.
        let (blocks, bytes) = (fields.array(len.div_ceil(BLOCK))?, fields.blob()?);
        let (cells, cell_starts) = (EliasFano::read(fields)?, EliasFano::read(fields)?);
        fields.require(cell_starts.len() == cells.len() + 1, "a cell has no start")?;
        let (high_width, record_width) = record_widths(len, alphabet);
        Ok(Self { len, alphabet, blocks, bytes, high_width, record_width, cells, cell_starts })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Every symbol is less than this.
    #[inline(always)]
    pub fn alphabet(&self) -> u64 {
        self.alphabet
    }

    #[inline(always)]
    pub fn blocks(&self) -> u64 {
        self.blocks.len() as u64
    }

    /// The block of `index`.
    #[inline(always)]
    fn block(&self, index: u64) -> Option<&'a Block> {
        self.blocks.get((index / BLOCK) as usize)
    }

    /// Starts loading what a query at `index` reads.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, index: u64) {
        let Some(block) = self.block(index) else { return };
        let start =
            block.middle().wrapping_sub(if index & SPAN == 0 { block.span_len() } else { 0 });
        for line in 0..PREFETCHED_LINES {
            cpu.prefetch(self.bytes, (start as u64).wrapping_add(64 * line));
        }
    }

    /// The symbol at `index` and its position. Past the last block the symbol is the alphabet's size.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, index: u64) -> (u64, u64) {
        let Some(block) = self.block(index) else { return (self.alphabet, 0) };
        cpu.prefetch(self.bytes, block.middle() as u64 + 32);
        let (leaf, offset) = self.access(cpu, block, index);
        let (symbol, base) = self.leaf(block, leaf);
        (symbol, base.wrapping_add(offset))
    }

    /// The symbol that [`get`](Self::get) returns, for less.
    #[inline(always)]
    pub fn symbol(&self, cpu: Cpu, index: u64) -> u64 {
        let Some(block) = self.block(index) else { return self.alphabet };
        match code_at(self.first_tier(block, index), index) {
            code if code == block.escape() => dispatch!(cpu, |cpu| self.get(cpu, index).0),
            code => self.leaf(block, code).0,
        }
    }

    /// The first answer that `check` gives for a leaf of `block` whose symbol's lowest byte is `low`.
    #[inline(always)]
    fn find_leaf<T>(
        &self,
        cpu: Cpu,
        block: &Block,
        low: u8,
        mut check: impl FnMut(u64) -> Option<T>,
    ) -> Option<T> {
        let mut from = 0;
        while from < block.leaves.get().into() {
            let mut candidates = self.candidates(cpu, block, from, low);
            while candidates != 0 {
                if let Some(answer) = check(from + u64::from(candidates.trailing_zeros())) {
                    return Some(answer);
                }
                candidates &= candidates - 1;
            }
            from += 64;
        }
        None
    }

    /// The leaf of `symbol` in `block`, and its base.
    #[inline(always)]
    fn leaf_of(&self, cpu: Cpu, block: &Block, symbol: u64) -> Option<(u64, u64)> {
        self.find_leaf(
            cpu,
            block,
            symbol as u8,
            #[inline(always)]
            |leaf| {
                let (found, base) = self.leaf(block, leaf);
                (found == symbol).then_some((leaf, base))
            },
        )
    }

    /// The position of the first `symbol` from `index` on, or after its last.
    #[inline(always)]
    fn rank(&self, cpu: Cpu, symbol: u64, index: u64) -> u64 {
        dispatch!(cpu, move |cpu| {
            let number = if index < self.len { index / BLOCK } else { self.blocks() };
            if let Some(block) = self.blocks.get(number as usize)
                && let Some((leaf, base)) = self.leaf_of(cpu, block, symbol)
            {
                return base.wrapping_add(self.rank_in(cpu, block, leaf, index));
            }
            let name = symbol.wrapping_mul(self.blocks()).wrapping_add(number);
            self.cell_starts.get(cpu, self.cells.count_below(cpu, name))
        },)
    }

    /// The positions of the occurrences of `symbol` within `indices`.
    #[inline(never)]
    pub fn ranks(&self, cpu: Cpu, symbol: u64, indices: Range<u64>) -> Range<u64> {
        let (start, end) =
            (self.rank(cpu, symbol, indices.start), self.rank(cpu, symbol, indices.end));
        // No more of them can be `symbol` than there are.
        let most = indices.end.min(self.len).saturating_sub(indices.start);
        start..end.min(start.saturating_add(most))
    }

    /// The symbol and the index that have `position`.
    #[inline(never)]
    pub fn select(&self, cpu: Cpu, position: u64) -> Option<(u64, u64)> {
        dispatch!(cpu, |cpu| {
            let cell =
                self.cell_starts.count_below(cpu, position.checked_add(1)?).checked_sub(1)?;
            let name = self.cells.get(cpu, cell);
            let (symbol, number) = (name.checked_div(self.blocks())?, name % self.blocks());
            let block = self.blocks.get(number as usize)?;
            let (leaf, base) = self.leaf_of(cpu, block, symbol)?;
            let place = self.select_in(cpu, block, leaf, position.wrapping_sub(base))?;
            Some((symbol, number * BLOCK + place))
        },)
    }

    /// Whether `test` holds for the first position of some symbol within `indices`. It may be asked
    /// about later ones too. The time is linear in the size of the alphabet.
    #[inline(always)]
    pub fn any_first_position(
        &self,
        cpu: Cpu,
        indices: Range<u64>,
        mut test: impl FnMut(u64) -> bool,
    ) -> bool {
        /// Reading this many symbols costs about what the ranks of one do.
        const READS_PER_RANK: u64 = 4;
        let bit = |symbol: u64| 1_u64.unbounded_shl(symbol as u32);
        let (mut seen, read) =
            (0, indices.end.min(indices.start.saturating_add(READS_PER_RANK * self.alphabet)));
        for index in indices.start..read {
            let symbol = bit(self.symbol(cpu, index));
            if seen & symbol == 0 && test(self.get(cpu, index).1) {
                return true;
            }
            seen |= symbol;
        }
        let mut unseen = (0..self.alphabet).filter(|&symbol| seen & bit(symbol) == 0);
        read < indices.end
            && unseen.any(|symbol| {
                self.ranks(cpu, symbol, read..indices.end).next().is_some_and(&mut test)
            })
    }
}
