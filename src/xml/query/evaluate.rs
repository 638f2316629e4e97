//! The plain evaluator: the value of any expression, for one node.

use super::Evaluator;
use super::expression::{Expression, Operator};
use super::value::Value;
use crate::meter::Steps;
use crate::xml::range_set::RangeSet;

/// The node that an expression is about.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub place: u64,
    /// Its position, from 1, among the nodes that a predicate is applied to.
    pub position: usize,
    /// How many those are.
    pub last: usize,
    pub frequency: Frequency,
}

/// How often an expression is evaluated. The fast cases may look at the whole document, which pays
/// only if they do it once.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frequency {
    Once,
    ForEachNode,
}

impl Context {
    /// That of the whole query, and of any part that is the same for every node.
    pub fn once(place: u64) -> Self {
        Self { frequency: Frequency::Once, ..Self::alone(place) }
    }

    /// That of a predicate.
    pub fn at(place: u64, position: usize, last: usize) -> Self {
        Self { place, position, last, frequency: Frequency::ForEachNode }
    }

    /// That of a predicate for which the node is the first of one, or its position does not matter.
    pub fn alone(place: u64) -> Self {
        Self::at(place, 1, 1)
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn value(&self, expression: &Expression, context: Context) -> Value {
        let is_literal = matches!(expression, Expression::Number(_) | Expression::Literal(_));
        if context.frequency == Frequency::Once || is_literal || !expression.is_constant() {
            return self.computed(expression, context);
        }
        let address = std::ptr::from_ref(expression);
        if let Some(known) = self.constants.borrow().get(&address) {
            return known.clone();
        }
        let value = self.computed(expression, Context::once(self.root));
        self.constants.borrow_mut().insert(address, value.clone());
        value
    }

    pub(super) fn holds(&self, expression: &Expression, context: Context) -> bool {
        self.value(expression, context).is_true()
    }

    pub(super) fn string(&self, expression: &Expression, context: Context) -> String {
        self.as_string(self.value(expression, context))
    }

    pub(super) fn nodes(&self, expression: &Expression, context: Context) -> RangeSet {
        self.value(expression, context).into_places()
    }

    fn computed(&self, expression: &Expression, context: Context) -> Value {
        if !self.reader.meter.charge(Steps(1)) {
            return Value::of_places(RangeSet::default());
        }
        let holds = |operand| self.holds(operand, context);
        match expression {
            Expression::Number(number) => Value::Number(number.get()),
            Expression::Literal(text) => {
                self.reader.meter.charge(Steps::of_len(text.len()));
                Value::String(text.clone())
            }
            Expression::Path(path) => Value::of_places(self.follow(path, context)),
            Expression::Union(operands) => {
                let mut union = RangeSet::default();
                for operand in self.reader.each(operands) {
                    union = union.union(&self.nodes(operand, context));
                }
                Value::of_places(union)
            }
            Expression::All(operands) => Value::Boolean(operands.iter().all(holds)),
            Expression::Any(operands) => Value::Boolean(operands.iter().any(holds)),
            Expression::Operations(first, operations) => {
                let mut value = self.value(first, context);
                for (operator, operand) in operations {
                    value = self.operate(value, *operator, self.value(operand, context));
                }
                value
            }
            Expression::Call(function, arguments) => self.call(*function, arguments, context),
            Expression::Is(test) => {
                Value::Boolean(test.passes(&self.reader.string_value(context.place)))
            }
            Expression::First(nodes, test) => {
                Value::Boolean(test.passes(&self.string(nodes, context)))
            }
            Expression::Position(left, comparison, right) => {
                let [left, right] = [left, right].map(|n| n.value(context.position, context.last));
                Value::Boolean(comparison.holds(left, right))
            }
        }
    }

    fn operate(&self, left: Value, operator: Operator, right: Value) -> Value {
        let calculate: fn(f64, f64) -> f64 = match operator {
            Operator::Compare(comparison) => {
                return Value::Boolean(self.compare(left, comparison, right));
            }
            Operator::Add => |left, right| left + right,
            Operator::Subtract => |left, right| left - right,
            Operator::Multiply => |left, right| left * right,
            Operator::Divide => |left, right| left / right,
            Operator::Remainder => |left, right| left % right,
        };
        Value::Number(calculate(self.as_number(left), self.as_number(right)))
    }
}
