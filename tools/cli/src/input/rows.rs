//! Cutting lines into the rows and fields of a table.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::plain::is_spaces;
use super::{Delimiter, Lines};

/// The rows of a table, one at a time in one buffer.
pub struct Rows {
    pub delimiter: Delimiter,
    /// Whether quotes enclose fields.
    quotes: bool,
    /// Whether a line of spaces is a row, as it is in a table of one column, and not blank.
    pub keeps_spaces: bool,
    /// Whether a row is a count and then any text, as `uniq -c` prints it.
    pub is_count_and_text: bool,
    /// Between spaces, the index of the field from which on a row is text, whose quotes are its own.
    pub text_from: usize,
    /// The row without the quotes of its fields, but with what stands between them.
    pub bytes: Vec<u8>,
    pub fields: Vec<Range<usize>>,
}

impl Rows {
    pub fn new(delimiter: Delimiter, quotes: bool) -> Self {
        Self {
            delimiter,
            quotes,
            keeps_spaces: false,
            is_count_and_text: false,
            text_from: usize::MAX,
            bytes: Vec::new(),
            fields: Vec::new(),
        }
    }

    /// Moves to the next row that has anything in it. Spreadsheets save blank ones as `,,,`.
    pub fn advance(&mut self, lines: &mut Lines<'_>) -> Result<bool> {
        while lines.advance_past_comments()? {
            if !self.keeps_spaces && is_spaces(lines.line()) {
                continue;
            }
            self.bytes.clear();
            self.fields.clear();
            let has_quotes = self.quotes && lines.line().contains(&b'"');
            match self.delimiter {
                Delimiter::Blanks => self.split_words(lines)?,
                Delimiter::Text(" ") if has_quotes => self.split_words(lines)?,
                Delimiter::Text(delimiter) if has_quotes => {
                    self.split_quoted(lines, delimiter.as_bytes())?
                }
                Delimiter::Text(delimiter) => self.split(lines, delimiter.as_bytes())?,
            }
            if self.field_count() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The number of fields, not counting empty ones at the end.
    pub fn field_count(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().map(|field| &self.bytes[field.clone()])
    }

    #[inline]
    fn add_field(&mut self, field: Range<usize>, lines: &Lines<'_>) -> Result<()> {
        self.fields.push(field);
        lines.limits.check_fields(self.fields.len())
    }

    fn split(&mut self, lines: &Lines<'_>, delimiter: &[u8]) -> Result<()> {
        let line = lines.line();
        self.bytes.extend_from_slice(line);
        let mut start = 0;
        while let Some(len) = find(delimiter, &line[start..]) {
            self.add_field(start..start + len, lines)?;
            start += len + delimiter.len();
        }
        self.add_field(start..line.len(), lines)
    }

    /// Splits a line at spaces, or at runs of blanks. Words often have quotes of their own, so a
    /// field is in quotes only if they close on the same line, right before a delimiter.
    fn split_words(&mut self, lines: &Lines<'_>) -> Result<()> {
        let merges_blanks = self.delimiter == Delimiter::Blanks;
        let is_delimiter = |byte: &u8| *byte == b' ' || merges_blanks && *byte == b'\t';
        let mut rest = lines.line();
        loop {
            if merges_blanks {
                let blanks = rest.iter().take_while(|byte| is_delimiter(byte)).count();
                self.bytes.extend_from_slice(&rest[..blanks]);
                rest = &rest[blanks..];
                if rest.is_empty() || !self.is_count_and_text && lines.comments.starts(rest) {
                    return Ok(());
                }
            }
            let start = self.bytes.len();
            let takes_rest = self.is_count_and_text && self.fields.len() == 1;
            let may_be_quoted = self.quotes && !takes_rest && self.fields.len() < self.text_from;
            let is_whole = |&len: &usize| rest.get(len).is_none_or(is_delimiter);
            let quoted_len = if may_be_quoted { quoted_len(rest).filter(is_whole) } else { None };
            let word_len = if takes_rest { None } else { rest.iter().position(is_delimiter) };
            let len = quoted_len.or(word_len).unwrap_or(rest.len());
            match quoted_len {
                Some(_) => unquote(&rest[..len], &mut self.bytes),
                None => self.bytes.extend_from_slice(&rest[..len]),
            }
            self.add_field(start..self.bytes.len(), lines)?;
            let Some((&delimiter, after)) = rest[len..].split_first() else { return Ok(()) };
            self.bytes.push(delimiter);
            rest = after;
        }
    }

    /// Reads a row with quotes in it, which may go on over more lines. Messages are about the first.
    fn split_quoted(&mut self, lines: &mut Lines<'_>, delimiter: &[u8]) -> Result<()> {
        let first_line = lines.number();
        let mut at = 0;
        loop {
            let start = self.bytes.len();
            let rest = &lines.line()[at..];
            if rest.starts_with(b"\"") {
                at = self.append_quoted(lines, at + 1, first_line)?;
            } else {
                let len = find(delimiter, rest).unwrap_or(rest.len());
                self.bytes.extend_from_slice(&rest[..len]);
                at += len;
            }
            self.add_field(start..self.bytes.len(), lines)?;
            if at == lines.line().len() {
                return lines.limits.check_len(self.bytes.len());
            }
            // Other readers make `a b` of `"a" b`, which would change a key silently.
            let column = self.fields.len();
            ensure!(
                lines.line()[at..].starts_with(delimiter),
                "text follows the closing quote in column {column}; {LITERAL}"
            );
            self.bytes.extend_from_slice(delimiter);
            at += delimiter.len();
        }
    }

    /// Appends the content of a quoted field, which starts `at` an offset in the current line.
    /// Returns the offset after its closing quote, in the line that is then current.
    fn append_quoted(
        &mut self,
        lines: &mut Lines<'_>,
        mut at: usize,
        first_line: u64,
    ) -> Result<usize> {
        loop {
            let rest = &lines.line()[at..];
            let Some(len) = memchr::memchr(b'"', rest) else {
                let len = self.bytes.len() + rest.len() + lines.terminator().len();
                lines.limits.check_len(len).context("a quote may never be closed")?;
                self.bytes.extend_from_slice(rest);
                self.bytes.extend_from_slice(lines.terminator());
                let has_more = lines.advance()?;
                lines.blame(first_line);
                if !has_more {
                    bail!("a quote is never closed; {LITERAL}");
                }
                at = 0;
                continue;
            };
            self.bytes.extend_from_slice(&rest[..len]);
            if rest.get(len + 1) != Some(&b'"') {
                return Ok(at + len + 1);
            }
            self.bytes.push(b'"');
            at += len + 2;
        }
    }
}

#[inline]
fn find(delimiter: &[u8], text: &[u8]) -> Option<usize> {
    match *delimiter {
        [byte] => memchr::memchr(byte, text),
        _ => memchr::memmem::find(text, delimiter),
    }
}

/// The length of the text in quotes that starts `text`, with those quotes. One inside is doubled.
fn quoted_len(text: &[u8]) -> Option<usize> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = &rest[memchr::memchr(b'"', rest)? + 1..];
        match rest.strip_prefix(b"\"") {
            Some(after_pair) => rest = after_pair,
            None => return Some(text.len() - rest.len()),
        }
    }
}

/// Appends what is inside the `quoted` text to `bytes`.
fn unquote(quoted: &[u8], bytes: &mut Vec<u8>) {
    let mut inside = quoted[1..quoted.len() - 1].iter();
    while let Some(&byte) = inside.next() {
        bytes.push(byte);
        if byte == b'"' {
            inside.next();
        }
    }
}

const LITERAL: &str = "double each quote inside a quoted field, or use --no-quotes";
