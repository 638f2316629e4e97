//! The symbols as one wavelet tree over run-compressed bits.
//!
//! States that are close in co-lexicographic order have alike edges, so the bits of every node come
//! in runs. The tree numbers the symbols that occur as *leaves*, in the order of a state's slots:
//!
//! ```text
//! symbol     accept   a   a'   b   c'          a quote marks a back edge
//! leaf       0        1   2    3   4
//! ```
//!
//! So one descent finds an edge, whichever kind it is, and counts the slots before it on the way.

use alloc::vec::Vec;
use core::ops::Range;

use super::Cell;
use crate::Result;
use crate::automaton::{Position, Slot, Symbol};
use crate::container::Fields;
use crate::meter::Meter;
use crate::succinct::{Bits, BlockLen, WaveletForest};
use crate::support::byte_set::ByteSet;
use crate::support::verdict::{Verdict, ensure};

/// The bytes of a bit for each symbol.
const PRESENT_BYTES: u64 = Symbol::COUNT.div_ceil(8) as u64;

pub(crate) struct WaveletSymbols<'a> {
    tree: WaveletForest<'a>,
    /// The symbol of each leaf.
    symbols: Vec<Symbol>,
    /// For each symbol, its leaf if it occurs, and otherwise nothing where that leaf would be.
    leaves: [Range<u16>; Symbol::COUNT],
    /// The first position of each symbol, and then the number of slots.
    first_positions: [u32; Symbol::COUNT + 1],
}

/// All symbols, in the order of a state's slots.
fn in_slot_order() -> impl Iterator<Item = Symbol> {
    let edges = (0..=u8::MAX).flat_map(|label| [Symbol::tree(label), Symbol::back(label)]);
    [Symbol::ACCEPT].into_iter().chain(edges)
}

impl<'a> WaveletSymbols<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, symbols: &[Symbol]) {
        let mut present = [false; Symbol::COUNT];
        for symbol in symbols {
            present[symbol.index()] = true;
        }
        let mut leaf_of = [0; Symbol::COUNT];
        let mut leaves = 0;
        for symbol in in_slot_order().filter(|symbol| present[symbol.index()]) {
            leaf_of[symbol.index()] = leaves;
            leaves += 1;
        }
        out.bytes(crate::succinct::BitsMut::from_iter(present).as_bytes());
        let sequence = symbols.iter().map(|symbol| leaf_of[symbol.index()]).collect();
        WaveletForest::write_segments(out, sequence, &[0, leaves.into()], BlockLen::Short);
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let present = Bits(fields.bytes(PRESENT_BYTES)?);
        let tree = WaveletForest::read(fields, BlockLen::Short)?;
        let mut symbols = Vec::new();
        let mut leaves = [const { 0..0 }; Symbol::COUNT];
        for symbol in in_slot_order() {
            let first = symbols.len() as u16;
            symbols.extend(present.bit(symbol.0.into()).then_some(symbol));
            leaves[symbol.index()] = first..symbols.len() as u16;
        }
        let agree =
            tree.alphabet() == symbols.len() as u64 && present.window(Symbol::COUNT as u64) == 0;
        fields.require(agree, "the tree does not have a leaf for each symbol")?;
        // The root has a bit for each slot, which ties their number to the size of the file.
        let has_root = tree.len() <= tree.bits().max(1);
        fields.require(has_root, "the tree has fewer bits than slots")?;

        let mut first_positions = [0_u32; Symbol::COUNT + 1];
        for (symbol, leaves) in leaves.iter().enumerate() {
            let places = tree.rows(&(leaves.start.into()..leaves.end.into()));
            fields.require(places.start <= places.end, "the symbols' places do not increase")?;
            let count = (places.end - places.start) as u32;
            first_positions[symbol + 1] = first_positions[symbol].saturating_add(count);
        }
        Ok(Self { tree, symbols, leaves, first_positions })
    }

    pub fn len(&self) -> u64 {
        self.tree.len()
    }

    /// The leaves of the whole tree.
    fn all(&self) -> Range<u64> {
        0..self.symbols.len() as u64
    }

    /// The leaves from that of `first` to that of `last`.
    fn leaves(&self, first: Symbol, last: Symbol) -> Range<u64> {
        self.leaves[first.index()].start.into()..self.leaves[last.index()].end.into()
    }

    /// What the slot holds that has `leaf` and `place` in the tree.
    fn slot(&self, leaf: u64, place: u64) -> Slot {
        let symbol = self.symbols.get(leaf as usize).copied().unwrap_or(Symbol::ACCEPT);
        let rank = place.saturating_sub(self.tree.first_place(leaf));
        Slot { symbol, position: Position(u64::from(self.first_positions[symbol.index()]) + rank) }
    }

    #[inline(never)]
    pub fn get(&self, slot: u64) -> Slot {
        let (leaf, place) = self.tree.access(&self.all(), slot);
        self.slot(leaf, place)
    }

    #[inline(never)]
    pub fn is_accept(&self, slot: u64) -> bool {
        let accept = self.leaves(Symbol::ACCEPT, Symbol::ACCEPT);
        self.tree.least_among(&self.all(), slot..slot.saturating_add(1), accept).is_some()
    }

    #[inline(never)]
    pub fn find(&self, first: u64, len: u64, label: u8) -> Option<(u64, Slot)> {
        let leaves = self.leaves(Symbol::tree(label), Symbol::back(label));
        let found = self.tree.least_among(&self.all(), first..first.saturating_add(len), leaves)?;
        Some((found.smaller, self.slot(found.symbol, found.place)))
    }

    #[inline(never)]
    pub fn ranks(&self, symbol: Symbol, slots: Range<u64>) -> Range<u64> {
        let first = u64::from(self.first_positions[symbol.index()]);
        let leaves = self.leaves(symbol, symbol);
        if leaves.is_empty() {
            return first..first;
        }
        let ranks = self.tree.ranks(&self.all(), leaves.start, slots);
        first + ranks.start..first + ranks.end
    }

    #[inline(never)]
    pub fn add_labels(&self, slots: Range<u64>, labels: &mut ByteSet) {
        /// Up to this many slots are read. A larger range is likely to contain most labels anyway.
        const FEW_SLOTS: u64 = 1024;
        if slots.end.saturating_sub(slots.start) > FEW_SLOTS {
            labels.extend(self.symbols.iter().filter_map(|symbol| symbol.label()));
            return;
        }
        self.tree.for_each_symbol(&self.all(), slots, &mut |leaf| {
            labels.extend(self.symbols.get(leaf as usize).and_then(|symbol| symbol.label()));
        });
    }

    pub fn first_positions(&self) -> [u64; Symbol::COUNT] {
        core::array::from_fn(|symbol| self.first_positions[symbol].into())
    }

    /// Here a select has no halves, so the cell holds the slot of `position` alone.
    #[inline(never)]
    pub fn cell(&self, Position(position): Position) -> Option<Cell> {
        let after = self.first_positions.partition_point(|&first| u64::from(first) <= position);
        let leaf = self.leaves.get(after - 1)?.start.into();
        let rank = position - u64::from(self.first_positions[after - 1]);
        let slot = self.tree.select(&self.all(), self.tree.first_place(leaf) + rank);
        (slot < self.len()).then(|| Cell::of_slot(Symbol(after as u16 - 1), slot))
    }

    /// The symbol of every slot. It checks the tree on the way.
    #[inline(never)]
    pub fn decode(&self, meter: &Meter) -> Result<Vec<Symbol>, &'static str> {
        if self.symbols.is_empty() {
            return Ok(Vec::new());
        }
        let leaves = self.tree.unpack_segment(&self.all(), meter)?;
        Ok(leaves.iter().map(|&leaf| self.symbols[leaf as usize]).collect())
    }

    /// The most bytes that [`decode`](Self::decode) takes. For each slot, those are its leaf twice,
    /// and a byte for its bit in each node on one path. The nodes halve at every other level.
    pub fn decoding_memory(&self) -> u64 {
        self.len() * (2 * size_of::<u32>() as u64 + 4)
    }

    pub fn verify(&self) -> Verdict {
        self.tree.verify_bits()?;
        ensure(
            self.decode(Meter::none())?.len() as u64 == self.len(),
            "the tree has slots without a symbol",
        )
    }
}
