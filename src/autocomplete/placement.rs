//! The places in one name at which a typed word can match.
//!
//! ```text
//! name          Big Ice Cream Van          typed
//! exact             ice cre                icecre      from the start of a word, across any gaps
//! joined            ice                    i ce        several typed words as one
//! with a typo           cream              craem       also from the start of a word
//! inside                 ream              ream        only if the typed word starts no word
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::penalty::{INSIDE_COST, Penalty, TYPO_COST, saturated};
use super::typed::{Typed, TypedWord, first_letter, may_confuse_first_letters};
use super::words::{Boundary, Mark, PlacedMark, Words};
use crate::Matcher;

/// One way for one typed word, or for a run of consecutive ones, to match.
#[derive(Clone)]
pub(super) struct Placement {
    pub typed_words: Range<usize>,
    /// The letters of the name that it matches. A match in the record's context has none.
    pub letters: Range<usize>,
    /// The words of the name that those letters touch. No other placement may use them.
    pub name_words: Range<usize>,
    pub penalty: Penalty,
}

impl Placement {
    pub fn is_inside(&self) -> bool {
        self.penalty.cost == INSIDE_COST
    }

    /// Returns where the name has `mark` for this placement. An accent must be on a matched letter,
    /// and a sign must be next to a matched word.
    pub fn find_mark<'n>(
        &self,
        mark: Mark,
        name: &'n Words,
    ) -> impl Iterator<Item = &'n PlacedMark> {
        let offsets = match (mark, &name.words[self.name_words.clone()]) {
            (Mark::Sign(_), words @ [first, ..]) => {
                first.letters.start..words[words.len() - 1].letters.end + 1
            }
            _ => self.letters.clone(),
        };
        name.marks.iter().filter(move |placed| placed.mark == mark && offsets.contains(&placed.at))
    }
}

/// Lists the placements of the typed words in one name.
pub(super) struct Placer<'a> {
    pub typed: &'a Typed,
    pub name: &'a Words,
    /// A bit for each typed word that matches the record's context.
    pub in_context: u64,
}

impl Placer<'_> {
    /// Adds the placements without any cost that begin with the typed word `first`.
    pub fn add_exact(&self, first: usize, out: &mut Vec<Placement>) {
        for name_word in &self.name.words {
            let start = name_word.letters.start;
            let mut end = start;
            for (last, word) in self.typed.words.iter().enumerate().skip(first) {
                let letters = self.typed.letters_of(word);
                if !starts_with(&self.name.letters[end..], letters) {
                    break;
                }
                end += letters.len();
                out.push(self.place(first..last + 1, start..end, 0));
            }
        }
        if self.in_context >> first & 1 == 1 {
            let missing_marks = saturated(self.typed.words[first].marks.len());
            let penalty = Penalty { missing_marks, context_words: 1, ..Penalty::default() };
            let typed_words = first..first + 1;
            out.push(Placement { typed_words, letters: 0..0, name_words: 0..0, penalty });
        }
    }

    /// Adds the placements with a cost that begin with the typed word `first`.
    pub fn add_inexact(&self, first: usize, out: &mut Vec<Placement>) {
        let word = &self.typed.words[first];
        if word.may_be_inside {
            self.add_inside(first, out);
        }
        self.add_typos(word, first..first + 1, out);
        if let (0, Some(whole)) = (first, &self.typed.whole) {
            self.add_typos(whole, 0..self.typed.words.len(), out);
        }
    }

    fn add_inside(&self, index: usize, out: &mut Vec<Placement>) {
        let Words { letters: name, words, .. } = self.name;
        let letters = self.typed.letters_of(&self.typed.words[index]);
        if words.iter().any(|word| starts_with(&name[word.letters.start..], letters)) {
            return;
        }
        for start in (0..name.len()).filter(|&start| starts_with(&name[start..], letters)) {
            let placement = self.place(index..index + 1, start..start + letters.len(), INSIDE_COST);
            let later_words = &words[placement.name_words.clone()][1..];
            if later_words.iter().all(|word| word.boundary != Boundary::Gap) {
                out.push(placement);
            }
        }
    }

    fn add_typos(&self, word: &TypedWord, typed_words: Range<usize>, out: &mut Vec<Placement>) {
        let (Some(fewest), Some(most)) = (word.typos.first(), word.typos.last()) else { return };
        let first = first_letter(self.typed.letters_of(word));
        for start in self.name.words.iter().map(|word| word.letters.start) {
            let rest = &self.name.letters[start..];
            // Two typos are allowed only if the first letter is right.
            let automaton = if starts_with(rest, first) {
                most
            } else if may_confuse_first_letters(first[0], rest[0]) {
                fewest
            } else {
                continue;
            };
            let mut row = automaton.start();
            for (end, &byte) in (start + 1..).zip(rest) {
                let Some(next) = automaton.step(&row, byte) else { break };
                row = next;
                if let Some(typos @ 1..) = automaton.distance_at(&row) {
                    out.push(self.place(typed_words.clone(), start..end, typos as u8 * TYPO_COST));
                }
            }
        }
    }

    fn place(&self, typed_words: Range<usize>, letters: Range<usize>, cost: u8) -> Placement {
        let name = self.name;
        let last_word = name.word_at(letters.end - 1);
        let is_partial = cost == INSIDE_COST || name.words[last_word].letters.end != letters.end;
        let is_finished = self.typed.words[typed_words.end - 1].is_finished;
        let penalty = Penalty {
            cost,
            partial_words: (is_partial && Penalty::expects_whole_word(is_finished, cost)).into(),
            starts_elsewhere: self.typed.prefers_start
                && typed_words.start == 0
                && letters.start > 0,
            ..Penalty::default()
        };
        let name_words = name.word_at(letters.start)..last_word + 1;
        let mut placement =
            Placement { typed_words: typed_words.clone(), letters, name_words, penalty };

        let marks = self.typed.words[typed_words].iter().flat_map(|word| &word.marks);
        let missing = marks.filter(|&&mark| placement.find_mark(mark, name).next().is_none());
        placement.penalty.missing_marks = saturated(missing.count());
        placement
    }
}

/// Like the method of slices. Most comparisons here fail at the first byte, so this tests that
/// before it calls `memcmp`.
#[inline]
fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    text.first() == prefix.first() && text.starts_with(prefix)
}
