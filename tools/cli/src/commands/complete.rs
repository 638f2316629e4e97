//! `colex complete`.

use std::ffi::OsString;

use anyhow::Result;

use crate::answer::Answer;
use crate::file_args::BroadFileArgs;
use crate::folding::FoldingArgs;
use crate::output::{Output, OutputArgs};
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
The dictionary must be a map to numbers, or have weights. Equal ones come in byte order. With --fuzzy,
the keys that need the fewest edits come first, and any dictionary will do.

Examples:
  colex complete counts.colex car -k 3
  colex complete counts.colex resturan -i --fuzzy 2
  colex complete counts.colex ''    # the ten highest of all")]
pub struct Args {
    #[command(flatten)]
    file: BroadFileArgs,
    /// What the keys start with
    prefix: OsString,
    /// How many to print
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Allow N edits in PREFIX, as `colex suggest` counts them
    #[arg(long, value_name = "N")]
    fuzzy: Option<u32>,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let instead = "`colex list --prefix` gives completions in byte order";
    let prefix = args.prefix.as_encoded_bytes();
    let dictionary = match args.fuzzy {
        Some(_) => args.file.dictionary()?,
        None => args.file.dictionary_with_weights(instead)?,
    };
    let mut out = Output::new(args.output);
    args.timeout.run(|meter| {
        let query = match args.fuzzy {
            Some(distance) => args.folding.query(meter).starts_near(prefix, distance),
            None => args.folding.query(meter).starts_with(prefix),
        };
        let mut best = dictionary.nearest(&query)?;
        for _ in 0..args.limit {
            let Some(entry) = best.next_entry() else { break };
            Answer::new(&mut out, None).key(&entry)?;
        }
        Ok(())
    })?;
    out.finish()
}
