//! One module for each subcommand.
//!
//! Each has its `Args` and a `run` that says whether anything was found.

mod affixes;
mod autocomplete;
mod build;
mod complete;
mod completions;
mod dag;
mod get;
mod id;
mod info;
mod key;
mod list;
mod merge;
mod scan;
mod search;
mod suggest;
mod tree;
mod tune;
mod typeahead;
mod upgrade;
mod verify;
mod xbw;
mod xml;

/// The most keys or trie nodes that a command will collect. A small valid file can stand for 2^60.
const MAX_VISITED: u64 = 4_000_000_000;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build a dictionary from lines, TSV, CSV or JSON Lines
    Build(build::Args),
    /// Look up keys
    Get(get::Args),
    /// Print the id of each key, which is its position in byte order
    Id(id::Args),
    /// Print the key with each id
    Key(key::Args),
    /// Print keys in byte order: all, by prefix or by range
    List(list::Args),
    /// Find keys by substring, suffix, glob, edit distance or regular expression
    Search(search::Args),
    /// Print the keys that are prefixes of a text
    #[command(after_help = affixes::PREFIXES_HELP)]
    Prefixes(affixes::Args),
    /// Print the keys that are suffixes of a text
    #[command(after_help = affixes::SUFFIXES_HELP)]
    Suffixes(affixes::Args),
    /// Print where keys occur within a text
    Scan(scan::Args),
    /// Print corrections of a misspelt word
    Suggest(suggest::Args),
    /// Print the completions of a prefix that have the highest values
    Complete(complete::Args),
    /// Print the best results for a search box: words in any order, with typos
    Autocomplete(autocomplete::Args),
    /// Print results for a search box by a simpler ranking, which needs no word index
    Typeahead(typeahead::Args),
    /// Combine dictionaries into a new one
    Merge(merge::Args),
    /// Draw the trie of the keys, or the stored automaton
    Tree(tree::Args),
    /// Describe a colex file of any kind
    Info(info::Args),
    /// Check every invariant of a colex file of any kind
    Verify(verify::Args),
    /// Convert a file from the first release, so that it opens faster
    Upgrade(upgrade::Args),
    /// Compare sizes and query times over a range of widths
    Tune(tune::Args),
    /// Build and query labelled trees
    Xbw(xbw::Args),
    /// Build and query XML indexes and archives
    Xml(xml::Args),
    /// Build and query weighted DAGs
    Dag(dag::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<bool> {
        match self {
            Self::Build(args) => build::run(args),
            Self::Get(args) => get::run(args),
            Self::Id(args) => id::run(args),
            Self::Key(args) => key::run(args),
            Self::List(args) => list::run(args),
            Self::Search(args) => search::run(args),
            Self::Prefixes(args) => affixes::run(args, affixes::Side::Start),
            Self::Suffixes(args) => affixes::run(args, affixes::Side::End),
            Self::Scan(args) => scan::run(args),
            Self::Suggest(args) => suggest::run(args),
            Self::Complete(args) => complete::run(args),
            Self::Autocomplete(args) => autocomplete::run(args),
            Self::Typeahead(args) => typeahead::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Tree(args) => tree::run(args),
            Self::Info(args) => info::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Upgrade(args) => upgrade::run(args),
            Self::Tune(args) => tune::run(args),
            Self::Xbw(args) => xbw::run(args),
            Self::Xml(args) => xml::run(args),
            Self::Dag(args) => dag::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
