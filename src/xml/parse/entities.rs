//! Replacing references, within a limit.

use std::collections::HashSet;

use crate::xml::dtd::Dtd;
use crate::xml::scanner::Scanned;
use crate::xml::syntax::{ANGLE_IN_VALUE, ExpansionBudget, Fault, Reference, is_space, predefined};

/// The entities of a document, and which of them are being expanded.
pub(super) struct Entities<'a> {
    pub dtd: &'a Dtd,
    pub budget: ExpansionBudget,
    active: HashSet<&'a str>,
    /// Whether an entity that may be declared in an unread DTD counts as empty.
    is_lenient: bool,
}

/// What a reference stands for.
pub(super) enum Replacement<'a> {
    Character(char),
    /// Text that is to be parsed in turn, after which its entity is [left](Entities::leave).
    Entity {
        name: &'a str,
        text: &'a str,
    },
}

impl<'a> Entities<'a> {
    pub fn new(dtd: &'a Dtd, budget: ExpansionBudget) -> Self {
        Self { dtd, budget, active: HashSet::new(), is_lenient: false }
    }

    /// Checks that the defaults in the internal subset of `document` could be attributes' values.
    pub fn check_defaults(
        dtd: &'a Dtd,
        budget: ExpansionBudget,
        document: &str,
    ) -> Result<(), Fault> {
        let mut entities = Self { is_lenient: true, ..Self::new(dtd, budget) };
        for default in &dtd.defaults {
            entities.attribute_value(&default.value, false).map_err(|problem| {
                let problem = format!("in the default of `{}`: {problem}", default.attribute);
                Fault::new(document.len() - default.bytes_after, problem)
            })?;
        }
        Ok(())
    }

    pub fn enter(&mut self, reference: Reference<'a>) -> Scanned<Replacement<'a>> {
        let name = match reference {
            Reference::Character(c) => return Ok(Replacement::Character(c)),
            Reference::Entity(name) => name,
        };
        if let Some(c) = predefined(name) {
            return Ok(Replacement::Character(c));
        }
        let is_skipped = self.is_lenient && self.dtd.may_be_declared_elsewhere(name);
        let text = if is_skipped { "" } else { self.dtd.entity(name)? };
        if !self.active.insert(name) {
            return Err(format!("the entity `&{name};` refers to itself"));
        }
        self.budget.spend(text)?;
        Ok(Replacement::Entity { name, text })
    }

    pub fn leave(&mut self, name: &str) {
        self.active.remove(name);
    }

    /// The value of an attribute that is written as `rest`, normalised as XML prescribes.
    pub fn attribute_value(&mut self, mut rest: &'a str, tokenized: bool) -> Scanned<String> {
        let mut value = String::new();
        let mut suspended = Vec::new();
        loop {
            let (plain, markup) = rest.split_at(rest.find(['&', '<']).unwrap_or(rest.len()));
            value.extend(plain.chars().map(|c| if is_space(c) { ' ' } else { c }));
            if let Some(after) = markup.strip_prefix('&') {
                rest = after;
                match self.enter(Reference::take(&mut rest)?)? {
                    Replacement::Character(c) => value.push(c),
                    Replacement::Entity { name, text } => {
                        suspended.push((name, std::mem::replace(&mut rest, text)));
                    }
                }
            } else if !markup.is_empty() {
                return Err(ANGLE_IN_VALUE.into());
            } else if let Some((name, outer)) = suspended.pop() {
                self.leave(name);
                rest = outer;
            } else {
                break;
            }
        }
        if tokenized {
            value =
                value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ");
        }
        Ok(value)
    }
}
