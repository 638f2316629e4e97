//! The stems of a Hunspell dictionary.
//!
//! ```text
//! 3                  about how many stems follow
//! river/M            a stem, and the flags of its affixes
//! and\/or            a stem with a slash in it
//! ran po:verb        a stem, and notes on its grammar
//! ```

use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Result, ensure};
use colex::encoding::Encoding;

use super::{Lines, Record};

/// The encoding that the affix file beside the dictionary at `path` declares.
pub fn declared_encoding(path: &Path) -> Option<Encoding> {
    let affixes = Some(path.with_extension("aff")).filter(|affixes| affixes.is_file())?;
    let mut lines =
        BufReader::new(std::fs::File::open(affixes).ok()?).split(b'\n').map_while(Result::ok);
    lines.find_map(|line| {
        let line = String::from_utf8_lossy(&line);
        let name =
            line.trim_start_matches('\u{feff}').strip_prefix("SET")?.split_whitespace().next()?;
        Encoding::named(name.trim_start_matches("microsoft-").trim_end_matches("-2533"))
    })
}

/// Whether `text` starts with a count. Other programs call a plain list of words `.dic` too.
pub fn starts_with_count(text: &[u8]) -> bool {
    let first = text.split(u8::is_ascii_whitespace).find(|word| !word.is_empty());
    first.is_some_and(|word| word.iter().all(u8::is_ascii_digit))
}

pub fn read(lines: &mut Lines<'_>, mut each: impl FnMut(Record<'_>) -> Result<()>) -> Result<()> {
    let mut stem = Vec::new();
    let mut has_count = false;
    while lines.advance_past_comments()? {
        let line = lines.line();
        if !has_count && !line.trim_ascii().is_empty() {
            ensure!(
                starts_with_count(line),
                "a Hunspell dictionary starts with its number of stems"
            );
            has_count = true;
            lines.warn(
                "this is a Hunspell dictionary; its stems were read, and their affixes were not \
                 expanded (`unmunch` does that)",
            );
        } else if !matches!(line, [] | [b' ' | b'\t' | b'#' | b'/', ..]) {
            // Dictionaries start their comments in each of those ways.
            copy_stem(line, &mut stem);
            each(Record {
                bytes: &stem,
                fields: std::slice::from_ref(&(0..stem.len())),
                line: lines.record_line(),
            })?;
        }
    }
    Ok(())
}

fn copy_stem(mut line: &[u8], stem: &mut Vec<u8>) {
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
}
