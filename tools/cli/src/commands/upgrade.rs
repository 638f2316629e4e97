//! `colex upgrade`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::verify::verify;
use crate::files::{check_output, in_file, open_container, save};
use crate::output::{Progress, escape};

#[derive(clap::Args)]
#[command(after_help = "\
A file from the first release is converted in memory each time it is opened. An upgraded one is read in \
place, but the first release cannot read it. A file that needs no upgrade is left \
as it is.

Examples:
  colex upgrade words.colex
  colex upgrade old.colex -o new.colex")]
pub struct Args {
    /// A colex file of any kind
    file: PathBuf,
    /// The file to write; it is replaced atomically [default: FILE itself]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show no progress and no summary on a terminal
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> Result<bool> {
    let output = args.output.as_ref().unwrap_or(&args.file);
    let old = open_container(&args.file)?;
    let mut progress = Progress::new(args.quiet);
    let name = escape(output.as_os_str().as_encoded_bytes());
    if !old.needs_upgrade() && args.output.is_none() {
        progress.finish(format_args!("{name}: it needs no upgrade"));
        return Ok(true);
    }
    check_output(output, &[] as &[&Path])?;
    progress.show("converting");
    let new = old.upgrade().map_err(|error| in_file(&args.file, error))?;
    let before = old.as_bytes().len();
    let after = new.as_bytes().len();
    // Some systems cannot replace a file that is mapped.
    drop(old);
    progress.show("verifying");
    verify(new.clone()).map_err(|error| in_file(&args.file, error))?;
    save(&new, output)?;
    progress.finish(format_args!("{name}: {after} bytes, from {before}"));
    Ok(true)
}
