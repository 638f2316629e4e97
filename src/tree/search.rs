//! The result of a subpath search.

use core::fmt;
use core::ops::Range;

use super::Node;
use super::index::View;

/// The occurrences of a path, which [`Tree::search`](super::Tree::search) found.
///
/// An occurrence is known by the node at which it ends.
#[derive(Clone)]
pub struct Subpath<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) places: Range<u64>,
}

impl<'a> Subpath<'a> {
    /// Whether the path occurs. Constant time.
    pub fn exists(&self) -> bool {
        !self.places.is_empty()
    }

    /// How often the path occurs. Constant time.
    pub fn count(&self) -> u64 {
        self.places.end - self.places.start
    }

    /// The nodes at which the path ends, by label and then by row. One step for each.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + Clone + use<'a> {
        let view = self.view;
        self.places.clone().map(move |place| Node { view, row: view.xbw.row_of(place) })
    }

    /// The [rows](Node::row) of all children of those nodes. Its length is their number, and it is
    /// `0..0` if there are none. Constant time.
    pub fn child_rows(&self) -> Range<u64> {
        self.view.xbw.children(self.places.clone())
    }

    /// All children of those nodes, by row. Constant time for each.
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
