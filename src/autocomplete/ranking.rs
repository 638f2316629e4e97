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
use core::cmp::{Ordering, Reverse};

use super::bit_set::BitSet;
use super::index::{Standing, WordIndex};
use super::lookup::WordLookup;
use super::penalty::{INSIDE_COST, Penalty, TYPO_COST};
use super::scorer::{Score, Scorer};
use super::shortlist::{Request, Shortlist};
use super::typed::Typed;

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

/// The place of an entry in the ranking of its part: its penalty, its standing and then its number,
/// packed into one integer so that a long queue is quick to build.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u128);

impl Place {
    #[inline]
    fn new(penalty: Penalty, Standing { is_alias, rank }: Standing, entry: u32) -> Self {
        let high = penalty.to_bits() << 1 | u64::from(is_alias);
        let low = u64::from(rank) << 32 | u64::from(entry);
        Self(u128::from(high) << 64 | u128::from(low))
    }

    fn entry(self) -> u32 {
        self.0 as u32
    }

    fn rank(self) -> u32 {
        (self.0 >> 32) as u32
    }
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
    /// The groups of records that pass the filters, if there are filters.
    allowed_groups: Option<BitSet>,
    shortlist: Shortlist,
    /// The ceiling of the current level.
    ceiling: u8,
    waiting: BinaryHeap<Reverse<Place>>,
    scored: BinaryHeap<Scored>,
    /// The entries that have been scored, whether or not they match.
    seen_entries: BitSet,
    /// If the records have aliases, the rows of those that have been returned.
    returned_rows: BitSet,
    name: Vec<u8>,
}

impl<'d> PartRanking<'d> {
    pub fn new(index: WordIndex<'d>, typed: &Typed, allowed_groups: Option<BitSet>) -> Self {
        let entry_count = index.entry_count();
        Self {
            words: WordLookup::of_each_word(&index, typed),
            whole: WordLookup::new(None),
            allowed_groups,
            shortlist: Shortlist::new(entry_count),
            ceiling: 0,
            waiting: BinaryHeap::new(),
            scored: BinaryHeap::new(),
            seen_entries: BitSet::new(entry_count),
            returned_rows: BitSet::new(index.aliased_record_count()),
            name: Vec::new(),
            index,
        }
    }

    /// Goes on to the level with `ceiling`, once the current one has no more matches.
    pub fn start_level(&mut self, typed: &Typed, ceiling: u8) {
        let Self { index, allowed_groups, seen_entries, shortlist, .. } = self;
        let is_wanted = |entry| {
            let is_allowed =
                |groups: &BitSet| index.group(entry).is_some_and(|group| groups.contains(group));
            !seen_entries.contains(entry) && allowed_groups.as_ref().is_none_or(is_allowed)
        };
        let request = Request { index, typed, ceiling, is_wanted: &is_wanted };
        let place = |(entry, bound)| Reverse(Place::new(bound, index.standing(entry), entry));

        if typed.words.is_empty() {
            shortlist.fill_without_words(&request);
        } else {
            shortlist.fill(&request, &mut self.words);
        }
        let mut waiting = Vec::from_iter(shortlist.drain().map(place));
        // All words together may have only one typo, so one level finds all of those matches.
        if typed.whole.is_some() && self.ceiling < TYPO_COST && ceiling >= TYPO_COST {
            shortlist.fill(&request, core::slice::from_mut(&mut self.whole));
            waiting.extend(shortlist.drain().map(place));
        }
        self.waiting = waiting.into();
        self.ceiling = ceiling;
    }

    /// Returns the next match of the current level.
    pub fn next(&mut self, typed: &Typed, scorer: &mut Scorer) -> Option<Scored> {
        loop {
            let best = self.scored.peek().filter(|best| best.score.penalty.cost <= self.ceiling);
            match self.waiting.peek() {
                Some(&Reverse(bound)) if best.is_none_or(|best| bound < best.place) => {
                    self.waiting.pop();
                    self.score(bound, typed, scorer);
                }
                _ => {
                    best?;
                    let best = self.scored.pop()?;
                    if !self.was_returned(best.place) {
                        self.returned_rows.insert(best.place.rank());
                        return Some(best);
                    }
                }
            }
        }
    }

    /// Whether the record of an entry has been returned under another of its names.
    fn was_returned(&self, place: Place) -> bool {
        self.returned_rows.contains(place.rank())
    }

    /// Scores the entry that was waiting at `bound`, and queues it if it matches.
    fn score(&mut self, bound: Place, typed: &Typed, scorer: &mut Scorer) {
        let entry = bound.entry();
        if self.seen_entries.contains(entry) || self.was_returned(bound) {
            return;
        }
        self.seen_entries.insert(entry);
        self.index.name_into(entry, &mut self.name);
        let prefers_start = self.index.prefers_start();
        if let Some(score) =
            scorer.score(typed, &self.name, self.words_in_context(entry), prefers_start)
        {
            let place = Place::new(score.penalty, self.index.standing(entry), entry);
            self.scored.push(Scored { place, name: self.name.clone(), score });
        }
    }

    /// Returns a bit for each typed word that matches the context of the record of `entry`.
    fn words_in_context(&self, entry: u32) -> u64 {
        let Some(group) = self.index.group(entry) else { return 0 };
        let mut bits = 0;
        for (number, word) in self.words.iter().enumerate() {
            let matches = word.context_groups.as_ref().is_some_and(|groups| groups.contains(group));
            bits |= u64::from(matches) << number;
        }
        bits
    }
}
