//! A set of bytes.

/// A bit for each byte. As an iterator it gives up its members, the smallest first.
#[derive(Clone, Copy, Default)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([u64::MAX; 4]);

    /// The set of `bytes` that all continue a character in UTF-8. Those share one word, so this needs no
    /// store for each byte, as collecting them does.
    #[inline]
    pub fn of_continuations(bytes: impl Iterator<Item = u8>) -> Self {
        Self([0, 0, bytes.fold(0, |word, byte| word | 1 << (byte % 64)), 0])
    }

    #[inline]
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(core::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Iterator for ByteSet {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let word = self.0.iter().position(|&word| word != 0)?;
        let bit = self.0[word].trailing_zeros();
        self.0[word] ^= 1 << bit;
        Some(64 * word as u8 + bit as u8)
    }
}

impl Extend<u8> for ByteSet {
    #[inline]
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        for byte in bytes {
            self.insert(byte);
        }
    }
}

impl FromIterator<u8> for ByteSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        set.extend(bytes);
        set
    }
}
