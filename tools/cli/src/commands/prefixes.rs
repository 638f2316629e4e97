//! `colex prefixes`.

use std::ffi::OsString;

use anyhow::Result;

use crate::dictionary::FileArgs;
use crate::output::{Field, Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex prefixes words.colex carefully
  colex prefixes routes.colex /api/users/42 --longest")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The text, whose prefixes are printed shortest first
    text: OsString,
    /// Print only the longest
    #[arg(long)]
    longest: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    let mut keys: Vec<_> = dictionary.prefixes_of(args.text.as_encoded_bytes()).collect();
    if args.longest {
        keys = Vec::from_iter(keys.pop());
    }
    let mut out = Output::new(args.output);
    for entry in keys {
        out.entries(&[("key", Field::Bytes(entry.key()))], entry.values())?;
    }
    out.finish()
}
