//! Navigating an indexed document.

use std::fmt;
use std::ops::Range;

use super::reader::Reader;
use super::view::View;
use super::{NodeKind, Printer};
use crate::Meter;

/// A node of an [`XmlIndex`](super::XmlIndex). `Display` prints its subtree as XML.
///
/// The methods give their cost in *steps*. A step is one rank or select operation on the compressed
/// labels, and takes time logarithmic in the size of the document.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) place: u64,
}

impl<'a> Node<'a> {
    /// Returns the kind of node, in one step.
    pub fn kind(self) -> NodeKind {
        self.label().0
    }

    /// Returns the name of an element or attribute as written, including its prefix, or the target
    /// of a processing instruction. Other nodes have an empty name. This takes one step.
    pub fn name(self) -> &'a str {
        self.label().1
    }

    /// Returns the node's unescaped text, or `None` for an element or the document. This takes one
    /// step per byte.
    pub fn value(self) -> Option<String> {
        self.kind().has_value().then(|| self.string_value())
    }

    /// Returns the node's XPath string value. For an element or the document, that is all the text
    /// inside it. For any other node, it is its [`value`](Self::value). This takes one step per
    /// node and byte, so for many nodes use a [`Printer`].
    pub fn string_value(self) -> String {
        Reader::new(self.view, Meter::none()).string_value(self.place)
    }

    /// Returns the parent, in one step. The parent of an attribute is its element.
    pub fn parent(self) -> Option<Self> {
        let tree = &self.view.tree;
        tree.parent_place(tree.row_of(self.place)).map(|place| Self { place, ..self })
    }

    /// Returns the children in order, without the attributes. This takes one step per attribute and
    /// child.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.child_rows();
        (self.content_start(&rows)..rows.end).map(move |row| self.at(row))
    }

    /// Returns the child elements called `name`, in order. This takes a few steps, and then
    /// constant time per element.
    pub fn children_named(
        self,
        name: &str,
    ) -> impl DoubleEndedIterator<Item = Self> + Clone + use<'a> {
        self.with_label(NodeKind::Element, name)
    }

    /// Returns the attributes and namespace declarations in their original order. Each takes one
    /// step.
    pub fn attributes(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let rows = self.child_rows();
        (rows.start..self.content_start(&rows)).map(move |row| self.at(row))
    }

    /// Returns the value of the attribute `name`. This takes a few steps, and then one step per
    /// byte.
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
