//! `colex typeahead`.

use std::ffi::OsString;

use anyhow::Result;
use colex::Query;

use crate::file_args::BroadFileArgs;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Keys are compared as with --loose, and come in these groups:
  1. the key is TEXT;
  2. it is loosely equal;
  3. every typed word starts a word of the key;
  4. the key contains every typed word;
  5. its start is one edit from a TEXT of four characters or more, or two from one of eight.
Within a group, the higher weight or number comes first, then a key that starts with TEXT, then the
shorter key.

Examples:
  colex typeahead towns.colex 'st louis'
  colex typeahead towns.colex york -k 5 --offset 5 --json    # the second page, with highlights")]
pub struct Args {
    #[command(flatten)]
    file: BroadFileArgs,
    /// What has been typed [default: each line of standard input, which then starts the lines that
    /// answer it]
    text: Option<OsString>,
    /// How many entries to print
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Skip the first N entries
    #[arg(long, value_name = "N", default_value_t = 0)]
    offset: usize,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    args.queries.answer_each(args.text.as_deref(), args.timeout, |text, meter, answer| {
        let mut best = dictionary.typeahead(text, &Query::new().meter(meter))?;
        let mut passed = 0;
        while passed < args.offset.saturating_add(args.limit)
            && let Some(entry) = best.next_entry()
        {
            if passed >= args.offset {
                answer.key_with_highlights(&entry)?;
            }
            passed += 1;
        }
        Ok(passed > args.offset)
    })
}
