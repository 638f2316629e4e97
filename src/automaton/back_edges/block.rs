//! The targets of 512 back edges.
//!
//! Each edge has a code in two tiers of planes, and a code is an index into the block's states:
//!
//! ```text
//! code     0            escape                  listed
//!          +------------+-----------------------+----------------------------------+
//! states   | the most   | other states that     | the fresh states: all that open  |
//!          | used ones  | opened before, sorted | within this block, sorted        |
//!          +------------+-----------------------+----------------------------------+
//!           listed, as distances from the        in the Elias-Fano code, from the
//!           block's last state                   block's first state
//! ```
//!
//! The bytes are the two tiers, and then one bit string: the listed states, the low bits of the fresh
//! ones, and their high parts in unary.

use alloc::vec::Vec;
use core::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::super::State;
use crate::succinct::planes::{
    Marks, Plane, SPAN, add_second_tier, all_codes, code_at, short_planes, whole_planes,
};
use crate::succinct::{Bits, Cpu, low_mask};
use crate::support::sorting::partition_point;

/// A block starts at a multiple of this many bytes.
pub(super) const UNIT: usize = 4;
/// The widest code of the first tier.
pub(super) const MAX_FIRST_BIT_WIDTH: u8 = 7;

/// A block's entry in the directory.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct BlockEntry {
    /// Where its bytes start, in units.
    pub offset: U32,
    /// The tree edges of the states from this one up to the next entry's lie within this block. The
    /// shared ones among them are its fresh states.
    pub first_state: U32,
    /// How many listed and fresh states it has, and how many of its codes are escapes.
    pub listed: U32,
    pub fresh: U32,
    pub escapes: U16,
    /// The bit width of a code in each tier, of a listed state, and of a fresh state's low bits.
    pub first_bit_width: u8,
    pub second_bit_width: u8,
    pub listed_bit_width: u8,
    pub low_bit_width: u8,
}

impl BlockEntry {
    /// The bytes in a plane of the second tier.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        usize::from(self.escapes.get()).div_ceil(8)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    /// The bytes from its first on.
    pub bytes: &'a [u8],
    pub entry: &'a BlockEntry,
    next: &'a BlockEntry,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub fn new(all_bytes: &'a [u8], entry: &'a BlockEntry, next: &'a BlockEntry) -> Self {
        let bytes = all_bytes.get((entry.offset.get() as usize).wrapping_mul(UNIT)..);
        Self { bytes: bytes.unwrap_or_default(), entry, next }
    }

    #[inline(always)]
    fn first_bit_width(&self) -> u8 {
        self.entry.first_bit_width & MAX_FIRST_BIT_WIDTH
    }

    #[inline(always)]
    pub fn escape(&self) -> u64 {
        (1 << self.first_bit_width()) - 1
    }

    #[inline(always)]
    pub fn listed(&self) -> u64 {
        self.entry.listed.get().into()
    }

    /// The range of states from which its fresh ones come.
    #[inline(always)]
    pub fn states(&self) -> Range<u64> {
        self.entry.first_state.get().into()..self.next.first_state.get().into()
    }

    #[inline(always)]
    pub fn first_tier(&self) -> core::slice::Iter<'a, Plane> {
        whole_planes(self.bytes, 0, self.first_bit_width())
    }

    #[inline(always)]
    fn second_tier_at(&self) -> usize {
        usize::from(self.first_bit_width()) * size_of::<Plane>()
    }

    #[inline(always)]
    pub fn second_tier(&self) -> impl Iterator<Item = &'a Plane> + Clone + use<'a> {
        short_planes(
            self.bytes,
            self.second_tier_at(),
            self.entry.second_bit_width,
            self.entry.stride(),
        )
    }

    /// The bits at which its listed states, its low bits and its high parts start.
    #[inline(always)]
    pub fn lists_at(&self) -> [u64; 3] {
        let entry = self.entry;
        let listed = 8
            * (self.second_tier_at() + usize::from(entry.second_bit_width) * entry.stride()) as u64;
        let lows = listed + self.listed() * u64::from(entry.listed_bit_width);
        [listed, lows, lows + u64::from(entry.fresh.get()) * u64::from(entry.low_bit_width)]
    }

    /// The bits from its start to the next block's.
    #[inline(always)]
    fn bit_len(&self) -> u64 {
        let units = self.next.offset.get().wrapping_sub(self.entry.offset.get());
        8 * (u64::from(units) * UNIT as u64).min(self.bytes.len() as u64)
    }

    /// Field number `index` of those of `bit_width` bits that start at `at`.
    #[inline(always)]
    fn field(&self, at: u64, index: u64, bit_width: u8) -> u64 {
        Bits(self.bytes).window(at.wrapping_add(index.wrapping_mul(bit_width.into())))
            & ((1 << (bit_width % 64)) - 1)
    }

    /// The code of the edge at `lane`.
    #[inline(always)]
    pub fn code(&self, cpu: Cpu, lane: u64) -> u64 {
        let code = code_at(self.first_tier(), lane);
        if code != self.escape() {
            return code;
        }
        let second_lane = Marks::of(cpu, self.first_tier(), code).count(cpu, lane, false);
        code.wrapping_add(code_at(self.second_tier(), second_lane))
    }

    /// The code of the edge at each lane.
    #[inline(always)]
    pub fn codes(&self) -> [u32; SPAN as usize] {
        let mut codes = all_codes(self.first_tier());
        add_second_tier(&mut codes, self.escape() as u32, &all_codes(self.second_tier()), 0);
        codes
    }

    #[inline(always)]
    fn listed_state(&self, code: u64) -> State {
        let distance = self.field(self.lists_at()[0], code, self.entry.listed_bit_width);
        State(self.states().end.wrapping_sub(distance + 1))
    }

    /// Fresh state number `index`, whose bit among the high parts is at `at`.
    #[inline(always)]
    fn fresh_state(&self, index: u64, at: u64) -> State {
        let [_, lows, highs] = self.lists_at();
        let bit_width = self.entry.low_bit_width;
        let high = at.wrapping_sub(highs).wrapping_sub(index);
        State(
            self.states()
                .start
                .wrapping_add(high << (bit_width % 64) | self.field(lows, index, bit_width)),
        )
    }

    /// The state that `code` stands for.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn state(&self, cpu: Cpu, code: u64) -> State {
        let Some(index) = code.checked_sub(self.listed()) else { return self.listed_state(code) };
        let after = Bits(self.bytes).skip(
            cpu,
            true,
            self.lists_at()[2],
            index.wrapping_add(1),
            self.bit_len(),
        );
        self.fresh_state(index, after.wrapping_sub(1))
    }

    /// Appends the state of each code to `states`. No block has more than `most` of either sort.
    #[inline(always)]
    pub fn all_states(&self, most: u64, states: &mut Vec<u32>) {
        let listed = self.listed().min(most).min(self.bit_len() + 1);
        states.extend((0..listed).map(|code| self.listed_state(code).0 as u32));
        let mut index = 0;
        let fresh = self.entry.fresh.get().into();
        for start in (self.lists_at()[2]..self.bit_len()).step_by(Bits::WINDOW as usize) {
            let mut ones = Bits(self.bytes).window(start) & low_mask(Bits::WINDOW);
            while ones != 0 && index < fresh {
                states.push(
                    self.fresh_state(index, start + u64::from(ones.trailing_zeros())).0 as u32,
                );
                index += 1;
                ones = ones & (ones - 1);
            }
        }
    }

    /// The number of fresh states that are less than `state`, and whether it is one itself.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn fresh_below(&self, cpu: Cpu, State(state): State) -> (u64, bool) {
        let states = self.states();
        let fresh = u64::from(self.entry.fresh.get());
        if !states.contains(&state) {
            return (if state < states.start { 0 } else { fresh }, false);
        }
        let [_, lows, highs] = self.lists_at();
        let bit_width = self.entry.low_bit_width % 64;
        let high = (state - states.start) >> bit_width;
        let low = (state - states.start) & ((1 << bit_width) - 1);
        // The states with this high part are the set bits that follow `high` clear bits.
        let start = Bits(self.bytes).skip(cpu, false, highs, high, self.bit_len());
        let first = start.wrapping_sub(highs).wrapping_sub(high).min(fresh);
        let mut len = Bits(self.bytes).window(start).trailing_ones().into();
        if len >= Bits::WINDOW.into() {
            len = Bits(self.bytes).skip(cpu, false, start, 1, self.bit_len()) - start - 1;
        }
        let end = (first + len).min(fresh);
        let below = partition_point(
            first..end,
            #[inline(always)]
            |index| self.field(lows, index, bit_width) < low,
        );
        (below, below < end && self.field(lows, below, bit_width) == low)
    }

    /// The code that `state` has among the fresh ones.
    #[inline(always)]
    pub fn fresh_code(&self, cpu: Cpu, state: State) -> Option<u64> {
        let (index, is_fresh) = self.fresh_below(cpu, state);
        is_fresh.then_some(self.listed() + index)
    }

    /// The code that `state` has among the listed ones.
    #[inline(always)]
    pub fn listed_code(&self, state: State) -> Option<u64> {
        for code in 0..self.escape() {
            if self.listed_state(code) == state {
                return Some(code);
            }
        }
        let code = partition_point(
            self.escape()..self.listed(),
            #[inline(always)]
            |code| self.listed_state(code) < state,
        );
        (code < self.listed() && self.listed_state(code) == state).then_some(code)
    }

    /// The lanes in the second tier of the escapes at `lanes`.
    #[inline(always)]
    pub fn escapes_at(&self, cpu: Cpu, lanes: &Range<u64>) -> Range<u64> {
        let escapes = Marks::of(cpu, self.first_tier(), self.escape());
        escapes.count(cpu, lanes.start, false)..escapes.count(cpu, lanes.end, false)
    }

    /// The lanes in the second tier that hold `code`, which is not less than the escape.
    #[inline(always)]
    fn second_lanes_of(&self, cpu: Cpu, code: u64) -> Marks {
        let second = code - self.escape();
        let fits = second.unbounded_shr(self.entry.second_bit_width.into()) == 0;
        let escapes = if fits { self.entry.escapes.get().into() } else { 0 };
        Marks::of(cpu, self.second_tier(), second).within(&(0..escapes))
    }

    /// Whether some edge at `lanes` has `code`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn uses(&self, cpu: Cpu, code: u64, lanes: &Range<u64>) -> bool {
        let marks = if code < self.escape() {
            Marks::of(cpu, self.first_tier(), code).within(lanes)
        } else {
            self.second_lanes_of(cpu, code).within(&self.escapes_at(cpu, lanes))
        };
        !marks.is_empty()
    }

    /// The lanes that hold `code`.
    #[inline(always)]
    pub fn lanes_of(&self, cpu: Cpu, code: u64) -> Marks {
        let first = Marks::of(cpu, self.first_tier(), code.min(self.escape()));
        if code < self.escape() {
            return first;
        }
        let mut second = self.second_lanes_of(cpu, code);
        let mut lanes = Marks([0; 8]);
        while let Some(rank) = second.first() {
            second.0[(rank / 64) as usize % 8] &= !(1 << (rank % 64));
            let lane = first.select(cpu, rank).unwrap_or(0) % SPAN;
            lanes.0[(lane / 64) as usize] |= 1 << (lane % 64);
        }
        lanes
    }
}
