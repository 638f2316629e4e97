//! `colex id`.

use std::ffi::OsString;

use anyhow::Result;

use crate::file_args::FileArgs;
use crate::output::Field;
use crate::queries::QueryArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints each key that is there, and its id. Ids count from 0. The exit status is 1 if any key is not there.

Examples:
  colex id words.colex river rivers
  colex id words.colex < tokens.txt | cut -f 2")]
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
    let dictionary = args.file.dictionary_with_ids()?;
    args.queries.look_up_all(&dictionary, &args.keys, |keys, out| {
        let mut found = 0;
        for (key, id) in keys.iter().zip(dictionary.id_many(keys)?) {
            if let Some(id) = id {
                out.record(&[("key", Field::Bytes(key)), ("id", Field::Number(id))])?;
                found += 1;
            }
        }
        Ok(found)
    })
}
