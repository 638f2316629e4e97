//! From the text of a query to its paths, by recursive descent.
//!
//! ```text
//! query       = paths
//! paths       = path { "|" path }
//! path        = [ "/" | "//" ] step { ( "/" | "//" ) step }
//! step        = ( "." | ".." | [ "@" ] test ) { "[" or "]" }
//! or          = and { "or" and }
//! and         = comparison { "and" comparison }
//! comparison  = operand [ ( "=" | "!=" | "<" | "<=" | ">" | ">=" ) operand ]
//! operand     = literal | number | function | "(" or ")" | paths
//! ```

use super::strings::number_in;
use super::{
    Axis, Base, Comparison, Condition, Count, LocationPath, LocationStep, NodeTest, Query,
    StringTest,
};
use crate::xml::NodeKind;
use crate::xml::scanner::{Scanned, Scanner};
use crate::xml::syntax::is_name_char;
use crate::xml::values::Pattern;
use crate::{Error, Float, Location, Result};

/// The most brackets and parentheses around any part of a query. It bounds the recursion.
const MAX_NESTING: usize = 32;

pub(super) fn query(text: &str) -> Result<Query> {
    let mut parser = QueryParser { input: Scanner(text), nesting: 0 };
    parser.query().map_err(|problem| {
        let read = &text[..text.len() - parser.input.0.len()];
        let column = read.chars().count() + 1;
        let problem = format!("column {column} of the query: {problem}");
        Error::Invalid { problem, location: Some(Location::after(read)) }
    })
}

/// What an expression turns out to be.
enum Operand {
    Paths(Vec<LocationPath>),
    Literal(String),
    Count(Count),
    Condition(Condition),
}

struct QueryParser<'a> {
    input: Scanner<'a>,
    nesting: usize,
}

impl QueryParser<'_> {
    fn query(&mut self) -> Scanned<Query> {
        self.input.skip_space();
        if self.input.0.is_empty() {
            return Err(unsupported("an empty query"));
        }
        let paths = self.paths()?;
        if !self.input.0.is_empty() {
            return Err(self.unexpected("the end of the query"));
        }
        if paths.iter().any(|path| !path.is_absolute) {
            return Err(unsupported("a relative path") + ": start it with `/` or `//`");
        }
        Ok(Query { paths })
    }

    fn paths(&mut self) -> Scanned<Vec<LocationPath>> {
        let mut paths = vec![self.path()?];
        while self.eat("|") {
            paths.push(self.path()?);
        }
        Ok(paths)
    }

    fn path(&mut self) -> Scanned<LocationPath> {
        let mut slashes = self.slashes();
        let mut path = LocationPath { is_absolute: slashes.is_some(), steps: Vec::new() };
        self.input.skip_space();
        let step_follows = self.input.0.starts_with(|c| is_name_char(c) || "@*$(".contains(c));
        if slashes == Some("/") && !step_follows {
            return Ok(path);
        }
        loop {
            let mut step = self.step()?;
            match (slashes, step.axis) {
                (Some("//"), Axis::Child) => step.axis = Axis::Descendant,
                (Some("//"), _) => path.steps.push(LocationStep::along(Axis::DescendantOrItself)),
                _ => {}
            }
            path.steps.push(step);
            slashes = self.slashes();
            if slashes.is_none() {
                return Ok(path);
            }
        }
    }

    fn slashes(&mut self) -> Option<&'static str> {
        self.input.skip_space();
        self.input.eat_any(&["//", "/"])
    }

    fn step(&mut self) -> Scanned<LocationStep> {
        let mut step = if self.eat("..") {
            LocationStep::along(Axis::Parent)
        } else if self.eat(".") {
            LocationStep::along(Axis::Itself)
        } else {
            let kind = if self.eat("@") { NodeKind::Attribute } else { NodeKind::Element };
            LocationStep { test: self.node_test(kind)?, ..LocationStep::along(Axis::Child) }
        };
        while self.eat("[") {
            step.predicates.push(match self.enclosed("]")? {
                Operand::Count(count) => {
                    Condition::Position(Count::of(Base::Position), Comparison::Equal, count)
                }
                operand => operand.into_condition()?,
            });
        }
        Ok(step)
    }

    fn node_test(&mut self, kind: NodeKind) -> Scanned<NodeTest> {
        if self.eat("*") {
            return Ok(NodeTest::Prefixed(kind, String::new()));
        } else if self.input.0.starts_with('$') {
            return Err(unsupported("a variable"));
        } else if self.input.0.starts_with('(') {
            return Err(unsupported("a path in parentheses"));
        }
        let is_call = self.function_name().is_some();
        let name = Scanner(self.input.0).name()?;
        if let Some((axis, _)) = name.split_once("::") {
            return Err(unsupported(&format!("the axis `{axis}::`")));
        }
        if is_call {
            let test = if kind == NodeKind::Element { kind_test(name) } else { None };
            let test = test.ok_or_else(|| unsupported(&format!("`{name}()` here")))?;
            self.open_call()?;
            return self.expect(")").map(|()| test);
        }
        self.input.name()?;
        if name.ends_with(':') && self.input.eat("*") {
            return Ok(NodeTest::Prefixed(kind, name.into()));
        }
        Ok(NodeTest::Named(kind, name.into()))
    }

    /// Reads an expression, and the `closing` sign after it.
    fn enclosed(&mut self, closing: &str) -> Scanned<Operand> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(format!("it is nested more than {MAX_NESTING} deep"));
        }
        let all = |parser: &mut Self| parser.joined("and", Condition::All, Self::comparison);
        let operand = self.joined("or", Condition::Any, all)?;
        self.nesting -= 1;
        self.expect(closing).map(|()| operand)
    }

    /// Reads one `part`, or several with `word` between them.
    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: impl Fn(&mut Self) -> Scanned<Operand>,
    ) -> Scanned<Operand> {
        let first = part(self)?;
        if !self.eat_word(word) {
            return Ok(first);
        }
        let mut conditions = vec![first.into_condition()?];
        loop {
            conditions.push(part(self)?.into_condition()?);
            if !self.eat_word(word) {
                return Ok(Operand::Condition(join(conditions)));
            }
        }
    }

    fn comparison(&mut self) -> Scanned<Operand> {
        const SIGNS: [(&str, Comparison); 6] = [
            ("=", Comparison::Equal),
            ("!=", Comparison::NotEqual),
            ("<=", Comparison::LessOrEqual),
            ("<", Comparison::Less),
            (">=", Comparison::GreaterOrEqual),
            (">", Comparison::Greater),
        ];
        let left = self.operand()?;
        match SIGNS.into_iter().find(|(sign, _)| self.eat(sign)) {
            Some((_, comparison)) => {
                compare(left, comparison, self.operand()?).map(Operand::Condition)
            }
            None => Ok(left),
        }
    }

    fn operand(&mut self) -> Scanned<Operand> {
        self.input.skip_space();
        if self.input.at_quote() {
            return Ok(Operand::Literal(self.input.literal()?.into()));
        } else if let Some(plus) = self.number() {
            return Ok(Operand::Count(Count { base: Base::Zero, plus }));
        } else if self.eat("(") {
            return self.enclosed(")");
        }
        match self.function_name() {
            Some("position") => self.count(Base::Position),
            Some("last") => self.count(Base::Last),
            Some("contains") => self.search(Pattern::anywhere),
            Some("starts-with") => self.search(Pattern::at_start),
            Some("not") => {
                self.open_call()?;
                let condition = self.enclosed(")")?.into_condition()?;
                Ok(Operand::Condition(Condition::Not(Box::new(condition))))
            }
            _ => self.paths().map(Operand::Paths),
        }
    }

    /// Reads a call of `position` or `last`, and a number that is added or subtracted.
    fn count(&mut self, base: Base) -> Scanned<Operand> {
        self.open_call()?;
        self.expect(")")?;
        let mut count = Count::of(base);
        if self.eat("+") || self.input.0.starts_with('-') {
            count.plus = self.number().ok_or_else(|| self.input.expected("a number"))?;
        }
        Ok(Operand::Count(count))
    }

    /// Reads a call of `contains` or `starts-with`.
    fn search(&mut self, pattern_of: fn(&str) -> Pattern) -> Scanned<Operand> {
        self.open_call()?;
        let Operand::Paths(paths) = self.enclosed(",")? else {
            return Err(unsupported("a first argument that is not a path"));
        };
        let Operand::Literal(text) = self.enclosed(")")? else {
            return Err(unsupported("a second argument that is not in quotes"));
        };
        let test = StringTest::Matches(pattern_of(&text));
        Ok(Operand::Condition(match &paths[..] {
            // Every string has the empty one in it, even that of no node.
            _ if text.is_empty() => Condition::All(Vec::new()),
            [path] if path.leads_to_at_most_one_node() => some_node(paths, Condition::Is(test)),
            _ => Condition::First(paths, test),
        }))
    }

    /// Reads a number, with any minus sign, if one comes next.
    fn number(&mut self) -> Option<Float> {
        let mut ahead = Scanner(self.input.0);
        ahead.skip_space();
        let sign = if ahead.eat("-") { -1.0 } else { 1.0 };
        ahead.skip_space();
        let number =
            Float::new(sign * number_in(ahead.take_while(|c| c.is_ascii_digit() || c == '.')))?;
        self.input = ahead;
        Some(number)
    }

    /// The name that comes next, if a parenthesis follows it. Nothing is taken.
    fn function_name(&self) -> Option<&str> {
        let mut ahead = Scanner(self.input.0);
        let name = ahead.name().ok()?;
        ahead.skip_space();
        ahead.eat("(").then_some(name)
    }

    fn open_call(&mut self) -> Scanned {
        self.input.name()?;
        self.expect("(")
    }

    /// Skips white space, and takes `sign` if it comes next.
    fn eat(&mut self, sign: &str) -> bool {
        self.input.skip_space();
        self.input.eat(sign)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.input.skip_space();
        Scanner(self.input.0).name() == Ok(word) && self.input.eat(word)
    }

    fn expect(&mut self, sign: &str) -> Scanned {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// The message for what stands where something else was `expected`.
    fn unexpected(&self, expected: &str) -> String {
        const OPERATORS: [&str; 13] =
            ["and", "or", "div", "mod", "!=", "<=", ">=", "=", "<", ">", "+", "-", "*"];
        match Scanner(self.input.0).eat_any(&OPERATORS) {
            Some(operator) => unsupported(&format!("the operator `{operator}` here")),
            None => self.input.expected(expected),
        }
    }
}

fn unsupported(feature: &str) -> String {
    format!("{feature} is not supported")
}

/// The node test that is written like a call of `name`.
fn kind_test(name: &str) -> Option<NodeTest> {
    let kind = match name {
        "node" => return Some(NodeTest::Content),
        "text" => NodeKind::Text,
        "comment" => NodeKind::Comment,
        "processing-instruction" => NodeKind::ProcessingInstruction,
        _ => return None,
    };
    Some(NodeTest::Prefixed(kind, String::new()))
}

fn compare(left: Operand, comparison: Comparison, right: Operand) -> Scanned<Condition> {
    let are_equal = comparison == Comparison::Equal;
    let is_ordering = !are_equal && comparison != Comparison::NotEqual;
    let as_number = |number| Condition::Is(StringTest::Number(comparison, number));
    Ok(match (left, right) {
        (Operand::Count(left), Operand::Count(right)) => {
            Condition::Position(left, comparison, right)
        }
        (Operand::Paths(paths), Operand::Count(Count { base: Base::Zero, plus })) => {
            some_node(paths, as_number(plus))
        }
        (Operand::Paths(paths), Operand::Literal(text)) if is_ordering => {
            let number = Float::new(number_in(&text));
            let number =
                number.ok_or_else(|| format!("XPath orders only numbers, and {text:?} is none"))?;
            some_node(paths, as_number(number))
        }
        (Operand::Paths(paths), Operand::Literal(text)) => {
            let equals = Condition::Is(StringTest::Matches(Pattern::whole(&text)));
            some_node(paths, if are_equal { equals } else { Condition::Not(Box::new(equals)) })
        }
        (Operand::Paths(left), Operand::Paths(right)) if !is_ordering => {
            Condition::Join { left, right, are_equal }
        }
        (left @ (Operand::Literal(_) | Operand::Count(_)), right @ Operand::Paths(_)) => {
            return compare(right, comparison.mirrored(), left);
        }
        _ => return Err(unsupported("a comparison of such operands")),
    })
}

/// The condition that one of `paths` leads to a node that meets `condition`.
fn some_node(paths: Vec<LocationPath>, condition: Condition) -> Condition {
    let with_condition = |mut path: LocationPath| {
        if !path.is_absolute && path.steps == [LocationStep::along(Axis::Itself)] {
            return condition.clone();
        }
        let mut last = path.steps.pop().unwrap_or(LocationStep::along(Axis::Itself));
        last.predicates.push(condition.clone());
        path.steps.push(last);
        Condition::Exists(path)
    };
    Condition::Any(paths.into_iter().map(with_condition).collect())
}

impl Operand {
    fn into_condition(self) -> Scanned<Condition> {
        match self {
            Self::Condition(condition) => Ok(condition),
            Self::Paths(paths) => {
                Ok(Condition::Any(paths.into_iter().map(Condition::Exists).collect()))
            }
            Self::Literal(_) | Self::Count(_) => {
                Err(unsupported("a string or a number as a condition"))
            }
        }
    }
}

impl LocationPath {
    fn leads_to_at_most_one_node(&self) -> bool {
        self.steps.iter().all(|step| {
            matches!(
                (step.axis, &step.test),
                (Axis::Itself | Axis::Parent, _)
                    | (Axis::Child, NodeTest::Named(NodeKind::Attribute, _))
            )
        })
    }
}

impl LocationStep {
    /// A step that keeps every node.
    fn along(axis: Axis) -> Self {
        Self { axis, test: NodeTest::Any, predicates: Vec::new() }
    }
}

impl Count {
    fn of(base: Base) -> Self {
        Self { base, plus: Float::default() }
    }
}
