//! The keys within an edit distance of a text.
//!
//! The automaton's state is one row of the usual table, whose entry (i, j) is the distance between
//! the first i units of the key and the first j of the text. Only a band around the diagonal can be
//! within the limit. For the text `river` and the limit 1, with `.` for anything above it:
//!
//! ```text
//!          r  i  v  e  r
//!       0  1
//!    r  1  0  1
//!    o     1  1  .
//!    v        .  1  .      <- the row after "rov": only an e can follow
//! ```

use alloc::vec::Vec;

use super::Matcher;
use crate::fold::{self, CharacterFilter, Folding, Pending, Unit};
use crate::{Error, Result};

const MAX_DISTANCE: u32 = 15;
/// The widest band, and one entry past it.
const BAND: usize = 2 * MAX_DISTANCE as usize + 2;
/// What stands before and after the text. No key has it.
const NO_UNIT: Unit = Unit::MAX;

/// Matches the keys within an edit distance of a text. An edit inserts, deletes or substitutes one
/// Unicode character (scalar value).
///
/// Nothing is normalised or case-folded: for that, see [`Query::near`](crate::Query::near). In a
/// key that is not UTF-8, each stray byte counts as one character that equals no other.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["Straße", "Strafe", "Strasse"]).build()?;
/// let near: Vec<_> = set.search(colex::Levenshtein::new("Straße", 1)?).collect();
/// assert_eq!(near, ["Strafe".as_bytes(), "Straße".as_bytes()]);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Levenshtein {
    /// The folded text, with its [padding](padded_letters).
    letters: Vec<Letter>,
    distance: u8,
    rules: Rules,
    /// Whether a key can match a unit only by the bytes that its [`Letter`] has.
    bytes_are_exact: bool,
    /// Otherwise, the characters that a key can go on with at no cost: those that are ignored, and the
    /// spellings of the letters.
    free_characters: Option<CharacterFilter>,
}

/// What counts as a match, and what as one edit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub folding: Folding,
    /// Whether swapping two neighbours is one edit.
    pub swaps: bool,
    /// Whether it is enough that a prefix of the key is within the distance.
    pub prefix: bool,
}

/// A unit of the text.
#[derive(Clone, Copy, Debug)]
struct Letter {
    unit: Unit,
    bytes: [u8; 4],
    /// The [`bit`] of its first byte, in either case if case is ignored.
    first_bits: u64,
}

impl Letter {
    fn new(unit: Unit, folding: Folding) -> Self {
        let (bytes, _) = fold::bytes_of(unit);
        let other_case = if folding.case { bytes[0].to_ascii_uppercase() } else { bytes[0] };
        Self { unit, bytes, first_bits: bit(bytes[0]) | bit(other_case) }
    }
}

/// The letters of the folded `units`, with one band of padding before them and two after them.
fn padded_letters(units: impl Iterator<Item = Unit>, folding: Folding) -> Vec<Letter> {
    let padding = [Letter { unit: NO_UNIT, bytes: [0; 4], first_bits: 0 }; BAND];
    let letters = padding.into_iter().chain(units.map(|unit| Letter::new(unit, folding)));
    letters.chain(padding).chain(padding).collect()
}

pub(super) fn check_distance(distance: u32) -> Result<()> {
    let too_large = Error::TooLarge { what: "edits", limit: MAX_DISTANCE.into() };
    if distance > MAX_DISTANCE { Err(too_large) } else { Ok(()) }
}

/// The bit that stands for `byte` in a filter of 64 bits. Four bytes share each bit, so a clear bit
/// rules a byte out, and a set bit only says that it may fit.
#[inline(always)]
fn bit(byte: u8) -> u64 {
    1 << (byte % 64)
}

/// A row of the table of edit distances, as far as it can be within the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    /// The key's units so far.
    units: usize,
    /// Entry `i` is their distance to the first `units + i - distance` units of the text, or
    /// `distance + 1` if that is less.
    band: [u8; BAND],
    /// A bit for each entry whose last edit may turn out to be the first half of a swap.
    half_swaps: u32,
    /// A filter of the bytes that can come next. Most steps of a search end there.
    next_bits: u64,
    pending: Pending,
    /// Whether a prefix has matched, where that is enough.
    always_matches: bool,
}

impl Row {
    const ALWAYS_MATCHES: Self = Self {
        units: 0,
        band: [0; BAND],
        half_swaps: 0,
        next_bits: u64::MAX,
        pending: Pending::NONE,
        always_matches: true,
    };
}

impl Levenshtein {
    /// Matches the keys within `distance` of `text`, in time linear in the text. Each byte of a
    /// search then costs O(`distance`). Fails with [`Error::TooLarge`] above a distance of 15.
    pub fn new(text: &str, distance: u32) -> Result<Self> {
        Self::with_rules(text.as_bytes(), distance, Rules::default())
    }

    pub(crate) fn with_rules(text: &[u8], distance: u32, rules: Rules) -> Result<Self> {
        check_distance(distance)?;
        let is_utf8 = core::str::from_utf8(text).is_ok();
        Ok(Self {
            letters: padded_letters(rules.folding.units(text).into_iter(), rules.folding),
            distance: distance as u8,
            rules,
            bytes_are_exact: is_utf8 && rules.folding.is_none(),
            free_characters: is_utf8.then(|| rules.folding.filter_of_spellings(text)).flatten(),
        })
    }

    pub(crate) fn limit(&self) -> u32 {
        self.distance.into()
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules
    }

    /// Matches the keys that start within one edit less of `head`, which has only characters of the text.
    pub(crate) fn of_head(&self, head: &[char]) -> Self {
        let units = head.iter().map(|&character| character.into());
        Self {
            letters: padded_letters(units, self.rules.folding),
            distance: self.distance.saturating_sub(1),
            rules: Rules { prefix: true, ..self.rules },
            bytes_are_exact: self.bytes_are_exact,
            free_characters: self.free_characters.clone(),
        }
    }

    /// The folded text, unless it has a stray.
    pub(crate) fn characters(&self) -> Option<Vec<char>> {
        let letters = &self.letters[BAND..self.letters.len() - 2 * BAND];
        letters.iter().map(|letter| char::from_u32(letter.unit)).collect()
    }

    /// Lowers the limit to `distance`.
    pub(crate) fn restrict(&mut self, distance: u32) {
        self.distance = distance.min(self.limit()) as u8;
    }

    /// The distance of `key`, or by the rules that of its nearest prefix, if it is within the limit.
    pub(crate) fn distance_of(&self, key: &[u8]) -> Option<u32> {
        self.nearest(key).map(|(distance, _)| distance)
    }

    /// The length of the longest of the nearest prefixes of `key`.
    #[cfg(feature = "unicode")]
    pub(crate) fn nearest_prefix(&self, key: &[u8]) -> usize {
        self.nearest(key).map_or(0, |(_, len)| len)
    }

    /// Returns the distance and the length of the prefix.
    fn nearest(&self, key: &[u8]) -> Option<(u32, usize)> {
        let folding = self.rules.folding;
        let mut row = Some(self.first_row());
        let mut nearest = row.and_then(|row| Some((self.distance_to_text(&row)?, 0)));
        for character in folding.characters(key) {
            folding.for_each_unit(&key[character.clone()], |unit| {
                row = row.and_then(|row| self.next_row(&row, unit));
                let here = row.and_then(|row| Some((self.distance_to_text(&row)?, character.end)));
                let is_as_near = |(distance, _)| nearest.is_none_or(|(least, _)| distance <= least);
                if !self.rules.prefix || here.is_some_and(is_as_near) {
                    nearest = here;
                }
            });
            if row.is_none() {
                break;
            }
        }
        nearest
    }

    /// The length of the shortest prefix of `key` under which every key matches.
    pub(crate) fn matching_prefix(&self, key: &[u8]) -> Option<usize> {
        if !self.rules.prefix {
            return None;
        }
        let mut row = self.start();
        let mut len = 0;
        while !row.always_matches {
            row = self.step(&row, *key.get(len)?)?;
            len += 1;
        }
        Some(len)
    }

    fn first_row(&self) -> Row {
        let mut row =
            Row { band: [self.distance + 1; BAND], always_matches: false, ..Row::ALWAYS_MATCHES };
        for len in 0..=self.distance {
            row.band[usize::from(self.distance + len)] = len;
        }
        row
    }

    #[inline(always)]
    fn band_len(&self) -> usize {
        2 * usize::from(self.distance) + 1
    }

    /// The letters around the band of `row`. Entry `i` lies between letters `i` and `i + 1`.
    #[inline(always)]
    fn letters_at(&self, row: &Row) -> Option<&[Letter; BAND + 1]> {
        self.letters.get(BAND + row.units - usize::from(self.distance) - 1..)?.first_chunk()
    }

    /// The entry of `row` for the whole text, if it is within the limit.
    #[inline]
    fn distance_to_text(&self, row: &Row) -> Option<u32> {
        let text_len = self.letters.len() - 3 * BAND;
        let index = (text_len + usize::from(self.distance)).checked_sub(row.units)?;
        row.band.get(index).filter(|&&distance| distance <= self.distance).map(|&d| d.into())
    }

    /// The distance between the text and the bytes that led to `row`, if those end in a whole
    /// character and the distance is within the limit.
    #[cfg(feature = "unicode")]
    #[inline]
    pub(crate) fn distance_at(&self, row: &Row) -> Option<u32> {
        self.distance_to_text(row).filter(|_| row.pending.is_empty())
    }

    /// The row after one more folded unit of the key, unless all of it is past the limit.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn next_row(&self, row: &Row, unit: Unit) -> Option<Row> {
        let letters = self.letters_at(row)?;
        let too_far = self.distance + 1;
        let mut next = Row {
            units: row.units + 1,
            band: row.band,
            always_matches: false,
            ..Row::ALWAYS_MATCHES
        };
        let mut left = too_far;
        let mut least = too_far;
        let mut next_bits = 0;
        for index in 0..self.band_len().min(BAND - 1) {
            let (before, here, after) = (&letters[index], &letters[index + 1], &letters[index + 2]);
            let ends_swap = (row.half_swaps >> index & 1 == 1) & (before.unit == unit);
            // The operators do not short-circuit, because these branches are hard to predict.
            let is_free = (here.unit == unit) | ends_swap;
            let by_substitution = row.band[index] + u8::from(!is_free);
            let by_deletion = row.band[index + 1] + 1;
            let by_insertion = left + 1;
            left = by_substitution.min(by_deletion).min(by_insertion).min(too_far);
            next.band[index] = left;
            least = least.min(left);
            if left < too_far {
                next_bits |= after.first_bits;
            }
            if self.rules.swaps && after.unit == unit && row.band[index] < left {
                next.half_swaps |= 1 << index;
                next_bits |= here.first_bits;
            }
        }
        if least == self.distance {
            // No edit is left, so the key has to go on as the text does.
            next.next_bits = next_bits;
        }
        (least < too_far).then_some(next)
    }

    /// `row`, or the row that matches everything if a matching prefix is enough and `row` ends one.
    #[inline(always)]
    fn with_prefix_matched(&self, row: Row) -> Row {
        let is_enough = self.rules.prefix && self.distance_to_text(&row).is_some();
        if is_enough { Row::ALWAYS_MATCHES } else { row }
    }

    /// The row after one more folded `unit` of the key, by the rules.
    #[inline(never)]
    fn advance(&self, row: &Row, unit: Unit) -> Option<Row> {
        if row.always_matches {
            return Some(*row);
        }
        Some(self.with_prefix_matched(self.next_row(row, unit)?))
    }

    /// Whether `byte` is of a character that would take an edit, although none is left.
    #[inline(always)]
    fn rules_out(&self, row: &Row, byte: u8) -> bool {
        let Some(free) = &self.free_characters else { return false };
        let has_no_edit_left = row.next_bits != u64::MAX;
        has_no_edit_left
            && !byte.is_ascii()
            && !row.pending.has_open_unit()
            && !free.allows(row.pending.bytes(), byte)
    }

    /// The row after `byte`, which is not a whole character by itself.
    #[inline(never)]
    fn step_in_character(&self, row: &Row, byte: u8) -> Option<Row> {
        let mut pending = row.pending;
        let mut next = Some(*row);
        self.rules.folding.read(&mut pending, byte, &mut |unit| {
            next = next.as_ref().and_then(|row| self.advance(row, unit));
        });
        let mut next = next?;
        if !next.always_matches {
            next.pending = pending;
            if self.bytes_are_exact && !pending.is_empty() && next.next_bits != u64::MAX {
                next.next_bits = self.bits_after_pending(&next)?;
            }
        }
        Some(next)
    }

    /// The filter of the bytes that go on from those pending in `row` to a letter around its band.
    fn bits_after_pending(&self, row: &Row) -> Option<u64> {
        let pending = row.pending.bytes();
        let mut bits = 0;
        for letter in self.letters_at(row)?.iter().take(self.band_len() + 1) {
            if letter.bytes.iter().zip(pending).all(|(a, b)| a == b) {
                bits |= bit(letter.bytes[pending.len()]);
            }
        }
        (bits != 0).then_some(bits)
    }
}

impl Matcher for Levenshtein {
    type State = Row;

    fn start(&self) -> Row {
        self.with_prefix_matched(self.first_row())
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn step(&self, row: &Row, byte: u8) -> Option<Row> {
        let is_character = byte.is_ascii() & row.pending.is_empty();
        if row.next_bits & bit(byte) == 0 && (self.bytes_are_exact || is_character) {
            None
        } else if row.always_matches {
            Some(*row)
        } else if is_character {
            self.advance(row, self.rules.folding.ascii(byte).into())
        } else if self.rules_out(row, byte) {
            None
        } else {
            self.step_in_character(row, byte)
        }
    }

    #[inline]
    fn is_match(&self, row: &Row) -> bool {
        let matches = |row: &Row| row.always_matches || self.distance_to_text(row).is_some();
        if row.pending.is_empty() {
            return matches(row);
        }
        let mut last = Some(*row);
        self.rules.folding.finish(row.pending, &mut |unit| {
            last = last.as_ref().and_then(|row| self.advance(row, unit));
        });
        last.as_ref().is_some_and(matches)
    }
}
