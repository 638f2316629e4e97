//! `colex dag build`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use colex::dag::DagBuilder;

use crate::files;
use crate::input::{self, Column, NodeNames, Selector, gfa};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A GFA 1 file, or a table of each node's name and weight; - is standard input
    #[arg(value_name = "GFA|NODES")]
    input: PathBuf,
    /// A table of the names at the start and the end of each edge
    edges: Option<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Keep only what `dag rank` needs; the file is smaller, and cannot answer `dag weights`
    #[arg(long)]
    rank_only: bool,
    /// The most successors a query may visit; fewer are faster and make a larger file
    #[arg(long, value_name = "N", default_value_t = DagBuilder::DEFAULT_MAX_STEPS)]
    max_steps: u64,
    /// Refuse a graph in which one node has more path weights
    #[arg(long, value_name = "N", default_value_t = DagBuilder::DEFAULT_MAX_PATH_WEIGHTS)]
    max_path_weights: u64,
    /// Refuse a graph with more runs of consecutive path weights; each needs 24 bytes of memory
    #[arg(long, value_name = "N", default_value_t = DagBuilder::DEFAULT_MAX_RUNS)]
    max_runs: u64,

    /// The node table's column of names, by name or number [default: 1]
    #[arg(long, value_name = "COLUMN", requires = "edges", help_heading = "Columns")]
    name: Option<Selector>,
    /// The node table's column of weights [default: 2]
    #[arg(long, value_name = "COLUMN", requires = "edges", help_heading = "Columns")]
    weight: Option<Selector>,
    /// The edge table's column of starts [default: 1]
    #[arg(long, value_name = "COLUMN", requires = "edges", help_heading = "Columns")]
    from: Option<Selector>,
    /// The edge table's column of ends [default: 2]
    #[arg(long, value_name = "COLUMN", requires = "edges", help_heading = "Columns")]
    to: Option<Selector>,

    #[command(flatten)]
    options: input::Options,
}

const EXAMPLES: &str = "\
Examples:
  colex dag build nodes.tsv edges.tsv --header -o graph.colex
  colex dag build tasks.csv needs.csv --name task --weight days --from a --to b -o plan.colex
  colex dag build pangenome.gfa.gz -o graph.colex
  colex dag build pangenome.gfa.gz --rank-only -o ranks.colex

In GFA a segment weighs its length. If the graph has an inversion, nodes are named by segment and
strand, such as b+ and b-, and its paths and walks decide which strands there are.";

pub fn run(args: Args) -> Result<bool> {
    let inputs: Vec<_> = [&args.input].into_iter().chain(&args.edges).collect();
    files::check_output(&args.output, &inputs)?;
    let mut builder = DagBuilder::new()
        .max_steps(args.max_steps)
        .max_path_weights(args.max_path_weights)
        .max_runs(args.max_runs);
    match &args.edges {
        Some(edges) => read_tables(&args, edges, &mut builder)?,
        None => read_gfa(&args, &mut builder)?,
    }
    let advise = |error| with_advice(error, &args);
    if args.rank_only {
        files::save(builder.build_rank_only().map_err(advise)?.container(), &args.output)?;
    } else {
        files::save(builder.build().map_err(advise)?.container(), &args.output)?;
    }
    Ok(true)
}

/// The builder's `error`, with what to do about it.
fn with_advice(error: colex::Error, args: &Args) -> anyhow::Error {
    match error {
        colex::Error::TooLarge { what, .. } => {
            let option = if what.starts_with("runs") { "--max-runs" } else { "--max-path-weights" };
            anyhow!("{error}; {option} raises it")
        }
        _ if error.to_string().starts_with("the graph has a cycle") => {
            anyhow!(
                "{error}; {}",
                if args.edges.is_some() { CYCLE_IN_TABLES } else { CYCLE_IN_GFA }
            )
        }
        _ => error.into(),
    }
}

const CYCLE_IN_TABLES: &str = "a node on it has no last offset, so remove one of these edges";
const CYCLE_IN_GFA: &str = "a segment on it has no last offset, so remove the L line of one of these \
    links, or first make the graph acyclic: `odgi break` drops such links, and `vg mod --dagify-step` \
    unrolls them";

fn read_gfa(args: &Args, builder: &mut DagBuilder) -> Result<()> {
    let input::Options { format, json, null, delimiter, header, quotes, .. } = args.options;
    let for_tables = format.is_some() || delimiter.is_some() || json || null || header || quotes;
    ensure!(!for_tables, "one input is read as GFA; for tables, name the edge table too");
    let graph = gfa::read(input::lines(&args.input, &args.options)?)?;
    input::print_warnings(&graph.warnings);
    for (name, weight) in graph.nodes {
        builder.add_named_node(name, weight);
    }
    for (from, to) in graph.edges {
        builder.add_edge(from as u64, to as u64);
    }
    Ok(())
}

fn read_tables(args: &Args, edges: &Path, builder: &mut DagBuilder) -> Result<()> {
    let stdin = Path::new("-");
    ensure!(args.input != stdin || edges != stdin, "only one table can come from standard input");
    let mut names = NodeNames::default();
    let columns = [
        Column::text("name", args.name.clone()),
        Column::number("weight", args.weight.clone(), input::NumberType::U64),
    ];
    input::read(&args.input, &args.options, &columns, |node| {
        builder.add_named_node(node.bytes(0), node.number(1)?);
        names.define(node.bytes(0))
    })?;
    let columns = [Column::text("from", args.from.clone()), Column::text("to", args.to.clone())];
    input::read(edges, &args.options, &columns, |edge| {
        let from = names.number(edge.bytes(0))?;
        let to = names.number(edge.bytes(1))?;
        builder.add_edge(from as u64, to as u64);
        Ok(())
    })
}
