//! Which slots belong to which state.
//!
//! Every state has a first slot, and any others are *extra*. States come in *groups* of 8. Only a
//! group with extra slots, one that *branches*, stores anything: a bit for each of its slots, set for
//! the last of a state. So long unbranched paths cost next to nothing.
//!
//! ```text
//! slots of each state    3 1 2 1 1 1 1 1  |  1 1 1 1 1 1 1 1  |  1 2 1 ...
//! group branches?        yes                 no                  yes
//! its ends               001 1 01 11111                          1 01 1 ...
//! ```
//!
//! Eight groups make a *line*, and eight lines a *page*. A page says how many extra slots come before
//! each of its lines, so that a query scans the ends of one line only. A page's bytes are:
//!
//! ```text
//! +---------------------------------------+------------------------------------------------+
//! | seven totals: the extra slots before  | the ends of the groups that branch, one after  |
//! | lines 1 to 7, counted within the page | another                                        |
//! +---------------------------------------+------------------------------------------------+
//! ```

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::State;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{Bits, BitsMut, Cpu, PackedInts, bits_needed, low_mask};
use crate::support::sorting::partition_point;
use crate::{Error, Result};

/// The states in a group, a line and a page.
const GROUP: u64 = 8;
const LINE: u64 = 8 * GROUP;
const PAGE: u64 = 8 * LINE;
/// The slots between two samples.
const SAMPLED: u64 = 1024;
/// The most slots of a state: an accept mark, and an edge for each byte.
pub(crate) const MAX_SLOTS: u64 = 257;

/// A page's entry in the directory.
#[derive(Clone, Copy, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Page {
    /// A bit for each group that branches.
    branching: U64,
    /// The extra slots before it.
    extras: U32,
    /// Where its bytes start.
    offset: U32,
}

/// A page that has been looked up.
#[derive(Clone, Copy)]
struct OpenPage {
    branching: u64,
    first_slot: u64,
    /// Its extra slots. A total has as many bits as that number.
    extras: u64,
    /// The bit at which its totals start.
    totals_at: u64,
}

impl OpenPage {
    #[inline(always)]
    fn total_bit_width(&self) -> u64 {
        u64::from(bits_needed(self.extras))
    }

    /// The extra slots in its lines before `line`.
    #[inline(always)]
    fn total(&self, bits: Bits<'_>, line: u64) -> u64 {
        let bit_width = self.total_bit_width();
        let total = bits.window((self.totals_at + line * bit_width).saturating_sub(bit_width));
        select_unpredictable(line == 0, 0, total & ((1 << bit_width) - 1))
    }

    /// How many of its groups before `group` branch.
    #[inline(always)]
    fn branching_before(&self, group: u64) -> u64 {
        (self.branching & ((1 << (group % 64)) - 1)).count_ones().into()
    }

    /// The bit at which the ends of `line` start, given the `extras` before that line.
    #[inline(always)]
    fn ends_at(&self, line: u64, extras: u64) -> u64 {
        // An earlier group that branches has a bit for each of its states, and for each extra slot.
        self.totals_at
            + 7 * self.total_bit_width()
            + GROUP * self.branching_before(8 * line)
            + extras
    }
}

#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    /// The whole section.
    pub bytes: &'a [u8],
    states: u64,
    slots: u64,
    /// One for every 512 states, and then one that marks the end.
    pages: &'a [Page],
    bits: Bits<'a>,
    /// The page of every 1,024th slot.
    samples: PackedInts<'a>,
}

impl<'a> Shape<'a> {
    /// Writes the shape of states that have `slot_counts` slots.
    pub fn write(out: &mut FieldsMut, slot_counts: &[u16]) {
        let extras = |counts: &[u16]| counts.iter().map(|&count| u64::from(count) - 1).sum::<u64>();
        let mut pages = Vec::new();
        let mut samples = Vec::new();
        let mut bytes = Vec::new();
        let mut slots = 0;
        let mut extras_before = 0;
        for counts in slot_counts.chunks(PAGE as usize) {
            // States of one slot fill up the last page.
            let mut page = [1; PAGE as usize];
            page[..counts.len()].copy_from_slice(counts);
            let mut bits = BitsMut::default();
            let mut total = 0;
            let bit_width = bits_needed(extras(&page));
            for line in page.chunks(LINE as usize).take(7) {
                total += extras(line);
                bits.push(total, bit_width);
            }
            let mut branching = 0;
            for (index, group) in page.chunks(GROUP as usize).enumerate() {
                if extras(group) > 0 {
                    branching |= 1 << index;
                    write_ends(&mut bits, group);
                }
            }
            slots += counts.len() as u64 + extras(&page);
            samples.resize(slots.div_ceil(SAMPLED) as usize, pages.len() as u64);
            pages.push(Page::new(branching, extras_before, bytes.len()));
            extras_before += extras(&page);
            bytes.extend_from_slice(bits.as_bytes());
        }
        pages.push(Page::new(0, extras_before, bytes.len()));
        bytes.extend([0; 8]);
        out.u64(slot_counts.len() as u64);
        out.bytes(pages.as_bytes());
        out.blob(&bytes);
        PackedInts::write(out, samples.iter().copied());
    }

    /// Reads the shape of states that have `slots` slots in all.
    pub fn read(fields: &mut Fields<'a>, slots: u64) -> Result<Self> {
        let bytes = fields.rest();
        let states =
            fields.at_most(slots.min(crate::automaton::MAX_STATES), "the number of states")?;
        let pages = fields.array(states.div_ceil(PAGE) + 1)?;
        let bits = Bits(fields.blob()?);
        let samples = PackedInts::read(fields)?;
        fields.require(samples.len() == slots.div_ceil(SAMPLED), "a slot's page is not sampled")?;
        Ok(Self { bytes, states, slots, pages, bits, samples })
    }

    #[inline(always)]
    pub fn states(&self) -> u64 {
        self.states
    }

    #[inline(always)]
    fn page(&self, number: u64) -> Option<OpenPage> {
        let [page, next] = self.pages.get(number as u32 as usize..)?.first_chunk()?;
        Some(OpenPage {
            branching: page.branching.get(),
            first_slot: u64::from(number as u32) * PAGE + u64::from(page.extras.get()),
            extras: next.extras.get().wrapping_sub(page.extras.get()).into(),
            totals_at: 8 * u64::from(page.offset.get()),
        })
    }

    /// Where the first slot of `state` would be if its page's extra slots were spread evenly.
    #[inline(always)]
    pub fn guess(&self, State(state): State) -> u64 {
        let Some(page) = self.page(state / PAGE) else { return u64::MAX };
        page.first_slot + state % PAGE + page.extras * (state % PAGE) / PAGE
    }

    /// Starts loading what [`slots`](Self::slots) reads.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, State(state): State) {
        let Some(page) = self.page(state / PAGE) else { return };
        let extras = page.extras * (state % PAGE) / PAGE;
        cpu.prefetch(self.bits.0, page.totals_at / 8);
        cpu.prefetch(self.bits.0, page.ends_at(state % PAGE / LINE, extras) / 8);
    }

    /// The first slot of `state` and its number of slots, which is 0 if there is no such state.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn slots(&self, cpu: Cpu, State(state): State) -> (u64, u64) {
        if state >= self.states {
            return (0, 0);
        }
        let Some(page) = self.page(state / PAGE) else { return (0, 0) };
        let line = state % PAGE / LINE;
        let group = state % PAGE / GROUP;
        let extras = page.total(self.bits, line);
        let branches = page.branching >> group & 1 == 1;
        // Count the earlier states of its line that have ends stored, and skip those ends.
        let groups = page.branching_before(group) - page.branching_before(8 * line);
        let before = GROUP * groups + select_unpredictable(branches, state % GROUP, 0);
        let ends = page.ends_at(line, extras);
        let start = self.bits.skip(cpu, true, ends, before, ends + LINE * MAX_SLOTS);

        // Each state that was skipped took one bit, and one more for each of its extra slots.
        let extras_in_line = (start - ends).wrapping_sub(before);
        let first = (page.first_slot + state % PAGE + extras).wrapping_add(extras_in_line);
        let len = select_unpredictable(branches, self.len_at(start, branches), 1);
        (first, len)
    }

    /// The number of slots of the state whose ends start at bit `at`. The answer means nothing unless
    /// its group `branches`, but is computed either way, to avoid a branch that cannot be predicted.
    #[inline(always)]
    fn len_at(&self, at: u64, branches: bool) -> u64 {
        let window = self.bits.window(at);
        if (window == 0) & branches {
            return self.long_len_at(at);
        }
        u64::from(window.trailing_zeros()) + 1
    }

    #[cold]
    #[inline(never)]
    fn long_len_at(&self, at: u64) -> u64 {
        (self.bits.skip(Cpu::PORTABLE, true, at, 1, at + MAX_SLOTS) - at).min(MAX_SLOTS)
    }

    /// Starts loading what [`owner`](Self::owner) reads.
    #[inline(always)]
    pub fn prefetch_owner(&self, cpu: Cpu, slot: u64) {
        let Some(page) = self.page(self.samples.get(slot / SAMPLED)) else { return };
        for line in 0..3 {
            cpu.prefetch(self.bits.0, page.totals_at / 8 + 64 * line);
        }
    }

    /// The state that has `slot`, and whether it is known to have no other.
    #[inline(always)]
    pub fn owner(&self, cpu: Cpu, slot: u64) -> Option<(State, bool)> {
        // A page has at least half as many slots as lie between two samples. So the slot is in the
        // sampled page, or in one of the next two.
        let sampled = self.samples.get(slot / SAMPLED) as u32 as u64;
        let starts_by = |number| self.page(number).is_some_and(|page| page.first_slot <= slot);
        let number =
            sampled + u64::from(starts_by(sampled + 1)) + u64::from(starts_by(sampled + 2));
        let page = self.page(number)?;
        let within = slot.checked_sub(page.first_slot)?;
        let line = partition_point(
            1..PAGE / LINE,
            #[inline(always)]
            |line| line * LINE + page.total(self.bits, line) <= within,
        ) - 1;

        let extras = page.total(self.bits, line);
        let first_state = number * PAGE + line * LINE;
        // The slot's offset in its line, less the extra slots of the groups passed so far. Once all
        // groups before the slot have been passed, that is the offset of its state.
        let mut offset = within.checked_sub(line * LINE + extras)?.min(LINE * MAX_SLOTS);
        let mut groups = (page.branching >> (8 * line)) as u8;
        let mut at = page.ends_at(line, extras);
        while groups != 0 {
            let group_start = GROUP * u64::from(groups.trailing_zeros());
            let Some(inside) = offset.checked_sub(group_start) else { break };
            let end = self.bits.skip(cpu, true, at, GROUP, at + GROUP * MAX_SLOTS);
            if inside < end - at {
                let state = first_state + group_start + self.bits.count_ones(at..at + inside);
                return Some((State(state), false));
            }
            offset = (offset + GROUP).saturating_sub(end - at);
            groups = groups & (groups - 1);
            at = end;
        }
        Some((State(first_state + offset), true))
    }

    /// Calls `visit` with the number of slots of each state, in order, until it fails.
    #[inline(always)]
    pub fn for_each_state(&self, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let mut counts = [1; PAGE as usize];
        let mut slots = 0;
        for (number, page) in (0..).map_while(|number| Some((number, self.page(number)?))) {
            counts.fill(1);
            let mut groups = page.branching;
            let mut at = page.ends_at(0, 0);
            while groups != 0 {
                let group = &mut counts.as_chunks_mut().0[groups.trailing_zeros() as usize];
                at = self.read_group(at, group);
                groups &= groups - 1;
            }
            for &count in &counts[..(self.states - number * PAGE).min(PAGE) as usize] {
                slots += u64::from(count);
                visit(count.into())?;
            }
        }
        if slots != self.slots {
            return Err(Error::in_section("shape", "the states do not have all the slots"));
        }
        Ok(())
    }

    /// Fills `counts` from the ends that start at bit `at`, and returns the bit after them.
    #[inline(always)]
    fn read_group(&self, mut at: u64, counts: &mut [u16; GROUP as usize]) -> u64 {
        let mut window = self.bits.window(at) & low_mask(Bits::WINDOW);
        for count in counts {
            let len = if window == 0 {
                self.len_at(at, true)
            } else {
                u64::from(window.trailing_zeros()) + 1
            };
            *count = len as u16;
            at += len;
            window = window.unbounded_shr(len as u32);
        }
        at
    }
}

impl Page {
    fn new(branching: u64, extras: u64, offset: usize) -> Self {
        Self {
            branching: branching.into(),
            extras: (extras as u32).into(),
            offset: (offset as u32).into(),
        }
    }
}

/// Appends the ends of a group whose states have `slot_counts` slots.
fn write_ends(bits: &mut BitsMut, slot_counts: &[u16]) {
    if slot_counts.iter().all(|&count| count <= 64) {
        bits.extend(slot_counts.iter().map(|&count| (1 << (count - 1), count.into())));
        return;
    }
    for &count in slot_counts {
        bits.push_zeros(u64::from(count) - 1);
        bits.push_bit(true);
    }
}
