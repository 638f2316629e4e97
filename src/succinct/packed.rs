//! Arrays of integers of one fixed width.

use super::Bits;
use crate::Result;
use crate::container::Fields;

/// Integers stored in as many bits each as the largest needs.
///
/// An array of zeros takes no bytes, so the size of the file does not bound [`len`](Self::len).
#[derive(Clone, Copy, Default)]
pub(crate) struct PackedInts<'a> {
    len: u64,
    width: u32,
    bits: Bits<'a>,
}

impl<'a> PackedInts<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, values: impl Iterator<Item = u64> + Clone) {
        let (len, any) = values.clone().fold((0, 0), |(len, any), value| (len + 1, any | value));
        let width = super::width_of(any);
        let mut bits = super::BitsMut::default();
        values.for_each(|value| bits.push(value, width));
        out.u64(len);
        out.u64(width.into());
        out.bytes(bits.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        let width = fields.at_most(64, "an integer width")?;
        let bits = Bits(fields.bytes(len.saturating_mul(width).div_ceil(8))?);
        Ok(Self { len, width: width as u32, bits })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The bits of each integer.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The integer at `index`, which means nothing from `len` on. Constant time.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        self.bits.field(index.wrapping_mul(self.width.into()), self.width)
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone + use<'a> {
        let ints = *self;
        (0..self.len).map(move |index| ints.get(index))
    }
}
