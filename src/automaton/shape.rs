//! Which slots belong to which state.
//!
//! Every state has a first slot, and any others are *extra*. The shape is a bit for each slot, set
//! if it is extra. Most states have one slot, so many bytes of that are zero, and those are left out:
//!
//! ```text
//! states    0 0 0 1 2 2 3 4 | 5 6 7 8 9 10 11 12 | 13 13 ...
//! bits      0 1 1 0 0 1 0 0 | 0 0 0 0 0  0  0  0 |  0  1 ...
//! mask      1                 0                     1            only bytes with a 1 are stored
//! ```

use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;

use zerocopy::little_endian::{U32, U128};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::State;
use super::planes::select_in_words;
use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{Bits, Cpu, PackedInts, dispatch};

/// The slots in a page, and in each of its four parts.
const PAGE: u64 = 1024;
const PART: u64 = 256;
/// The bits of each count in [`Page::part_states`].
const COUNT_BITS: u64 = 10;
/// The states between two samples.
const SAMPLED: u64 = 512;
/// An accept mark and an edge for each byte.
pub(crate) const MAX_SLOTS: u64 = 257;

#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Page {
    /// The states that start before it.
    states_before: U32,
    /// The states that start in its first part, its first two, and its first three.
    part_states: U32,
    /// Where its stored bytes start.
    offset: U32,
    /// A bit for each of its bytes that is stored.
    mask: U128,
}

impl Page {
    /// The states that start in its parts before `part`.
    #[inline(always)]
    fn states_in(&self, part: u64) -> u64 {
        (u64::from(self.part_states.get()) << COUNT_BITS >> (COUNT_BITS * part)) % (1 << COUNT_BITS)
    }

    /// The mask of `part`, and where its stored bytes start.
    #[inline(always)]
    fn part(&self, part: u64) -> (u32, u64) {
        let (low, high) = (self.mask.get() as u64, (self.mask.get() >> 64) as u64);
        let (half, mut before) = select_unpredictable(part < 2, (low, 0), (high, low.count_ones()));
        let shift = 32 * (part % 2);
        before += (half & ((1 << shift) - 1)).count_ones();
        ((half >> shift) as u32, u64::from(self.offset.get()) + u64::from(before))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    /// The whole section.
    pub bytes: &'a [u8],
    states: u64,
    slots: u64,
    /// One more than the slots need, so that each has a next.
    pages: &'a [Page],
    stored: Bits<'a>,
    /// The page of the first slot of every 512th state.
    samples: PackedInts<'a>,
}

impl<'a> Shape<'a> {
    /// Writes the shape of states that have `slot_counts` slots.
    pub fn write(out: &mut FieldsMut, slot_counts: &[u16]) {
        let slots: u64 = slot_counts.iter().map(|&count| u64::from(count)).sum();
        let mut bits = vec![0_u8; ((slots.div_ceil(PAGE) + 1) * PAGE / 8) as usize];
        let (mut samples, mut slot) = (Vec::new(), 0);
        // First the bits of the first slots are set. The slots that fill the last pages are firsts.
        for counts in slot_counts.chunks(SAMPLED as usize) {
            samples.push(slot / PAGE);
            for &count in counts {
                bits[(slot / 8) as usize] |= 1 << (slot % 8);
                slot += u64::from(count);
            }
        }
        for slot in slots..8 * bits.len() as u64 {
            bits[(slot / 8) as usize] |= 1 << (slot % 8);
        }

        let (mut pages, mut stored, mut states_before) = (Vec::new(), Vec::new(), 0_u32);
        for firsts in bits.chunks(PAGE as usize / 8) {
            let (offset, mut mask, mut states, mut part_states) = (stored.len() as u32, 0, 0, 0);
            for (index, &byte) in (0..).zip(firsts) {
                if index > 0 && index % (PART / 8) == 0 {
                    part_states |= states << (COUNT_BITS * (index / (PART / 8) - 1));
                }
                states += byte.count_ones();
                if byte != u8::MAX {
                    stored.push(!byte);
                    mask |= 1 << index;
                }
            }
            pages.push(Page {
                states_before: states_before.into(),
                part_states: part_states.into(),
                offset: offset.into(),
                mask: U128::new(mask),
            });
            states_before = states_before.saturating_add(states);
        }
        stored.extend([0; 8]);
        out.u64(slot_counts.len() as u64);
        out.bytes(pages.as_bytes());
        out.blob(&stored);
        PackedInts::write(out, samples.iter().copied());
    }

    /// Reads the shape of states that have `slots` slots in all.
    pub fn read(fields: &mut Fields<'a>, slots: u64) -> Result<Self> {
        let bytes = fields.rest();
        let states = fields.at_most(slots.min(u32::MAX.into()), "the number of states")?;
        let (pages, stored) = (fields.array(slots.div_ceil(PAGE) + 1)?, Bits(fields.blob()?));
        let samples = PackedInts::read(fields)?;
        fields.require(samples.len() == states.div_ceil(SAMPLED), "a state's page is not sampled")?;
        Ok(Self { bytes, states, slots, pages, stored, samples })
    }

    #[inline(always)]
    pub fn states(&self) -> u64 {
        self.states
    }

    /// The bits of a part whose `mask` and first stored byte are given.
    #[inline(always)]
    fn expand(&self, cpu: Cpu, (mask, mut at): (u32, u64)) -> [u64; 4] {
        let mut words = [0; 4];
        for (word, mask) in words.iter_mut().zip(mask.to_le_bytes()) {
            *word = cpu.spread_bytes(self.stored.word(at), mask);
            at += u64::from(mask.count_ones());
        }
        words
    }

    /// The bits of part `number` of the whole shape, which are all clear if there is no such part.
    #[inline(always)]
    pub fn part(&self, cpu: Cpu, number: u64) -> [u64; 4] {
        match self.pages.get((number / 4) as usize) {
            Some(page) => self.expand(cpu, page.part(number % 4)),
            None => [0; 4],
        }
    }

    /// The part in which `state` starts, and how many states start before it there.
    #[inline(always)]
    pub fn locate(&self, State(state): State) -> Option<Located<'a>> {
        if state >= self.states {
            return None;
        }
        // The next sample is at most a few pages on, so one step without a branch is mostly enough.
        let mut number = self.samples.get(state / SAMPLED) as usize;
        let starts_by = |number: usize| {
            self.pages.get(number).is_some_and(|page| u64::from(page.states_before.get()) <= state)
        };
        number = number.saturating_add(starts_by(number.wrapping_add(1)).into());
        while starts_by(number.saturating_add(1)) {
            number += 1;
        }
        let page = self.pages.get(number)?;
        let within = state.wrapping_sub(page.states_before.get().into());
        let part = [1, 2, 3].into_iter().map(|part| u64::from(page.states_in(part) <= within)).sum();
        let first_slot = number as u64 * PAGE + part * PART;
        Some(Located { page, first_slot, rank: within.wrapping_sub(page.states_in(part)) })
    }

    /// Starts loading what [`slots`](Self::slots) reads.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, located: Located<'_>) {
        cpu.prefetch(self.stored.0, located.page.part(located.first_slot / PART % 4).1);
    }

    /// The first slot of a state and its number of slots.
    #[inline(always)]
    pub fn slots(&self, cpu: Cpu, Located { page, first_slot, rank }: Located<'_>) -> (u64, u64) {
        let part = page.part(first_slot / PART % 4);
        if part.0 == 0 && rank < PART - 1 {
            return (first_slot + rank, 1);
        }
        let firsts = self.expand(cpu, part).map(|extras| !extras);
        let Some(place) = select_in_words(cpu, &firsts, rank) else { return (0, 0) };
        // The state ends where the next starts, which is mostly in this word or the next.
        let word = |index: u64| u128::from(firsts.get(index as usize).copied().unwrap_or(0));
        let later = ((word(place / 64 + 1) << 64 | word(place / 64)) >> (place % 64) >> 1) as u64;
        let len = match later {
            0 => self.count_slots(cpu, first_slot + place),
            _ => u64::from(later.trailing_zeros()) + 1,
        };
        (first_slot + place, len)
    }

    /// The number of slots of the state whose first slot is `first`.
    #[cold]
    #[inline(never)]
    fn count_slots(&self, cpu: Cpu, first: u64) -> u64 {
        dispatch!(cpu, |cpu| {
            let mut next = first + 1;
            while next < first + MAX_SLOTS {
                let word = self.part(cpu, next / PART)[(next % PART / 64) as usize];
                let (extras, room) = (u64::from((word >> (next % 64)).trailing_ones()), 64 - next % 64);
                next += extras;
                if extras < room {
                    break;
                }
            }
            (next - first).min(MAX_SLOTS)
        })
    }

    /// The state that has `slot`, and whether that is known to be its only slot.
    #[inline(always)]
    pub fn owner(&self, cpu: Cpu, slot: u64) -> Option<(State, bool)> {
        let page = self.pages.get((slot / PAGE) as usize).filter(|_| slot < self.slots)?;
        let (part, place) = (slot / PART % 4, slot % PART);
        let words = self.expand(cpu, page.part(part));
        let counts = words.map(u64::count_ones);
        let before = [0, counts[0], counts[0] + counts[1], counts[0] + counts[1] + counts[2]];
        let word = words[(place / 64) as usize];
        let extras = before[(place / 64) as usize] + (word << (63 - place % 64)).count_ones();
        let started = u64::from(page.states_before.get()) + page.states_in(part) + place + 1;
        let is_only = place % 64 < 63 && word >> (place % 64) & 3 == 0;
        Some((State(started.wrapping_sub(u64::from(extras) + 1)), is_only))
    }

    /// Calls `visit` with the number of slots of each state, in order, until it fails.
    #[inline(always)]
    pub fn for_each_state(&self, cpu: Cpu, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let (mut first, mut left) = (0, self.states);
        for number in 0..=self.slots / PART {
            for (start, extras) in (number * PART..).step_by(64).zip(self.part(cpu, number)) {
                // Slot 0 starts the first state, and ends none.
                let mut firsts = !extras & !u64::from(start == 0);
                while firsts != 0 && left > 0 {
                    let next = start + u64::from(firsts.trailing_zeros());
                    visit(next - first)?;
                    (first, left, firsts) = (next, left - 1, firsts & (firsts - 1));
                }
            }
        }
        if left == 0 && first == self.slots {
            Ok(())
        } else {
            Err(crate::Error::in_section("shape", "the states do not have all the slots"))
        }
    }
}

/// Where a state starts.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    page: &'a Page,
    /// The first slot of its part, and the states that start before it in that part.
    pub first_slot: u64,
    rank: u64,
}
