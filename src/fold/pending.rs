//! Reading units from a text that comes a byte at a time, as it does along a path of the trie.

use super::{Folding, Unit, stray};

/// The first bytes of a character that is not finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pending {
    bytes: [u8; 3],
    len: u8,
}

impl Pending {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// A number that no other has.
    #[inline(always)]
    pub fn bits(self) -> u64 {
        u32::from_le_bytes([self.bytes[0], self.bytes[1], self.bytes[2], self.len]).into()
    }

    /// Whether a character can go on with `byte`, or else start with it.
    #[inline]
    fn fits(self, byte: u8) -> bool {
        // The second byte rules out overlong forms, surrogates and what is past the last character.
        match (self.len, self.bytes[0]) {
            (0, _) => matches!(byte, 0..=0x7f | 0xc2..=0xf4),
            (1, 0xe0) => matches!(byte, 0xa0..=0xbf),
            (1, 0xed) => matches!(byte, 0x80..=0x9f),
            (1, 0xf0) => matches!(byte, 0x90..=0xbf),
            (1, 0xf4) => matches!(byte, 0x80..=0x8f),
            _ => matches!(byte, 0x80..=0xbf),
        }
    }

    /// Adds a `byte` that fits, and takes out the character if that is its last.
    #[inline]
    fn push(&mut self, byte: u8) -> Option<Unit> {
        let len = usize::from(self.len);
        let lead = if len == 0 { byte } else { self.bytes[0] };
        if lead.is_ascii() {
            return Some(byte.into());
        } else if len + 1 < lead.leading_ones() as usize {
            self.bytes[len] = byte;
            self.len += 1;
            return None;
        }
        // The lead byte has the character's highest bits, and each other byte six more.
        let mut unit = Unit::from(lead & (0x3f >> len));
        for continuation in self.bytes[1..len].iter().chain([&byte]) {
            unit = unit << 6 | Unit::from(continuation & 0x3f);
        }
        *self = Self::default();
        Some(unit)
    }
}

impl Folding {
    /// Reads one more `byte`, and calls `emit` with the folded units that it completes.
    #[inline]
    pub fn read(self, pending: &mut Pending, byte: u8, emit: &mut impl FnMut(Unit)) {
        if !pending.fits(byte) {
            self.finish(core::mem::take(pending), emit);
        }
        if !pending.fits(byte) {
            emit(stray(byte));
        } else if let Some(unit) = pending.push(byte) {
            self.fold(unit).iter().copied().for_each(emit);
        }
    }

    /// Calls `emit` with the units of what is `pending` at the end of a text.
    #[inline]
    pub fn finish(self, pending: Pending, emit: &mut impl FnMut(Unit)) {
        pending.bytes[..pending.len.into()].iter().copied().map(stray).for_each(emit);
    }
}
