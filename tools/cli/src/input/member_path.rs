//! The argument of `--records`.

use std::fmt;
use std::str::FromStr;

/// The names of members, or numbers of items from 1, each within the one before.
#[derive(Clone, Debug, Default)]
pub struct MemberPath(pub(super) Box<[String]>);

impl FromStr for MemberPath {
    type Err = &'static str;

    /// A backslash makes the next character part of a name. A first dot is optional, and alone it is
    /// the whole value.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut characters = text.strip_prefix('.').unwrap_or(text).chars().peekable();
        let mut names = Vec::new();
        while characters.peek().is_some() {
            let mut name = String::new();
            while let Some(character) = characters.next().filter(|&next| next != '.') {
                let escaped = if character == '\\' { characters.next() } else { Some(character) };
                name.push(escaped.ok_or("a backslash in a name has to be doubled")?);
            }
            names.push(name);
        }
        Ok(Self(names.into()))
    }
}

impl fmt::Display for MemberPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |name: &String| name.replace('\\', r"\\").replace('.', r"\.");
        f.write_str(&Vec::from_iter(self.0.iter().map(escape)).join("."))
    }
}

impl MemberPath {
    /// The path of the member called `name` of what this one leads to.
    pub(super) fn join(&self, name: String) -> Self {
        Self(self.0.iter().cloned().chain([name]).collect())
    }
}
