//! Looking up all required literals of a query, until the rarest one has all its hits.
//!
//! We only learn how rare a literal is while finding its hits. So the probe starts a lookup for
//! each literal, unless one turns out to be rare immediately, and always runs the lookup that looks
//! cheapest. It runs in *turns* of growing length. Between turns, the query tries to finish without
//! the index.

use alloc::vec::Vec;

use super::lookup::Lookup;
use crate::graph::{Keys, Part};
use crate::meter::Steps;
use crate::query::{Plan, Relation};

/// The number of backward steps in the first turn. That is enough for a rare pattern.
const FIRST_TURN: Steps = Steps(512);
/// If a lookup finishes within this many steps, testing its hits is quicker than the forward pass
/// of another literal.
const RARE_ENOUGH: Steps = Steps(64);

#[derive(Clone)]
pub(super) struct Probe<'d> {
    /// The lookups that are still within the budget.
    lookups: Vec<Lookup<'d>>,
    /// The number of steps in the next turn.
    turn: Steps,
}

impl<'d> Probe<'d> {
    pub fn new(keys: &'d Keys<'d>, plan: &Plan) -> Self {
        let is_forced = plan.meter.forced_strategy().is_some();
        let turn = if is_forced { Steps(u64::MAX) } else { FIRST_TURN };
        let mut lookups = Vec::<Lookup<'d>>::new();
        let is_rare = |lookup: &mut Lookup<'d>| {
            lookup.finishes_within(RARE_ENOUGH) && lookup.likely_steps() <= RARE_ENOUGH
        };
        for literal in &plan.required {
            if let Some(last) = lookups.pop_if(is_rare) {
                return Self { lookups: [last].into(), turn };
            }
            lookups.extend(Lookup::new(keys, literal, &plan.meter));
        }
        Self { lookups, turn }
    }

    /// Returns the lookup that looks cheapest, or `None` if all have exceeded the budget.
    pub fn best(&mut self) -> Option<&mut Lookup<'d>> {
        match &mut self.lookups[..] {
            [only] => Some(only),
            all => all.iter_mut().min_by_key(|lookup| lookup.likely_steps()),
        }
    }

    /// Runs for one turn or until the best lookup is finished, and returns the steps taken.
    /// It drops each lookup that would take more than `budget` steps.
    pub fn take_turn(&mut self, budget: Steps) -> Steps {
        let mut steps = Steps(0);
        while steps < self.turn {
            self.lookups.retain_mut(|lookup| !lookup.exceeds(budget));
            match self.best() {
                Some(best) if !best.is_finished() => steps += best.round(),
                _ => break,
            }
        }
        // Turns grow by half, so that there are few of them and none overshoots by much.
        self.turn += self.turn / 2;
        steps
    }
}

/// A quick check that needs no probe. Returns `false` if `part` is known to lack a required literal
/// of `plan`, or if the meter has stopped.
pub(crate) fn may_have_matches(part: &Part<'_>, plan: &Plan) -> bool {
    plan.meter.charge(Steps(1))
        && plan.required.iter().all(|literal| {
            let is_within_key = matches!(literal.relation, Relation::Contains | Relation::EndsWith);
            let occurs = || literal.texts.iter().any(|text| part.keys.may_contain(text));
            !is_within_key || !literal.folding.is_none() || occurs()
        })
}
