//! Choosing the candidate keys of a query in one part.
//!
//! Candidates can come from the substring index or from a walk over the [`Scope`], and we cannot
//! know in advance which is cheaper. The index costs time for each hit, and must find all hits
//! before it can return them in order. The scope is free to find, but may contain many keys that do
//! not match. So the query starts walking the scope, and alternates with a [`Probe`] of the index.
//! For a common pattern, the walk finds ten keys long before the probe finishes. For a rare
//! pattern, the probe finishes in its first turn.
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

/// A scope with at most this many keys is tested directly, which is as fast as starting the index.
const FEW_KEYS: u64 = 8;
/// An unordered listing starts returning keys once it has this many hits, enough for a first page.
const FIRST_HITS: usize = 128;
/// The steps that the meter is charged for starting the search of a part.
const STEPS_TO_START: Steps = Steps(32);

#[derive(Clone)]
pub(crate) struct Candidates<'d> {
    pub part: &'d Part<'d>,
    pub plan: Arc<Plan>,
    pub goal: Goal,
    pub scope: Scope,
    stage: CandidateStage<'d>,
    /// The number of candidates tried so far, and the number at which the planner gets its next
    /// turn.
    tried: u64,
    allowed: u64,
}

/// Which keys are currently the candidates. An `Option<usize>` is the index of a test that all of
/// those keys are known to pass.
#[derive(Clone)]
enum CandidateStage<'d> {
    /// The keys of the scope, while the index is being probed.
    Probing(Probe<'d>),
    /// The keys of the hits found so far. The probe will find the remaining candidates.
    FirstHits(Selection, Option<usize>, Probe<'d>),
    /// The keys of the hits of the rarest required literal.
    Hits(Selection, Option<usize>),
    /// The keys of the scope, because the index would be slower.
    Scope,
    /// The ids of exactly the keys that match the query.
    Matches(Vec<Range<u64>>),
}

/// How a turn of the planner changed the candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    None,
    /// The candidates are unchanged, and the index will not replace them.
    Confirmed,
    /// There are now fewer candidates.
    Narrowed,
}

impl<'d> Candidates<'d> {
    /// Finds the scope of `plan`, and gives the index its first turn.
    pub fn new(part: &'d Part<'d>, plan: Arc<Plan>, goal: Goal) -> Self {
        let scope = Scope::new(&part.keys, &plan);
        let forced = plan.meter.forced_strategy();
        // An edit distance prunes a walk better than any literal does.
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

    /// Records that the query is about to try another candidate. If the query has used up its
    /// budget of candidates, the planner takes a turn first.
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

    /// Removes and returns the probe, if the current stage has one.
    fn take_probe(&mut self) -> Option<Probe<'d>> {
        match core::mem::replace(&mut self.stage, CandidateStage::Scope) {
            CandidateStage::Probing(probe) | CandidateStage::FirstHits(_, _, probe) => {
                return Some(probe);
            }
            other => self.stage = other,
        }
        None
    }

    /// Returns the number of index steps that take as long as a walk over the scope.
    fn budget(&self) -> Steps {
        cost::budget(&self.part.keys, self.scope.keys, self.goal)
    }

    /// Runs `probe` for one turn, and moves to the resulting stage.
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

    /// Moves to a `stage` that no longer uses the index. A ranking has to extract each key that it
    /// tries, so it gets only as much time as a walk would take before the planner steps in again.
    fn settle_on(&mut self, stage: CandidateStage<'d>) {
        self.stage = stage;
        match self.goal {
            Goal::Rank => self.allow(self.budget()),
            _ => self.allowed = u64::MAX,
        }
    }

    /// Extends the query's budget of candidates in proportion to the `steps` that the index has
    /// taken.
    fn allow(&mut self, steps: Steps) {
        let budget = cost::candidate_budget(&self.part.keys, steps, self.goal);
        self.allowed = self.tried.saturating_add(budget);
    }

    /// Runs the probe until the choice between the index and a walk is final.
    pub fn settle(&mut self) {
        while let Some(probe) = self.take_probe() {
            self.probe(probe);
        }
    }

    /// Runs the probe until it has enough hits to start a listing, or until the choice is final.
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

    /// If the candidates are only the first hits, returns them and moves on to the remaining
    /// candidates.
    pub fn pass_first_hits(&mut self) -> Option<Selection> {
        let CandidateStage::FirstHits(first_hits, ..) = &self.stage else { return None };
        let first_hits = first_hits.clone();
        self.settle();
        Some(first_hits)
    }

    /// Returns the candidates as subtrees, ignoring the query's bounds.
    pub fn selection(&self) -> Selection {
        match &self.stage {
            CandidateStage::FirstHits(keys, ..) | CandidateStage::Hits(keys, _) => keys.clone(),
            _ => self.scope.selection(),
        }
    }

    /// Returns the tests that a candidate still has to pass.
    pub fn open_tests(&self) -> OpenTests {
        match self.stage {
            CandidateStage::FirstHits(_, implied, _) | CandidateStage::Hits(_, implied) => {
                self.plan.open(implied)
            }
            _ => self.plan.open(self.scope.implied_test),
        }
    }

    /// Returns a walk over the candidates in byte order, starting at the query's lower bound.
    pub fn walk(&self) -> FilteredWalk<'d> {
        self.walk_from(self.plan.bounds().0, Decoding::if_it_pays())
    }

    /// Returns a walk over the candidates in byte order, starting at `from`.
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

    /// Returns the ids of the candidates within the query's bounds. The part must have ids.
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

    /// Counts the keys of `part` that match the query.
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

    /// Runs a tally and the probe in turns, and returns the number of keys that match `pattern` if
    /// the tally finishes first. The tally wins when most keys match early, which the cost estimate
    /// cannot detect. Each step of the tally counts as one candidate.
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
