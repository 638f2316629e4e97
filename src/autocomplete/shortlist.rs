//! The entries that may match, each with a lower bound on its penalty.
//!
//! Scoring a name takes about a microsecond, and reading a posting a few nanoseconds. So the list
//! starts with the postings of the rarest typed word, and the postings of the other words then shorten
//! it and tighten its bounds. Each of those steps is optional, and is taken only while it is cheaper
//! than scoring the entries that are left. No step changes the results.

use alloc::{vec, vec::Vec};

use super::bit_set::BitSet;
use super::index::{WordIndex, length_of};
use super::lookup::WordLookup;
use super::penalty::{INSIDE_COST, Penalty, TYPO_COST};
use super::postings::Posting;
use super::prospect::{Bound, Expectation, Prospect};
use super::typed::Typed;
use super::words::Mark;
use crate::meter::Steps;

/// Rough costs, in units of the time to read one posting.
const SCORING_EXACTLY: u64 = 200;
const SCORING_WITH_TYPOS: u64 = 800;
const LOOKING_UP_A_WORD: u64 = 10_000;

/// An entry on the list.
#[derive(Clone, Copy)]
struct Listed {
    entry: u32,
    /// The bound from the typed words that have been applied.
    bound: Bound,
    /// The prospect of the word that is being applied.
    prospect: Prospect,
    /// Whether its name has the mark that is being applied.
    has_mark: bool,
    /// The most typed words for which the name and its context have room, as far as counted.
    room: u8,
}

/// Makes the lists for one query on one part. It keeps its tables from one list to the next.
pub(super) struct Shortlist {
    /// In the order of their entries.
    listed: Vec<Listed>,
    members: BitSet,
    /// For each group of 64 entries that has members, the index of the first in `listed`.
    first_of_group: Vec<u32>,
}

/// What a list is made for.
pub(super) struct Request<'r> {
    pub index: &'r WordIndex<'r>,
    pub typed: &'r Typed,
    /// The list has every entry whose cost is at most this.
    pub ceiling: u8,
    /// Entries for which this returns `false` are left out.
    pub is_wanted: &'r dyn Fn(u32) -> bool,
}

impl Shortlist {
    pub fn new(entry_count: u64) -> Self {
        let first_of_group = vec![0; entry_count.div_ceil(64) as usize];
        Self { listed: Vec::new(), members: BitSet::new(entry_count), first_of_group }
    }

    /// Lists the entries that may match all `words`.
    pub fn fill(&mut self, request: &Request<'_>, words: &mut [WordLookup]) {
        let Request { index, typed, ceiling, .. } = *request;
        let mut order =
            Vec::from_iter(words.iter_mut().map(|word| (estimate(request, word), word)));
        crate::support::sorting::sort_rarely(&mut order, |&(estimate, _)| estimate);
        // Context words have no postings for entries, so a word that matches one cannot come first.
        let first = order.iter().position(|(_, word)| word.context_groups.is_none()).unwrap_or(0);
        order[..=first].rotate_right(1);

        let mut room = RoomCounter::default();
        let mut applied = 0;
        while let Some((estimate, word)) = order.get_mut(applied)
            && !index.meter.is_stopped()
            && (applied == 0 || self.is_worth(request, *estimate))
        {
            word.deepen(index, typed, ceiling);
            if applied == 0 {
                self.start_with(request, word);
            }
            self.apply(request, word);
            index.meter.charge(Steps::of_len(self.listed.len()));
            applied += 1;
            if (applied > 1 || word.repeats() > 1) && self.is_worth(request, LOOKING_UP_A_WORD) {
                let applied_words = order[..applied].iter().map(|(_, word)| &**word);
                room.drop_crowded(self, index, applied_words);
            }
        }

        for &mark in typed.words.iter().flat_map(|word| &word.marks) {
            self.count_if_missing(request, mark);
        }
        for listed in &mut self.listed {
            listed.bound.penalty = listed.bound.finish(applied == order.len());
        }
    }

    /// Lists the entries that may have all `signs`, of which there is at least one.
    pub fn fill_with_signs(&mut self, request: &Request<'_>, signs: &[Mark]) {
        self.for_each_with(request.index, signs[0], |this, entry| this.members.insert(entry));
        self.list_members(request);
        for &sign in &signs[1..] {
            self.count_if_missing(request, sign);
            self.retain(|listed| listed.bound.penalty.missing_marks == 0);
        }
    }

    /// Empties the list, and returns each entry with the lower bound on its penalty.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, Penalty)> {
        self.listed.iter().for_each(|listed| self.members.remove(listed.entry));
        self.listed.drain(..).map(|listed| (listed.entry, listed.bound.penalty))
    }

    /// Whether a step that costs as much as reading this many `postings` may pay.
    fn is_worth(&self, request: &Request<'_>, postings: u64) -> bool {
        let scoring = if request.ceiling == 0 { SCORING_EXACTLY } else { SCORING_WITH_TYPOS };
        self.listed.len() as u64 * scoring > postings
    }

    fn start_with(&mut self, request: &Request<'_>, word: &WordLookup) {
        for range in word.ranges() {
            let insert = |_, posting: Posting| self.members.insert(posting.number);
            request.index.for_each_posting(range.positions.clone(), insert);
        }
        word.containing().for_each(|entry| self.members.insert(entry));
        self.list_members(request);
    }

    /// Turns the `members` that are wanted into the list.
    fn list_members(&mut self, request: &Request<'_>) {
        self.members.drain(|entry| {
            if (request.is_wanted)(entry) {
                let prospect = Prospect::NO_MATCH;
                self.listed.push(Listed {
                    entry,
                    bound: Bound::new(),
                    prospect,
                    has_mark: false,
                    room: 0,
                });
            }
        });
        self.retain(|_| true);
    }

    /// Keeps the entries for which `keep` returns `true`, and updates the tables that find them.
    #[inline]
    fn retain(&mut self, mut keep: impl FnMut(&mut Listed) -> bool) {
        self.listed.iter().for_each(|listed| self.members.remove(listed.entry));
        self.listed.retain_mut(|listed| keep(listed));
        for (place, listed) in self.listed.iter().enumerate().rev() {
            self.members.insert(listed.entry);
            self.first_of_group[listed.entry as usize / 64] = place as u32;
        }
    }

    #[inline]
    fn get_mut(&mut self, entry: u32) -> Option<&mut Listed> {
        if !self.members.contains(entry) {
            return None;
        }
        let place = self.first_of_group[entry as usize / 64] + self.members.rank_in_group(entry);
        self.listed.get_mut(place as usize)
    }

    /// Drops the entries that `word` cannot match, and adds its least penalty to the others.
    fn apply(&mut self, request: &Request<'_>, word: &WordLookup) {
        let Request { index, typed, ceiling, .. } = *request;
        for range in word.ranges() {
            let prospect = Prospect::of(range);
            index.for_each_posting(range.positions.clone(), |_, posting| {
                if let Some(listed) = self.get_mut(posting.number) {
                    listed.prospect.include(prospect.at(posting));
                }
            });
        }
        for entry in word.containing() {
            if let Some(listed) = self.get_mut(entry) {
                listed.prospect.include(Prospect::INSIDE);
            }
        }

        let expectation = Expectation::of(word, typed);
        self.retain(|listed| {
            if let Some(groups) = &word.context_groups
                && index.group(listed.entry).is_some_and(|group| groups.contains(group))
            {
                listed.prospect.include(Prospect::IN_CONTEXT);
                listed.room = listed.room.saturating_add(word.repeats());
            }
            let prospect = core::mem::replace(&mut listed.prospect, Prospect::NO_MATCH);
            listed.bound.add(prospect, expectation);
            prospect.is_match() && listed.bound.penalty.cost <= ceiling
        });
    }

    /// Adds a missing mark to the penalty of each entry whose name has `mark` nowhere.
    fn count_if_missing(&mut self, request: &Request<'_>, mark: Mark) {
        let index = request.index;
        let positions = index.postings.positions(index.vocabulary.term_of(mark));
        let is_worth = self.is_worth(request, positions.end.saturating_sub(positions.start));
        if !is_worth || !index.meter.charge(Steps::of_len(self.listed.len())) {
            return;
        }
        self.for_each_with(index, mark, |this, entry| {
            if let Some(listed) = this.get_mut(entry) {
                listed.has_mark = true;
            }
        });
        for listed in &mut self.listed {
            let is_missing = !core::mem::take(&mut listed.has_mark);
            let missing_marks = &mut listed.bound.penalty.missing_marks;
            *missing_marks = missing_marks.saturating_add(is_missing.into());
        }
    }

    fn for_each_with(&mut self, index: &WordIndex<'_>, mark: Mark, visit: impl Fn(&mut Self, u32)) {
        let positions = index.postings.positions(index.vocabulary.term_of(mark));
        index.for_each_posting(positions, |_, posting| visit(self, posting.number));
    }
}

/// Finds the names that have too few words. Without it, `a a a` would have to score every name with
/// one word that starts with `a`.
#[derive(Default)]
struct RoomCounter {
    /// For each posting, the most typed words that can match there together.
    room_at: Vec<u8>,
    counted_lookups: usize,
    typed_words: usize,
}

impl RoomCounter {
    /// Drops the entries in which the `applied` words cannot all match at different postings.
    fn drop_crowded<'w>(
        &mut self,
        list: &mut Shortlist,
        index: &WordIndex<'_>,
        applied: impl Iterator<Item = &'w WordLookup>,
    ) {
        if self.room_at.is_empty() {
            self.room_at = vec![0; index.postings.len() as usize];
        }
        for word in applied.skip(self.counted_lookups) {
            self.counted_lookups += 1;
            self.typed_words += usize::from(word.repeats());
            for range in word.ranges() {
                index.for_each_posting(range.positions.clone(), |position, posting| {
                    if let Some(listed) = list.get_mut(posting.number) {
                        let room = &mut self.room_at[position as usize];
                        listed.room =
                            listed.room.saturating_add(range.run_len.saturating_sub(*room));
                        *room = range.run_len.max(*room);
                    }
                });
            }
        }
        list.retain(|listed| {
            let room_inside = usize::from(listed.bound.may_be_inside());
            usize::from(listed.room) + room_inside >= self.typed_words
        });
    }
}

/// Estimates the cost of applying `word`, in units of the time to read one posting.
fn estimate(request: &Request<'_>, word: &WordLookup) -> u64 {
    /// Each further letter makes a word about this many times as rare.
    const LETTER_FACTOR: u64 = 10;
    let Request { index, typed, ceiling, .. } = *request;
    let typed_word = word.typed_word(typed);
    let has_typos = ceiling >= TYPO_COST && !typed_word.typos.is_empty();
    if !(has_typos || ceiling >= INSIDE_COST && typed_word.may_be_inside) {
        return word.exact_postings;
    }
    let letters = length_of(typed.letters_of(typed_word)) as u32;
    let telling_letters = letters.saturating_sub(1 + u32::from(has_typos));
    let inexact = index.entry_count() / LETTER_FACTOR.saturating_pow(telling_letters);
    word.exact_postings + inexact + LOOKING_UP_A_WORD
}
