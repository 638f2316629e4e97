//! Arrays of integers of one fixed bit width.

use super::{Bits, low_mask};
use crate::Result;
use crate::container::Fields;

/// Integers stored in as many bits each as the largest needs.
///
/// An array of zeros takes no bytes, so the size of the file does not bound [`len`](Self::len).
#[derive(Clone, Copy, Default)]
pub(crate) struct PackedInts<'a> {
    len: u64,
    bit_width: u32,
    bits: Bits<'a>,
    mask: u64,
    /// The same bytes if one load holds any integer, and otherwise none.
    narrow: &'a [u8],
}

impl<'a> PackedInts<'a> {
    pub fn write(out: &mut crate::container::FieldsMut, values: impl Iterator<Item = u64> + Clone) {
        let bit_width = super::bits_needed(values.clone().fold(0, |any, value| any | value));
        Self::write_low_bits(out, values, bit_width);
    }

    /// Writes the lowest `bit_width` bits of each of `values`.
    pub fn write_low_bits(
        out: &mut crate::container::FieldsMut,
        values: impl Iterator<Item = u64>,
        bit_width: u32,
    ) {
        let mut bits = super::BitsMut::default();
        let mut len = 0;
        bits.extend(values.inspect(|_| len += 1).map(|value| (value, bit_width)));
        out.u64(len);
        out.u64(bit_width.into());
        out.bytes(bits.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        let bit_width = fields.at_most(64, "an integer width")?;
        let bits = Bits(fields.bytes(len.saturating_mul(bit_width).div_ceil(8))?);
        let bit_width = bit_width as u32;
        let narrow = if bit_width <= Bits::WINDOW { bits.0 } else { &[] };
        Ok(Self { len, bit_width, bits, mask: low_mask(bit_width), narrow })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The bits of each integer.
    pub fn bit_width(&self) -> u32 {
        self.bit_width
    }

    /// The integer at `index`, which means nothing from `len` on. Constant time.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let at = index.wrapping_mul(self.bit_width.into());
        let byte = (at / 8) as usize;
        match self.narrow.get(byte..byte.wrapping_add(8)).and_then(|word| word.first_chunk()) {
            Some(word) => u64::from_le_bytes(*word) >> (at % 8) & self.mask,
            None => self.get_wide_or_last(at),
        }
    }

    /// Starts loading the integer at `index`.
    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        super::prefetch(self.bits.0, (index.wrapping_mul(self.bit_width.into()) / 8) as usize);
    }

    #[cold]
    #[inline(never)]
    fn get_wide_or_last(&self, at: u64) -> u64 {
        if self.bit_width == 0 { 0 } else { self.bits.field(at, self.bit_width) }
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone + use<'a> {
        let ints = *self;
        (0..self.len).map(move |index| ints.get(index))
    }
}
