//! From the text of a query to its expression, by recursive descent.
//!
//! ```text
//! expression  = and { "or" and }
//! and         = operations { "and" operations }
//! operations  = signed { operator signed }                by the precedence of `OPERATORS`
//! signed      = { "-" } path { "|" path }
//! path        = [ "/" | "//" ] steps  |  "/"  |  primary { predicate } [ ( "/" | "//" ) steps ]
//! primary     = literal | number | call | "(" expression ")"
//! steps       = step { ( "/" | "//" ) step }
//! step        = ( "." | ".." | [ "@" | axis "::" ] test ) { predicate }
//! predicate   = "[" expression "]"
//! ```

mod paths;
mod rewrite;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Query;
use super::expression::{Comparison, Expression, Operator, Path};
use super::function::{Function, Type};
use super::names::Bindings;
use crate::Meter;
use crate::xml::scanner::{Scanned, Scanner};
use crate::xml::syntax::is_name_start;
use crate::{Error, Float, Location, Result};

/// The most brackets and parentheses around any piece of a query. It bounds the recursion, so that
/// even an unoptimised build needs less than half of the 2 MiB of stack that a new thread has.
const MAX_NESTING: usize = 32;
/// The longest query. That leaves room for a generated list of tens of thousands of alternatives.
const MAX_BYTES: usize = 1 << 20;

/// The operators in groups, from those that bind least. A sign comes before any that it starts with.
const OPERATORS: [&[(&str, Operator)]; 4] = [
    &[("=", Operator::Compare(Comparison::Equal)), ("!=", Operator::Compare(Comparison::NotEqual))],
    &[
        ("<=", Operator::Compare(Comparison::LessOrEqual)),
        ("<", Operator::Compare(Comparison::Less)),
        (">=", Operator::Compare(Comparison::GreaterOrEqual)),
        (">", Operator::Compare(Comparison::Greater)),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("div", Operator::Divide), ("mod", Operator::Remainder)],
];

/// Without `bindings`, names match as they are written.
pub(super) fn query(text: &str, bindings: Option<Bindings<'_>>) -> Result<Query> {
    if text.len() > MAX_BYTES {
        return Err(Error::TooLarge { what: "bytes in the query", limit: MAX_BYTES as u64 });
    }
    let written_prefixes = BTreeSet::new();
    let mut parser = QueryParser { input: Scanner(text), nesting: 0, bindings, written_prefixes };
    match parser.query() {
        Ok(expression) => Ok(Query {
            expression,
            written_prefixes: parser.written_prefixes,
            meter: Meter::default(),
        }),
        Err(problem) => {
            let read = &text[..text.len() - parser.input.0.len()];
            let column = read.chars().count() + 1;
            let problem = format!("column {column} of the query: {problem}");
            Err(Error::Invalid { problem, location: Some(Location::after(read)) })
        }
    }
}

struct QueryParser<'a> {
    input: Scanner<'a>,
    nesting: usize,
    bindings: Option<Bindings<'a>>,
    written_prefixes: BTreeSet<String>,
}

impl<'a> QueryParser<'a> {
    fn query(&mut self) -> Scanned<Expression> {
        let expression = self.expression()?;
        if !self.input.0.is_empty() {
            return Err(self.input.expected("an operator or the end of the query"));
        }
        Ok(expression)
    }

    /// Reads an expression that stands in brackets or parentheses.
    fn nested(&mut self) -> Scanned<Expression> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(format!("it is nested more than {MAX_NESTING} deep"));
        }
        let expression = self.expression();
        self.nesting -= 1;
        expression
    }

    fn expression(&mut self) -> Scanned<Expression> {
        self.joined("or", Expression::Any, |parser| {
            parser.joined("and", Expression::All, |parser| parser.operations(0))
        })
    }

    /// Reads one `operand`, or several with `word` between them.
    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Expression>) -> Expression,
        operand: fn(&mut Self) -> Scanned<Expression>,
    ) -> Scanned<Expression> {
        let first = operand(self)?;
        if !self.eat_operator(word) {
            return Ok(first);
        }
        let mut operands = vec![first, operand(self)?];
        while self.eat_operator(word) {
            operands.push(operand(self)?);
        }
        Ok(join(operands))
    }

    /// Reads operands that are joined by operators of `first_group` or a later one.
    fn operations(&mut self, first_group: usize) -> Scanned<Expression> {
        let mut left = self.signed()?;
        while let Some((group, operator)) = self.operator(first_group) {
            left = rewrite::operation(left, operator, self.operations(group + 1)?);
        }
        Ok(left)
    }

    /// Takes an operator of `first_group` or a later one, if one comes next.
    fn operator(&mut self, first_group: usize) -> Option<(usize, Operator)> {
        self.input.skip_space();
        if self.input.0.is_empty() || self.input.0.starts_with([']', ')', ',']) {
            return None;
        }
        for (group, operators) in OPERATORS.iter().enumerate().skip(first_group) {
            if let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.eat_operator(sign))
            {
                return Some((group, operator));
            }
        }
        None
    }

    fn signed(&mut self) -> Scanned<Expression> {
        let mut sign = None;
        while self.eat("-") {
            sign = Some(-sign.unwrap_or(1.0));
        }
        let operand = self.union()?;
        Ok(match sign {
            Some(sign) => rewrite::with_sign(sign, operand),
            None => operand,
        })
    }

    fn union(&mut self) -> Scanned<Expression> {
        let mut operand = self.path()?;
        let mut operands = Vec::new();
        while self.eat("|") {
            operands.push(nodes_for("`|`", operand)?);
            operand = self.path()?;
        }
        if operands.is_empty() {
            return Ok(operand);
        }
        operands.push(nodes_for("`|`", operand)?);
        Ok(Expression::Union(operands))
    }

    /// Reads a literal, a number, a call or an expression in parentheses, if one comes next.
    fn primary(&mut self) -> Scanned<Option<Expression>> {
        self.input.skip_space();
        Ok(Some(if self.input.at_quote() {
            Expression::Literal(self.input.literal()?.into())
        } else if let Some(number) = self.number() {
            Expression::Number(number)
        } else if self.input.eat("(") {
            let expression = self.nested()?;
            self.expect(")")?;
            expression
        } else if self.input.0.starts_with('$') {
            return Err("a variable is not supported: write its value".into());
        } else if let Some(name) = self.called_name().filter(|name| !paths::is_kind_test(name)) {
            self.call(name)?
        } else {
            return Ok(None);
        }))
    }

    /// Reads a number, if one comes next. Like libxml2, and unlike XPath 1.0, it takes an exponent.
    fn number(&mut self) -> Option<Float> {
        let digits = |ahead: &mut Scanner<'_>| ahead.take_while(|c| c.is_ascii_digit()).len();
        let mut ahead = Scanner(self.input.0);
        let whole = digits(&mut ahead);
        let fraction = if ahead.eat(".") { digits(&mut ahead) } else { 0 };
        if whole + fraction == 0 {
            return None;
        }
        let mut exponent = Scanner(ahead.0);
        if exponent.eat_any(&["e+", "e-", "e", "E+", "E-", "E"]).is_some()
            && digits(&mut exponent) > 0
        {
            ahead = exponent;
        }
        let written = &self.input.0[..self.input.0.len() - ahead.0.len()];
        self.input = ahead;
        Float::new(written.parse().ok()?)
    }

    fn call(&mut self, name: &str) -> Scanned<Expression> {
        let (function, counts) = Function::named(name).ok_or_else(|| match name {
            "id" => "`id()` is not supported: compare the attribute, as in `//*[@id = 'x']`".into(),
            _ => format!("XPath 1.0 has no function `{name}()`"),
        })?;
        let start = Scanner(self.input.0);
        self.input.eat(name);
        self.expect("(")?;
        let mut arguments = Vec::new();
        if !self.eat(")") {
            arguments.push(self.nested()?);
            while self.eat(",") {
                arguments.push(self.nested()?);
            }
            self.expect(")")?;
        }
        let call = checked_call(name, function, counts, arguments);
        if call.is_err() {
            self.input = start;
        }
        call
    }

    /// The name that comes next, up to any `::`. Nothing is taken.
    fn next_name(&self) -> Option<&'a str> {
        let name = Scanner(self.input.0).name().ok()?;
        let end = name.as_bytes().windows(2).position(|pair| pair == b"::").unwrap_or(name.len());
        (end > 0).then(|| &name[..end])
    }

    /// The name that comes next, if a parenthesis follows it. Nothing is taken.
    fn called_name(&self) -> Option<&'a str> {
        self.next_name().filter(|name| self.is_followed_by(name, "("))
    }

    /// Whether `sign` comes after `name`, which comes next.
    fn is_followed_by(&self, name: &str, sign: &str) -> bool {
        let mut ahead = Scanner(&self.input.0[name.len()..]);
        ahead.skip_space();
        ahead.eat(sign)
    }

    /// Skips white space, and takes `sign` if it comes next.
    fn eat(&mut self, sign: &str) -> bool {
        self.input.skip_space();
        self.input.eat(sign)
    }

    /// Like [`eat`](Self::eat), but `or` is not taken from `order`. No name can stand where an
    /// operator does, so it is taken from `or.` and `or1`.
    fn eat_operator(&mut self, operator: &str) -> bool {
        self.input.skip_space();
        let Some(rest) = self.input.0.strip_prefix(operator) else { return false };
        let is_longer_word = operator.starts_with(is_name_start) && rest.starts_with(is_name_start);
        !is_longer_word && self.input.eat(operator)
    }

    fn expect(&mut self, sign: &str) -> Scanned {
        self.input.skip_space();
        self.input.expect(sign)
    }
}

/// The call of `function`, if it takes these arguments. `counts` says how many it may have.
fn checked_call(
    name: &str,
    function: Function,
    counts: RangeInclusive<usize>,
    mut arguments: Vec<Expression>,
) -> Scanned<Expression> {
    if !counts.contains(&arguments.len()) {
        let wanted = match counts.into_inner() {
            (1, 1) => "1 argument".into(),
            (least, usize::MAX) => format!("{least} or more arguments"),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        return Err(format!("`{name}()` takes {wanted}, and has {}", arguments.len()));
    }
    if arguments.is_empty() && counts.contains(&1) {
        arguments.push(Expression::Path(Path::CONTEXT));
    }
    if function.takes_nodes() {
        let nodes = nodes_for(&format!("`{name}()`"), arguments.remove(0))?;
        arguments.push(nodes);
    }
    Ok(rewrite::call(function, arguments))
}

/// Gives back `expression` if it is a set of nodes, which `user` needs it to be.
fn nodes_for(user: &str, expression: Expression) -> Scanned<Expression> {
    let found = match expression.result_type() {
        Type::Nodes => return Ok(expression),
        Type::Number => "a number",
        Type::String => "a string",
        Type::Boolean => "a boolean",
    };
    Err(format!("{user} needs nodes, and has {found}"))
}
