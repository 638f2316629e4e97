//! The edit distance of a query, which a loose one counts in two ways.

use alloc::{string::String, vec, vec::Vec};

use super::levenshtein::Row;
use super::{Levenshtein, Matcher, Rules};
use crate::Result;
use crate::fold::Folding;

/// The characters in the tail of a [`Split`]. A shorter one than the shortest is in too many keys.
const SHORTEST_TAIL: usize = 3;
const USUAL_TAIL: usize = 5;

/// The keys within an edit distance of a text.
///
/// To a loose query `ß` is `ss`, and so `Strabe` would be two edits from `Straße`. So that ignoring more
/// loses no match, such a query also counts [whole characters](crate::fold::Folding::with_whole_characters),
/// and takes the lesser distance.
#[derive(Clone)]
pub(crate) struct Near {
    first: Levenshtein,
    second: Option<Levenshtein>,
}

/// The text of a [`Near`] in two pieces. A key that matches either starts as `head` asks, with an edit
/// less, or contains `tail`.
pub(crate) struct Split {
    pub head: Near,
    pub tail: Vec<u8>,
}

impl From<Levenshtein> for Near {
    fn from(first: Levenshtein) -> Self {
        Self { first, second: None }
    }
}

impl Near {
    pub fn new(text: &[u8], distance: u32, rules: Rules) -> Result<Self> {
        let with = |folding| Levenshtein::with_rules(text, distance, Rules { folding, ..rules });
        let second = rules.folding.with_whole_characters().map(with).transpose()?;
        Ok(Self { first: with(rules.folding)?, second })
    }

    /// Its automaton, if it has only one. A walk is quicker with that.
    pub fn only(&self) -> Option<&Levenshtein> {
        self.second.is_none().then_some(&self.first)
    }

    fn each(&self) -> impl Iterator<Item = &Levenshtein> {
        [&self.first].into_iter().chain(&self.second)
    }

    pub fn limit(&self) -> u32 {
        self.first.limit()
    }

    pub fn folding(&self) -> Folding {
        self.first.rules().folding
    }

    /// Ways to split the text in two, if it has an edit and is long enough. Each has a longer tail, and so
    /// a rarer one, than the one before.
    pub fn splits(&self) -> impl Iterator<Item = Split> {
        let text = self.only().and_then(Levenshtein::characters).unwrap_or_default();
        let mut head_lens = Vec::new();
        if let Some(edits) = (self.limit() as usize).checked_sub(1) {
            // A head needs more characters than edits. A long one can be split in its turn.
            let (shortest, longest) = (2 * edits + 1, 5 * edits + 3);
            head_lens =
                vec![text.len().saturating_sub(USUAL_TAIL).clamp(shortest, longest), shortest];
            head_lens.dedup();
        }
        head_lens.into_iter().filter_map(move |head_len| self.split(&text, head_len))
    }

    fn split(&self, text: &[char], head_len: usize) -> Option<Split> {
        let (head, mut tail) = text.split_at_checked(head_len)?;
        if tail.len() < SHORTEST_TAIL {
            return None;
        }
        let swaps = self.first.rules().swaps;
        // The last edit may swap the two characters at the split. Then either the tail leaves them out,
        // or a second head has them.
        let mut second = None;
        if swaps && tail.len() > SHORTEST_TAIL {
            tail = &tail[1..];
        } else if swaps {
            let mut swapped = text[..=head_len].to_vec();
            swapped.swap(head_len - 1, head_len);
            second = Some(self.first.of_head(&swapped));
        }
        let head = Self { first: self.first.of_head(head), second };
        Some(Split { head, tail: String::from_iter(tail).into_bytes() })
    }

    /// Lowers the limit to `distance`.
    pub fn restrict(&mut self, distance: u32) {
        for near in [&mut self.first].into_iter().chain(&mut self.second) {
            near.restrict(distance);
        }
    }

    /// See [`Levenshtein::distance_of`].
    pub fn distance_of(&self, key: &[u8]) -> Option<u32> {
        self.each().filter_map(|near| near.distance_of(key)).min()
    }

    /// See [`Levenshtein::matching_prefix`].
    pub fn matching_prefix(&self, key: &[u8]) -> Option<usize> {
        self.each().filter_map(|near| near.matching_prefix(key)).min()
    }
}

impl Matcher for Near {
    /// The row of each automaton that can still match.
    type State = [Option<Row>; 2];

    fn start(&self) -> Self::State {
        [Some(self.first.start()), self.second.as_ref().map(Matcher::start)]
    }

    #[inline(never)]
    fn step(&self, rows: &Self::State, byte: u8) -> Option<Self::State> {
        let mut next = [None; 2];
        for ((near, row), next) in self.each().zip(rows).zip(&mut next) {
            *next = row.as_ref().and_then(|row| near.step(row, byte));
        }
        next.iter().any(Option::is_some).then_some(next)
    }

    #[inline(never)]
    fn is_match(&self, rows: &Self::State) -> bool {
        self.each().zip(rows).any(|(near, row)| row.is_some_and(|row| near.is_match(&row)))
    }
}
