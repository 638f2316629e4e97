//! The records that a command builds a dictionary from.

use std::num::NonZero;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use colex::{AnyValue, BuildOptions, Kind};

use crate::input::{self, Column, NumberType, Record, Selector};
use crate::origins::Origins;
use crate::output::{self, Progress};
use crate::writer_args::WriterArgs;

/// The records to build from.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("map").multiple(true))]
pub struct SourceArgs {
    /// The files to read, which may be compressed; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Build a map, from lines of key TAB value or from two columns
    #[arg(long, value_name = "TYPE", group = "map", conflicts_with = "no_ids")]
    pub values: Option<Values>,
    /// The column of the keys, by name or by number from 1 [default: 1]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    pub key: Option<Selector>,
    /// The column of the values, or `2-` for the rest of the line; several are joined by tabs [default: 2]
    #[arg(long, value_name = "COLUMN", requires = "map", help_heading = "Input")]
    pub value: Vec<Selector>,
    /// The column of a number to rank by; with --values text or bytes, `2` alone reads key, weight, value
    #[arg(
        long,
        value_name = "COLUMN",
        group = "map",
        conflicts_with = "no_ids",
        help_heading = "Input"
    )]
    pub weight: Option<Selector>,
    #[command(flatten)]
    pub options: input::Options,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum Values {
    /// Whole numbers from 0 up
    U64,
    /// Whole numbers with a sign
    I64,
    /// Floating-point numbers
    F64,
    /// Strings, stored as they are
    Bytes,
    /// Strings, compressed
    Text,
}

impl Values {
    /// The kind of map that has such values, and their type if they are numbers.
    fn kind(self) -> (Kind, Option<NumberType>) {
        match self {
            Self::U64 => (Kind::Map, Some(NumberType::U64)),
            Self::I64 => (Kind::SignedMap, Some(NumberType::I64)),
            Self::F64 => (Kind::FloatMap, Some(NumberType::F64)),
            Self::Bytes => (Kind::BytesMap, None),
            Self::Text => (Kind::TextMap, None),
        }
    }
}

impl SourceArgs {
    /// Whether `--json` was given, for a command in which it is about the output instead.
    pub fn take_json(&mut self) -> bool {
        std::mem::take(&mut self.options.json)
    }

    pub fn kind(&self) -> Kind {
        self.values.map_or(Kind::Set, |values| values.kind().0)
    }

    /// The options with which to build its records.
    pub fn build_options(&self, writer: &WriterArgs, width: Option<u32>) -> Result<BuildOptions> {
        if self.weight.is_some() {
            match self.kind() {
                Kind::TextMap | Kind::BytesMap => {}
                Kind::Set => bail!(
                    "--weight needs --values text or bytes, or --key to build records for autocomplete"
                ),
                _ => bail!("--weight needs --values text or bytes; a number is its own weight"),
            }
        }
        Ok(writer.options(self.kind(), width)?.weights(self.weight.is_some()))
    }

    /// Makes reading keep within the `memory` of the whole command.
    pub fn limit_memory(&mut self, memory: Option<NonZero<u64>>) {
        self.options.memory_limit = memory;
    }

    fn columns(&self, writer: &WriterArgs) -> Result<Columns> {
        let mut all = vec![Column::text("key", self.key.clone())];
        let Some((_, numbers)) = self.values.map(Values::kind) else {
            return Ok(Columns { all, values: 1..1, weight: None });
        };
        ensure!(
            numbers.is_none() || self.value.len() <= 1,
            "joining several --value needs --values text or bytes"
        );
        let value = |chosen| match numbers {
            Some(numbers) => Column::number("value", chosen, numbers),
            None => Column::text("value", chosen),
        };
        let mut values = Vec::from_iter(self.value.iter().cloned().map(Some).map(value));
        if values.len() <= 1 {
            let only = values.pop().unwrap_or_else(|| value(None));
            let keeps_all = writer.duplicates() == Some(colex::Duplicates::All);
            values.push(if keeps_all { only.taking_arrays() } else { only });
        }

        let Some(chosen) = &self.weight else {
            all.extend(values);
            return Ok(Columns { values: 1..all.len(), weight: None, all });
        };
        let weight = |chosen| Column::number("weight", chosen, NumberType::Any);
        let is_second = matches!(chosen, Selector::Index(1));
        if self.value.is_empty() && !is_second {
            // The value is then the second column, as it is without weights.
            all.extend([value(None), weight(Some(chosen.clone()))]);
            return Ok(Columns { all, values: 1..2, weight: Some(2) });
        }
        // Key, weight and value are what queries print. So that needs no picking, in any format.
        let is_as_printed = self.key.is_none() && self.value.is_empty();
        all.push(weight((!is_as_printed).then(|| chosen.clone())));
        all.extend(values);
        Ok(Columns { values: 2..all.len(), weight: Some(1), all })
    }

    /// Calls `insert` with the key, value and weight of every record, and returns `origins` with where those came from.
    pub fn read(
        &self,
        writer: &WriterArgs,
        mut origins: Origins,
        progress: &mut Progress,
        mut insert: impl FnMut(&[u8], AnyValue<'_>, AnyValue<'static>) -> colex::Result<()>,
    ) -> Result<Origins> {
        let (kind, numbers) = self.values.map_or((Kind::Set, None), Values::kind);
        let columns = self.columns(writer)?;
        let may_conflict = kind != Kind::Set
            && writer.duplicates().unwrap_or_default() == colex::Duplicates::Reject;
        let mut joined = Joined::default();
        let mut counter = RecordCounter::new(progress);
        let mut failure = None;
        for path in &self.paths {
            origins.start_input(input::source::name(path), self.options.unit(path));
            let outcome = input::read(path, &self.options, &columns.all, |record| {
                let value = match numbers {
                    Some(numbers) => numbers.parse(record.bytes(1))?,
                    None if kind == Kind::Set => AnyValue::None,
                    None => AnyValue::Bytes(joined.value_of(record, columns.values.clone())),
                };
                let weight = match columns.weight {
                    Some(nth) => NumberType::Any.parse(record.bytes(nth))?,
                    None => AnyValue::None,
                };
                if may_conflict {
                    origins.add(record.line)?;
                }
                counter.count_record();
                // A fault of the build, such as a full disk, is not one of this line.
                failure = insert(record.bytes(0), value, weight).err();
                ensure!(failure.is_none(), "the build has failed");
                Ok(())
            });
            if let Some(error) = failure {
                return Err(origins.explain(error, kind));
            }
            outcome?;
            joined.report(path);
        }
        counter.finish();
        Ok(origins)
    }
}

/// Shows how many records have been read.
pub struct RecordCounter<'p> {
    progress: &'p mut Progress,
    records: u64,
}

impl<'p> RecordCounter<'p> {
    pub fn new(progress: &'p mut Progress) -> Self {
        Self { progress, records: 0 }
    }

    #[inline]
    pub fn count_record(&mut self) {
        self.records += 1;
        if self.records.is_multiple_of(1 << 16) {
            self.progress.show(format_args!("read {} records", self.records));
        }
    }

    /// Warns if there were none.
    pub fn finish(self) {
        if self.records == 0 {
            output::message("warning: the input has no keys");
        }
    }
}

/// The columns to read, of which the first has the keys, and the places of the others among them.
struct Columns {
    all: Vec<Column>,
    values: Range<usize>,
    weight: Option<usize>,
}

/// Joins the columns of a value by tabs.
#[derive(Default)]
struct Joined {
    bytes: Vec<u8>,
    /// The first line on which a column other than the last has a tab of its own.
    line_with_tab: Option<u64>,
}

impl Joined {
    /// The value of `record`, which has these `columns`.
    #[inline]
    fn value_of<'r>(&'r mut self, record: Record<'r>, columns: Range<usize>) -> &'r [u8] {
        let last = columns.end - 1;
        if columns.start == last {
            return record.bytes(last);
        }
        self.bytes.clear();
        for field in (columns.start..last).map(|nth| record.bytes(nth)) {
            if field.contains(&b'\t') {
                self.line_with_tab.get_or_insert(record.line);
            }
            self.bytes.extend_from_slice(field);
            self.bytes.push(b'\t');
        }
        self.bytes.extend_from_slice(record.bytes(last));
        &self.bytes
    }

    /// Warns if a value from the input at `path` cannot be split into its columns again.
    fn report(&mut self, path: &Path) {
        if let Some(line) = self.line_with_tab.take() {
            output::message(format_args!(
                "warning: {}, line {line}: a field has a tab of its own, so its value cannot be \
                 split into its columns again",
                input::source::name(path)
            ));
        }
    }
}
