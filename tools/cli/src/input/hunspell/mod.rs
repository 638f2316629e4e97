//! The stems of a Hunspell dictionary that are words by themselves.
//!
//! ```text
//! 3                  about how many stems follow
//! river/M            a stem, and the flags of its affixes
//! and\/or            a stem with a slash in it
//! ran po:verb        a stem, and notes on its grammar
//! ```

mod affixes;
mod conversions;

use std::borrow::Cow;
use std::collections::HashMap;

pub use affixes::AffixFile;
use anyhow::{Result, ensure};
use colex::encoding::Encoding;

use super::{Lines, Options, Record};

/// Whether `text` starts with a count. Other programs call a plain list of words `.dic` too.
pub fn starts_with_count(text: &[u8]) -> bool {
    let first = text.split(u8::is_ascii_whitespace).find(|word| !word.is_empty());
    first.is_some_and(|word| word.iter().all(u8::is_ascii_digit))
}

pub fn read(
    lines: &mut Lines<'_>,
    options: &Options,
    affixes: Option<AffixFile>,
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let Some(first_line) = pass_count(lines)? else { return Ok(()) };
    let originals = Originals::of(lines.encoding);
    let is_encoding_assumed =
        options.encoding.is_none() && affixes.as_ref().is_some_and(|file| !file.names_encoding());
    if is_encoding_assumed {
        lines.trust_encoding();
    }
    let mut stem = Vec::new();
    let (mut forbidden, mut incomplete) = (0_u64, 0_u64);
    let conversions =
        affixes.as_ref().map(|file| file.output_conversions(lines.encoding)).unwrap_or_default();
    while lines.advance_past_comments()? {
        // Dictionaries start their comments in each of these ways.
        if matches!(lines.line(), [] | [b' ' | b'\t' | b'#' | b'/', ..]) {
            continue;
        }
        let flags = originals.bytes_of(copy_stem(lines.line(), &mut stem));
        if affixes.as_ref().is_some_and(|affixes| affixes.forbids(&flags)) {
            forbidden += 1;
            continue;
        } else if affixes.as_ref().is_some_and(|affixes| affixes.is_incomplete(&flags)) {
            incomplete += 1;
            continue;
        }
        // Words in Latin-1 are as good as never valid UTF-8 too, so then the affix file is wrong.
        if is_encoding_assumed
            && let Cow::Owned(original) = originals.bytes_of(&stem)
            && str::from_utf8(&original).is_ok()
        {
            stem = original;
            lines.warn(
                "the .aff file has no SET, but this is UTF-8 and was read so; see --encoding",
            );
        }
        conversions.apply(&mut stem);
        let whole = 0..stem.len();
        each(Record::new(&stem, &[whole], lines.record_line()))?;
    }

    let misspellings = match (affixes, forbidden) {
        (None, _) => "; without its .aff file, any words that it forbids were read too".to_owned(),
        (Some(_), 0) => String::new(),
        (Some(_), 1) => "; 1 forbidden word was skipped".to_owned(),
        (Some(_), _) => format!("; {forbidden} forbidden words were skipped"),
    };
    let fragments = match incomplete {
        0 => String::new(),
        _ => format!("; stems that need an affix or a compound were skipped: {incomplete} in all"),
    };
    lines.blame(first_line);
    lines.warn(&format!(
        "this is a Hunspell dictionary; its stems were read, and their affixes were not expanded \
         (`unmunch` does that){misspellings}{fragments}"
    ));
    Ok(())
}

/// Passes the line with the count, and returns its number, unless the file is blank.
fn pass_count(lines: &mut Lines<'_>) -> Result<Option<u64>> {
    while lines.advance_past_comments()? {
        if !lines.line().trim_ascii().is_empty() {
            let has_count = starts_with_count(lines.line());
            ensure!(has_count, "a Hunspell dictionary starts with its number of stems");
            return Ok(Some(lines.number()));
        }
    }
    Ok(None)
}

/// Copies the stem of `line` to `stem`, and returns its flags.
fn copy_stem<'l>(mut line: &'l [u8], stem: &mut Vec<u8>) -> &'l [u8] {
    stem.clear();
    loop {
        match line {
            [] | [b'/' | b'\t', ..] | [b' ', b'a'..=b'z', b'a'..=b'z', b':', ..] => break,
            [b'\\', byte @ b'/', rest @ ..] | [byte, rest @ ..] => {
                stem.push(*byte);
                line = rest;
            }
        }
    }
    stem.truncate(stem.trim_ascii_end().len());
    let after_slash = line.strip_prefix(b"/").unwrap_or_default();
    after_slash.split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The byte that each character beyond ASCII was decoded from, in an encoding of single bytes. Flags
/// are bytes and not text, so their decoding has to be undone.
struct Originals(HashMap<char, u8>);

impl Originals {
    fn of(encoding: Option<Encoding>) -> Self {
        let original = |byte: u8| {
            let mut text = String::new();
            encoding?.decoder().decode(&[byte], &mut text, true).ok()?;
            Some((text.chars().next()?, byte))
        };
        Self((0x80..=0xff).filter_map(original).collect())
    }

    /// The bytes that `text` was decoded from. They are borrowed if they are the same.
    fn bytes_of<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        if self.0.is_empty() || text.is_ascii() {
            return text.into();
        }
        let original = |character| self.0.get(&character).copied().unwrap_or(character as u8);
        String::from_utf8_lossy(text).chars().map(original).collect()
    }
}
