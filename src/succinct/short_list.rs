//! Elias-Fano lists that stand inside a record, as those of a DAG's nodes do.
//!
//! Most hold a handful of values, so unlike [`EliasFano`] they have no header, start at any bit,
//! and have no directory until they are long.
//!
//! ```text
//! | the low bits of each value | the high parts in unary | where every 128th value's one is |
//! ```

use super::BitReader;
use crate::succinct::{Bits, Cpu, EliasFano, bits_needed, low_mask};
use crate::support::verdict::{Verdict, ensure};

/// Values between two samples.
const SAMPLE: u64 = 128;

/// The sizes of the parts of a list of `len` values up to `bound`.
#[derive(Clone, Copy, Default)]
pub struct ShortListLayout {
    len: u64,
    bound: u64,
    low_bit_width: u32,
    high_len: u64,
}

impl ShortListLayout {
    #[inline(always)]
    pub fn new(len: u64, bound: u64) -> Self {
        if len == 0 {
            return Self { bound, ..Self::default() };
        }
        let low_bit_width = EliasFano::low_bit_width(len, bound);
        Self { len, bound, low_bit_width, high_len: len.saturating_add(bound >> low_bit_width) }
    }

    #[inline(always)]
    fn low_len(self) -> u64 {
        self.len.saturating_mul(self.low_bit_width.into())
    }

    /// The whole list in bits.
    #[inline(always)]
    pub fn size(self) -> u64 {
        let samples = self.len.saturating_sub(1) / SAMPLE * u64::from(bits_needed(self.high_len));
        self.low_len().saturating_add(self.high_len).saturating_add(samples)
    }

    /// `values` must not decrease, and must fit the layout.
    #[cfg(feature = "build")]
    pub fn write(
        self,
        out: &mut crate::succinct::BitsMut,
        values: impl Iterator<Item = u64> + Clone,
    ) {
        for value in values.clone() {
            out.push(value, self.low_bit_width);
        }
        let ones = (0..).zip(values).map(|(index, value)| (value >> self.low_bit_width) + index);
        let mut coming = ones.clone().peekable();
        for at in 0..self.high_len {
            out.push_bit(coming.next_if_eq(&at).is_some());
        }
        for at in ones.step_by(SAMPLE as usize).skip(1) {
            out.push(at, bits_needed(self.high_len));
        }
    }
}

/// Non-decreasing values. It remembers its last answer, so that reading on from there is quick.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShortList<'a> {
    layout: ShortListLayout,
    bits: Bits<'a>,
    low: u64,
    high: u64,
    /// `rank` ones lie before position `at` of the high bits.
    rank: u64,
    at: u64,
}

impl<'a> ShortList<'a> {
    /// The list may be queried only if `reader` is left inside its bits.
    #[inline(always)]
    pub fn read(reader: &mut BitReader<'a>, len: u64, bound: u64) -> Self {
        let layout = ShortListLayout::new(len, bound);
        let low = reader.skip(layout.size());
        let high = low.saturating_add(layout.low_len());
        Self { layout, bits: reader.bits, low, high, rank: 0, at: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.layout.len
    }

    /// The value at `index`, and the bound from `len` on.
    #[inline(always)]
    pub fn get(&mut self, cpu: Cpu, index: u64) -> u64 {
        let ShortListLayout { len, bound, low_bit_width, high_len } = self.layout;
        if index >= len {
            return bound;
        }
        if index < self.rank || index / SAMPLE > self.rank / SAMPLE {
            (self.rank, self.at) = (index / SAMPLE * SAMPLE, self.sample(index / SAMPLE));
        }
        while self.at < high_len {
            let window = self.bits.window(self.high + self.at) & low_mask(Bits::WINDOW);
            let ones = u64::from(window.count_ones());
            if index - self.rank < ones {
                self.at += u64::from(cpu.select_in_word(window, (index - self.rank) as u32));
                self.rank = index;
                break;
            }
            self.rank += ones;
            self.at += u64::from(Bits::WINDOW);
        }
        let low = self.bits.field(self.low + index * u64::from(low_bit_width), low_bit_width);
        self.at.wrapping_sub(index) << low_bit_width | low
    }

    /// Where the one of value `number * SAMPLE` is, or for the first, where to start looking.
    #[inline(always)]
    fn sample(&self, number: u64) -> u64 {
        let samples = self.high + self.layout.high_len;
        let bit_width = bits_needed(self.layout.high_len);
        number
            .checked_sub(1)
            .map_or(0, |n| self.bits.field(samples + n * u64::from(bit_width), bit_width))
    }

    pub fn values(mut self) -> impl Iterator<Item = u64> + use<'a> {
        (0..self.len()).map(move |index| self.get(Cpu::PORTABLE, index))
    }

    pub fn verify(&self) -> Verdict {
        let mut ones = 0;
        for at in (0..self.layout.high_len).filter(|at| self.bits.bit(self.high + at)) {
            let sampled = ones > 0 && ones % SAMPLE == 0;
            ensure(!sampled || self.sample(ones / SAMPLE) == at, "a list's sample is wrong")?;
            ones += 1;
        }
        ensure(ones == self.len(), "a list's high bits do not match its length")?;
        let sorted = self.values().chain([self.layout.bound]).is_sorted();
        ensure(sorted, "a list decreases or passes its bound")
    }
}
