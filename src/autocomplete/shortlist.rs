//! The entries that may match, each with a lower bound on its penalty.
//!
//! Scoring a name takes about a microsecond, and reading a posting a few nanoseconds. So the list
//! starts with the postings of the rarest typed word, and the postings of the other words then shorten
//! it and tighten its bounds. Each of those steps is optional, and is taken only while it is cheaper
//! than scoring the entries that are left. No step changes the results.

use alloc::{vec, vec::Vec};

use super::bit_set::BitSet;
use super::index::{MatchEnd, WordIndex};
use super::lookup::{PostingRange, WordLookup};
use super::penalty::{INSIDE_COST, Penalty, TYPO_COST};
use super::postings::Posting;
use super::typed::{Typed, TypedWord};
use super::words::Mark;

/// Rough costs, in units of the time to read one posting.
const SCORING_A_NAME: u64 = 200;
const LOOKING_UP_A_WORD: u64 = 10_000;

/// An entry on the list.
#[derive(Clone, Copy)]
struct Listed {
    entry: u32,
    /// The bound from the typed words that have been applied.
    penalty: Penalty,
    /// The best that the word which is being applied can do.
    prospect: Prospect,
    /// The name can be matched in full only if every typed word may end at the end of a word, one may
    /// start the name, and one may end it.
    flags: Flags,
    /// The most typed words for which the name and its context have room, as far as counted.
    room: u8,
}

/// What a typed word may do in a name.
#[derive(Clone, Copy)]
struct Prospect {
    /// The least cost of any of its matches.
    cost: u8,
    flags: Flags,
}

type Flags = u8;

/// These flags describe the matches of the least cost.
const ENDS_WORD: Flags = 1;
const STARTS_NAME: Flags = 2;
const ENDS_NAME: Flags = 4;
const IS_IN_NAME: Flags = 8;
/// These describe all matches, whatever their cost.
const SURELY_STARTS_WORD: Flags = 16;
const MAY_BE_INSIDE: Flags = 32;
const FOR_ANY_COST: Flags = SURELY_STARTS_WORD | MAY_BE_INSIDE;

fn flag_if(condition: bool, flag: Flags) -> Flags {
    if condition { flag } else { 0 }
}

impl Prospect {
    const NO_MATCH: Self = Self { cost: u8::MAX, flags: 0 };
    const INSIDE: Self = Self { cost: INSIDE_COST, flags: IS_IN_NAME | MAY_BE_INSIDE };
    const IN_CONTEXT: Self = Self { cost: 0, flags: ENDS_WORD };

    /// Returns what all postings of `range` have in common.
    fn of(range: &PostingRange) -> Self {
        let is_sure = range.cost == 0 && range.end != MatchEnd::Truncated;
        let flags = IS_IN_NAME
            | flag_if(range.end != MatchEnd::Anywhere || !range.is_last_of_run, ENDS_WORD)
            | flag_if(matches!(range.end, MatchEnd::OfName | MatchEnd::Truncated), ENDS_NAME)
            | flag_if(is_sure && range.run_len == 1, SURELY_STARTS_WORD);
        Self { cost: range.cost, flags }
    }

    /// Takes note of one more match.
    #[inline]
    fn include(&mut self, other: Self) {
        let cost = self.cost.min(other.cost);
        let kept = |one: Self| if one.cost == cost { one.flags } else { one.flags & FOR_ANY_COST };
        *self = Self { cost, flags: kept(*self) | kept(other) };
    }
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
            && (applied == 0 || self.is_worth(*estimate))
        {
            word.deepen(index, typed, ceiling);
            if applied == 0 {
                self.start_with(request, word);
            }
            self.apply(request, word);
            applied += 1;
            if applied > 1 && self.is_worth(LOOKING_UP_A_WORD) {
                let applied_words = order[..applied].iter().map(|(_, word)| &**word);
                room.drop_crowded(self, index, applied_words);
            }
        }

        let typed_words = order.iter().filter_map(|(_, word)| word.typed_word(typed));
        for &mark in typed_words.flat_map(|word| &word.marks) {
            self.count_if_missing(index, mark);
        }
        let assumed = flag_if(applied < order.len(), STARTS_NAME | ENDS_NAME);
        const WHOLE: Flags = ENDS_WORD | STARTS_NAME | ENDS_NAME;
        for listed in &mut self.listed {
            listed.penalty.has_unmatched_letters = (listed.flags | assumed) & WHOLE != WHOLE;
        }
    }

    /// Lists the entries that may match a text without words, which are those that have all its signs.
    pub fn fill_without_words(&mut self, request: &Request<'_>) {
        let Request { index, typed, .. } = *request;
        match typed.lone_signs.first() {
            Some(&sign) => {
                self.for_each_with(index, sign, |this, entry| this.members.insert(entry))
            }
            None => (0..index.entry_count() as u32).for_each(|entry| self.members.insert(entry)),
        }
        self.list_members(request);
        for &sign in typed.lone_signs.iter().skip(1) {
            self.count_if_missing(index, sign);
            self.retain(|listed| listed.penalty.missing_marks == 0);
        }
    }

    /// Empties the list, and returns each entry with the lower bound on its penalty.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, Penalty)> {
        self.listed.iter().for_each(|listed| self.members.remove(listed.entry));
        self.listed.drain(..).map(|listed| (listed.entry, listed.penalty))
    }

    /// Whether a step that costs as much as reading this many `postings` may pay.
    fn is_worth(&self, postings: u64) -> bool {
        self.listed.len() as u64 * SCORING_A_NAME > postings
    }

    fn start_with(&mut self, request: &Request<'_>, word: &WordLookup) {
        for range in word.ranges() {
            let insert = |_, posting: Posting| self.members.insert(posting.number);
            request.index.postings.for_each(range.positions.clone(), insert);
        }
        word.containing().for_each(|entry| self.members.insert(entry));
        self.list_members(request);
    }

    /// Turns the `members` that are wanted into the list.
    fn list_members(&mut self, request: &Request<'_>) {
        let entry_count = request.index.entry_count();
        self.members.drain(|entry| {
            if u64::from(entry) < entry_count && (request.is_wanted)(entry) {
                let (penalty, prospect) = (Penalty::default(), Prospect::NO_MATCH);
                self.listed.push(Listed { entry, penalty, prospect, flags: ENDS_WORD, room: 0 });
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
            let Prospect { cost, flags } = Prospect::of(range);
            index.postings.for_each(range.positions.clone(), |_, posting| {
                if let Some(listed) = self.get_mut(posting.number) {
                    let flags = flags | flag_if(posting.flag, STARTS_NAME);
                    listed.prospect.include(Prospect { cost, flags });
                }
            });
        }
        for entry in word.containing() {
            if let Some(listed) = self.get_mut(entry) {
                listed.prospect.include(Prospect::INSIDE);
            }
        }

        let is_finished = word.typed_word(typed).is_some_and(|word| word.is_finished);
        let should_start = word.word.unwrap_or(0) == 0 && index.prefers_start();
        self.retain(|listed| {
            if let Some(groups) = &word.context_groups
                && index.group(listed.entry).is_some_and(|group| groups.contains(group))
            {
                listed.prospect.include(Prospect::IN_CONTEXT);
                listed.room = listed.room.saturating_add(1);
            }
            let Prospect { cost, flags } =
                core::mem::replace(&mut listed.prospect, Prospect::NO_MATCH);
            let lacks = |flag| flags & flag == 0;
            listed.penalty = listed.penalty
                + Penalty {
                    cost,
                    partial_words: (is_finished && lacks(ENDS_WORD)).into(),
                    context_words: lacks(IS_IN_NAME).into(),
                    starts_elsewhere: should_start && lacks(STARTS_NAME),
                    ..Penalty::default()
                };
            listed.flags &= !flag_if(lacks(ENDS_WORD), ENDS_WORD);
            listed.flags |= flags & (STARTS_NAME | ENDS_NAME);
            listed.flags |= flag_if(lacks(SURELY_STARTS_WORD), flags & MAY_BE_INSIDE);
            cost != Prospect::NO_MATCH.cost && listed.penalty.cost <= ceiling
        });
    }

    /// Adds a missing mark to the penalty of each entry whose name has `mark` nowhere.
    fn count_if_missing(&mut self, index: &WordIndex<'_>, mark: Mark) {
        let positions = index.postings.positions(index.vocabulary.term_of(mark));
        if !self.is_worth(positions.end.saturating_sub(positions.start)) {
            return;
        }
        self.for_each_with(index, mark, |this, entry| {
            if let Some(listed) = this.get_mut(entry) {
                listed.prospect.cost = 0;
            }
        });
        for listed in &mut self.listed {
            let Prospect { cost, .. } =
                core::mem::replace(&mut listed.prospect, Prospect::NO_MATCH);
            listed.penalty.missing_marks =
                listed.penalty.missing_marks.saturating_add((cost != 0).into());
        }
    }

    fn for_each_with(&mut self, index: &WordIndex<'_>, mark: Mark, visit: impl Fn(&mut Self, u32)) {
        let positions = index.postings.positions(index.vocabulary.term_of(mark));
        index.postings.for_each(positions, |_, posting| visit(self, posting.number));
    }
}

/// Finds the names that have too few words. Without it, `a a a` would have to score every name with
/// one word that starts with `a`.
#[derive(Default)]
struct RoomCounter {
    /// For each posting, the most typed words that can match there together.
    room_at: Vec<u8>,
    counted_words: usize,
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
        for word in applied.skip(self.counted_words) {
            self.counted_words += 1;
            for range in word.ranges() {
                index.postings.for_each(range.positions.clone(), |position, posting| {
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
            let room_inside = usize::from(listed.flags & MAY_BE_INSIDE != 0);
            usize::from(listed.room) + room_inside >= self.counted_words
        });
    }
}

/// Estimates the cost of applying `word`, in units of the time to read one posting.
fn estimate(request: &Request<'_>, word: &WordLookup) -> u64 {
    /// Each further letter makes a word about this many times as rare.
    const LETTER_FACTOR: u64 = 10;
    let Request { index, typed, ceiling, .. } = *request;
    let has_typos = |word: &TypedWord| ceiling >= TYPO_COST && !word.typos.is_empty();
    let is_inexact =
        |word: &&TypedWord| has_typos(word) || ceiling >= INSIDE_COST && word.may_be_inside;
    let Some(typed_word) = word.typed_word(typed).filter(is_inexact) else {
        return word.exact_postings;
    };
    let letters = super::index::length_of(typed.letters_of(typed_word)) as u32;
    let telling_letters = letters.saturating_sub(1 + u32::from(has_typos(typed_word)));
    let inexact = index.entry_count() / LETTER_FACTOR.saturating_pow(telling_letters);
    word.exact_postings + inexact + LOOKING_UP_A_WORD
}
