//! Putting expressions together, in the forms that have fast cases.
//!
//! | written | read as |
//! |---|---|
//! | `descendant-or-self::node()/child::a` | one step |
//! | `[2]` | `[position() = 2]` |
//! | `a/b = "x"`, `a/b > 1` | whether there is an `a/b[. = "x"]`, or an `a/b[. > 1]` |
//! | `contains(@a, "x")` | whether there is an `@a[contains(., "x")]` |
//!
//! Each form means just what was written, so the plain evaluator needs no other.

use std::sync::Arc;

use crate::Float;
use crate::xml::NodeKind;
use crate::xml::query::expression::{
    Axis, Base, Comparison, Count, Expression, NodeTest, Operator, Path, Start, Step, StringTest,
};
use crate::xml::query::function::{Function, Type};
use crate::xml::query::number::number_in;
use crate::xml::values::Pattern;

pub(super) fn add_step(path: &mut Path, mut step: Step) {
    if step == Step::along(Axis::Itself) {
        return;
    }
    if step.axis == Axis::Child && path.steps.last() == Some(&Step::along(Axis::DescendantOrItself))
    {
        path.steps.pop();
        step.axis = Axis::NestedChild;
    }
    path.steps.push(step);
}

pub(super) fn predicate(expression: Expression) -> Expression {
    if expression.result_type() != Type::Number {
        return expression;
    }
    let position = Expression::Call(Function::Position, Vec::new());
    operation(position, Operator::Compare(Comparison::Equal), expression)
}

/// `operand` as a number, times a `sign` of 1 or -1.
pub(super) fn with_sign(sign: f64, operand: Expression) -> Expression {
    // Neither a sign nor a number in a query is NaN.
    let number = |value| Expression::Number(Float::new(value).unwrap_or_default());
    match operand {
        Expression::Number(value) => number(sign * value.get()),
        _ => operation(operand, Operator::Multiply, number(sign)),
    }
}

pub(super) fn operation(left: Expression, operator: Operator, right: Expression) -> Expression {
    if let Operator::Compare(comparison) = operator {
        if let (Some(left), Some(right)) = (as_count(&left), as_count(&right))
            && (left.base, right.base) != (Base::Zero, Base::Zero)
        {
            return Expression::Position(left, comparison, right);
        } else if left.result_type() == Type::Nodes
            && let Some(condition) = compared_with(comparison, &right)
        {
            return some_node(left, &condition);
        } else if right.result_type() == Type::Nodes
            && let Some(condition) = compared_with(comparison.mirrored(), &left)
        {
            return some_node(right, &condition);
        }
    }
    match left {
        Expression::Operations(first, mut operations) => {
            operations.push((operator, right));
            Expression::Operations(first, operations)
        }
        _ => Expression::Operations(Box::new(left), vec![(operator, right)]),
    }
}

pub(super) fn call(function: Function, mut arguments: Vec<Expression>) -> Expression {
    let pattern = match (function, &arguments[..]) {
        (Function::Contains, [_, Expression::Literal(text)]) => Pattern::anywhere(text),
        (Function::StartsWith, [_, Expression::Literal(text)]) => Pattern::at_start(text),
        _ => return Expression::Call(function, arguments),
    };
    if pattern.text.is_empty() {
        // Every string has the empty one in it, even that of no node.
        return Expression::Call(Function::True, Vec::new());
    } else if arguments[0].result_type() != Type::Nodes {
        return Expression::Call(function, arguments);
    }
    let nodes = arguments.swap_remove(0);
    let test = Arc::new(StringTest::Matches(pattern));
    match &nodes {
        Expression::Path(path) if leads_to_at_most_one_node(path) => {
            some_node(nodes, &Expression::Is(test))
        }
        _ => Expression::First(Box::new(nodes), test),
    }
}

fn as_count(expression: &Expression) -> Option<Count> {
    let (base, plus) = match expression {
        Expression::Number(plus) => return Some(Count { base: Base::Zero, plus: *plus }),
        Expression::Operations(base, operations) => match operations[..] {
            [(Operator::Add, Expression::Number(plus))] => (&**base, plus),
            [(Operator::Subtract, Expression::Number(minus))] => {
                (&**base, Float::new(-minus.get())?)
            }
            _ => return None,
        },
        _ => (expression, Float::default()),
    };
    match base {
        Expression::Call(Function::Position, _) => Some(Count { base: Base::Position, plus }),
        Expression::Call(Function::Last, _) => Some(Count { base: Base::Last, plus }),
        _ => None,
    }
}

/// The condition that a node compares so with `other`, if that is a literal or a number.
fn compared_with(comparison: Comparison, other: &Expression) -> Option<Expression> {
    let is = |test| Expression::Is(Arc::new(test));
    let equals = |text: &str| is(StringTest::Matches(Pattern::whole(text)));
    Some(match (other, comparison) {
        (Expression::Number(number), _) => is(StringTest::Number(comparison, *number)),
        (Expression::Literal(text), Comparison::Equal) => equals(text),
        (Expression::Literal(text), Comparison::NotEqual) => {
            Expression::Call(Function::Not, vec![equals(text)])
        }
        (Expression::Literal(text), _) => {
            is(StringTest::Number(comparison, Float::new(number_in(text))?))
        }
        _ => return None,
    })
}

/// The condition that one of `nodes` meets `condition`.
fn some_node(nodes: Expression, condition: &Expression) -> Expression {
    let with_condition = |nodes| match nodes {
        Expression::Path(path) if path == Path::CONTEXT => condition.clone(),
        Expression::Path(mut path) => {
            let mut last = path.steps.pop().unwrap_or(Step::along(Axis::Itself));
            last.predicates.push(condition.clone());
            path.steps.push(last);
            Expression::Path(path)
        }
        union => some_node(union, condition),
    };
    Expression::Any(match nodes {
        Expression::Union(operands) => operands.into_iter().map(with_condition).collect(),
        path => vec![with_condition(path)],
    })
}

fn leads_to_at_most_one_node(path: &Path) -> bool {
    !matches!(path.start, Start::Nodes(..))
        && path.steps.iter().all(|step| {
            matches!(
                (step.axis, &step.test),
                (Axis::Itself | Axis::Parent, _)
                    | (Axis::Child, NodeTest::Named(NodeKind::Attribute, _))
            )
        })
}
