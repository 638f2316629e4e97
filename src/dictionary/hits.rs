//! From a pattern to the keys that contain it, through the index and within a budget.
//!
//! The index pays for each hit and a walk over all keys does not, so a pattern that is nearly
//! everywhere is found sooner by the walk. How many hits there are is not known beforehand. A query
//! therefore starts on the index, and gives up once the rest of that looks dearer than the walk.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::cost::{self, Purpose};
use super::keys::Keys;
use super::selection::Selection;
use crate::automaton::{BackwardPass, Ends, Hits, PackedEntrances, Trail};
use crate::flat::InEdges;
use crate::matcher::Literal;
use crate::sorting::counts_to_starts;
use crate::succinct::bits_needed;

/// The steps that any query may take.
const LEAST_BUDGET: u64 = 256;

/// The most keys that are sampled to learn how many hits a pattern has.
const SAMPLE: u64 = 512;

/// The backward pass of one pattern, together with a forecast of what it will cost.
#[derive(Clone)]
pub(super) struct Finder<'d> {
    keys: &'d Keys<'d>,
    pass: Pass<'d>,
    /// About how many hits there are in all, once keys have been sampled.
    likely_hits: Option<u64>,
}

/// The pass in each form that a dictionary can have.
#[derive(Clone)]
enum Pass<'d> {
    Flat(BackwardPass<'d, &'d InEdges<'d>>),
    Packed(BackwardPass<'d, PackedEntrances<'d>>),
}

/// Evaluates `$body` with what `$either` holds as `$pass`.
macro_rules! with_pass {
    ($either:expr, |$pass:ident| $body:expr) => {
        match $either {
            Pass::Flat($pass) => $body,
            Pass::Packed($pass) => $body,
        }
    };
}

impl<'d> Finder<'d> {
    pub fn new(keys: &'d Keys<'d>, pattern: &[u8], ends: Ends) -> Self {
        Self::along(keys, keys.automaton.trail(pattern), ends)
    }

    /// Starts where the forward pass has left `trail`.
    pub fn along(keys: &'d Keys<'d>, trail: Trail, ends: Ends) -> Self {
        let automaton = &keys.automaton;
        let pass = match &keys.in_edges {
            Some(in_edges) => Pass::Flat(BackwardPass::new(automaton, in_edges, trail, ends)),
            None => {
                let entrances = PackedEntrances::new(automaton);
                Pass::Packed(BackwardPass::new(automaton, entrances, trail, ends))
            }
        };
        Self { keys, pass, likely_hits: None }
    }

    pub fn is_finished(&self) -> bool {
        with_pass!(&self.pass, |pass| pass.is_finished())
    }

    /// See [`BackwardPass::round`].
    pub fn round(&mut self, hits: &mut Hits) {
        with_pass!(&mut self.pass, |pass| pass.round(hits));
    }

    pub fn give_up(&mut self) {
        with_pass!(&mut self.pass, |pass| pass.give_up());
    }

    /// The number of trie nodes that end in the pattern.
    pub fn count(self) -> u64 {
        with_pass!(self.pass, |pass| pass.count())
    }

    fn steps(&self) -> u64 {
        with_pass!(&self.pass, |pass| pass.steps())
    }

    fn least_steps_ahead(&self) -> u64 {
        with_pass!(&self.pass, |pass| pass.least_steps_ahead())
    }

    fn likely_steps_ahead(&self) -> u64 {
        with_pass!(&self.pass, |pass| pass.likely_steps_ahead(self.likely_hits.unwrap_or(0)))
    }

    /// Whether to give up on the index, where a walk would cost `budget` steps.
    fn exceeds(&mut self, budget: u64) -> bool {
        let steps = self.steps();
        if steps <= LEAST_BUDGET {
            return false;
        } else if steps <= budget / 16 {
            // The first hits come from the shortest paths, and say little about the others.
            return self.least_steps_ahead() > budget;
        }
        if self.likely_hits.is_none() {
            let (pattern, ends) = with_pass!(&self.pass, |pass| pass.pattern());
            let sample = SAMPLE.min(steps / 128);
            self.likely_hits = Some(estimate_hits(self.keys, &pattern, ends, sample));
        }
        // The steps so far are spent either way, so only those ahead matter. The second test ends a
        // pass whose forecast keeps being too low.
        self.likely_steps_ahead() > budget || steps / 2 > budget
    }

    /// Adds hits to `hits` until that holds at least `wanted`, or all. Returns `None` if it gives up.
    pub fn collect(&mut self, hits: &mut Hits, wanted: usize, budget: u64) -> Option<()> {
        while !self.is_finished() && hits.len() < wanted {
            if self.exceeds(budget) {
                return None;
            }
            self.round(hits);
        }
        Some(())
    }
}

/// About the number of trie nodes that end in `pattern`, from a `sample` of evenly spaced keys.
///
/// The pass itself cannot tell, because one edge that it has still to follow may lead to most of
/// them. A node with n keys below it is n times as likely to be sampled, and so counts for 1/n.
#[cold]
fn estimate_hits(keys: &Keys<'_>, pattern: &[u8], ends: Ends, sample: u64) -> u64 {
    let graph = keys.graph();
    let literal = Literal::new(pattern, Ends::AtKey);
    let mut key = Vec::new();
    let mut hits = 0_u64;
    let spacing = keys.len() / sample.max(1);
    if !graph.counts_keys {
        return 0;
    }
    for number in 0..sample {
        key.clear();
        graph.spell(number * spacing + spacing / 2, &mut key);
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

/// The search for the keys that have any one of several patterns, such as the spellings of a word.
#[derive(Clone)]
pub(super) struct Hunt<'d> {
    /// Those that are not finished. The last one runs.
    finders: Vec<Finder<'d>>,
    /// The steps of the finished ones, and the least that those still waiting will take.
    other_steps: u64,
    hits: Hits,
    ends: Ends,
    keys: u64,
}

impl<'d> Hunt<'d> {
    pub fn new(keys: &'d Keys<'d>, patterns: &[impl AsRef<[u8]>], ends: Ends) -> Self {
        let trails = patterns.iter().map(|pattern| keys.automaton.trail(pattern.as_ref()));
        Self::along(keys, trails, ends)
    }

    /// Starts where the forward passes have left `trails`.
    pub fn along(keys: &'d Keys<'d>, trails: impl IntoIterator<Item = Trail>, ends: Ends) -> Self {
        let finders = trails.into_iter().map(|trail| Finder::along(keys, trail, ends));
        let finders = Vec::from_iter(finders.filter(|finder| !finder.is_finished()));
        let waiting = finders.iter().rev().skip(1).map(Finder::least_steps_ahead);
        let other_steps = waiting.fold(0, u64::saturating_add);
        Self { finders, other_steps, hits: Hits::default(), ends, keys: keys.len() }
    }

    pub fn is_finished(&self) -> bool {
        self.finders.is_empty()
    }

    /// Whether to give up on the index, where a walk would cost `budget` steps.
    pub fn exceeds(&mut self, budget: u64) -> bool {
        self.other_steps > budget.max(LEAST_BUDGET)
            || self
                .finders
                .last_mut()
                .is_some_and(|last| last.exceeds(budget.saturating_sub(self.other_steps)))
    }

    /// About the steps that it takes from start to finish.
    pub fn likely_steps_in_all(&self) -> u64 {
        let steps =
            |finder: &Finder<'_>| finder.steps().saturating_add(finder.likely_steps_ahead());
        self.other_steps.saturating_add(self.finders.last().map_or(0, steps))
    }

    /// Takes a few steps, and returns their number.
    pub fn round(&mut self) -> u64 {
        let Some(finder) = self.finders.last_mut() else { return 0 };
        let before = finder.steps();
        finder.round(&mut self.hits);
        let steps = finder.steps();
        if finder.is_finished() {
            self.finders.pop();
            let no_longer_waiting = self.finders.last().map_or(0, Finder::least_steps_ahead);
            self.other_steps =
                self.other_steps.saturating_sub(no_longer_waiting).saturating_add(steps);
        }
        steps - before
    }

    /// The keys that it has found.
    pub fn take_selection(&mut self) -> Selection {
        outermost(core::mem::take(&mut self.hits), self.ends, self.keys)
    }
}

/// The keys that contain one of `patterns`, unless a walk would find them sooner.
pub(super) fn select<'d>(keys: &'d Keys<'d>, patterns: &[Vec<u8>]) -> Option<Selection> {
    let budget = cost::backward_steps_for_walking(keys, keys.len(), Purpose::Listing);
    let mut hunt = Hunt::new(keys, patterns, Ends::Anywhere);
    while !hunt.is_finished() {
        if hunt.exceeds(budget) {
            return None;
        }
        hunt.round();
    }
    Some(hunt.take_selection())
}

/// Sorts `hits`, and drops those that lie below another. A dictionary has so many `keys`.
pub(super) fn outermost(hits: Hits, ends: Ends, keys: u64) -> Selection {
    let Hits { mut ids, mut prefixes } = hits;
    if !prefixes.is_empty() {
        prefixes.sort_unstable();
        prefixes.dedup_by(|below, above| ends.covers(above, below));
        return Selection::Prefixes(prefixes, ends);
    }
    ids.retain(|ids| ids.start < ids.end && ids.end <= keys);
    sort_by_start(&mut ids, keys);
    // Of two subtrees that overlap, one holds the other.
    ids.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
    Selection::Ids(ids)
}

/// Sorts `ranges` by their starts, which are less than `limit`. Many are sorted digit by digit,
/// which is three times as fast as by comparing them.
fn sort_by_start(ranges: &mut Vec<Range<u64>>, limit: u64) {
    const DIGIT_BITS: u32 = 8;
    const FEW: usize = 200;
    if ranges.len() <= FEW {
        ranges.sort_unstable_by_key(|ids| ids.start);
        return;
    }
    let mut sorted = vec![0..0; ranges.len()];
    for shift in (0..bits_needed(limit)).step_by(DIGIT_BITS as usize) {
        let digit = |ids: &Range<u64>| (ids.start >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0; 1 << DIGIT_BITS];
        for ids in ranges.iter() {
            next[digit(ids)] += 1;
        }
        counts_to_starts(&mut next);
        for ids in ranges.iter() {
            sorted[next[digit(ids)]] = ids.clone();
            next[digit(ids)] += 1;
        }
        core::mem::swap(ranges, &mut sorted);
    }
}
