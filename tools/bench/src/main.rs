//! Measures colex beside its peers. `docs/performance.md` has the method and the figures.

mod corpora;
mod dag;
mod dictionary;
mod measure;
mod process;
mod succinct;
mod table;
mod tree;
mod xml;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

/// Measures colex beside its peers, and prints Markdown tables.
#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    suite: Suite,
    /// Where corpora are kept, and made if they are missing.
    #[arg(long, global = true, default_value = "target/corpora")]
    data: PathBuf,
}

#[derive(Subcommand)]
enum Suite {
    /// Dictionaries beside fst, marisa, SDSL and a plain scan.
    Dictionary(dictionary::Args),
    /// Building dictionaries of one and ten million keys.
    Growth,
    /// Rank, select and wavelet matrices beside sucds.
    Succinct,
    /// Labelled trees, and PathSort beside a comparison sort.
    Tree,
    /// XML beside bzip2, xz and xmllint.
    Xml,
    /// Weighted DAGs beside precomputed answers.
    Dag,
    /// Builds an fst map in a process of its own, whose time and memory can be measured.
    #[command(hide = true)]
    BuildFst { text: PathBuf, output: PathBuf },
}

fn main() -> anyhow::Result<()> {
    let Args { suite, data } = Args::parse();
    if !matches!(suite, Suite::BuildFst { .. }) {
        std::fs::create_dir_all(&data)?;
    }
    match suite {
        Suite::Dictionary(args) => dictionary::run(&data, args),
        Suite::Growth => dictionary::growth::run(&data),
        Suite::Succinct => succinct::run(&data),
        Suite::Tree => tree::run(&data),
        Suite::Xml => xml::run(&data),
        Suite::Dag => dag::run(&data),
        Suite::BuildFst { text, output } => dictionary::peers::build_fst(&text, &output),
    }
}
