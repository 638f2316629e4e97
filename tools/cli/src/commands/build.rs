//! `colex build`.

use std::path::PathBuf;

use anyhow::Result;

use crate::building::{SourceArgs, WriterArgs, build_and_save, parse_width};
use crate::files::check_output;
use crate::output::Progress;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex build words.txt -o words.colex
  colex build counts.tsv --values u64 -o counts.colex
  colex build export.csv --key Name --value Notes --values text -o notes.colex
  find /usr -print0 | colex build -0 - -o paths.colex")]
pub struct Args {
    /// The file to write, all or nothing
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The most chains: wider merges more states, and slows substring search [default: by preset]
    #[arg(long, value_name = "P", value_parser = parse_width)]
    width: Option<u32>,
    #[command(flatten)]
    writer: WriterArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args) -> Result<bool> {
    check_output(&args.output, &args.source.paths)?;
    let mut progress = Progress::new(args.writer.quiet);
    let (builder, origins) = args.source.read(&args.writer, args.width, &mut progress)?;
    build_and_save(builder, &origins, &args.output, progress)?;
    Ok(true)
}
