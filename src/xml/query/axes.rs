//! Moving a set of nodes through the tree.
//!
//! Going down is cheap: the children of a range of places that have one label are a range again.
//! Going up takes two steps for each node.

use std::collections::{HashMap, HashSet};

use super::{Axis, Evaluator, NodeTest};
use crate::xml::NodeKind;
use crate::xml::range_set::RangeSet;

impl Evaluator<'_, '_> {
    /// The labels of the nodes that pass `test`.
    pub(super) fn labels(&self, test: &NodeTest) -> RangeSet {
        let view = self.reader.view;
        let named = |kind, name: &str| RangeSet::from_iter(view.label(kind, name));
        let prefixed =
            |kind, prefix: &str| RangeSet::of_range(view.labels_with_prefix(kind, prefix));
        match test {
            NodeTest::Named(kind, name) => named(*kind, name),
            // To XPath, a namespace declaration is no attribute.
            NodeTest::Prefixed(kind @ NodeKind::Attribute, prefix) if prefix.is_empty() => {
                prefixed(*kind, "")
                    .without(&named(*kind, "xmlns"))
                    .without(&prefixed(*kind, "xmlns:"))
            }
            NodeTest::Prefixed(kind, prefix) => prefixed(*kind, prefix),
            NodeTest::Content => self.labels_of_kinds(&[
                NodeKind::Text,
                NodeKind::Comment,
                NodeKind::ProcessingInstruction,
                NodeKind::Element,
            ]),
            NodeTest::Any => RangeSet::of_range(0..view.names.len()),
        }
    }

    pub(super) fn labels_of_kinds(&self, kinds: &[NodeKind]) -> RangeSet {
        kinds.iter().map(|&kind| self.reader.view.labels_with_prefix(kind, "")).collect()
    }

    /// All nodes that have one of `labels`.
    pub(super) fn nodes_with(&self, labels: &RangeSet) -> RangeSet {
        labels
            .ranges()
            .iter()
            .map(|labels| self.reader.view.places_of_labels(labels.clone()))
            .collect()
    }

    /// Those of `targets` that a step with `axis` and `test` reaches from `nodes`.
    pub(super) fn forwards(
        &self,
        nodes: &RangeSet,
        (axis, test): (Axis, &NodeTest),
        targets: &RangeSet,
    ) -> RangeSet {
        match axis {
            Axis::Child => self.children(nodes, &self.labels(test)).intersection(targets),
            Axis::Descendant => self.below(nodes, targets),
            Axis::DescendantOrItself => {
                self.below(nodes, &self.content_among(targets)).union(&nodes.intersection(targets))
            }
            Axis::Parent => self.parents(nodes).intersection(targets),
            Axis::Itself => nodes.intersection(targets),
        }
    }

    /// The nodes from which `axis` leads to one of `nodes`.
    pub(super) fn backwards(&self, nodes: &RangeSet, axis: Axis) -> RangeSet {
        match axis {
            Axis::Child => self.parents(nodes),
            Axis::Descendant => self.ancestors(nodes),
            Axis::DescendantOrItself => self.ancestors(&self.content_among(nodes)).union(nodes),
            Axis::Parent => self.children(nodes, &self.labels(&NodeTest::Any)),
            Axis::Itself => nodes.clone(),
        }
    }

    /// The children of `nodes` that have one of `labels`.
    pub(super) fn children(&self, nodes: &RangeSet, labels: &RangeSet) -> RangeSet {
        let mut children = Vec::new();
        let label_count = labels.len();
        self.reader.expect(2 * nodes.ranges().len() as u64);
        for places in nodes.ranges() {
            let rows = self.reader.children(places.clone());
            // Either the rows or the labels are tried one by one, whichever are fewer.
            if rows.end - rows.start <= label_count {
                let labelled = rows.map(|row| self.reader.at_row(row));
                let wanted = labelled.filter(|&(label, _)| labels.contains(label));
                children.extend(wanted.map(|(_, place)| place..place + 1));
            } else {
                children
                    .extend(labels.iter().map(|label| self.reader.with_label(rows.clone(), label)));
            }
        }
        RangeSet::from_iter(children)
    }

    pub(super) fn parents(&self, nodes: &RangeSet) -> RangeSet {
        self.reader.expect(2 * nodes.len());
        nodes.iter().filter_map(|place| self.reader.parent(place)).collect()
    }

    pub(super) fn ancestors(&self, nodes: &RangeSet) -> RangeSet {
        self.reader.expect(2 * nodes.len());
        let mut ancestors = HashSet::new();
        for mut place in nodes.iter() {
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
        let root = self.reader.view.root_place();
        if nodes.contains(root) {
            return targets.without(&RangeSet::single(root));
        }
        match self.descendants(nodes, targets.len()) {
            Some(descendants) => descendants.intersection(targets),
            None => self.climb_to(nodes, targets),
        }
    }

    /// All nodes below `nodes`, a level at a time, unless that takes more than `max_ranges` ranges.
    fn descendants(&self, nodes: &RangeSet, max_ranges: u64) -> Option<RangeSet> {
        let labels = self.labels(&NodeTest::Any);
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
        targets.iter().filter(is_below).collect()
    }

    fn content_among(&self, nodes: &RangeSet) -> RangeSet {
        nodes.intersection(&self.nodes_with(&self.labels(&NodeTest::Content)))
    }
}
