//! Numbers of variable length in a bit string.
//!
//! A code is the number's *excess*, how many bits it has beyond the code's order, in unary. Its bits
//! follow, lowest first, without a leading one that the excess implies. With the order 2:
//!
//! ```text
//! 2     1 01
//! 5     01 10
//! 12    001 001
//! ```

use crate::succinct::Bits;

/// An exponential-Golomb code. A number of up to `order` bits takes `order + 1`, and each further
/// bit takes about two more.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExpGolomb {
    pub order: u32,
}

impl ExpGolomb {
    /// For numbers that are mostly tiny.
    pub const SMALL: Self = Self { order: 0 };
    pub const MAX_ORDER: u32 = 63;

    /// The bits that follow the unary `excess`. A leading one that it implies is left out.
    #[inline(always)]
    fn payload(self, excess: u32) -> u32 {
        (self.order + excess.saturating_sub(1)).min(63)
    }
}

#[cfg(feature = "build")]
impl ExpGolomb {
    /// The code that makes `values` smallest.
    pub fn best(values: impl Iterator<Item = u64>) -> Self {
        use crate::succinct::{bits_needed, low_mask};
        let mut by_bit_width = [0; 65];
        for value in values {
            by_bit_width[bits_needed(value) as usize] += 1;
        }
        let total = |code: &Self| -> u64 {
            (0..)
                .zip(by_bit_width)
                .map(|(bit_width, count)| count * code.size(low_mask(bit_width)))
                .sum()
        };
        (0..=Self::MAX_ORDER).map(|order| Self { order }).min_by_key(total).unwrap_or_default()
    }

    fn excess(self, value: u64) -> u32 {
        crate::succinct::bits_needed(value >> self.order)
    }

    pub fn size(self, value: u64) -> u64 {
        let excess = self.excess(value);
        (excess + 1 + self.payload(excess)).into()
    }

    pub fn write(self, out: &mut crate::succinct::BitsMut, value: u64) {
        let excess = self.excess(value);
        out.push(0, excess);
        out.push_bit(true);
        out.push(value, self.payload(excess));
    }
}

/// A position in a bit string.
#[derive(Clone)]
pub(crate) struct BitReader<'a> {
    pub bits: Bits<'a>,
    pub at: u64,
}

impl BitReader<'_> {
    /// Moves past `len` bits, and returns where they start.
    #[inline(always)]
    pub fn skip(&mut self, len: u64) -> u64 {
        let start = self.at;
        self.at = start.saturating_add(len);
        start
    }

    #[inline(always)]
    pub fn bit(&mut self) -> bool {
        self.bits.bit(self.skip(1))
    }

    #[inline(always)]
    pub fn number(&mut self, code: ExpGolomb) -> u64 {
        let excess = match self.bits.window(self.at) {
            0 => self.bits.field(self.at, 64),
            window => window,
        }
        .trailing_zeros();
        self.skip((excess + 1).into());
        let bit_width = code.payload(excess);
        self.bits.field(self.skip(bit_width.into()), bit_width) | u64::from(excess > 0) << bit_width
    }

    /// Whether the position is still inside the bit string.
    #[inline(always)]
    pub fn is_inside(&self) -> bool {
        self.at.div_ceil(8) <= self.bits.0.len() as u64
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;
    use crate::succinct::{BitsMut, low_mask};

    #[test]
    fn numbers_of_every_bit_width_come_back_in_every_code() {
        for code in (0..=ExpGolomb::MAX_ORDER).map(|order| ExpGolomb { order }) {
            let values =
                (0..=64).flat_map(|bit_width| [low_mask(bit_width), low_mask(bit_width) / 2 + 1]);
            let mut bits = BitsMut::default();
            for value in values.clone() {
                code.write(&mut bits, value);
            }
            let mut reader = BitReader { bits: Bits(bits.as_bytes()), at: 0 };
            for value in values.clone() {
                assert_eq!(reader.number(code), value);
            }
            assert_eq!([reader.at, values.map(|value| code.size(value)).sum()], [bits.len(); 2]);
        }
    }
}
