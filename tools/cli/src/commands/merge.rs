//! `colex merge`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use colex::{Collapsed, Error, Merge, MergeProgress, OpenOptions, RemovedOtherValues};

use crate::advice::{advise, conflict};
use crate::file_args::{Dictionary, dictionary_in};
use crate::files::{self, check_output, in_file};
use crate::output::{self, Progress, escape};
use crate::target::{Stages, TargetArgs};
use crate::writer_args::WriterArgs;

#[derive(clap::Args)]
#[command(after_help = "\
The output may be one of the inputs. It is of the first dictionary's kind, and has no ids if that \
one has none. It keeps that dictionary's preset and options unless you give others. The parts of a \
large dictionary that do not change are copied, not rebuilt. If a key of an input has several \
values, all values are kept unless --duplicates is given.

Examples:
  colex merge words.colex new.colex -o words.colex
  colex merge counts.colex changes.colex --replace --remove gone.colex -o counts.colex
  colex merge tags.colex --remove-entries untagged.colex -o tags.colex
  colex merge words.colex --preset tiny -o download.colex
  colex merge monday.colex tuesday.colex --duplicates sum -o week.colex
  colex merge counts.colex banned.colex --difference -o allowed.colex
  colex merge a-m.colex n-z.colex --concat -o all.colex")]
pub struct Args {
    /// The first dictionary
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The other dictionaries; for a union, they must be of the same kind as A
    #[arg(value_name = "B")]
    others: Vec<PathBuf>,
    #[command(flatten)]
    target: TargetArgs,
    /// Take each key's values only from the last dictionary that has it
    #[arg(long, conflicts_with_all = ["intersection", "difference", "concat"])]
    replace: bool,
    /// Drop the keys of this dictionary, of any kind; it may be given more than once
    #[arg(long, value_name = "FILE", conflicts_with = "concat")]
    remove: Vec<PathBuf>,
    /// Remove the key-value pairs of this dictionary; a key keeps its other values
    #[arg(long, value_name = "FILE", conflicts_with = "concat")]
    remove_entries: Vec<PathBuf>,
    /// Keep the entries of A whose keys are in every B, instead of the union
    #[arg(long, conflicts_with = "duplicates")]
    intersection: bool,
    /// Keep the entries of A whose keys are in no B, instead of the union
    #[arg(long, conflicts_with_all = ["intersection", "duplicates"])]
    difference: bool,
    /// Join dictionaries whose key ranges do not overlap, without rebuilding them
    #[arg(long, conflicts_with_all = ["intersection", "difference", "duplicates", "width", "preset", "no_ids", "counts", "word_index", "solver", "one_part"])]
    concat: bool,
    /// Drop the first dictionary's word index
    #[arg(long, conflicts_with_all = ["word_index", "concat"])]
    no_word_index: bool,
    /// Split a large dictionary into parts, even if the first was built with --one-part
    #[arg(long, conflicts_with_all = ["one_part", "concat"])]
    no_one_part: bool,
    #[command(flatten)]
    writer: WriterArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let Args { target, writer, .. } = &args;
    // An input may be the output: it is read to its end before the rename replaces it.
    check_output(&target.output, &[] as &[&Path])?;
    let paths = Vec::from_iter([&args.first].into_iter().chain(&args.others));
    let inputs = paths.iter().map(|path| open(path, &args)).collect::<Result<Vec<_>>>()?;
    let merge = describe(&inputs, &paths, &args)?;
    let mut progress = Progress::new(writer.quiet);
    if args.concat {
        concat(&inputs, &paths, &target.output)?;
        let stats = inputs.iter().map(Dictionary::stats).filter(|stats| stats.keys > 0);
        let keys = stats.clone().map(|stats| stats.keys).fold(0, u64::saturating_add);
        target.sum_up(progress, keys, stats.map(|stats| stats.parts).sum());
        return Ok(true);
    }

    let kind = inputs[0].container().kind();
    let options = target.prepare(writer.options(kind, target.width)?)?;
    let options = if args.no_word_index { options.word_index(false) } else { options };
    let options = if args.no_one_part { options.one_part(false) } else { options };
    // Some systems cannot replace a file that is mapped.
    drop(inputs);
    let mut stages = Stages::default();
    let merged = merge.save_with_progress(&target.output, options, |step| match step {
        MergeProgress::Read(keys) => progress.show(format_args!("read {keys} keys")),
        MergeProgress::Building(stage) => stages.start(stage, &mut progress),
        _ => {}
    });
    drop(stages);
    let merged = merged.map_err(|error| explain(error, &paths, kind))?;
    progress.clear();
    for collapsed in &merged.collapsed {
        warn_of(collapsed, paths[collapsed.dictionary]);
    }
    for removed in &merged.removed_other_values {
        // The files of --difference come first, and are meant to count by their keys alone.
        let of_difference = if args.difference { args.others.len() } else { 0 };
        if let Some(number) = removed.dictionary.checked_sub(of_difference) {
            warn_of_other_values(removed, &args.remove[number]);
        }
    }
    target.sum_up(progress, merged.summary.keys, merged.summary.parts);
    Ok(true)
}

fn open(path: &Path, args: &Args) -> Result<Dictionary> {
    let options = match args.target.memory {
        Some(_) => OpenOptions::new().temporary_memory(0),
        None => OpenOptions::new(),
    };
    let dictionary =
        dictionary_in(path, options.open(path).map_err(|error| in_file(path, error))?)?;
    dictionary.container().release_pages();
    Ok(dictionary)
}

/// The merge that `args` ask for, of the `inputs` at `paths`.
fn describe(inputs: &[Dictionary], paths: &[&PathBuf], args: &Args) -> Result<Merge<'static>> {
    let mut merge = Merge::new(&inputs[0]).replace(args.replace);
    for (other, path) in inputs.iter().zip(paths).skip(1) {
        merge = if args.intersection {
            merge.intersection(other)
        } else if args.difference {
            merge.remove(other)
        } else {
            merge.union(other).map_err(|error| in_file(path, error))?
        };
    }
    for path in &args.remove {
        merge = merge.remove(&open(path, args)?);
    }
    for path in &args.remove_entries {
        merge = merge.remove_entries(&open(path, args)?).map_err(|error| in_file(path, error))?;
    }
    if let Some(duplicates) = args.writer.duplicates() {
        merge = merge.duplicates(duplicates);
    }
    Ok(merge)
}

/// Adds to an `error` of the merge which of the files at `paths` it is about.
fn explain(error: Error, paths: &[&PathBuf], kind: colex::Kind) -> anyhow::Error {
    let Error::ConflictingValues { insertion, first_insertion, .. } = error else {
        return advise(error);
    };
    let name = |number: u64| paths[number as usize].display().to_string();
    if first_insertion == Some(insertion) {
        return conflict(&error, None, &name(insertion), kind);
    }
    let message = conflict(&error, first_insertion.map(name), &name(insertion), kind);
    anyhow!("{message}; to update keys, use --replace")
}

fn warn_of(collapsed: &Collapsed, path: &Path) {
    let Collapsed { keys, values, first_key, .. } = collapsed;
    let first_key = escape(first_key);
    let which = match keys {
        1 => format!("the key \"{first_key}\""),
        _ => format!("each of {keys} keys, such as \"{first_key}\","),
    };
    output::message(format_args!(
        "warning: {}: {which} had several values within this file, and --duplicates left one, \
         which makes {values} fewer; to update only the keys of later files, use --replace instead",
        path.display()
    ));
}

fn warn_of_other_values(removed: &RemovedOtherValues, path: &Path) {
    let first_key = escape(&removed.first_key);
    let which = match removed.keys {
        1 => format!("the key \"{first_key}\""),
        keys => format!("{keys} keys, such as \"{first_key}\","),
    };
    output::message(format_args!(
        "warning: {}: --remove dropped {which} with values that this file does not have; to drop \
         only its pairs of a key and a value, use --remove-entries",
        path.display()
    ));
}

fn concat(sources: &[Dictionary], paths: &[&PathBuf], output: &Path) -> Result<()> {
    files::report_oversized_files()?;
    Dictionary::concat(sources, output).map_err(|error| match error {
        Error::Overlap { inputs, .. } => {
            let [one, other] = inputs.map(|index| paths[index].display());
            anyhow!("{one} and {other}: {error}; merge them without --concat")
        }
        _ => error.into(),
    })
}
