//! Ranking the matches in one part by value.
//!
//! The stored maxima can rank any ranges of ids without extracting keys. So the search takes
//! candidates best first, and extracts and tests each one. For a common pattern, a few dozen
//! candidates yield the best ten matches. If too many candidates fail, the planner narrows them.

use alloc::{sync::Arc, vec::Vec};

use crate::entry::{Current, Source};
use crate::graph::Part;
use crate::meter::Steps;
use crate::planner::{Candidates, Change, Goal};
use crate::query::{OpenTests, Plan};
use crate::values::Ranking;

/// Initial capacity, large enough for most keys.
const USUAL_KEY: usize = 128;

#[derive(Clone)]
pub(crate) struct ByValue<'d> {
    candidates: Candidates<'d>,
    ranking: Ranking<'d>,
    tests: OpenTests,
    /// The number of values returned so far.
    returned: u64,
    /// When the candidates are narrowed, the ranking restarts from the top. This is the number of
    /// matches that were already returned and must be skipped.
    to_skip: u64,
    /// The current key, its id, and the index of its value.
    key: Vec<u8>,
    id: u64,
    index: u64,
}

impl<'d> ByValue<'d> {
    /// Returns `None` if the values have no weights.
    pub fn new(part: &'d Part<'d>, plan: Arc<Plan>) -> Option<Self> {
        let mut by_value = Self {
            ranking: Ranking::new(&part.values)?,
            candidates: Candidates::new(part, plan, Goal::Rank),
            tests: OpenTests::default(),
            returned: 0,
            to_skip: 0,
            key: Vec::with_capacity(USUAL_KEY),
            id: 0,
            index: 0,
        };
        by_value.rank_candidates();
        Some(by_value)
    }

    fn rank_candidates(&mut self) {
        self.ranking.clear();
        let meter = &self.candidates.plan.meter;
        for ids in self.candidates.ids().into_iter().take_while(|_| meter.charge(Steps(1))) {
            self.ranking.add(self.candidates.part.values.indices(ids));
        }
        self.tests = self.candidates.open_tests();
        self.to_skip = self.returned;
    }
}

impl<'d> Source<'d> for ByValue<'d> {
    fn advance(&mut self) -> bool {
        let Part { keys, values, .. } = self.candidates.part;
        while let Some(index) = self.ranking.next() {
            self.id = values.id_of(index);
            self.index = index;
            self.candidates.scope.extract(&keys.graph(), self.id, &mut self.key);
            if !self.candidates.plan.meter.charge(Steps::of_len(self.key.len() + 1)) {
                break;
            } else if !self.tests.pass(&self.candidates.plan, &self.key) {
                if self.candidates.try_one() == Change::Narrowed {
                    self.rank_candidates();
                }
            } else if self.to_skip > 0 {
                self.to_skip -= 1;
            } else {
                self.returned += 1;
                return true;
            }
        }
        false
    }

    fn current(&self) -> Current<'_, 'd> {
        let current = Current::new(self.candidates.part, &self.key, Some(self.id));
        Current { value_index: Some(self.index), plan: Some(&self.candidates.plan), ..current }
    }
}
