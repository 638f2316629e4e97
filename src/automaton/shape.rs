//! Which of a block's slots belong to which of its states.
//!
//! Every state has a first slot; any others are *extra*. States come in groups of 16, and only a
//! group with extra slots stores anything, so long unbranched paths cost nothing.

use core::ops::Range;

use crate::succinct::{Bits, Cpu, Verdict, ensure, low_mask, width_of};

pub(super) const GROUP: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    bits: Bits<'a>,
    /// A bit for each group that has extra slots.
    branching: u64,
    /// Where the running totals of extra slots start: one before each such group, and the sum.
    totals: u64,
    total_width: u32,
    /// Where those groups' slots start, a bit each, set for the last slot of a state.
    ends: u64,
    extras: u64,
}

impl<'a> Shape<'a> {
    /// Appends the shape of states with `degrees` slots, and returns its `branching` mask.
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::succinct::BitsMut, degrees: &[u16]) -> u64 {
        let extras = |group: &[u16]| group.iter().map(|&slots| u64::from(slots) - 1).sum::<u64>();
        let groups = degrees.chunks(GROUP as usize).enumerate();
        let groups: Vec<_> = groups.filter(|(_, group)| extras(group) > 0).collect();
        let (width, mut total) = (width_of(extras(degrees)), 0);
        out.push(total, width);
        for (_, group) in &groups {
            total += extras(group);
            out.push(total, width);
        }
        for (_, group) in &groups {
            for state in 0..GROUP as usize {
                (1..group.get(state).map_or(1, |&slots| slots)).for_each(|_| out.push_bit(false));
                out.push_bit(true);
            }
        }
        groups.iter().map(|(index, _)| 1 << index).sum()
    }

    /// The shape that starts at bit `at`.
    #[inline(always)]
    pub fn new(bits: Bits<'a>, at: u64, branching: u64, extras: u64) -> Self {
        let total_width = width_of(extras);
        let ends = at + u64::from((branching.count_ones() + 1) * total_width);
        Self { bits, branching, totals: at, total_width, ends, extras }
    }

    pub fn extras(&self) -> u64 {
        self.extras
    }

    /// The bit after its last.
    #[inline(always)]
    pub fn end(&self) -> u64 {
        self.ends + GROUP * u64::from(self.branching.count_ones()) + self.extras
    }

    /// The extra slots before `group`, and where its bits start if it has any.
    #[inline(always)]
    fn group(&self, group: u64) -> (u64, u64) {
        let stored = u64::from((self.branching & low_mask(group as u32)).count_ones());
        let at = self.totals + stored * u64::from(self.total_width);
        let extras = self.bits.window(at) & low_mask(self.total_width);
        (extras, self.ends + stored * GROUP + extras)
    }

    #[inline(always)]
    fn branches(&self, group: u64) -> bool {
        self.branching.wrapping_shr(group as u32) & 1 == 1
    }

    /// The slots of the block's state number `state`. There are at most 257.
    #[inline(always)]
    pub fn slots(&self, cpu: Cpu, state: u64) -> Range<u64> {
        let (group, within) = (state / GROUP, state % GROUP);
        let (extras, at) = self.group(group);
        if !self.branches(group) {
            return state + extras..state + extras + 1;
        }
        let starts = self.bits.window(at) << 1 | 1;
        let mut start = u64::from(cpu.select_in_word(starts, within as u32));
        let mut end = u64::from(cpu.select_in_word(starts, within as u32 + 1));
        if end == 64 {
            start = self.bits.skip_ones(cpu, at, within, GROUP * 257) - at;
            end = (self.bits.skip_ones(cpu, at + start, 1, 257) - at).min(start + 257);
        }
        let first = group * GROUP + extras;
        first + start..first + end
    }

    /// The state that owns `slot`, in a block of `groups` groups, a power of two.
    #[inline(always)]
    pub fn owner(&self, slot: u64, groups: u64) -> u64 {
        let (mut group, mut step) = (0, groups / 2);
        while step > 0 {
            let next = group + step;
            let reached = next * GROUP + self.group(next).0 <= slot;
            group = core::hint::select_unpredictable(reached, next, group);
            step /= 2;
        }
        let (extras, at) = self.group(group);
        let mut within = slot.saturating_sub(group * GROUP + extras).min(GROUP * 257);
        if self.branches(group) {
            within = self.bits.count_ones(at..at + within);
        }
        group * GROUP + within.min(GROUP - 1)
    }

    pub fn verify(&self, states: u64) -> Verdict {
        let groups = states.div_ceil(GROUP);
        ensure(self.branching <= low_mask(groups as u32), "a group past the last state branches")?;
        ensure(self.group(0).0 == 0, "the totals of extra slots do not start at 0")?;
        ensure(self.group(groups).0 == self.extras, "the totals of extra slots end wrongly")?;
        for group in (0..groups).filter(|&group| self.branches(group)) {
            let ((_, start), (_, end)) = (self.group(group), self.group(group + 1));
            let whole = end > start + GROUP
                && end <= self.end()
                && self.bits.count_ones(start..end) == GROUP
                && self.bits.bit(end - 1);
            ensure(whole, "a group does not hold 16 states and its extra slots")?;
        }
        Ok(())
    }
}
