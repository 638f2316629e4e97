//! Splitting a name, or a typed text, into folded letters, words and marks.
//!
//! ```text
//! text       C++ readXMLFile  Phở
//! letters    c   readxmlfile  pho      folded loosely, and stored without gaps
//! words      c   read|xml|file|pho
//! marks      +                  o + horn, o + hook
//! ```
//!
//! The stored word index depends on these rules. If you change one, increase
//! [`RULES_VERSION`](super::index::RULES_VERSION).

use alloc::vec::Vec;
use core::ops::Range;

use crate::fold::words::{Class, class};
use crate::fold::{Folding, Strays, Unit, accents, hangul, unit_at, units};

const IGNORE_CASE: Folding = Folding { case: true, accents: false, loose: false };

/// A text as the search box sees it. One value can be reused for many texts.
#[derive(Clone, Default)]
pub(super) struct Words {
    /// The letters and digits in UTF-8. Hangul is spelt as its [keystrokes](hangul).
    pub letters: Vec<u8>,
    pub words: Vec<Word>,
    pub marks: Vec<PlacedMark>,
    /// Whether a space or a sign follows the last word.
    pub ends_in_gap: bool,
    /// For each character that has letters: where those start, and the character's bytes in the text.
    sources: Vec<(usize, Range<usize>)>,
}

#[derive(Clone)]
pub(super) struct Word {
    /// Its range in [`Words::letters`].
    pub letters: Range<usize>,
    pub boundary: Boundary,
}

/// What separates a word from the word before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Boundary {
    /// Spaces, signs, or the start of the text.
    Gap,
    /// A capital letter, as in `readFile`.
    Capital,
    /// Nothing that a user would think of as a break: a change between letters and digits, or the
    /// next character in a script that has no spaces.
    Implicit,
}

/// Something that folding drops, but that a user may have typed on purpose.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// A character that is neither a letter, a digit, a space nor a comma.
    Sign(Unit),
    /// One of the [accents] on a folded letter.
    Accent { letter: Unit, accent: Unit },
}

#[derive(Clone)]
pub(super) struct PlacedMark {
    pub mark: Mark,
    /// The offset in [`Words::letters`] of an accent's character, or of the first letter after a sign.
    pub at: usize,
    /// Its bytes in the text.
    pub source: Range<usize>,
    /// Whether there is a space between it and the word before it.
    pub follows_space: bool,
}

/// The kinds of letter that matter for where words start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LetterKind {
    Capital,
    /// A small letter, or one of a script without capitals.
    Small,
    Digit,
    /// A character that is a word by itself: one of a script without spaces, or a Hangul syllable.
    Standalone,
}

/// Whether `unit`, which is folded, is a word by itself wherever it occurs.
pub(super) fn stands_alone(unit: Unit) -> bool {
    class(unit) == Class::Unspaced || hangul::is_hangul(unit)
}

impl Words {
    pub fn of(text: &[u8]) -> Self {
        let mut words = Self::default();
        words.replace(text);
        words
    }

    /// Replaces its content by that of `text`.
    pub fn replace(&mut self, text: &[u8]) {
        self.letters.clear();
        self.words.clear();
        self.marks.clear();
        self.sources.clear();
        let mut splitter = Splitter { out: self, previous: None, capitals: 0, follows_space: true };
        for source in Folding::LOOSE.characters(text) {
            match text[source.clone()] {
                [byte] if byte.is_ascii() => splitter.read_ascii(byte, source),
                _ => splitter.read_character(text, source),
            }
        }
        self.ends_in_gap = splitter.previous.is_none();
    }

    /// Returns the index of the word that has the byte at `offset` in the letters.
    pub fn word_at(&self, offset: usize) -> usize {
        self.words.partition_point(|word| word.letters.end <= offset)
    }

    /// Returns the whole characters of the text that the non-empty range `letters` came from.
    pub fn source_of(&self, letters: &Range<usize>) -> Range<usize> {
        let source_at = |offset| {
            let next = self.sources.partition_point(|&(start, _)| start <= offset);
            &self.sources[next - 1].1
        };
        source_at(letters.start).start..source_at(letters.end - 1).end
    }
}

/// Fills a [`Words`] from the characters of a text.
struct Splitter<'w> {
    out: &'w mut Words,
    /// The kind of the last letter, unless a gap has followed it.
    previous: Option<LetterKind>,
    /// The number of capitals in a row that the current word ends with.
    capitals: usize,
    follows_space: bool,
}

impl Splitter<'_> {
    #[inline]
    fn read_ascii(&mut self, byte: u8, source: Range<usize>) {
        let kind = match byte {
            b'a'..=b'z' => LetterKind::Small,
            b'A'..=b'Z' => LetterKind::Capital,
            b'0'..=b'9' => LetterKind::Digit,
            _ => return self.add_gap(byte.into(), source),
        };
        self.start_letter(kind);
        self.out.sources.push((self.out.letters.len(), source));
        self.out.letters.push(byte.to_ascii_lowercase());
        self.extend_word();
    }

    /// Reads one character together with its accents. It may fold to several letters and signs.
    fn read_character(&mut self, text: &[u8], source: Range<usize>) {
        let character = &text[source.clone()];
        let start = self.out.letters.len();
        let mut last_letter = None;
        Folding::LOOSE.for_each_unit(character, |unit| {
            let kind = match class(unit) {
                Class::Other => return self.add_gap(unit, source.clone()),
                Class::Attached if self.previous.is_some() => None,
                _ if stands_alone(unit) => Some(LetterKind::Standalone),
                _ if u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_digit()) => {
                    Some(LetterKind::Digit)
                }
                // The second letter of `Æ` or `ß` goes on like the first.
                _ if last_letter.is_some() && self.is_in_alphabetic_word() => None,
                _ if starts_with_capital(character) => Some(LetterKind::Capital),
                _ => Some(LetterKind::Small),
            };
            if let Some(kind) = kind {
                self.start_letter(kind);
            }
            if last_letter.replace(unit).is_none() {
                self.out.sources.push((start, source.clone()));
            }
            self.push_letter(unit);
        });
        if let Some(letter) = last_letter {
            for &accent in units(character).flat_map(|(unit, _)| accents::of(unit)) {
                self.add_mark(Mark::Accent { letter, accent }, start, source.clone());
            }
        }
    }

    fn is_in_alphabetic_word(&self) -> bool {
        matches!(self.previous, Some(LetterKind::Capital | LetterKind::Small))
    }

    /// Starts a new word if one starts at the next letter, which is of `kind`.
    #[inline]
    fn start_letter(&mut self, kind: LetterKind) {
        use LetterKind::{Capital, Digit, Small};
        let here = self.out.letters.len();
        match (self.previous, kind) {
            (None, _) => self.start_word(here, Boundary::Gap),
            (Some(Small), Capital) => self.start_word(here, Boundary::Capital),
            // In `XMLFile`, the last capital turns out to belong to the next word.
            (Some(Capital), Small) if self.capitals > 1 => self.split_off_last_character(),
            (Some(Capital), Capital | Small) | (Some(Small), Small) | (Some(Digit), Digit) => {}
            _ => self.start_word(here, Boundary::Implicit),
        }
        self.capitals = if kind == Capital { self.capitals + 1 } else { 0 };
        self.previous = Some(kind);
        self.follows_space = false;
    }

    fn start_word(&mut self, start: usize, boundary: Boundary) {
        self.out.words.push(Word { letters: start..start, boundary });
        self.capitals = 0;
    }

    fn split_off_last_character(&mut self) {
        let Words { words, sources, .. } = &mut *self.out;
        if let (Some(word), Some(&(start, _))) = (words.last_mut(), sources.last())
            && word.letters.start < start
        {
            word.letters.end = start;
            self.start_word(start, Boundary::Capital);
        }
    }

    fn push_letter(&mut self, unit: Unit) {
        let letters = &mut self.out.letters;
        if hangul::is_hangul(unit) {
            hangul::type_out(unit, |keystrokes| letters.extend(keystrokes.bytes()));
        } else {
            Strays::Escaped.write(unit, letters);
        }
        self.extend_word();
    }

    #[inline]
    fn extend_word(&mut self) {
        if let Some(word) = self.out.words.last_mut() {
            word.letters.end = self.out.letters.len();
        }
    }

    fn add_gap(&mut self, unit: Unit, source: Range<usize>) {
        self.previous = None;
        // People type a comma to separate a name from its context, not because the name has one.
        if char::from_u32(unit).is_some_and(|gap| gap.is_whitespace() || gap == ',') {
            self.follows_space = true;
        } else {
            self.add_mark(Mark::Sign(unit), self.out.letters.len(), source);
        }
    }

    fn add_mark(&mut self, mark: Mark, at: usize, source: Range<usize>) {
        self.out.marks.push(PlacedMark { mark, at, source, follows_space: self.follows_space });
    }
}

fn starts_with_capital(character: &[u8]) -> bool {
    // Case folding alone also changes some small letters, such as the final sigma. The standard
    // library alone would make the answer depend on the compiler's version of Unicode.
    unit_at(character, 0).is_some_and(|(unit, _)| {
        *IGNORE_CASE.fold(unit) != [unit] && char::from_u32(unit).is_some_and(char::is_uppercase)
    })
}
