//! Scoring one name: giving every typed word a place in it, with the least penalty.
//!
//! Two typed words may not share a word of the name, so the best place for one can block another.
//! The scorer therefore lists all [placements](super::placement), and searches the combinations by
//! branch and bound. The first combination that it tries is nearly always the best.

use alloc::vec::Vec;
use core::ops::Range;

use super::penalty::Penalty;
use super::placement::{Placement, Placer};
use super::typed::Typed;
use super::words::{Mark, Words};
use crate::support::sorting::sort_rarely;

/// The search keeps the best combination so far after this many steps. It takes a text and a name
/// that both repeat a word many times to get there.
const MAX_STEPS: u32 = 2000;
/// The most bytes by which a match with typos can be longer than the typed letters, for each unit of cost.
const EXTRA_BYTES_PER_COST: usize = 2;

/// How a name matches.
#[derive(Clone)]
pub(super) struct Score {
    pub penalty: Penalty,
    /// The matching bytes of the name, as ascending ranges that do not touch.
    pub highlights: Vec<Range<usize>>,
}

/// Scores names. It only holds buffers, so that scoring does not allocate.
#[derive(Default)]
pub(super) struct Scorer {
    name: Words,
    /// Sorted by their first typed word, and then by their penalty.
    placements: Vec<Placement>,
    /// For each typed word, where the placements that begin with it start. One more ends the last.
    starts: Vec<usize>,
    /// For each typed word, a lower bound on the penalty of it and all later words, if those can be
    /// placed at all.
    bounds: Vec<Option<Penalty>>,
    /// The indices of the placements of the combination that is being tried, and of the best one.
    chosen: Vec<usize>,
    best: Vec<usize>,
    best_penalty: Option<Penalty>,
    steps: u32,
}

impl Scorer {
    /// Returns the score of `name`, if it matches. `in_context` has a bit for each typed word that
    /// matches the context of its record. With `only_exact`, a match that has a cost does not count.
    pub fn score(
        &mut self,
        typed: &Typed,
        name: &[u8],
        in_context: u64,
        only_exact: bool,
    ) -> Option<Score> {
        self.name.replace(name);
        if typed.words.is_empty() {
            return self.score_signs(&typed.lone_signs);
        }
        // Looking for typos takes most of the time, and is pointless if the name matches without.
        self.list_placements(typed, in_context, false);
        let mut penalty = self.find_best(typed);
        if penalty.is_none() && !only_exact {
            self.list_placements(typed, in_context, true);
            penalty = self.find_best(typed);
        }
        Some(Score { penalty: penalty?, highlights: self.highlights(typed) })
    }

    /// A text without words matches the names that have all of its `signs`.
    fn score_signs(&self, signs: &[Mark]) -> Option<Score> {
        let marks = &self.name.marks;
        if !signs.iter().all(|&sign| marks.iter().any(|placed| placed.mark == sign)) {
            return None;
        }
        let matching = marks.iter().filter(|placed| signs.contains(&placed.mark));
        let highlights = merged(matching.map(|placed| placed.source.clone()).collect());
        Some(Score { penalty: Penalty::default(), highlights })
    }

    fn list_placements(&mut self, typed: &Typed, in_context: u64, with_costs: bool) {
        let placer = Placer { typed, name: &self.name, in_context };
        self.placements.clear();
        self.starts.clear();
        // A bit for each typed word that follows a placement. The others need none.
        let mut reachable = 1_u64;
        for word in 0..typed.words.len() {
            let start = self.placements.len();
            self.starts.push(start);
            if reachable >> word & 1 == 1 {
                placer.add_exact(word, &mut self.placements);
                if with_costs {
                    placer.add_inexact(word, &mut self.placements);
                }
            }
            let added = &mut self.placements[start..];
            // Of two equally good placements, the longer one makes the better highlight.
            sort_rarely(added, |placement| {
                (placement.penalty, usize::MAX - placement.letters.len())
            });
            reachable |=
                added.iter().fold(0, |bits, placement| bits | 1 << placement.typed_words.end);
        }
        self.starts.push(self.placements.len());
    }

    fn placements_from(&self, word: usize) -> Range<usize> {
        self.starts[word]..self.starts[word + 1]
    }

    /// Finds the best combination of the placements, and returns its penalty.
    fn find_best(&mut self, typed: &Typed) -> Option<Penalty> {
        let words = typed.words.len();
        self.bounds.clear();
        self.bounds.resize(words, None);
        self.bounds.push(Some(Penalty::default()));
        for word in (0..words).rev() {
            let placements = self.placements[self.placements_from(word)].iter();
            let bound =
                |first: &Placement| Some(first.penalty + self.bounds[first.typed_words.end]?);
            self.bounds[word] = placements.filter_map(bound).min();
        }
        self.best_penalty = None;
        self.steps = 0;
        self.place_from(typed, 0, Penalty::default());
        self.best_penalty
    }

    /// Tries the ways to place the typed words from `word` on. The earlier ones have `penalty`.
    fn place_from(&mut self, typed: &Typed, word: usize, penalty: Penalty) {
        let Some(rest) = self.bounds[word] else { return };
        let mut bound = penalty + rest;
        let is_complete = word == typed.words.len();
        let most_letters = match is_complete {
            true => self.chosen_placements().map(|placement| placement.letters.len()).sum(),
            false => typed.len() + EXTRA_BYTES_PER_COST * usize::from(bound.cost),
        };
        bound.has_unmatched_letters = most_letters < self.name.letters.len();
        self.steps += 1;
        if self.best_penalty.is_some_and(|best| best <= bound) || self.steps > MAX_STEPS {
            return;
        }
        if is_complete {
            self.best_penalty = Some(bound);
            self.best.clone_from(&self.chosen);
            return;
        }
        for index in self.placements_from(word) {
            let placement = &self.placements[index];
            if !self.chosen_placements().any(|other| are_in_conflict(placement, other)) {
                let (next_word, next_penalty) =
                    (placement.typed_words.end, penalty + placement.penalty);
                self.chosen.push(index);
                self.place_from(typed, next_word, next_penalty);
                self.chosen.pop();
            }
        }
    }

    fn chosen_placements(&self) -> impl Iterator<Item = &Placement> {
        self.chosen.iter().map(|&index| &self.placements[index])
    }

    /// Returns the letters that the best combination matches, and the typed signs next to them.
    fn highlights(&self, typed: &Typed) -> Vec<Range<usize>> {
        let mut ranges = Vec::new();
        let placements = self.best.iter().map(|&index| &self.placements[index]);
        for placement in placements.filter(|placement| !placement.letters.is_empty()) {
            ranges.push(self.name.source_of(&placement.letters));
            for &mark in
                typed.words[placement.typed_words.clone()].iter().flat_map(|word| &word.marks)
            {
                let found = placement.find_mark(mark, &self.name);
                ranges.extend(found.map(|placed| placed.source.clone()));
            }
        }
        merged(ranges)
    }
}

/// Two placements may not share a word of the name, and only one may be inside a word.
fn are_in_conflict(a: &Placement, b: &Placement) -> bool {
    let overlap = a.name_words.start < b.name_words.end && b.name_words.start < a.name_words.end;
    overlap || a.is_inside() && b.is_inside()
}

/// Sorts `ranges`, and joins those that overlap or touch.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    sort_rarely(&mut ranges, |range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}
