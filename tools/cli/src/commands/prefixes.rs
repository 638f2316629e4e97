//! `colex prefixes`.

use std::ffi::OsString;

use anyhow::Result;
use colex::{Dictionary, Entry};

use crate::dictionary::{FileArgs, Value, print_entry, with_dictionary};
use crate::output::{Output, OutputArgs};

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
    with_dictionary!(args.file, |dictionary| prefixes(&dictionary, &args))
}

fn prefixes<V: Value>(dictionary: &Dictionary<'_, V>, args: &Args) -> Result<bool> {
    let text = args.text.as_encoded_bytes();
    let mut out = Output::new(args.output);
    let print =
        |entry: Entry<'_, '_, V>| print_entry::<V>(&mut out, entry.key(), &[], entry.value());
    match args.longest {
        true => dictionary.longest_prefix_of(text).into_iter().try_for_each(print)?,
        false => dictionary.prefixes_of(text).try_for_each(print)?,
    }
    out.finish()
}
