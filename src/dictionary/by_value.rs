//! The keys that meet a query, highest value first.
//!
//! The maxima rank any ranges of ids without spelling a key. So the search starts with ranges that
//! are cheap to find, the *candidates*, takes them best first, and spells and tests each. If the
//! query's pattern is common, a few dozen candidates give the best ten.
//!
//! If too many fail, it narrows the candidates: to the pattern's hits if the index finds those in
//! the time that the failures took, and as a last resort to the keys that a walk finds.

use alloc::{sync::Arc, vec::Vec};
use core::ops::Range;

use super::cost::{self, Purpose};
use super::entry::{Current, Source};
use super::race::{Outcome, Race};
use super::scope::Scope;
use super::selection::Selection;
use super::{Found, Part};
use crate::query::{Plan, Scratch};
use crate::values::Ranking;

#[derive(Clone)]
pub(super) struct ByValue<'d> {
    part: &'d Part<'d>,
    plan: Arc<Plan>,
    most_edits: u32,
    scope: Scope,
    candidates: Ranking<'d>,
    /// Present until it is won or lost.
    race: Option<Race<'d>>,
    /// The candidates that may fail before the next try to narrow them.
    failures_left: u64,
    /// How many values have been returned.
    returned: u64,
    /// Narrowed candidates start from the top again. So many of their matches are still to be skipped.
    to_repeat: u64,
    /// The key that it stands at, that key's id, and the index of the value.
    key: Vec<u8>,
    id: u64,
    index: u64,
    scratch: Scratch,
}

impl<'d> ByValue<'d> {
    /// The keys that are at most `most_edits` away, if the values are numbers.
    pub fn new(part: &'d Part<'d>, plan: Arc<Plan>, most_edits: u32) -> Option<Self> {
        let mut ranked = Self {
            part,
            candidates: Ranking::new(&part.values)?,
            scope: Scope::new(&part.keys, &plan),
            plan,
            most_edits,
            race: None,
            failures_left: 0,
            returned: 0,
            to_repeat: 0,
            key: Vec::new(),
            id: 0,
            index: 0,
            scratch: Scratch::default(),
        };
        #[cfg(feature = "fuzzy")]
        if let Some(near) = ranked.plan.edits() {
            ranked.rank(ids_near(part, near.within(most_edits), &ranked.scope));
            return Some(ranked);
        }
        ranked.rank(ranked.scope.ids().collect());
        ranked.race = Race::new(&part.keys, &ranked.plan);
        if ranked.race.is_some() {
            ranked.failures_left = 0;
        }
        Some(ranked)
    }

    /// Makes `ids` the candidates, until they have failed for as long as a walk would take.
    fn rank(&mut self, ids: Vec<Range<u64>>) {
        self.candidates.clear();
        for ids in ids.into_iter().filter_map(|ids| self.scope.within_bounds(ids)) {
            self.candidates.add(self.part.values.indices(ids));
        }
        self.to_repeat = self.returned;
        self.give_up_race();
    }

    fn give_up_race(&mut self) {
        self.race = None;
        self.failures_left = cost::spellings_for(&self.part.keys, self.budget());
    }

    fn budget(&self) -> u64 {
        cost::backward_steps_for_walking(&self.part.keys, self.scope.keys, Purpose::Counting)
    }

    #[cold]
    fn narrow(&mut self) {
        let budget = self.budget();
        match self.race.as_mut().map(|race| race.run(budget)) {
            Some(Outcome::Open(steps)) => {
                self.failures_left = cost::spellings_for(&self.part.keys, steps);
            }
            Some(Outcome::Won(Selection::Ids(ids), _)) => self.rank(ids),
            Some(_) => self.give_up_race(),
            None => {
                let mut found = Found::<()>::new(
                    core::slice::from_ref(self.part),
                    self.plan.clone(),
                    self.most_edits,
                );
                let mut ids = Vec::new();
                while found.advance() {
                    add_ids(&mut ids, one_id(found.current().id()));
                }
                self.rank(ids);
                self.failures_left = u64::MAX;
            }
        }
    }
}

impl<'d> Source<'d> for ByValue<'d> {
    fn advance(&mut self) -> bool {
        loop {
            if self.failures_left == 0 {
                self.narrow();
            }
            let Some(index) = self.candidates.next() else { return false };
            self.id = self.part.values.id_of(index);
            self.index = index;
            if !self.part.keys.key_into(self.id, &mut self.key) {
                return false;
            } else if !self.plan.accepts(&self.key, &mut self.scratch) {
                self.failures_left -= 1;
            } else if self.to_repeat > 0 {
                self.to_repeat -= 1;
            } else {
                self.returned += 1;
                return true;
            }
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        let current = Current::new(self.part, &self.key, Some(self.id));
        Current { value_index: Some(self.index), plan: Some(&self.plan), ..current }
    }
}

fn one_id(id: u64) -> Range<u64> {
    id..id.saturating_add(1)
}

/// Adds `ids` to `all`, none of which starts after them.
fn add_ids(all: &mut Vec<Range<u64>>, ids: Range<u64>) {
    match all.last_mut() {
        Some(last) if ids.start <= last.end => last.end = last.end.max(ids.end),
        _ => all.push(ids),
    }
}

/// The ids of the keys in `scope` that `near` matches, and perhaps of others that it matches.
#[cfg(feature = "fuzzy")]
fn ids_near(part: &Part<'_>, near: crate::Levenshtein, scope: &Scope) -> Vec<Range<u64>> {
    let mut walker = super::walker::Walker::over(part, near.clone(), scope.selection(), false);
    let mut all = Vec::new();
    while walker.advance() {
        let key = walker.current().key;
        let settling = near.matches_prefixes().then(|| near.settling_prefix(key)).flatten();
        let Some(len) = settling else {
            add_ids(&mut all, one_id(walker.current().id()));
            continue;
        };
        if let Some(node) = part.keys.graph().node(&key[..len]) {
            add_ids(&mut all, node.ids());
        }
        walker.skip_below(len);
    }
    all
}
