//! The words that a user has typed, and the ways in which each of them may match.

use alloc::vec::Vec;
use core::ops::Range;

use super::words::{Boundary, Mark, PlacedMark, Words, stands_alone};
use crate::fold::{hangul, units};
use crate::matcher::{Levenshtein, Rules};
use crate::{Error, Result};

/// The limits on a typed text. They bound the time of a query.
const MAX_BYTES: usize = 1000;
const MAX_WORDS: usize = 50;

/// A word needs this many letters to match inside a word of a name.
const LETTERS_FOR_INSIDE: usize = 3;
/// A word may have one typo for every this many letters, up to [`MAX_TYPOS`].
const LETTERS_FOR_A_TYPO: usize = 4;
const MAX_TYPOS: usize = 2;
/// Without weights, a last word with this many letters is taken to be finished.
const LETTERS_TO_SEEM_FINISHED: usize = 4;
/// A text with this many words is specific enough to give only its best level of matches.
const WORDS_TO_BE_SPECIFIC: usize = 3;

pub(super) struct Typed {
    /// The folded letters of all words, without gaps.
    letters: Vec<u8>,
    pub words: Vec<TypedWord>,
    /// All words run together, if there are several and that may have a typo. It forgives typos in
    /// short words, as in `nwe york`.
    pub whole: Option<TypedWord>,
    /// The signs of a text that has no words.
    pub lone_signs: Vec<Mark>,
    /// Whether a name ranks higher if it starts with the first typed word.
    pub prefers_start: bool,
}

pub(super) struct TypedWord {
    /// Its range in [`Typed::letters`].
    letters: Range<usize>,
    /// Its accents and the signs next to it, each once.
    pub marks: Vec<Mark>,
    /// Whether the user seems to have finished typing it, usually because something follows it.
    pub is_finished: bool,
    pub may_be_inside: bool,
    /// The automata for one typo and for two, as far as those are allowed.
    pub typos: Vec<Levenshtein>,
}

impl Typed {
    pub fn new(text: &[u8], allows_typos: bool, has_weights: bool) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(Error::TooLarge { what: "bytes in the text", limit: MAX_BYTES as u64 });
        }
        let split = Words::of(text);
        let ranges = typed_ranges(&split);
        if ranges.len() > MAX_WORDS {
            return Err(Error::TooLarge { what: "words in the text", limit: MAX_WORDS as u64 });
        }
        let max_typos = if allows_typos { MAX_TYPOS } else { 0 };
        let mut words = Vec::new();
        for range in ranges {
            words.push(TypedWord::new(&split, range, max_typos)?);
        }
        if let Some(last) = words.last_mut().filter(|_| !has_weights) {
            let letters = units(&split.letters[last.letters.clone()]).count();
            last.is_finished |= letters >= LETTERS_TO_SEEM_FINISHED;
        }
        let mut lone_signs = Vec::new();
        for placed in &split.marks {
            let owner = owner_of(placed, &words);
            let marks = words.get_mut(owner).map_or(&mut lone_signs, |word| &mut word.marks);
            if !marks.contains(&placed.mark) {
                marks.push(placed.mark);
            }
        }

        let mut whole = None;
        if words.len() > 1 {
            let mut joined = TypedWord::new(&split, 0..split.letters.len(), max_typos.min(1))?;
            joined.marks = words.iter().flat_map(|word| word.marks.iter().copied()).collect();
            joined.may_be_inside = false;
            whole = Some(joined).filter(|joined| !joined.typos.is_empty());
        }
        Ok(Self { letters: split.letters, words, whole, lone_signs, prefers_start: !has_weights })
    }

    /// Whether the search ends with the first level that has a match. For a long text, worse matches
    /// are mostly noise, and looking for them would take most of the time.
    pub fn is_specific(&self) -> bool {
        self.words.len() >= WORDS_TO_BE_SPECIFIC
    }

    pub fn letters_of(&self, word: &TypedWord) -> &[u8] {
        &self.letters[word.letters.clone()]
    }

    /// The number of bytes in the letters of all words.
    pub fn len(&self) -> usize {
        self.letters.len()
    }
}

/// Returns the letters of each typed word. Unlike in a name, `math2410` and `東京駅` are one word
/// each, because a user who types them expects those letters to be adjacent.
fn typed_ranges(split: &Words) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for word in &split.words {
        match ranges.last_mut() {
            Some(last) if word.boundary == Boundary::Implicit => last.end = word.letters.end,
            _ => ranges.push(word.letters.clone()),
        }
    }
    ranges
}

/// Returns the index of the typed word that a mark belongs to. A sign belongs to the word before it,
/// as in `c++`, unless it follows a space, as in `.net`.
fn owner_of(placed: &PlacedMark, words: &[TypedWord]) -> usize {
    let words_before = words.partition_point(|word| word.letters.end <= placed.at);
    let is_trailing = matches!(placed.mark, Mark::Sign(_)) && !placed.follows_space;
    if is_trailing || words_before == words.len() {
        words_before.saturating_sub(1)
    } else {
        words_before
    }
}

impl TypedWord {
    fn new(split: &Words, range: Range<usize>, max_typos: usize) -> Result<Self> {
        let letters = &split.letters[range.clone()];
        let each_letter = || units(letters).map(|(unit, _)| unit);
        let count = each_letter().count();
        let has_standalone = each_letter().any(stands_alone);

        let typos = match letters.iter().any(u8::is_ascii_digit) {
            true => 0,
            // Each of these characters carries much more meaning than a letter does.
            false if has_standalone => (count / LETTERS_FOR_A_TYPO).min(1),
            false => count / LETTERS_FOR_A_TYPO,
        };
        let rules = Rules { swaps: true, ..Rules::default() };
        let automaton = |edits| Levenshtein::with_rules(letters, edits as u32, rules);

        // A standalone character always starts a word. Hangul is spelt as keystrokes here, and the
        // substring index could not find those.
        let may_be_inside = (count >= LETTERS_FOR_INSIDE || has_standalone)
            && !each_letter().next().is_some_and(stands_alone)
            && !each_letter().any(hangul::is_hangul);
        Ok(Self {
            is_finished: range.end < split.letters.len() || split.ends_in_gap,
            letters: range,
            marks: Vec::new(),
            may_be_inside,
            typos: (1..=typos.min(max_typos)).map(automaton).collect::<Result<_>>()?,
        })
    }
}

/// Returns the bytes of the first of some `letters`.
pub(super) fn first_letter(letters: &[u8]) -> &[u8] {
    units(letters).next().map_or(&[], |(_, bytes)| &letters[bytes])
}

/// Whether a typo may turn a word's first letter into another, given the first byte of each.
///
/// Both must have the same length in UTF-8, which is a cheap test for similar scripts. Otherwise a
/// Latin word would have to be tried with each of thousands of Chinese characters in front.
pub(super) fn may_confuse_first_letters(typed: u8, other: u8) -> bool {
    typed.leading_ones() == other.leading_ones()
}
