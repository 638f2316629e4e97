//! The keys within an edit distance of a text.

use alloc::vec::Vec;

use super::Matcher;
use crate::{Error, Result};

const MAX_DISTANCE: u32 = 15;
/// The widest band, and one entry past it.
const BAND: usize = 2 * MAX_DISTANCE as usize + 2;

/// Matches the keys that at most so many insertions, deletions and substitutions of Unicode
/// characters (scalar values) turn into a text.
///
/// Nothing is normalised or case-folded. In a key that is not UTF-8, each stray byte counts as one
/// character that equals no other.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["Straße", "Strafe", "Strasse"]).build()?;
/// let near: Vec<_> = set.search(colex::Levenshtein::new("Straße", 1)?).collect();
/// assert_eq!(near, ["Strafe".as_bytes(), "Straße".as_bytes()]);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Levenshtein {
    /// Each character's UTF-8 bytes, as a little-endian number.
    text: Vec<u32>,
    distance: u8,
}

/// A row of the table of edit distances, as far as it can be within the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    /// The key's whole characters so far.
    chars: usize,
    /// Entry `i` is their distance to the first `chars + i - distance` characters of the text,
    /// or `distance + 1` if that is less.
    band: [u8; BAND],
    /// The bytes of an unfinished character.
    pending: [u8; 4],
    pending_len: u8,
}

/// No UTF-8 sequence has these bytes.
const STRAY: u32 = u32::MAX;

impl Levenshtein {
    /// Matches the keys within `distance` of `text`, in time linear in the text. Each byte of a
    /// search then costs O(`distance`). Fails with [`Error::TooLarge`] above a distance of 15.
    pub fn new(text: &str, distance: u32) -> Result<Self> {
        if distance > MAX_DISTANCE {
            return Err(Error::TooLarge { what: "edits", limit: MAX_DISTANCE.into() });
        }
        let encode = |character: char| {
            let mut bytes = [0; 4];
            character.encode_utf8(&mut bytes);
            u32::from_le_bytes(bytes)
        };
        Ok(Self { text: text.chars().map(encode).collect(), distance: distance as u8 })
    }

    fn band_len(&self) -> usize {
        2 * usize::from(self.distance) + 1
    }

    /// The character of the text that comes after the prefix of entry `index` of `row`.
    #[inline]
    fn next_char(&self, row: &Row, index: usize) -> Option<u32> {
        self.text.get((row.chars + index).wrapping_sub(self.distance.into())).copied()
    }

    /// The row after one more character of the key, unless all of it is past the limit.
    #[inline]
    fn advance(&self, row: &Row, character: u32) -> Option<Row> {
        let too_far = self.distance + 1;
        let mut next =
            Row { chars: row.chars + 1, band: row.band, pending: [0; 4], pending_len: 0 };
        let (mut left, mut least) = (too_far, too_far);
        for index in 0..self.band_len() {
            let substituted =
                row.band[index] + u8::from(self.next_char(row, index) != Some(character));
            left = substituted.min(row.band[index + 1] + 1).min(left + 1).min(too_far);
            next.band[index] = left;
            least = least.min(left);
        }
        (least < too_far).then_some(next)
    }

    /// The row after the pending bytes turn out to be stray.
    fn flush(&self, row: &Row) -> Option<Row> {
        (0..row.pending_len).try_fold(*row, |row, _| self.advance(&row, STRAY))
    }

    /// Whether some character that starts with the pending bytes leaves `row` within the limit.
    fn may_go_on(&self, row: &Row) -> bool {
        let mask = u32::MAX >> (32 - 8 * row.pending_len);
        let starts_alike = |character| character & mask == u32::from_le_bytes(row.pending);
        (0..self.band_len()).any(|index| {
            let exact = || self.next_char(row, index).is_some_and(starts_alike);
            row.band[index] < self.distance || row.band[index] == self.distance && exact()
        })
    }
}

impl Matcher for Levenshtein {
    type State = Row;

    fn start(&self) -> Row {
        let mut row =
            Row { chars: 0, band: [self.distance + 1; BAND], pending: [0; 4], pending_len: 0 };
        (0..=self.distance).for_each(|len| row.band[usize::from(self.distance + len)] = len);
        row
    }

    #[inline]
    fn step(&self, row: &Row, byte: u8) -> Option<Row> {
        if row.pending_len == 0 && byte.is_ascii() {
            return self.advance(row, byte.into());
        }
        let mut longer = *row;
        longer.pending[usize::from(row.pending_len)] = byte;
        longer.pending_len += 1;
        match core::str::from_utf8(&longer.pending[..longer.pending_len.into()]) {
            Ok(_) => self.advance(row, u32::from_le_bytes(longer.pending)),
            Err(error) if error.error_len().is_none() => self.may_go_on(&longer).then_some(longer),
            Err(_) if row.pending_len == 0 => self.advance(row, STRAY),
            Err(_) => self.step(&self.flush(row)?, byte),
        }
    }

    fn is_match(&self, row: &Row) -> bool {
        self.flush(row).is_some_and(|row| {
            let whole_text = (self.text.len() + usize::from(self.distance)).wrapping_sub(row.chars);
            row.band.get(whole_text).is_some_and(|&distance| distance <= self.distance)
        })
    }
}
