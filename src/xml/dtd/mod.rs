//! Document type declarations: their syntax is checked, and their entities are collected.
//!
//! The *internal subset* is the part within the document, which quick-xml hands over as raw text.
//! The *external subset* is the file that the document names. That is never looked for, but the
//! user may supply its text.

mod external;
mod grammar;
mod xhtml;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::scanner::{Scanned, Scanner};
use super::syntax::{ANGLE_IN_VALUE, BAD_COMMENT, BAD_TARGET, ExpansionBudget, Fault, Reference};
use super::syntax::{is_comment, is_space, is_target, predefined};
use grammar::{alternatives, content_model, external_id};

/// What the rest of the document needs to know of its declarations.
#[derive(Default)]
pub(super) struct Dtd {
    /// The replacement text of each general entity, or none for an external one.
    entities: HashMap<String, Option<Rc<str>>>,
    parameters: HashMap<String, Option<Rc<str>>>,
    /// By element and attribute: whether the declared type is other than CDATA.
    tokenized: HashMap<String, HashMap<String, bool>>,
    /// The defaults of attributes that have references in them.
    pub defaults: Vec<AttributeDefault>,
    /// Whether some declarations have not been read.
    incomplete: bool,
    /// Whether a public identifier has called for XHTML's entities.
    is_xhtml: bool,
    /// Present once an external subset is being read: its conditional sections that are open.
    open_sections: Option<usize>,
}

pub(super) struct AttributeDefault {
    pub attribute: String,
    /// The value as it is written.
    pub value: String,
    /// How many bytes of the document follow the declaration.
    pub bytes_after: usize,
}

impl Dtd {
    /// Reads the declaration that starts at `start` of `document`, and says where it ends.
    ///
    /// Without a `budget`, references to parameter entities are not followed.
    pub fn parse(
        document: &str,
        start: usize,
        budget: Option<&mut ExpansionBudget>,
    ) -> Result<(Self, usize), Fault> {
        let mut dtd = Self::default();
        let mut input = Scanner(&document[start..]);
        let outcome = dtd.doctype(&mut input, budget);
        let at = document.len() - input.0.len();
        outcome.map(|()| (dtd, at)).map_err(|problem| Fault::new(at, problem))
    }

    /// The replacement text of the general entity `name`.
    pub fn entity(&self, name: &str) -> Scanned<&str> {
        match self.entities.get(name) {
            Some(Some(text)) => Ok(text),
            Some(None) => Err(format!(
                "`&{name};` is an external entity, which colex never reads: expand it first, as \
                 `xmllint --noent --loaddtd` does"
            )),
            None => match self.is_xhtml.then(|| xhtml::replacement(name)).flatten() {
                Some(text) => Ok(text),
                None if self.open_sections.is_some() => Err(format!(
                    "`&{name};` is not declared in the external DTD, whose own includes colex never \
                     reads: supply the file that declares it too"
                )),
                None if self.incomplete => Err(format!(
                    "`&{name};` can only be declared in the external DTD, which colex never reads by \
                     itself: supply a local copy"
                )),
                None => Err(format!("the entity `&{name};` is not declared")),
            },
        }
    }

    /// Whether `name` is unknown, but may be declared in something that has not been read.
    pub fn may_be_declared_elsewhere(&self, name: &str) -> bool {
        self.incomplete && !self.entities.contains_key(name)
    }

    /// Whether runs of spaces in this attribute's value count as one.
    pub fn is_tokenized(&self, element: &str, attribute: &str) -> bool {
        self.tokenized.get(element).and_then(|types| types.get(attribute)) == Some(&true)
    }

    fn doctype(
        &mut self,
        input: &mut Scanner<'_>,
        mut budget: Option<&mut ExpansionBudget>,
    ) -> Scanned {
        input.expect("<!DOCTYPE")?;
        input.spaced_name()?;
        if input.skip_space() && !input.0.starts_with(['[', '>']) {
            self.external_id(input)?;
            self.incomplete = true;
            input.skip_space();
        }
        if input.eat("[") {
            while !input.eat("]") {
                let known_defaults = self.defaults.len();
                match (self.subset_item(input)?, &mut budget) {
                    (Some(name), Some(budget)) => self.include(name, budget)?,
                    (Some(_), None) => self.incomplete = true,
                    (None, _) => {}
                }
                for default in &mut self.defaults[known_defaults..] {
                    default.bytes_after = input.0.len();
                }
            }
            input.skip_space();
        }
        input.expect(">")
    }

    fn external_id(&mut self, input: &mut Scanner<'_>) -> Scanned {
        self.is_xhtml |= external_id(input, false)?.is_some_and(xhtml::is_public_id);
        Ok(())
    }

    /// Reads the declarations in the parameter entity `name`, and in those that it refers to.
    fn include(&mut self, name: String, budget: &mut ExpansionBudget) -> Scanned {
        let mut stack = Vec::new();
        let mut active = HashSet::new();
        let mut next = Some(name);
        loop {
            if let Some(name) = next.take() {
                match self.parameters.get(&name) {
                    Some(Some(text)) if active.insert(name.clone()) => {
                        budget.spend(text)?;
                        stack.push((name, Rc::clone(text), 0));
                    }
                    Some(Some(_)) => return Err(format!("`%{name};` refers to itself")),
                    None if !self.incomplete => return Err(format!("`%{name};` is not declared")),
                    _ => self.incomplete = true,
                }
            }
            let Some((name, text, done)) = stack.last_mut() else { return Ok(()) };
            if *done == text.len() {
                active.remove(name);
                stack.pop();
            } else {
                let mut input = Scanner(&text[*done..]);
                let item = match self.open_sections {
                    Some(_) => self.external_item(&mut input, budget),
                    None => self.subset_item(&mut input),
                };
                next = item.map_err(|why| format!("in `%{name};`: {why}"))?;
                *done = text.len() - input.0.len();
            }
        }
    }

    /// Reads one declaration or separator. A reference to a parameter entity gives its name.
    fn subset_item(&mut self, input: &mut Scanner<'_>) -> Scanned<Option<String>> {
        if input.skip_space() {
            return Ok(None);
        } else if input.eat("%") {
            let name = input.name()?;
            return input.expect(";").map(|()| Some(name.into()));
        } else if input.eat("<!--") {
            let valid = is_comment(input.until("-->")?);
            return if valid { Ok(None) } else { Err(BAD_COMMENT.into()) };
        } else if input.eat("<?") {
            let valid = input.until("?>")?.split(is_space).next().is_some_and(is_target);
            return if valid { Ok(None) } else { Err(BAD_TARGET.into()) };
        } else if input.eat("<!ENTITY") {
            self.entity_declaration(input)?;
        } else if input.eat("<!ATTLIST") {
            self.attribute_list(input)?;
        } else if input.eat("<!ELEMENT") {
            input.spaced_name()?;
            input.space()?;
            content_model(input)?;
        } else if input.eat("<!NOTATION") {
            input.spaced_name()?;
            input.space()?;
            external_id(input, true)?;
        } else {
            return Err(input.expected("a declaration"));
        }
        input.skip_space();
        input.expect(">").map(|()| None)
    }

    fn entity_declaration(&mut self, input: &mut Scanner<'_>) -> Scanned {
        input.space()?;
        let is_parameter = input.eat("%");
        let name = if is_parameter { input.spaced_name()? } else { input.name()? };
        input.space()?;
        let mut text = None;
        if input.at_quote() {
            text = Some(replacement_text(input.literal()?)?.into());
        } else {
            self.external_id(input)?;
            if input.skip_space() && !is_parameter && input.eat("NDATA") {
                input.spaced_name()?;
            }
        }
        // The first declaration of a name binds.
        let table = if is_parameter { &mut self.parameters } else { &mut self.entities };
        table.entry(name.into()).or_insert(text);
        Ok(())
    }

    fn attribute_list(&mut self, input: &mut Scanner<'_>) -> Scanned {
        const TYPES: [&str; 8] =
            ["CDATA", "IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN"];
        let types = self.tokenized.entry(input.spaced_name()?.into()).or_default();
        while input.skip_space() && !input.0.starts_with('>') {
            let attribute = input.name()?;
            input.space()?;
            types.entry(attribute.into()).or_insert(!input.0.starts_with("CDATA"));
            if !TYPES.iter().any(|name| input.eat(name)) {
                if input.eat("NOTATION") {
                    input.space()?;
                }
                input.expect("(").map_err(|_| input.expected("an attribute type"))?;
                input.skip_space();
                input.token()?;
                alternatives(input)?;
            }
            input.space()?;
            if !input.eat("#REQUIRED") && !input.eat("#IMPLIED") {
                if input.eat("#FIXED") {
                    input.space()?;
                }
                let default = input.literal()?;
                if default.contains('<') {
                    return Err(ANGLE_IN_VALUE.into());
                }
                for mut rest in default.split('&').skip(1) {
                    if let Reference::Entity(name) = Reference::take(&mut rest)?
                        && !(self.incomplete || self.entities.contains_key(name))
                        && predefined(name).is_none()
                    {
                        return Err(format!("the entity `&{name};` is not declared"));
                    }
                }
                if default.contains('&') {
                    let attribute = attribute.into();
                    let value = default.into();
                    self.defaults.push(AttributeDefault { attribute, value, bytes_after: 0 });
                }
            }
        }
        Ok(())
    }
}

/// Character references are replaced when an entity is declared, and the others when it is used.
fn replacement_text(mut rest: &str) -> Scanned<String> {
    if rest.contains('%') {
        return Err("the value of an entity contains `%`: write `&#37;`".into());
    }
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('&') {
        text.push_str(before);
        rest = after;
        match Reference::take(&mut rest)? {
            Reference::Character(c) => text.push(c),
            Reference::Entity(name) => text.extend(["&", name, ";"]),
        }
    }
    Ok(text + rest)
}
