//! Folding: making the spellings of a text that a query treats as equal the same.
//!
//! A text is read as *units*. A unit is a character, or a *stray* byte that belongs to no character.
//! Folding replaces each unit by its *components*, whatever its neighbours are. If accents are ignored,
//! the components of a syllable are then [composed](compose) again:
//!
//! ```text
//! text                 Ż  o  ◌́   ß     한          0xff
//! ignoring case        ż  o  ◌́   ß     한          0xff
//! ignoring accents     Z  o      ß     한          0xff
//! loose                z  o      s s   한          0xff
//! its components       z  o      s s   ㅎ ㅏ ㄴ    0xff
//! ```
//!
//! No dictionary stores folded keys. A query folds the keys that it tests, and searches the index
//! for the [variants](Variants) of its pattern's components: the characters that fold to those.
//!
//! | file | job |
//! |---|---|
//! | `lists`, `table`, `variants`, `compose` | what characters fold to, and the reverse |
//! | `pending` | folding a text that comes a byte at a time |
//! | `character_filter` | ruling out a character by its first bytes |
//! | `text` | a folded text that knows where each piece came from |
//! | `words` | where words start and end |
//! | `accents` | the accents that folding drops from a character |
//! | `hangul` | the keys that are pressed to type a Korean syllable |

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) mod accents;
#[cfg(feature = "fuzzy")]
mod character_filter;
mod compose;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) mod hangul;
#[cfg(feature = "unicode")]
mod lists;
mod pending;
#[cfg(feature = "unicode")]
mod table;
mod text;
mod variants;
#[cfg(feature = "unicode")]
pub(crate) mod words;

use alloc::vec::Vec;
use core::ops::{Deref, Range};

#[cfg(feature = "fuzzy")]
pub(crate) use character_filter::CharacterFilter;
pub(crate) use pending::Pending;
pub(crate) use text::FoldedText;
pub(crate) use variants::{Variant, Variants};

/// A hash of all the Unicode tables. They depend on the release, and on the versions of the Unicode
/// crates, so a file that stores folded text records which tables made it.
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) const TABLES_FINGERPRINT: u32 = include!(concat!(env!("OUT_DIR"), "/fingerprint.rs"));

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

/// The unit that starts at the place `at` of `text`, and where it ends.
#[inline]
pub(crate) fn unit_at(text: &[u8], at: usize) -> Option<(Unit, usize)> {
    let first = *text.get(at)?;
    if first.is_ascii() {
        return Some((first.into(), at + 1));
    }
    let (unit, len) = Pending::first_character(&text[at..]).unwrap_or((stray(first), 1));
    Some((unit, at + len))
}

/// The units of `text`, each with the bytes that it takes.
pub(crate) fn units(text: &[u8]) -> impl Iterator<Item = (Unit, Range<usize>)> {
    let mut start = 0;
    core::iter::from_fn(move || {
        let (unit, end) = unit_at(text, start)?;
        Some((unit, core::mem::replace(&mut start, end)..end))
    })
}

/// `text` without a last character that further bytes may finish.
pub(crate) fn without_unfinished_character(text: &[u8]) -> &[u8] {
    let last = text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_unfinished = core::str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
    if is_unfinished { &text[..text.len() - last.len()] } else { text }
}

/// How a stray is written in a folded text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strays {
    /// As the byte that it is.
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

    /// Appends the bytes of `unit` to `text`.
    #[inline]
    pub fn write(self, unit: Unit, text: &mut Vec<u8>) {
        match self.bytes_of(unit) {
            ([only, ..], 1) => text.push(only),
            (bytes, len) => text.extend_from_slice(&bytes[..len]),
        }
    }
}

/// The components that one unit folds to.
#[derive(Clone, Copy)]
pub(crate) enum Folded {
    One(Unit),
    #[cfg_attr(not(feature = "unicode"), allow(dead_code))]
    Listed(&'static [Unit]),
}

impl Deref for Folded {
    type Target = [Unit];

    #[inline]
    fn deref(&self) -> &[Unit] {
        match self {
            Self::One(unit) => core::slice::from_ref(unit),
            Self::Listed(units) => units,
        }
    }
}

/// What a query ignores. Without the feature `unicode` that is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folding {
    pub case: bool,
    pub accents: bool,
    /// Whether it ignores what people do not type too. It then ignores both of the others.
    pub loose: bool,
}

impl Folding {
    pub const LOOSE: Self = Self { case: true, accents: true, loose: true };

    #[inline]
    pub fn is_none(self) -> bool {
        !self.case && !self.accents
    }

    /// If it turns some characters into several, the most that can be ignored without doing that.
    ///
    /// A wildcard or an edit stands for one character, and so would no longer do for a `ß`. A condition
    /// with those is therefore met if it holds with either folding.
    pub fn with_whole_characters(self) -> Option<Self> {
        self.loose.then_some(Self { loose: false, ..self })
    }

    /// Returns the most components that a text of `len` bytes can fold to.
    pub fn most_components(self, len: usize) -> usize {
        /// The ligature U+FDFA has three bytes, and stands for eighteen letters and spaces.
        const LOOSE_COMPONENTS_PER_BYTE: usize = 6;
        if self.loose { len.saturating_mul(LOOSE_COMPONENTS_PER_BYTE) } else { len }
    }

    /// How keys are folded for a regular expression, which ignores case by itself.
    #[cfg(feature = "regex")]
    pub fn for_a_regex(self) -> Self {
        Self { case: self.loose, ..self }
    }

    /// What an ASCII character folds to.
    #[inline(always)]
    pub fn ascii(self, byte: u8) -> u8 {
        if self.case { byte.to_ascii_lowercase() } else { byte }
    }

    #[inline]
    pub fn fold(self, unit: Unit) -> Folded {
        if let Ok(byte @ ..0x80) = u8::try_from(unit) {
            return Folded::One(self.ascii(byte).into());
        }
        #[cfg(feature = "unicode")]
        if !self.is_none()
            && let Some(components) = table::table(self).folded(unit)
        {
            return Folded::Listed(components);
        }
        Folded::One(unit)
    }

    /// The components that `text` folds to.
    pub fn components(self, text: &[u8]) -> Vec<Unit> {
        let mut components = Vec::with_capacity(text.len());
        units(text).for_each(|(unit, _)| components.extend_from_slice(&self.fold(unit)));
        components
    }

    /// Calls `emit` with each folded unit of `text`.
    #[inline]
    pub fn for_each_unit(self, text: &[u8], mut emit: impl FnMut(Unit)) {
        let mut pending = Pending::default();
        for (unit, _) in units(text) {
            self.read_unit(&mut pending, unit, &mut emit);
        }
        self.finish(pending, &mut emit);
    }

    /// The first *character* of `text` from the place `start` on. That is a unit which folds to
    /// something, with the accents after it and the units that it is composed with.
    #[inline]
    pub fn character_from(self, text: &[u8], mut start: usize) -> Option<Range<usize>> {
        if text.get(start..start + 2).is_some_and(<[u8]>::is_ascii) {
            return Some(start..start + 1);
        }
        let (mut unit, mut end) = unit_at(text, start)?;
        while self.fold(unit).is_empty() {
            start = end;
            (unit, end) = unit_at(text, start)?;
        }
        let mut pending = Pending::default();
        loop {
            self.read_unit(&mut pending, unit, &mut |_| {});
            match unit_at(text, end) {
                Some(next) if pending.is_continued_by(&self.fold(next.0)) => (unit, end) = next,
                _ => return Some(start..end),
            }
        }
    }

    /// All [characters](Self::character_from) of `text`.
    pub fn characters(self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let first = self.character_from(text, 0);
        core::iter::successors(first, move |last| self.character_from(text, last.end))
    }

    /// The folded units of `text`.
    #[cfg(any(feature = "fuzzy", feature = "regex"))]
    pub fn units(self, text: &[u8]) -> Vec<Unit> {
        let mut units = Vec::with_capacity(text.len());
        self.for_each_unit(text, |unit| units.push(unit));
        units
    }

    /// The folded `text`, which is written to `buffer` unless nothing changes.
    #[inline]
    pub fn text<'t>(self, text: &'t [u8], strays: Strays, buffer: &'t mut Vec<u8>) -> &'t [u8] {
        if self.is_none() {
            return text;
        }
        buffer.clear();
        if !text.is_ascii() {
            self.for_each_unit(text, |unit| strays.write(unit, buffer));
        } else if self.case {
            buffer.extend(text.iter().map(u8::to_ascii_lowercase));
        } else {
            return text;
        }
        buffer
    }

    /// The characters whose components start with the unit `first`: for `z`, those are `z`, `Z`, `ż`
    /// and so on. With `None`, the characters that fold to nothing, such as the accents.
    ///
    /// There is no list for a unit that no other character folds to.
    pub fn variants(self, first: Option<Unit>) -> Option<&'static Variants> {
        #[cfg(feature = "unicode")]
        if !self.is_none() {
            return table::table(self).variants(first);
        }
        let _ = first;
        None
    }

    /// The characters that are ignored or spell a component of `text`, if anything is ignored.
    #[cfg(feature = "fuzzy")]
    pub fn filter_of_spellings(self, text: &[u8]) -> Option<CharacterFilter> {
        #[cfg(feature = "unicode")]
        if !self.is_none() {
            let mut filter = table::table(self).ignored.clone();
            let mut components = self.components(text);
            crate::support::sorting::sort_rarely(&mut components, |&component| component);
            components.dedup();
            for component in components {
                match self.variants(Some(component)) {
                    Some(variants) => filter.insert(&variants.all),
                    None => filter.insert(&[Variant::itself(component)]),
                }
            }
            return Some(filter);
        }
        let _ = text;
        None
    }

    /// The characters that have `unit` as a later component, each with its components from there on.
    pub fn later_variants(self, unit: Unit) -> Option<&'static Variants> {
        #[cfg(feature = "unicode")]
        if self.accents {
            return table::table(self).later_variants(unit);
        }
        let _ = unit;
        None
    }
}
