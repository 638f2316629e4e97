//! Short scans of a bit string.

use core::ops::Range;

use super::{Bits, Cpu, low_mask};

/// The bits that are scanned at once. One load holds them, with a bit to spare for `skip`.
const STRIDE: u32 = 56;

impl Bits<'_> {
    /// The position after the first `count` bits from `at` on that equal `bit`. It gives up at about `end`.
    #[inline(always)]
    pub fn skip(self, cpu: Cpu, bit: bool, mut at: u64, mut count: u64, end: u64) -> u64 {
        loop {
            let window = (self.window(at) ^ u64::from(bit).wrapping_sub(1)) & low_mask(STRIDE);
            let found = u64::from(window.count_ones());
            if count <= found || at >= end {
                // An extra one in front makes the select give the position after the bit, and 0 if
                // there is nothing to skip.
                return at.wrapping_add(cpu.select_in_word(window << 1 | 1, count as u32).into());
            }
            at = at.saturating_add(STRIDE.into());
            count -= found;
        }
    }

    /// Whether the string is `len` bits long, and then zeros up to a whole byte.
    pub fn ends_at(self, len: u64) -> bool {
        self.0.len() as u64 == len.div_ceil(8) && self.window(len) == 0
    }

    /// The number of set bits in `range`, in time linear in its length.
    #[inline(always)]
    pub fn count_ones(self, range: Range<u64>) -> u64 {
        let window =
            |at: u64| self.window(at) & low_mask((range.end - at).min(STRIDE.into()) as u32);
        range.clone().step_by(STRIDE as usize).map(|at| u64::from(window(at).count_ones())).sum()
    }
}
