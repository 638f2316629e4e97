//! The lexical rules of XML 1.0 (fifth edition), shared by the parser, queries and `verify`.

pub(super) const ANGLE_IN_VALUE: &str = "an attribute's value contains `<`: write `&lt;`";
pub(super) const BAD_COMMENT: &str = "a comment contains `--`";
pub(super) const BAD_TARGET: &str = "a processing instruction needs a name other than `xml`";

/// A broken rule at a byte offset of the document.
pub(super) struct Fault {
    pub at: usize,
    pub problem: String,
}

impl Fault {
    pub fn new(at: usize, problem: impl Into<String>) -> Self {
        Self { at, problem: problem.into() }
    }
}

pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub(super) fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(super) fn is_name_start(c: char) -> bool {
    matches!(c, 'a'..='z' | 'A'..='Z' | ':' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub(super) fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '‿' | '⁀')
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

/// Whether a processing instruction may have this target.
pub(super) fn is_target(text: &str) -> bool {
    is_name(text) && !text.eq_ignore_ascii_case("xml")
}

/// Whether this may stand between `<!--` and `-->`.
pub(super) fn is_comment(text: &str) -> bool {
    !text.contains("--") && !text.ends_with('-')
}

/// The character of one of the five entities that need no declaration.
pub(super) fn predefined(name: &str) -> Option<char> {
    let entities = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("apos", '\''), ("quot", '"')];
    entities.into_iter().find_map(|(known, c)| (known == name).then_some(c))
}

/// What stands between `&` and `;`.
pub(super) enum Reference<'a> {
    Character(char),
    Entity(&'a str),
}

impl<'a> Reference<'a> {
    pub const DANGLING: &'static str = "`&` starts no reference: write `&amp;`";

    pub fn parse(body: &'a str) -> Result<Self, String> {
        let Some(number) = body.strip_prefix('#') else {
            return if is_name(body) { Ok(Self::Entity(body)) } else { Err(Self::DANGLING.into()) };
        };
        let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
        // Rust's parser takes a sign, and XML has none.
        let code =
            if digits.starts_with('+') { None } else { u32::from_str_radix(digits, radix).ok() };
        let character = code.and_then(char::from_u32).filter(|&c| is_char(c));
        character.map(Self::Character).ok_or_else(|| format!("`&{body};` is not an XML character"))
    }

    /// Reads the reference whose `&` came just before `rest`, and moves `rest` past it.
    pub fn take(rest: &mut &'a str) -> Result<Self, String> {
        let (body, after) = rest.split_once(';').ok_or(Self::DANGLING)?;
        *rest = after;
        Self::parse(body)
    }
}

/// The bytes of replacement text that entities may still bring in.
#[derive(Clone)]
pub(super) struct ExpansionBudget {
    limit: u64,
    used: u64,
}

impl ExpansionBudget {
    pub fn new(limit: u64) -> Self {
        Self { limit, used: 0 }
    }

    pub fn spend(&mut self, replacement: &str) -> Result<(), String> {
        self.used = self.used.saturating_add(replacement.len() as u64);
        if self.used > self.limit {
            return Err(format!("entity expansion passes its limit of {} bytes", self.limit));
        }
        Ok(())
    }
}
