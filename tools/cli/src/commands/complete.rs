//! `colex complete`.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use colex::{Kind, Map};

use crate::dictionary::{FileArgs, print_entry};
use crate::files::in_file;
use crate::output::{Output, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "\
The dictionary must be a map to u64. Equal values come in byte order.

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
    let (path, container) = (&args.file.path, args.file.open()?);
    ensure!(
        container.kind() == Kind::Map,
        "{}: ranking needs a map built with --values u64, and this is of kind \"{}\"; \
         `colex list --prefix` gives completions in byte order",
        path.display(),
        container.kind()
    );
    let map = Map::try_from(container).map_err(|error| in_file(path, error))?;
    let prefix = args.prefix.as_encoded_bytes();
    let mark = 0..prefix.len();
    let mut out = Output::new(args.output);
    for (key, value) in map.completions(prefix).take(args.limit) {
        print_entry::<u64>(&mut out, &key, std::slice::from_ref(&mark), value)?;
    }
    out.finish()
}
