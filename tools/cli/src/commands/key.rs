//! `colex key`.

use std::ffi::OsString;

use anyhow::{Context, Result};

use crate::file_args::FileArgs;
use crate::input::parse_number;
use crate::output::Field;
use crate::queries::QueryArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints each id that is in use, and its key. The exit status is 1 if any is not.

Examples:
  colex key words.colex 0 17
  seq 100 109 | colex key words.colex")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The ids, from 0 [default: the lines of standard input]
    #[arg(value_name = "ID")]
    ids: Vec<OsString>,
    #[command(flatten)]
    queries: QueryArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary_with_ids()?;
    let mut key = Vec::new();
    args.queries.look_up_all(&dictionary, &args.ids, |ids, out| {
        let mut found = 0;
        for id in ids {
            let id = parse_number(id).context("not an id")?;
            if dictionary.key_into(id, &mut key)? {
                out.record(&[("id", Field::Number(id)), ("key", Field::Bytes(&key))])?;
                found += 1;
            }
        }
        Ok(found)
    })
}
