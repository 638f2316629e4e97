//! Navigating an indexed document.

use std::fmt;
use std::ops::Range;

use super::reader::Reader;
use super::view::View;
use super::{NodeKind, Printer};
use crate::Meter;

/// A node of an [`XmlIndex`](super::XmlIndex). Displaying it prints its subtree as XML.
///
/// A *step* in the costs below is one rank or select on the compressed labels, which takes time
/// logarithmic in the size of the document.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) place: u64,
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
        self.kind().has_value().then(|| self.string_value())
    }

    /// What XPath calls its string value. For an element or the document that is all the text
    /// within it, and for any other node its [`value`](Self::value). One step for each node and byte.
    /// For many nodes, use a [`Printer`].
    pub fn string_value(self) -> String {
        Reader::new(self.view, Meter::none()).string_value(self.place)
    }

    /// The node that contains it, which for an attribute is its element. One step.
    pub fn parent(self) -> Option<Self> {
        let tree = &self.view.tree;
        tree.parent_place(tree.row_of(self.place)).map(|place| Self { place, ..self })
    }

    /// The nodes directly inside it, in order and without its attributes. One step for each
    /// attribute and each child.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.child_rows();
        (self.content_start(&rows)..rows.end).map(move |row| self.at(row))
    }

    /// The child elements called `name`, in order. A few steps, and then constant time for each.
    pub fn children_named(
        self,
        name: &str,
    ) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'a> {
        self.with_label(NodeKind::Element, name)
    }

    /// Its attributes and namespace declarations, as they were ordered. One step for each.
    pub fn attributes(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.child_rows();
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
        let places = self.view.tree.with_label(self.child_rows(), self.view.label(kind, name));
        places.map(move |place| Self { place, ..self })
    }

    fn child_rows(self) -> Range<u64> {
        self.view.tree.children(self.place..self.place + 1)
    }

    fn content_start(self, rows: &Range<u64>) -> u64 {
        rows.clone().find(|&row| self.at(row).kind() != NodeKind::Attribute).unwrap_or(rows.end)
    }

    fn label(self) -> (NodeKind, &'a str) {
        NodeKind::read_label(self.view.names.get(self.view.label_of(self.place)))
    }

    fn at(self, row: u64) -> Self {
        Self { place: self.view.tree.at_row(row).1, ..self }
    }
}

/// Nodes are equal if they are the same node of the same index.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place && std::ptr::addr_eq(self.view, other.view)
    }
}

impl Eq for Node<'_> {}

/// One step for each node and byte, and never much more than unpacking the document takes. An
/// attribute by itself prints as `name="value"`. For many nodes, use a [`Printer`].
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(self.view).print(f, self.place)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, name) = self.label();
        f.debug_struct("Node")
            .field("place", &self.place)
            .field("kind", &kind)
            .field("name", &name)
            .finish()
    }
}
