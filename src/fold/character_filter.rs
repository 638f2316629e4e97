//! Telling from its first bytes that a character is not one of a set.

use alloc::boxed::Box;

use super::Variant;

/// A set of characters other than ASCII, which is asked a byte at a time. A no is certain, and a yes is
/// only likely.
#[derive(Clone, Debug)]
pub(crate) struct CharacterFilter {
    /// By a hash of the first bytes of a character, a bit for each byte that can follow those. All
    /// such bytes have the same two highest bits, so 64 bits tell them apart.
    next: Box<[u64; 256]>,
}

fn hash(bytes: &[u8]) -> usize {
    bytes.iter().fold(0_u8, |hash, byte| hash.rotate_left(3) ^ byte).into()
}

#[cfg_attr(not(feature = "unicode"), allow(dead_code))]
impl CharacterFilter {
    pub fn empty() -> Self {
        Self { next: Box::new([0; 256]) }
    }

    pub fn insert(&mut self, characters: &[Variant]) {
        for bytes in characters.iter().map(Variant::bytes).filter(|bytes| !bytes.is_ascii()) {
            for (len, byte) in bytes.iter().enumerate() {
                self.next[hash(&bytes[..len])] |= 1 << (byte % 64);
            }
        }
    }

    /// Whether one of the characters may start with `first_bytes` and then `byte`.
    #[inline]
    pub fn allows(&self, first_bytes: &[u8], byte: u8) -> bool {
        self.next[hash(first_bytes)] >> (byte % 64) & 1 == 1
    }
}
