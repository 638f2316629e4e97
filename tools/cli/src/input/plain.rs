//! The two formats without quoting or headers: lines, and NUL-terminated fields.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::{Column, Lines, Options, Record, domains};

/// Each line that is not empty is a record. Tabs part its columns, and the last takes the rest.
/// If no line has a tab, a number is what follows the last space.
pub fn read_lines(
    lines: &mut Lines<'_>,
    options: &Options,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut fields = vec![0..0; columns.len()];
    let mut first = true;
    let mut is_first_record = true;
    let mut saw_lf = false;
    let mut saw_cr = false;
    let mut has_tabs = None;
    // The first line, for as long as all lines may be keys with values that nobody has asked for.
    let mut first_with_tab = None;
    while lines.advance_past_comments()? {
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

        if options.format.is_none() && columns.len() == 1 && domains::is_rule(lines.line()) {
            lines.warn(
                "this looks like a rule of a block list, but was read whole as a key; use --format \
                 domains, or --format lines to keep it",
            );
        }

        let ends_in_number = |line: &[u8]| line.last().is_some_and(u8::is_ascii_digit);
        lines.observe_data(|line| {
            line.contains(&b'\t') || columns.len() > 1 && ends_in_number(line)
        });
        let line = lines.line();
        let may_have_value = if is_first_record {
            columns.len() == 1 && options.format.is_none()
        } else {
            first_with_tab.is_some()
        };
        first_with_tab = (may_have_value && line.contains(&b'\t'))
            .then(|| first_with_tab.unwrap_or(lines.number()));
        is_first_record = false;
        let may_lack_tabs = matches!(columns, [_, number] if number.numbers.is_some());
        if !may_lack_tabs || *has_tabs.get_or_insert_with(|| line.contains(&b'\t')) {
            split_at_tabs(line, columns, &mut fields)?;
        } else {
            split_off_last_word(line, columns, &mut fields)?;
        }
        let record = Record::new(line, &fields, lines.record_line());
        if is_first {
            for (nth, column) in columns.iter().enumerate() {
                column.check_not_a_name(record.bytes(nth))?;
            }
        }
        each(record)?;
        if !options.raw
            && let Some(doubt) = record.doubt()
        {
            lines.warn(doubt);
        }
    }
    if let Some(line) = first_with_tab {
        lines.blame(line);
        lines.warn(
            "every line has a tab, and was read whole as a key; for a map use --values, for one \
             column --key 1, and to keep the lines whole --format lines",
        );
    }
    Ok(())
}

fn split_at_tabs(line: &[u8], columns: &[Column], fields: &mut [Range<usize>]) -> Result<()> {
    let mut start = 0;
    for nth in 1..columns.len() {
        let Some(tab) = memchr::memchr(b'\t', &line[start..]) else {
            let before = columns[nth - 1].role;
            let after = columns[nth].role;
            bail!(
                "there is no tab between the {before} and the {after}; for CSV or JSON, see --format"
            );
        };
        fields[nth - 1] = start..start + tab;
        start += tab + 1;
    }
    let last = &columns[columns.len() - 1];
    if last.numbers.is_some() && line[start..].trim_ascii().contains(&b'\t') {
        let count = line.split(|&byte| byte == b'\t').count();
        let example = columns.len();
        bail!(
            "there are {count} columns; pick the one with the number, as in --{} {example}",
            last.role
        );
    }
    fields[columns.len() - 1] = start..line.len();
    Ok(())
}

/// Splits `two words 123` into its two `columns`.
fn split_off_last_word(line: &[u8], columns: &[Column], fields: &mut [Range<usize>]) -> Result<()> {
    let before = columns[0].role;
    let after = columns[1].role;
    ensure!(
        !line.contains(&b'\t'),
        "this line has a tab, and the first has no tab before its {after}"
    );
    let line = line.trim_ascii_end();
    let Some(space) = memchr::memrchr(b' ', line) else {
        let advice = match delimiter_before_number(line) {
            Some(delimiter) => format!(
                "if the columns are separated by {delimiter:?}, use --delimiter '{delimiter}'"
            ),
            None => "for another separator use --delimiter".to_owned(),
        };
        bail!(
            "there is no tab or space between the {before} and the {after}; {advice}, and for CSV or JSON see --format"
        );
    };
    let first_word = line.split(|&byte| byte == b' ').find(|word| !word.is_empty());
    let is_number =
        |text: &[u8]| columns[1].numbers.is_some_and(|numbers| numbers.parse(text).is_ok());
    if !line[line.len() - 1].is_ascii_digit()
        && !is_number(&line[space..])
        && first_word.is_some_and(is_number)
    {
        bail!(
            "the number comes first; read such lines with --delimiter space --{before} 2 --{after} 1"
        );
    }
    fields[0] = 0..line[..space].trim_ascii_end().len();
    fields[1] = space + 1..line.len();
    Ok(())
}

/// Returns the signs that stand before a number at the end of `line`, such as `:` in `AB12:3`.
fn delimiter_before_number(line: &[u8]) -> Option<&str> {
    let text = str::from_utf8(line).ok()?;
    let before_number = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    let key = before_number.trim_end_matches(|c: char| !c.is_alphanumeric() && !"\"'".contains(c));
    let delimiter = &before_number[key.len()..];
    (before_number != text && !key.is_empty() && !delimiter.is_empty()).then_some(delimiter)
}

/// Whether `line` looks blank.
pub fn is_spaces(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b' ')
}

/// Reads fields that each end in NUL. A record has one field per column.
pub fn read_nul(
    lines: &mut Lines<'_>,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut bytes = Vec::new();
    let mut fields = Vec::new();
    while lines.advance()? {
        if lines.terminator().is_empty() && lines.line().ends_with(b"\n") {
            lines.warn("the last field ends in a newline and not in NUL; the newline was kept");
        }
        lines.limits.check_len(bytes.len() + lines.line().len())?;
        fields.push(bytes.len()..bytes.len() + lines.line().len());
        bytes.extend_from_slice(lines.line());
        if fields.len() == columns.len() {
            each(Record::new(&bytes, &fields, lines.record_line()))?;
            bytes.clear();
            fields.clear();
        }
    }
    if !fields.is_empty() {
        bail!("the last record has no {}; NUL must end every field", columns[fields.len()].role);
    }
    Ok(())
}
