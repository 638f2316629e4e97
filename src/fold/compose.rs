//! The characters that have several components, none of which is an accent.
//!
//! Those are the Hangul syllables, and some dozens of Indic vowels. A text may have such a character
//! composed or in its components. Ignoring accents takes it apart like any other, and then composes it again,
//! so that it is one unit either way.

use super::Unit;

/// Hangul has letters that lead a syllable, vowels, and letters that may trail it. Unicode numbers
/// the syllables in that order, and counts the lack of a trailing letter as one more choice.
const FIRST_SYLLABLE: Unit = 0xac00;
const FIRST_LEADING: Unit = 0x1100;
const FIRST_VOWEL: Unit = 0x1161;
const NO_TRAILING: Unit = 0x11a7;
const LEADINGS: Unit = 19;
const VOWELS: Unit = 21;
const TRAILINGS: Unit = 28;
const SYLLABLES: Unit = LEADINGS * VOWELS * TRAILINGS;

/// The other characters: two components, and what they compose. They are sorted.
#[cfg(feature = "unicode")]
static PAIRS: &[[Unit; 3]] = &include!(concat!(env!("OUT_DIR"), "/pairs.rs"));
#[cfg(not(feature = "unicode"))]
static PAIRS: &[[Unit; 3]] = &[];

/// The place of `unit` among `count` units from `first` on, if it is one of them.
#[inline]
fn place(unit: Unit, first: Unit, count: Unit) -> Option<Unit> {
    unit.checked_sub(first).filter(|&place| place < count)
}

#[cfg(feature = "unicode")]
pub(super) fn is_syllable(unit: Unit) -> bool {
    place(unit, FIRST_SYLLABLE, SYLLABLES).is_some()
}

/// Each syllable with its two or three letters.
#[cfg(feature = "unicode")]
pub(super) fn syllables() -> impl Iterator<Item = (Unit, impl Iterator<Item = Unit>)> {
    (FIRST_SYLLABLE..FIRST_SYLLABLE + SYLLABLES).map(|syllable| (syllable, letters_of(syllable)))
}

/// The two or three letters of a `syllable`.
#[cfg(feature = "unicode")]
pub(super) fn letters_of(syllable: Unit) -> impl Iterator<Item = Unit> {
    let number = syllable - FIRST_SYLLABLE;
    let leading = FIRST_LEADING + number / TRAILINGS / VOWELS;
    let vowel = FIRST_VOWEL + number / TRAILINGS % VOWELS;
    let trailing = Some(NO_TRAILING + number % TRAILINGS).filter(|&unit| unit != NO_TRAILING);
    [leading, vowel].into_iter().chain(trailing)
}

#[inline]
fn is_open_syllable(unit: Unit) -> bool {
    place(unit, FIRST_SYLLABLE, SYLLABLES).is_some_and(|number| number % TRAILINGS == 0)
}

/// Whether some unit can follow `first` and make one character with it.
#[inline]
pub(super) fn may_go_on(first: Unit) -> bool {
    // Most text is in scripts that come before the first with such a character.
    PAIRS.first().is_some_and(|pair| first >= pair[0])
        && (place(first, FIRST_LEADING, LEADINGS).is_some()
            || is_open_syllable(first)
            || PAIRS.binary_search_by_key(&first, |pair| pair[0]).is_ok())
}

/// The one character that `first` and `second` make.
pub(super) fn compose(first: Unit, second: Unit) -> Option<Unit> {
    if let Some(leading) = place(first, FIRST_LEADING, LEADINGS) {
        let vowel = place(second, FIRST_VOWEL, VOWELS)?;
        Some(FIRST_SYLLABLE + (leading * VOWELS + vowel) * TRAILINGS)
    } else if is_open_syllable(first) {
        Some(first + 1 + place(second, NO_TRAILING + 1, TRAILINGS - 1)?)
    } else {
        let index = PAIRS.binary_search_by_key(&[first, second], |pair| [pair[0], pair[1]]).ok()?;
        Some(PAIRS[index][2])
    }
}
