//! What the user can say about the input.

use std::path::Path;

use anyhow::{Result, ensure};
use encoding_rs::Encoding;

use super::Column;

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
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    /// Any bytes, with NUL after every field
    #[value(alias = "null")]
    Nul,
}

/// The options of every command that reads records.
#[derive(clap::Args, Clone, Debug, Default)]
#[group(id = "input-options")]
#[command(next_help_heading = "Input")]
pub struct Options {
    /// The format of the input [default: by its extension, or else lines]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    /// Short for --format jsonl
    #[arg(long, conflicts_with_all = ["format", "null"])]
    pub json: bool,
    /// Short for --format nul
    #[arg(short = '0', long, conflicts_with = "format")]
    pub null: bool,
    /// The text encoding, such as windows-1252 or shift_jis [default: UTF-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Take the bytes as they are, without decoding them as text
    #[arg(long, conflicts_with = "encoding")]
    pub raw: bool,
    /// The character between columns, or `tab` [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = parse_delimiter)]
    pub delimiter: Option<u8>,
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
}

impl Options {
    /// The format that an option or the extension of `path` states.
    pub(super) fn stated_format(&self, path: &Path) -> Option<Format> {
        let short = self.json.then_some(Format::Jsonl).or(self.null.then_some(Format::Nul));
        self.format.or(short).or_else(|| {
            let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
            match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
                "tsv" | "tab" => Some(Format::Tsv),
                "csv" => Some(Format::Csv),
                "jsonl" | "ndjson" | "json" => Some(Format::Jsonl),
                "nul" => Some(Format::Nul),
                _ => None,
            }
        })
    }

    /// The format to read `path` in. Options that only a table can have make it one.
    pub(super) fn format_of(&self, path: &Path, columns: &[Column]) -> Format {
        let table = self.describes_fields() || columns.iter().any(Column::is_chosen);
        self.stated_format(path).unwrap_or(if table { Format::Csv } else { Format::Lines })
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
            table || format == Format::Jsonl || !columns.iter().any(Column::is_chosen),
            "columns can be picked only from CSV, TSV and JSON Lines; see --format"
        );
        Ok(())
    }

    fn describes_fields(&self) -> bool {
        self.delimiter.is_some() || self.quotes
    }
}

pub fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    // People write `latin-1` and `utf16le` as readily as the registered `latin1` and `utf-16le`.
    let spellings = [name.to_owned(), name.replace(['-', '_'], ""), name.replace("utf", "utf-")];
    (spellings.iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes())))
        .ok_or("not a known encoding; try windows-1252, iso-8859-2, shift_jis, gbk or utf-16le")
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" => Ok(b'\t'),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("a delimiter is `tab`, or one ASCII character other than a quote or a line end"),
    }
}
