//! Which phase of the search a key belongs to, and its rank there.

use alloc::{sync::Arc, vec::Vec};
use core::cmp::Reverse;

use crate::entry::Current;
use crate::matcher::ShorterThan;
use crate::query::{Fit, Group, Plan, Relation, Scratch, Typed};
use crate::values::Weight;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Equal,
    Starting,
    Containing,
    Near,
}

impl Phase {
    pub fn all(has_weights: bool) -> &'static [Self] {
        match has_weights {
            true => &[Self::Equal, Self::Containing, Self::Near],
            false => &[Self::Equal, Self::Starting, Self::Containing, Self::Near],
        }
    }

    /// Returns the best group that this phase's keys can be in, if the phase is searched by weight.
    pub fn best_group(self) -> Option<Group> {
        match self {
            Self::Equal | Self::Starting => None,
            Self::Containing => Some(Group::WordStarts),
            Self::Near => Some(Group::Near),
        }
    }
}

/// Entries compare by their fields in order, and the smallest entry is the best.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RankedEntry {
    pub rank: Rank,
    pub key: Vec<u8>,
    pub value_index: Option<u64>,
    pub id: Option<u64>,
}

impl RankedEntry {
    pub fn new(rank: Rank, Current { key, value_index, id, .. }: Current<'_, '_>) -> Self {
        Self { rank, key: key.to_vec(), value_index, id }
    }
}

/// Every rank of one phase is less than every rank of a later phase.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub group: Group,
    pub weight: Reverse<Weight>,
    starts_otherwise: bool,
    pub characters: usize,
}

/// Ranks the keys that the search of the current phase finds.
#[derive(Clone)]
pub(super) struct Judge {
    /// The caller's additional conditions.
    pub plan: Arc<Plan>,
    typed: Arc<Typed>,
    has_weights: bool,
    phase: Phase,
    scratch: Scratch,
}

impl Judge {
    pub fn new(plan: Arc<Plan>, typed: Arc<Typed>, has_weights: bool) -> Self {
        Self { plan, typed, has_weights, phase: Phase::Equal, scratch: Scratch::default() }
    }

    /// Moves to `phase`, and returns the plan that finds its keys, or `None` if it can have no
    /// keys.
    pub fn start(&mut self, phase: Phase) -> Option<Plan> {
        self.phase = phase;
        let plan = match phase {
            Phase::Equal => self.typed.plan_of_text(Relation::Equals),
            Phase::Starting => self.typed.plan_of_text(Relation::StartsWith),
            Phase::Containing => self.typed.plan_of_words(),
            Phase::Near => self.typed.plan_of_near()?,
        };
        Some(plan.narrowed_by(&self.plan))
    }

    /// Whether the keys of the current phase differ in rank only by their lengths.
    pub fn ranks_by_length_alone(&self) -> bool {
        !self.has_weights && matches!(self.phase, Phase::Starting | Phase::Near)
    }

    /// Calls `found` for each value of the `current` key, if the key belongs to the current phase
    /// and meets the additional conditions.
    pub fn for_each_entry<'k, 'd>(
        &mut self,
        current: Current<'k, 'd>,
        mut found: impl FnMut(Rank, Current<'k, 'd>),
    ) {
        let key = current.key;
        self.plan.meter.charge(self.typed.steps_to_fit(key));
        let Some(Fit { group, starts_with_text }) = self.fit(key) else { return };
        if !self.plan.accepts(key, &mut self.scratch) {
            return;
        }
        let (starts_otherwise, characters) = (!starts_with_text, ShorterThan::characters(key));
        for entry in current.each_value() {
            found(
                Rank { group, weight: Reverse(entry.weight()), starts_otherwise, characters },
                entry,
            );
        }
    }

    /// Returns how well `key` fits, if it belongs to the current phase.
    fn fit(&mut self, key: &[u8]) -> Option<Fit> {
        let Some(fit) = self.typed.fit(key, &mut self.scratch) else {
            let is_near =
                self.phase == Phase::Near && self.typed.near.as_ref()?.distance_of(key).is_some();
            return is_near.then_some(Fit { group: Group::Near, starts_with_text: false });
        };
        let phase = match fit.group {
            Group::Same | Group::Equal => Phase::Equal,
            _ if fit.starts_with_text && !self.has_weights => Phase::Starting,
            _ => Phase::Containing,
        };
        (phase == self.phase).then_some(fit)
    }
}
