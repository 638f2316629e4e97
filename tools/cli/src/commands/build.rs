//! `colex build`.

use anyhow::Result;

use crate::building::{SourceArgs, WriterArgs};
use crate::files::check_output;
use crate::output::Progress;
use crate::target::TargetArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex build words.txt -o words.colex
  colex build counts.tsv --values u64 -o counts.colex
  colex build export.csv --key Name --value Notes --values text -o notes.colex
  colex build kmers.txt.zst --memory 2G -o kmers.colex
  find /usr -print0 | colex build -0 - -o paths.colex")]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    writer: WriterArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let Args { target, writer, source } = &args;
    let kind = args.source.kind();
    check_output(&target.output, &source.paths)?;
    let mut progress = Progress::new(writer.quiet);
    let mut builder = target.create(kind, writer.options(kind, target.width)?)?;
    let origins = source.read(&mut progress, |key, value| builder.insert_entry(key, value))?;
    target.finish(builder, progress).map_err(|error| origins.explain(error))?;
    Ok(true)
}
