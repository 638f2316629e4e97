//! The keys that are pressed to type Hangul on the standard Korean keyboard.
//!
//! While a word is being typed, its last syllable keeps changing, and a consonant may move from one
//! syllable to the next. Only the keystrokes are always a prefix of those of the finished word:
//!
//! ```text
//! on screen    돗          도석              도서고               도서관
//! keystrokes   ㄷ ㅗ ㅅ    ㄷ ㅗ ㅅ ㅓ ㄱ    ㄷ ㅗ ㅅ ㅓ ㄱ ㅗ    ㄷ ㅗ ㅅ ㅓ ㄱ ㅗ ㅏ ㄴ
//! ```

use super::Unit;
use super::compose::{is_syllable, letters_of};

/// The keystrokes for each letter that leads a syllable, from U+1100 on.
const LEADING: [&str; 19] = [
    "ㄱ", "ㄲ", "ㄴ", "ㄷ", "ㄸ", "ㄹ", "ㅁ", "ㅂ", "ㅃ", "ㅅ", "ㅆ", "ㅇ", "ㅈ", "ㅉ", "ㅊ", "ㅋ",
    "ㅌ", "ㅍ", "ㅎ",
];
/// For each vowel, from U+1161 on within a syllable, and from U+314F on by itself.
const VOWELS: [&str; 21] = [
    "ㅏ", "ㅐ", "ㅑ", "ㅒ", "ㅓ", "ㅔ", "ㅕ", "ㅖ", "ㅗ", "ㅗㅏ", "ㅗㅐ", "ㅗㅣ", "ㅛ", "ㅜ",
    "ㅜㅓ", "ㅜㅔ", "ㅜㅣ", "ㅠ", "ㅡ", "ㅡㅣ", "ㅣ",
];
/// For each letter that ends a syllable, from U+11A8 on.
const TRAILING: [&str; 27] = [
    "ㄱ", "ㄲ", "ㄱㅅ", "ㄴ", "ㄴㅈ", "ㄴㅎ", "ㄷ", "ㄹ", "ㄹㄱ", "ㄹㅁ", "ㄹㅂ", "ㄹㅅ", "ㄹㅌ",
    "ㄹㅍ", "ㄹㅎ", "ㅁ", "ㅂ", "ㅂㅅ", "ㅅ", "ㅆ", "ㅇ", "ㅈ", "ㅊ", "ㅋ", "ㅌ", "ㅍ", "ㅎ",
];
/// For each consonant that stands by itself, from U+3131 on.
const CONSONANTS: [&str; 30] = [
    "ㄱ", "ㄲ", "ㄱㅅ", "ㄴ", "ㄴㅈ", "ㄴㅎ", "ㄷ", "ㄸ", "ㄹ", "ㄹㄱ", "ㄹㅁ", "ㄹㅂ", "ㄹㅅ",
    "ㄹㅌ", "ㄹㅍ", "ㄹㅎ", "ㅁ", "ㅂ", "ㅃ", "ㅂㅅ", "ㅅ", "ㅆ", "ㅇ", "ㅈ", "ㅉ", "ㅊ", "ㅋ",
    "ㅌ", "ㅍ", "ㅎ",
];

fn keystrokes_of_letter(letter: Unit) -> Option<&'static str> {
    let (table, first): (&[&str], _) = match letter {
        0x1100..0x1161 => (&LEADING, 0x1100),
        0x1161..0x11a8 => (&VOWELS, 0x1161),
        0x11a8..0x1200 => (&TRAILING, 0x11a8),
        0x3131..0x314f => (&CONSONANTS, 0x3131),
        0x314f..0x3164 => (&VOWELS, 0x314f),
        _ => return None,
    };
    table.get((letter - first) as usize).copied()
}

/// Whether `unit` is a syllable or a letter of modern Hangul.
pub(crate) fn is_hangul(unit: Unit) -> bool {
    is_syllable(unit) || keystrokes_of_letter(unit).is_some()
}

/// Calls `press` with the keystrokes for `unit`, if that [is Hangul](is_hangul).
pub(crate) fn type_out(unit: Unit, press: impl FnMut(&str)) {
    if is_syllable(unit) {
        letters_of(unit).filter_map(keystrokes_of_letter).for_each(press);
    } else {
        keystrokes_of_letter(unit).into_iter().for_each(press);
    }
}
