//! `colex verify`.

use std::path::PathBuf;

use anyhow::Result;
use colex::dag::{Dag, DegenerateString, RankOnlyDag};
use colex::tree::Tree;
use colex::xml::{XmlArchive, XmlIndex};
use colex::{AnyDictionary, Container, Kind, OpenOptions};

use crate::files::in_file;
use crate::output::{Output, OutputArgs};
use crate::parallel::ThreadArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Prints `ok`, or names the first rule that the file breaks and exits with status 2.

Examples:
  colex verify downloaded.colex && mv downloaded.colex words.colex")]
pub struct Args {
    /// A colex file of any kind
    file: PathBuf,
    #[command(flatten)]
    threads: ThreadArgs,
}

pub fn run(args: Args) -> Result<bool> {
    let container = OpenOptions::new().threads(args.threads.count()).open(&args.file);
    container.and_then(verify).map_err(|error| in_file(&args.file, error))?;
    let mut out = Output::new(OutputArgs::default());
    out.line("ok")?;
    out.flush()?;
    Ok(true)
}

pub fn verify(container: Container<'_>) -> colex::Result<()> {
    match container.kind() {
        Kind::Tree => Tree::try_from(container)?.verify(),
        Kind::XmlIndex => XmlIndex::try_from(container)?.verify(),
        Kind::XmlArchive => XmlArchive::try_from(container)?.verify(),
        Kind::Dag => Dag::try_from(container)?.verify(),
        Kind::RankOnlyDag => RankOnlyDag::try_from(container)?.verify(),
        Kind::DegenerateString => DegenerateString::try_from(container)?.verify(),
        // A kind that this command does not know is refused as not being a set.
        _ => AnyDictionary::try_from(container)?.verify(),
    }
}
