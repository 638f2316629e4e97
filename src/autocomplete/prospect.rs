//! Lower bounds on penalties, from what the word index says without reading any name.

use super::index::MatchEnd;
use super::lookup::{PostingRange, WordLookup};
use super::penalty::{INSIDE_COST, Penalty};
use super::postings::Posting;
use super::typed::Typed;

/// The best that one typed word may do in one name.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    /// The least cost of any of its matches.
    cost: u8,
    flags: Flags,
}

type Flags = u8;

/// Each of these flags is set if it may hold for one of the matches that have the least cost.
const ENDS_WORD: Flags = 1;
const STARTS_NAME: Flags = 2;
const ENDS_NAME: Flags = 4;
const IS_IN_NAME: Flags = 8;
/// These two describe the matches of any cost.
const SURELY_STARTS_WORD: Flags = 16;
const MAY_BE_INSIDE: Flags = 32;

fn flag_if(condition: bool, flag: Flags) -> Flags {
    if condition { flag } else { 0 }
}

impl Prospect {
    pub const NO_MATCH: Self = Self { cost: u8::MAX, flags: 0 };
    pub const INSIDE: Self = Self { cost: INSIDE_COST, flags: IS_IN_NAME | MAY_BE_INSIDE };
    pub const IN_CONTEXT: Self = Self { cost: 0, flags: ENDS_WORD };

    /// Returns what all postings of `range` have in common.
    pub fn of(range: &PostingRange) -> Self {
        let is_sure = range.cost == 0 && range.end != MatchEnd::Truncated;
        let flags = IS_IN_NAME
            | flag_if(range.end != MatchEnd::Anywhere || !range.is_last_of_run, ENDS_WORD)
            | flag_if(matches!(range.end, MatchEnd::OfName | MatchEnd::Truncated), ENDS_NAME)
            | flag_if(is_sure && range.run_len == 1, SURELY_STARTS_WORD);
        Self { cost: range.cost, flags }
    }

    /// Returns the prospect of one `posting` in that range.
    #[inline]
    pub fn at(self, posting: Posting) -> Self {
        self.starting_name(posting.flag)
    }

    #[inline]
    pub fn starting_name(self, starts_name: bool) -> Self {
        Self { flags: self.flags | flag_if(starts_name, STARTS_NAME), ..self }
    }

    pub fn is_match(self) -> bool {
        self.cost != Self::NO_MATCH.cost
    }

    /// Takes note of one more match of the same typed word.
    #[inline]
    pub fn include(&mut self, other: Self) {
        const FOR_ANY_COST: Flags = SURELY_STARTS_WORD | MAY_BE_INSIDE;
        let cost = self.cost.min(other.cost);
        let kept = |one: Self| if one.cost == cost { one.flags } else { one.flags & FOR_ANY_COST };
        *self = Self { cost, flags: kept(*self) | kept(other) };
    }
}

/// What the ranking expects of a typed word.
#[derive(Clone, Copy)]
pub(super) struct Expectation {
    is_finished: bool,
    should_start_name: bool,
}

impl Expectation {
    pub fn of(word: &WordLookup, typed: &Typed) -> Self {
        Self {
            is_finished: word.typed_word(typed).is_finished,
            should_start_name: word.is_first() && typed.prefers_start,
        }
    }
}

/// A lower bound on the penalty of one name, which rises as typed words are added.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub penalty: Penalty,
    /// [`ENDS_WORD`] is set if it is for every word so far, and the other flags if they are for any.
    flags: Flags,
}

impl Bound {
    pub fn new() -> Self {
        Self { penalty: Penalty::default(), flags: ENDS_WORD }
    }

    /// Returns the bound for a text of only one word.
    #[inline]
    pub fn of_only_word(prospect: Prospect, expectation: Expectation) -> Penalty {
        let mut bound = Self::new();
        bound.add(prospect, expectation);
        bound.finish(true)
    }

    #[inline]
    pub fn add(&mut self, Prospect { cost, flags }: Prospect, expectation: Expectation) {
        let lacks = |flag| flags & flag == 0;
        let should_end_word = Penalty::expects_whole_word(expectation.is_finished, cost);
        self.penalty = self.penalty
            + Penalty {
                cost,
                partial_words: (should_end_word && lacks(ENDS_WORD)).into(),
                context_words: lacks(IS_IN_NAME).into(),
                starts_elsewhere: expectation.should_start_name && lacks(STARTS_NAME),
                ..Penalty::default()
            };
        self.flags &= !flag_if(lacks(ENDS_WORD), ENDS_WORD);
        self.flags |= flags & (STARTS_NAME | ENDS_NAME);
        self.flags |= flag_if(lacks(SURELY_STARTS_WORD), flags & MAY_BE_INSIDE);
    }

    /// Whether one of the words so far may match inside a word of the name.
    pub fn may_be_inside(self) -> bool {
        self.flags & MAY_BE_INSIDE != 0
    }

    /// Returns the bound as a penalty. A name can be matched in full only if every typed word ends
    /// at the end of a word, one starts the name, and one ends it.
    #[inline]
    pub fn finish(self, has_all_words: bool) -> Penalty {
        const IN_FULL: Flags = ENDS_WORD | STARTS_NAME | ENDS_NAME;
        let flags = self.flags | flag_if(!has_all_words, STARTS_NAME | ENDS_NAME);
        Penalty { has_unmatched_letters: flags & IN_FULL != IN_FULL, ..self.penalty }
    }
}
