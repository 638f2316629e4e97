//! What the core functions of XPath compute.

use super::Evaluator;
use super::evaluate::Context;
use super::expression::Expression;
use super::function::Function;
use super::number::{number_in, round};
use super::value::Value;
use crate::meter::Steps;
use crate::xml::syntax::is_space;

impl Evaluator<'_, '_> {
    /// The parser has checked the number of `arguments`, and those that have to be nodes.
    pub(super) fn call(
        &self,
        function: Function,
        arguments: &[Expression],
        context: Context,
    ) -> Value {
        let string = |at: usize| self.string(&arguments[at], context);
        let number = |at: usize| self.as_number(self.value(&arguments[at], context));
        let nodes = || self.nodes(&arguments[0], context);
        let of_first_node = |describe: fn(&Self, u64) -> String| {
            let first = self.first_of(&nodes());
            Value::String(first.map(|place| describe(self, place)).unwrap_or_default())
        };
        match function {
            Function::Last => Value::Number(context.last as f64),
            Function::Position => Value::Number(context.position as f64),
            Function::Count => Value::Number(nodes().len() as f64),
            Function::LocalName => of_first_node(Self::local_name),
            Function::NamespaceUri => of_first_node(Self::namespace_uri),
            Function::Name => of_first_node(Self::written_name),

            Function::String => Value::String(string(0)),
            Function::Concat => Value::String((0..arguments.len()).map(string).collect()),
            Function::StartsWith => Value::Boolean(string(0).starts_with(&string(1))),
            Function::Contains => Value::Boolean(string(0).contains(&string(1))),
            Function::SubstringBefore => {
                Value::String(string(0).split_once(&string(1)).unwrap_or_default().0.into())
            }
            Function::SubstringAfter => {
                Value::String(string(0).split_once(&string(1)).unwrap_or_default().1.into())
            }
            Function::Substring => {
                let length = (arguments.len() > 2).then(|| number(2));
                Value::String(substring(&string(0), number(1), length))
            }
            Function::StringLength => Value::Number(string(0).chars().count() as f64),
            Function::NormalizeSpace => Value::String(normalize_space(&string(0))),
            Function::Translate => {
                let (text, from) = (string(0), string(1));
                let characters = text
                    .chars()
                    .take_while(|_| self.reader.meter.charge(Steps::of_len(from.len())));
                Value::String(translate(characters, &from, &string(2)))
            }

            Function::Boolean => Value::Boolean(self.holds(&arguments[0], context)),
            Function::Not => Value::Boolean(!self.holds(&arguments[0], context)),
            Function::True => Value::Boolean(true),
            Function::False => Value::Boolean(false),
            Function::Lang => {
                let language = self.language(context.place);
                Value::Boolean(language.is_some_and(|tag| is_in_language(&tag, &string(0))))
            }

            Function::Number => Value::Number(number(0)),
            Function::Sum => {
                // Rounding makes a sum depend on the order of its terms.
                let ordered = self.reader.each(self.reader.in_document_order(&nodes()));
                let terms = ordered.map(|place| number_in(&self.reader.string_value(place)));
                Value::Number(terms.fold(0.0, |sum, term| sum + term))
            }
            Function::Floor => Value::Number(number(0).floor()),
            Function::Ceiling => Value::Number(number(0).ceil()),
            Function::Round => Value::Number(round(number(0))),
        }
    }
}

/// The characters from position `start`, where the first has 1. No position compares with NaN.
fn substring(text: &str, start: f64, length: Option<f64>) -> String {
    let end = length.map_or(f64::INFINITY, |length| round(start) + round(length));
    let wanted = round(start)..end;
    let numbered = (1_u64..).zip(text.chars());
    numbered.filter(|&(position, _)| wanted.contains(&(position as f64))).map(|(_, c)| c).collect()
}

fn normalize_space(text: &str) -> String {
    Vec::from_iter(text.split(is_space).filter(|word| !word.is_empty())).join(" ")
}

/// Replaces each character of `from` by the one at its position in `to`, or else removes it.
fn translate(text: impl Iterator<Item = char>, from: &str, to: &str) -> String {
    let [from, to] = [from, to].map(|characters| Vec::from_iter(characters.chars()));
    let translated = |c| match from.iter().position(|&other| other == c) {
        Some(at) => to.get(at).copied(),
        None => Some(c),
    };
    text.filter_map(translated).collect()
}

/// Whether `tag` is `language` or a variety of it, as `en-GB` is of `en`.
fn is_in_language(tag: &str, language: &str) -> bool {
    tag.split_at_checked(language.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(language) && (rest.is_empty() || rest.starts_with('-'))
    })
}
