//! What the command prints: records on standard output, messages on standard error.

mod json;
mod progress;
mod terminal;

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::ops::Range;

use anyhow::{Context, Result, bail};
use colex::AnyValue;
pub use progress::Progress;
pub use terminal::escape;

/// Prints a line on standard error. If that is closed, there is nobody to tell.
pub fn message(text: impl Display) {
    let text = text.to_string();
    let lines: Vec<_> = text.lines().map(|line| escape(line.as_bytes())).collect();
    let _ = writeln!(io::stderr(), "colex: {}", lines.join("\n"));
}

/// The options that choose the form of the records.
#[derive(clap::Args, Clone, Copy, Default)]
#[group(id = "output")]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Print JSON Lines, which can represent any bytes
    #[arg(long)]
    pub json: bool,
    /// End every field with NUL instead of a tab or a newline
    #[arg(short = '0', long, conflicts_with = "json")]
    pub null: bool,
}

/// One field of a record.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    /// Any bytes.
    Bytes(&'a [u8]),
    /// Any bytes, and the ascending, disjoint ranges of them to highlight on a terminal.
    Marked(&'a [u8], &'a [Range<usize>]),
    /// A count, an id or a value.
    Number(u64),
    Signed(i64),
    Float(f64),
    /// Some ranges of bytes, as a JSON array of pairs.
    Ranges(&'a [Range<usize>]),
    /// Named columns, as a JSON object. Only JSON can carry them.
    Columns(&'a [(&'a str, Vec<u8>)]),
}

/// A value and its weight.
pub type Weighted<'v> = (AnyValue<'v>, AnyValue<'static>);

impl<'a> Field<'a> {
    /// The field of `value`, unless that is a set's. Text is decoded into `buffer`.
    pub fn of_value(value: AnyValue<'a>, buffer: &'a mut Vec<u8>) -> Option<Self> {
        match value {
            AnyValue::Bytes(bytes) => Some(Self::Bytes(bytes)),
            AnyValue::Text(text) => {
                text.decode_into(buffer);
                Some(Self::Bytes(buffer))
            }
            _ => Self::of_number(value),
        }
    }

    pub fn of_number(value: AnyValue<'_>) -> Option<Self> {
        match value {
            AnyValue::Unsigned(number) => Some(Self::Number(number)),
            AnyValue::Signed(number) => Some(Self::Signed(number)),
            AnyValue::Float(number) => Some(Self::Float(number.get())),
            _ => None,
        }
    }
}

/// As a terminal shows it, without colour.
impl Display for Field<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Bytes(bytes) | Self::Marked(bytes, _) => f.write_str(&escape(bytes)),
            Self::Number(number) => number.fmt(f),
            Self::Signed(number) => number.fmt(f),
            // This is the shortest form that reads back, and has an exponent where that is shorter.
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Ranges(ranges) => {
                let pairs = ranges.iter().map(|range| format!("[{},{}]", range.start, range.end));
                write!(f, "[{}]", Vec::from_iter(pairs).join(","))
            }
            Self::Columns(columns) => {
                f.write_str(&Vec::from_iter(columns.iter().map(|(_, text)| escape(text))).join(" "))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    Terminal { colour: bool },
    Json,
    Null,
}

/// Buffered standard output. End with [`flush`](Self::flush), to learn of a failed write.
pub struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    form: Form,
    interactive: bool,
    records: u64,
    warned: bool,
    /// Where text values are decoded.
    text: Vec<u8>,
}

impl Output {
    pub fn new(args: OutputArgs) -> Self {
        let stdout = io::stdout().lock();
        let interactive = stdout.is_terminal();
        let form = match args {
            OutputArgs { json: true, .. } => Form::Json,
            OutputArgs { null: true, .. } => Form::Null,
            _ if interactive => Form::Terminal { colour: terminal::wants_colour() },
            _ => Form::Plain,
        };
        let writer = BufWriter::with_capacity(1 << 16, stdout);
        Self { writer, form, interactive, records: 0, warned: false, text: Vec::new() }
    }

    /// Whether the ranges of a [`Field::Marked`] will show, and so are worth finding.
    pub fn highlights(&self) -> bool {
        self.form == Form::Terminal { colour: true }
    }

    pub fn is_json(&self) -> bool {
        self.form == Form::Json
    }

    /// Prints one record. The names of its fields show only in JSON.
    pub fn record(&mut self, fields: &[(&str, Field<'_>)]) -> Result<()> {
        self.check(fields)?;
        self.records += 1;
        match self.form {
            Form::Json => json::write_record(&mut self.writer, fields),
            Form::Null => self.write_fields(fields, b'\0', b'\0'),
            Form::Plain | Form::Terminal { .. } => self.write_fields(fields, b'\t', b'\n'),
        }
        .context(FAILED)?;
        if self.interactive { self.flush() } else { Ok(()) }
    }

    /// Prints `fields` once for each of the `values` of a key. If that is a string with a weight, the
    /// weight follows. Then comes the value, unless it is a set's.
    pub fn entries<'v>(
        &mut self,
        fields: &[(&str, Field<'_>)],
        values: impl IntoIterator<Item = Weighted<'v>>,
    ) -> Result<()> {
        /// The most fields that a record has, with its weight and its value.
        const MAX_FIELDS: usize = 6;
        for (value, weight) in values {
            if value == AnyValue::None {
                self.record(fields)?;
                continue;
            }
            let mut text = std::mem::take(&mut self.text);
            let value =
                Field::of_value(value, &mut text).context("a value is of an unknown kind")?;
            let mut record = [("value", value); MAX_FIELDS];
            record[..fields.len()].copy_from_slice(fields);
            let mut len = fields.len() + 1;
            if let (Field::Bytes(_), Some(weight)) = (value, Field::of_number(weight)) {
                record[fields.len()] = ("weight", weight);
                len += 1;
            }
            self.record(&record[..len])?;
            self.text = text;
        }
        Ok(())
    }

    /// Prints `count` as the whole answer, and says whether it is above zero.
    pub fn count(mut self, count: u64) -> Result<bool> {
        self.record(&[("count", Field::Number(count))])?;
        self.flush()?;
        Ok(count > 0)
    }

    /// Flushes, and says whether any record was printed.
    pub fn finish(mut self) -> Result<bool> {
        self.flush()?;
        Ok(self.records > 0)
    }

    /// Prints a line of text that is not a record, as it is.
    pub fn line(&mut self, text: impl Display) -> Result<()> {
        writeln!(self.writer, "{text}").context(FAILED)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().context(FAILED)
    }

    fn write_fields(
        &mut self,
        fields: &[(&str, Field<'_>)],
        between: u8,
        end: u8,
    ) -> io::Result<()> {
        let out = &mut self.writer;
        for (at, &(_, field)) in fields.iter().enumerate() {
            match (field, self.form) {
                (Field::Number(number), _) => {
                    out.write_all(itoa::Buffer::new().format(number).as_bytes())
                }
                (Field::Signed(_) | Field::Float(_) | Field::Ranges(_) | Field::Columns(_), _) => {
                    write!(out, "{field}")
                }
                (Field::Marked(bytes, marks), Form::Terminal { colour: true }) => {
                    terminal::write_marked(out, bytes, marks)
                }
                (Field::Bytes(bytes) | Field::Marked(bytes, _), Form::Terminal { .. }) => {
                    terminal::write_marked(out, bytes, &[])
                }
                (Field::Bytes(bytes) | Field::Marked(bytes, _), _) => out.write_all(bytes),
            }?;
            out.write_all(&[if at + 1 == fields.len() { end } else { between }])?;
        }
        Ok(())
    }

    /// Speaks up if whoever reads the record would take it for something else.
    fn check(&mut self, fields: &[(&str, Field<'_>)]) -> Result<()> {
        for (at, &(name, field)) in fields.iter().enumerate() {
            let (Field::Bytes(bytes) | Field::Marked(bytes, _)) = field else { continue };
            if self.form == Form::Null && bytes.contains(&0) {
                bail!(
                    "the {name} \"{}\" holds a NUL, which -0 cannot carry; use --json",
                    excerpt(bytes)
                );
            }
            if self.form != Form::Plain || self.warned {
                continue;
            }
            let flaw = if memchr::memchr2(b'\n', b'\r', bytes).is_some() {
                "holds a line break"
            } else if at + 1 < fields.len() && bytes.contains(&b'\t') {
                "holds a tab"
            } else if fields.len() == 1 && bytes.is_empty() {
                "makes a blank line"
            } else if self.records == 0 && at == 0 && crate::input::starts_with_mark(bytes) {
                "starts with a byte-order mark"
            } else {
                continue;
            };
            self.warned = true;
            message(format_args!(
                "warning: the {name} \"{}\" {flaw}, so these lines will not read back as they \
                 are; use --json or -0",
                excerpt(bytes)
            ));
        }
        Ok(())
    }
}

const FAILED: &str = "cannot write to standard output";

/// The start of `bytes`, fit to quote in a message.
pub fn excerpt(bytes: &[u8]) -> String {
    const MAX_BYTES: usize = 60;
    match bytes.get(..MAX_BYTES) {
        Some(start) => escape(start) + "...",
        None => escape(bytes),
    }
}
