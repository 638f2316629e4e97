//! Reading a path: its steps, with their axes, node tests and predicates.

use super::{QueryParser, nodes_for, rewrite};
use crate::xml::NodeKind;
use crate::xml::query::expression::{Axis, Expression, NodeTest, Path, Side, Start, Step};
use crate::xml::query::names::is_reserved_prefix;
use crate::xml::scanner::Scanned;
use crate::xml::syntax::{is_name_start, is_space};

impl QueryParser<'_> {
    /// Reads a path, or a primary expression that nothing follows.
    pub(super) fn path(&mut self) -> Scanned<Expression> {
        let mut path = Path::CONTEXT;
        if let Some(primary) = self.primary()? {
            self.input.skip_space();
            if !self.input.0.starts_with(['[', '/']) {
                return Ok(primary);
            }
            let nodes = nodes_for("a predicate or a step", primary)?;
            path.start = Start::Nodes(Box::new(nodes), self.predicates()?);
        } else if let Some(rest) = self.input.0.strip_prefix('/') {
            path.start = Start::Root;
            if !rest.starts_with('/') && !starts_with_step(rest) {
                self.input.eat("/");
                return Ok(Expression::Path(path));
            }
        } else if starts_with_step(self.input.0) {
            rewrite::add_step(&mut path, self.step()?);
        } else {
            return Err(self.input.expected("an expression"));
        }
        while self.eat("/") {
            if self.input.eat("/") {
                path.steps.push(Step::along(Axis::DescendantOrItself));
            }
            rewrite::add_step(&mut path, self.step()?);
        }
        Ok(Expression::Path(path))
    }

    fn step(&mut self) -> Scanned<Step> {
        let (axis, test) = if self.eat("..") {
            (Axis::Parent, NodeTest::Any)
        } else if self.input.eat(".") {
            (Axis::Itself, NodeTest::Any)
        } else {
            let (axis, kind) = self.axis()?;
            (axis, self.node_test(axis, kind)?)
        };
        Ok(Step { axis, test, predicates: self.predicates()? })
    }

    fn predicates(&mut self) -> Scanned<Vec<Expression>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(rewrite::predicate(self.nested()?));
            self.expect("]")?;
        }
        Ok(predicates)
    }

    /// Reads any axis. Gives it, and the kind of node that a name stands for on it.
    fn axis(&mut self) -> Scanned<(Axis, NodeKind)> {
        if self.input.eat("@") {
            return Ok((Axis::Child, NodeKind::Attribute));
        }
        let Some(name) = self.next_name().filter(|name| self.is_followed_by(name, "::")) else {
            return Ok((Axis::Child, NodeKind::Element));
        };
        let axis = match name {
            "child" | "attribute" => Axis::Child,
            "descendant" => Axis::Descendant,
            "descendant-or-self" => Axis::DescendantOrItself,
            "parent" => Axis::Parent,
            "ancestor" => Axis::Ancestor,
            "ancestor-or-self" => Axis::AncestorOrItself,
            "self" => Axis::Itself,
            "preceding-sibling" => Axis::Sibling(Side::Preceding),
            "following-sibling" => Axis::Sibling(Side::Following),
            "preceding" => Axis::Beyond(Side::Preceding),
            "following" => Axis::Beyond(Side::Following),
            "namespace" => return Err("the axis `namespace::` is not supported".into()),
            _ => return Err(format!("XPath has no axis `{name}::`")),
        };
        self.input.eat(name);
        self.expect("::")?;
        Ok((axis, if name == "attribute" { NodeKind::Attribute } else { NodeKind::Element }))
    }

    fn node_test(&mut self, axis: Axis, kind: NodeKind) -> Scanned<NodeTest> {
        if self.eat("*") {
            return Ok(NodeTest::Prefixed(kind, String::new()));
        }
        let name = self.next_name().ok_or_else(|| self.input.expected("a name"))?;
        if !self.is_followed_by(name, "(") {
            return self.name_test(kind, name);
        }
        let test = self.kind_test(name)?;
        Ok(match (test, kind, axis) {
            (NodeTest::Any, NodeKind::Attribute, _) => NodeTest::Prefixed(kind, String::new()),
            (_, NodeKind::Attribute, _) => NodeTest::Nothing,
            (
                NodeTest::Any,
                _,
                Axis::Child | Axis::Descendant | Axis::Sibling(_) | Axis::Beyond(_),
            ) => NodeTest::Content,
            (test, ..) => test,
        })
    }

    /// Reads `name`, which comes next, and the `*` after it if it is a prefix.
    fn name_test(&mut self, kind: NodeKind, name: &str) -> Scanned<NodeTest> {
        let is_wildcard = name.ends_with(':') && self.input.0[name.len()..].starts_with('*');
        let as_written = if is_wildcard { NodeTest::Prefixed } else { NodeTest::Named };
        let test = match (&self.bindings, name.split_once(':')) {
            (None, halves) => {
                let prefix = halves.map(|(prefix, _)| prefix);
                let bindable = prefix.filter(|p| !p.is_empty() && !is_reserved_prefix(p));
                self.written_prefixes.extend(bindable.map(String::from));
                as_written(kind, name.into())
            }
            (Some(bindings), Some((prefix, local_name))) => {
                let local_name = (!is_wildcard).then(|| local_name.into());
                NodeTest::InNamespace { kind, uri: bindings.uri(prefix)?, local_name }
            }
            (Some(_), None) if kind == NodeKind::Element => {
                NodeTest::InNamespace { kind, uri: "".into(), local_name: Some(name.into()) }
            }
            // To XPath, a namespace declaration is no attribute.
            (Some(_), None) if name == "xmlns" => NodeTest::Nothing,
            // A default namespace does not apply to attributes.
            (Some(_), None) => as_written(kind, name.into()),
        };
        self.input.eat(name);
        if is_wildcard {
            self.input.eat("*");
        }
        Ok(test)
    }

    /// Reads a test that is written like a call of `name`, which comes next.
    fn kind_test(&mut self, name: &str) -> Scanned<NodeTest> {
        let mut test = test_of_kind(name).ok_or_else(|| {
            format!("`{name}()` cannot be a step: a function takes its path as an argument")
        })?;
        self.input.eat(name);
        self.expect("(")?;
        self.input.skip_space();
        if name == "processing-instruction" && self.input.at_quote() {
            test = NodeTest::Named(NodeKind::ProcessingInstruction, self.input.literal()?.into());
        }
        self.expect(")")?;
        Ok(test)
    }
}

fn starts_with_step(text: &str) -> bool {
    let text = text.trim_start_matches(is_space);
    text.starts_with(|c| is_name_start(c) || matches!(c, '.' | '@' | '*'))
}

/// Whether what looks like a call of `name` is a node test.
pub(super) fn is_kind_test(name: &str) -> bool {
    test_of_kind(name).is_some()
}

fn test_of_kind(name: &str) -> Option<NodeTest> {
    let kind = match name {
        "node" => return Some(NodeTest::Any),
        "text" => NodeKind::Text,
        "comment" => NodeKind::Comment,
        "processing-instruction" => NodeKind::ProcessingInstruction,
        _ => return None,
    };
    Some(NodeTest::Prefixed(kind, String::new()))
}
