//! Non-decreasing integers in the Elias-Fano code.
//!
//! Each value is split into low bits, which are stored as they are, and a high part, its *bucket*. The
//! buckets are written in unary. With two low bits:
//!
//! ```text
//! values     1   3   |   6   |     |   13
//! low        1   3       2             1
//! high       1   1   0   1   0     0   1   0
//! ```

use super::plain::{PlainBits, PlainOnes};
use super::{Bits, Cpu, low_mask};
use crate::Result;
use crate::container::Fields;
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};

/// `n` non-decreasing `u64`s up to `max`, in about `2 + log2(max / n)` bits each.
///
/// Every value takes at least a bit, so the size of the file bounds [`len`](Self::len).
#[derive(Clone, Copy, Default)]
pub struct EliasFano<'a> {
    low_bit_width: u32,
    /// For each bucket of values with the same high part, a one for each value and then a zero.
    high: PlainBits<'a>,
    low: Bits<'a>,
}

impl<'a> EliasFano<'a> {
    /// `values` must not decrease.
    pub fn write(out: &mut crate::container::FieldsMut, values: impl Iterator<Item = u64> + Clone) {
        debug_assert!(values.clone().is_sorted());
        let (len, max) = values.clone().fold((0, 0), |(len, _), value| (len + 1, value));
        let low_bit_width = Self::low_bit_width(len, max);
        let mut high = super::BitsMut::default();
        let mut low = super::BitsMut::default();
        for (index, value) in (0..).zip(values) {
            while high.len() < (value >> low_bit_width) + index {
                high.push_bit(false);
            }
            high.push_bit(true);
            low.push(value, low_bit_width);
        }
        high.push_bit(false);
        out.u64(low_bit_width.into());
        PlainBits::write(out, &high);
        out.bytes(low.as_bytes());
    }

    /// The bit width of the low parts that makes `len` values up to `max` smallest.
    #[inline(always)]
    pub fn low_bit_width(len: u64, max: u64) -> u32 {
        max.checked_div(len).and_then(u64::checked_ilog2).unwrap_or(0)
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let low_bit_width = fields.at_most(63, "the width of low parts")?;
        let high = PlainBits::read(fields)?;
        let low = Bits(fields.bytes(high.count(true).saturating_mul(low_bit_width).div_ceil(8))?);
        Ok(Self { low_bit_width: low_bit_width as u32, high, low })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.high.count(true)
    }

    #[inline(always)]
    fn low_part(&self, index: u64) -> u64 {
        self.low.field(index.wrapping_mul(self.low_bit_width.into()), self.low_bit_width)
    }

    /// The value at `index`, whose one is at `at` in the high bits.
    #[inline(always)]
    fn value(&self, index: u64, at: u64) -> u64 {
        at.wrapping_sub(index) << self.low_bit_width | self.low_part(index)
    }

    /// The value at `index`, which means nothing from `len` on. One select.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, index: u64) -> u64 {
        self.value(index, self.high.select(cpu, true, index))
    }

    /// The values at `index` and `index + 1`, for little more than the cost of one.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn pair(&self, cpu: Cpu, index: u64) -> (u64, u64) {
        let at = self.high.select(cpu, true, index);
        let next = index.wrapping_add(1);
        (self.value(index, at), self.value(next, self.high.select_from(true, next, at + 1)))
    }

    /// How many values are less than `value`, at most `len`, and whether the next one equals it. One
    /// select and a short bisection.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn search(&self, cpu: Cpu, value: u64) -> (u64, bool) {
        let bucket = value >> self.low_bit_width;
        let low = value & low_mask(self.low_bit_width);
        if bucket >= self.high.count(false) {
            return (self.len(), false);
        }
        let start = if bucket == 0 { 0 } else { self.high.select(cpu, false, bucket - 1) + 1 };
        let end = self.high.select_from(false, bucket, start);
        let [start, end] = [start, end].map(|at| at.wrapping_sub(bucket).min(self.len()));
        let below = partition_point(
            start..end,
            #[inline(always)]
            |index| self.low_part(index) < low,
        );
        (below, below < end && self.low_part(below) == low)
    }

    /// The values from `index` on. One select, then constant time for each.
    #[inline(always)]
    pub fn iter_from(&self, cpu: Cpu, index: u64) -> EliasFanoIter<'_> {
        EliasFanoIter { all: self, ones: self.high.ones_from_rank(cpu, index) }
    }

    pub fn iter(&self) -> EliasFanoIter<'_> {
        self.iter_from(Cpu::PORTABLE, 0)
    }

    pub fn verify(&self) -> Verdict {
        self.high.verify()?;
        let last = self.high.len().checked_sub(1);
        let closed = last.is_some_and(|last| !self.high.get_and_rank(last).0);
        ensure(closed, "the high bits of a sorted sequence do not end with a zero")?;
        let last_bucket = self.high.count(false) - 1;
        ensure(last_bucket <= u64::MAX >> self.low_bit_width, "a sorted sequence exceeds 64 bits")?;
        ensure(self.iter().is_sorted(), "a sorted sequence decreases")
    }
}

/// The values of an [`EliasFano`], in order.
#[derive(Clone)]
pub struct EliasFanoIter<'a> {
    all: &'a EliasFano<'a>,
    ones: PlainOnes<'a>,
}

impl Iterator for EliasFanoIter<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        let index = self.ones.rank();
        Some(self.all.value(index, self.ones.next()?))
    }
}
