//! The values of expressions, and XPath's rules for converting and comparing them.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::Evaluator;
use super::expression::Comparison;
use super::number::{number_as_string, number_in};
use crate::xml::range_set::RangeSet;

#[derive(Clone)]
pub(in crate::xml) enum Value {
    Nodes(Rc<NodeSet>),
    Number(f64),
    String(String),
    Boolean(bool),
}

/// Nodes, and what comparisons have read of them. In `a[@b = //c]`, every `a` meets the same set.
pub(in crate::xml) struct NodeSet {
    pub places: RangeSet,
    strings: OnceCell<HashSet<String>>,
    numbers: OnceCell<Numbers>,
}

/// The string values of some nodes, read as numbers.
struct Numbers {
    /// Those that are not NaN, in order.
    sorted: Vec<f64>,
    has_nan: bool,
}

impl Value {
    pub(super) fn of_places(places: RangeSet) -> Self {
        Self::Nodes(Rc::new(NodeSet { places, strings: OnceCell::new(), numbers: OnceCell::new() }))
    }

    /// The places of its nodes. A value of another type has none.
    pub(super) fn into_places(self) -> RangeSet {
        let Self::Nodes(nodes) = self else { return RangeSet::default() };
        match Rc::try_unwrap(nodes) {
            Ok(nodes) => nodes.places,
            Err(shared) => shared.places.clone(),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.places.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(string) => !string.is_empty(),
            Self::Boolean(boolean) => *boolean,
        }
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn as_string(&self, value: Value) -> String {
        match value {
            Value::Nodes(nodes) => match self.first_of(&nodes.places) {
                Some(first) => self.reader.string_value(first),
                None => String::new(),
            },
            Value::Number(number) => number_as_string(number),
            Value::String(string) => string,
            Value::Boolean(boolean) => boolean.to_string(),
        }
    }

    pub(super) fn as_number(&self, value: Value) -> f64 {
        match value {
            Value::Number(number) => number,
            Value::Boolean(boolean) => boolean.into(),
            Value::Nodes(_) | Value::String(_) => number_in(&self.as_string(value)),
        }
    }

    /// The one of `nodes` that comes first in the document.
    pub(super) fn first_of(&self, nodes: &RangeSet) -> Option<u64> {
        self.reader.in_document_order(nodes).first().copied()
    }

    pub(super) fn compare(&self, left: Value, comparison: Comparison, right: Value) -> bool {
        let is_equality = comparison.is_equality();
        match (&left, &right) {
            (Value::Nodes(_), Value::Boolean(_)) | (Value::Boolean(_), Value::Nodes(_)) => {
                comparison.holds(left.is_true().into(), right.is_true().into())
            }
            (Value::Nodes(nodes), _) => self.some_node_compares(nodes, comparison, right),
            (_, Value::Nodes(nodes)) => self.some_node_compares(nodes, comparison.mirrored(), left),
            (Value::Boolean(_), _) | (_, Value::Boolean(_)) if is_equality => {
                comparison.holds(left.is_true().into(), right.is_true().into())
            }
            (Value::String(left), Value::String(right)) if is_equality => {
                (left == right) == (comparison == Comparison::Equal)
            }
            _ => comparison.holds(self.as_number(left), self.as_number(right)),
        }
    }

    /// Whether one of `nodes` compares so with `other`, or with one of its nodes.
    fn some_node_compares(&self, nodes: &NodeSet, comparison: Comparison, other: Value) -> bool {
        let differs_from = |string: &String| self.strings(nodes).iter().any(|own| own != string);
        match (&other, comparison) {
            _ if nodes.places.is_empty() => false,
            (Value::String(string), Comparison::Equal) => self.strings(nodes).contains(string),
            (Value::String(string), Comparison::NotEqual) => differs_from(string),
            (Value::Nodes(others), Comparison::Equal) => {
                !self.strings(nodes).is_disjoint(self.strings(others))
            }
            (Value::Nodes(others), Comparison::NotEqual) => {
                self.strings(others).iter().any(differs_from)
            }
            (Value::Nodes(others), _) => {
                let mut extremes = self.numbers(others).extremes();
                extremes.any(|extreme| self.numbers(nodes).some_compares(comparison, extreme))
            }
            _ => self.numbers(nodes).some_compares(comparison, self.as_number(other)),
        }
    }

    fn strings<'n>(&self, nodes: &'n NodeSet) -> &'n HashSet<String> {
        let read = || {
            self.reader
                .each(nodes.places.iter())
                .map(|place| self.reader.string_value(place))
                .collect()
        };
        nodes.strings.get_or_init(read)
    }

    fn numbers<'n>(&self, nodes: &'n NodeSet) -> &'n Numbers {
        nodes.numbers.get_or_init(|| {
            let all = self
                .reader
                .each(nodes.places.iter())
                .map(|place| number_in(&self.reader.string_value(place)));
            let mut sorted = Vec::from_iter(all.filter(|number| !number.is_nan()));
            sorted.sort_unstable_by(f64::total_cmp);
            Numbers { has_nan: (sorted.len() as u64) < nodes.places.len(), sorted }
        })
    }
}

impl Numbers {
    /// The least and the greatest. If any number is less than another, or differs, one of these is.
    fn extremes(&self) -> impl Iterator<Item = f64> {
        self.sorted.first().into_iter().chain(self.sorted.last()).copied()
    }

    fn some_compares(&self, comparison: Comparison, other: f64) -> bool {
        match comparison {
            Comparison::Equal => {
                let at = self.sorted.partition_point(|&number| number < other);
                self.sorted.get(at) == Some(&other)
            }
            Comparison::NotEqual if self.has_nan => true,
            _ => self.extremes().any(|extreme| comparison.holds(extreme, other)),
        }
    }
}
