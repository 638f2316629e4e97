//! XPath 1.0, answered from the index.
//!
//! [`parse`] turns a query into an [`expression`]. One plain evaluator gives the value of any
//! expression, a node at a time. The common paths and predicates are its fast cases, which work on
//! whole sets of nodes and use the substring index.
//!
//! ```text
//!                a node at a time                          a set at a time
//! expressions    evaluate, calls, value   <-- the rest --  conditions, strings
//! paths          steps                    --- indexed -->  paths
//! axes           walks                                     axes
//! ```
//!
//! A step is *indexed* if whether a node meets its predicates does not depend on how the node was
//! reached. That holds if they have no position, or one that counts among a parent's children. Such
//! steps can be evaluated in any order, so a path can start from its most selective one.

mod axes;
mod calls;
mod conditions;
mod evaluate;
mod expression;
mod function;
mod names;
mod number;
mod parse;
mod paths;
mod steps;
mod strings;
mod value;
mod walks;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::str::FromStr;

use self::evaluate::Context;
use self::expression::{Expression, NodeTest};
use self::function::Type;
use self::names::{Bindings, Passing};
pub(super) use self::number::number_as_string;
use self::steps::RecentPaths;
pub(super) use self::value::Value;
use super::NodeKind;
use super::range_set::RangeSet;
use super::reader::Reader;
use super::view::View;
use crate::{Error, Meter, Result};

/// An XPath 1.0 expression.
///
/// The whole language is supported, except for variables, the `namespace` axis and the `id`
/// function. A relative path starts at the document node.
///
/// ```
/// use colex::xml::Query;
///
/// assert!(Query::parse("//book[author = 'Brontë']/following-sibling::book[1]")?.selects_nodes());
/// assert!(!Query::parse("sum(//book/@pages) div count(//book)")?.selects_nodes());
/// assert!(Query::parse("count('book')").is_err());
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    expression: Expression,
    /// The prefixes of the names that match as they are written.
    written_prefixes: BTreeSet<String>,
    pub(super) meter: Meter,
}

impl Query {
    /// Parses a query. Names match as they are written, including their prefixes.
    ///
    /// The text may have up to 1 MiB, and brackets and parentheses may be nested 32 deep. Parsing
    /// takes linear time and finds every error, so evaluating a query cannot fail.
    pub fn parse(text: &str) -> Result<Self> {
        parse::query(text, None)
    }

    /// Like [`parse`](Self::parse), but names match by namespace, as XPath says.
    ///
    /// `namespaces` must give the URI of each prefix in the query, except for `xml`. A name without
    /// a prefix is in no namespace, even if the document has a default namespace.
    ///
    /// ```
    /// let atom = [("a", "http://www.w3.org/2005/Atom")];
    /// colex::xml::Query::parse_with_namespaces("/a:feed/a:entry/@xml:lang", &atom)?;
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn parse_with_namespaces(text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        parse::query(text, Some(Bindings::new(namespaces)?))
    }

    /// Lets a [`Watchdog`](crate::Watchdog) stop the evaluation, for example at a deadline.
    #[must_use]
    pub fn meter(self, meter: &Meter) -> Self {
        Self { meter: meter.clone(), ..self }
    }

    /// Returns whether the result is a set of nodes, and not a number, a string or a boolean.
    pub fn selects_nodes(&self) -> bool {
        self.expression.result_type() == Type::Nodes
    }

    pub(super) fn evaluate(&self, reader: &Reader<'_>) -> Value {
        let evaluator = Evaluator::new(reader);
        evaluator.value(&self.expression, Context::once(evaluator.root))
    }

    /// The places of the nodes that it selects.
    pub(super) fn select(&self, reader: &Reader<'_>) -> RangeSet {
        if self.selects_nodes() { self.evaluate(reader).into_places() } else { RangeSet::default() }
    }

    /// Its prefixes that match as they are written, and that no name in the document has.
    pub(super) fn unused_prefixes(&self, view: &View<'_>) -> Vec<&str> {
        let is_unused = |prefix: &&str| {
            [NodeKind::Element, NodeKind::Attribute]
                .into_iter()
                .all(|kind| view.labels_with_prefix(kind, &format!("{prefix}:")).is_empty())
        };
        self.written_prefixes.iter().map(String::as_str).filter(is_unused).collect()
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Evaluates the parts of one query. Every [`RangeSet`] of nodes holds their places.
struct Evaluator<'r, 'a> {
    reader: &'r Reader<'a>,
    /// The place of the document node.
    root: u64,
    /// What each node test has been found to keep.
    passing: RefCell<HashMap<NodeTest, Rc<Passing>>>,
    /// By an attribute's label and a node: the nearest such attribute on the way up from it.
    inherited: RefCell<HashMap<(u64, u64), Option<u64>>>,
    /// The values of the parts of predicates that are the same for every node, by their addresses.
    constants: RefCell<HashMap<*const Expression, Value>>,
    recent_paths: RefCell<RecentPaths>,
}

impl<'r, 'a> Evaluator<'r, 'a> {
    fn new(reader: &'r Reader<'a>) -> Self {
        Self {
            reader,
            root: reader.view.root_place(),
            passing: RefCell::default(),
            inherited: RefCell::default(),
            constants: RefCell::default(),
            recent_paths: RefCell::default(),
        }
    }
}
