//! `colex dag`: path weights in a weighted DAG.

mod build;
mod query;

use anyhow::Result;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  colex dag build nodes.tsv edges.tsv --header -o graph.colex
  colex dag build pangenome.gfa -o graph.colex
  colex dag rank graph.colex s42
  colex dag weights graph.colex s42";

#[derive(clap::Subcommand)]
enum Command {
    /// Build the index from a node table and an edge table, or from GFA 1
    Build(Box<build::Args>),
    /// Print the intervals of offsets that a node can cover
    Rank(query::RankArgs),
    /// Print the weights of the paths from a source up to and including a node
    Weights(query::WeightsArgs),
}

pub fn run(args: Args) -> Result<bool> {
    match args.command {
        Command::Build(args) => build::run(*args),
        Command::Rank(args) => query::rank(args),
        Command::Weights(args) => query::weights(args),
    }
}
