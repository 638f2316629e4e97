//! The edit distance of a query, which a loose one counts in two ways.

use super::levenshtein::Row;
use super::{Levenshtein, Matcher, Rules};
use crate::Result;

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
