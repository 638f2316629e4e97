//! Finding a label among a few neighbouring slots: an edge among those of its state.

use super::PlaneSymbols;
use super::block::{Block, Rank};
use crate::automaton::{Slot, Symbol};
use crate::succinct::planes::{Marks, SPAN};
use crate::succinct::{Cpu, dispatch};

/// Up to 64 neighbouring slots of one span.
#[derive(Clone, Copy)]
struct Window<'a> {
    block: &'a Block,
    first: u64,
    /// A bit for each slot.
    slots: u64,
}

impl PlaneSymbols<'_> {
    /// The edge with `label` among the `len` slots from `first` on, and how many of those precede it.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, first: u64, len: u64, label: u8) -> Option<(u64, Slot)> {
        // Nearly always one window holds the slots, and the block has at most 64 leaves. That case is
        // written out here. Given the general loop, the compiler prepares the rare cases on every call.
        let block = self.block(first)?;
        let leaves = self.leaves_with(cpu, block, 0, label);
        if len.wrapping_sub(1) < 64 && first % SPAN + len <= SPAN && leaves != 0 {
            let window = Window { block, first, slots: u64::MAX >> (64 - len) };
            let found = self.try_leaf(cpu, window, leaves.trailing_zeros().into(), label);
            if found.is_some() {
                return found;
            }
            // A label has two leaves at most: a tree edge and a back edge.
            let other = leaves & (leaves - 1);
            if other != 0 {
                return self.try_leaf(cpu, window, other.trailing_zeros().into(), label);
            } else if block.leaves.get() <= 64 {
                return None;
            }
        }
        self.find_anywhere(cpu, first, len, label)
    }

    #[inline(never)]
    fn find_anywhere(&self, cpu: Cpu, start: u64, len: u64, label: u8) -> Option<(u64, Slot)> {
        dispatch!(cpu, move |cpu| {
            let mut passed = 0;
            while passed < len {
                let first = start.wrapping_add(passed);
                let taken = (len - passed).min(64).min(SPAN - first % SPAN);
                let window =
                    Window { block: self.block(first)?, first, slots: u64::MAX >> (64 - taken) };
                for symbol in [Symbol::tree(label), Symbol::back(label)] {
                    if let Some(leaf) = self.leaf_of(cpu, window.block, symbol)
                        && let Some((before, slot)) = self.try_leaf(cpu, window, leaf, label)
                    {
                        return Some((passed + before, slot));
                    }
                }
                passed += taken;
            }
            None
        })
    }

    /// The first occurrence in `window` of `leaf`, an edge with `label`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn try_leaf(&self, cpu: Cpu, window: Window<'_>, leaf: u64, label: u8) -> Option<(u64, Slot)> {
        let Window { block, first, slots } = window;
        let code = leaf.min(block.escape());
        let marks = Marks::of(cpu, self.first_tier(block, first), code);
        let matches = marks.window(first) & slots;
        if matches == 0 {
            return None;
        }
        let mut before = matches.trailing_zeros();
        let mut rank = Rank::in_first_tier(cpu, marks, first);
        if leaf >= block.escape() {
            // The matches are escapes, and their second codes are neighbours too.
            let lane = block.second_lane(rank);
            (before, rank) = dispatch!(cpu, move |cpu| {
                let marks = Marks::of(cpu, self.second_tier(block), leaf - code);
                let before = cpu.select_in_word(matches, marks.window(lane).trailing_zeros());
                (before, Rank::in_second_tier(cpu, marks, lane))
            });
            if before >= 64 {
                return None;
            }
        }
        let symbol = Symbol::edge(label, self.is_back_edge(block, leaf));
        Some((before.into(), Slot { symbol, position: self.position(symbol, first, rank) }))
    }
}
