//! 1,024 symbols of a sequence, in a code of their own.
//!
//! The block lists its distinct symbols, the *leaves*, and each symbol is stored as its leaf's number.
//! If some are much rarer than others, they share the highest code of a narrow first tier, the
//! *escape*, and a second tier tells them apart.
//!
//! A rank is counted afresh each time, which takes a handful of vector instructions and no space. The
//! first tier counts from between its two spans, so one span is always enough.

use core::hint::select_unpredictable;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Sequence;
use super::span::{Marks, Plane, SPAN, code_at};
use crate::succinct::Cpu;

/// The symbols in a block.
pub(super) const BLOCK: u64 = 2 * SPAN;
/// A block's middle is at a multiple of this many bytes.
pub(super) const UNIT: usize = 4;

/// A block's entry in the directory.
///
/// The block is its first span's planes, its middle, and its second span's planes, so that all that
/// one query reads lies together. The middle is each leaf's lowest byte, each leaf's record, and the
/// second tier's planes.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct Block {
    /// Where its middle starts, in units, and its length in bytes.
    pub middle: U32,
    pub middle_len: U16,
    pub leaves: U16,
    /// The escapes in the first span.
    pub early_escapes: U16,
    /// The width of a code in each tier.
    pub widths: [u8; 2],
    /// The bytes in a plane of the second tier: none if there is no escape.
    pub stride: u8,
}

impl Block {
    #[inline(always)]
    pub fn middle(&self) -> usize {
        (self.middle.get() as usize).wrapping_mul(UNIT)
    }

    /// The bytes in the first tier's planes of one span.
    #[inline(always)]
    pub fn span_len(&self) -> usize {
        usize::from(self.widths[0]) * size_of::<Plane>()
    }

    /// The number of the first leaf that is behind the escape: above all if there is no escape.
    #[inline(always)]
    pub fn escape(&self) -> u64 {
        (1 << (self.widths[0] % 16)) - u64::from(self.stride > 0)
    }

    /// The place in the second tier of the escape that is `offset` from the second span.
    #[inline(always)]
    pub fn second_place(&self, offset: u64) -> u64 {
        offset.wrapping_add(self.early_escapes.get().into())
    }
}

impl<'a> Sequence<'a> {
    #[inline(always)]
    fn array<const N: usize>(&self, at: usize) -> Option<&'a [u8; N]> {
        self.bytes.get(at..at.wrapping_add(N))?.first_chunk()
    }

    /// The first tier's planes of the span that holds `place`.
    #[inline(always)]
    pub(super) fn first_tier(&self, block: &Block, place: u64) -> core::slice::Iter<'a, Plane> {
        let from_middle = select_unpredictable(
            place & SPAN == 0,
            block.span_len().wrapping_neg(),
            block.middle_len.get().into(),
        );
        let start = block.middle().wrapping_add(from_middle);
        let planes = self.bytes.get(start..start.wrapping_add(block.span_len()));
        planes.unwrap_or_default().as_chunks().0.iter()
    }

    /// Where the second tier starts within the middle.
    #[inline(always)]
    pub(super) fn second_tier_at(&self, block: &Block) -> usize {
        (usize::from(block.leaves.get()) * (8 + self.record_width as usize)).div_ceil(8)
    }

    /// The second tier's planes. Each runs on into the next, so only its first marks count.
    #[inline(always)]
    pub(super) fn second_tier(&self, block: &Block) -> impl Iterator<Item = &'a Plane> {
        let start = block.middle().wrapping_add(self.second_tier_at(block));
        let plane =
            move |plane: usize| self.array(start.wrapping_add(plane * usize::from(block.stride)));
        (0..block.widths[1].into()).map(move |number| plane(number).unwrap_or(&[0; 64]))
    }

    /// The symbol of `leaf`, and its base: the position of its first occurrence from the second span
    /// on, or from the first if it is behind the escape.
    #[inline(always)]
    pub(super) fn leaf(&self, block: &Block, leaf: u64) -> (u64, u64) {
        let leaf = usize::from(leaf as u16);
        let at = leaf * self.record_width as usize;
        let low = self.bytes.get(block.middle().wrapping_add(leaf)).copied().unwrap_or(0);
        let word =
            self.array(block.middle().wrapping_add(usize::from(block.leaves.get()) + at / 8));
        let record = word.map_or(0, |word| u64::from_le_bytes(*word)) >> (at % 8)
            & ((1 << self.record_width) - 1);
        ((record & ((1 << self.high_width) - 1)) << 8 | u64::from(low), record >> self.high_width)
    }

    /// A bit for each of the 64 leaves from `first` on whose symbol's lowest byte is `low`.
    #[inline(always)]
    pub(super) fn candidates(&self, cpu: Cpu, block: &Block, first: u64, low: u8) -> u64 {
        let Some(lows) = self.array(block.middle().wrapping_add(first as usize)) else { return 0 };
        cpu.equal_bytes(lows, low)
            & u64::MAX.wrapping_shr((first + 64).saturating_sub(block.leaves.get().into()) as u32)
    }

    /// The leaf at `place`, and how far its position is from the leaf's base.
    #[inline(always)]
    pub(super) fn access(&self, cpu: Cpu, block: &Block, place: u64) -> (u64, u64) {
        let planes = self.first_tier(block, place);
        let code = code_at(planes.clone(), place);
        let offset = Marks::of(cpu, planes, code).offset(cpu, place);
        if code != block.escape() {
            return (code, offset);
        }
        let place = block.second_place(offset);
        let second = code_at(self.second_tier(block), place);
        (code + second, Marks::of(cpu, self.second_tier(block), second).count(cpu, place, false))
    }

    /// How far the first position of `leaf` from `place` on is from its base.
    #[inline(always)]
    pub(super) fn rank_in(&self, cpu: Cpu, block: &Block, leaf: u64, place: u64) -> u64 {
        let marks = Marks::of(cpu, self.first_tier(block, place), leaf.min(block.escape()));
        let offset = marks.offset(cpu, place);
        let Some(code) = leaf.checked_sub(block.escape()) else { return offset };
        Marks::of(cpu, self.second_tier(block), code).count(cpu, block.second_place(offset), false)
    }

    /// The place of the occurrence of `leaf` whose position is `offset` from its base.
    #[inline(always)]
    pub(super) fn select_in(
        &self,
        cpu: Cpu,
        block: &Block,
        leaf: u64,
        mut offset: u64,
    ) -> Option<u64> {
        if let Some(code) = leaf.checked_sub(block.escape()) {
            let place = Marks::of(cpu, self.second_tier(block), code).select(cpu, offset)?;
            offset = place.wrapping_sub(block.early_escapes.get().into());
        }
        let early = offset.cast_signed() < 0;
        let start = select_unpredictable(early, 0, SPAN);
        let marks = Marks::of(cpu, self.first_tier(block, start), leaf.min(block.escape()));
        Some(start + marks.select(cpu, offset.wrapping_add(marks.count(cpu, start, true)))?)
    }
}
