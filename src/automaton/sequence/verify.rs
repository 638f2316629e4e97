//! The invariants of a sequence.

use alloc::{vec, vec::Vec};

use super::block::{BLOCK, Block, UNIT};
use super::span::{SPAN, code_at};
use super::{PADDING, Sequence};
use crate::succinct::{Verdict, ensure};

/// A symbol, a block, a first position and a number of occurrences.
type Cell = (u64, u64, u64, u64);

impl Sequence<'_> {
    pub fn verify(&self) -> Verdict {
        let (mut cells, mut end) = (Vec::new(), 0);
        for (number, block) in (0..).zip(self.blocks) {
            ensure(
                block.middle() == end + block.span_len(),
                "a block does not start where the last ends",
            )?;
            let narrow = block.widths.iter().all(|&width| width <= 10)
                && u64::from(block.leaves.get()) <= BLOCK;
            ensure(narrow, "a block has too many leaves or too wide a code")?;
            let middle = self.second_tier_at(block)
                + usize::from(block.stride) * usize::from(block.widths[1]);
            ensure(
                usize::from(block.middle_len.get()) == middle.next_multiple_of(UNIT),
                "a block's length is wrong",
            )?;
            end = block.middle() + middle.next_multiple_of(UNIT) + block.span_len();
            ensure(end + PADDING <= self.bytes.len(), "a block runs past the end")?;
            self.verify_block(number, block, &mut cells)?;
        }
        ensure(
            self.bytes.get(end..) == Some(&[0; PADDING]),
            "the blocks are not followed by 64 zero bytes",
        )?;
        cells.sort_unstable();
        ensure(
            cells.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)),
            "a block has two leaves for one symbol",
        )?;

        self.cells.verify()?;
        self.cell_starts.verify()?;
        let names = cells.iter().map(|&(symbol, block, ..)| symbol * self.blocks() + block);
        ensure(self.cells.iter().eq(names), "the cells are not the blocks' leaves")?;
        let starts = cells.iter().map(|&(_, _, start, _)| start).chain([self.len]);
        let ends = cells.iter().map(|&(_, _, start, count)| start.wrapping_add(count));
        ensure(
            starts.clone().eq([0].into_iter().chain(ends)),
            "a leaf's base gives wrong positions",
        )?;
        ensure(self.cell_starts.iter().eq(starts), "a cell's first position is wrong")
    }

    fn verify_block(&self, number: u64, block: &Block, cells: &mut Vec<Cell>) -> Verdict {
        let (len, escape) = ((self.len - number * BLOCK).min(BLOCK), block.escape());
        // Each leaf's occurrences, and its codes before its base.
        let mut counts = vec![(0, 0); block.leaves.get().into()];
        let (mut escapes, mut early_escapes) = (0, 0);
        for place in 0..BLOCK {
            let (mut leaf, early) =
                (code_at(self.first_tier(block, place), place), u64::from(place < SPAN));
            ensure(
                place < len || leaf == 0 && escape > 0,
                "the last block is not filled with leaf 0",
            )?;
            if leaf == escape {
                leaf += code_at(self.second_tier(block), escapes);
                (escapes, early_escapes) = (escapes + 1, early_escapes + early);
            }
            let (occurrences, before_base) =
                counts.get_mut(leaf as usize).ok_or("a code has no leaf")?;
            *occurrences += u64::from(place < len);
            *before_base += if leaf < escape { early } else { 0 };
        }
        let counted = escapes <= SPAN
            && u64::from(block.stride) == escapes.div_ceil(8)
            && u64::from(block.early_escapes.get()) == early_escapes;
        ensure(counted, "a block's number of escapes is wrong")?;
        for (leaf, (occurrences, before_base)) in (0..).zip(counts) {
            let (symbol, base) = self.leaf(block, leaf);
            ensure(
                occurrences > 0 && symbol < self.alphabet,
                "a leaf is unused or has no valid symbol",
            )?;
            cells.push((symbol, number, base.wrapping_sub(before_base), occurrences));
        }
        Ok(())
    }
}
