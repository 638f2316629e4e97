//! Following any path from one node, a step after the other.

use std::collections::{HashMap, HashSet};

use super::Evaluator;
use super::evaluate::{Context, Frequency};
use super::expression::{Axis, Base, Comparison, Expression, Path, Start, Step};
use crate::xml::range_set::RangeSet;

/// Where paths have led from the nodes that they were followed from.
///
/// In `a[count(../a[count(../a[...]) > 1]) > 1]`, an inner path is followed from the same nodes
/// again and again. Without this, the time would be exponential in the nesting.
#[derive(Default)]
pub(super) struct RecentPaths {
    /// By the path's address and the node.
    ends: HashMap<(*const Path, u64), RangeSet>,
    /// The entries and their ranges, together.
    size: usize,
    /// Whether a predicate without a position holds, by its address and the node. These are far smaller
    /// than the ends of paths, and so last when those are forgotten.
    verdicts: HashMap<(*const Expression, u64), bool>,
}

impl RecentPaths {
    /// The ends, or the verdicts, are forgotten at this size, which keeps their memory to some tens of megabytes.
    const MAX_SIZE: usize = 1 << 19;

    fn insert(&mut self, key: (*const Path, u64), ends: RangeSet) {
        if self.size > Self::MAX_SIZE {
            self.ends.clear();
            self.size = 0;
        }
        self.size += 1 + ends.ranges().len();
        self.ends.insert(key, ends);
    }

    fn add_verdict(&mut self, key: (*const Expression, u64), verdict: bool) {
        if self.verdicts.len() > Self::MAX_SIZE {
            self.verdicts.clear();
        }
        self.verdicts.insert(key, verdict);
    }
}

impl Evaluator<'_, '_> {
    /// The nodes that `path` selects.
    pub(super) fn follow(&self, path: &Path, context: Context) -> RangeSet {
        if context.frequency == Frequency::Once || !may_have_inner_paths(path) {
            return self.follow_anew(path, context);
        }
        let key = (std::ptr::from_ref(path), context.place);
        if let Some(ends) = self.recent_paths.borrow().ends.get(&key) {
            return ends.clone();
        }
        let ends = self.follow_anew(path, context);
        self.recent_paths.borrow_mut().insert(key, ends.clone());
        ends
    }

    fn follow_anew(&self, path: &Path, context: Context) -> RangeSet {
        let mut nodes = match &path.start {
            Start::Root => RangeSet::single(self.root),
            Start::Context => RangeSet::single(context.place),
            Start::Nodes(nodes, predicates) => self.filtered(nodes, predicates, context),
        };
        let is_fast = |step: &Step| context.frequency == Frequency::Once && step.is_indexed();
        for steps in
            self.reader.each(path.steps.chunk_by(|one, next| is_fast(one) && is_fast(next)))
        {
            nodes = if is_fast(&steps[0]) {
                self.end_of_steps(steps, nodes)
            } else {
                self.take_step(&steps[0], &nodes)
            };
        }
        nodes
    }

    /// Evaluates `(nodes)[predicate]`.
    fn filtered(
        &self,
        nodes: &Expression,
        predicates: &[Expression],
        context: Context,
    ) -> RangeSet {
        let nodes = self.nodes(nodes, context);
        let (leading, counting) = split_at_position(predicates);
        let nodes = match context.frequency {
            Frequency::Once => self.meeting_all(leading, &nodes, None),
            Frequency::ForEachNode => {
                self.reader.each(nodes.iter()).filter(|&at| self.meets(leading, at)).collect()
            }
        };
        if counting.is_empty() {
            return nodes;
        }
        let mut ordered = self.reader.in_document_order(&nodes).into_iter();
        RangeSet::from_iter(self.kept_in_order(&mut ordered, counting))
    }

    fn take_step(&self, step: &Step, nodes: &RangeSet) -> RangeSet {
        let reached = || self.forwards(nodes, step, &self.passing_test(&step.test).nodes);
        if step.predicates.is_empty() {
            return reached();
        } else if !step.has_position() {
            return self
                .reader
                .each(reached().iter())
                .filter(|&place| self.meets(&step.predicates, place))
                .collect();
        }
        let origins = match step.axis {
            Axis::NestedChild => &self.parents(&reached()),
            _ => nodes,
        };
        let mut kept = HashSet::new();
        for origin in self.reader.each(origins.iter()) {
            kept.extend(self.kept_in_order(&mut self.walk(origin, step), &step.predicates));
        }
        RangeSet::from_iter(kept)
    }

    /// Those of `nodes` that `predicates` keep, with positions in the order in which they come.
    /// For `[1]` or `[position() < 4]`, it takes no more of them than it needs.
    fn kept_in_order(
        &self,
        nodes: &mut dyn Iterator<Item = u64>,
        predicates: &[Expression],
    ) -> Vec<u64> {
        let (leading, counting) = split_at_position(predicates);
        let needed = counting.first().and_then(last_position_kept).unwrap_or(usize::MAX);
        let mut kept = Vec::from_iter(
            self.reader.each(nodes).filter(|&at| self.meets(leading, at)).take(needed),
        );
        for predicate in counting {
            let last = kept.len();
            let mut position = 0;
            kept.retain(|&place| {
                position += 1;
                self.holds(predicate, Context::at(place, position, last))
            });
        }
        kept
    }

    /// Whether the node at `place` meets `predicates`, of which none has a position.
    fn meets(&self, predicates: &[Expression], place: u64) -> bool {
        predicates.iter().all(|predicate| self.meets_one(predicate, place))
    }

    /// An inner predicate comes to the same node from many outer ones, so its verdict is kept.
    fn meets_one(&self, predicate: &Expression, place: u64) -> bool {
        if !may_have_paths(predicate) {
            return self.holds(predicate, Context::alone(place));
        }
        let key = (std::ptr::from_ref(predicate), place);
        if let Some(&verdict) = self.recent_paths.borrow().verdicts.get(&key) {
            return verdict;
        }
        let verdict = self.holds(predicate, Context::alone(place));
        self.recent_paths.borrow_mut().add_verdict(key, verdict);
        verdict
    }
}

/// The predicates before the first that has a position, and the rest.
fn split_at_position(predicates: &[Expression]) -> (&[Expression], &[Expression]) {
    let first = predicates.iter().position(Expression::has_position);
    predicates.split_at(first.unwrap_or(predicates.len()))
}

/// A position after which `predicate` keeps no node, if it compares the position with a number.
fn last_position_kept(predicate: &Expression) -> Option<usize> {
    use Comparison::{Equal, Less, LessOrEqual};
    let Expression::Position(left, Equal | Less | LessOrEqual, right) = predicate else {
        return None;
    };
    let is_bound = left.base == Base::Position && left.plus == 0.0 && right.base == Base::Zero;
    is_bound.then(|| right.plus.get() as usize)
}

/// Whether it is anything but a test of the node's own string or position.
fn may_have_paths(predicate: &Expression) -> bool {
    !matches!(predicate, Expression::Is(_) | Expression::Position(..))
}

fn may_have_inner_paths(path: &Path) -> bool {
    let mut predicates = path.steps.iter().flat_map(|step| &step.predicates);
    matches!(path.start, Start::Nodes(..)) || predicates.any(may_have_paths)
}
