//! `colex merge`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use colex::{AnyBuilder, Duplicates};

use crate::building::{WriterArgs, build_and_save, copy_entry, parse_width};
use crate::dictionary::{Dictionary, dictionary_in};
use crate::files::{check_output, open_container};
use crate::origins::Origins;
use crate::output::Progress;

#[derive(clap::Args)]
#[command(after_help = "\
The result is of the first dictionary's kind. It has that one's width unless --width or --preset is \
given, and no ids if that one has none. If a key of an input has several values, all values are \
kept unless --duplicates is given.

Examples:
  colex merge words.colex new.colex -o words.colex
  colex merge counts.colex changes.colex --duplicates last -o counts.colex
  colex merge counts.colex banned.colex --difference -o allowed.colex")]
pub struct Args {
    /// The first dictionary
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The others: for a union, of the same kind
    #[arg(value_name = "B", required = true)]
    others: Vec<PathBuf>,
    /// The file to write, all or nothing; it may be one of the inputs
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Keep the entries of A whose keys are in every B, instead of the union
    #[arg(long, conflicts_with = "duplicates")]
    intersection: bool,
    /// Keep the entries of A whose keys are in no B, instead of the union
    #[arg(long, conflicts_with_all = ["intersection", "duplicates"])]
    difference: bool,
    /// The most chains
    #[arg(long, value_name = "P", value_parser = parse_width)]
    width: Option<u32>,
    #[command(flatten)]
    writer: WriterArgs,
}

/// The most that a builder takes. A small file can hold far more.
const MOST_KEYS: u64 = 4_000_000_000;

pub fn run(args: Args) -> Result<bool> {
    // An input may be the output: it is read to its end before the rename replaces it.
    check_output(&args.output, &[] as &[&Path])?;
    let (mut sources, mut filters) = (vec![open(&args.first)?], Vec::new());
    let kind = sources[0].container().kind();
    for path in &args.others {
        let other = open(path)?;
        if args.intersection || args.difference {
            filters.push(other);
        } else {
            let (name, found) = (path.display(), other.container().kind());
            ensure!(
                found == kind,
                "{name}: the file holds an index of kind \"{found}\", not \"{kind}\""
            );
            sources.push(other);
        }
    }

    let inherited =
        u32::try_from(sources[0].stats().width).ok().filter(|_| args.writer.preset.is_none());
    let mut options = args.writer.options(kind, args.width.or(inherited))?;
    if !sources[0].has_ids() {
        options = options.ids(false);
    }
    let has_lists = sources.iter().any(|source| source.stats().values > source.len());
    if has_lists && args.writer.duplicates.is_none() {
        options = options.duplicates(Duplicates::All);
    }

    let keys = sources.iter().fold(0, |keys: u64, source| keys.saturating_add(source.len()));
    ensure!(keys <= MOST_KEYS, "too many keys to read: {keys}, and the limit is {MOST_KEYS}");

    let mut progress = Progress::new(args.writer.quiet);
    let mut builder = AnyBuilder::of_kind(kind, options);
    let (mut read, mut origins) = (0_u64, Origins::default());
    for (source, path) in sources.into_iter().zip([&args.first].into_iter().chain(&args.others)) {
        origins.start_input(path.display().to_string(), None);
        let mut entries = source.iter();
        while let Some(entry) = entries.next_entry() {
            if filters.iter().all(|filter| filter.contains(entry.key()) == args.intersection) {
                copy_entry(&mut builder, &entry);
                for _ in entry.values() {
                    origins.add(0);
                }
            }
            read += 1;
            if read.is_multiple_of(1 << 16) {
                progress.show(format_args!("read {read} keys"));
            }
        }
    }
    // Some systems cannot replace a file that is mapped.
    drop(filters);
    build_and_save(builder, &origins, &args.output, progress)?;
    Ok(true)
}

fn open(path: &Path) -> Result<Dictionary> {
    dictionary_in(path, open_container(path)?)
}
