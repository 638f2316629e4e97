//! Short scans of a bit string.

use core::ops::Range;

use super::{Bits, Cpu, low_mask};

const STRIDE: u32 = 56;

impl Bits<'_> {
    /// The bit after the first `ones` set bits from `at` on. It gives up after about `limit` bits.
    #[inline(always)]
    pub fn skip_ones(self, cpu: Cpu, mut at: u64, mut ones: u64, limit: u64) -> u64 {
        let end = at.saturating_add(limit);
        loop {
            let window = self.window(at) & low_mask(STRIDE);
            let found = u64::from(window.count_ones());
            if ones <= found || at >= end {
                return at.wrapping_add(cpu.select_in_word(window << 1 | 1, ones as u32).into());
            }
            (at, ones) = (at.saturating_add(STRIDE.into()), ones - found);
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
