//! What the commands that build a dictionary have in common.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use colex::{BuildOptions, Builder, Dictionary};

use crate::dictionary::Value;
use crate::input::{self, Column, Selector};
use crate::output::{self, Progress, escape};

/// The records to build from.
#[derive(clap::Args)]
pub struct SourceArgs {
    /// The files to read, which may be gzipped; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// Build a map, from lines of key TAB value or from two columns
    #[arg(long, value_name = "TYPE", conflicts_with = "no_ids")]
    pub values: Option<Values>,
    /// The column of the keys, by name or by number from 1 [default: 1]
    #[arg(long, value_name = "COLUMN", help_heading = "Input")]
    key: Option<Selector>,
    /// The column of the values [default: 2]
    #[arg(long, value_name = "COLUMN", requires = "values", help_heading = "Input")]
    value: Option<Selector>,
    #[command(flatten)]
    options: input::Options,
}

#[derive(clap::ValueEnum, Clone, Copy)]
pub enum Values {
    U64,
    Bytes,
}

impl SourceArgs {
    /// Whether `--json` was given, for a command in which it is about the output instead.
    pub fn take_json(&mut self) -> bool {
        std::mem::take(&mut self.options.json)
    }

    /// A builder with `options` and every record in it.
    pub fn read<V: Value>(
        &self,
        options: BuildOptions,
        progress: &mut Progress,
    ) -> Result<Builder<V>> {
        let mut columns = vec![Column::text("key", self.key.clone())];
        columns.extend(V::column(self.value.clone()));
        let mut builder = Builder::with_options(options);
        let mut records = 0_u64;
        for path in &self.paths {
            input::read(path, &self.options, &columns, |record| {
                builder.insert_entry(record.bytes(0), V::parse(record)?);
                records += 1;
                if records.is_multiple_of(1 << 16) {
                    progress.show(format_args!("read {records} records"));
                }
                Ok(())
            })?;
        }
        if records == 0 {
            output::message("warning: the input has no keys");
        }
        Ok(builder)
    }
}

/// The options of the writer, other than the width.
#[derive(clap::Args)]
pub struct WriterArgs {
    /// The trade between file size and query speed
    #[arg(long, value_name = "NAME")]
    pub preset: Option<Preset>,
    /// Leave the ids out of a set, for a smaller file
    #[arg(long)]
    no_ids: bool,
    /// What to do when a key has two different values
    #[arg(long, value_name = "CHOICE", default_value = "reject")]
    duplicates: Duplicates,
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
    Small,
    Default,
    Fast,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Duplicates {
    #[value(alias = "error")]
    Reject,
    First,
    Last,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Solver {
    Paging,
    Matching,
}

impl WriterArgs {
    pub fn options(&self, width: Option<u32>) -> BuildOptions {
        let options = BuildOptions::new()
            .preset(match self.preset {
                Some(Preset::Small) => colex::Preset::Small,
                Some(Preset::Default) | None => colex::Preset::Default,
                Some(Preset::Fast) => colex::Preset::Fast,
            })
            .duplicates(match self.duplicates {
                Duplicates::Reject => colex::Duplicates::Reject,
                Duplicates::First => colex::Duplicates::First,
                Duplicates::Last => colex::Duplicates::Last,
            })
            .solver(match self.solver {
                Solver::Paging => colex::Solver::Paging,
                Solver::Matching => colex::Solver::Matching,
            })
            .ids(!self.no_ids)
            .threads(self.threads.map_or(0, NonZero::get));
        match width {
            Some(width) => options.width(width),
            None => options,
        }
    }
}

pub fn parse_width(text: &str) -> Result<u32, &'static str> {
    text.parse().map(NonZero::get).map_err(|_| "a width is a whole number from 1 to 4294967295")
}

pub fn build<V: Value>(
    builder: Builder<V>,
    progress: &mut Progress,
) -> Result<Dictionary<'static, V>> {
    builder.build_with_progress(|stage| progress.show(stage)).map_err(|error| match error {
        colex::Error::ConflictingValues { .. } => {
            anyhow!("{error}; choose one with --duplicates first or --duplicates last")
        }
        _ => error.into(),
    })
}

/// Builds the dictionary, saves it at `path`, and sums up.
pub fn build_and_save<V: Value>(
    builder: Builder<V>,
    path: &Path,
    mut progress: Progress,
) -> Result<()> {
    let dictionary = build(builder, &mut progress)?;
    progress.show("saving");
    crate::files::save(dictionary.container(), path)?;
    let name = escape(path.as_os_str().as_encoded_bytes());
    let (keys, bytes) = (dictionary.len(), dictionary.container().as_bytes().len());
    let plural = if keys == 1 { "" } else { "s" };
    progress.finish(format_args!("{name}: {keys} key{plural} in {bytes} bytes"));
    Ok(())
}
