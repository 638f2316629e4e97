//! What the commands that build a dictionary have in common.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use colex::{AnyValue, BuildOptions, Kind};

use crate::input::{self, Column, NumberType, Record, Selector};
use crate::origins::Origins;
use crate::output::{self, Progress};

/// The records to build from.
#[derive(clap::Args)]
pub struct SourceArgs {
    /// The files to read, which may be compressed; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Build a map, from lines of key TAB value or from two columns
    #[arg(long, value_name = "TYPE", conflicts_with = "no_ids")]
    values: Option<Values>,
    /// The column of the keys, by name or by number from 1 [default: 1]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    key: Option<Selector>,
    /// The column of the values, or `2-` for the rest of the line; several are joined by tabs [default: 2]
    #[arg(long, value_name = "COLUMN", requires = "values", help_heading = "Input")]
    value: Vec<Selector>,
    /// With --values text or bytes: the column of a number by which each value is ranked
    #[arg(long, value_name = "COLUMN", requires = "values", help_heading = "Input")]
    weight: Option<Selector>,
    #[command(flatten)]
    options: input::Options,
}

#[derive(clap::ValueEnum, Clone, Copy)]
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
        ensure!(
            self.weight.is_none() || !self.kind().has_numbers(),
            "--weight needs --values text or bytes; a number is its own weight"
        );
        Ok(writer.options(self.kind(), width)?.weights(self.weight.is_some()))
    }

    /// Makes reading keep within the `memory` of the whole command.
    pub fn limit_memory(&mut self, memory: Option<NonZero<u64>>) {
        self.options.memory_limit = memory;
    }

    /// The column of the keys, those of the values, and that of the weights if there are any.
    fn columns(&self, writer: &WriterArgs) -> Result<Vec<Column>> {
        let key = Column::text("key", self.key.clone());
        let Some((_, numbers)) = self.values.map(Values::kind) else { return Ok(vec![key]) };
        let value = |chosen: Option<&Selector>| match numbers {
            Some(numbers) => Column::number("value", chosen.cloned(), numbers),
            None => Column::text("value", chosen.cloned()),
        };
        if self.value.len() > 1 || self.weight.is_some() {
            ensure!(numbers.is_none(), "joining several --value needs --values text or bytes");
            let mut values = Vec::from_iter(self.value.iter().map(Some).map(value));
            if values.is_empty() {
                // Key, weight and value are what the queries print.
                let is_second = matches!(self.weight, Some(Selector::Index(1)));
                values.push(value(is_second.then_some(&Selector::Index(2))));
            }
            let weight = self
                .weight
                .clone()
                .map(|chosen| Column::number("weight", Some(chosen), NumberType::Any));
            return Ok([key].into_iter().chain(values).chain(weight).collect());
        }
        let only = value(self.value.first());
        let keeps_all = writer.duplicates() == Some(colex::Duplicates::All);
        Ok(vec![key, if keeps_all { only.taking_arrays() } else { only }])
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
        let mut records = 0_u64;
        let mut failure = None;
        for path in &self.paths {
            origins.start_input(input::source::name(path), self.options.unit(path));
            let outcome = input::read(path, &self.options, &columns, |record| {
                let value = match numbers {
                    Some(numbers) => numbers.parse(record.bytes(1))?,
                    None if kind == Kind::Set => AnyValue::None,
                    None => AnyValue::Bytes(joined.value_of(record, self.value.len())),
                };
                let weight = match self.weight {
                    Some(_) => NumberType::Any.parse(record.bytes(columns.len() - 1))?,
                    None => AnyValue::None,
                };
                if may_conflict {
                    origins.add(record.line)?;
                }
                records += 1;
                if records.is_multiple_of(1 << 16) {
                    progress.show(format_args!("read {records} records"));
                }
                // A fault of the build, such as a full disk, is not one of this line.
                failure = insert(record.bytes(0), value, weight).err();
                ensure!(failure.is_none(), "the build has failed");
                Ok(())
            });
            if let Some(error) = failure {
                return Err(origins.explain(error));
            }
            outcome?;
            joined.report(path);
        }
        if records == 0 {
            output::message("warning: the input has no keys");
        }
        Ok(origins)
    }
}

/// Joins the columns of a value by tabs.
#[derive(Default)]
struct Joined {
    bytes: Vec<u8>,
    /// The first line on which a column other than the last has a tab of its own.
    line_with_tab: Option<u64>,
}

impl Joined {
    /// The value of `record`, for which the user has picked so many `columns`.
    #[inline]
    fn value_of<'r>(&'r mut self, record: Record<'r>, columns: usize) -> &'r [u8] {
        if columns <= 1 {
            return record.bytes(1);
        }
        self.bytes.clear();
        for field in (1..columns).map(|nth| record.bytes(nth)) {
            if field.contains(&b'\t') {
                self.line_with_tab.get_or_insert(record.line);
            }
            self.bytes.extend_from_slice(field);
            self.bytes.push(b'\t');
        }
        self.bytes.extend_from_slice(record.bytes(columns));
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

/// The options of the writer, other than the width.
#[derive(clap::Args)]
#[group(id = "writer")]
pub struct WriterArgs {
    /// The trade between file size and query speed
    #[arg(long, value_name = "NAME")]
    pub preset: Option<Preset>,
    /// Leave the ids out of a set, for a smaller file
    #[arg(long)]
    no_ids: bool,
    /// Add the tables that count a pattern without finding its hits; the fast preset has them
    #[arg(long)]
    counts: bool,
    /// What to do when a key has several values [default: reject]
    #[arg(long, value_name = "CHOICE")]
    duplicates: Option<Duplicates>,
    /// How chains are chosen; both are optimal, and `matching` is for tiny inputs only
    #[arg(long, value_name = "NAME", default_value = "paging")]
    solver: Solver,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Show no progress and no summary on a terminal
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(clap::ValueEnum, Clone, Copy)]
pub enum Preset {
    /// The smallest file, for downloading; slow until it is unpacked
    Tiny,
    /// A tenth smaller than the default, and somewhat slower
    Small,
    /// A small file that is quick enough for most uses
    Default,
    /// Lookups, listing and fuzzy search at full speed
    Balanced,
    /// Every query at full speed, substring search included
    Fast,
}

#[derive(clap::ValueEnum, Clone, Copy)]
pub enum Duplicates {
    /// Stop, unless they are equal
    #[value(alias = "error")]
    Reject,
    /// Keep the first
    First,
    /// Keep the last
    Last,
    /// Add up numbers
    Sum,
    /// Keep them all, in the order of the input
    All,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Solver {
    Paging,
    Matching,
}

impl WriterArgs {
    /// What the user has said to do when a key has several values.
    pub fn duplicates(&self) -> Option<colex::Duplicates> {
        self.duplicates.map(|duplicates| match duplicates {
            Duplicates::Reject => colex::Duplicates::Reject,
            Duplicates::First => colex::Duplicates::First,
            Duplicates::Last => colex::Duplicates::Last,
            Duplicates::Sum => colex::Duplicates::Sum,
            Duplicates::All => colex::Duplicates::All,
        })
    }

    /// The options for a dictionary of `kind`.
    pub fn options(&self, kind: Kind, width: Option<u32>) -> Result<BuildOptions> {
        let duplicates = self.duplicates().unwrap_or_default();
        ensure!(
            duplicates != colex::Duplicates::Sum || kind.has_numbers(),
            "--duplicates sum needs numbers, as with --values u64, i64 or f64, and this is a {kind}"
        );
        let options = BuildOptions::new()
            .duplicates(duplicates)
            .solver(match self.solver {
                Solver::Paging => colex::Solver::Paging,
                Solver::Matching => colex::Solver::Matching,
            })
            .ids(!self.no_ids)
            .threads(self.threads.map_or(0, NonZero::get));
        let options = match self.preset {
            Some(Preset::Tiny) => options.preset(colex::Preset::Tiny),
            Some(Preset::Small) => options.preset(colex::Preset::Small),
            Some(Preset::Default) => options.preset(colex::Preset::Default),
            Some(Preset::Balanced) => options.preset(colex::Preset::Balanced),
            Some(Preset::Fast) => options.preset(colex::Preset::Fast),
            None => options,
        };
        let options = if self.counts { options.counts(true) } else { options };
        Ok(match width {
            Some(width) => options.width(width),
            None => options,
        })
    }
}

pub fn parse_width(text: &str) -> Result<u32, &'static str> {
    text.parse().map(NonZero::get).map_err(|_| "a width is a whole number from 1 to 4294967295")
}
