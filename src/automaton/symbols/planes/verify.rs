//! The invariants of the symbols.

use alloc::{vec, vec::Vec};

use super::PlaneSymbols;
use super::block::{BLOCK, Block, UNIT};
use super::cells::Cells;
use crate::automaton::Symbol;
use crate::container::FieldsMut;
use crate::succinct::planes::{PADDING, SPAN};
use crate::support::verdict::{Verdict, ensure};

impl PlaneSymbols<'_> {
    pub fn verify(&self) -> Verdict {
        let mut cells = vec![Vec::new(); Symbol::COUNT];
        let mut end = 0;
        for (number, block) in (0..).zip(self.blocks) {
            let follows = block.middle() == end + block.span_len();
            ensure(follows, "a block does not start where the last ends")?;
            let narrow = block.first_bit_width().max(block.second_bit_width()) <= 10
                && usize::from(block.leaves.get()) <= Symbol::COUNT
                && block.accept.get() <= block.leaves.get();
            ensure(narrow, "a block has too many leaves or too wide a code")?;
            let middle =
                block.second_tier_at() + block.stride() * usize::from(block.second_bit_width());
            let middle = middle.next_multiple_of(UNIT);
            ensure(usize::from(block.middle_len.get()) == middle, "a block's length is wrong")?;
            end = block.middle() + middle + block.span_len();
            ensure(end + PADDING <= self.bytes.len(), "a block runs past the end")?;
            self.verify_block(number, block, &mut cells)?;
        }
        let padded = self.bytes.get(end..) == Some(&[0; PADDING]);
        ensure(padded, "the blocks are not followed by 64 zero bytes")?;

        // The blocks determine the cells to the last bit.
        let right = FieldsMut::collect(|out| Cells::write(out, self.blocks.len() as u64, &cells));
        ensure(right == self.cells.bytes, "the cells give wrong positions")
    }

    /// Checks block `number`, and adds its leaves to the `cells` of their symbols.
    fn verify_block(&self, number: u32, block: &Block, cells: &mut [Vec<(u32, u16)>]) -> Verdict {
        let (leaves, escapes) = self.all_leaves(block);
        let counted = escapes == usize::from(block.escapes.get()) && escapes as u64 <= SPAN;
        ensure(counted, "a block's number of escapes is wrong")?;
        let mut counts = vec![0; block.leaves.get().into()];
        for (slot, &leaf) in (u64::from(number) * BLOCK..).zip(leaves.as_flattened()) {
            *counts.get_mut(leaf as usize).ok_or("a code has no leaf")? += 1;
            let filled = slot < self.len || leaf == block.accept.get().into();
            ensure(filled, "the last block is not filled with accept marks")?;
        }
        for (leaf, count) in (0..).zip(counts) {
            let symbol = self.leaf(block, leaf);
            let label = self.bytes[block.middle() + leaf as usize];
            ensure(
                count > 0 && label == symbol.label().unwrap_or(0),
                "a leaf is unused or malformed",
            )?;
            let cells = &mut cells[symbol.index()];
            let is_new = cells.last().is_none_or(|&(last, _)| last != number);
            ensure(is_new, "a block has two leaves for one symbol")?;
            cells.push((number, count));
        }
        Ok(())
    }
}
