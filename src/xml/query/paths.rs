//! Evaluating an indexed path, starting from its most selective step.
//!
//! For `//a[b]/c[. = "x"]/d`, where few values are `x`:
//!
//! ```text
//!                    a[b]           c[. = "x"]            d
//! 1. outline         every a        every c of an a       every d of those
//! 2. start                          the few that are x
//! 3. backwards       their parents, <--
//!                    if they have a b
//! 4. forwards        -->            those still reached   --> their children d
//! ```

use super::Evaluator;
use super::expression::{Axis, Expression, NodeTest, Path, Step};
use crate::support::sorting::sort_rarely_by_costly_key;
use crate::xml::NodeKind;
use crate::xml::range_set::RangeSet;

/// The nodes that a path passes.
pub(super) struct Route<'q> {
    path: &'q Path,
    /// The nodes at which it starts, and then those after each step. They meet the predicates of
    /// their steps and are reached from the start, but some may lead no further.
    stages: Vec<RangeSet>,
}

impl Route<'_> {
    /// The nodes that the path selects.
    pub fn end(&self) -> &RangeSet {
        &self.stages[self.path.steps.len()]
    }
}

impl Evaluator<'_, '_> {
    /// Follows `path` from all of `nodes`.
    pub(super) fn route<'q>(&self, path: &'q Path, nodes: &RangeSet) -> Route<'q> {
        Route { path, stages: self.stages(&path.steps, self.start_of(path, nodes)) }
    }

    /// Where indexed `steps` lead from `nodes`.
    pub(super) fn end_of_steps(&self, steps: &[Step], nodes: RangeSet) -> RangeSet {
        self.stages(steps, nodes).swap_remove(steps.len())
    }

    /// Nodes among which are all that `path` selects from `nodes`. They take a few steps to find.
    pub(super) fn outline_of_end(&self, path: &Path, nodes: &RangeSet) -> RangeSet {
        self.outline(&path.steps, self.start_of(path, nodes)).swap_remove(path.steps.len())
    }

    fn start_of(&self, path: &Path, nodes: &RangeSet) -> RangeSet {
        if path.is_absolute() { RangeSet::single(self.root) } else { nodes.clone() }
    }

    /// The stages of a [`Route`].
    fn stages(&self, steps: &[Step], nodes: RangeSet) -> Vec<RangeSet> {
        let mut stages = self.outline(steps, nodes);
        // A step whose predicates are all tried a node at a time waits for the nodes that reach it.
        let can_start = |&at: &usize| steps[at].predicates.iter().any(Expression::has_fast_case);
        let mut starts = Vec::from_iter((0..steps.len()).filter(can_start));
        sort_rarely_by_costly_key(&mut starts, |&at| {
            self.estimate_step(&steps[at], &stages[at + 1])
        });

        // The number of steps whose predicates have been applied.
        let mut filtered = 0;
        if let Some(&start) = starts.first() {
            let first = steps.iter().take_while(|step| step.predicates.is_empty()).count();
            stages[start + 1] = self.filter(&steps[start], &stages[start + 1]);
            for at in (first..start).rev() {
                let leading_on =
                    self.backwards(&stages[at + 2], steps[at + 1].axis, &stages[at + 1]);
                stages[at + 1] = self.filter(&steps[at], &leading_on);
            }
            filtered = start + 1;
        }
        for (at, step) in steps.iter().enumerate() {
            let reached = self.forwards(&stages[at], step, &stages[at + 1]);
            stages[at + 1] = if at < filtered { reached } else { self.filter(step, &reached) };
        }
        stages
    }

    /// Stages that include those of the route, and take only a few steps to find. They ignore the
    /// predicates, and where an axis is dear to follow, also what came before it.
    fn outline(&self, steps: &[Step], nodes: RangeSet) -> Vec<RangeSet> {
        let mut stages = vec![nodes];
        for (at, step) in steps.iter().enumerate() {
            let passing = || self.passing_test(&step.test);
            stages.push(match (step.axis, &step.test) {
                (Axis::Itself, _) => stages[at].intersection(&passing().nodes),
                (Axis::Child, test) => self.children_passing(&stages[at], test),
                (Axis::Parent | Axis::Ancestor, NodeTest::Any) => self.containers(),
                _ => passing().nodes.clone(),
            });
        }
        stages
    }

    /// Those of `nodes`, from which the route started, that lead to one of `ends`.
    pub(super) fn leading_to(
        &self,
        route: &Route<'_>,
        ends: &RangeSet,
        nodes: &RangeSet,
    ) -> RangeSet {
        if route.path.is_absolute() {
            return if ends.is_empty() { RangeSet::default() } else { nodes.clone() };
        }
        let mut leading = ends.clone();
        for (step, before) in route.path.steps.iter().zip(&route.stages).rev() {
            leading = self.backwards(&leading, step.axis, before);
        }
        leading
    }

    /// Where `routes` lead from one of the nodes at which they started.
    pub(super) fn reached_from(&self, routes: &[Route<'_>], place: u64) -> RangeSet {
        let mut ends = RangeSet::default();
        for route in routes {
            if route.path.is_absolute() {
                ends = ends.union(route.end());
                continue;
            }
            let mut reached = RangeSet::single(place);
            for (step, after) in route.path.steps.iter().zip(&route.stages[1..]) {
                reached = self.forwards(&reached, step, after);
            }
            ends = ends.union(&reached);
        }
        ends
    }

    /// About how many of `nodes` the path leads anywhere from.
    pub(super) fn estimate_path(&self, path: &Path, nodes: &RangeSet) -> u64 {
        let stages = self.outline(&path.steps, self.start_of(path, nodes));
        let estimates = path
            .steps
            .iter()
            .zip(&stages[1..])
            .map(|(step, stage)| self.estimate_step(step, stage));
        estimates.fold(nodes.len(), u64::min)
    }

    /// About how many of `nodes` meet the predicates of `step`.
    fn estimate_step(&self, step: &Step, nodes: &RangeSet) -> u64 {
        let estimates = step.predicates.iter().map(|predicate| self.estimate(predicate, nodes));
        estimates.fold(nodes.len(), u64::min)
    }

    /// The nodes that can have children: the elements and the document.
    pub(super) fn containers(&self) -> RangeSet {
        let view = self.reader.view;
        RangeSet::of_range(view.first_place_of_kind(NodeKind::Element)..view.tree.len())
    }
}
