//! Reading names, literals and punctuation from the front of a text.

use super::syntax::{is_name, is_name_char, is_space};

/// What was read, or what was wrong with the text.
pub(super) type Scanned<T = ()> = Result<T, String>;

/// The text that is still unread. A method that fails leaves it at the fault.
pub(super) struct Scanner<'a>(pub &'a str);

impl<'a> Scanner<'a> {
    /// Takes `prefix` if it comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(prefix) else { return false };
        self.0 = rest;
        true
    }

    pub fn eat_any(&mut self, prefixes: &[&'static str]) -> Option<&'static str> {
        prefixes.iter().copied().find(|prefix| self.eat(prefix))
    }

    pub fn expect(&mut self, prefix: &str) -> Scanned {
        if self.eat(prefix) { Ok(()) } else { Err(self.expected(&format!("`{prefix}`"))) }
    }

    pub fn expected(&self, what: &str) -> String {
        match self.0.chars().next() {
            Some(found) => format!("expected {what}, found {found:?}"),
            None => format!("expected {what}, found the end"),
        }
    }

    /// Says whether there was any white space.
    pub fn skip_space(&mut self) -> bool {
        !self.take_while(is_space).is_empty()
    }

    pub fn space(&mut self) -> Scanned {
        if self.skip_space() { Ok(()) } else { Err(self.expected("white space")) }
    }

    /// One or more of the characters that names are made of.
    pub fn token(&mut self) -> Scanned<&'a str> {
        match self.take_while(is_name_char) {
            "" => Err(self.expected("a name")),
            token => Ok(token),
        }
    }

    pub fn name(&mut self) -> Scanned<&'a str> {
        if !is_name(Self(self.0).take_while(is_name_char)) {
            return Err(self.expected("a name"));
        }
        self.token()
    }

    pub fn spaced_name(&mut self) -> Scanned<&'a str> {
        self.space()?;
        self.name()
    }

    pub fn at_quote(&self) -> bool {
        self.0.starts_with(['"', '\''])
    }

    /// What stands between a pair of quotes.
    pub fn literal(&mut self) -> Scanned<&'a str> {
        let quote = self.eat_any(&["\"", "'"]).ok_or_else(|| self.expected("a quoted string"))?;
        self.until(quote)
    }

    /// What comes before the next `end`, which is taken too.
    pub fn until(&mut self, end: &str) -> Scanned<&'a str> {
        let (before, rest) =
            self.0.split_once(end).ok_or_else(|| format!("the closing `{end}` is missing"))?;
        self.0 = rest;
        Ok(before)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }
}
