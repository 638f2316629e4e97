//! Reading records from files as people save them.
//!
//! Bytes pass through `source` (compression), `decode` (text encodings) and `lines`, and one module for
//! each format picks the wanted [`Column`]s out of them. Everything but a marisa trie streams,
//! within `limits`. Nothing here imports the rest of the command, so that the fuzz target can include it.

mod column;
mod comments;
mod compressed;
mod decode;
mod domains;
pub mod gfa;
mod hosts;
mod hunspell;
mod json;
mod layout;
mod limits;
mod lines;
mod marisa;
mod member_path;
mod node_names;
mod number;
mod options;
mod plain;
mod reader;
mod rows;
pub mod source;
mod table;
pub mod trees;
mod window;

use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
pub use column::{Column, Record, Selector};
pub use decode::starts_with_mark;
use hunspell::AffixFile;
pub use limits::parse_size;
pub use lines::Lines;
pub use node_names::NodeNames;
pub use number::{NumberType, parse_number};
use number::{THOUSANDS_WARNING, ThousandsWatch};
pub use options::{Delimiter, Format, Options, parse_encoding};

/// Calls `each` with the `columns` of every record of the file at `path`, or of standard input if
/// that is `-`. Errors, those of `each` too, name the file and the line. What was read in one way
/// but may have been meant in another is reported on standard error.
pub fn read(
    path: &Path,
    options: &Options,
    columns: &[Column],
    each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    print_warnings(&read_from(path, source::open(path)?, options, columns, each)?);
    Ok(())
}

pub fn print_warnings(warnings: &[String]) {
    for warning in warnings {
        let _ = writeln!(std::io::stderr(), "colex: warning: {warning}");
    }
}

/// Like [`read`], for the bytes of `reader`. Returns the warnings.
pub fn read_from(
    path: &Path,
    reader: impl Read,
    options: &Options,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<Vec<String>> {
    let format = options.format_of(path, columns);
    options.check(format, columns)?;
    let name = source::name(path);
    let mut reader = unpack(&name, reader, options)?;
    if reader::starts_with(&mut reader, colex::marisa::SIGNATURE).with_context(|| name.clone())? {
        let checked = options.check_marisa(columns);
        let read = checked.and_then(|()| marisa::read(reader, options.limits(), columns, each));
        let warning = read.with_context(|| name.clone())?;
        return Ok(Vec::from_iter(warning.map(|warning| format!("{name}: {warning}"))));
    }
    let affixes = match format {
        Format::Hunspell => AffixFile::beside(path, options.limits())?,
        _ => None,
    };
    let declared = affixes.as_ref().filter(|_| !options.raw).and_then(AffixFile::encoding);
    let decoding = Options { encoding: options.encoding.or(declared), ..options.clone() };
    let mut lines = Lines::new(name, reader, &decoding, format)?;
    let mut thousands = ThousandsWatch::new(if format.is_json() { &[] } else { columns });
    let each = |record: Record<'_>| {
        thousands.observe(record);
        each(record)
    };
    read_records(&mut lines, path, options, format, affixes, columns, each).map_err(|error| {
        match lines.comments.advice_for(lines.line(), lines.number()) {
            Some(advice) if format != Format::Nul => {
                anyhow!("{error:#}; if this line is a comment, {advice}")
            }
            _ => error,
        }
        .context(lines.location())
    })?;
    if let Some(line) = thousands.suspect_line() {
        lines.blame(line);
        lines.warn(THOUSANDS_WARNING);
    }
    Ok(lines.into_warnings())
}

fn read_records(
    lines: &mut Lines<'_>,
    path: &Path,
    options: &Options,
    format: Format,
    affixes: Option<AffixFile>,
    columns: &[Column],
    each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    match format {
        Format::Hunspell
            if options.format.is_some() || hunspell::starts_with_count(lines.head()?) =>
        {
            hunspell::read(lines, options, affixes, each)
        }
        Format::Lines | Format::Hunspell => plain::read_lines(lines, options, columns, each),
        Format::Hosts => hosts::read(lines, columns, each),
        Format::Domains => domains::read(lines, each),
        Format::Nul => plain::read_nul(lines, columns, each),
        Format::Jsonl | Format::Json | Format::JsonObject => {
            json::read(lines, format, options.records.as_ref(), columns, each)
        }
        Format::Csv | Format::Tsv => table::read(lines, path, options, format, columns, each),
    }
}

/// The decoded lines of the file at `path`, for a format that the caller parses itself.
/// [`Lines::location`] is the context to give any error.
pub fn lines(path: &Path, options: &Options) -> Result<Lines<'static>> {
    lines_from(path, source::open(path)?, options)
}

/// Like [`lines`], for the bytes of `reader`.
pub fn lines_from<'a>(path: &Path, reader: impl Read + 'a, options: &Options) -> Result<Lines<'a>> {
    ensure!(options.records.is_none(), "--records is for JSON");
    let format = if options.null { Format::Nul } else { Format::Lines };
    let name = source::name(path);
    let reader = unpack(&name, reader, options)?;
    Lines::new(name, reader, options, format)
}

fn unpack<'a>(name: &str, reader: impl Read + 'a, options: &Options) -> Result<reader::Reader<'a>> {
    let memory = options.limits().unpacking;
    source::unpack_within(Box::new(reader), memory).with_context(|| name.to_owned())
}

/// The start of `bytes` in quotes, for a message.
fn quote(bytes: &[u8]) -> String {
    const MAX_CHARS: usize = 40;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * MAX_CHARS + 1)]);
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
