//! 1,024 symbols, in a code of their own.
//!
//! The block lists its distinct symbols, the *leaves*, and each symbol is stored as its leaf's number.
//! If some are much rarer than others, they are behind the escape of a narrow first tier.
//!
//! ```text
//!                          middle
//! +------------------------+--------------+------------------+-------------+-------------------------+
//! | first tier, first span | each leaf's  | for each leaf, a | second tier | first tier, second span |
//! |                        | label        | bit: back edge?  |             |                         |
//! +------------------------+--------------+------------------+-------------+-------------------------+
//! ```
//!
//! So all that one query reads lies together. A rank is counted afresh each time, which takes a handful
//! of vector instructions and no space. It counts from the nearer end of the block, so one span is
//! always enough.

use core::hint::select_unpredictable;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::super::Symbol;
use super::super::planes::{Marks, Plane, SPAN, short_planes, whole_planes};
use super::Symbols;
use crate::succinct::{Bits, Cpu};

/// The symbols in a block.
pub(super) const BLOCK: u64 = 2 * SPAN;
/// A block's middle is at a multiple of this many bytes.
pub(super) const UNIT: usize = 4;

/// A block's entry in the directory.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Block {
    /// Where its middle starts, in units, and its length in bytes.
    pub middle: U32,
    pub middle_len: U16,
    pub leaves: U16,
    /// The leaf of the accept mark, or the number of leaves if there is none.
    pub accept: U16,
    pub escapes: U16,
    /// The width of a code in the second tier, above the four bits of that in the first.
    pub widths: u8,
}

impl Block {
    #[inline(always)]
    pub fn middle(&self) -> usize {
        (self.middle.get() as usize).wrapping_mul(UNIT)
    }

    #[inline(always)]
    pub fn first_width(&self) -> u8 {
        self.widths % 16
    }

    #[inline(always)]
    pub fn second_width(&self) -> u8 {
        self.widths / 16
    }

    /// The bytes in the first tier's planes of one span.
    #[inline(always)]
    pub fn span_len(&self) -> usize {
        usize::from(self.first_width()) * size_of::<Plane>()
    }

    /// The bytes in a plane of the second tier.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        usize::from(self.escapes.get()).div_ceil(8)
    }

    /// Where the second tier starts within the middle.
    #[inline(always)]
    pub fn second_tier_at(&self) -> usize {
        (9 * usize::from(self.leaves.get())).div_ceil(8)
    }

    /// The number of the first leaf that is behind the escape: above all if there is no escape.
    #[inline(always)]
    pub fn escape(&self) -> u64 {
        (1 << self.first_width()) - u64::from(self.escapes.get() > 0)
    }

    /// The place in the second tier of the escape that has `rank`.
    #[inline(always)]
    pub fn second_place(&self, rank: Rank) -> u64 {
        rank.offset.wrapping_add(select_unpredictable(rank.from_end, self.escapes.get().into(), 0))
    }
}

/// Where a place lies among the occurrences of a code in a block.
#[derive(Clone, Copy)]
pub(super) struct Rank {
    /// The occurrences before it, or if `from_end` minus those from it on.
    pub offset: u64,
    pub from_end: bool,
}

impl Rank {
    /// The rank of `place`, given the `marks` of a code in its span of the first tier.
    #[inline(always)]
    pub fn in_first_tier(cpu: Cpu, marks: Marks, place: u64) -> Self {
        let from_end = place & SPAN != 0;
        let count = marks.count(cpu, place % SPAN, from_end);
        Self { offset: select_unpredictable(from_end, count.wrapping_neg(), count), from_end }
    }

    #[inline(always)]
    pub fn in_second_tier(cpu: Cpu, marks: Marks, place: u64) -> Self {
        Self { offset: marks.count(cpu, place, false), from_end: false }
    }
}

impl<'a> Symbols<'a> {
    /// The first tier's planes of the span that holds `place`.
    #[inline(always)]
    pub(super) fn first_tier(&self, block: &Block, place: u64) -> core::slice::Iter<'a, Plane> {
        let from_middle = select_unpredictable(
            place & SPAN == 0,
            block.span_len().wrapping_neg(),
            block.middle_len.get().into(),
        );
        whole_planes(self.bytes, block.middle().wrapping_add(from_middle), block.first_width())
    }

    #[inline(always)]
    pub(super) fn second_tier(
        &self,
        block: &Block,
    ) -> impl Iterator<Item = &'a Plane> + Clone + use<'a> {
        let start = block.middle().wrapping_add(block.second_tier_at());
        short_planes(self.bytes, start, block.second_width(), block.stride())
    }

    /// Whether `leaf` is a back edge.
    #[inline(always)]
    pub(super) fn is_back_edge(&self, block: &Block, leaf: u64) -> bool {
        let flags = block.middle().wrapping_add(usize::from(block.leaves.get()));
        let byte = self.bytes.get(flags.wrapping_add(leaf as usize / 8)).copied().unwrap_or(0);
        byte >> (leaf % 8) & 1 == 1
    }

    /// The symbol of `leaf`.
    #[inline(always)]
    pub(super) fn leaf(&self, block: &Block, leaf: u64) -> Symbol {
        let label =
            self.bytes.get(block.middle().wrapping_add(leaf as usize)).copied().unwrap_or(0);
        let edge = Symbol::edge(label, self.is_back_edge(block, leaf));
        select_unpredictable(leaf == block.accept.get().into(), Symbol::ACCEPT, edge)
    }

    /// A bit for each of the 64 leaves from `first` on that is an edge with `label`.
    #[inline(always)]
    pub(super) fn leaves_with(&self, cpu: Cpu, block: &Block, first: u64, label: u8) -> u64 {
        let labels = self.bytes.get(block.middle().wrapping_add(first as usize)..);
        let Some(labels) = labels.and_then(<[u8]>::first_chunk) else { return 0 };
        let existing =
            u64::MAX.wrapping_shr((first + 64).saturating_sub(block.leaves.get().into()) as u32);
        let leaves = cpu.equal_bytes(labels, label) & existing;
        // The accept mark is stored with the label 0.
        match label {
            0 => {
                leaves
                    & !1_u64.unbounded_shl(u32::from(block.accept.get()).wrapping_sub(first as u32))
            }
            _ => leaves,
        }
    }

    /// The leaf of `symbol`.
    #[inline(always)]
    pub(super) fn leaf_of(&self, cpu: Cpu, block: &Block, symbol: Symbol) -> Option<u64> {
        let (leaves, mut first) = (u64::from(block.leaves.get()), 0);
        let Some(label) = symbol.label() else {
            return Some(block.accept.get().into()).filter(|&leaf| leaf < leaves);
        };
        while first < leaves {
            let back_edges = Bits(self.bytes).word(block.middle() as u64 + leaves + first / 8);
            let same_sort = select_unpredictable(symbol.is_tree(), !back_edges, back_edges);
            let found = self.leaves_with(cpu, block, first, label) & same_sort;
            if found != 0 {
                return Some(first + u64::from(found.trailing_zeros()));
            }
            first += 64;
        }
        None
    }

    /// The leaf at `place`, and the rank of the place among that leaf's.
    #[inline(always)]
    pub(super) fn access(&self, cpu: Cpu, block: &Block, place: u64) -> (u64, Rank) {
        let (code, marks) = Marks::like(cpu, self.first_tier(block, place), place);
        let rank = Rank::in_first_tier(cpu, marks, place);
        if code != block.escape() {
            return (code, rank);
        }
        let place = block.second_place(rank);
        let (second, marks) = Marks::like(cpu, self.second_tier(block), place);
        (code + second, Rank::in_second_tier(cpu, marks, place))
    }

    /// The rank of each of `places`, which lie in one span, among those of `leaf`.
    #[inline(always)]
    pub(super) fn ranks_in<const N: usize>(
        &self,
        cpu: Cpu,
        block: &Block,
        leaf: u64,
        places: [u64; N],
    ) -> [Rank; N] {
        let marks = Marks::of(cpu, self.first_tier(block, places[0]), leaf.min(block.escape()));
        let mut ranks = [Rank { offset: 0, from_end: false }; N];
        for (rank, place) in ranks.iter_mut().zip(places) {
            *rank = Rank::in_first_tier(cpu, marks, place);
        }
        if let Some(code) = leaf.checked_sub(block.escape()) {
            let marks = Marks::of(cpu, self.second_tier(block), code);
            for rank in &mut ranks {
                *rank = Rank::in_second_tier(cpu, marks, block.second_place(*rank));
            }
        }
        ranks
    }

    /// The place of `leaf` that has `rank` of its `len` places before it.
    #[inline(always)]
    pub(super) fn select_in(
        &self,
        cpu: Cpu,
        block: &Block,
        leaf: u64,
        (mut rank, mut len): (u64, u64),
    ) -> Option<u64> {
        if let Some(code) = leaf.checked_sub(block.escape()) {
            rank = Marks::of(cpu, self.second_tier(block), code).select(cpu, rank)?;
            len = block.escapes.get().into();
        }
        // The span that would hold it if the places were spread evenly is tried first.
        let code = leaf.min(block.escape());
        let mut span = select_unpredictable(rank < len / 2, 0, SPAN);
        for _ in 0..2 {
            let marks = Marks::of(cpu, self.first_tier(block, span), code);
            let before = len.wrapping_sub(marks.count(cpu, 0, true));
            let rank = rank.wrapping_sub(select_unpredictable(span == 0, 0, before));
            if let Some(place) = marks.select(cpu, rank) {
                return Some(span + place);
            }
            span ^= SPAN;
        }
        None
    }
}
