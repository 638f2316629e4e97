//! Counts that describe a document.

use super::kind::NodeKind;

/// The counts that describe a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes of every kind, the document node among them.
    pub nodes: u64,
    /// Elements.
    pub elements: u64,
    /// Attributes and namespace declarations.
    pub attributes: u64,
    /// Text nodes, those of white space among them.
    pub texts: u64,
    /// Distinct pairs of a kind of node and a name.
    pub labels: u64,
    /// The length of all nodes' values together, in UTF-8.
    pub value_bytes: u64,
}

impl Stats {
    /// `first` gives the first place of a kind of node.
    pub(super) fn new(
        nodes: u64,
        labels: u64,
        value_bytes: u64,
        first: impl Fn(NodeKind) -> u64,
    ) -> Self {
        let between = |kind, next| first(next).saturating_sub(first(kind));
        Self {
            nodes,
            elements: between(NodeKind::Element, NodeKind::Document),
            attributes: between(NodeKind::Attribute, NodeKind::Comment),
            texts: between(NodeKind::Text, NodeKind::Attribute),
            labels,
            value_bytes,
        }
    }
}
