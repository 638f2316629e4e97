//! Keeping the nodes of a set that meet a step's predicates.
//!
//! A *condition* is an expression that is taken as a boolean. One that has no fast case here goes to
//! the plain evaluator, a node at a time.

use super::Evaluator;
use super::evaluate::Context;
use super::expression::{Axis, Comparison, Expression, Operator, Path, Step, StringTest};
use super::function::Function;
use super::paths::Route;
use super::value::Value;
use crate::support::sorting::sort_rarely_by_costly_key;
use crate::xml::range_set::RangeSet;

/// The nodes among which positions are counted, from 1 under each parent. With `None`, each node
/// is the first of one, as after `.` and `..`.
type Siblings<'s> = Option<&'s RangeSet>;

impl Evaluator<'_, '_> {
    /// Those of `nodes` that meet the predicates of `step`, which is indexed.
    pub(super) fn filter(&self, step: &Step, nodes: &RangeSet) -> RangeSet {
        // Each predicate counts positions among what the ones before it have kept. So the order is
        // fixed up to the last that has a position, and free after it.
        let fixed_count =
            step.predicates.iter().rposition(Expression::has_position).map_or(0, |last| last + 1);
        let (fixed, free) = step.predicates.split_at(fixed_count);
        let kept = self.meeting_all(free, nodes, None);
        if fixed.is_empty() {
            return kept;
        } else if !matches!(step.axis, Axis::Child | Axis::NestedChild) {
            return self.meeting_all(fixed, &kept, None);
        }
        let mut siblings = self.children_passing(&self.parents(&kept), &step.test);
        for predicate in fixed {
            siblings = self.meeting(predicate, &siblings, Some(&siblings));
        }
        siblings.intersection(&kept)
    }

    /// About how many of `nodes` meet `condition`. One without a fast case is to come last.
    pub(super) fn estimate(&self, condition: &Expression, nodes: &RangeSet) -> u64 {
        let estimate_of = |condition| self.estimate(condition, nodes);
        match condition {
            _ if !condition.has_fast_case() => u64::MAX,
            Expression::Is(test) => self.estimate_passing(test, nodes),
            Expression::Path(path) => self.estimate_path(path, nodes),
            Expression::First(paths, test) => {
                let of_path = |path| self.estimate_passing(test, &self.outline_of_end(path, nodes));
                paths
                    .indexed_paths()
                    .into_iter()
                    .flatten()
                    .map(of_path)
                    .fold(0, u64::saturating_add)
            }
            Expression::All(conditions) => {
                conditions.iter().map(estimate_of).fold(nodes.len(), u64::min)
            }
            Expression::Any(conditions) | Expression::Union(conditions) => {
                conditions.iter().map(estimate_of).fold(0, u64::saturating_add)
            }
            _ => nodes.len(),
        }
    }

    /// Those of `nodes` that meet `condition`.
    fn meeting(
        &self,
        condition: &Expression,
        nodes: &RangeSet,
        siblings: Siblings<'_>,
    ) -> RangeSet {
        if nodes.is_empty() || !self.charge_for_ranges([nodes, nodes]) {
            return RangeSet::default();
        }
        match condition {
            Expression::Is(test) => self.passing(test, nodes),
            Expression::Path(path) if path.is_indexed() => {
                let route = self.route(path, nodes);
                self.leading_to(&route, route.end(), nodes)
            }
            Expression::Position(left, comparison, right) => {
                let holds = |position, last| {
                    comparison.holds(left.value(position, last), right.value(position, last))
                };
                match siblings {
                    Some(_) => {
                        self.at_positions(nodes, siblings, &|at| holds(at.position, at.last))
                    }
                    None if holds(1, 1) => nodes.clone(),
                    None => RangeSet::default(),
                }
            }
            Expression::All(conditions) => self.meeting_all(conditions, nodes, siblings),
            Expression::Any(conditions) | Expression::Union(conditions) => {
                let mut failing = nodes.clone();
                for condition in conditions {
                    failing = failing.without(&self.meeting(condition, &failing, siblings));
                }
                nodes.without(&failing)
            }
            Expression::Call(Function::Not, arguments) => {
                nodes.without(&self.meeting(&arguments[0], nodes, siblings))
            }
            _ => {
                if let Expression::First(paths, test) = condition
                    && let Some(paths) = paths.indexed_paths()
                {
                    self.whose_first_passes(&paths, test, nodes)
                } else if let Some(join) = condition.as_join() {
                    self.joined(&join, nodes)
                } else {
                    self.meeting_one_by_one(condition, nodes, siblings)
                }
            }
        }
    }

    /// Like [`meeting`](Self::meeting), by the plain evaluator.
    fn meeting_one_by_one(
        &self,
        condition: &Expression,
        nodes: &RangeSet,
        siblings: Siblings<'_>,
    ) -> RangeSet {
        if condition.is_constant() {
            let holds = self.holds(condition, Context::once(self.root));
            return if holds { nodes.clone() } else { RangeSet::default() };
        }
        let siblings = siblings.filter(|_| condition.has_position());
        self.at_positions(nodes, siblings, &|context| {
            nodes.contains(context.place) && self.holds(condition, context)
        })
    }

    /// Those of `nodes` that meet all `conditions`. The most selective is tried first.
    pub(super) fn meeting_all(
        &self,
        conditions: &[Expression],
        nodes: &RangeSet,
        siblings: Siblings<'_>,
    ) -> RangeSet {
        let mut conditions = Vec::from_iter(conditions);
        sort_rarely_by_costly_key(&mut conditions, |condition| self.estimate(condition, nodes));
        let mut kept = nodes.clone();
        for condition in conditions {
            kept = self.meeting(condition, &kept, siblings);
        }
        kept
    }

    /// Those of `nodes` for which something `holds` at their positions among `siblings`.
    fn at_positions(
        &self,
        nodes: &RangeSet,
        siblings: Siblings<'_>,
        holds: &dyn Fn(Context) -> bool,
    ) -> RangeSet {
        let Some(siblings) = siblings else {
            return self
                .reader
                .each(nodes.iter())
                .filter(|&place| holds(Context::alone(place)))
                .collect();
        };
        // The children of one parent have neighbouring rows, which are in document order.
        self.reader.expect(2 * siblings.len());
        let mut rows = Vec::from_iter(
            self.reader.each(siblings.iter()).map(|place| (self.reader.row_of(place), place)),
        );
        // Those of each label are in order already, so this sort only merges.
        rows.sort_by_key(|&(row, _)| row);
        let with_parents = Vec::from_iter(
            self.reader.each(rows).map(|(row, place)| (self.reader.parent_of_row(row), place)),
        );

        let mut kept = Vec::new();
        for family in with_parents.chunk_by(|one, other| one.0 == other.0) {
            for (position, &(_, place)) in self.reader.each((1..).zip(family)) {
                if holds(Context::at(place, position, family.len())) {
                    kept.push(place);
                }
            }
        }
        RangeSet::from_iter(kept).intersection(nodes)
    }

    /// Evaluates [`Expression::First`]. The index finds the nodes that lead to any that passes, and
    /// only for those is it asked which comes first.
    fn whose_first_passes(&self, paths: &[&Path], test: &StringTest, nodes: &RangeSet) -> RangeSet {
        let routes = self.routes(paths, nodes);
        let mut passing = RangeSet::default();
        let mut candidates = RangeSet::default();
        for route in &routes {
            let ends = self.passing(test, route.end());
            candidates = candidates.union(&self.leading_to(route, &ends, nodes));
            passing = passing.union(&ends);
        }
        let first_passes = |&place: &u64| {
            let reached = self.reached_from(&routes, place);
            reached.without(&passing).is_empty()
                || self.first_of(&reached).is_some_and(|first| passing.contains(first))
        };
        self.reader.each(candidates.iter()).filter(first_passes).collect()
    }

    /// The index finds where the paths lead from all `nodes`, and they are compared for each.
    fn joined(&self, join: &Join<'_>, nodes: &RangeSet) -> RangeSet {
        let sides = join.sides.each_ref().map(|paths| self.routes(paths, nodes));
        // A side that is the same for every node has its strings read only once.
        let constants = [0, 1].map(|side| {
            let is_constant = join.sides[side].iter().all(|path| path.is_absolute());
            is_constant.then(|| Value::of_places(self.reached_from(&sides[side], self.root)))
        });
        let meets = |&place: &u64| {
            let [left, right] = [0, 1].map(|side| match &constants[side] {
                Some(constant) => constant.clone(),
                None => Value::of_places(self.reached_from(&sides[side], place)),
            });
            self.compare(left, join.comparison, right)
        };
        self.reader.each(nodes.iter()).filter(meets).collect()
    }

    fn routes<'q>(&self, paths: &[&'q Path], nodes: &RangeSet) -> Vec<Route<'q>> {
        paths.iter().map(|path| self.route(path, nodes)).collect()
    }
}

/// A comparison of indexed paths, such as `a = b | c`.
struct Join<'q> {
    sides: [Vec<&'q Path>; 2],
    comparison: Comparison,
}

impl Expression {
    /// Whether, as a condition, it narrows a set of nodes without the plain evaluator.
    pub(super) fn has_fast_case(&self) -> bool {
        match self {
            Self::Is(_) | Self::Position(..) => true,
            Self::Path(path) => path.is_indexed(),
            Self::First(paths, _) => paths.indexed_paths().is_some(),
            Self::All(conditions) => conditions.iter().any(Self::has_fast_case),
            Self::Any(conditions)
            | Self::Union(conditions)
            | Self::Call(Function::Not, conditions) => conditions.iter().all(Self::has_fast_case),
            _ => self.as_join().is_some(),
        }
    }

    fn as_join(&self) -> Option<Join<'_>> {
        let Self::Operations(left, operations) = self else { return None };
        let [(Operator::Compare(comparison), right)] = &operations[..] else { return None };
        let sides = [left.indexed_paths()?, right.indexed_paths()?];
        Some(Join { sides, comparison: *comparison })
    }
}
