//! The nodes on an axis from one node, in the order in which positions count them.
//!
//! That is document order, or its reverse on the axes that lead back. Either way the nearest node
//! comes first, and a walk goes only as far as it is asked to.

use std::iter::{empty, from_fn, once, successors};
use std::ops::Range;

use super::Evaluator;
use super::expression::{Axis, Side, Step};
use super::names::Passing;

type Walk<'w> = Box<dyn Iterator<Item = u64> + 'w>;

impl Evaluator<'_, '_> {
    /// The nodes on the axis of `step` from `origin` that pass its test. For `//name`, the origin is
    /// the parent under which positions count.
    pub(super) fn walk(&self, origin: u64, step: &Step) -> impl Iterator<Item = u64> {
        let passing = self.passing_test(&step.test);
        let child_rows = || self.reader.children(origin..origin + 1);
        let nodes: Walk<'_> = match step.axis {
            Axis::Child | Axis::NestedChild => {
                self.along_rows(child_rows(), Side::Following, &passing)
            }
            Axis::Descendant => self.subtrees(child_rows()),
            Axis::DescendantOrItself => {
                let content = self.content();
                let below = self.subtrees(child_rows());
                Box::new(once(origin).chain(below.filter(move |&at| content.nodes.contains(at))))
            }
            Axis::Parent => Box::new(self.reader.parent(origin).into_iter()),
            Axis::Ancestor => Box::new(self.way_up(origin).skip(1)),
            Axis::AncestorOrItself => Box::new(self.way_up(origin)),
            Axis::Itself => Box::new(once(origin)),
            Axis::Sibling(_) if !self.content().nodes.contains(origin) => Box::new(empty()),
            Axis::Sibling(side) => self.along_rows(self.rows_beside(origin, side), side, &passing),
            Axis::Beyond(side) => Box::new(self.way_up(origin).flat_map(move |place| match side {
                Side::Following => self.subtrees(self.rows_beside(place, side)),
                Side::Preceding => self.subtrees_backwards(self.rows_beside(place, side)),
            })),
        };
        self.reader
            .each(nodes)
            .take(self.longest_walk())
            .filter(move |&place| passing.nodes.contains(place))
    }

    /// The nodes at `rows`, towards `side`. If the test has one label, the others cost nothing.
    fn along_rows(&self, rows: Range<u64>, side: Side, passing: &Passing) -> Walk<'_> {
        let places: Box<dyn DoubleEndedIterator<Item = u64>> = match passing.labels.ranges() {
            [] => Box::new(empty()),
            [labels] if labels.end - labels.start == 1 => {
                Box::new(self.reader.with_label(rows, labels.start))
            }
            _ => Box::new(rows.map(|row| self.reader.at_row(row).1)),
        };
        match side {
            Side::Following => places,
            Side::Preceding => Box::new(places.rev()),
        }
    }

    /// The node at `place`, and then its ancestors.
    fn way_up(&self, place: u64) -> impl Iterator<Item = u64> {
        successors(Some(place), |&place| self.reader.parent(place)).take(self.longest_walk())
    }

    /// The nodes at `rows` and all below them, in document order.
    fn subtrees(&self, rows: Range<u64>) -> Walk<'_> {
        // The rows still to visit, at each depth.
        let mut pending = vec![rows];
        let nodes = from_fn(move || {
            loop {
                if let Some(row) = pending.last_mut()?.next() {
                    let (_, place) = self.reader.at_row(row);
                    pending.push(self.reader.children(place..place + 1));
                    return Some(place);
                }
                pending.pop();
            }
        });
        Box::new(nodes.take(self.longest_walk()))
    }

    /// The same nodes in reverse, so that each comes after all that are below it.
    fn subtrees_backwards(&self, rows: Range<u64>) -> Walk<'_> {
        // At each depth: the parent, unless it is that of `rows`, and the rows still to visit.
        let mut pending = vec![(None, rows)];
        Box::new(from_fn(move || {
            while pending.len() <= self.longest_walk()
                && let Some(row) = pending.last_mut()?.1.next_back()
            {
                let (_, place) = self.reader.at_row(row);
                pending.push((Some(place), self.reader.children(place..place + 1)));
            }
            pending.pop()?.0
        }))
    }

    /// The number of nodes. Only a cycle in a damaged file could make a walk longer.
    fn longest_walk(&self) -> usize {
        self.reader.view.tree.len() as usize
    }
}
