//! `colex get`.

use std::ffi::OsString;

use anyhow::Result;
use colex::Dictionary;

use crate::dictionary::{FileArgs, Value, print_entry, with_dictionary};
use crate::queries::QueryArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints each key that is there, with its value in a map. The exit status is 1 if any is not.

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
    with_dictionary!(args.file, |dictionary| get(&dictionary, &args))
}

fn get<V: Value>(dictionary: &Dictionary<'_, V>, args: &Args) -> Result<bool> {
    args.queries.answer_all(&args.keys, |keys, out| {
        for (key, value) in keys.iter().zip(dictionary.get_many(keys)) {
            if let Some(value) = value {
                print_entry::<V>(out, key, &[], value)?;
            }
        }
        Ok(())
    })
}
