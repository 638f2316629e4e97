//! Numbers of variable length in a bit string.

use crate::succinct::Bits;

/// An exponential-Golomb code. A number of up to `order` bits takes `order + 1`, and each further
/// bit takes about two more.
#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    pub order: u32,
}

impl Code {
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
impl Code {
    /// The code that makes `values` smallest.
    pub fn best(values: impl Iterator<Item = u64>) -> Self {
        use crate::succinct::{low_mask, width_of};
        let mut by_width = [0; 65];
        values.for_each(|value| by_width[width_of(value) as usize] += 1);
        let total = |code: &Self| -> u64 {
            (0..).zip(by_width).map(|(width, count)| count * code.size(low_mask(width))).sum()
        };
        (0..=Self::MAX_ORDER).map(|order| Self { order }).min_by_key(total).unwrap_or_default()
    }

    fn excess(self, value: u64) -> u32 {
        crate::succinct::width_of(value >> self.order)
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
pub(super) struct Reader<'a> {
    pub bits: Bits<'a>,
    pub at: u64,
}

impl Reader<'_> {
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
    pub fn number(&mut self, code: Code) -> u64 {
        let excess = match self.bits.window(self.at) {
            0 => self.bits.field(self.at, 64),
            window => window,
        }
        .trailing_zeros();
        self.skip((excess + 1).into());
        let width = code.payload(excess);
        self.bits.field(self.skip(width.into()), width) | u64::from(excess > 0) << width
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
    fn numbers_of_every_width_come_back_in_every_code() {
        for code in (0..=Code::MAX_ORDER).map(|order| Code { order }) {
            let values = (0..=64).flat_map(|width| [low_mask(width), low_mask(width) / 2 + 1]);
            let mut bits = BitsMut::default();
            values.clone().for_each(|value| code.write(&mut bits, value));
            let mut reader = Reader { bits: Bits(bits.as_bytes()), at: 0 };
            values.clone().for_each(|value| assert_eq!(reader.number(code), value));
            assert_eq!([reader.at, values.map(|value| code.size(value)).sum()], [bits.len(); 2]);
        }
    }
}
