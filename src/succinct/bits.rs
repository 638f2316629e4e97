//! Bit strings: bit `i` is bit `i % 8` of byte `i / 8`, and fields are least significant bit first.

use alloc::vec::Vec;

/// A word whose lowest `bit_width` bits are set.
#[inline(always)]
pub(crate) const fn low_mask(bit_width: u32) -> u64 {
    if bit_width >= 64 { u64::MAX } else { (1 << bit_width) - 1 }
}

/// The bits needed to store `value`: none for 0.
#[inline(always)]
pub(crate) const fn bits_needed(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// A borrowed bit string that reads as zeros past its end, so that no read can fail.
#[derive(Clone, Copy, Default)]
pub struct Bits<'a>(pub &'a [u8]);

impl Bits<'_> {
    /// How many bits of a [`window`](Self::window) are always there.
    pub const WINDOW: u32 = 57;

    /// The `N` bytes that start at byte `at`.
    #[inline(always)]
    pub fn array<const N: usize>(self, at: u64) -> [u8; N] {
        let at = usize::try_from(at).unwrap_or(usize::MAX);
        match self.0.get(at..at.wrapping_add(N)).and_then(|bytes| bytes.first_chunk()) {
            Some(bytes) => *bytes,
            None => self.array_at_end(at),
        }
    }

    #[cold]
    #[inline(never)]
    fn array_at_end<const N: usize>(self, at: usize) -> [u8; N] {
        let mut padded = [0; N];
        for (to, from) in padded.iter_mut().zip(self.0.get(at..).unwrap_or_default()) {
            *to = *from;
        }
        padded
    }

    /// The little-endian word that starts at byte `at`.
    #[inline(always)]
    pub fn word(self, at: u64) -> u64 {
        u64::from_le_bytes(self.array(at))
    }

    /// At least [`WINDOW`](Self::WINDOW) bits from bit `at` on, in one load.
    #[inline(always)]
    pub fn window(self, at: u64) -> u64 {
        self.word(at / 8) >> (at % 8)
    }

    #[inline(always)]
    pub fn bit(self, at: u64) -> bool {
        self.window(at) & 1 == 1
    }

    /// The field of `bit_width` bits, at most 64, that starts at bit `at`.
    #[inline(always)]
    pub fn field(self, at: u64, bit_width: u32) -> u64 {
        let mut value = self.window(at);
        if bit_width > Self::WINDOW {
            value |= self.word(at / 8 + 8) << 1 << (63 - at % 8);
        }
        value & low_mask(bit_width)
    }
}

/// A growing bit string.
#[derive(Clone, Default)]
pub struct BitsMut {
    bytes: Vec<u8>,
    len: u64,
}

impl BitsMut {
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub fn push_bit(&mut self, bit: bool) {
        if self.len.is_multiple_of(8) {
            self.bytes.push(u8::from(bit));
        } else if let Some(last) = self.bytes.last_mut() {
            *last |= u8::from(bit) << (self.len % 8);
        }
        self.len += 1;
    }

    pub fn push_zeros(&mut self, count: u64) {
        self.len += count;
        self.bytes.resize(self.len.div_ceil(8) as usize, 0);
    }

    /// Appends the lowest `bit_width` bits of `value`.
    #[inline]
    pub fn push(&mut self, value: u64, bit_width: u32) {
        let used = self.len % 8;
        let partial = if used == 0 { 0 } else { self.bytes.pop().unwrap_or(0) };
        let joined = u128::from(value & low_mask(bit_width)) << used | u128::from(partial);
        self.bytes.extend_from_slice(&joined.to_le_bytes());
        self.len += u64::from(bit_width);
        self.bytes.truncate(self.len.div_ceil(8) as usize);
    }

    /// Appends `fields`, each a value and a bit width, faster than [`push`](Self::push) does one by one.
    pub fn extend(&mut self, fields: impl Iterator<Item = (u64, u32)>) {
        let mut used = (self.len % 8) as u32;
        let mut word = if used == 0 { 0 } else { self.bytes.pop().map_or(0, u64::from) };
        for (value, bit_width) in fields {
            let value = value & low_mask(bit_width);
            word |= value << used;
            used += bit_width;
            if used >= 64 {
                self.bytes.extend_from_slice(&word.to_le_bytes());
                used -= 64;
                word = value.unbounded_shr(bit_width - used);
            }
        }
        self.len = 8 * self.bytes.len() as u64 + u64::from(used);
        self.bytes.extend_from_slice(&word.to_le_bytes()[..used.div_ceil(8) as usize]);
    }

    /// The bits so far, padded with zeros to a whole byte.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl FromIterator<bool> for BitsMut {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut all = Self::default();
        for bit in bits {
            all.push_bit(bit);
        }
        all
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;

    #[test]
    fn fields_of_every_bit_width_come_back_at_every_offset() {
        let mut rng = fastrand::Rng::with_seed(1);
        let fields: Vec<_> = (0..5000).map(|_| (rng.u64(..), rng.u32(0..=64))).collect();
        let mut bits = BitsMut::default();
        for &(value, bit_width) in fields.iter() {
            bits.push(value, bit_width);
        }
        let mut at_once = BitsMut::default();
        for fields in fields.chunks(7) {
            at_once.extend(fields.iter().copied());
        }
        assert_eq!((at_once.len(), at_once.as_bytes()), (bits.len(), bits.as_bytes()));
        let mut at = 0;
        for (value, bit_width) in fields {
            assert_eq!(Bits(bits.as_bytes()).field(at, bit_width), value & low_mask(bit_width));
            at += u64::from(bit_width);
        }
        assert_eq!(at, bits.len());
    }

    #[test]
    fn reads_past_the_end_give_zeros() {
        let bits = Bits(&[0xff, 0x01]);
        assert_eq!(bits.field(4, 64), 0x1f);
        assert_eq!(bits.field(16, 64), 0);
        assert_eq!(bits.field(u64::MAX, 64), 0);
        assert_eq!(bits.word(u64::MAX), 0);
    }
}
