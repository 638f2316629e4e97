//! `colex suggest`.

use std::ffi::OsString;

use anyhow::Result;

use crate::file_args::BroadFileArgs;
use crate::folding::FoldingArgs;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints key, distance and value: the nearest keys first, then the highest values, then byte order.
An edit inserts, deletes or replaces one character, or swaps two neighbours.

Examples:
  colex suggest counts.colex recieve
  colex suggest counts.colex -i --distance 1 -k 1 < typos.txt")]
pub struct Args {
    #[command(flatten)]
    file: BroadFileArgs,
    /// The misspelt word [default: each line of standard input, which then starts the lines that
    /// answer it]
    word: Option<OsString>,
    /// The most edits, up to 15
    #[arg(long, value_name = "D", default_value_t = 2)]
    distance: u32,
    /// How many to print
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    limit: usize,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    args.queries.answer_each(args.word.as_deref(), args.timeout, |word, meter, answer| {
        let mut nearest =
            dictionary.nearest(&args.folding.query(meter).near(word, args.distance))?;
        let mut printed = 0;
        while printed < args.limit
            && let Some(entry) = nearest.next_entry()
        {
            answer.key_with_distance(&entry)?;
            printed += 1;
        }
        Ok(printed > 0)
    })
}
