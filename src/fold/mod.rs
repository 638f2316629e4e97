//! Folding: making the spellings of a text that a query treats as equal the same.
//!
//! A text is read as *units*. A unit is a character, or a *stray* byte that is part of none.
//! Folding replaces each unit by up to four others, whatever its neighbours are:
//!
//! ```text
//! text                 Ż  o  ◌́   ł  한          0xff
//! ignoring case        ż  o  ◌́   ł  한          0xff
//! ignoring accents     Z  o      l  ㅎ ㅏ ㄴ    0xff
//! ```
//!
//! No dictionary stores folded keys. A query folds the keys that it tests, and searches the index
//! for the [variants](Variants) of its pattern: the characters that fold to it.

mod pending;
#[cfg(feature = "unicode")]
mod unicode;
mod variants;

use alloc::vec::Vec;
use core::ops::{Deref, Range};

pub(crate) use pending::Pending;
pub(crate) use variants::{Variant, Variants};

/// A character's scalar value, or a stray byte plus [`FIRST_STRAY`].
pub(crate) type Unit = u32;

/// Strays take the numbers of surrogates, which no character has.
const FIRST_STRAY: Unit = 0xdc00;

pub(crate) fn stray(byte: u8) -> Unit {
    FIRST_STRAY + Unit::from(byte)
}

/// The bytes that `unit` was read from, and their number.
#[inline]
pub(crate) fn bytes_of(unit: Unit) -> ([u8; 4], usize) {
    let mut bytes = [unit as u8, 0, 0, 0];
    let len = char::from_u32(unit).map_or(1, |character| character.encode_utf8(&mut bytes).len());
    (bytes, len)
}

/// The units of `text`, each with the bytes that it takes.
pub(crate) fn units(text: &[u8]) -> impl Iterator<Item = (Unit, Range<usize>)> {
    let mut end = 0;
    let units = text.utf8_chunks().flat_map(|chunk| {
        let characters = chunk.valid().chars().map(|c| (Unit::from(c), c.len_utf8()));
        characters.chain(chunk.invalid().iter().map(|&byte| (stray(byte), 1)))
    });
    units.map(move |(unit, len)| {
        end += len;
        (unit, end - len..end)
    })
}

/// How a stray is written in a folded text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strays {
    /// As the byte that it is.
    #[cfg(feature = "regex")]
    Raw,
    /// As UTF-8 would write its surrogate. No unit's bytes then occur within another's, so
    /// searching the bytes is searching the units.
    Escaped,
}

impl Strays {
    /// The bytes of `unit`, and their number.
    #[inline]
    pub fn bytes_of(self, unit: Unit) -> ([u8; 4], usize) {
        if self == Self::Escaped && char::from_u32(unit).is_none() {
            let continuation = |bits: Unit| 0x80 | (bits & 0x3f) as u8;
            return ([0xed, continuation(unit >> 6), continuation(unit), 0], 3);
        }
        bytes_of(unit)
    }
}

/// What one unit folds to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folded {
    units: [Unit; 4],
    len: u8,
}

impl From<Unit> for Folded {
    #[inline]
    fn from(unit: Unit) -> Self {
        Self { units: [unit, 0, 0, 0], len: 1 }
    }
}

impl Deref for Folded {
    type Target = [Unit];

    #[inline]
    fn deref(&self) -> &[Unit] {
        &self.units[..self.len.into()]
    }
}

/// What a query ignores. Without the feature `unicode` that is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folding {
    pub case: bool,
    pub accents: bool,
}

impl Folding {
    #[inline]
    pub fn is_none(self) -> bool {
        self == Self::default()
    }

    /// What an ASCII character folds to.
    #[inline(always)]
    pub fn ascii(self, byte: u8) -> u8 {
        if self.case { byte.to_ascii_lowercase() } else { byte }
    }

    #[inline]
    pub fn fold(self, unit: Unit) -> Folded {
        match char::from_u32(unit) {
            Some('A'..='Z') if self.case => (unit + Unit::from(b'a' - b'A')).into(),
            #[cfg(feature = "unicode")]
            Some(character) if !character.is_ascii() && !self.is_none() => {
                unicode::fold(self, character)
            }
            _ => unit.into(),
        }
    }

    /// The folded units of `text`.
    pub fn units(self, text: &[u8]) -> impl Iterator<Item = Unit> {
        units(text).flat_map(move |(unit, _)| {
            let Folded { units, len } = self.fold(unit);
            units.into_iter().take(len.into())
        })
    }

    /// The folded units of `text`, and for each the bytes of its character and of the accents that
    /// follow it.
    pub fn units_with_origins(self, text: &[u8]) -> (Vec<Unit>, Vec<Range<usize>>) {
        let mut all = Vec::new();
        let mut origins = Vec::<Range<usize>>::new();
        for (unit, origin) in units(text) {
            let folded = self.fold(unit);
            if folded.is_empty() {
                let last_character = origins.iter_mut().rev();
                for last in last_character.take_while(|last| last.end == origin.start) {
                    last.end = origin.end;
                }
            }
            all.extend_from_slice(&folded);
            origins.resize(all.len(), origin);
        }
        (all, origins)
    }

    /// The folded `text`, which is written to `buffer` unless nothing changes.
    #[inline]
    pub fn text<'t>(self, text: &'t [u8], strays: Strays, buffer: &'t mut Vec<u8>) -> &'t [u8] {
        if self.is_none() {
            return text;
        }
        buffer.clear();
        if !text.is_ascii() {
            for unit in self.units(text) {
                let (bytes, len) = strays.bytes_of(unit);
                buffer.extend_from_slice(&bytes[..len]);
            }
        } else if self.case {
            buffer.extend(text.iter().map(u8::to_ascii_lowercase));
        } else {
            return text;
        }
        buffer
    }

    /// The characters whose folding starts with the unit `first`: for `z`, those are `z`, `Z`, `ż`
    /// and so on. With `None`, the characters that fold to nothing, which are the accents.
    ///
    /// There is no list for a unit that no other character folds to.
    pub fn variants(self, first: Option<Unit>) -> Option<&'static Variants> {
        #[cfg(feature = "unicode")]
        if !self.is_none() {
            return unicode::table(self).variants(first);
        }
        let _ = first;
        None
    }

    /// Whether some character folds to several units, of which `unit` is not the first.
    pub fn may_be_inside_a_character(self, unit: Unit) -> bool {
        #[cfg(feature = "unicode")]
        if self.accents {
            return unicode::table(self).has_inside_a_character(unit);
        }
        let _ = unit;
        false
    }
}
