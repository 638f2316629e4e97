//! The matches within one part, best first.
//!
//! A search goes through *levels*. A level lists the entries whose cost may be at most its ceiling,
//! so the typos of a text are looked up only if too few names match without any.
//!
//! Within a level, the entries wait in a queue in the order of the lower bounds on their penalties.
//! The first one is scored, and moves to a second queue in the order of the real penalties. A scored
//! entry is returned once no waiting entry can beat it. The bounds are usually exact, so a page of
//! ten results scores little more than ten names.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;

use super::bit_set::BitSet;
use super::index::WordIndex;
use super::lookup::WordLookup;
use super::penalty::{INSIDE_COST, Penalty, TYPO_COST};
use super::prospect::{Bound, Expectation, Prospect};
use super::queue::{Place, Queue};
use super::scorer::{Score, Scorer};
use super::shortlist::{Request, Shortlist};
use super::typed::Typed;
use crate::meter::Steps;

/// Returns the ceilings of the levels that can have matches of `typed`, in descending order.
pub(super) fn ceilings(typed: &Typed) -> Vec<u8> {
    const ONE_TYPO: u8 = TYPO_COST + INSIDE_COST;
    let typos: usize = typed.words.iter().map(|word| word.typos.len()).sum();
    let levels = [
        (u8::MAX, typos > 1),
        (ONE_TYPO, typos > 0 || typed.whole.is_some()),
        (INSIDE_COST, typed.words.iter().any(|word| word.may_be_inside)),
        (0, true),
    ];
    levels.into_iter().filter_map(|(ceiling, is_needed)| is_needed.then_some(ceiling)).collect()
}

/// An entry that matches.
pub(super) struct Scored {
    place: Place,
    pub name: Vec<u8>,
    pub score: Score,
}

impl Scored {
    pub fn entry(&self) -> u32 {
        self.place.entry()
    }
}

/// The best entry is the greatest, as [`BinaryHeap`] needs it.
impl Ord for Scored {
    fn cmp(&self, other: &Self) -> Ordering {
        other.place.cmp(&self.place)
    }
}

impl PartialOrd for Scored {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Scored {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

impl Eq for Scored {}

pub(super) struct PartRanking<'d> {
    pub index: WordIndex<'d>,
    words: Vec<WordLookup>,
    /// The lookup of all typed words run together.
    whole: WordLookup,
    wanted: Wanted,
    /// Made when it is first needed.
    shortlist: Option<Shortlist>,
    /// The ceiling of the current level.
    ceiling: u8,
    waiting: Queue,
    scored: BinaryHeap<Scored>,
    /// If the records have aliases, the rows of those that have been returned.
    returned_rows: BitSet,
    name: Vec<u8>,
}

/// Decides which entries are worth queuing.
struct Wanted {
    /// The groups of records that pass the filters, if there are filters.
    allowed_groups: Option<BitSet>,
    /// The entries whose score is known, or which are known not to match.
    seen_entries: BitSet,
}

impl Wanted {
    #[inline]
    fn has(&self, index: &WordIndex<'_>, entry: u32) -> bool {
        let is_allowed =
            |groups: &BitSet| index.group(entry).is_some_and(|group| groups.contains(group));
        u64::from(entry) < index.entry_count()
            && !self.seen_entries.contains(entry)
            && self.allowed_groups.as_ref().is_none_or(is_allowed)
    }
}

impl<'d> PartRanking<'d> {
    pub fn new(index: WordIndex<'d>, typed: &Typed, allowed_groups: Option<BitSet>) -> Self {
        Self {
            words: WordLookup::of_each_word(&index, typed),
            whole: WordLookup::default(),
            wanted: Wanted { allowed_groups, seen_entries: BitSet::new(index.entry_count()) },
            shortlist: None,
            ceiling: 0,
            waiting: Queue::default(),
            scored: BinaryHeap::new(),
            returned_rows: BitSet::new(index.aliased_record_count()),
            name: Vec::new(),
            index,
        }
    }

    /// Goes on to the level with `ceiling`, once the current one has no more matches.
    pub fn start_level(&mut self, typed: &Typed, ceiling: u8) {
        let Self { index, wanted, shortlist, waiting, .. } = self;
        let is_wanted = |entry| wanted.has(index, entry);
        let request = Request { index, typed, ceiling, is_wanted: &is_wanted };
        let new_shortlist = || Shortlist::new(index.entry_count());

        if typed.words.is_empty() && typed.lone_signs.is_empty() {
            let entries = index.main_entries().filter(|&entry| is_wanted(entry));
            waiting.add_entries(index, entries.map(|entry| (entry, Penalty::default())));
        } else if typed.words.is_empty() {
            let shortlist = shortlist.get_or_insert_with(new_shortlist);
            shortlist.fill_with_signs(&request, &typed.lone_signs);
            waiting.add_entries(index, shortlist.drain());
        } else {
            // All words together may have only one typo, so one level finds all of those matches.
            let with_whole =
                typed.whole.is_some() && self.ceiling < TYPO_COST && ceiling >= TYPO_COST;
            let whole = with_whole.then_some(core::slice::from_mut(&mut self.whole));
            for words in [&mut self.words[..]].into_iter().chain(whole) {
                match words {
                    [word] if word.repeats() <= 1 && word.typed_word(typed).marks.is_empty() => {
                        queue_only_word(&request, word, waiting);
                    }
                    _ => {
                        let shortlist = shortlist.get_or_insert_with(new_shortlist);
                        shortlist.fill(&request, words);
                        waiting.add_entries(index, shortlist.drain());
                    }
                }
            }
        }
        self.ceiling = ceiling;
    }

    /// Returns the next match of the current level.
    pub fn next(&mut self, typed: &Typed, scorer: &mut Scorer) -> Option<Scored> {
        while self.index.meter.charge(Steps(1)) {
            let best = self.scored.peek().filter(|best| best.score.penalty.cost <= self.ceiling);
            let is_wanted = |entry| self.wanted.has(&self.index, entry);
            if let Some(bound) =
                self.waiting.pop_before(best.map(|best| best.place), &self.index, is_wanted)
            {
                self.score(bound, typed, scorer);
                continue;
            }
            best?;
            let best = self.scored.pop()?;
            if !self.was_returned(best.place) {
                self.returned_rows.insert(best.place.rank());
                return Some(best);
            }
        }
        None
    }

    /// Whether the record of an entry has been returned under another of its names.
    fn was_returned(&self, place: Place) -> bool {
        self.returned_rows.contains(place.rank())
    }

    /// Scores the entry that was waiting at `bound`, and queues it if it matches.
    fn score(&mut self, bound: Place, typed: &Typed, scorer: &mut Scorer) {
        let entry = bound.entry();
        if self.wanted.seen_entries.contains(entry) || self.was_returned(bound) {
            return;
        }
        self.index.name_into(entry, &mut self.name);
        self.index.meter.charge(Steps::of_len(self.name.len()) * typed.words.len() as u64);
        // The first level does not look for inexact matches. If there is one, a later level lists
        // the entry again.
        let only_exact = self.ceiling == 0;
        let score = scorer.score(typed, &self.name, self.words_in_context(entry), only_exact);
        if score.is_some() || !only_exact {
            self.wanted.seen_entries.insert(entry);
        }
        if let Some(score) = score {
            let place = Place::new(score.penalty, self.index.standing(entry), entry);
            self.scored.push(Scored { place, name: self.name.clone(), score });
        }
    }

    /// Returns a bit for each typed word that matches the context of the record of `entry`.
    fn words_in_context(&self, entry: u32) -> u64 {
        let Some(group) = self.index.group(entry) else { return 0 };
        let matches = |word: &&WordLookup| {
            word.context_groups.as_ref().is_some_and(|groups| groups.contains(group))
        };
        self.words.iter().filter(matches).fold(0, |bits, word| bits | word.typed_words)
    }
}

/// Queues the matches that a text of one `word` gains in this level. They need no shortlist, because
/// there is nothing to intersect them with.
fn queue_only_word(request: &Request<'_>, word: &mut WordLookup, waiting: &mut Queue) {
    let Request { index, typed, ceiling, is_wanted } = *request;
    let queued_before = if ceiling == 0 { 0 } else { word.ranges().len() };
    word.deepen(index, typed, ceiling);
    let expectation = Expectation::of(word, typed);
    waiting.add_ranges(index, &word.ranges()[queued_before..], expectation);
    if ceiling == INSIDE_COST {
        let bound = Bound::of_only_word(Prospect::INSIDE, expectation);
        let entries = word.containing().filter(|&entry| is_wanted(entry));
        waiting.add_entries(index, entries.map(|entry| (entry, bound)));
    }
}
