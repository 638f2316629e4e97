//! Measures colex beside its peers. `docs/performance.md` has the method and the figures.

mod autocomplete;
mod baseline;
mod command;
mod corpora;
mod dag;
mod dictionary;
mod figures;
mod from_fst;
mod large;
mod limits;
mod maps;
mod measure;
mod parts;
mod process;
mod served;
mod server;
mod stopping;
mod succinct;
mod table;
mod tree;
mod typeahead;
mod typing;
mod xml;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

/// Measures colex beside its peers, and prints Markdown tables.
#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    suite: Suite,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
struct Options {
    /// Where corpora are kept, and made if they are missing.
    #[arg(long, global = true, default_value = "target/corpora")]
    data: PathBuf,
    /// How often each query of a dictionary is timed.
    #[arg(long, global = true, default_value_t = 5)]
    rounds: usize,
    /// Time the dictionaries of this earlier commit too.
    #[arg(long, global = true, value_name = "COMMIT")]
    baseline: Option<String>,
}

impl Options {
    /// The program that serves the baseline, if there is one.
    fn baseline(&self) -> anyhow::Result<Option<PathBuf>> {
        self.baseline.as_ref().map(|commit| baseline::compile(commit, &self.data)).transpose()
    }
}

#[derive(Subcommand)]
enum Suite {
    /// Dictionaries beside fst, marisa, lexindex, SDSL and a plain scan.
    Dictionary(dictionary::Args),
    /// Maps to numbers and to strings beside fst and marisa.
    Maps,
    /// Best hits, suggestions and keys within a text, beside a scan, symspell and aho-corasick.
    Typing,
    /// The ranking, the keystrokes and the size of a search box, beside `typeahead` and Meilisearch.
    Autocomplete(autocomplete::Args),
    /// The keystrokes of `typeahead`, in each preset.
    Typeahead,
    /// The command beside plocate and grep.
    Command,
    /// Building large dictionaries within a limit on memory.
    Growth {
        /// Build 100 million keys instead, and time queries on those.
        #[arg(long)]
        largest: bool,
    },
    /// Building, searching and updating the 7 million paths of Debian with no options.
    Large,
    /// Queries on the same keys in more and more parts.
    Parts,
    /// Inputs that strain the limit on memory, and very long queries.
    Limits,
    /// Slow queries under a timeout, and later pages of `typeahead`.
    Stopping,
    /// What a program that moves from fst gains and pays: set operations, automata, size and compile time.
    FromFst,
    /// The library's codecs, beside sucds and beside each other.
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
    /// Prints the memory that broad queries keep, in a process of its own.
    #[command(hide = true)]
    KeptMemory { file: PathBuf },
    /// Does for the checkout what a baseline's program does for its commit.
    #[command(hide = true)]
    Served { arguments: Vec<String> },
}

fn main() -> anyhow::Result<()> {
    let Args { suite, options } = Args::parse();
    let data = &options.data;
    if !matches!(suite, Suite::BuildFst { .. } | Suite::KeptMemory { .. } | Suite::Served { .. }) {
        std::fs::create_dir_all(data)?;
    }
    match suite {
        Suite::Dictionary(args) => dictionary::run(&options, args),
        Suite::Maps => maps::run(&options),
        Suite::Typing => typing::run(&options),
        Suite::Autocomplete(args) => autocomplete::run(&options, &args),
        Suite::Typeahead => typeahead::run(&options),
        Suite::Command => command::run(data, options.rounds),
        Suite::Served { arguments } => {
            served::main(&arguments).map_err(|error| anyhow::anyhow!("{error}"))
        }
        Suite::Growth { largest: false } => dictionary::growth::run(data, options.rounds),
        Suite::Growth { largest: true } => dictionary::growth::run_largest(data),
        Suite::Large => large::run(&options),
        Suite::KeptMemory { file } => large::print_kept_memory(&file),
        Suite::Parts => parts::run(&options),
        Suite::Limits => limits::run(data),
        Suite::Stopping => stopping::run(data),
        Suite::FromFst => from_fst::run(&options),
        Suite::Succinct => succinct::run(),
        Suite::Tree => tree::run(data),
        Suite::Xml => xml::run(data),
        Suite::Dag => dag::run(data),
        Suite::BuildFst { text, output } => dictionary::peers::build_fst(&text, &output),
    }
}
