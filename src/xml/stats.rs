//! Counts that describe a document.

use super::kind::NodeKind;

/// Statistics about a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The number of nodes of every kind, including the document node.
    pub nodes: u64,
    /// The number of elements.
    pub elements: u64,
    /// The number of attributes and namespace declarations.
    pub attributes: u64,
    /// The number of text nodes, including those that are only white space.
    pub texts: u64,
    /// The number of distinct combinations of a node kind and a name.
    pub labels: u64,
    /// The total length of all values, in bytes of UTF-8.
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
