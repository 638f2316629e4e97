//! Reading records from files as people save them.
//!
//! Bytes pass through `source` (gzip), `decode` (text encodings) and `lines`, and one module for
//! each format picks the wanted [`Column`]s out of them. Everything streams. Nothing here imports
//! the rest of the command, so that the fuzz target can include it.

mod column;
mod decode;
mod json;
mod layout;
mod lines;
mod number;
mod options;
mod plain;
mod rows;
pub mod source;
mod table;

use std::io::{Read, Write};
use std::path::Path;

use anyhow::Result;
pub use column::{Column, Record, Selector};
pub use decode::starts_with_mark;
pub use lines::Lines;
pub use number::{NumberType, parse_number};
pub use options::{Format, Options, parse_encoding};

/// Calls `each` with the `columns` of every record of the file at `path`, or of standard input if
/// that is `-`. Errors, those of `each` too, name the file and the line. What was read in one way
/// but may have been meant in another is reported on standard error.
pub fn read(
    path: &Path,
    options: &Options,
    columns: &[Column],
    each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    for warning in read_from(path, source::open(path)?, options, columns, each)? {
        let _ = writeln!(std::io::stderr(), "colex: warning: {warning}");
    }
    Ok(())
}

/// Like [`read`], for the bytes of `reader`. Returns the warnings.
pub fn read_from(
    path: &Path,
    reader: impl Read,
    options: &Options,
    columns: &[Column],
    each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<Vec<String>> {
    let format = options.format_of(path, columns);
    options.check(format, columns)?;
    let mut lines = Lines::new(path, reader, options, format)?;
    let outcome = match format {
        Format::Lines => plain::read_lines(&mut lines, options, columns, each),
        Format::Nul => plain::read_nul(&mut lines, columns, each),
        Format::Jsonl => json::read(&mut lines, columns, each),
        Format::Csv | Format::Tsv => table::read(&mut lines, path, options, format, columns, each),
    };
    outcome.map_err(|error| error.context(lines.place()))?;
    Ok(lines.into_warnings())
}

/// The decoded lines of the file at `path`, for a format that the caller parses itself.
/// [`Lines::place`] is the context to give any error.
pub fn lines(path: &Path, options: &Options) -> Result<Lines<'static>> {
    let format = if options.null { Format::Nul } else { Format::Lines };
    Lines::new(path, source::open(path)?, options, format)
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
