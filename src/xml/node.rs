//! Navigating an indexed document.

use std::fmt;
use std::ops::Range;

use super::index::View;
use super::{NodeKind, Printer};

/// A node of an [`XmlIndex`](super::XmlIndex). Displaying it prints its subtree as XML.
///
/// A *step* in the costs below is one rank or select on the compressed labels, which takes time
/// logarithmic in the size of the document.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) row: u64,
}

impl<'a> Node<'a> {
    /// What it is. One step.
    pub fn kind(self) -> NodeKind {
        self.label().0
    }

    /// The name of an element or attribute as written, prefix included, or the target of a
    /// processing instruction. Other nodes have the empty name. One step.
    pub fn name(self) -> &'a str {
        self.label().1
    }

    /// Its text, with nothing escaped. Elements and the document have none. One step for each byte.
    pub fn value(self) -> Option<String> {
        let (_, place) = self.view.tree.at_row(self.row);
        let bytes =
            self.kind().has_value().then(|| self.view.values.get(place).collect::<Vec<_>>())?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The node that contains it, which for an attribute is its element. One step.
    pub fn parent(self) -> Option<Self> {
        self.view.tree.parent(self.row).map(|row| self.at(row))
    }

    /// The nodes directly inside it, in order and without its attributes. One step for each
    /// attribute, and then constant time for each child.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.view.tree.children_of(self.row);
        (self.content_start(&rows)..rows.end).map(move |row| self.at(row))
    }

    /// The child elements called `name`, in order. A few steps, and then one for each.
    pub fn children_named(
        self,
        name: &str,
    ) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'a> {
        self.with_label(NodeKind::Element, name)
    }

    /// Its attributes and namespace declarations, as they were ordered. One step for each.
    pub fn attributes(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.view.tree.children_of(self.row);
        (rows.start..self.content_start(&rows)).map(move |row| self.at(row))
    }

    /// The value of its attribute `name`. A few steps, and then one for each byte.
    pub fn attribute(self, name: &str) -> Option<String> {
        self.with_label(NodeKind::Attribute, name).next()?.value()
    }

    fn with_label(
        self,
        kind: NodeKind,
        name: &str,
    ) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'a> {
        let tree = &self.view.tree;
        let places = tree.with_label(tree.children_of(self.row), self.view.code(kind, name));
        places.map(move |place| self.at(tree.row_of(place)))
    }

    fn content_start(self, rows: &Range<u64>) -> u64 {
        rows.clone().find(|&row| self.at(row).kind() != NodeKind::Attribute).unwrap_or(rows.end)
    }

    fn label(self) -> (NodeKind, &'a str) {
        NodeKind::read_label(self.view.names.get(self.view.tree.at_row(self.row).0))
    }

    fn at(self, row: u64) -> Self {
        Self { row, ..self }
    }
}

/// Nodes are equal if they are the same node of the same index.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.row == other.row && std::ptr::addr_eq(self.view, other.view)
    }
}

impl Eq for Node<'_> {}

/// One step for each node and byte, and never much more than unpacking the document takes. An
/// attribute by itself prints as `name="value"`. For many nodes, use a [`Printer`].
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(self.view).print(f, self.row)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, name) = self.label();
        f.debug_struct("Node")
            .field("row", &self.row)
            .field("kind", &kind)
            .field("name", &name)
            .finish()
    }
}
