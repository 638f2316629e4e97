//! The external subset, which may have two things that the internal one may not.
//!
//! ```text
//! <!ELEMENT article (%fields;)*>       a parameter entity within a declaration
//! <![%draft;[ ... ]]>                  a conditional section
//! ```
//!
//! Each declaration has its parameter entities replaced, and is then read as an internal one is.
//! The files that a DTD includes are not read. A declaration that depends on one is passed over.

use std::collections::HashSet;

use super::Dtd;
use crate::xml::scanner::{Scanned, Scanner};
use crate::xml::syntax::{ExpansionBudget, Fault};

impl Dtd {
    /// Reads the declarations from byte `start` of `text`. Those that are known already prevail.
    pub fn read_external(
        &mut self,
        text: &str,
        start: usize,
        budget: &mut ExpansionBudget,
    ) -> Result<(), Fault> {
        self.incomplete = true;
        self.open_sections = Some(0);
        let mut input = Scanner(&text[start..]);
        let known_defaults = self.defaults.len();
        while !input.0.is_empty() {
            let at = text.len() - input.0.len();
            let outcome = match self.external_item(&mut input, budget) {
                Ok(Some(parameter)) => self.include(parameter, budget),
                other => other.map(drop),
            };
            outcome.map_err(|problem| Fault::new(at, problem))?;
        }
        // Whether its defaults are well formed is no concern of the document's.
        self.defaults.truncate(known_defaults);
        if self.open_sections != Some(0) {
            return Err(Fault::new(text.len(), UNCLOSED_SECTION));
        }
        Ok(())
    }

    /// Like [`subset_item`](Self::subset_item), in the external subset.
    pub(super) fn external_item(
        &mut self,
        input: &mut Scanner<'_>,
        budget: &mut ExpansionBudget,
    ) -> Scanned<Option<String>> {
        let open_sections = self.open_sections.unwrap_or(0);
        if input.eat("<![") {
            match self.expand(input.until("[")?, budget)?.as_deref().map(str::trim) {
                Some("INCLUDE") => self.open_sections = Some(open_sections + 1),
                Some("IGNORE") | None => skip_section(input)?,
                Some(_) => {
                    return Err("a conditional section starts with `INCLUDE` or `IGNORE`".into());
                }
            }
        } else if open_sections > 0 && input.eat("]]>") {
            self.open_sections = Some(open_sections - 1);
        } else if !input.0.starts_with("<!") || input.0.starts_with("<!--") {
            return self.subset_item(input);
        } else if let Some(declaration) = self.expand(take_declaration(input)?, budget)? {
            let mut declaration = Scanner(&declaration);
            self.subset_item(&mut declaration)?;
            if !declaration.0.is_empty() {
                return Err("a parameter entity ends the declaration that it stands in".into());
            }
        }
        Ok(None)
    }

    /// `text` with its parameter entities replaced, unless one of them has not been read.
    fn expand<'t>(
        &'t self,
        text: &'t str,
        budget: &mut ExpansionBudget,
    ) -> Scanned<Option<String>> {
        let mut expanded = String::new();
        let mut input = Scanner(text);
        // The entities that are being replaced, each with what follows the reference to it.
        let mut suspended = Vec::new();
        let mut active = HashSet::new();
        let mut literal: Option<OpenLiteral> = None;
        loop {
            // Outside a literal, a replacement has a space on either side.
            let margin = if literal.is_some() { "" } else { " " };
            let has_references = literal.as_ref().is_none_or(|literal| literal.is_entity_value);
            if has_references && let Some(name) = take_parameter_reference(&mut input) {
                let Some(Some(replacement)) = self.parameters.get(name) else { return Ok(None) };
                if !active.insert(name) {
                    return Err(format!("`%{name};` refers to itself"));
                }
                budget.spend(replacement)?;
                suspended.push((name, std::mem::replace(&mut input, Scanner(replacement))));
                expanded.push_str(margin);
            } else if let Some(c) = input.0.chars().next() {
                input.0 = &input.0[c.len_utf8()..];
                match &literal {
                    // A quote from within an entity does not end the literal around the reference.
                    Some(open) if c == open.quote && suspended.len() > open.depth => {
                        expanded.push_str(&format!("&#{};", u32::from(c)));
                        continue;
                    }
                    Some(open) if c == open.quote => literal = None,
                    None if c == '"' || c == '\'' => {
                        let is_entity_value = is_before_entity_value(&expanded);
                        literal =
                            Some(OpenLiteral { quote: c, depth: suspended.len(), is_entity_value });
                    }
                    _ => {}
                }
                expanded.push(c);
            } else if let Some((name, outer)) = suspended.pop() {
                active.remove(name);
                input = outer;
                expanded.push_str(margin);
            } else {
                return Ok(Some(expanded));
            }
        }
    }
}

/// A text in quotes that has been opened.
struct OpenLiteral {
    quote: char,
    /// How many entities were being replaced at its opening quote.
    depth: usize,
    /// In any other literal, `%` is an ordinary character.
    is_entity_value: bool,
}

fn is_before_entity_value(declaration: &str) -> bool {
    let words = Vec::from_iter(declaration.split_whitespace().take(4));
    matches!(words[..], ["<!ENTITY", _] | ["<!ENTITY", "%", _])
}

/// Takes `%name;` if that comes next, and gives the name.
fn take_parameter_reference<'t>(input: &mut Scanner<'t>) -> Option<&'t str> {
    let mut ahead = Scanner(input.0.strip_prefix('%')?);
    let name = ahead.name().ok()?;
    ahead.expect(";").ok()?;
    *input = ahead;
    Some(name)
}

/// Takes everything up to the first `>` that is not in quotes, and that too.
fn take_declaration<'t>(input: &mut Scanner<'t>) -> Scanned<&'t str> {
    let start = input.0;
    loop {
        input.take_while(|c| !"\"'>".contains(c));
        if !input.at_quote() {
            return input.expect(">").map(|()| &start[..start.len() - input.0.len()]);
        }
        input.literal()?;
    }
}

const UNCLOSED_SECTION: &str = "a conditional section lacks its `]]>`";

/// Passes the rest of a section that is ignored, with any sections in it.
fn skip_section(input: &mut Scanner<'_>) -> Scanned {
    let mut open = 1;
    while open > 0 {
        open += input.until("]]>").or(Err(UNCLOSED_SECTION))?.matches("<![").count();
        open -= 1;
    }
    Ok(())
}
