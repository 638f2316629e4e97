//! The options that say how a dictionary is written.

use std::num::NonZero;

use anyhow::{Result, ensure};
use colex::{BuildOptions, Kind};

/// The options of the writer, other than the width.
#[derive(clap::Args)]
#[group(id = "writer")]
pub struct WriterArgs {
    /// The trade-off between file size and query speed
    #[arg(long, value_name = "NAME")]
    pub preset: Option<Preset>,
    /// Leave the ids out of a set, for a smaller file
    #[arg(long)]
    no_ids: bool,
    /// Add tables that make counts fast for any pattern; the fast preset includes them
    #[arg(long)]
    counts: bool,
    /// Store the index for `autocomplete`, which otherwise builds it each time it runs
    #[arg(long, conflicts_with = "no_ids")]
    word_index: bool,
    /// What to do when a key has several values [default: reject]
    #[arg(long, value_name = "CHOICE")]
    duplicates: Option<Duplicates>,
    /// The algorithm that chooses chains; both are optimal, and `matching` is only for tiny inputs
    #[arg(long, value_name = "NAME", default_value = "paging")]
    solver: Solver,
    /// The maximum number of threads [default: one per core]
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
        let options = if self.word_index { options.word_index(true) } else { options };
        Ok(match width {
            Some(width) => options.width(width),
            None => options,
        })
    }
}

pub fn parse_width(text: &str) -> Result<u32, &'static str> {
    text.parse().map(NonZero::get).map_err(|_| "a width is a whole number from 1 to 4294967295")
}
