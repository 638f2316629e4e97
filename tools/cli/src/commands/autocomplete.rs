//! `colex autocomplete`.

use std::ffi::OsString;

use anyhow::{Context, Result};
use colex::AutocompleteOptions;

use crate::file_args::FileArgs;
use crate::files::in_file;
use crate::queries::QueryArgs;
use crate::timeout::TimeoutArgs;

#[derive(clap::Args)]
#[command(after_help = "\
The typed words may come in any order, and each may be unfinished or have a typo. Names are compared \
as with --loose. Better matches come first, then main names before aliases, then higher weights, and \
then shorter names. The order may improve between releases. TEXT may have 1,000 bytes and 50 words.

Unless the file was built with --word-index, the command first builds that index in memory.

Examples:
  colex autocomplete towns.colex 'rio janiero'
  colex autocomplete towns.colex spring --where country=US --where country=CA
  colex autocomplete towns.colex york -k 5 --offset 5 --json    # the second page, with highlights")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// What has been typed [default: each line of standard input, which then starts the lines that
    /// answer it]
    text: Option<OsString>,
    /// How many results to print
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// Skip the first N results
    #[arg(long, value_name = "N", default_value_t = 0)]
    offset: usize,
    /// Do not allow typos
    #[arg(long)]
    no_typos: bool,
    /// Keep the records with VALUE in a --filter column; several values of one column mean any of them
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filters: Vec<OsString>,
    #[command(flatten)]
    timeout: TimeoutArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let mut options = AutocompleteOptions::new().typos(!args.no_typos);
    for filter in &args.filters {
        let bytes = filter.as_encoded_bytes();
        let equals = memchr::memchr(b'=', bytes).context("--where takes COLUMN=VALUE")?;
        options = options.filter(&String::from_utf8_lossy(&bytes[..equals]), &bytes[equals + 1..]);
    }
    // An unknown column, or an index that cannot be built, is no fault of the first query.
    dictionary.autocomplete("", &options).map_err(|error| in_file(&args.file.path, error))?;

    args.queries.answer_each(args.text.as_deref(), args.timeout, |text, meter, answer| {
        let options = options.clone().meter(meter);
        let mut is_found = false;
        for found in dictionary.autocomplete(text, &options)?.skip(args.offset).take(args.limit) {
            answer.found(&found)?;
            is_found = true;
        }
        Ok(is_found)
    })
}
