//! `colex prefixes` and `colex suffixes`.

use std::ffi::OsString;

use anyhow::Result;

use crate::file_args::FileArgs;
use crate::folding::FoldingArgs;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;

pub const PREFIXES_HELP: &str = "\
Examples:
  colex prefixes words.colex carefully
  colex prefixes routes.colex /api/users/42 --boundary / --longest
  colex prefixes routes.colex --boundary / --longest < requests.txt";

pub const SUFFIXES_HELP: &str = "\
Examples:
  colex suffixes blocked.colex x.ads.example --boundary .
  colex suffixes blocked.colex -i --boundary . --longest < hosts.txt";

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
    /// Print only the keys that reach up to SEPARATOR, or are the whole text
    #[arg(long, value_name = "SEPARATOR", allow_hyphen_values = true)]
    boundary: Option<OsString>,
    #[command(flatten)]
    folding: FoldingArgs,
    #[command(flatten)]
    timeout: TimeoutArgs,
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
    args.queries.answer_each(args.text.as_deref(), args.timeout, |text, meter, answer| {
        let mut query = match side {
            Side::Start => args.folding.query(meter).prefix_of(text),
            Side::End => args.folding.query(meter).suffix_of(text),
        };
        if let Some(separator) = &args.boundary {
            query = query.boundary(separator.as_encoded_bytes());
        }
        let all = dictionary.affixes(&query)?;
        let mut affixes = if args.longest { all.longest() } else { all };
        let mut is_found = false;
        while let Some(entry) = affixes.next_entry() {
            answer.key(&entry)?;
            is_found = true;
        }
        Ok(is_found)
    })
}
