//! Navigating a tree.

use core::fmt;
use core::ops::Range;

use super::index::View;
use super::{TreeWalk, WalkEvent};

/// A node of a [`Tree`](super::Tree). Children are counted from 0.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) row: u64,
}

/// The point at which a [walk](Node::subtree) visits a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Before its children.
    Pre,
    /// After the subtree of its first child, and before the other children.
    In,
    /// After its children.
    Post,
}

impl<'a> Node<'a> {
    /// Returns the node's row, which is a number from 0 that you can pass to
    /// [`Tree::node`](super::Tree::node).
    ///
    /// Rows are sorted by the labels on the path from a node's parent up to the root, and then in
    /// pre-order.
    pub fn row(self) -> u64 {
        self.row
    }

    /// Returns the node's label, in one step.
    pub fn label(self) -> &'a [u8] {
        self.view.names.get(self.view.xbw.at_row(self.row).0)
    }

    /// Returns the parent, or `None` for the root. This takes one step.
    pub fn parent(self) -> Option<Self> {
        self.view.xbw.parent(self.row).map(|row| self.at(row))
    }

    /// Returns the number of children, in one step.
    pub fn degree(self) -> u64 {
        let rows = self.child_rows();
        rows.end - rows.start
    }

    /// Returns the child with `index`, in one step.
    pub fn child(self, index: u64) -> Option<Self> {
        nth(self.child_rows(), index).map(|row| self.at(row))
    }

    /// Returns the children in order. This takes one step, and then constant time per child.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.child_rows().map(move |row| self.at(row))
    }

    /// Counts the children that have `label`, in three steps.
    pub fn degree_by_label(self, label: impl AsRef<[u8]>) -> u64 {
        let places = self.child_places(label.as_ref());
        places.end - places.start
    }

    /// Returns the child with `index` among those that have `label`, in four steps.
    pub fn child_by_label(self, label: impl AsRef<[u8]>, index: u64) -> Option<Self> {
        let place = nth(self.child_places(label.as_ref()), index)?;
        Some(self.at(self.view.xbw.row_of(place)))
    }

    /// Returns this node and its descendants, each with its depth relative to this node.
    ///
    /// This takes one step per node, and memory linear in the height of the subtree.
    pub fn subtree(self, order: Order) -> impl Iterator<Item = (u64, Self)> + Clone {
        // The walk knows a node by its row, and by that of its first child if it has one.
        let visit = move |row| {
            let children = self.at(row).child_rows();
            ((row, children.clone().next()), children)
        };
        let mut walk = TreeWalk::new(self.row, self.view.xbw.len());
        core::iter::from_fn(move || {
            loop {
                let step = walk.step(visit)?;
                let open = walk.open();
                let (depth, row) = match (order, step, open.last()) {
                    (Order::Pre, WalkEvent::Enter((row, _)), _)
                    | (Order::In, WalkEvent::Enter((row, None)), _) => (open.len() - 1, row),
                    (Order::In, WalkEvent::Leave((row, _)), Some(&(parent, first)))
                        if first == Some(row) =>
                    {
                        (open.len() - 1, parent)
                    }
                    (Order::Post, WalkEvent::Leave((row, _)), _) => (open.len(), row),
                    _ => continue,
                };
                return Some((depth as u64, self.at(row)));
            }
        })
    }

    fn child_rows(self) -> Range<u64> {
        self.view.xbw.children_of(self.row)
    }

    fn child_places(self, label: &[u8]) -> Range<u64> {
        self.view.xbw.with_label(self.child_rows(), self.view.names.find(label))
    }

    fn at(self, row: u64) -> Self {
        Self { row, ..self }
    }
}

fn nth(range: Range<u64>, index: u64) -> Option<u64> {
    range.start.checked_add(index).filter(|&at| at < range.end)
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.row == other.row && core::ptr::addr_eq(self.view, other.view)
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.label().escape_ascii();
        f.debug_struct("Node")
            .field("row", &self.row)
            .field("label", &format_args!("\"{label}\""))
            .finish()
    }
}
