//! Where words start and end.
//!
//! A word is a run of letters and digits, with the marks that are attached to them. In a script that is
//! written without spaces, it takes a dictionary to tell the words. So there, every place between two
//! characters is a boundary.

#[cfg(feature = "fuzzy")]
use alloc::vec::Vec;

use super::{Folding, Unit, units};

/// What a character is to the words of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// A letter or a digit.
    Letter,
    /// The same in a script without spaces.
    Unspaced,
    /// A mark or a joiner, which counts as a part of the character before it.
    Attached,
    Other,
}

/// The first character of each run of one class.
static RUNS: &[(Unit, Class)] = &include!(concat!(env!("OUT_DIR"), "/words.rs"));

#[inline]
pub(crate) fn class(unit: Unit) -> Class {
    match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii_alphanumeric() => Class::Letter,
        Ok(byte) if byte.is_ascii() => Class::Other,
        _ => RUNS[RUNS.partition_point(|&(first, _)| first <= unit) - 1].1,
    }
}

/// The most bytes in a character.
const LONGEST: usize = 4;

/// The unit that has the byte before the place `at` of `text`, and where it starts.
fn unit_before(text: &[u8], at: usize) -> Option<(Unit, usize)> {
    #[cfg(test)]
    tests::UNITS_READ.set(tests::UNITS_READ.get() + 1);
    let from = at.saturating_sub(LONGEST);
    let around = &text[from..text.len().min(at + LONGEST - 1)];
    let (unit, bytes) = units(around).take_while(|(_, bytes)| from + bytes.start < at).last()?;
    Some((unit, from + bytes.start))
}

/// Whether the place `at`, which is not at an end of `text`, lies neither within a word nor within a
/// character. What `folding` ignores just before it may count for either side.
#[inline]
pub(crate) fn is_boundary(text: &[u8], at: usize, folding: Folding) -> bool {
    match text.get(at.wrapping_sub(1)..=at) {
        Some(pair) if pair.is_ascii() => !pair.iter().all(u8::is_ascii_alphanumeric),
        Some(_) => look_back_for_boundary(text, at, folding).is_ok(),
        None => false,
    }
}

/// Returns the last place before the end of `text` that [is a boundary](is_boundary), or else 0.
pub(crate) fn last_boundary(text: &[u8], folding: Folding) -> usize {
    let mut at = text.len().saturating_sub(1);
    // Each look back rules out all the places that it passes, so a long run is read only once.
    while let Err(reached) = look_back_for_boundary(text, at, folding) {
        at = reached - 1;
    }
    at
}

/// Goes back from `at` over what `folding` ignores, until it is between words. If it comes to anything
/// else first, it fails with the place that it has reached, which is not 0.
fn look_back_for_boundary(text: &[u8], mut at: usize, folding: Folding) -> Result<(), usize> {
    while at > 0 && !is_between_words(text, at) {
        match unit_before(text, at) {
            Some((unit, start)) if folding.fold(unit).is_empty() => at = start,
            _ => return Err(at),
        }
    }
    Ok(())
}

/// Like [`is_boundary`], where nothing is ignored.
fn is_between_words(text: &[u8], mut at: usize) -> bool {
    let Some((after, start)) = unit_before(text, at + 1) else { return false };
    match class(after) {
        _ if start != at => return false,
        Class::Attached => return false,
        Class::Unspaced | Class::Other => return true,
        Class::Letter => {}
    }
    while let Some((before, start)) = unit_before(text, at) {
        match class(before) {
            Class::Attached => at = start,
            other => return other != Class::Letter,
        }
    }
    true
}

/// The runs of letters and digits in `text`, whatever their scripts are.
#[cfg(feature = "fuzzy")]
pub(crate) fn split(text: &[u8]) -> Vec<&[u8]> {
    let mut words = Vec::new();
    let mut start = None;
    for (unit, bytes) in units(text) {
        match class(unit) {
            Class::Letter | Class::Unspaced => _ = start.get_or_insert(bytes.start),
            Class::Attached => {}
            Class::Other => words.extend(start.take().map(|start| &text[start..bytes.start])),
        }
    }
    words.extend(start.map(|start| &text[start..]));
    words
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(pub static UNITS_READ: Cell<usize> = const { Cell::new(0) });

    #[test]
    fn finding_the_last_boundary_reads_a_long_run_of_ignored_characters_once() {
        for ignored in ["\u{301}", "\u{ad}"] {
            let text = format!("x a{}", ignored.repeat(2000));
            UNITS_READ.set(0);
            last_boundary(text.as_bytes(), Folding::LOOSE);
            assert!(UNITS_READ.get() <= 4 * 2000, "{} units", UNITS_READ.get());
        }
    }

    #[test]
    fn the_last_boundary_is_the_one_that_trying_every_place_finds() {
        let pieces: [&[u8]; 7] = [
            b"a",
            b" ",
            "é".as_bytes(),
            "\u{301}".as_bytes(),
            "\u{ad}".as_bytes(),
            "水".as_bytes(),
            b"\xcc",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text =
                Vec::from_iter((0..rng.usize(..7)).map(|_| rng.choice(pieces).unwrap())).concat();
            for folding in [Folding::default(), Folding::LOOSE] {
                let expected = (1..text.len()).rfind(|&at| is_boundary(&text, at, folding));
                assert_eq!(last_boundary(&text, folding), expected.unwrap_or(0), "{text:?}");
            }
        }
    }
}
