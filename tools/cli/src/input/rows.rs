//! Cutting lines into the rows and fields of a table.

use std::ops::Range;

use anyhow::{Result, bail};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::Lines;
use super::plain::is_spaces;

/// The rows of a table, one at a time in one buffer.
pub struct Rows {
    delimiter: u8,
    /// Whether quotes enclose fields.
    quotes: bool,
    /// The parser of rows with quotes, made for the first of them.
    csv: Option<Reader>,
    /// Whether a line of spaces is a row, as it is in a table of one column, and not blank.
    pub keeps_spaces: bool,
    pub bytes: Vec<u8>,
    pub fields: Vec<Range<usize>>,
    /// The row as the file has it.
    source: Vec<u8>,
}

impl Rows {
    pub fn new(delimiter: u8, quotes: bool) -> Self {
        Self {
            delimiter,
            quotes,
            csv: None,
            keeps_spaces: false,
            bytes: Vec::new(),
            fields: Vec::new(),
            source: Vec::new(),
        }
    }

    /// Moves to the next row that has anything in it. Spreadsheets save blank ones as `,,,`.
    pub fn advance(&mut self, lines: &mut Lines<'_>) -> Result<bool> {
        while lines.advance()? {
            if !self.keeps_spaces && is_spaces(lines.line()) {
                continue;
            }
            self.bytes.clear();
            self.fields.clear();
            if self.quotes && lines.line().contains(&b'"') {
                self.split_quoted(lines)?;
            } else {
                self.split(lines.line());
            }
            if self.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The number of fields, not counting empty ones at the end.
    pub fn width(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().map(|field| &self.bytes[field.clone()])
    }

    fn split(&mut self, line: &[u8]) {
        self.bytes.extend_from_slice(line);
        let mut start = 0;
        for end in memchr::memchr_iter(self.delimiter, line).chain([line.len()]) {
            self.fields.push(start..end);
            start = end + 1;
        }
    }

    /// Reads a row with quotes in it, which may go on over more lines.
    fn split_quoted(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        let first_line = lines.number();
        self.source.clear();
        while !self.feed(lines) {
            if !lines.advance()? {
                lines.blame(first_line);
                bail!("a quote is never closed; {LITERAL}");
            }
        }
        lines.blame(first_line);
        self.check_quotes()
    }

    /// Parses the current line, and says whether it ends the row.
    fn feed(&mut self, lines: &Lines<'_>) -> bool {
        let csv = self.csv.get_or_insert_with(|| {
            let mut csv = ReaderBuilder::new().delimiter(self.delimiter).build();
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

const LITERAL: &str = "double each quote inside a quoted field, or use --no-quotes";
