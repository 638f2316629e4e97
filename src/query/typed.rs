//! The text typed for `typeahead`, and how well a key fits it.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::boundary::Boundary;
use super::plan::Plan;
use super::test::{Scratch, Test};
use super::{Query, Relation};
use crate::automaton::Ends;
use crate::fold::{FoldedText, Folding, Strays, words};
use crate::matcher::{Levenshtein, Literal, Matcher, Near, Rules};
use crate::meter::Steps;
use crate::support::sorting::sort_rarely;

/// A text may have one edit for every four characters, up to a limit.
const CHARACTERS_FOR_AN_EDIT: usize = 4;
const MOST_EDITS: usize = 2;
/// Only this many of the longest words are looked up in the index. The others are only tested.
const WORDS_LOOKED_UP: usize = 2;

/// How well a key fits the typed text, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    /// The key equals the text.
    Same,
    /// The key loosely equals the text.
    Equal,
    /// Every typed word starts a word of the key.
    WordStarts,
    /// The key contains every typed word.
    Contains,
    /// The start of the key is a few edits from the text.
    Near,
}

/// A key's group, and whether it starts with the text.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub group: Group,
    pub starts_with_text: bool,
}

#[derive(Clone)]
pub(crate) struct Typed {
    text: Vec<u8>,
    folded: Vec<u8>,
    /// The typed words, longest first, each in its original and its folded form.
    words: Vec<(Vec<u8>, Literal)>,
    /// Present if the text is long enough for an edit.
    pub near: Option<Levenshtein>,
}

impl Typed {
    pub fn new(text: &[u8]) -> Self {
        let fold = |text| Folding::LOOSE.text(text, Strays::Escaped, &mut Vec::new()).to_vec();
        let mut words = words::split(text);
        if words.is_empty() {
            // The text has no words, so look for its signs, such as `++`.
            words.extend(text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()));
        }
        sort_rarely(&mut words, |word| (Reverse(word.len()), *word));
        words.dedup();
        let words =
            words.iter().map(|word| (word.to_vec(), Literal::new(&fold(word), Ends::Anywhere)));

        let edits =
            MOST_EDITS.min(Folding::LOOSE.characters(text).count() / CHARACTERS_FOR_AN_EDIT);
        let rules = Rules { folding: Folding::LOOSE, swaps: true, prefix: true };
        let near = (edits > 0).then(|| Levenshtein::with_rules(text, edits as u32, rules).ok());
        Self {
            text: text.to_vec(),
            folded: fold(text),
            words: words.collect(),
            near: near.flatten(),
        }
    }

    /// Returns the steps that [`fit`](Self::fit) takes for `key`.
    pub fn steps_to_fit(&self, key: &[u8]) -> Steps {
        /// Testing folds the key once, and then compares this many bytes with a word per step.
        const BYTES_PER_STEP: u64 = 16;
        Steps(1) + Steps::of_len(key.len()) * (1 + self.words.len() as u64) / BYTES_PER_STEP
    }

    /// Returns how `key` fits, if it is in a better group than [`Group::Near`].
    pub fn fit(&self, key: &[u8], scratch: &mut Scratch) -> Option<Fit> {
        let folded = &mut scratch.folded;
        folded.replace(key, Folding::LOOSE, Strays::Escaped);
        let starts_with_text = folded.bytes.starts_with(&self.folded);
        let mut words = self.words.iter().map(|(_, word)| word);
        let group = if key == self.text {
            Group::Same
        } else if folded.bytes == self.folded {
            Group::Equal
        } else if starts_with_text {
            Group::WordStarts
        } else if !words.clone().all(|word| word.matches_whole_key(&folded.bytes)) {
            return None;
        } else if words.all(|word| at_word_starts(word, key, folded).next().is_some()) {
            Group::WordStarts
        } else {
            Group::Contains
        };
        Some(Fit { group, starts_with_text })
    }

    /// Returns the number of edits for `key`, which is 0 unless it is in [`Group::Near`].
    pub fn edits(&self, key: &[u8]) -> u32 {
        match (self.fit(key, &mut Scratch::default()), &self.near) {
            (None, Some(near)) => near.distance_of(key).unwrap_or(0),
            _ => 0,
        }
    }

    /// Returns the byte ranges that put `key` in its group. They may overlap.
    pub fn highlights(&self, key: &[u8]) -> Vec<Range<usize>> {
        let mut scratch = Scratch::default();
        let Some(fit) = self.fit(key, &mut scratch) else {
            return Vec::from_iter(self.near.as_ref().map(|near| 0..near.nearest_prefix(key)));
        };
        let folded = &scratch.folded;
        let mut matches = Vec::from_iter(fit.starts_with_text.then_some(0..self.folded.len()));
        for (_, word) in &self.words {
            match fit.group {
                Group::WordStarts if fit.starts_with_text => {}
                Group::WordStarts => matches.extend(at_word_starts(word, key, folded)),
                Group::Contains => matches.extend(word.occurrences_in(&folded.bytes)),
                _ => {}
            }
        }
        matches.into_iter().map(|bytes| folded.origin(bytes)).collect()
    }

    fn loose_plan() -> Plan {
        Plan::without_tests(&Query::new().loose(true))
    }

    /// Returns the plan for the keys that have `relation` to the whole text.
    pub fn plan_of_text(&self, relation: Relation) -> Plan {
        let mut plan = Self::loose_plan();
        plan.add_literal(relation, &self.text);
        plan
    }

    /// Returns the plan for the keys that contain every word.
    pub fn plan_of_words(&self) -> Plan {
        let mut plan = Self::loose_plan();
        for (word, _) in &self.words {
            plan.add_literal(Relation::Contains, word);
        }
        plan.required.truncate(WORDS_LOOKED_UP);
        plan
    }

    /// Returns the plan for the keys whose start is near the text, if the text is long enough for
    /// an edit.
    pub fn plan_of_near(&self) -> Option<Plan> {
        let mut plan = Self::loose_plan();
        plan.add_test(Test::Near(Near::from(self.near.clone()?)));
        plan.measuring_test = Some(0);
        Some(plan)
    }
}

/// Returns the occurrences of `word` that start a word of the `folded` key.
fn at_word_starts<'a>(
    word: &'a Literal,
    key: &'a [u8],
    folded: &'a FoldedText,
) -> impl Iterator<Item = Range<usize>> {
    let starts_a_word = |bytes: &Range<usize>| Boundary::Words.allows(key, folded, bytes.start);
    word.occurrences_in(&folded.bytes).filter(starts_a_word)
}
