//! The columns that a command wants, and their content in one record.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use anyhow::{Result, bail};

use super::{NumberType, parse_number};

/// The user's choice of a column.
#[derive(Clone, Debug)]
pub enum Selector {
    /// Its index, from 0. Users count from 1.
    Index(usize),
    /// The rest of a row, from the column with this index on.
    From(usize),
    /// Its name in the header, or in a JSON object.
    Name(String),
}

impl FromStr for Selector {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let first_of_rest = text.strip_suffix('-');
        match first_of_rest.unwrap_or(text).parse::<usize>() {
            Ok(0) => Err("columns are counted from 1"),
            Ok(number) if first_of_rest.is_some() => Ok(Self::From(number - 1)),
            Ok(number) => Ok(Self::Index(number - 1)),
            // `=2024` is the column with that name.
            Err(_) => Ok(Self::Name(text.strip_prefix('=').unwrap_or(text).to_owned())),
        }
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{}", index + 1),
            Self::From(index) => write!(f, "{}-", index + 1),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}

/// A column to read. Unless the user chose one, the first asked for is the first of a table, and
/// so on, and in a JSON object it is the member called `role`.
#[derive(Clone, Debug)]
pub struct Column {
    /// What it holds, which is also the name of the option that picks it: "key" for `--key`.
    pub(super) role: &'static str,
    pub(super) chosen: Option<Selector>,
    /// The type of its numbers, if it has numbers.
    pub(super) numbers: Option<NumberType>,
    /// Whether an array in JSON stands for a record with each of its items.
    pub(super) takes_arrays: bool,
    /// Whether a record may lack it. See [`optional`](Self::optional).
    pub(super) is_optional: bool,
}

impl Column {
    /// A column of any bytes, picked by the option `--{role}`.
    pub fn text(role: &'static str, chosen: Option<Selector>) -> Self {
        Self { role, chosen, numbers: None, takes_arrays: false, is_optional: false }
    }

    /// A column of numbers, which also tells a first row of data from a header.
    pub fn number(role: &'static str, chosen: Option<Selector>, numbers: NumberType) -> Self {
        Self { numbers: Some(numbers), ..Self::text(role, chosen) }
    }

    /// The same column, in which an array in JSON gives a record for each item. It has to be the last.
    pub fn taking_arrays(self) -> Self {
        Self { takes_arrays: true, ..self }
    }

    /// The same column, which is empty in a row that ends early and in a JSON record where it is
    /// missing or null. In JSON, it also takes any array, object or Boolean as it is written.
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Refuses its `field` in the first row if that should be a number, and may be a name instead.
    pub(super) fn check_not_a_name(&self, field: &[u8]) -> Result<()> {
        match self.numbers.map(|numbers| numbers.parse(field)) {
            Some(Err(_)) if self.is_optional && field.is_empty() => Ok(()),
            Some(Err(error)) => bail!("{error}; if this row is a header, use --header"),
            _ => Ok(()),
        }
    }

    pub(super) fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub(super) fn is_rest(&self) -> bool {
        matches!(self.chosen, Some(Selector::From(_)))
    }

    pub(super) fn name(&self) -> Option<&str> {
        match &self.chosen {
            Some(Selector::Name(name)) => Some(name),
            _ => None,
        }
    }

    /// Its index in a row, if it is the `nth` column asked for and not picked by name.
    pub(super) fn index(&self, nth: usize) -> usize {
        match self.chosen {
            Some(Selector::Index(index) | Selector::From(index)) => index,
            _ => nth,
        }
    }
}

/// Refuses a row of `field_count` fields if the user picked none and some would go unread.
pub(super) fn check_all_read(columns: &[Column], field_count: usize) -> Result<()> {
    if field_count > columns.len() && !columns.iter().any(Column::is_chosen) {
        let options: Vec<_> = columns.iter().map(|column| format!("--{}", column.role)).collect();
        bail!("there are {field_count} columns; say which to read with {}", options.join(" and "));
    }
    Ok(())
}

/// The wanted columns of one record, in the order they were asked for.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) fields: &'a [Range<usize>],
    /// What the header calls each of the columns. It is empty without a header.
    pub names: &'a [String],
    /// The number of the line on which it starts, or in the `nul` format of its last field.
    pub line: u64,
}

impl<'a> Record<'a> {
    /// Its [`line`](Self::line) in a format that has none.
    pub const NO_LINE: u64 = 0;

    /// A record without a header, whose `fields` are ranges of `bytes`.
    #[inline]
    pub(super) fn new(bytes: &'a [u8], fields: &'a [Range<usize>], line: u64) -> Self {
        Self { bytes, fields, names: &[], line }
    }

    /// The `nth` column asked for.
    #[inline]
    pub fn bytes(&self, nth: usize) -> &'a [u8] {
        &self.bytes[self.fields[nth].clone()]
    }

    /// The `nth` column asked for, as a number.
    pub fn number(&self, nth: usize) -> Result<u64> {
        parse_number(self.bytes(nth))
    }

    /// What is odd about the first column, if it may not be what a person meant to save.
    #[inline]
    pub(super) fn doubt(&self) -> Option<&'static str> {
        match self.bytes(0) {
            [] => Some("an empty field was taken as the empty key"),
            [b' ', ..] | [.., b' '] => Some("a key starts or ends with a space, which was kept"),
            [0xef, 0xbb, 0xbf, ..] => Some(
                "a key starts with a byte-order mark, which was kept; if files were joined, name \
                 each instead",
            ),
            _ => None,
        }
    }
}
