//! Cutting lines into the rows and fields of a table.

use std::ops::Range;

use anyhow::{Result, bail};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::plain::is_spaces;
use super::{Delimiter, Lines};

/// The rows of a table, one at a time in one buffer.
pub struct Rows {
    delimiter: Delimiter,
    /// Whether quotes enclose fields.
    quotes: bool,
    /// The parser of rows with quotes, made for the first of them.
    csv: Option<Reader>,
    /// Whether a line of spaces is a row, as it is in a table of one column, and not blank.
    pub keeps_spaces: bool,
    /// Whether a row is a count and then any text, as `uniq -c` prints it.
    pub is_count_and_text: bool,
    pub bytes: Vec<u8>,
    pub fields: Vec<Range<usize>>,
    /// The row as the file has it.
    source: Vec<u8>,
}

impl Rows {
    pub fn new(delimiter: Delimiter, quotes: bool) -> Self {
        Self {
            delimiter,
            quotes,
            csv: None,
            keeps_spaces: false,
            is_count_and_text: false,
            bytes: Vec::new(),
            fields: Vec::new(),
            source: Vec::new(),
        }
    }

    /// Moves to the next row that has anything in it. Spreadsheets save blank ones as `,,,`.
    pub fn advance(&mut self, lines: &mut Lines<'_>) -> Result<bool> {
        while lines.advance_past_comments()? {
            if !self.keeps_spaces && is_spaces(lines.line()) {
                continue;
            }
            lines.observe_data();
            self.bytes.clear();
            self.fields.clear();
            let has_quotes = self.quotes && lines.line().contains(&b'"');
            match self.delimiter {
                Delimiter::Blanks => self.split_words(lines),
                Delimiter::Byte(b' ') if has_quotes => self.split_words(lines),
                Delimiter::Byte(delimiter) if has_quotes => self.split_quoted(lines, delimiter)?,
                Delimiter::Byte(delimiter) => self.split(lines.line(), delimiter),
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

    fn split(&mut self, line: &[u8], delimiter: u8) {
        self.bytes.extend_from_slice(line);
        let mut start = 0;
        for end in memchr::memchr_iter(delimiter, line).chain([line.len()]) {
            self.fields.push(start..end);
            start = end + 1;
        }
    }

    /// Splits a line at spaces, or at runs of blanks. Words often have quotes of their own, so a
    /// field is in quotes only if they close on the same line, right before a delimiter.
    fn split_words(&mut self, lines: &Lines<'_>) {
        let merges_blanks = self.delimiter == Delimiter::Blanks;
        let is_delimiter = |byte: &u8| *byte == b' ' || merges_blanks && *byte == b'\t';
        let mut rest = lines.line();
        loop {
            if merges_blanks {
                rest = &rest[rest.iter().take_while(|byte| is_delimiter(byte)).count()..];
                if rest.is_empty() || !self.is_count_and_text && lines.comments.starts(rest) {
                    return;
                }
            }
            let start = self.bytes.len();
            let takes_rest = self.is_count_and_text && self.fields.len() == 1;
            let is_whole = |&len: &usize| rest.get(len).is_none_or(is_delimiter);
            let quoted_len =
                if self.quotes && !takes_rest { quoted_len(rest).filter(is_whole) } else { None };
            let word_len = if takes_rest { None } else { rest.iter().position(is_delimiter) };
            let len = quoted_len.or(word_len).unwrap_or(rest.len());
            match quoted_len {
                Some(_) => unquote(&rest[..len], &mut self.bytes),
                None => self.bytes.extend_from_slice(&rest[..len]),
            }
            self.fields.push(start..self.bytes.len());
            let Some(after) = rest.get(len + 1..) else { return };
            rest = after;
        }
    }

    /// Reads a row with quotes in it, which may go on over more lines.
    fn split_quoted(&mut self, lines: &mut Lines<'_>, delimiter: u8) -> Result<()> {
        let first_line = lines.number();
        self.source.clear();
        while !self.feed(lines, delimiter) {
            if !lines.advance()? {
                lines.blame(first_line);
                bail!("a quote is never closed; {LITERAL}");
            }
        }
        lines.blame(first_line);
        self.check_quotes()
    }

    /// Parses the current line, and says whether it ends the row.
    fn feed(&mut self, lines: &Lines<'_>, delimiter: u8) -> bool {
        let csv = self.csv.get_or_insert_with(|| {
            let mut csv = ReaderBuilder::new().delimiter(delimiter).build();
            // It would drop a byte-order mark from the first bytes that it is given.
            csv.read_field(b"\n", &mut [0]);
            csv
        });
        let from = self.source.len();
        self.source.extend_from_slice(lines.line());
        self.source.extend_from_slice(match lines.terminator() {
            b"" => b"\n",
            terminator => terminator,
        });
        let mut input = &self.source[from..];
        let mut filled = self.bytes.len();
        self.bytes.resize(filled + input.len(), 0);
        let mut ended = false;
        while !input.is_empty() && !ended {
            let (result, read, written) = csv.read_field(input, &mut self.bytes[filled..]);
            input = &input[read..];
            filled += written;
            if let ReadFieldResult::Field { record_end } = result {
                self.fields.push(self.fields.last().map_or(0, |last| last.end)..filled);
                ended = record_end;
            }
        }
        self.bytes.truncate(filled);
        ended
    }

    /// The parser makes something of any input: `"a" b` becomes `a b`. That would change a key
    /// silently, so a field that opens with a quote must be exactly its content, quoted.
    fn check_quotes(&self) -> Result<()> {
        let mut source = self.source.iter().copied().peekable();
        for (at, cell) in self.cells().enumerate() {
            if source.next_if_eq(&b'"').is_none() {
                source.nth(cell.len());
                continue;
            }
            let times = |byte| if byte == b'"' { 2 } else { 1 };
            let doubled = cell.iter().flat_map(|&byte| std::iter::repeat_n(byte, times(byte)));
            if !doubled.chain([b'"']).all(|byte| source.next() == Some(byte)) {
                bail!("text follows the closing quote in column {}; {LITERAL}", at + 1);
            }
            source.next();
        }
        Ok(())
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
