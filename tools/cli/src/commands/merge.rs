//! `colex merge`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use colex::{Duplicates, Error, OpenOptions};

use crate::advice::{advise, conflict};
use crate::building::WriterArgs;
use crate::file_args::{Dictionary, dictionary_in};
use crate::files::{self, check_output, in_file};
use crate::output::Progress;
use crate::target::{FileBuilder, TargetArgs};

#[derive(clap::Args)]
#[command(after_help = "\
The output may be one of the inputs. It is of the first dictionary's kind. It has that one's width unless --width or --preset is \
given, and no ids if that one has none. If a key of an input has several values, all values are \
kept unless --duplicates is given.

Examples:
  colex merge words.colex new.colex -o words.colex
  colex merge counts.colex changes.colex --duplicates last -o counts.colex
  colex merge counts.colex banned.colex --difference -o allowed.colex
  colex merge a-m.colex n-z.colex --concat -o all.colex")]
pub struct Args {
    /// The first dictionary
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The others: for a union, of the same kind
    #[arg(value_name = "B", required = true)]
    others: Vec<PathBuf>,
    #[command(flatten)]
    target: TargetArgs,
    /// Keep the entries of A whose keys are in every B, instead of the union
    #[arg(long, conflicts_with = "duplicates")]
    intersection: bool,
    /// Keep the entries of A whose keys are in no B, instead of the union
    #[arg(long, conflicts_with_all = ["intersection", "duplicates"])]
    difference: bool,
    /// Join dictionaries whose ranges of keys follow one another, without rebuilding them
    #[arg(long, conflicts_with_all = ["intersection", "difference", "duplicates", "width", "preset", "no_ids", "counts", "solver"])]
    concat: bool,
    #[command(flatten)]
    writer: WriterArgs,
}

/// The keys that are read between two reports of progress.
const STRETCH: u64 = 1 << 16;

pub fn run(args: Args) -> Result<bool> {
    // An input may be the output: it is read to its end before the rename replaces it.
    check_output(&args.target.output, &[] as &[&Path])?;
    let paths = Vec::from_iter([&args.first].into_iter().chain(&args.others));
    let inputs = paths.iter().map(|path| open(path, &args)).collect::<Result<Vec<_>>>()?;
    let is_filtered = args.intersection || args.difference;
    let (sources, filters) = inputs.split_at(if is_filtered { 1 } else { inputs.len() });
    let kind = sources[0].container().kind();
    for (source, path) in sources.iter().zip(&paths) {
        let name = path.display();
        let found = source.container().kind();
        ensure!(
            found == kind,
            "{name}: the file holds an index of kind \"{found}\", not \"{kind}\""
        );
    }
    let mut progress = Progress::new(args.writer.quiet);
    if args.concat {
        concat(sources, &paths, &args.target.output)?;
        args.target.sum_up(progress);
        return Ok(true);
    }

    let keys = sources.iter().map(Dictionary::len).fold(0, u64::saturating_add);
    let bytes: u64 = sources.iter().map(|source| source.container().as_bytes().len() as u64).sum();
    // A file in parts can really have more, but not a thousand for each of its bytes.
    let most_keys = super::MAX_VISITED.max(bytes.saturating_mul(1000));
    ensure!(keys <= most_keys, "too many keys to read: {keys}, and the limit is {most_keys}");

    let mut builder = args.target.create(kind, options(sources, &args)?)?;
    let keeps = |key: &[u8]| filters.iter().all(|filter| filter.contains(key) == args.intersection);
    let report = |read| {
        progress.show(format_args!("read {read} keys"));
        for input in &inputs {
            // Of a file in parts, only the part that is being read need be in memory.
            if args.target.memory.is_some() && input.stats().parts > 1 {
                input.container().release_pages();
            }
        }
    };
    let copied = copy_in_order(sources, keeps, &mut builder, report);
    // Some systems cannot replace a file that is mapped.
    drop(inputs);
    copied
        .and_then(|()| args.target.finish(builder, progress))
        .map_err(|error| explain(error, &paths, &args))?;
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

/// The user's options, and where they say nothing those that the `sources` were built with.
fn options(sources: &[Dictionary], args: &Args) -> Result<colex::BuildOptions> {
    let first = &sources[0];
    // A preset has a width of its own.
    let inherited = match args.writer.preset {
        Some(_) => None,
        None => u32::try_from(first.stats().width).ok(),
    };
    let mut options =
        args.writer.options(first.container().kind(), args.target.width.or(inherited))?;
    if !first.has_ids() {
        options = options.ids(false);
    }
    let has_lists = sources.iter().any(|source| source.stats().values > source.len());
    if has_lists && args.writer.duplicates.is_none() {
        options = options.duplicates(Duplicates::All);
    }
    Ok(options)
}

/// Inserts the entries of `sources` whose keys it `keeps`, by key and then by source. The builder
/// then has nothing to sort. Now and then it calls `report` with the number of keys read.
fn copy_in_order(
    sources: &[Dictionary],
    keeps: impl Fn(&[u8]) -> bool,
    builder: &mut FileBuilder,
    mut report: impl FnMut(u64),
) -> colex::Result<()> {
    let mut listings = Vec::from_iter(sources.iter().map(Dictionary::iter));
    // The next key of each source, with that source's index. Its values are in `values`.
    let mut heads = BinaryHeap::new();
    let mut values = Vec::new();
    for (index, listing) in listings.iter_mut().enumerate() {
        let first = listing.next_entry();
        heads.extend(first.as_ref().map(|entry| Reverse((entry.key().to_vec(), index))));
        values.push(first.map(|entry| entry.values()));
    }
    let mut read = 0_u64;
    while let Some(mut head) = heads.peek_mut() {
        let Reverse((key, index)) = &mut *head;
        if keeps(key) {
            for value in values[*index].take().into_iter().flatten() {
                builder.insert_entry(&key, value)?;
            }
        }
        match listings[*index].next_entry() {
            Some(entry) => {
                entry.key().clone_into(key);
                values[*index] = Some(entry.values());
            }
            None => drop(PeekMut::pop(head)),
        }
        read += 1;
        if read.is_multiple_of(STRETCH) {
            report(read);
        }
    }
    Ok(())
}

/// Adds to an `error` of the build which of the files at `paths` it is about.
fn explain(error: Error, paths: &[&PathBuf], args: &Args) -> anyhow::Error {
    let Error::ConflictingValues { key, .. } = &error else { return advise(error) };
    let sources = Vec::from_iter(paths.iter().map_while(|path| open(path, args).ok()));
    let mut holders = sources
        .iter()
        .zip(paths)
        .flat_map(|(source, path)| source.get_all(key).map(move |value| (value, path)));
    let Some((first_value, first)) = holders.next() else { return error.into() };
    let other = holders.find(|&(value, _)| value != first_value).map_or(first, |(_, path)| path);
    conflict(&error, Some(first.display().to_string()), &other.display().to_string())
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
