//! `colex complete`.

use std::ffi::OsString;

use anyhow::Result;

use crate::dictionary::FileArgs;
use crate::output::{Field, Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
The dictionary must be a map to numbers. Equal values come in byte order.

Examples:
  colex complete counts.colex car -k 3
  colex complete counts.colex ''    # the ten highest of all")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// What the keys start with
    prefix: OsString,
    /// How many to print
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    limit: usize,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let instead = "`colex list --prefix` gives completions in byte order";
    let map = args.file.dictionary_of_numbers(instead)?;
    let prefix = args.prefix.as_encoded_bytes();
    let mark = 0..prefix.len();
    let mut out = Output::new(args.output);
    for (key, value) in map.completions(prefix).take(args.limit) {
        out.entries(&[("key", Field::Marked(&key, std::slice::from_ref(&mark)))], [value])?;
    }
    out.finish()
}
