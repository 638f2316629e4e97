//! Keeping the nodes that meet a step's predicates.

use std::collections::HashSet;

use super::paths::Route;
use super::{
    Axis, Base, Comparison, Condition, Count, Evaluator, LocationPath, LocationStep, StringTest,
};
use crate::xml::range_set::RangeSet;

/// The nodes among which positions are counted, from 1 under each parent. With `None`, each node
/// is the first of one, as after `.` and `..`.
type Siblings<'s> = Option<&'s RangeSet>;

impl Evaluator<'_, '_> {
    /// Those of `nodes` that meet the predicates of `step`.
    pub(super) fn filter(&self, step: &LocationStep, nodes: &RangeSet) -> RangeSet {
        // Each predicate counts positions among what the ones before it have kept. So the order is
        // fixed up to the last that has a position, and free after it.
        let fixed_count =
            step.predicates.iter().rposition(Condition::has_position).map_or(0, |last| last + 1);
        let (fixed, free) = step.predicates.split_at(fixed_count);
        let kept = self.meeting_all(free, nodes, None);
        if fixed.is_empty() {
            return kept;
        } else if !matches!(step.axis, Axis::Child | Axis::Descendant) {
            return self.meeting_all(fixed, &kept, None);
        }
        let mut siblings = self.children(&self.parents(&kept), &self.labels(&step.test));
        for predicate in fixed {
            siblings = self.meeting(predicate, &siblings, Some(&siblings));
        }
        siblings.intersection(&kept)
    }

    /// About how many of `nodes` meet `condition`.
    pub(super) fn estimate(&self, condition: &Condition, nodes: &RangeSet) -> u64 {
        let estimate_of = |condition| self.estimate(condition, nodes);
        match condition {
            Condition::Is(test) => self.estimate_passing(test, nodes),
            Condition::Exists(path) => self.estimate_path(path, nodes),
            Condition::First(paths, test) => {
                let of_path = |path: &LocationPath| {
                    self.estimate_passing(test, &self.outline(path, nodes)[path.steps.len()])
                };
                paths.iter().map(of_path).fold(0, u64::saturating_add)
            }
            Condition::All(conditions) => {
                conditions.iter().map(estimate_of).fold(nodes.len(), u64::min)
            }
            Condition::Any(conditions) => {
                conditions.iter().map(estimate_of).fold(0, u64::saturating_add)
            }
            Condition::Join { .. } | Condition::Position(..) | Condition::Not(_) => nodes.len(),
        }
    }

    /// Those of `nodes` that meet `condition`.
    fn meeting(&self, condition: &Condition, nodes: &RangeSet, siblings: Siblings<'_>) -> RangeSet {
        if nodes.is_empty() {
            return RangeSet::default();
        }
        match condition {
            Condition::Is(test) => self.passing(test, nodes),
            Condition::Exists(path) => {
                let route = self.route(path, nodes);
                self.leading_to(&route, route.end(), nodes)
            }
            Condition::First(paths, test) => self.whose_first_passes(paths, test, nodes),
            Condition::Join { left, right, are_equal } => {
                self.joined([left, right], *are_equal, nodes)
            }
            Condition::Position(left, comparison, right) => {
                self.at_positions((*left, *comparison, *right), nodes, siblings)
            }
            Condition::All(conditions) => self.meeting_all(conditions, nodes, siblings),
            Condition::Any(conditions) => {
                let mut failing = nodes.clone();
                for condition in conditions {
                    failing = failing.without(&self.meeting(condition, &failing, siblings));
                }
                nodes.without(&failing)
            }
            Condition::Not(condition) => nodes.without(&self.meeting(condition, nodes, siblings)),
        }
    }

    /// Those of `nodes` that meet all `conditions`. The most selective is tried first.
    fn meeting_all(
        &self,
        conditions: &[Condition],
        nodes: &RangeSet,
        siblings: Siblings<'_>,
    ) -> RangeSet {
        let mut conditions = Vec::from_iter(conditions);
        if conditions.len() > 1 {
            conditions.sort_by_cached_key(|condition| self.estimate(condition, nodes));
        }
        let mut kept = nodes.clone();
        for condition in conditions {
            kept = self.meeting(condition, &kept, siblings);
        }
        kept
    }

    fn at_positions(
        &self,
        (left, comparison, right): (Count, Comparison, Count),
        nodes: &RangeSet,
        siblings: Siblings<'_>,
    ) -> RangeSet {
        let holds = |position, last| {
            comparison.holds(left.value(position, last), right.value(position, last))
        };
        let Some(siblings) = siblings else {
            return if holds(1, 1) { nodes.clone() } else { RangeSet::default() };
        };
        // The children of one parent have neighbouring rows, which are in document order.
        self.reader.expect(2 * siblings.len());
        let mut rows =
            Vec::from_iter(siblings.iter().map(|place| (self.reader.row_of(place), place)));
        rows.sort_unstable();
        let with_parents = Vec::from_iter(
            rows.into_iter().map(|(row, place)| (self.reader.parent_of_row(row), place)),
        );

        let mut kept = Vec::new();
        for family in with_parents.chunk_by(|one, other| one.0 == other.0) {
            for (position, &(_, place)) in (1..).zip(family) {
                if holds(position, family.len()) {
                    kept.push(place);
                }
            }
        }
        RangeSet::from_iter(kept).intersection(nodes)
    }

    /// Evaluates [`Condition::First`]. The index finds the nodes that lead to any that passes, and
    /// only for those is it asked which comes first.
    fn whose_first_passes(
        &self,
        paths: &[LocationPath],
        test: &StringTest,
        nodes: &RangeSet,
    ) -> RangeSet {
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
                || self
                    .reader
                    .in_document_order(&reached)
                    .first()
                    .is_some_and(|&first| passing.contains(first))
        };
        candidates.iter().filter(first_passes).collect()
    }

    /// Evaluates [`Condition::Join`], a node at a time.
    fn joined(&self, sides: [&[LocationPath]; 2], are_equal: bool, nodes: &RangeSet) -> RangeSet {
        let sides = sides.map(|paths| self.routes(paths, nodes));
        let meets = |&place: &u64| {
            let [left, right]: [HashSet<String>; 2] = sides.each_ref().map(|routes| {
                self.reached_from(routes, place)
                    .iter()
                    .map(|end| self.reader.string_value(end))
                    .collect()
            });
            if are_equal {
                !left.is_disjoint(&right)
            } else {
                left.iter().any(|one| right.iter().any(|other| one != other))
            }
        };
        nodes.iter().filter(meets).collect()
    }

    fn routes<'q>(&self, paths: &'q [LocationPath], nodes: &RangeSet) -> Vec<Route<'q>> {
        paths.iter().map(|path| self.route(path, nodes)).collect()
    }
}

impl Condition {
    /// Whether it depends on the position of the node that it is about.
    fn has_position(&self) -> bool {
        match self {
            Self::Position(..) => true,
            Self::All(conditions) | Self::Any(conditions) => {
                conditions.iter().any(Self::has_position)
            }
            Self::Not(condition) => condition.has_position(),
            Self::Is(_) | Self::Exists(_) | Self::First(..) | Self::Join { .. } => false,
        }
    }
}

impl Count {
    fn value(self, position: usize, last: usize) -> f64 {
        let base = match self.base {
            Base::Zero => 0,
            Base::Position => position,
            Base::Last => last,
        };
        base as f64 + self.plus.get()
    }
}
