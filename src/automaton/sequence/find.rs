//! Finding one symbol among a few neighbours: an edge among its state's slots.

use super::Sequence;
use super::block::Block;
use super::span::{Marks, SPAN};
use crate::succinct::{Cpu, dispatch};

/// A symbol that was looked for.
#[derive(Clone, Copy)]
pub(in crate::automaton) struct Found {
    /// The number of indices before it, of those searched.
    pub before: u64,
    pub symbol: u64,
    pub position: u64,
}

/// Up to 64 neighbouring places of one span.
#[derive(Clone, Copy)]
struct Window<'a> {
    block: &'a Block,
    first: u64,
    /// A bit for each place.
    places: u64,
}

impl Sequence<'_> {
    /// Looks among the `len` indices from `first` on for a symbol below `limit` whose lowest byte is
    /// `low`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, first: u64, len: u64, low: u8, limit: u64) -> Option<Found> {
        // Nearly always one window holds the indices, and the first or second candidate is the one.
        // Without a loop, the compiler does not hoist and spill the set-up of the rare cases.
        let block = self.block(first)?;
        let candidates = self.candidates(cpu, block, 0, low);
        if len.wrapping_sub(1) < 64 && first % SPAN + len <= SPAN && candidates != 0 {
            let window = Window { block, first, places: u64::MAX >> (64 - len) };
            let found = self.try_leaf(cpu, window, candidates.trailing_zeros().into(), limit);
            let others = candidates & (candidates - 1);
            if found.is_some() {
                return found;
            }
            let found = match others {
                0 => None,
                _ => self.try_leaf(cpu, window, others.trailing_zeros().into(), limit),
            };
            if found.is_some() || others.count_ones() <= 1 && block.leaves.get() <= 64 {
                return found;
            }
        }
        self.find_anywhere(cpu, first, len, low, limit)
    }

    #[inline(never)]
    fn find_anywhere(&self, cpu: Cpu, start: u64, len: u64, low: u8, limit: u64) -> Option<Found> {
        dispatch!(cpu, move |cpu| {
            let mut passed = 0;
            while passed < len {
                let first = start.wrapping_add(passed);
                let part = (len - passed).min(64).min(SPAN - first % SPAN);
                let window =
                    Window { block: self.block(first)?, first, places: u64::MAX >> (64 - part) };
                let found = self.find_leaf(
                    cpu,
                    window.block,
                    low,
                    #[inline(always)]
                    |leaf| self.try_leaf(cpu, window, leaf, limit),
                );
                if let Some(found) = found {
                    return Some(Found { before: passed + found.before, ..found });
                }
                passed += part;
            }
            None
        })
    }

    /// The first occurrence of `leaf` in `window`, if its symbol is below `limit`.
    #[inline(always)]
    fn try_leaf(&self, cpu: Cpu, window: Window<'_>, leaf: u64, limit: u64) -> Option<Found> {
        let Window { block, first, places } = window;
        let code = leaf.min(block.escape());
        let marks = Marks::of(cpu, self.first_tier(block, first), code);
        let matches = marks.window(first) & places;
        if matches == 0 {
            return None;
        }
        let (mut before, mut offset) = (matches.trailing_zeros(), marks.offset(cpu, first));
        if leaf >= block.escape() {
            // The matches are escapes, and their second codes are neighbours too.
            let place = block.second_place(offset);
            (before, offset) = dispatch!(cpu, move |cpu| {
                let marks = Marks::of(cpu, self.second_tier(block), leaf - code);
                (
                    cpu.select_in_word(matches, marks.window(place).trailing_zeros()),
                    marks.count(cpu, place, false),
                )
            });
        }
        let (symbol, base) = self.leaf(block, leaf);
        (before < 64 && symbol < limit).then_some(Found {
            before: before.into(),
            symbol,
            position: base.wrapping_add(offset),
        })
    }
}
