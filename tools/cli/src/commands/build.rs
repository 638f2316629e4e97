//! `colex build`.

use anyhow::Result;
use colex::{FileBuilder, Kind};

use crate::files::{self, check_output};
use crate::origins::Origins;
use crate::output::Progress;
use crate::record_args::RecordArgs;
use crate::source_args::SourceArgs;
use crate::target::{Stages, TargetArgs};
use crate::writer_args::WriterArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  colex build words.txt -o words.colex
  colex build counts.tsv --values u64 -o counts.colex
  colex build export.csv --key Name --value Notes --values text -o notes.colex
  colex build towns.tsv --key name --value country --value zone --values text -o towns.colex
  colex build towns.tsv --weight 2 --value 3 --values text --duplicates all -o towns.colex
  colex build towns.jsonl --key name --weight people --alias names --filter country -o towns.colex
  colex build reply.json --records data.items --key title -o titles.colex
  colex build kmers.txt.zst --memory 2G -o kmers.colex
  find /usr -print0 | colex build -0 - -o paths.colex")]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    writer: WriterArgs,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    records: RecordArgs,
}

pub fn run(args: Args) -> Result<bool> {
    check_output(&args.target.output, &args.source.paths)?;
    let progress = Progress::new(args.writer.quiet);
    if args.records.are_wanted(&args.source) {
        build_records(args, progress)?;
    } else {
        build_entries(args, progress)?;
    }
    Ok(true)
}

fn build_records(args: Args, mut progress: Progress) -> Result<()> {
    let Args { target, writer, source, records } = args;
    let options = target.prepare(writer.options(Kind::TextMap, target.width)?)?;
    let builder = records.read(&source, &writer, options, &mut progress)?;
    let built = builder.build_with_progress(|stage| progress.show(stage))?;
    files::save(built.container(), &target.output)?;
    target.sum_up(progress, built.len(), 1);
    Ok(())
}

fn build_entries(args: Args, mut progress: Progress) -> Result<()> {
    let Args { target, writer, mut source, .. } = args;
    let kind = source.kind();
    source.limit_memory(target.memory);
    let options = target.prepare(source.build_options(&writer, target.width)?)?;
    let mut builder = FileBuilder::of_kind(kind, &target.output, options)?;
    let origins = Origins::new(builder.temp_dir());
    let origins = source.read(&writer, origins, &mut progress, |key, value, weight| {
        builder.insert_weighted(key, value, weight)
    })?;
    let mut stages = Stages::default();
    let built = builder.finish_with_summary(|stage| stages.start(stage, &mut progress));
    drop(stages);
    let built = built.map_err(|error| origins.explain(error, kind))?;
    target.sum_up(progress, built.keys, built.parts);
    Ok(())
}
