//! `colex get`.

use std::ffi::OsString;

use anyhow::Result;

use crate::dictionary::FileArgs;
use crate::output::Field;
use crate::queries::QueryArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints each key that is there, once for each value in a map. The exit status is 1 if any is not.

Examples:
  colex get words.colex river rivers
  colex get counts.colex < queries.txt")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The keys [default: the lines of standard input]
    #[arg(value_name = "KEY")]
    keys: Vec<OsString>,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let has_lists = dictionary.stats().values > dictionary.len();
    args.queries.answer_all(&args.keys, |keys, out| {
        let mut found = 0;
        for (key, first) in keys.iter().zip(dictionary.get_many(keys)) {
            let fields = [("key", Field::Bytes(key))];
            if has_lists {
                out.entries(&fields, dictionary.get_all(key))?;
            } else {
                out.entries(&fields, first)?;
            }
            found += u64::from(first.is_some());
        }
        Ok(found)
    })
}
