//! The result of any query.

use std::fmt;

use super::Node;
use super::query::number_as_string;

/// The result of a [`Query`](super::Query), which has one of XPath's four types.
///
/// `Display` converts it as XPath's `string()` does. A number has no exponent, and a list of nodes
/// displays as the string value of its first node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer<'a> {
    /// The selected nodes, in document order.
    Nodes(Vec<Node<'a>>),
    /// A number, which may be infinite or NaN.
    Number(f64),
    /// A string.
    String(String),
    /// A boolean.
    Boolean(bool),
}

impl fmt::Display for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nodes(nodes) => {
                nodes.first().map(|first| first.string_value()).unwrap_or_default().fmt(f)
            }
            Self::Number(number) => f.write_str(&number_as_string(*number)),
            Self::String(string) => string.fmt(f),
            Self::Boolean(boolean) => boolean.fmt(f),
        }
    }
}
