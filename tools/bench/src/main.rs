//! Measures colex beside its peers. `docs/performance.md` has the method and the figures.

mod corpora;
mod dag;
mod measure;
mod succinct;
mod table;
mod tree;
mod xml;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

#[derive(Parser)]
struct Args {
    /// What to measure.
    suite: Suite,
    /// Where corpora are kept, and made if they are missing.
    #[arg(long, default_value = "target/corpora")]
    data: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    Succinct,
    Tree,
    Xml,
    Dag,
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    std::fs::create_dir_all(&args.data)?;
    match args.suite {
        Suite::Succinct => succinct::run(&args.data),
        Suite::Tree => tree::run(&args.data),
        Suite::Xml => xml::run(&args.data),
        Suite::Dag => dag::run(&args.data),
    }
}
