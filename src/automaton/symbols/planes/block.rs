//! 1,024 symbols, in a code of their own.
//!
//! A block lists its distinct symbols, the commonest first. An item of that list is a *leaf*, as it would
//! be in a wavelet tree, and each slot stores the number of its leaf in [planes](crate::succinct::planes).
//! If some leaves are much rarer than others, they go to the second tier.
//!
//! ```text
//!                          middle
//! +------------------------+--------------+------------------+-------------+-------------------------+
//! | first tier, first span | each leaf's  | for each leaf, a | second tier | first tier, second span |
//! |                        | label        | bit: back edge?  |             |                         |
//! +------------------------+--------------+------------------+-------------+-------------------------+
//! ```
//!
//! A query reads the middle and one of the spans, which thus lie together. A rank is counted afresh each time, which takes a handful
//! of vector instructions and no space. It counts from the nearer end of the block, so one span is
//! always enough.

use core::hint::select_unpredictable;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::PlaneSymbols;
use crate::automaton::Symbol;
use crate::succinct::planes::{Marks, Plane, SPAN, short_planes, whole_planes};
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
    /// How many of its slots go on in the second tier.
    pub escapes: U16,
    /// The bit width of a code in each tier. The low four bits are the first tier's, and the high four
    /// the second's.
    pub bit_widths: u8,
}

impl Block {
    #[inline(always)]
    pub fn middle(&self) -> usize {
        (self.middle.get() as usize).wrapping_mul(UNIT)
    }

    #[inline(always)]
    pub fn first_bit_width(&self) -> u8 {
        self.bit_widths % 16
    }

    #[inline(always)]
    pub fn second_bit_width(&self) -> u8 {
        self.bit_widths / 16
    }

    /// The bytes in the first tier's planes of one span.
    #[inline(always)]
    pub fn span_len(&self) -> usize {
        usize::from(self.first_bit_width()) * size_of::<Plane>()
    }

    /// The bytes in a plane of the second tier.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        usize::from(self.escapes.get()).div_ceil(8)
    }

    /// Where the second tier starts within the middle.
    #[inline(always)]
    pub fn second_tier_at(&self) -> usize {
        // Each leaf has eight bits of label, and one that tells a back edge.
        (9 * usize::from(self.leaves.get())).div_ceil(8)
    }

    /// The escape code, which is also the number of the first leaf in the second tier. In a block
    /// without a second tier, it is a number that no code has.
    #[inline(always)]
    pub fn escape(&self) -> u64 {
        (1 << self.first_bit_width()) - u64::from(self.escapes.get() > 0)
    }

    /// The lane in the second tier of the escape that has `rank`.
    #[inline(always)]
    pub fn second_lane(&self, rank: Rank) -> u64 {
        rank.offset.wrapping_add(select_unpredictable(rank.from_end, self.escapes.get().into(), 0))
    }
}

/// Which occurrence of its code a slot is, counted from the nearer end of the block.
#[derive(Clone, Copy)]
pub(super) struct Rank {
    /// From the start, this is the number of occurrences before the slot. From the end it is negative,
    /// in two's complement: the last occurrence has -1. Either is added to a bound of the slot's cell.
    pub offset: u64,
    pub from_end: bool,
}

impl Rank {
    /// The rank of `lane`, given the `marks` of a code in its span of the first tier.
    #[inline(always)]
    pub fn in_first_tier(cpu: Cpu, marks: Marks, lane: u64) -> Self {
        let from_end = lane & SPAN != 0;
        let count = marks.count(cpu, lane % SPAN, from_end);
        Self { offset: select_unpredictable(from_end, count.wrapping_neg(), count), from_end }
    }

    #[inline(always)]
    pub fn in_second_tier(cpu: Cpu, marks: Marks, lane: u64) -> Self {
        Self { offset: marks.count(cpu, lane, false), from_end: false }
    }
}

impl<'a> PlaneSymbols<'a> {
    /// The first tier's planes of the span that holds `lane`.
    #[inline(always)]
    pub(super) fn first_tier(&self, block: &Block, lane: u64) -> core::slice::Iter<'a, Plane> {
        let from_middle = select_unpredictable(
            lane & SPAN == 0,
            block.span_len().wrapping_neg(),
            block.middle_len.get().into(),
        );
        whole_planes(self.bytes, block.middle().wrapping_add(from_middle), block.first_bit_width())
    }

    #[inline(always)]
    pub(super) fn second_tier(
        &self,
        block: &Block,
    ) -> impl Iterator<Item = &'a Plane> + Clone + use<'a> {
        let start = block.middle().wrapping_add(block.second_tier_at());
        short_planes(self.bytes, start, block.second_bit_width(), block.stride())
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
        // The accept mark is stored with the label 0, and must not pass for an edge with that.
        match label {
            0 => {
                leaves
                    & !1_u64.unbounded_shl(u32::from(block.accept.get()).wrapping_sub(first as u32))
            }
            _ => leaves,
        }
    }

    /// The leaf of `symbol`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn leaf_of(&self, cpu: Cpu, block: &Block, symbol: Symbol) -> Option<u64> {
        let leaves = u64::from(block.leaves.get());
        let mut first = 0;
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

    /// The leaf at `lane`, and the rank of the lane among that leaf's.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub(super) fn access(&self, cpu: Cpu, block: &Block, lane: u64) -> (u64, Rank) {
        let (code, marks) = Marks::like(cpu, self.first_tier(block, lane), lane);
        let rank = Rank::in_first_tier(cpu, marks, lane);
        if code != block.escape() {
            return (code, rank);
        }
        let lane = block.second_lane(rank);
        let (second, marks) = Marks::like(cpu, self.second_tier(block), lane);
        (code + second, Rank::in_second_tier(cpu, marks, lane))
    }

    /// The rank of each of `lanes`, which lie in one span, among those of `leaf`.
    #[inline(always)]
    pub(super) fn ranks_in<const N: usize>(
        &self,
        cpu: Cpu,
        block: &Block,
        leaf: u64,
        lanes: [u64; N],
    ) -> [Rank; N] {
        let marks = Marks::of(cpu, self.first_tier(block, lanes[0]), leaf.min(block.escape()));
        let mut ranks = [Rank { offset: 0, from_end: false }; N];
        for (rank, lane) in ranks.iter_mut().zip(lanes) {
            *rank = Rank::in_first_tier(cpu, marks, lane);
        }
        if let Some(code) = leaf.checked_sub(block.escape()) {
            let marks = Marks::of(cpu, self.second_tier(block), code);
            for rank in &mut ranks {
                *rank = Rank::in_second_tier(cpu, marks, block.second_lane(*rank));
            }
        }
        ranks
    }

    /// The lane of occurrence number `rank` of `leaf`, which occurs `len` times in the block.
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
        // The span that would hold it if the lanes were spread evenly is tried first.
        let code = leaf.min(block.escape());
        let mut span = select_unpredictable(rank < len / 2, 0, SPAN);
        for _ in 0..2 {
            let marks = Marks::of(cpu, self.first_tier(block, span), code);
            let before = len.wrapping_sub(marks.count(cpu, 0, true));
            let rank = rank.wrapping_sub(select_unpredictable(span == 0, 0, before));
            if let Some(lane) = marks.select(cpu, rank) {
                return Some(span + lane);
            }
            span ^= SPAN;
        }
        None
    }
}
