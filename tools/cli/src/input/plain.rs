//! The two formats without quoting or headers: lines, and NUL-terminated fields.

use anyhow::{Result, bail};

use super::{Column, Lines, Options, Record};

/// Each line that is not empty is a record. Tabs part its columns, and the last takes the rest.
pub fn read_lines(
    lines: &mut Lines<'_>,
    options: &Options,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut fields = vec![0..0; columns.len()];
    let mut first = true;
    let (mut saw_lf, mut saw_cr) = (false, false);
    while lines.advance()? {
        // Spaces alone can be a key, but not a key and a value.
        if lines.line().is_empty() || columns.len() > 1 && is_spaces(lines.line()) {
            continue;
        }
        let is_first = std::mem::take(&mut first);
        if is_first {
            if options.header {
                continue;
            }
            if options.format.is_none() && lines.line().starts_with(br#"{"key":"#) {
                lines.warn("this looks like JSON, but was read as plain lines; see --format");
            }
        }
        match lines.terminator() {
            b"\r" => saw_cr = true,
            b"" => {}
            _ => saw_lf = true,
        }
        if saw_cr && saw_lf {
            lines.warn("line ends are mixed, and a CR alone was read as one; --raw keeps each CR");
        }
        if options.raw && lines.line().ends_with(b"\r") {
            lines.warn("--raw keeps the CR at the end of this line; --encoding NAME would not");
        }

        let line = lines.line();
        let mut start = 0;
        for nth in 1..columns.len() {
            let Some(tab) = memchr::memchr(b'\t', &line[start..]) else {
                let (before, after) = (columns[nth - 1].role, columns[nth].role);
                bail!(
                    "there is no tab between the {before} and the {after}; for CSV or JSON, see --format"
                );
            };
            fields[nth - 1] = start..start + tab;
            start += tab + 1;
        }
        fields[columns.len() - 1] = start..line.len();
        let record = Record { bytes: line, fields: &fields };
        if is_first {
            for (nth, column) in columns.iter().enumerate() {
                column.check_not_a_name(record.bytes(nth))?;
            }
        }
        each(record)?;
        if let Some(doubt) = record.doubt().filter(|_| !options.raw) {
            lines.warn(doubt);
        }
    }
    Ok(())
}

/// Whether `line` looks blank.
pub fn is_spaces(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b' ')
}

/// Every field ends in NUL, and so many fields as there are columns make a record.
pub fn read_nul(
    lines: &mut Lines<'_>,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let (mut bytes, mut fields) = (Vec::new(), Vec::new());
    while lines.advance()? {
        if lines.terminator().is_empty() && lines.line().ends_with(b"\n") {
            lines.warn("the last field ends in a newline and not in NUL; the newline was kept");
        }
        fields.push(bytes.len()..bytes.len() + lines.line().len());
        bytes.extend_from_slice(lines.line());
        if fields.len() == columns.len() {
            each(Record { bytes: &bytes, fields: &fields })?;
            bytes.clear();
            fields.clear();
        }
    }
    if !fields.is_empty() {
        bail!("the last record has no {}; NUL must end every field", columns[fields.len()].role);
    }
    Ok(())
}
