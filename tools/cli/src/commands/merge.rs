//! `colex merge`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use colex::{Builder, Dictionary};

use crate::building::{WriterArgs, build_and_save, parse_width};
use crate::dictionary::{Value, with_dictionary};
use crate::files::{check_output, open, open_container};
use crate::output::Progress;

#[derive(clap::Args)]
#[command(after_help = "\
The result is of the first dictionary's kind. It has that one's width unless --width or --preset is \
given, and no ids if that one has none.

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
    with_dictionary!(&args.first, open_container(&args.first)?, |first| merge(first, &args))?;
    Ok(true)
}

fn merge<V: Value>(first: Dictionary<'static, V>, args: &Args) -> Result<()> {
    let inherited =
        u32::try_from(first.stats().width).ok().filter(|_| args.writer.preset.is_none());
    let mut options = args.writer.options(args.width.or(inherited));
    if !first.has_ids() {
        options = options.ids(false);
    }

    let (mut sources, mut filters) = (vec![first], Vec::new());
    for path in &args.others {
        match args.intersection || args.difference {
            true => filters.push(membership(path)?),
            false => sources.push(open(path)?),
        }
    }

    let keys = sources.iter().fold(0, |keys: u64, source| keys.saturating_add(source.len()));
    ensure!(keys <= MOST_KEYS, "too many keys to read: {keys}, and the limit is {MOST_KEYS}");

    let mut progress = Progress::new(args.writer.quiet);
    let mut builder = Builder::<V>::with_options(options);
    let mut read = 0_u64;
    for source in sources {
        let mut entries = source.iter();
        while let Some(entry) = entries.next_entry() {
            if filters.iter().all(|contains| contains(entry.key()) == args.intersection) {
                builder.insert_entry(entry.key(), entry.value());
            }
            read += 1;
            if read.is_multiple_of(1 << 16) {
                progress.show(format_args!("read {read} keys"));
            }
        }
    }
    // Some systems cannot replace a file that is mapped.
    drop(filters);
    build_and_save(builder, &args.output, progress)
}

type Membership = Box<dyn Fn(&[u8]) -> bool>;

/// The test for a key in the dictionary at `path`, whatever its kind.
fn membership(path: &Path) -> Result<Membership> {
    with_dictionary!(path, open_container(path)?, |other| Ok(Box::new(
        move |key| other.contains(key)
    )))
}
