//! The symbols in blocks of bit planes.
//!
//! Each [block](block) has a code over its own alphabet: states that are close in co-lexicographic
//! order have alike pasts and so alike edges, so a block pays for its context only. A position is a
//! rank within the block, plus a start from the [cells](cells).

mod block;
mod cells;
mod encode;
mod find;
mod verify;

use alloc::vec::Vec;
use core::ops::Range;

use crate::Result;
use crate::automaton::{MAX_STORED_SLOTS, Position, Slot, Symbol};
use crate::container::Fields;
use crate::succinct::planes::{SPAN, add_second_tier, all_codes, code_at};
use crate::succinct::{Cpu, dispatch};
use crate::support::byte_set::ByteSet;
use block::{BLOCK, Block, Rank};
pub(crate) use cells::Cell;
use cells::Cells;

/// The cache lines of a typical block's middle and one of its spans.
const PREFETCHED_LINES: u64 = 8;

pub(crate) struct PlaneSymbols<'a> {
    len: u64,
    /// Accept marks fill up the last block, and there is at least one of those.
    blocks: &'a [Block],
    bytes: &'a [u8],
    cells: Cells<'a>,
}

impl<'a> PlaneSymbols<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(MAX_STORED_SLOTS, "the number of slots")?;
        // The directory ties the length to the size of the file.
        let blocks = fields.array(len / BLOCK + 1)?;
        let bytes = fields.blob()?;
        Ok(Self { len, blocks, bytes, cells: Cells::read(fields, len / BLOCK + 1)? })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The block of `slot`.
    #[inline(always)]
    fn block(&self, slot: u64) -> Option<&'a Block> {
        self.blocks.get(usize::try_from(slot / BLOCK).ok()?)
    }

    /// Starts loading what a query at `slot` reads.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, slot: u64) {
        let Some(block) = self.block(slot) else { return };
        let start =
            block.middle().wrapping_sub(if slot & SPAN == 0 { block.span_len() } else { 0 });
        for line in 0..PREFETCHED_LINES {
            cpu.prefetch(self.bytes, (start as u64).wrapping_add(64 * line));
        }
    }

    /// The position of `slot`, which holds `symbol` and has `rank` in its block.
    #[inline(always)]
    fn position(&self, symbol: Symbol, slot: u64, rank: Rank) -> Position {
        Position(self.cells.bound(symbol, slot / BLOCK, rank.from_end).wrapping_add(rank.offset))
    }

    /// What `slot` holds. Past the last block, that is the accept mark.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, slot: u64) -> Slot {
        let Some(block) = self.block(slot) else {
            return Slot { symbol: Symbol::ACCEPT, position: Position(0) };
        };
        let (leaf, rank) = self.access(cpu, block, slot);
        let symbol = self.leaf(block, leaf);
        Slot { symbol, position: self.position(symbol, slot, rank) }
    }

    /// The label in `slot`, which takes no rank unless it is in the second tier.
    #[inline(always)]
    pub fn label(&self, cpu: Cpu, slot: u64) -> Option<u8> {
        let block = self.block(slot)?;
        let mut leaf = code_at(self.first_tier(block, slot), slot);
        if leaf == block.escape() {
            leaf = dispatch!(cpu, |cpu| self.access(cpu, block, slot).0);
        }
        self.leaf(block, leaf).label()
    }

    /// Whether `slot` holds the accept mark, for less than [`get`](Self::get) takes.
    #[inline(always)]
    pub fn is_accept(&self, cpu: Cpu, slot: u64) -> bool {
        let Some(block) = self.block(slot) else { return true };
        let accept = block.accept.get().into();
        let code = code_at(self.first_tier(block, slot), slot);
        if code == block.escape() && accept >= code {
            return dispatch!(cpu, |cpu| self.access(cpu, block, slot).0 == accept);
        }
        code == accept
    }

    /// The position of the first slot from `slot` on that holds `symbol`. If there is none, it is the
    /// position after the symbol's last.
    #[inline(always)]
    fn rank(&self, cpu: Cpu, symbol: Symbol, slot: u64) -> u64 {
        let slot = slot.min(self.len);
        if let Some(block) = self.block(slot)
            && let Some(leaf) = self.leaf_of(cpu, block, symbol)
        {
            return self.position(symbol, slot, self.ranks_in(cpu, block, leaf, [slot])[0]).0;
        }
        self.cells.next_position(symbol, slot / BLOCK)
    }

    /// The ranks of both ends of `slots` for the price of one, if they lie in one span.
    #[inline(always)]
    fn ranks_in_one_span(&self, cpu: Cpu, symbol: Symbol, slots: &Range<u64>) -> Option<[u64; 2]> {
        if slots.start / SPAN != slots.end / SPAN {
            return None;
        }
        let block = self.block(slots.start)?;
        let Some(leaf) = self.leaf_of(cpu, block, symbol) else {
            return Some([self.cells.next_position(symbol, slots.start / BLOCK); 2]);
        };
        let [start, end] = self.ranks_in(cpu, block, leaf, [slots.start, slots.end]);
        let base = self.cells.bound(symbol, slots.start / BLOCK, start.from_end);
        Some([base.wrapping_add(start.offset), base.wrapping_add(end.offset)])
    }

    /// The positions of the occurrences of `symbol` within `slots`.
    #[inline(never)]
    pub fn ranks(&self, cpu: Cpu, symbol: Symbol, slots: Range<u64>) -> Range<u64> {
        let mut bounds = [slots.start, slots.end];
        dispatch!(cpu, |cpu| {
            if let Some(positions) = self.ranks_in_one_span(cpu, symbol, &slots) {
                bounds = positions;
                return;
            }
            for bound in &mut bounds {
                *bound = self.rank(cpu, symbol, *bound);
            }
        });
        // No more of them can be `symbol` than there are.
        let most = slots.end.min(self.len).saturating_sub(slots.start);
        bounds[0]..bounds[1].min(bounds[0].saturating_add(most))
    }

    /// Adds the labels within `slots` to the empty `labels`, and perhaps others.
    #[inline(always)]
    pub fn add_labels(&self, cpu: Cpu, slots: Range<u64>, labels: &mut ByteSet) {
        /// Up to this many slots are read one by one. The next constant is the number of blocks
        /// that are read by their alphabets.
        const FEW_SLOTS: u64 = 12;
        const FEW_BLOCKS: u64 = 16;
        let blocks = slots.start / BLOCK..slots.end.div_ceil(BLOCK);
        if slots.end.saturating_sub(slots.start) <= FEW_SLOTS {
            for slot in slots {
                labels.extend(self.label(cpu, slot));
            }
        } else if blocks.end - blocks.start <= FEW_BLOCKS {
            for block in blocks.filter_map(|number| self.block(number * BLOCK)) {
                let leaves = self.bytes.iter().skip(block.middle()).take(block.leaves.get().into());
                labels.extend(leaves.copied());
            }
        } else {
            *labels = self.cells.labels;
        }
    }

    /// The first position of each symbol.
    pub fn first_positions(&self) -> [u64; Symbol::COUNT] {
        core::array::from_fn(|symbol| self.cells.next_position(Symbol(symbol as u16), 0))
    }

    /// The cell that holds `position`, which is the first half of a select.
    #[inline(always)]
    pub fn cell(&self, cpu: Cpu, position: Position) -> Option<Cell> {
        self.cells.find(cpu, position.0)
    }

    /// The slot that has the position for which `cell` was found.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, cell: Cell) -> Option<u64> {
        let block = self.blocks.get(cell.block as usize)?;
        let leaf = self.leaf_of(cpu, block, cell.symbol)?;
        let lane = self.select_in(cpu, block, leaf, (cell.rank.into(), cell.len.into()))?;
        Some(u64::from(cell.block) * BLOCK + lane)
    }

    /// The leaf at each lane of `block`, and how many of them are escapes.
    #[inline(always)]
    fn all_leaves(&self, block: &Block) -> ([[u32; SPAN as usize]; 2], usize) {
        let mut spans =
            [all_codes(self.first_tier(block, 0)), all_codes(self.first_tier(block, SPAN))];
        let second_tier = all_codes(self.second_tier(block));
        let escapes =
            add_second_tier(spans.as_flattened_mut(), block.escape() as u32, &second_tier, 0);
        (spans, escapes)
    }

    /// Appends the symbols of block `number` to `symbols`, if there is such a block.
    #[inline(always)]
    pub fn decode_block(&self, number: usize, symbols: &mut Vec<Symbol>) {
        let Some(block) = self.blocks.get(number) else { return };
        let mut symbol_of_leaf = [Symbol::ACCEPT; BLOCK as usize];
        for (leaf, symbol) in (0..block.leaves.get()).zip(&mut symbol_of_leaf) {
            *symbol = self.leaf(block, leaf.into());
        }
        let (leaves, _) = self.all_leaves(block);
        let len = (self.len - number as u64 * BLOCK).min(BLOCK) as usize;
        let leaves = leaves.as_flattened()[..len].iter();
        symbols.extend(leaves.map(|&leaf| symbol_of_leaf[leaf as usize % BLOCK as usize]));
    }
}
