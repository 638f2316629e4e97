//! Shell patterns over whole keys.

use alloc::{string::String, vec, vec::Vec};
use core::ops::RangeInclusive;

use super::Relation;
use crate::fold::{self, Folding, Pending, Strays, Unit};
use crate::{Error, Result};

/// The maximum length of a glob. Testing a key can take the key's length times the glob's.
const MAX_BYTES: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct Glob {
    tokens: Vec<Token>,
    folding: Folding,
}

#[derive(Clone)]
enum Token {
    /// `*`.
    AnyText,
    /// `?`.
    AnyUnit,
    /// One unit, folded.
    Unit(Unit),
    Class {
        members: Vec<Member>,
        is_negated: bool,
    },
}

/// One member of a character class in brackets.
#[derive(Clone)]
enum Member {
    Range(RangeInclusive<Unit>),
    Named(fn(char) -> bool),
}

fn named_class(name: &str) -> Result<Member> {
    Ok(Member::Named(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |c| c == ' ' || c == '\t',
        "cntrl" => char::is_control,
        "digit" => |c| c.is_ascii_digit(),
        "graph" => |c| !c.is_control() && !c.is_whitespace(),
        "lower" => char::is_lowercase,
        "print" => |c| !c.is_control(),
        "punct" => |c| c.is_ascii_punctuation(),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |c| c.is_ascii_hexdigit(),
        _ => {
            let problem = alloc::format!("a glob has no class of characters called [:{name}:]");
            return Err(Error::invalid(problem));
        }
    }))
}

/// Reads the units of a glob.
#[derive(Clone, Copy)]
struct GlobReader<'g>(&'g [Unit]);

impl GlobReader<'_> {
    /// Consumes `text` if it comes next.
    fn take(&mut self, text: &str) -> bool {
        let is_next = text.bytes().map(Unit::from).eq(self.0.iter().copied().take(text.len()));
        if is_next {
            self.0 = &self.0[text.len()..];
        }
        is_next
    }

    /// Consumes and returns the next unit. A backslash escapes the unit after it.
    fn literal(&mut self) -> Option<Unit> {
        if self.0.len() > 1 {
            self.take("\\");
        }
        self.0.split_off_first().copied()
    }

    /// Consumes a name such as `[:digit:]`, if one comes next.
    fn class_name(&mut self) -> Option<String> {
        let mut ahead = *self;
        let mut name = String::new();
        if !ahead.take("[:") {
            return None;
        }
        while !ahead.take(":]") {
            name.push(char::from_u32(ahead.literal()?).filter(char::is_ascii_alphabetic)?);
        }
        *self = ahead;
        Some(name)
    }

    /// Consumes a class in brackets, if a complete one comes next.
    ///
    /// `tried` keeps parsing linear. It has a flag for each position, counted from the end, that is
    /// set once a member has started there. A class that closes is consumed and never revisited. So
    /// reaching a flagged position means that an earlier attempt from there never closed, and this
    /// one will not either.
    fn class(&mut self, tried: &mut [bool]) -> Result<Option<Token>> {
        let mut ahead = *self;
        let mut members = Vec::new();
        if !ahead.take("[") {
            return Ok(None);
        }
        let is_negated = ahead.take("!") || ahead.take("^");
        // A closing bracket in first place is a member.
        while members.is_empty() || !ahead.take("]") {
            if !members.is_empty() && core::mem::replace(&mut tried[ahead.0.len()], true) {
                return Ok(None);
            }
            if let Some(name) = ahead.class_name() {
                members.push(named_class(&name)?);
                continue;
            }
            let Some(first) = ahead.literal() else { return Ok(None) };
            let is_range = !ahead.clone().take("-]") && ahead.take("-");
            let last = if is_range { ahead.literal().unwrap_or(first) } else { first };
            members.push(Member::Range(first..=last));
        }
        *self = ahead;
        Ok(Some(Token::Class { members, is_negated }))
    }
}

/// Returns `tokens` with their units folded. Adjacent units are folded together, because several
/// may form one character.
fn fold_literals(tokens: &[Token], folding: Folding) -> Vec<Token> {
    let mut folded = Vec::new();
    let mut pending = Pending::default();
    for token in tokens {
        let emit = &mut |unit| folded.push(Token::Unit(unit));
        if let Token::Unit(unit) = *token {
            folding.read_unit(&mut pending, unit, emit);
        } else {
            folding.finish(core::mem::take(&mut pending), emit);
            folded.push(token.clone());
        }
    }
    folding.finish(pending, &mut |unit| folded.push(Token::Unit(unit)));
    folded
}

impl Glob {
    pub fn new(glob: &[u8], folding: Folding) -> Result<Self> {
        if glob.len() > MAX_BYTES {
            return Err(Error::TooLarge { what: "bytes in a glob", limit: MAX_BYTES as u64 });
        }
        let units = Vec::from_iter(fold::units(glob).map(|(unit, _)| unit));
        let mut reader = GlobReader(&units);
        let mut tried = vec![false; units.len() + 1];
        let mut tokens = Vec::new();
        loop {
            if reader.take("*") {
                tokens.push(Token::AnyText);
            } else if reader.take("?") {
                tokens.push(Token::AnyUnit);
            } else if let Some(class) = reader.class(&mut tried)? {
                tokens.push(class);
            } else if let Some(unit) = reader.literal() {
                tokens.push(Token::Unit(unit));
            } else {
                return Ok(Self { tokens: fold_literals(&tokens, folding), folding });
            }
        }
    }

    /// Returns the runs without wildcards, each with its relation to a matching key. For example, a
    /// key that matches `lib*ssl*.so` starts with `lib`, contains `ssl` and ends with `.so`.
    pub fn literals(&self) -> Vec<(Relation, Vec<u8>)> {
        let stretches = self.tokens.split(|token| !matches!(token, Token::Unit(_)));
        let last = stretches.clone().count() - 1;
        let mut literals = Vec::new();
        for (index, stretch) in stretches.enumerate().filter(|(_, stretch)| !stretch.is_empty()) {
            let mut text = Vec::new();
            for token in stretch {
                if let Token::Unit(unit) = token {
                    Strays::Raw.write(*unit, &mut text);
                }
            }
            let relation = match (index == 0, index == last) {
                (true, true) => Relation::Equals,
                (true, false) => Relation::StartsWith,
                (false, true) => Relation::EndsWith,
                (false, false) => Relation::Contains,
            };
            literals.push((relation, text));
        }
        literals
    }

    /// Whether `key` matches. `units` is a buffer for the folded key.
    pub fn matches(&self, key: &[u8], units: &mut Vec<Unit>) -> bool {
        units.clear();
        if key.is_ascii() {
            units.extend(key.iter().map(|&byte| Unit::from(self.folding.ascii(byte))));
        } else {
            self.folding.for_each_unit(key, |unit| units.push(unit));
        }
        // After a mismatch, only the most recent star has to consume more. `retry` is where it
        // currently ends.
        let mut token = 0;
        let mut at = 0;
        let mut retry = None;
        loop {
            match (self.tokens.get(token), units.get(at), retry) {
                (None, None, _) => return true,
                (Some(Token::AnyText), ..) => {
                    token += 1;
                    retry = Some((token, at));
                }
                (Some(single), Some(&unit), _) if self.fits(single, unit) => {
                    token += 1;
                    at += 1;
                }
                (_, Some(_), Some((after_star, star_end))) => {
                    token = after_star;
                    at = star_end + 1;
                    retry = Some((token, at));
                }
                _ => return false,
            }
        }
    }

    /// Returns the number of tokens plus the number of class members.
    pub fn len(&self) -> usize {
        let len_of = |token: &Token| match token {
            Token::Class { members, .. } => members.len(),
            _ => 1,
        };
        self.tokens.iter().map(len_of).sum()
    }

    /// Whether `token` matches the folded `unit`.
    #[inline]
    fn fits(&self, token: &Token, unit: Unit) -> bool {
        match token {
            Token::AnyText | Token::AnyUnit => true,
            Token::Unit(own) => *own == unit,
            Token::Class { members, is_negated } => self.has(members, unit) != *is_negated,
        }
    }

    /// Whether one of `members` has a character that folds to `unit`.
    fn has(&self, members: &[Member], unit: Unit) -> bool {
        let is_member = |unit: Unit| {
            members.iter().any(|member| match member {
                Member::Range(range) => range.contains(&unit),
                Member::Named(has) => char::from_u32(unit).is_some_and(has),
            })
        };
        match self.folding.variants(Some(unit)) {
            Some(variants) => variants
                .all
                .iter()
                .any(|variant| variant.folded.len() == 1 && is_member(variant.unit)),
            None => is_member(unit),
        }
    }
}
