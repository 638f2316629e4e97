//! Reading units from a text that comes a byte at a time, as it does along a path of the trie.

use super::compose::{compose, may_go_on};
use super::{Folding, Unit, stray};

/// What has been read of a text, and has not become a folded unit yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pending {
    /// A unit that may make one character with the next, or else 0.
    open: Unit,
    /// The first bytes of a character that is not finished.
    bytes: [u8; 3],
    len: u8,
}

impl Pending {
    #[cfg(feature = "fuzzy")]
    pub const NONE: Self = Self { open: 0, bytes: [0; 3], len: 0 };

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.bits() == 0
    }

    /// Whether it holds a whole unit, which the next character may still change.
    #[cfg(feature = "fuzzy")]
    pub fn has_open_unit(self) -> bool {
        self.open != 0
    }

    /// A number that no other has.
    #[inline(always)]
    pub fn bits(self) -> u64 {
        let [first, second, third] = self.bytes;
        u64::from(self.open) | u64::from(u32::from_le_bytes([first, second, third, self.len])) << 32
    }

    /// The first bytes of a character that is not finished.
    #[cfg(feature = "fuzzy")]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }

    /// The character that `text` starts with, and its length.
    #[inline]
    pub(super) fn first_character(text: &[u8]) -> Option<(Unit, usize)> {
        let mut pending = Self::default();
        for (len, &byte) in (1..).zip(text) {
            if !pending.fits(byte) {
                break;
            } else if let Some(unit) = pending.push(byte) {
                return Some((unit, len));
            }
        }
        None
    }

    /// Whether a unit that folds to `components` belongs to the character before it.
    #[inline]
    pub(super) fn is_continued_by(self, components: &[Unit]) -> bool {
        components
            .first()
            .is_none_or(|&first| self.open != 0 && compose(self.open, first).is_some())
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
        *self = Self { open: self.open, ..Self::default() };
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
            self.read_unit(pending, unit, emit);
        }
    }

    /// The same for a whole `unit`.
    #[inline]
    pub fn read_unit(self, pending: &mut Pending, unit: Unit, emit: &mut impl FnMut(Unit)) {
        for &(mut component) in self.fold(unit).iter() {
            let open = core::mem::take(&mut pending.open);
            if open != 0 {
                match compose(open, component) {
                    Some(whole) => component = whole,
                    None => emit(open),
                }
            }
            if self.accents && may_go_on(component) {
                pending.open = component;
            } else {
                emit(component);
            }
        }
    }

    /// Calls `emit` with the units of what is `pending` at the end of a text.
    #[inline]
    pub fn finish(self, pending: Pending, emit: &mut impl FnMut(Unit)) {
        if pending.open != 0 {
            emit(pending.open);
        }
        pending.bytes[..pending.len.into()].iter().copied().map(stray).for_each(emit);
    }
}
