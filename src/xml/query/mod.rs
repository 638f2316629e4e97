//! The part of XPath that the index answers.

use std::str::FromStr;

use super::NodeKind;
use super::scanner::{Scanned, Scanner};
use crate::{Error, Result};

/// A path of names, which may end in an attribute and in one `contains` test.
///
/// | query | selects |
/// |---|---|
/// | `//a/b` | every element `b` whose parent is an `a` |
/// | `/a/b` | the same, where `a` is the root element |
/// | `//a/@b`, `//@b` | the attribute `b` of every `a`, or of any element |
/// | `//a/b[contains(., "text")]` | those elements that have `text` in one of their own text nodes |
/// | `//a/@b[contains(., "text")]` | those attributes that have `text` in their value |
///
/// Names match as they are written, prefix included. Unlike in XPath, `contains` does not look at
/// the text of an element's descendants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub(super) path: Vec<(NodeKind, String)>,
    /// Empty if there is no test, since everything contains that.
    pub(super) contains: String,
}

impl Query {
    /// Reads a query, in time linear in it. Any other XPath is refused with an error that names it.
    pub fn parse(text: &str) -> Result<Self> {
        let mut input = Scanner(text);
        Self::read(&mut input).map_err(|problem| {
            let column = text[..text.len() - input.0.len()].chars().count() + 1;
            Error::Invalid { problem: format!("column {column} of the query: {problem}") }
        })
    }

    fn read(input: &mut Scanner<'_>) -> Scanned<Self> {
        let mut path = Vec::new();
        input.skip_space();
        if !input.eat("//") {
            if !input.eat("/") {
                refuse_unsupported(input)?;
                return Err(refusal(if input.0.is_empty() {
                    "an empty query"
                } else {
                    "a relative path"
                }));
            }
            path.push((NodeKind::Document, String::new()));
        }
        loop {
            input.skip_space();
            let kind = if input.eat("@") { NodeKind::Attribute } else { NodeKind::Element };
            refuse_unsupported(input)?;
            path.push((kind, input.name()?.into()));
            input.skip_space();
            if input.0.starts_with("//") || !input.eat("/") {
                break;
            } else if kind == NodeKind::Attribute {
                return Err(refusal("a step after an attribute"));
            }
        }
        let contains = if input.eat("[") { predicate(input)?.into() } else { String::new() };
        input.skip_space();
        refuse_unsupported(input)?;
        match input.0.chars().next() {
            None => Ok(Self { path, contains }),
            Some('/') => Err(refusal("a step after a predicate")),
            Some('[') => Err(refusal("a second predicate")),
            Some(_) => Err(refuse_operator(input, "the end of the query")),
        }
    }
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Reads `contains(., "text")]` and gives the text.
fn predicate<'a>(input: &mut Scanner<'a>) -> Scanned<&'a str> {
    input.skip_space();
    let mut call = Scanner(input.0);
    let is_contains = call.name() == Ok("contains");
    call.skip_space();
    if !(is_contains && call.eat("(")) {
        return Err(match function(input.0) {
            Some(name) => refusal(&format!("`{name}()`")),
            None if input.0.starts_with(|c: char| c.is_ascii_digit()) => {
                refusal("a positional predicate")
            }
            None if input.0.starts_with('@') => refusal("a predicate on an attribute"),
            None => refusal("a predicate other than `contains`"),
        });
    }
    *input = call;
    input.skip_space();
    let on_self = input.eat(".");
    input.skip_space();
    if !(on_self && input.eat(",")) {
        return Err(refusal("`contains` with a first argument other than `.`"));
    }
    input.skip_space();
    let text = input.literal()?;
    input.skip_space();
    input.expect(")")?;
    input.skip_space();
    if input.eat("]") { Ok(text) } else { Err(refuse_operator(input, "`]`")) }
}

/// The name of the function or node test that `rest` starts with.
fn function(rest: &str) -> Option<&str> {
    let mut input = Scanner(rest);
    let name = input.name().ok()?;
    input.skip_space();
    input.eat("(").then_some(name)
}

/// The feature of XPath that `rest` starts with, if it is one that is known and not supported.
fn unsupported(rest: &str) -> Option<String> {
    const SIGNS: [(&str, &str); 7] = [
        ("//", "`//` after the start"),
        ("*", "the wildcard `*`"),
        ("..", "the parent step `..`"),
        (".", "the self step `.`"),
        ("|", "the union `|`"),
        ("$", "a variable"),
        ("(", "an expression in parentheses"),
    ];
    let mut input = Scanner(rest);
    let Ok(name) = input.name() else {
        return SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)).map(|&(_, name)| name.into());
    };
    if let Some((axis, _)) = name.split_once("::") {
        Some(format!("the axis `{axis}::`"))
    } else if name.ends_with(':') && input.eat("*") {
        Some("the wildcard `*`".into())
    } else {
        function(rest).map(|name| format!("`{name}()`"))
    }
}

fn refuse_unsupported(input: &Scanner<'_>) -> Scanned {
    unsupported(input.0).map_or(Ok(()), |feature| Err(refusal(&feature)))
}

fn refuse_operator(input: &Scanner<'_>, expected: &str) -> String {
    const OPERATORS: [&str; 12] =
        ["and", "or", "div", "mod", "!=", "<=", ">=", "=", "<", ">", "+", "-"];
    match Scanner(input.0).eat_any(&OPERATORS) {
        Some(operator) => refusal(&format!("the operator `{operator}`")),
        None => input.expected(expected),
    }
}

fn refusal(feature: &str) -> String {
    format!(
        "{feature} is not supported: a query is like //a/b, //a/@b or //a/b[contains(., \"text\")]"
    )
}
