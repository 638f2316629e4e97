//! Looking up one required literal in the substring index, and estimating what that will cost.

use alloc::vec::Vec;

use super::spellings::{Speller, Spelling, pattern_of};
use crate::automaton::{BranchingPass, Ends, Hits, Tip, Weighting};
use crate::graph::{Keys, Locator};
use crate::matcher::Literal;
use crate::meter::{Meter, Steps};
use crate::query::{Relation, RequiredLiteral};
use crate::walk::Selection;

/// Every lookup may take this many steps, because that is quicker than starting a walk.
const LEAST_BUDGET: Steps = Steps(256);
/// The first hits come from the shortest paths and are not typical. So a lookup trusts its estimate
/// only after it has used 1/16 of its budget.
const WARM_UP_DIVISOR: u64 = 16;
/// If the estimate keeps being too low, a lookup gives up after this multiple of its budget.
const MOST_BUDGETS: u64 = 2;
/// The estimate samples one key for this many steps taken, so that sampling stays a small share of the work.
const STEPS_PER_SAMPLED_KEY: u64 = 128;
/// More sampled keys than this hardly improve the estimate.
const MOST_SAMPLED_KEYS: u64 = 512;
/// The maximum number of partial spellings to follow for a folded literal. A literal that needs
/// more is too common for the index to help.
const MOST_SPELLINGS: Steps = Steps(1 << 14);
/// Testing this many keys counts as one step. That is optimistic, since a query may stop early.
const KEYS_PER_STEP: u64 = 8;
/// Initial capacity, large enough for a rare pattern.
const USUAL_HITS: usize = 32;

/// Finds the hits of a required literal, for each of its texts and each spelling of those.
#[derive(Clone)]
pub(super) struct Lookup<'d> {
    keys: &'d Keys<'d>,
    ends: Ends,
    meter: Meter,
    /// One locator for each unfinished spelling. The last one is running.
    locators: Vec<Locator<'d>>,
    /// The steps taken by finished locators, plus a lower bound on the steps of the waiting ones.
    other_steps: Steps,
    /// The estimated total hits of the running locator, once that has been computed.
    likely_hits: Option<u64>,
    /// The number of keys below the hits. It is set when the lookup finishes.
    keys_found: u64,
    pub hits: Hits,
    /// See [`RequiredLiteral::implied_test`].
    pub implied_test: Option<usize>,
}

impl<'d> Lookup<'d> {
    /// Runs the forward passes for `literal`. Returns `None` if the index cannot search for it.
    pub fn new(keys: &'d Keys<'d>, literal: &RequiredLiteral, meter: &Meter) -> Option<Self> {
        let ends = match literal.relation {
            Relation::Contains => Ends::Anywhere,
            Relation::EndsWith => Ends::AtKey,
            _ => return None,
        };
        let mut locators = Vec::with_capacity(literal.texts.len());
        for text in &literal.texts {
            if text.is_empty() || !meter.charge(Steps::of_len(text.len())) {
                return None;
            } else if literal.folding.is_none() {
                locators.push(Locator::new(keys, text, ends));
            } else {
                add_spellings(keys, literal, text, ends, &mut locators, meter)?;
            }
        }
        Some(Self { implied_test: literal.implied_test, ..Self::of(keys, ends, locators, meter) })
    }

    /// Runs the forward pass of one `pattern`.
    pub fn exact(keys: &'d Keys<'d>, pattern: &[u8], ends: Ends, meter: &Meter) -> Self {
        Self::of(keys, ends, [Locator::new(keys, pattern, ends)].into(), meter)
    }

    fn of(keys: &'d Keys<'d>, ends: Ends, mut locators: Vec<Locator<'d>>, meter: &Meter) -> Self {
        locators.retain(|locator| !locator.is_finished());
        let waiting = locators.iter().rev().skip(1).map(Locator::least_steps_ahead);
        Self {
            keys,
            ends,
            meter: meter.clone(),
            other_steps: waiting.fold(Steps(0), |sum, steps| sum + steps),
            locators,
            likely_hits: None,
            keys_found: 0,
            hits: Hits { ids: Vec::with_capacity(USUAL_HITS), prefixes: Vec::new() },
            implied_test: None,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.locators.is_empty()
    }

    /// Takes a few steps and returns how many, which is at least one.
    pub fn round(&mut self) -> Steps {
        let Some(running) = self.locators.last_mut() else { return Steps(1) };
        let before = running.steps();
        running.round(&mut self.hits);
        let after = running.steps();
        if running.is_finished() {
            self.locators.pop();
            self.likely_hits = None;
            let no_longer_waiting = self.locators.last().map(Locator::least_steps_ahead);
            self.other_steps = self.other_steps - no_longer_waiting.unwrap_or_default() + after;
            if self.is_finished() {
                let counts = self.hits.ids.iter().map(|ids| ids.end.saturating_sub(ids.start));
                self.keys_found = counts.fold(0, u64::saturating_add);
            }
        }
        let taken = (after - before).max(Steps(1));
        self.meter.charge(taken);
        taken
    }

    /// Runs until the lookup finishes or is certain to need more than `steps` in total. Returns
    /// whether it finished.
    pub fn finishes_within(&mut self, steps: Steps) -> bool {
        while let Some(running) = self.locators.last() {
            if self.other_steps + running.steps() + running.least_steps_ahead() > steps {
                return false;
            }
            self.round();
        }
        true
    }

    /// Finds all hits, or returns `None` if the lookup [exceeds](Self::exceeds) `budget`. After
    /// each round, `consume` may remove some hits. The remaining hits are returned at the end.
    pub fn finish(
        mut self,
        budget: Steps,
        consume: &mut dyn FnMut(&mut Hits),
    ) -> Option<Selection> {
        while !self.exceeds(budget) {
            if self.is_finished() {
                return Some(self.take_hits());
            }
            self.round();
            consume(&mut self.hits);
        }
        None
    }

    /// Estimates the total steps of the lookup. Once it has finished, the keys below its hits count
    /// too, because a folder's name is one hit but leaves many keys to test.
    pub fn likely_steps(&self) -> Steps {
        let Some(running) = self.locators.last() else {
            return self.other_steps.max(Steps(self.keys_found / KEYS_PER_STEP));
        };
        let ahead = running.likely_steps_ahead(self.likely_hits.unwrap_or(0));
        self.other_steps + running.steps() + ahead
    }

    /// Whether the lookup should give up, either because a walk that costs `budget` steps would be
    /// cheaper than continuing, or because the meter has stopped.
    pub fn exceeds(&mut self, budget: Steps) -> bool {
        if self.meter.is_stopped() {
            return true;
        } else if let Some(forced) = self.meter.forced_strategy() {
            return !forced.ends_with_index();
        }
        let Some(running) = self.locators.last() else { return false };
        if self.other_steps > budget.max(LEAST_BUDGET) {
            return true;
        }
        let budget = budget - self.other_steps;
        let steps = running.steps();
        if steps <= LEAST_BUDGET {
            return false;
        } else if steps <= budget / WARM_UP_DIVISOR {
            return running.least_steps_ahead() > budget;
        }
        let likely_hits = *self.likely_hits.get_or_insert_with(|| {
            let weighting =
                if self.ends == Ends::AtKey { Weighting::Keys } else { Weighting::Nodes };
            if let Some(hits) = self.keys.count_by_tables(&running.pattern(), weighting) {
                return hits;
            }
            let sample = MOST_SAMPLED_KEYS.min(steps.0 / STEPS_PER_SAMPLED_KEY);
            estimate_hits(self.keys, &running.pattern(), self.ends, sample, &self.meter)
        });
        // The steps taken so far are already spent, so only the remaining ones matter.
        running.likely_steps_ahead(likely_hits) > budget || steps / MOST_BUDGETS > budget
    }

    /// Removes and returns the hits found so far.
    pub fn take_hits(&mut self) -> Selection {
        Selection::of_hits(core::mem::take(&mut self.hits), self.ends, self.keys.len(), &self.meter)
    }
}

/// Adds a locator for each spelling of `text` that occurs in the keys. Returns `None` if there are
/// too many.
fn add_spellings<'d>(
    keys: &'d Keys<'d>,
    literal: &RequiredLiteral,
    text: &[u8],
    ends: Ends,
    locators: &mut Vec<Locator<'d>>,
    meter: &Meter,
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
        // A key may have accents between the suffix and its end.
        !is_whole || ends == Ends::AtKey
    };
    Speller::anywhere(folding, meter).explore(&pass, pass.start(), pattern, MOST_SPELLINGS, visit)
}

/// Estimates the number of trie nodes that end in `pattern`, from a `sample` of evenly spaced keys.
///
/// The backward pass cannot estimate this itself, because a single unvisited edge may lead to most
/// of the nodes. A node with n keys below it is n times as likely to be sampled, so it counts as
/// 1/n.
#[cold]
fn estimate_hits(keys: &Keys<'_>, pattern: &[u8], ends: Ends, sample: u64, meter: &Meter) -> u64 {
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
        if !meter.charge(Steps::of_len(key.len())) {
            break;
        }
        let mut keys_below = 1;
        let occurrences =
            literal.ends_in(&key).filter(|&end| ends == Ends::Anywhere || end == key.len());
        for (index, end) in occurrences.enumerate() {
            // We assume that later occurrences in a key have as many keys below them as the first.
            if index == 0 && ends == Ends::Anywhere {
                keys_below = graph.node(&key[..end]).map_or(1, |node| node.keys.max(1));
            }
            hits = hits.saturating_add(spacing / keys_below);
        }
    }
    hits
}
