//! Looking up each typed word in the word index of one part.
//!
//! Exact matches are looked up at once, because they show which word is the rarest. The other
//! kinds of match take longer, and are looked up only if a search gets as far as needing them.

use alloc::{sync::Arc, vec::Vec};
use core::ops::Range;

use super::bit_set::BitSet;
use super::index::{MatchEnd, TermMatch, WordIndex};
use super::penalty::{INSIDE_COST, TYPO_COST};
use super::typed::{Typed, TypedWord};
use super::words::Words;
use crate::Query;
use crate::graph::Need;
use crate::planner::{Candidates, Goal};
use crate::query::Plan;
use crate::walk::{Selection, add_ids};

/// A range of postings at which a typed word matches, or may match.
#[derive(Clone)]
pub(super) struct PostingRange {
    pub positions: Range<u64>,
    pub cost: u8,
    pub end: MatchEnd,
    /// The number of typed words that match here together.
    pub run_len: u8,
    /// Whether the typed word is the last of those, so that `end` is where it ends.
    pub is_last_of_run: bool,
}

/// What the index knows about one typed word.
pub(super) struct WordLookup {
    /// The index of the word in [`Typed::words`], or `None` for [`Typed::whole`].
    pub word: Option<usize>,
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
    /// Returns a lookup that has found nothing yet.
    pub fn new(word: Option<usize>) -> Self {
        Self {
            word,
            ranges: Vec::new(),
            typos_looked_up: 0,
            exact_postings: 0,
            containing: None,
            context_groups: None,
        }
    }

    /// Looks up the exact matches of each typed word, alone and joined with its neighbours.
    pub fn of_each_word(index: &WordIndex<'_>, typed: &Typed) -> Vec<Self> {
        let mut lookups = Vec::from_iter((0..typed.words.len()).map(|word| Self::new(Some(word))));
        for first in 0..typed.words.len() {
            let mut search = index.vocabulary.search_names();
            for (last, word) in typed.words.iter().enumerate().skip(first) {
                if !search.extend(typed.letters_of(word)) {
                    break;
                }
                for term_match in search.matches() {
                    add_to_run(&mut lookups[first..=last], posting_range(index, term_match, 0));
                }
            }
            // The first word has to match the name.
            if first > 0 {
                let letters = typed.letters_of(&typed.words[first]);
                lookups[first].context_groups = groups_with_context(index, letters);
            }
        }
        lookups
    }

    pub fn typed_word<'t>(&self, typed: &'t Typed) -> Option<&'t TypedWord> {
        self.word.map_or(typed.whole.as_ref(), |word| typed.words.get(word))
    }

    /// Looks up the matches that cost at most `ceiling`, unless that has been done.
    pub fn deepen(&mut self, index: &WordIndex<'_>, typed: &Typed, ceiling: u8) {
        let Some(word) = self.typed_word(typed) else { return };
        let letters = typed.letters_of(word);
        if word.may_be_inside && ceiling >= INSIDE_COST && self.containing.is_none() {
            self.containing = Some(entries_containing(index, letters));
        }
        let automata = word.typos.iter().take((ceiling / TYPO_COST).into());
        for automaton in automata.skip(self.typos_looked_up) {
            self.typos_looked_up += 1;
            let cost = self.typos_looked_up as u8 * TYPO_COST;
            let matches = index.vocabulary.search_with_typos(letters, automaton);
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

/// Gives each word of a `run` the `range` at which they all match together.
fn add_to_run(run: &mut [WordLookup], range: PostingRange) {
    let run_len = run.len() as u8;
    for (number, lookup) in (1..).zip(run) {
        lookup.exact_postings += range.positions.end.saturating_sub(range.positions.start);
        lookup.ranges.push(PostingRange {
            run_len,
            is_last_of_run: number == run_len,
            ..range.clone()
        });
    }
}

/// Returns the groups that have a context in which `letters` start a word, if there are any.
fn groups_with_context(index: &WordIndex<'_>, letters: &[u8]) -> Option<BitSet> {
    let records = index.records?;
    let mut search = index.vocabulary.search_contexts();
    search.extend(letters);
    let mut groups = None;
    for TermMatch { terms, end } in search.matches() {
        index.postings.for_each(index.postings.positions(terms), |_, posting| {
            let tag = posting.number.into();
            if end == MatchEnd::Anywhere
                || end == MatchEnd::Truncated && starts_a_word(letters, records.tag(tag))
            {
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
    let Ok(plan) = Plan::new(&Query::new().loose(true).contains(letters)) else {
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
