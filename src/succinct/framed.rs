//! Integers that lie close to their neighbours.
//!
//! They are cut into *frames* of 64. Each is stored as its distance from the least of its frame, in
//! as many bits as that frame needs:
//!
//! ```text
//! integers     1000 1003 1001 ...  |  7 7 7 ...
//! frames       least 1000, 2 bits  |  least 7, 0 bits
//! bits         0 3 1 ...           |
//! ```

use alloc::vec::Vec;

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, Unaligned};

use super::{Bits, BitsMut, bits_needed};
use crate::Result;
use crate::container::{Fields, FieldsMut};

/// The number of integers in a frame. 64 integers of `n` bits fill exactly `n` words.
const FRAME: u64 = 64;

#[derive(FromBytes, IntoBytes, Immutable, Unaligned)]
#[repr(C)]
struct Frame {
    least: U64,
    /// The word at which its bits start.
    start: U32,
    bit_width: u8,
}

/// Up to 2^32 integers. The size of the file bounds [`len`](Self::len).
#[derive(Clone, Copy)]
pub(crate) struct FramedInts<'a> {
    len: u64,
    frames: &'a [Frame],
    bits: Bits<'a>,
}

impl<'a> FramedInts<'a> {
    pub fn write(out: &mut FieldsMut, values: &[u64]) {
        let mut frames = Vec::new();
        let mut bits = BitsMut::default();
        for values in values.chunks(FRAME as usize) {
            let least = values.iter().copied().fold(u64::MAX, u64::min);
            let bit_width = bits_needed(values.iter().fold(0, |any, value| any | (value - least)));
            let start = (bits.len() / 64) as u32;
            frames.push(Frame {
                least: least.into(),
                start: start.into(),
                bit_width: bit_width as u8,
            });
            bits.extend(values.iter().map(|value| (value - least, bit_width)));
        }
        out.u64(values.len() as u64);
        out.bytes(frames.as_bytes());
        out.blob(bits.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.u64()?;
        Ok(Self { len, frames: fields.array(len.div_ceil(FRAME))?, bits: Bits(fields.blob()?) })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The frame of `index`, and the bit at which that integer starts.
    #[inline(always)]
    fn locate(&self, index: u64) -> Option<(&'a Frame, u64)> {
        let frame = self.frames.get(usize::try_from(index / FRAME).ok()?)?;
        let at = 64 * u64::from(frame.start.get()) + index % FRAME * u64::from(frame.bit_width);
        Some((frame, at))
    }

    /// The integer at `index`, which means nothing from `len` on. Constant time.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let Some((frame, at)) = self.locate(index) else { return 0 };
        let above_least = match frame.bit_width.into() {
            bit_width @ ..=Bits::WINDOW => self.bits.window(at) & ((1 << bit_width) - 1),
            bit_width => self.get_wide(at, bit_width),
        };
        frame.least.get().wrapping_add(above_least)
    }

    #[cold]
    #[inline(never)]
    fn get_wide(&self, at: u64, bit_width: u32) -> u64 {
        self.bits.field(at, bit_width)
    }

    /// Starts loading the integer at `index`.
    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        if let Some((_, at)) = self.locate(index) {
            super::prefetch(self.bits.0, (at / 8) as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_come_back_whatever_their_spread() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, 63, 64, 65, 1000] {
            for spread in 0..=64 {
                let most = u64::MAX.unbounded_shr(64 - spread as u32);
                let least = rng.u64(..=u64::MAX - most);
                let values = Vec::from_iter((0..len).map(|_| least + rng.u64(..=most)));
                let bytes = FieldsMut::collect(|out| FramedInts::write(out, &values));
                let ints = FramedInts::read(&mut Fields::new("test", &bytes)).unwrap();
                assert_eq!(Vec::from_iter((0..ints.len()).map(|index| ints.get(index))), values);
                assert!(bytes.len() <= 16 + (13 + 8 * spread) * values.len().div_ceil(64));
            }
        }
    }
}
