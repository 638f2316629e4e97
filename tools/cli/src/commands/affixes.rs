//! `colex prefixes` and `colex suffixes`.

use std::cmp::Reverse;
use std::ffi::OsString;

use anyhow::Result;

use crate::file_args::FileArgs;
use crate::folding::FoldingArgs;
use crate::output::Field;
use crate::queries::QueryArgs;

pub const PREFIXES_HELP: &str = "\
Examples:
  colex prefixes words.colex carefully
  colex prefixes routes.colex /api/users/42 --longest
  colex prefixes routes.colex --longest < requests.txt";

pub const SUFFIXES_HELP: &str = "\
Examples:
  colex suffixes blocked.colex x.ads.example
  colex suffixes blocked.colex -i --longest < hosts.txt";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The text, whose keys are printed shortest first [default: each line of standard input,
    /// which then starts the lines that answer it]
    text: Option<OsString>,
    /// Print only the longest
    #[arg(long)]
    longest: bool,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

/// The end of the text at which the keys stand.
#[derive(Clone, Copy)]
pub enum Side {
    Start,
    End,
}

pub fn run(args: Args, side: Side) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    args.queries.answer_each(args.text.as_deref(), |text, answer| {
        let query = match side {
            Side::Start => args.folding.query().prefix_of(text),
            Side::End => args.folding.query().suffix_of(text),
        };
        let mut found = dictionary.find(&query)?;
        let mut keys = Vec::new();
        while let Some(entry) = found.next_entry() {
            keys.push((entry.distance(), entry.key().to_vec(), entry.values()));
        }
        // The distance is what a key leaves of the text.
        keys.sort_by_key(|&(distance, ..)| Reverse(distance));
        if args.longest
            && let Some(&(least, ..)) = keys.last()
        {
            keys.retain(|&(distance, ..)| distance == least);
        }
        for (_, key, values) in &keys {
            answer.entries(&[("key", Field::Bytes(key))], values.clone())?;
        }
        Ok(!keys.is_empty())
    })
}
