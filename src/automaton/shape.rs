//! Which slots belong to which state.
//!
//! Every state has a first slot; any others are *extra*. States come in groups of 16, and only a
//! group with extra slots stores anything, so long unbranched paths cost next to nothing.

use core::ops::Range;

use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::State;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, PackedInts, Verdict, dispatch, ensure, low_mask, partition_point};

const GROUP: u64 = 16;
/// The states in a page: one group for each bit of a word.
const PAGE: u64 = 64 * GROUP;
/// An accept mark and an edge for each byte.
const MAX_SLOTS: u64 = 257;
/// The bits of [`Page::layout`] that hold a width.
const WIDTH_BITS: u32 = 5;

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Page {
    /// A bit for each group that has extra slots.
    branching: U64,
    /// Its first slot.
    slot: U64,
    /// Where its bits start, above the width of its totals. The bits are the running totals of its
    /// extra slots, one before each branching group and one at the end, and then a bit for each slot
    /// of those groups, set for a state's last.
    layout: U64,
}

impl Page {
    #[inline(always)]
    fn branches(&self, group: u64) -> bool {
        self.branching.get() >> (group % 64) & 1 == 1
    }

    #[inline(always)]
    fn branching_before(&self, group: u64) -> u64 {
        (self.branching.get() & ((1 << (group % 64)) - 1)).count_ones().into()
    }

    #[inline(always)]
    fn width(&self) -> u64 {
        self.layout.get() % (1 << WIDTH_BITS)
    }

    /// Where total number `index` starts.
    #[inline(always)]
    fn total_at(&self, index: u64) -> u64 {
        (self.layout.get() >> WIDTH_BITS) + index * self.width()
    }

    #[inline(always)]
    fn total(&self, bits: Bits<'_>, index: u64) -> u64 {
        bits.window(self.total_at(index)) & ((1 << self.width()) - 1)
    }

    /// Where the slots' bits of branching group number `index` start, given the `extras` before it.
    #[inline(always)]
    fn ends_at(&self, index: u64, extras: u64) -> u64 {
        self.total_at(u64::from(self.branching.get().count_ones()) + 1) + index * GROUP + extras
    }
}

/// Fills `counts` from the bits of the group that starts at `at`, and returns where the group ends.
#[inline(always)]
fn read_slot_counts(bits: Bits<'_>, mut at: u64, counts: &mut [u16]) -> u64 {
    let mut window = 0_u64;
    for count in counts {
        let start = at;
        while window == 0 && at - start <= MAX_SLOTS {
            window = bits.window(at) & low_mask(Bits::WINDOW);
            at += if window == 0 { Bits::WINDOW.into() } else { 0 };
        }
        let len = window.trailing_zeros() + 1;
        window = window.unbounded_shr(len);
        at += u64::from(len);
        *count = (at - start) as u16;
    }
    at
}

#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    states: u64,
    pages: &'a [Page],
    bits: Bits<'a>,
    /// The page of every 1,024th slot.
    owners: PackedInts<'a>,
}

impl<'a> Shape<'a> {
    /// Writes the shape of states that have `degrees` slots.
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, degrees: &[u16]) {
        let extras = |states: &[u16]| states.iter().map(|&slots| u64::from(slots) - 1).sum::<u64>();
        let (mut pages, mut owners) = (Vec::new(), Vec::new());
        let (mut bits, mut slot) = (crate::succinct::BitsMut::default(), 0);
        for states in degrees.chunks(PAGE as usize) {
            let groups = states.chunks(GROUP as usize).enumerate();
            let groups: Vec<_> = groups.filter(|(_, group)| extras(group) > 0).collect();
            let branching: u64 = groups.iter().map(|(index, _)| 1 << index).sum();
            let (width, mut total) = (crate::succinct::width_of(extras(states)), 0);
            let layout = bits.len() << WIDTH_BITS | u64::from(width);
            bits.push(total, width);
            for (_, group) in &groups {
                total += extras(group);
                bits.push(total, width);
            }
            for (_, group) in &groups {
                for state in 0..GROUP as usize {
                    (1..group.get(state).map_or(1, |&slots| slots))
                        .for_each(|_| bits.push_bit(false));
                    bits.push_bit(true);
                }
            }
            let page =
                Page { branching: branching.into(), slot: slot.into(), layout: layout.into() };
            slot += states.len() as u64 + total;
            owners.resize(slot.div_ceil(PAGE) as usize, pages.len() as u64);
            pages.push(page);
        }
        out.u64(degrees.len() as u64);
        out.bytes(pages.as_bytes());
        out.blob(bits.as_bytes());
        PackedInts::write(out, owners.iter().copied());
    }

    /// Reads the shape of states that have `slots` slots in all.
    pub fn read(fields: &mut Fields<'a>, slots: u64) -> Result<Self> {
        let states = fields.at_most(slots, "the number of states")?;
        let (pages, bits) = (fields.array(states.div_ceil(PAGE))?, Bits(fields.blob()?));
        let owners = PackedInts::read(fields)?;
        fields.require(owners.len() == slots.div_ceil(PAGE), "a slot's page is not sampled")?;
        Ok(Self { states, pages, bits, owners })
    }

    #[inline(always)]
    pub fn states(&self) -> u64 {
        self.states
    }

    /// Starts loading what [`slots`](Self::slots) reads last, and guesses the slot that it will find.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, State(state): State) -> u64 {
        let Some([page, next, ..]) = self.pages.get((state / PAGE) as usize..) else {
            return u64::MAX;
        };
        let part = |from: u64, to: u64| {
            from.wrapping_add(to.wrapping_sub(from).wrapping_mul(state % PAGE) / PAGE)
        };
        cpu.prefetch(self.bits.0, page.total_at(0) / 8);
        cpu.prefetch(self.bits.0, part(page.ends_at(0, 0), next.total_at(0)) / 8);
        part(page.slot.get(), next.slot.get())
    }

    /// The first slot of `state` and its number of slots, which is 0 if there is no such state.
    #[inline(always)]
    pub fn slots(&self, cpu: Cpu, State(state): State) -> (u64, u64) {
        let Some(page) = self.pages.get((state / PAGE) as usize).filter(|_| state < self.states)
        else {
            return (0, 0);
        };
        let index = page.branching_before(state / GROUP);
        let extras = page.total(self.bits, index);
        let first = page.slot.get().wrapping_add(extras);
        if !page.branches(state / GROUP) {
            return (first.wrapping_add(state % PAGE), 1);
        }
        let (at, within) = (page.ends_at(index, extras), state % GROUP);
        let starts = self.bits.window(at) << 1 | 1;
        let mut start = u64::from(cpu.select_in_word(starts, within as u32));
        let mut end = u64::from(cpu.select_in_word(starts, within as u32 + 1));
        if end == 64 {
            Range { start, end } = self.far_slots(cpu, at, within);
        }
        (first.wrapping_add(state % PAGE - within + start), end - start)
    }

    /// The slots, within their group, of a state that ends past the first window of the group's bits.
    #[inline(never)]
    fn far_slots(&self, cpu: Cpu, at: u64, within: u64) -> Range<u64> {
        dispatch!(cpu, |cpu| {
            let start = self.bits.skip_ones(cpu, at, within, GROUP * MAX_SLOTS) - at;
            start..(self.bits.skip_ones(cpu, at + start, 1, MAX_SLOTS) - at).min(start + MAX_SLOTS)
        },)
    }

    /// The number of slots of each state, a group at a time. The last page is filled up with ones.
    pub fn slot_counts(&self) -> impl Iterator<Item = [u16; GROUP as usize]> {
        let bits = self.bits;
        self.pages.iter().flat_map(move |page| {
            let mut at = page.ends_at(0, 0);
            (0..PAGE / GROUP).map(move |group| {
                let mut counts = [1; GROUP as usize];
                if page.branches(group) {
                    at = read_slot_counts(bits, at, &mut counts);
                }
                counts
            })
        })
    }

    /// The state that owns `slot`.
    #[inline(always)]
    pub fn owner(&self, slot: u64) -> Option<State> {
        // A page has at least as many slots as lie between two samples.
        let sampled = self.owners.get(slot / PAGE).min(self.pages.len() as u64);
        let later =
            self.pages.get(sampled as usize + 1).is_some_and(|next| next.slot.get() <= slot);
        let number = sampled + u64::from(later);
        let page = self.pages.get(number as usize)?;
        let slot = slot.checked_sub(page.slot.get())?;
        let group = partition_point(
            1..PAGE / GROUP,
            #[inline(always)]
            |group| group * GROUP + page.total(self.bits, page.branching_before(group)) <= slot,
        ) - 1;
        let index = page.branching_before(group);
        let extras = page.total(self.bits, index);
        let mut within = slot.checked_sub(group * GROUP + extras)?.min(GROUP * MAX_SLOTS);
        if page.branches(group) {
            let at = page.ends_at(index, extras);
            within = self.bits.count_ones(at..at + within);
        }
        Some(State(number * PAGE + group * GROUP + within))
    }

    pub fn verify(&self, cpu: Cpu, slots: u64) -> Verdict {
        let (mut slot, mut at) = (0, 0);
        for (number, page) in (0..).zip(self.pages) {
            ensure(
                page.slot.get() == slot && page.total_at(0) == at,
                "a page does not start where the last ends",
            )?;
            ensure(page.total(self.bits, 0) == 0, "a page's totals do not start at 0")?;
            let states = number * PAGE..self.states.min((number + 1) * PAGE);
            let (len, groups) =
                (states.end - states.start, u64::from(page.branching.get().count_ones()));
            ensure(
                page.branching.get().unbounded_shr(len.div_ceil(GROUP) as u32) == 0,
                "a group past the last state branches",
            )?;
            at = page.ends_at(0, 0);
            for index in 1..=groups {
                let end = page.ends_at(index, page.total(self.bits, index));
                let sized = end > at + GROUP && end <= at + GROUP * MAX_SLOTS;
                let whole =
                    sized && self.bits.count_ones(at..end) == GROUP && self.bits.bit(end - 1);
                ensure(whole, "a group does not hold 16 states and its extra slots")?;
                at = end;
            }
            let end = slot + len + page.total(self.bits, groups);
            ensure(end <= slots, "the states have more slots than there are")?;
            let mut sampled = slot.div_ceil(PAGE)..end.div_ceil(PAGE);
            ensure(
                sampled.all(|sample| self.owners.get(sample) == number),
                "a slot's sampled page is wrong",
            )?;
            for state in states {
                let (first, len) = self.slots(cpu, State(state));
                ensure(first == slot, "a state has more than 257 slots")?;
                slot += len;
            }
            ensure(slot == end, "a slot belongs to no state")?;
        }
        ensure(slot == slots, "a slot belongs to no state")?;
        ensure(self.bits.ends_at(at), "its bits do not end with the last page's")
    }
}
