//! Looking up each typed word in the word index of one part.
//!
//! Exact matches are looked up at once, because they show which word is the rarest. The other
//! kinds of match take longer, and are looked up only if a search gets as far as needing them.

use alloc::{sync::Arc, vec::Vec};
use core::ops::{Range, RangeInclusive};

use super::bit_set::BitSet;
use super::index::{MatchEnd, TermMatch, WordIndex};
use super::penalty::{INSIDE_COST, TYPO_COST};
use super::typed::{Typed, TypedWord};
use super::words::Words;
use crate::Query;
use crate::graph::Need;
use crate::meter::Steps;
use crate::planner::{Candidates, Goal};
use crate::query::Plan;
use crate::walk::{Selection, add_ids};

/// A range of postings at which a typed word matches, or may match.
#[derive(Clone, PartialEq)]
pub(super) struct PostingRange {
    pub positions: Range<u64>,
    pub cost: u8,
    pub end: MatchEnd,
    /// The number of typed words that match here together.
    pub run_len: u8,
    /// Whether the typed word is the last of those, so that `end` is where it ends.
    pub is_last_of_run: bool,
}

/// What the index knows about one typed word. The repeats of a word share one lookup.
#[derive(Default)]
pub(super) struct WordLookup {
    /// A bit for each of the [`Typed::words`] that it serves. It has none if it is for [`Typed::whole`].
    pub typed_words: u64,
    /// Its matches from the start of a word, in the order of their costs.
    ranges: Vec<PostingRange>,
    /// The number of typos for which those are complete.
    typos_looked_up: usize,
    /// The number of postings at which it matches exactly.
    pub exact_postings: u64,
    /// The entries whose key contains it anywhere, once those have been looked up.
    containing: Option<Vec<Range<u32>>>,
    /// The groups of records whose context matches it, if there are any.
    pub context_groups: Option<BitSet>,
}

impl WordLookup {
    /// Looks up the exact matches of each typed word, alone and joined with its neighbours.
    pub fn of_each_word(index: &WordIndex<'_>, typed: &Typed) -> Vec<Self> {
        let mut lookups: Vec<Self> = Vec::new();
        for (number, word) in typed.words.iter().enumerate() {
            let letters = typed.letters_of(word);
            // The first word has to match the name.
            let context_groups =
                if number > 0 { groups_with_context(index, letters) } else { None };
            let is_repeat = |earlier: &&mut Self| {
                typed.letters_of(earlier.typed_word(typed)) == letters
                    && earlier.context_groups.is_some() == context_groups.is_some()
            };
            match lookups.iter_mut().find(is_repeat) {
                Some(earlier) => earlier.typed_words |= 1 << number,
                None => lookups.push(Self {
                    typed_words: 1 << number,
                    context_groups,
                    ..Self::default()
                }),
            }
        }
        for first in 0..typed.words.len() {
            let mut search = index.vocabulary.search_names();
            for (last, word) in typed.words.iter().enumerate().skip(first) {
                let letters = typed.letters_of(word);
                if !index.meter.charge(Steps::of_len(letters.len())) || !search.extend(letters) {
                    break;
                }
                for term_match in search.matches() {
                    let range = posting_range(index, term_match, 0);
                    lookups.iter_mut().for_each(|lookup| lookup.add_run(first..=last, &range));
                }
            }
        }
        lookups
    }

    /// Takes note that the typed words in `run` match together at `range`, if it serves one of them.
    fn add_run(&mut self, run: RangeInclusive<usize>, range: &PostingRange) {
        let Some(own) = run.clone().find(|word| self.typed_words >> word & 1 == 1) else { return };
        let is_last_of_run = own == *run.end();
        let range = PostingRange { run_len: run.count() as u8, is_last_of_run, ..range.clone() };
        if self.typed_words.is_power_of_two() || !self.ranges.contains(&range) {
            self.exact_postings += range.positions.end.saturating_sub(range.positions.start);
            self.ranges.push(range);
        }
    }

    /// Returns its typed word. Of repeats it is the last, which is the only one that can be unfinished.
    pub fn typed_word<'t>(&self, typed: &'t Typed) -> &'t TypedWord {
        match (self.typed_words.checked_ilog2(), &typed.whole) {
            (None, Some(whole)) => whole,
            (last, _) => &typed.words[last.unwrap_or(0) as usize],
        }
    }

    /// Whether its typed word starts the text.
    pub fn is_first(&self) -> bool {
        self.typed_words == 0 || self.typed_words & 1 == 1
    }

    /// The number of typed words that it serves.
    pub fn repeats(&self) -> u8 {
        self.typed_words.count_ones() as u8
    }

    /// Looks up the matches that cost at most `ceiling`, unless that has been done.
    pub fn deepen(&mut self, index: &WordIndex<'_>, typed: &Typed, ceiling: u8) {
        let word = self.typed_word(typed);
        let letters = typed.letters_of(word);
        if word.may_be_inside && ceiling >= INSIDE_COST && self.containing.is_none() {
            self.containing = Some(entries_containing(index, letters));
        }
        let automata = word.typos.iter().take((ceiling / TYPO_COST).into());
        for automaton in automata.skip(self.typos_looked_up) {
            self.typos_looked_up += 1;
            let cost = self.typos_looked_up as u8 * TYPO_COST;
            let matches = index.vocabulary.search_with_typos(letters, automaton, &index.meter);
            self.ranges.extend(matches.into_iter().map(|found| posting_range(index, found, cost)));
        }
    }

    /// Its matches from the start of a word that have been looked up.
    pub fn ranges(&self) -> &[PostingRange] {
        &self.ranges
    }

    /// The entries that contain it, if those have been looked up.
    pub fn containing(&self) -> impl Iterator<Item = u32> {
        self.containing.iter().flatten().cloned().flatten()
    }
}

fn posting_range(
    index: &WordIndex<'_>,
    TermMatch { terms, end }: TermMatch,
    cost: u8,
) -> PostingRange {
    let positions = index.postings.positions(terms);
    PostingRange { positions, cost, end, run_len: 1, is_last_of_run: true }
}

/// Returns the groups that have a context in which `letters` start a word, if there are any.
fn groups_with_context(index: &WordIndex<'_>, letters: &[u8]) -> Option<BitSet> {
    let records = index.records?;
    let mut search = index.vocabulary.search_contexts();
    search.extend(letters);
    let mut groups = None;
    for TermMatch { terms, end } in search.matches() {
        index.for_each_posting(index.postings.positions(terms), |_, posting| {
            let tag = posting.number.into();
            if end != MatchEnd::Truncated || starts_a_word(letters, records.tag(tag)) {
                records.add_groups_of(tag, groups.get_or_insert_with(|| records.no_groups()));
            }
        });
    }
    groups
}

fn starts_a_word(letters: &[u8], text: &[u8]) -> bool {
    let split = Words::of(text);
    split.words.iter().any(|word| split.letters[word.letters.start..].starts_with(letters))
}

/// Returns the entries whose keys loosely contain `letters`, and perhaps a few others. This is the
/// one search that uses the dictionary's own substring index instead of the word index.
fn entries_containing(index: &WordIndex<'_>, letters: &[u8]) -> Vec<Range<u32>> {
    let Ok(plan) = Plan::new(&Query::new().loose(true).contains(letters).meter(&index.meter))
    else {
        return Vec::new();
    };
    let plan = Arc::new(plan);
    let mut candidates = Candidates::new(index.part, plan.clone(), Goal::Count);
    candidates.settle();
    let ids = match candidates.selection() {
        Selection::Ids(ids) => ids,
        Selection::Prefixes(..) => {
            let mut ids = Vec::new();
            let mut keys = candidates.walk();
            while keys.advance_to_match(&plan) {
                let id = index.names.find(keys.current().key, Need::Id).unwrap_or(0);
                add_ids(&mut ids, id..id.saturating_add(1));
            }
            ids
        }
    };
    ids.into_iter().map(|ids| index.entries_of(ids)).collect()
}
