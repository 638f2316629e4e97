//! What the user can say about the input.

use std::num::NonZero;
use std::path::Path;

use anyhow::{Result, ensure};
use colex::encoding::Encoding;

use super::limits::{Limits, parse_size};
use super::member_path::MemberPath;
use super::{Column, source};

/// How records are laid out.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// One record a line, taken as it is
    Lines,
    /// A table with tabs between columns
    Tsv,
    /// A table with quoting, and commas, semicolons, tabs or bars between columns
    Csv,
    /// One JSON object, array or string a line
    #[value(alias = "ndjson")]
    Jsonl,
    /// One JSON array of records, one object from keys to values, or else like jsonl
    Json,
    /// One JSON object from keys to values, even if it looks like a record
    JsonObject,
    /// The stems of a Hunspell .dic file
    Hunspell,
    /// The names in a hosts file, each with its address as its value
    Hosts,
    /// The domains of a block list: bare names, *.name, ||name^ or the lines of a hosts file
    Domains,
    /// Any bytes, with NUL after every field
    #[value(alias = "null")]
    Nul,
}

impl Format {
    pub(super) fn is_json(self) -> bool {
        matches!(self, Self::Jsonl | Self::Json | Self::JsonObject)
    }
}

/// What separates the columns of a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delimiter {
    /// A text that is not empty, and has no quote or line end.
    Text(&'static str),
    /// Any number of spaces and tabs. Those at the ends of a line do not count.
    Blanks,
}

impl std::fmt::Display for Delimiter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => write!(f, "'{}'", text.escape_debug()),
            Self::Blanks => f.write_str("blank"),
        }
    }
}

/// The options of every command that reads records.
#[derive(clap::Args, Clone, Debug, Default)]
#[group(id = "input-options")]
#[command(next_help_heading = "Input")]
pub struct Options {
    /// The format of the input [default: by its extension, or else lines]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    /// Short for --format json
    #[arg(long, conflicts_with_all = ["format", "null"])]
    pub json: bool,
    /// Short for --format nul
    #[arg(short = '0', long, conflicts_with = "format")]
    pub null: bool,
    /// The text encoding, such as windows-1252 or shift_jis [default: UTF-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<Encoding>,
    /// Take the bytes as they are, without decoding them as text
    #[arg(long, conflicts_with = "encoding")]
    pub raw: bool,
    /// The text between columns, `tab`, or `space` for any run of blanks [default: detected]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = parse_delimiter)]
    pub delimiter: Option<Delimiter>,
    /// Skip the lines that start with PREFIX; it may be given more than once
    #[arg(long, value_name = "PREFIX", allow_hyphen_values = true, value_parser = parse_comment)]
    pub comment: Vec<String>,
    /// Skip the first N lines of each input
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub skip: u64,
    /// The array or object to read within JSON, with dots between members, as in data.items
    #[arg(long, value_name = "PATH")]
    pub records: Option<MemberPath>,
    /// The first row names the columns
    #[arg(long)]
    pub header: bool,
    /// The first row is data
    #[arg(long, conflicts_with = "header")]
    pub no_header: bool,
    /// Double quotes enclose fields, as in CSV
    #[arg(long)]
    pub quotes: bool,
    /// Double quotes are ordinary characters
    #[arg(long, conflicts_with = "quotes")]
    pub no_quotes: bool,
    /// The maximum size of one line or row [default: 256M, or a quarter of --memory if that is
    /// less]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_record: Option<NonZero<u64>>,
    /// The limit on the memory of the whole command.
    #[arg(skip)]
    pub memory_limit: Option<NonZero<u64>>,
}

impl Options {
    pub(super) fn limits(&self) -> Limits {
        Limits::new(self.max_record, self.memory_limit)
    }

    /// The format that an option or the extension of `path` states.
    pub(super) fn stated_format(&self, path: &Path) -> Option<Format> {
        let short = self.json.then_some(Format::Json).or(self.null.then_some(Format::Nul));
        self.format.or(short).or_else(|| match source::extension(path)?.as_str() {
            "tsv" | "tab" => Some(Format::Tsv),
            "csv" => Some(Format::Csv),
            "jsonl" | "ndjson" => Some(Format::Jsonl),
            "json" => Some(Format::Json),
            "nul" => Some(Format::Nul),
            _ => None,
        })
    }

    /// What messages count in the input at `path`.
    pub fn unit(&self, path: &Path) -> &'static str {
        if self.stated_format(path) == Some(Format::Nul) { "field" } else { "line" }
    }

    /// The format to read `path` in. Options that only a table can have make it one.
    pub(super) fn format_of(&self, path: &Path, columns: &[Column]) -> Format {
        let table = self.describes_fields() || columns.iter().any(Column::is_chosen);
        let is_dic = source::extension(path).is_some_and(|extension| extension == "dic");
        self.stated_format(path).unwrap_or(match columns {
            _ if self.records.is_some() => Format::Json,
            _ if table => Format::Csv,
            [_] if is_dic && !self.header => Format::Hunspell,
            _ => Format::Lines,
        })
    }

    /// Refuses options that `format` would have to ignore.
    pub(super) fn check(&self, format: Format, columns: &[Column]) -> Result<()> {
        let table = matches!(format, Format::Csv | Format::Tsv);
        ensure!(table || !self.describes_fields(), "--delimiter and --quotes are for CSV and TSV");
        ensure!(
            table || format == Format::Lines || !self.header,
            "--header is for CSV, TSV and lines"
        );
        ensure!(
            table || format.is_json() || !columns.iter().any(Column::is_chosen),
            "columns can be picked only from CSV, TSV and JSON; see --format"
        );
        ensure!(
            table || !columns.iter().any(Column::is_rest),
            "the rest of a row can be picked only from CSV and TSV"
        );
        ensure!(format.is_json() || self.records.is_none(), "--records is for JSON");
        ensure!(
            format != Format::Hosts || columns.iter().all(|column| column.numbers.is_none()),
            "the values in a hosts file are addresses; use --values text or bytes"
        );
        let has_comments = !format.is_json() && format != Format::Nul;
        ensure!(has_comments || self.comment.is_empty(), "--comment is for lines, CSV and TSV");
        ensure!(
            format != Format::Hunspell || columns.len() == 1,
            "a Hunspell dictionary has only keys"
        );
        ensure!(format != Format::Domains || columns.len() == 1, "a list of domains has only keys");
        ensure!(
            format != Format::JsonObject || !columns[0].is_chosen(),
            "the keys of a JSON object are its names, and cannot be picked"
        );
        Ok(())
    }

    /// Refuses the options that a marisa trie would have to ignore.
    pub(super) fn check_marisa(&self, columns: &[Column]) -> Result<()> {
        let describes_lines = self.header || self.skip > 0 || !self.comment.is_empty();
        let picks = self.records.is_some() || columns.iter().any(Column::is_chosen);
        ensure!(
            !(describes_lines || picks || self.describes_fields()),
            "it is a marisa trie, which has no lines or columns to pick from"
        );
        ensure!(self.encoding.is_none(), "it is a marisa trie, whose keys are taken as they are");
        Ok(())
    }

    fn describes_fields(&self) -> bool {
        self.delimiter.is_some() || self.quotes
    }
}

pub fn parse_encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name)
        .ok_or("not a known encoding; try windows-1252, iso-8859-2, shift_jis, gbk or utf-16le")
}

fn parse_delimiter(text: &str) -> Result<Delimiter, &'static str> {
    match text {
        "tab" | r"\t" => Ok(Delimiter::Text("\t")),
        "space" => Ok(Delimiter::Blanks),
        _ if text.is_empty() || text.contains(['"', '\r', '\n']) => {
            Err("a delimiter is `tab`, `space`, or any text that has no quote or line end")
        }
        // It is needed until the process ends, and this keeps `Delimiter` cheap to copy.
        _ => Ok(Delimiter::Text(text.to_owned().leak())),
    }
}

fn parse_comment(text: &str) -> Result<String, &'static str> {
    if text.is_empty() { Err("every line would be a comment") } else { Ok(text.to_owned()) }
}
