//! A query as a tree.
//!
//! Operands in a row and the steps of a path are lists. So only brackets and parentheses make the
//! tree much deeper, and the parser's limit on those bounds every recursion over it.

use std::sync::Arc;

use super::function::{Function, Type};
use super::number::number_in;
use crate::Float;
use crate::xml::NodeKind;
use crate::xml::values::Pattern;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expression {
    Number(Float),
    Literal(String),
    Path(Path),
    /// `a | b`
    Union(Vec<Expression>),
    /// `a and b`
    All(Vec<Expression>),
    /// `a or b`
    Any(Vec<Expression>),
    /// A first operand, and the operations that are applied to it from left to right.
    Operations(Box<Expression>, Vec<(Operator, Expression)>),
    Call(Function, Vec<Expression>),

    // The parser rewrites some comparisons and calls into these, which have fast cases.
    /// The node's string value passes the test. `a = "x"` is read as the path `a[. = "x"]`.
    Is(Arc<StringTest>),
    /// The first in the document of some nodes passes the test, as in `contains(a, "x")`.
    First(Box<Expression>, Arc<StringTest>),
    /// A comparison such as `position() < last() - 1`.
    Position(Count, Comparison, Count),
}

impl Expression {
    pub fn result_type(&self) -> Type {
        match self {
            Self::Number(_) => Type::Number,
            Self::Literal(_) => Type::String,
            Self::Path(_) | Self::Union(_) => Type::Nodes,
            Self::Call(function, _) => function.result_type(),
            Self::Operations(_, operations) => match operations.last() {
                Some((Operator::Compare(_), _)) => Type::Boolean,
                _ => Type::Number,
            },
            Self::All(_) | Self::Any(_) | Self::Is(_) | Self::First(..) | Self::Position(..) => {
                Type::Boolean
            }
        }
    }

    /// Whether it depends on the position of the node that it is about, or on the last position.
    pub fn has_position(&self) -> bool {
        matches!(self, Self::Position(..) | Self::Call(Function::Position | Function::Last, _))
            || self.has_operand(Self::has_position)
    }

    /// Whether its value is the same for every node that it may be about.
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Path(Path { start: Start::Context, .. })
            | Self::Call(Function::Position | Function::Last | Function::Lang, _)
            | Self::Is(_)
            | Self::Position(..) => false,
            _ => !self.has_operand(|operand| !operand.is_constant()),
        }
    }

    /// Whether one of its operands is `wanted`. Predicates are about other nodes, so they are none.
    fn has_operand(&self, wanted: fn(&Self) -> bool) -> bool {
        match self {
            Self::Union(operands)
            | Self::All(operands)
            | Self::Any(operands)
            | Self::Call(_, operands) => operands.iter().any(wanted),
            Self::Operations(first, operations) => {
                wanted(first) || operations.iter().any(|(_, operand)| wanted(operand))
            }
            Self::First(nodes, _) | Self::Path(Path { start: Start::Nodes(nodes, _), .. }) => {
                wanted(nodes)
            }
            Self::Number(_)
            | Self::Literal(_)
            | Self::Path(_)
            | Self::Is(_)
            | Self::Position(..) => false,
        }
    }

    /// Its paths, if it is one or a union of them, and all are indexed.
    pub fn indexed_paths(&self) -> Option<Vec<&Path>> {
        let operands = match self {
            Self::Union(operands) => operands,
            _ => std::slice::from_ref(self),
        };
        let paths = operands.iter().map(|operand| match operand {
            Self::Path(path) if path.is_indexed() => Some(path),
            _ => None,
        });
        paths.collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Path {
    pub start: Start,
    /// A `.` without predicates is left out.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// The document node.
    Root,
    /// The node that the expression is about.
    Context,
    /// `(nodes)[predicate]`, where positions count in document order.
    Nodes(Box<Expression>, Vec<Expression>),
}

impl Path {
    /// `.`
    pub const CONTEXT: Self = Self { start: Start::Context, steps: Vec::new() };

    pub fn is_absolute(&self) -> bool {
        matches!(self.start, Start::Root)
    }

    /// Whether it can be followed from a whole set of nodes at once.
    pub fn is_indexed(&self) -> bool {
        !matches!(self.start, Start::Nodes(..)) && self.steps.iter().all(Step::is_indexed)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub axis: Axis,
    pub test: NodeTest,
    /// None is a number: `[2]` is read as `[position() = 2]`.
    pub predicates: Vec<Expression>,
}

impl Step {
    /// A step that keeps every node.
    pub fn along(axis: Axis) -> Self {
        Self { axis, test: NodeTest::Any, predicates: Vec::new() }
    }

    pub fn has_position(&self) -> bool {
        self.predicates.iter().any(Expression::has_position)
    }

    /// Whether a node meets its predicates, or does not, however the node was reached.
    pub fn is_indexed(&self) -> bool {
        matches!(self.axis, Axis::Child | Axis::NestedChild | Axis::Parent | Axis::Itself)
            || !self.has_position()
    }
}

/// Where a step goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    /// An element's attributes count among its children. The node test tells them apart.
    Child,
    /// `//name`: the children of the node and of its descendants, with positions under each parent.
    NestedChild,
    Descendant,
    DescendantOrItself,
    Parent,
    Ancestor,
    AncestorOrItself,
    Itself,
    /// `preceding-sibling` and `following-sibling`
    Sibling(Side),
    /// `preceding` and `following`
    Beyond(Side),
}

/// A direction in the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Preceding,
    Following,
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Preceding => Self::Following,
            Self::Following => Self::Preceding,
        }
    }
}

/// Which nodes a step keeps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum NodeTest {
    /// `name`, `@name` or `processing-instruction('name')`, as written.
    Named(NodeKind, String),
    /// The nodes of a kind whose names have a prefix: `p:*`, or with the empty one `*` or `text()`.
    Prefixed(NodeKind, String),
    /// The nodes of a kind in a namespace, or in none if `uri` is empty. `p:*` has no local name.
    InNamespace { kind: NodeKind, uri: Arc<str>, local_name: Option<String> },
    /// `node()` where that is anything within an element or the document, other than an attribute.
    Content,
    /// `node()` on the axes that lead upwards or include the node itself.
    Any,
    /// A test such as `@text()`, which no node passes.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum StringTest {
    Matches(Pattern),
    /// The string is read as a number, and compared with this one.
    Number(Comparison, Float),
}

impl StringTest {
    pub fn passes(&self, string: &str) -> bool {
        match self {
            Self::Matches(pattern) => pattern.matches(string),
            Self::Number(comparison, number) => comparison.holds(number_in(string), number.get()),
        }
    }
}

/// A number in a predicate: a base, plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Count {
    pub base: Base,
    pub plus: Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Zero,
    Position,
    Last,
}

impl Count {
    pub fn value(self, position: usize, last: usize) -> f64 {
        let base = match self.base {
            Base::Zero => 0,
            Base::Position => position,
            Base::Last => last,
        };
        base as f64 + self.plus.get()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn holds(self, left: f64, right: f64) -> bool {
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
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// Whether it is `=` or `!=`. The others compare only numbers.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }
}
