//! The candidates of a query in one part.
//!
//! There are two ways to them, and which is cheaper is not known beforehand. The substring index
//! pays for each hit, and has to find them all before it knows the first in any order. The
//! [`Scope`] costs nothing to find, but may hold many keys that fail. So the query starts on the
//! scope and takes turns with a [`Probe`] of the index. Ten keys of a common pattern are found long
//! before the probe is finished, and all keys of a rare one within its first turn.
//!
//! ```text
//!                   a lookup is finished
//!           +----------------------------------> Hits ---+
//! Probing --+--> FirstHits, in any order only            +--> Matches, in a ranking only
//!           +----------------------------------> Scope --+    if too many candidates fail
//!                   a walk is cheaper
//! ```

use alloc::{sync::Arc, vec::Vec};
use core::ops::{Bound, Range};

use super::cost::{self, Goal};
use super::count::count_hits;
use super::filtered_walk::FilteredWalk;
use super::probe::Probe;
use super::scope::Scope;
use crate::automaton::{Ends, Weighting};
use crate::graph::Part;
use crate::matcher::FoldedLiteral;
use crate::meter::{Steps, Strategy};
use crate::query::{OpenTests, Plan};
use crate::walk::{Decoding, Selection, Tally, Tour, add_ids, count_selected, count_under};

/// Testing this many keys takes no longer than starting on the index.
const FEW_KEYS: u64 = 8;
/// A listing in any order starts once it has this many hits, which are enough for a first page.
const FIRST_HITS: usize = 128;
/// What the meter is charged for starting on a part.
const STEPS_TO_START: Steps = Steps(32);

#[derive(Clone)]
pub(crate) struct Candidates<'d> {
    pub part: &'d Part<'d>,
    pub plan: Arc<Plan>,
    pub goal: Goal,
    pub scope: Scope,
    stage: CandidateStage<'d>,
    /// The candidates that the query has tried, and how many it may try before the next turn.
    tried: u64,
    allowed: u64,
}

/// What is known so far, and so which keys are the candidates. Where a stage has the number of a
/// test, all its keys pass that.
#[derive(Clone)]
enum CandidateStage<'d> {
    /// The keys of the scope, while the index is being probed.
    Probing(Probe<'d>),
    /// The keys of the hits so far. They are only some of the candidates, and the probe has the rest.
    FirstHits(Selection, Option<usize>, Probe<'d>),
    /// The keys of the hits of the rarest required literal.
    Hits(Selection, Option<usize>),
    /// The keys of the scope, because the index is of no help.
    Scope,
    /// The ids of exactly the keys that meet the query.
    Matches(Vec<Range<u64>>),
}

/// What a turn has done to the candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    None,
    /// They are the same, and will not be replaced by hits.
    Confirmed,
    /// There are fewer now.
    Narrowed,
}

impl<'d> Candidates<'d> {
    /// Finds the scope of `plan`, and gives the index its first turn.
    pub fn new(part: &'d Part<'d>, plan: Arc<Plan>, goal: Goal) -> Self {
        let scope = Scope::new(&part.keys, &plan);
        let forced = plan.meter.forced_strategy();
        // An edit distance confines a walk better than any literal does.
        let may_use_index = plan.meter.charge(STEPS_TO_START)
            && plan.most_edits().is_none()
            && (scope.keys > FEW_KEYS || forced.is_some());
        let mut new =
            Self { part, plan, goal, scope, stage: CandidateStage::Scope, tried: 0, allowed: 0 };
        let probe = may_use_index.then(|| Probe::new(&part.keys, &new.plan));
        match (probe, forced.map_or(0, Strategy::delay)) {
            (None, _) => new.settle_on(CandidateStage::Scope),
            (Some(probe), 0) => new.probe(probe),
            (Some(probe), delay) => {
                (new.stage, new.allowed) = (CandidateStage::Probing(probe), delay)
            }
        }
        if goal == Goal::ListInAnyOrder {
            new.find_first_hits();
        }
        new
    }

    /// Takes note that the query is going to try another candidate. If it has used up its
    /// allowance, the planner takes a turn first.
    #[inline]
    pub fn try_one(&mut self) -> Change {
        let change = if self.tried < self.allowed { Change::None } else { self.take_turn() };
        self.tried += 1;
        change
    }

    #[cold]
    fn take_turn(&mut self) -> Change {
        match self.take_probe() {
            Some(probe) => self.probe(probe),
            None => {
                self.stage = CandidateStage::Matches(self.matching_ids());
                self.allowed = u64::MAX;
            }
        }
        match self.stage {
            CandidateStage::Probing(_) => Change::None,
            CandidateStage::Scope => Change::Confirmed,
            _ => Change::Narrowed,
        }
    }

    /// Takes out the probe, if the stage has one.
    fn take_probe(&mut self) -> Option<Probe<'d>> {
        match core::mem::replace(&mut self.stage, CandidateStage::Scope) {
            CandidateStage::Probing(probe) | CandidateStage::FirstHits(_, _, probe) => {
                return Some(probe);
            }
            other => self.stage = other,
        }
        None
    }

    /// The steps that the index may take: as many as a walk over the scope is worth.
    fn budget(&self) -> Steps {
        cost::budget(&self.part.keys, self.scope.keys, self.goal)
    }

    /// Gives `probe` a turn, and goes to the stage that follows from that.
    fn probe(&mut self, mut probe: Probe<'d>) {
        let steps = probe.take_turn(self.budget());
        match probe.best() {
            None => self.settle_on(CandidateStage::Scope),
            Some(best) if best.is_finished() => {
                self.settle_on(CandidateStage::Hits(best.take_hits(), best.implied_test));
            }
            Some(_) => {
                self.stage = CandidateStage::Probing(probe);
                self.allow(steps);
            }
        }
    }

    /// Goes to a `stage` in which the index has no more to say. A ranking has to extract each key
    /// that it tries, so it may try them only for as long as a walk would take.
    fn settle_on(&mut self, stage: CandidateStage<'d>) {
        self.stage = stage;
        match self.goal {
            Goal::Rank => self.allow(self.budget()),
            _ => self.allowed = u64::MAX,
        }
    }

    /// Lets the query try as many more candidates as these backward `steps` are worth.
    fn allow(&mut self, steps: Steps) {
        let allowance = cost::allowance(&self.part.keys, steps, self.goal);
        self.allowed = self.tried.saturating_add(allowance);
    }

    /// Probes until the choice between the index and a walk is made.
    pub fn settle(&mut self) {
        while let Some(probe) = self.take_probe() {
            self.probe(probe);
        }
    }

    /// Probes until there are enough hits to start a listing with, or until the choice is made.
    fn find_first_hits(&mut self) {
        while let Some(mut probe) = self.take_probe() {
            if let Some(best) = probe.best().filter(|best| best.hits.len() >= FIRST_HITS) {
                self.stage = CandidateStage::FirstHits(best.take_hits(), best.implied_test, probe);
                self.allowed = u64::MAX;
                return;
            }
            self.probe(probe);
        }
    }

    /// If the candidates are only the first hits, returns those and goes on to all the others.
    pub fn pass_first_hits(&mut self) -> Option<Selection> {
        let CandidateStage::FirstHits(first_hits, ..) = &self.stage else { return None };
        let first_hits = first_hits.clone();
        self.settle();
        Some(first_hits)
    }

    /// The candidates as subtrees, without regard to the query's bounds.
    pub fn selection(&self) -> Selection {
        match &self.stage {
            CandidateStage::FirstHits(keys, ..) | CandidateStage::Hits(keys, _) => keys.clone(),
            _ => self.scope.selection(),
        }
    }

    /// The tests that a candidate has still to pass.
    pub fn open_tests(&self) -> OpenTests {
        match self.stage {
            CandidateStage::FirstHits(_, implied, _) | CandidateStage::Hits(_, implied) => {
                self.plan.open(implied)
            }
            _ => self.plan.open(self.scope.implied_test),
        }
    }

    /// The candidates in byte order, from the query's lower bound on.
    pub fn walk(&self) -> FilteredWalk<'d> {
        self.walk_from(self.plan.bounds().0, Decoding::if_it_pays())
    }

    /// The candidates in byte order, from the bound `from` on.
    pub fn walk_from(&self, from: Bound<&[u8]>, decoding: Decoding) -> FilteredWalk<'d> {
        let (tour, tests) =
            (Tour { selection: self.selection(), from, decoding }, self.open_tests());
        match self.stage {
            CandidateStage::Probing(_) => {
                FilteredWalk::key_by_key(self.part, &self.plan, tour, tests)
            }
            _ => FilteredWalk::new(self.part, &self.plan, tour, tests),
        }
    }

    /// The ids of the candidates that are within the query's bounds. The part must have ids.
    pub fn ids(&self) -> Vec<Range<u64>> {
        let ids = match &self.stage {
            CandidateStage::Hits(Selection::Ids(ids), _) | CandidateStage::Matches(ids) => ids,
            _ => return self.scope.candidate_ids(self.part, &self.plan),
        };
        ids.iter().filter_map(|ids| self.scope.within_bounds(ids.clone())).collect()
    }

    fn matching_ids(&self) -> Vec<Range<u64>> {
        let mut walk = self.walk();
        let mut ids = Vec::new();
        while walk.advance_to_match(&self.plan) {
            let id = walk.current().id();
            add_ids(&mut ids, id..id.saturating_add(1));
        }
        ids
    }

    /// The number of keys of `part` that meet the query.
    pub fn count(part: &'d Part<'d>, plan: &Arc<Plan>) -> u64 {
        if let Some(suffix) = plan.only_suffix() {
            return count_hits(&part.keys, suffix, Weighting::Keys, &plan.meter);
        }
        match plan.open(None).only_literal(plan) {
            Some(pattern) if !plan.has_bounds() => {
                let mut candidates = Self::new(part, plan.clone(), Goal::Tally);
                let tallied = candidates.tally_while_probing(pattern);
                tallied.unwrap_or_else(|| candidates.count_matches())
            }
            _ => Self::new(part, plan.clone(), Goal::Count).count_matches(),
        }
    }

    /// The number of keys that match `pattern`, if a tally finishes before the probe. The tally wins when
    /// most keys match early, which the estimate cannot detect. Each of its steps counts as a candidate.
    fn tally_while_probing(&mut self, pattern: FoldedLiteral<'_>) -> Option<u64> {
        let mut probe = self.take_probe()?;
        let (root, meter) = ([Vec::new()], self.plan.meter.clone());
        let mut tally = Tally::new(self.part.keys.graph(), pattern, Weighting::Keys, &root, &meter);
        while !tally.run_until(Steps(self.allowed)) {
            self.tried = tally.steps().0;
            self.probe(probe);
            probe = self.take_probe()?;
        }
        Some(tally.found().count)
    }

    fn count_matches(mut self) -> u64 {
        self.settle();
        let (keys, meter) = (&self.part.keys, &self.plan.meter);
        if let CandidateStage::Hits(Selection::Ids(ids), None) = &self.stage
            && self.goal == Goal::Tally
            && cost::tally_beats_testing(keys, ids.iter().map(|ids| ids.end - ids.start).sum())
        {
            self.stage = CandidateStage::Scope;
        }
        let tests = self.open_tests();
        if !self.plan.has_bounds() {
            match (self.selection(), tests.only_literal(&self.plan)) {
                (selection, _) if tests.is_empty() => {
                    return count_selected(keys, selection, meter);
                }
                (Selection::Prefixes(prefixes, Ends::Anywhere), Some(literal)) => {
                    return count_under(keys, literal, Weighting::Keys, &prefixes, meter);
                }
                _ => {}
            }
        }
        let mut walk = self.walk();
        let mut count = 0;
        while walk.advance_to_match(&self.plan) {
            count += 1;
        }
        count
    }
}
