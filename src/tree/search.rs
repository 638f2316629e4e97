//! The result of a subpath search.

use core::fmt;
use core::ops::Range;

use super::Node;
use super::index::View;

/// The occurrences of a path in a tree. Made by [`Tree::search`](super::Tree::search).
///
/// An occurrence is identified by the node at which it ends.
#[derive(Clone)]
pub struct Subpath<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) places: Range<u64>,
}

impl<'a> Subpath<'a> {
    /// Returns whether the path occurs, in constant time.
    pub fn exists(&self) -> bool {
        !self.places.is_empty()
    }

    /// Counts the occurrences, in constant time.
    pub fn count(&self) -> u64 {
        self.places.end - self.places.start
    }

    /// Returns the nodes at which the path ends, sorted by label and then by row. Each takes one
    /// step.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + Clone + use<'a> {
        let view = self.view;
        self.places.clone().map(move |place| Node { view, row: view.xbw.row_of(place) })
    }

    /// Returns the [rows](Node::row) of all children of the nodes at which the path ends, in
    /// constant time. If there are no children, the range is `0..0`.
    pub fn child_rows(&self) -> Range<u64> {
        self.view.xbw.children(self.places.clone())
    }

    /// Returns all children of the nodes at which the path ends, sorted by row. Each takes constant
    /// time.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + Clone + use<'a> {
        let view = self.view;
        self.child_rows().map(move |row| Node { view, row })
    }
}

impl fmt::Debug for Subpath<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subpath").field("count", &self.count()).finish_non_exhaustive()
    }
}
