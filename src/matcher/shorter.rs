//! The keys of few characters.

use super::Matcher;

/// Matches the keys with fewer than the given number of characters.
#[derive(Clone, Copy)]
pub(crate) struct ShorterThan(pub usize);

/// Whether `byte` counts as a character: in UTF-8, that is one byte of each.
#[inline(always)]
fn counts(byte: u8) -> bool {
    !(0x80..0xc0).contains(&byte)
}

impl ShorterThan {
    pub fn characters(key: &[u8]) -> usize {
        key.iter().filter(|&&byte| counts(byte)).count()
    }
}

impl Matcher for ShorterThan {
    /// The characters so far.
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    #[inline(always)]
    fn step(&self, characters: &usize, byte: u8) -> Option<usize> {
        Some(characters + usize::from(counts(byte))).filter(|characters| self.is_match(characters))
    }

    #[inline(always)]
    fn is_match(&self, characters: &usize) -> bool {
        *characters < self.0
    }
}
