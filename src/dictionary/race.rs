//! Looking up a query's patterns in the substring index, until the rarest has all its hits.
//!
//! How rare a pattern is shows only while its hits are being found. So all are started, and the
//! one that looks cheapest runs. The race goes in *laps* of growing length, between which its caller
//! can try another way to the same answer.

use alloc::vec::Vec;

use super::hits::Hunt;
use super::keys::Keys;
use super::selection::Selection;
use super::spellings::{Speller, Spelling, pattern_of};
use crate::automaton::{BranchingPass, Ends, Tip};
use crate::query::{Clue, Plan, Relation};

/// The steps of the backward pass in the first lap. A rare pattern needs no more.
const FIRST_LAP: u64 = 512;
/// The most partial spellings of a folded pattern that are followed through the index.
const MAX_SPELLINGS: u64 = 1 << 14;

#[derive(Clone)]
pub(super) struct Race<'d> {
    /// The hunts that are still in the race. Each has the number of the query's test that all its hits
    /// are sure to pass, if there is one, so that they need not be tested again.
    hunts: Vec<(Hunt<'d>, Option<usize>)>,
    lap: u64,
}

pub(super) enum Outcome {
    /// These keys have one of the patterns, and pass the test with this number.
    Won(Selection, Option<usize>),
    /// The race goes on, after a lap of so many steps.
    Open(u64),
    /// Every pattern costs more than the budget.
    Lost,
}

impl<'d> Race<'d> {
    /// The race of the clues of `plan`, if the index can find any.
    pub fn new(keys: &'d Keys<'d>, plan: &Plan) -> Option<Self> {
        let hunts =
            plan.clues.iter().filter_map(|clue| Some((hunt_for(keys, clue)?, clue.settles)));
        let hunts = Vec::from_iter(hunts);
        (!hunts.is_empty()).then_some(Self { hunts, lap: FIRST_LAP })
    }

    /// Runs one lap. A pattern drops out if it would take more than `budget` steps.
    pub fn run(&mut self, budget: u64) -> Outcome {
        let mut steps = 0;
        while steps < self.lap {
            self.hunts.retain_mut(|(hunt, _)| hunt.is_finished() || !hunt.exceeds(budget));
            let hunts = self.hunts.iter_mut();
            let Some((hunt, settles)) = hunts.min_by_key(|(hunt, _)| hunt.likely_steps_in_all())
            else {
                return Outcome::Lost;
            };
            if hunt.is_finished() {
                return Outcome::Won(hunt.take_selection(), *settles);
            }
            steps += hunt.round().max(1);
        }
        self.lap = self.lap.saturating_add(self.lap / 2);
        Outcome::Open(steps)
    }
}

/// The search for the spellings of `clue`, if the substring index can find it.
fn hunt_for<'d>(keys: &'d Keys<'d>, clue: &Clue) -> Option<Hunt<'d>> {
    let ends = match clue.relation {
        Relation::Contains => Ends::Anywhere,
        Relation::EndsWith => Ends::AtKey,
        _ => return None,
    };
    if clue.folding.is_none() {
        let can_be_found = clue.texts.iter().all(|text| !text.is_empty());
        return can_be_found.then(|| Hunt::new(keys, &clue.texts, ends));
    }
    let pass = BranchingPass::new(&keys.automaton);
    let mut speller = Speller::new(clue.folding, false);
    let mut trails = Vec::new();
    for text in &clue.texts {
        let pattern = pattern_of(text, clue.folding);
        // A spelling starts with a whole character, so the pattern has to as well.
        let start =
            pattern.iter().position(|&unit| !clue.folding.may_be_inside_a_character(unit))?;
        let pattern = &pattern[start..];
        let visit = |Spelling { spot, units, .. }: Spelling<'_, Tip>| {
            let is_whole = units >= pattern.len();
            if is_whole {
                trails.push(pass.trail(spot));
            }
            // Accents may stand between a suffix and the end of its key.
            !is_whole || ends == Ends::AtKey
        };
        speller.explore(&pass, pass.start(), pattern, MAX_SPELLINGS, visit)?;
    }
    Some(Hunt::along(keys, trails, ends))
}
