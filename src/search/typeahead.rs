//! The entries of a search box, the best first.
//!
//! They are found in *phases*, and a phase is searched only when those before it have run out. A search
//! keeps the best few entries that it meets, and skips whatever cannot beat those. If more are taken, it
//! runs again for four times as many.
//!
//! | phase | with weights | without |
//! |---|---|---|
//! | equal keys | the spellings of the text | the same |
//! | keys that start with the text | part of the next | a walk that turns back at the length of the worst so far |
//! | keys that contain the words | highest weight first | all of them |
//! | near keys | highest weight first | a walk as above, below each near start |

use alloc::{collections::BinaryHeap, sync::Arc, vec::Vec};
use core::{cmp::Reverse, marker::PhantomData};

use super::found::Listing;
use super::ranked::Highest;
use crate::Value;
use crate::entry::{Current, Source, entries};
use crate::graph::View;
use crate::matcher::ShorterThan;
use crate::planner::{Goal, Scope};
use crate::query::{Fit, Group, Plan, Relation, Scratch, Typed};
use crate::values::Weight;
use crate::walk::Walker;

/// The entries that the first search of a phase keeps, which fill a usual box.
const FIRST_WANTED: usize = 10;
const GROWTH: usize = 4;

/// The entries of a search box, the best first, with their values.
///
/// Made by [`Dictionary::typeahead`](crate::Dictionary::typeahead).
#[derive(Clone)]
pub struct Typeahead<'d, V> {
    source: Phases<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Typeahead of Phases<'d>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Equal,
    Starting,
    Containing,
    Near,
}

/// An entry. The fields are in the order of their importance, and the least entry is the best.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct RankedEntry {
    rank: Rank,
    key: Vec<u8>,
    value_index: Option<u64>,
    id: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    group: Group,
    weight: Reverse<Weight>,
    starts_otherwise: bool,
    characters: usize,
}

#[derive(Clone)]
pub(crate) struct Phases<'d> {
    view: &'d View<'d>,
    /// The further conditions, and what was typed.
    plan: Arc<Plan>,
    typed: Arc<Typed>,
    /// The first is the current one.
    phases: &'static [Phase],
    /// The best entries of that phase, and how many its last search was to keep.
    entries: Vec<RankedEntry>,
    wanted: usize,
    /// The entries that it has come to. It stands at the last of those.
    passed: usize,
}

impl<'d> Phases<'d> {
    pub fn new(view: &'d View<'d>, text: &[u8], mut plan: Plan) -> Self {
        let typed = plan.typed.insert(Typed::new(text).into()).clone();
        let phases: &[Phase] = match view.has_weights() {
            true => &[Phase::Equal, Phase::Containing, Phase::Near],
            false => &[Phase::Equal, Phase::Starting, Phase::Containing, Phase::Near],
        };
        Self { view, plan: plan.into(), typed, phases, entries: Vec::new(), wanted: 0, passed: 0 }
    }
}

impl<'d> Source<'d> for Phases<'d> {
    fn advance(&mut self) -> bool {
        while self.passed >= self.entries.len() {
            if self.entries.len() < self.wanted {
                self.phases = self.phases.get(1..).unwrap_or_default();
                (self.wanted, self.passed) = (0, 0);
                self.entries.clear();
            }
            let Some(&phase) = self.phases.first() else { return false };
            self.wanted = self.wanted.saturating_mul(GROWTH).max(FIRST_WANTED);
            let (best, scratch) = Default::default();
            self.entries = Round { phases: self, phase, best, scratch }.run();
        }
        self.passed += 1;
        true
    }

    fn current(&self) -> Current<'_, 'd> {
        let Some(entry) = self.entries[..self.passed].last() else {
            return Current::new(&self.view.parts[0], &[], None);
        };
        let current = Current::new(self.view.part_of(&entry.key), &entry.key, entry.id);
        Current { value_index: entry.value_index, plan: Some(&self.plan), ..current }
    }
}

/// One search of one phase, for a number of entries.
struct Round<'s, 'd> {
    phases: &'s Phases<'d>,
    phase: Phase,
    /// The best entries so far, with the worst of them on top.
    best: BinaryHeap<RankedEntry>,
    scratch: Scratch,
}

impl Round<'_, '_> {
    fn run(mut self) -> Vec<RankedEntry> {
        let Phases { view, typed, .. } = self.phases;
        match self.phase {
            Phase::Equal => self.offer_all(typed.plan_of_text(Relation::Equals)),
            Phase::Starting => self.offer_shortest(typed.plan_of_text(Relation::StartsWith)),
            Phase::Containing if view.has_weights() => {
                self.offer_highest(typed.plan_of_words(), Group::WordStarts);
            }
            Phase::Containing => self.offer_all(typed.plan_of_words()),
            Phase::Near => match typed.plan_of_near() {
                Some(plan) if view.has_weights() => self.offer_highest(plan, Group::Near),
                Some(plan) => self.offer_shortest(plan),
                None => {}
            },
        }
        self.best.into_sorted_vec()
    }

    /// The rank that an entry has to reach, once there are enough.
    fn worst(&self) -> Option<Rank> {
        self.best.peek().filter(|_| self.best.len() >= self.phases.wanted).map(|worst| worst.rank)
    }

    fn offer_all(&mut self, plan: Plan) {
        let mut keys = Listing::new(self.phases.view, plan.into(), Goal::ListInAnyOrder);
        while keys.advance() {
            self.offer(keys.current());
        }
    }

    /// Offers the keys of `plan` by their weights, until none is left that could do better in
    /// `best_group`.
    fn offer_highest(&mut self, plan: Plan, best_group: Group) {
        let mut keys = Highest::new(self.phases.view, plan.into());
        while keys.advance() {
            let at_best = (best_group, Reverse(keys.current().weight()));
            if self.worst().is_some_and(|worst| (worst.group, worst.weight) < at_best) {
                return;
            }
            self.offer(keys.current());
        }
    }

    /// Offers the keys that start as `plan` asks, but for those that are too long to do better.
    fn offer_shortest(&mut self, plan: Plan) {
        for part in &self.phases.view.parts {
            let starts = Scope::new(&part.keys, &plan).starts(part, &plan);
            let limit = |round: &Self| {
                ShorterThan(round.worst().map_or(usize::MAX, |worst| worst.characters))
            };
            let mut walker = Walker::over(part, limit(self), starts);
            while walker.advance() {
                self.offer(walker.current());
                // The keys come in byte order, so a later one has to be shorter.
                *walker.matcher_mut() = limit(self);
            }
        }
    }

    /// How `key` fits, if it belongs to the phase.
    fn fit(&mut self, key: &[u8]) -> Option<Fit> {
        let Phases { view, typed, .. } = self.phases;
        let Some(fit) = typed.fit(key, &mut self.scratch) else {
            let is_near =
                self.phase == Phase::Near && typed.near.as_ref()?.distance_of(key).is_some();
            return is_near.then_some(Fit { group: Group::Near, starts_with_text: false });
        };
        let phase = match fit.group {
            Group::Same | Group::Equal => Phase::Equal,
            _ if fit.starts_with_text && !view.has_weights() => Phase::Starting,
            _ => Phase::Containing,
        };
        (phase == self.phase).then_some(fit)
    }

    /// Keeps an entry for each value of the `current` key, if that is among the best.
    fn offer(&mut self, current: Current<'_, '_>) {
        let key = current.key;
        let Some(Fit { group, starts_with_text }) = self.fit(key) else { return };
        if !self.phases.plan.accepts(key, &mut self.scratch) {
            return;
        }
        for entry in current.each_value() {
            let rank = Rank {
                group,
                weight: Reverse(entry.weight()),
                starts_otherwise: !starts_with_text,
                characters: ShorterThan::characters(key),
            };
            if self.worst().is_none_or(|worst| rank <= worst) {
                let Current { value_index, id, .. } = entry;
                self.best.push(RankedEntry { rank, key: key.to_vec(), value_index, id });
                if self.best.len() > self.phases.wanted {
                    self.best.pop();
                }
            }
        }
    }
}
