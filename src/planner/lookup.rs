//! Looking up one required literal in the substring index, with a forecast of what that will cost.

use alloc::vec::Vec;

use super::spellings::{Speller, Spelling, pattern_of};
use crate::automaton::{BranchingPass, Ends, Hits, Tip, Weighting};
use crate::graph::{Keys, Locator};
use crate::matcher::Literal;
use crate::query::{Relation, RequiredLiteral};
use crate::walk::Selection;

/// So few steps are over before a walk has got going, so no budget forbids them.
const LEAST_BUDGET: u64 = 256;
/// The first hits come from the shortest paths, and say little about the others. So a lookup
/// trusts its forecast only after one part in so many of its budget.
const BUDGET_FOR_WARM_UP: u64 = 16;
/// A lookup whose forecast keeps being too low ends after so many times its budget.
const MOST_BUDGETS: u64 = 2;
/// The forecast samples a key for so many steps taken, which keeps its cost a small share of theirs.
const STEPS_FOR_A_SAMPLED_KEY: u64 = 128;
/// More sampled keys than these hardly improve it.
const MOST_SAMPLED_KEYS: u64 = 512;
/// The most partial spellings of a folded literal that are followed. One with more is very common.
const MOST_SPELLINGS: u64 = 1 << 14;
/// Room for so many hits spares a rare pattern the growing of its list.
const USUAL_HITS: usize = 32;

/// Finds the hits of each text of a required literal, in each of its spellings.
#[derive(Clone)]
pub(super) struct Lookup<'d> {
    keys: &'d Keys<'d>,
    ends: Ends,
    /// One for each spelling that is not finished. The last one runs.
    locators: Vec<Locator<'d>>,
    /// The steps of the finished ones, and the least that those still waiting will take.
    other_steps: u64,
    /// About how many hits the running one has in all, once that has been asked.
    likely_hits: Option<u64>,
    pub hits: Hits,
    /// See [`RequiredLiteral::implied_test`].
    pub implied_test: Option<usize>,
}

impl<'d> Lookup<'d> {
    /// Runs the forward passes of `literal`, unless the index cannot find it.
    pub fn new(keys: &'d Keys<'d>, literal: &RequiredLiteral) -> Option<Self> {
        let ends = match literal.relation {
            Relation::Contains => Ends::Anywhere,
            Relation::EndsWith => Ends::AtKey,
            _ => return None,
        };
        let mut locators = Vec::with_capacity(literal.texts.len());
        for text in &literal.texts {
            if text.is_empty() {
                return None;
            } else if literal.folding.is_none() {
                locators.push(Locator::new(keys, text, ends));
            } else {
                add_spellings(keys, literal, text, ends, &mut locators)?;
            }
        }
        Some(Self { implied_test: literal.implied_test, ..Self::of(keys, ends, locators) })
    }

    /// Runs the forward pass of one `pattern`.
    pub fn exact(keys: &'d Keys<'d>, pattern: &[u8], ends: Ends) -> Self {
        Self::of(keys, ends, [Locator::new(keys, pattern, ends)].into())
    }

    fn of(keys: &'d Keys<'d>, ends: Ends, mut locators: Vec<Locator<'d>>) -> Self {
        locators.retain(|locator| !locator.is_finished());
        let waiting = locators.iter().rev().skip(1).map(Locator::least_steps_ahead);
        Self {
            keys,
            ends,
            other_steps: waiting.fold(0, u64::saturating_add),
            locators,
            likely_hits: None,
            hits: Hits { ids: Vec::with_capacity(USUAL_HITS), prefixes: Vec::new() },
            implied_test: None,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.locators.is_empty()
    }

    /// Takes a few steps, and returns their number.
    pub fn round(&mut self) -> u64 {
        let Some(running) = self.locators.last_mut() else { return 0 };
        let before = running.steps();
        running.round(&mut self.hits);
        let steps = running.steps();
        if running.is_finished() {
            self.locators.pop();
            self.likely_hits = None;
            let no_longer_waiting = self.locators.last().map_or(0, Locator::least_steps_ahead);
            self.other_steps = self.other_steps.saturating_sub(no_longer_waiting);
            self.other_steps = self.other_steps.saturating_add(steps);
        }
        steps - before
    }

    /// Goes on until it is finished, or sure to take more than so many `steps` in all.
    pub fn finishes_within(&mut self, steps: u64) -> bool {
        while let Some(running) = self.locators.last() {
            let least = self.other_steps.saturating_add(running.steps());
            if least.saturating_add(running.least_steps_ahead()) > steps {
                return false;
            }
            self.round();
        }
        true
    }

    /// About the steps that it takes from start to finish.
    pub fn likely_steps(&self) -> u64 {
        let Some(running) = self.locators.last() else { return self.other_steps };
        let ahead = running.likely_steps_ahead(self.likely_hits.unwrap_or(0));
        self.other_steps.saturating_add(running.steps()).saturating_add(ahead)
    }

    /// Whether a walk that costs `budget` steps would be cheaper than going on.
    pub fn exceeds(&mut self, budget: u64) -> bool {
        let Some(running) = self.locators.last() else { return false };
        if self.other_steps > budget.max(LEAST_BUDGET) {
            return true;
        }
        let budget = budget.saturating_sub(self.other_steps);
        let steps = running.steps();
        if steps <= LEAST_BUDGET {
            return false;
        } else if steps <= budget / BUDGET_FOR_WARM_UP {
            return running.least_steps_ahead() > budget;
        }
        let likely_hits = *self.likely_hits.get_or_insert_with(|| {
            let weighting =
                if self.ends == Ends::AtKey { Weighting::Keys } else { Weighting::Nodes };
            if let Some(hits) = self.keys.count_by_tables(&running.pattern(), weighting) {
                return hits;
            }
            let sample = MOST_SAMPLED_KEYS.min(steps / STEPS_FOR_A_SAMPLED_KEY);
            estimate_hits(self.keys, &running.pattern(), self.ends, sample)
        });
        // The steps so far are spent either way, so the forecast is about those ahead.
        running.likely_steps_ahead(likely_hits) > budget || steps / MOST_BUDGETS > budget
    }

    /// Takes out the hits that it has found so far.
    pub fn take_hits(&mut self) -> Selection {
        Selection::of_hits(core::mem::take(&mut self.hits), self.ends, self.keys.len())
    }
}

/// Adds a locator for each spelling of `text` that the keys have, unless there are too many.
fn add_spellings<'d>(
    keys: &'d Keys<'d>,
    literal: &RequiredLiteral,
    text: &[u8],
    ends: Ends,
    locators: &mut Vec<Locator<'d>>,
) -> Option<()> {
    let folding = literal.folding;
    let pattern = &pattern_of(text, folding);
    if pattern.is_empty() {
        return None;
    }
    let pass = BranchingPass::new(&keys.automaton);
    let visit = |Spelling { spot, units, .. }: Spelling<'_, Tip>| {
        let is_whole = units >= pattern.len();
        if is_whole {
            locators.push(Locator::along(keys, pass.trail(spot), ends));
        }
        // Accents may stand between a suffix and the end of its key.
        !is_whole || ends == Ends::AtKey
    };
    Speller::anywhere(folding).explore(&pass, pass.start(), pattern, MOST_SPELLINGS, visit)
}

/// About the number of trie nodes that end in `pattern`, from a `sample` of evenly spaced keys.
///
/// The backward pass itself cannot tell, because one edge that it has still to follow may lead to
/// most of them. A node with n keys below it is n times as likely to be sampled, and so counts for 1/n.
#[cold]
fn estimate_hits(keys: &Keys<'_>, pattern: &[u8], ends: Ends, sample: u64) -> u64 {
    let graph = keys.graph();
    if !graph.counts_keys {
        return 0;
    }
    let literal = Literal::new(pattern, Ends::AtKey);
    let spacing = keys.len() / sample.max(1);
    let mut key = Vec::new();
    let mut hits = 0_u64;
    for number in 0..sample {
        key.clear();
        graph.extract(number * spacing + spacing / 2, &mut key);
        let mut keys_below = 1;
        let occurrences =
            literal.ends_in(&key).filter(|&end| ends == Ends::Anywhere || end == key.len());
        for (index, end) in occurrences.enumerate() {
            // Later occurrences in the key are taken to have as many keys below them as the first.
            if index == 0 && ends == Ends::Anywhere {
                keys_below = graph.node(&key[..end]).map_or(1, |node| node.keys.max(1));
            }
            hits = hits.saturating_add(spacing / keys_below);
        }
    }
    hits
}
