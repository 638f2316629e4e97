//! Moving a set of nodes through the tree.
//!
//! Going down is cheap: the children of a range of places that have one label are a range again.
//! Going up takes two steps for each node.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Evaluator;
use super::expression::{Axis, NodeTest, Side, Step};
use crate::meter::Steps;
use crate::xml::range_set::RangeSet;

impl Evaluator<'_, '_> {
    /// Those of `targets` that the axis of `step` reaches from `nodes`. All pass the step's test.
    pub(super) fn forwards(&self, nodes: &RangeSet, step: &Step, targets: &RangeSet) -> RangeSet {
        if !self.charge_for_ranges([nodes, targets]) {
            return RangeSet::default();
        }
        let passing = || self.passing_test(&step.test);
        match step.axis {
            Axis::Child => self.children(nodes, &passing().labels).intersection(targets),
            Axis::NestedChild | Axis::Descendant => self.below(nodes, targets),
            Axis::DescendantOrItself => {
                self.below(nodes, &self.content_among(targets)).union(&nodes.intersection(targets))
            }
            Axis::Parent => self.parents(nodes).intersection(targets),
            Axis::Ancestor => self.ancestors(nodes).intersection(targets),
            Axis::AncestorOrItself => self.ancestors(nodes).union(nodes).intersection(targets),
            Axis::Itself => nodes.intersection(targets),
            Axis::Sibling(side) => self
                .beside(&self.content_among(nodes), side, &passing().labels)
                .intersection(targets),
            Axis::Beyond(side) => self.beyond(nodes, side, targets),
        }
    }

    /// Those of `origins` from which `axis` leads to one of `nodes`.
    pub(super) fn backwards(&self, nodes: &RangeSet, axis: Axis, origins: &RangeSet) -> RangeSet {
        if !self.charge_for_ranges([nodes, origins]) {
            return RangeSet::default();
        }
        let leading = match axis {
            Axis::Child => self.parents(nodes),
            Axis::NestedChild | Axis::Descendant => self.ancestors(nodes),
            Axis::DescendantOrItself => self.ancestors(&self.content_among(nodes)).union(nodes),
            Axis::Parent => self.children(nodes, &self.all_labels()),
            Axis::Ancestor => self.below(nodes, origins),
            Axis::AncestorOrItself => self.below(nodes, origins).union(nodes),
            Axis::Itself => nodes.clone(),
            Axis::Sibling(side) => self.beside(nodes, side.opposite(), &self.content().labels),
            Axis::Beyond(side) => self.beyond(nodes, side.opposite(), origins),
        };
        leading.intersection(origins)
    }

    /// Charges for an operation on two sets, and returns whether the query may go on.
    pub(super) fn charge_for_ranges(&self, [first, second]: [&RangeSet; 2]) -> bool {
        self.reader.meter.charge(Steps::of_len(1 + first.ranges().len() + second.ranges().len()))
    }

    /// The children of `nodes` that pass `test`.
    pub(super) fn children_passing(&self, nodes: &RangeSet, test: &NodeTest) -> RangeSet {
        let passing = self.passing_test(test);
        let children = self.children(nodes, &passing.labels);
        match test {
            NodeTest::InNamespace { .. } => children.intersection(&passing.nodes),
            _ => children,
        }
    }

    /// The children of `nodes` that have one of `labels`.
    pub(super) fn children(&self, nodes: &RangeSet, labels: &RangeSet) -> RangeSet {
        self.reader.expect(2 * nodes.ranges().len() as u64);
        let rows = nodes.ranges().iter().map(|places| self.reader.children(places.clone()));
        self.at_rows(rows, labels)
    }

    /// The nodes in some ranges of rows that have one of `labels`.
    fn at_rows(&self, ranges: impl Iterator<Item = Range<u64>>, labels: &RangeSet) -> RangeSet {
        let mut found = Vec::new();
        let label_count = labels.len();
        for rows in self.reader.each(ranges) {
            // Either the rows or the labels are tried one by one, whichever are fewer.
            if rows.end - rows.start <= label_count {
                let labelled = self.reader.each(rows).map(|row| self.reader.at_row(row));
                let wanted = labelled.filter(|&(label, _)| labels.contains(label));
                found.extend(wanted.map(|(_, place)| place..place + 1));
            } else {
                found
                    .extend(labels.iter().map(|label| self.reader.with_label(rows.clone(), label)));
            }
        }
        RangeSet::from_iter(found)
    }

    /// The rows on one `side` of the node at `place` that have its parent. Attributes are included.
    pub(super) fn rows_beside(&self, place: u64, side: Side) -> Range<u64> {
        let row = self.reader.row_of(place);
        let Some(parent) = self.reader.parent_of_row(row) else { return 0..0 };
        let family = self.reader.children(parent..parent + 1);
        match side {
            Side::Preceding => family.start..row,
            Side::Following => row + 1..family.end,
        }
    }

    /// The nodes with one of `labels` that are on one `side` of one of `nodes`, under its parent.
    fn beside(&self, nodes: &RangeSet, side: Side, labels: &RangeSet) -> RangeSet {
        self.reader.expect(3 * nodes.len());
        let rows = RangeSet::from_iter(
            self.reader.each(nodes.iter()).map(|place| self.rows_beside(place, side)),
        );
        self.at_rows(rows.ranges().iter().cloned(), labels)
    }

    /// Those of `targets` that lie wholly on one `side` of one of `nodes`. They are in the subtrees
    /// beside its way up.
    fn beyond(&self, nodes: &RangeSet, side: Side, targets: &RangeSet) -> RangeSet {
        let tops = self.beside(&self.ancestors(nodes).union(nodes), side, &self.all_labels());
        self.below(&tops, targets).union(&tops.intersection(targets))
    }

    pub(super) fn parents(&self, nodes: &RangeSet) -> RangeSet {
        self.reader.expect(2 * nodes.len());
        self.reader.each(nodes.iter()).filter_map(|place| self.reader.parent(place)).collect()
    }

    pub(super) fn ancestors(&self, nodes: &RangeSet) -> RangeSet {
        self.reader.expect(2 * nodes.len());
        let mut ancestors = HashSet::new();
        for mut place in self.reader.each(nodes.iter()) {
            while let Some(parent) = self.reader.parent(place)
                && ancestors.insert(parent)
            {
                place = parent;
            }
        }
        RangeSet::from_iter(ancestors)
    }

    /// Those of `targets` that have an ancestor among `nodes`.
    ///
    /// It goes down from the nodes for as long as climbing from the targets would take, and climbs
    /// if that was not enough.
    pub(super) fn below(&self, nodes: &RangeSet, targets: &RangeSet) -> RangeSet {
        if nodes.contains(self.root) {
            return targets.without(&RangeSet::single(self.root));
        }
        match self.descendants(nodes, targets.len()) {
            Some(descendants) => descendants.intersection(targets),
            None => self.climb_to(nodes, targets),
        }
    }

    /// All nodes below `nodes`, a level at a time, unless that takes more than `max_ranges` ranges.
    fn descendants(&self, nodes: &RangeSet, max_ranges: u64) -> Option<RangeSet> {
        let labels = self.all_labels();
        let mut found = Vec::new();
        let mut level = nodes.clone();
        while !level.is_empty() {
            if (found.len() + level.ranges().len()) as u64 > max_ranges {
                return None;
            }
            let children = self.children(&level, &labels);
            found.extend_from_slice(children.ranges());
            // The first level has led down from all of `nodes`.
            level = children.without(nodes);
        }
        Some(RangeSet::from_iter(found))
    }

    /// Those of `targets` from which the way up meets one of `nodes`.
    fn climb_to(&self, nodes: &RangeSet, targets: &RangeSet) -> RangeSet {
        self.reader.expect(2 * targets.len());
        // For each ancestor that has been passed: whether it is one of `nodes`, or below one.
        let mut verdicts = HashMap::new();
        let is_below = |&target: &u64| {
            let mut passed = Vec::new();
            let mut place = target;
            let verdict = loop {
                let Some(parent) = self.reader.parent(place) else { break false };
                if nodes.contains(parent) {
                    break true;
                } else if let Some(&verdict) = verdicts.get(&parent) {
                    break verdict;
                }
                // This entry ends the climb if a damaged file leads round to it again.
                verdicts.insert(parent, false);
                passed.push(parent);
                place = parent;
            };
            verdicts.extend(passed.into_iter().map(|ancestor| (ancestor, verdict)));
            verdict
        };
        self.reader.each(targets.iter()).filter(is_below).collect()
    }

    fn content_among(&self, nodes: &RangeSet) -> RangeSet {
        nodes.intersection(&self.content().nodes)
    }
}
