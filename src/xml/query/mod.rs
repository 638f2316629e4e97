//! Everyday XPath 1.0, answered from the index.
//!
//! [`parse`] turns a query into the types here. They are evaluated on whole sets of nodes at once:
//! [`axes`] moves a set through the tree, [`paths`] joins such steps, [`conditions`] applies
//! predicates, and [`strings`] tests string values.
//!
//! One fact makes that possible. With only the abbreviated axes, a position counts among siblings.
//! So whether a node meets a step's predicates does not depend on how the node was reached, and the
//! steps of a path can be evaluated in any order.

mod axes;
mod conditions;
mod parse;
mod paths;
mod strings;

use std::str::FromStr;

use super::NodeKind;
use super::range_set::RangeSet;
use super::reader::Reader;
use super::values::Pattern;
use crate::{Error, Float, Result};

/// A query in the everyday part of XPath 1.0.
///
/// | part | may be |
/// |---|---|
/// | query | a path that starts with `/` or `//`, or several joined by `\|` |
/// | step | `name`, `*`, `prefix:*`, `@name`, `@*`, `text()`, `comment()`, `node()`, `.` or `..` |
/// | predicate | a position such as `[2]`, `[last()]` or `[position() < 4]` |
/// | | a path, alone or compared: `[b]`, `[@id = "1"]`, `[b != c]`, `[b/c >= 10]` |
/// | | `contains(path, "text")` or `starts-with(path, "text")` |
/// | | any of those joined by `and`, `or` and `not()` |
///
/// A step may have any number of predicates. Names match as they are written, prefix included.
///
/// ```
/// colex::xml::Query::parse("//book[author = 'Brontë' and not(@lent)]/title[1]")?;
/// assert!(colex::xml::Query::parse("count(//book)").is_err());
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// It selects what any of them does.
    paths: Vec<LocationPath>,
}

impl Query {
    /// Reads a query, in time linear in it. Any other XPath is refused with an error that names it.
    pub fn parse(text: &str) -> Result<Self> {
        parse::query(text)
    }

    /// The places of the nodes that it selects.
    pub(super) fn select(&self, reader: &Reader<'_>) -> RangeSet {
        let evaluator = Evaluator { reader };
        let mut selected = RangeSet::default();
        let root = RangeSet::single(reader.view.root_place());
        for path in &self.paths {
            selected = selected.union(evaluator.route(path, &root).end());
        }
        selected
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Evaluates the parts of a query. Every [`RangeSet`] of nodes holds their places.
struct Evaluator<'r, 'a> {
    reader: &'r Reader<'a>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct LocationPath {
    /// Whether it starts at the document node, and not at the node that a predicate is about.
    is_absolute: bool,
    steps: Vec<LocationStep>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct LocationStep {
    axis: Axis,
    test: NodeTest,
    predicates: Vec<Condition>,
}

/// Where a step goes. Here an element's attributes count among its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Axis {
    /// `/name`
    Child,
    /// `//name`
    Descendant,
    /// The `//` before a `.` or a `..`.
    DescendantOrItself,
    /// `..`
    Parent,
    /// `.`
    Itself,
}

/// Which nodes a step keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
enum NodeTest {
    /// `name` or `@name`
    Named(NodeKind, String),
    /// The nodes of a kind whose names have a prefix: `p:*`, or with the empty one `*` or `text()`.
    Prefixed(NodeKind, String),
    /// `node()`, which is anything within an element or the document, other than an attribute.
    Content,
    /// What `.` and `..` keep.
    Any,
}

/// What a predicate says of a node.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Condition {
    /// The node's string value passes the test.
    Is(StringTest),
    /// The path leads to some node. `a = "x"` is read as the path `a[. = "x"]`.
    Exists(LocationPath),
    /// The paths lead to some node, and the first in the document passes the test. This is what
    /// `contains(a, "x")` means.
    First(Vec<LocationPath>, StringTest),
    /// Some node on the left and some on the right have string values that are equal, or differ.
    Join {
        left: Vec<LocationPath>,
        right: Vec<LocationPath>,
        are_equal: bool,
    },
    /// A comparison such as `position() < last() - 1`.
    Position(Count, Comparison, Count),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum StringTest {
    Matches(Pattern),
    /// The string is read as a number, and compared with this one.
    Number(Comparison, Float),
}

/// A number in a predicate: a base, plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Count {
    base: Base,
    plus: Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Base {
    Zero,
    Position,
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    /// The comparison that says the same with its two sides swapped.
    fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}
