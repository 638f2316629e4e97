//! `colex dag rank` and `colex dag weights`.

use std::ffi::OsString;

use anyhow::{Result, bail, ensure};
use colex::Kind;
use colex::dag::{Dag, Node, RankOnlyDag};

use crate::files::in_file;
use crate::output::{Field, Output, OutputArgs, escape, message};
use crate::{file_args::FileArgs, input};

/// A node in a file.
#[derive(clap::Args)]
struct Target {
    #[command(flatten)]
    file: FileArgs,
    /// The node's name
    node: OsString,
    /// NODE is the node's place in the input, from 0, and not its name
    #[arg(long)]
    id: bool,
}

impl Target {
    /// Finds the node by its id with `by_id`, and its id by its name with `id_of`. Says so if there
    /// is none.
    fn find<T>(
        &self,
        id_of: impl Fn(&[u8]) -> Option<u64>,
        by_id: impl FnOnce(u64) -> Option<T>,
    ) -> Result<Option<T>> {
        let name = self.node.as_encoded_bytes();
        let id = if self.id { Some(input::parse_number(name)?) } else { id_by_name(name, id_of)? };
        let found = id.and_then(by_id);
        if found.is_none() {
            message(format_args!("{} has no node \"{}\"", self.file.path.display(), escape(name)));
        }
        Ok(found)
    }

    /// Opens a file that has path weights.
    fn open_full(&self) -> Result<Dag<'static>> {
        let container = self.file.open()?;
        ensure!(
            container.kind() != Kind::RankOnlyDag,
            "{}: the file was built with --rank-only, so it has no path weights; build it again \
             without that, or use `colex dag rank`",
            self.file.path.display()
        );
        container.try_into().map_err(|error| in_file(&self.file.path, error))
    }
}

/// The id of the node called `name`, or else of the only strand of the segment of that name.
fn id_by_name(name: &[u8], id_of: impl Fn(&[u8]) -> Option<u64>) -> Result<Option<u64>> {
    if let Some(id) = id_of(name) {
        return Ok(Some(id));
    }
    match [b"+", b"-"].map(|strand| id_of(&[name, strand].concat())) {
        [Some(_), Some(_)] => {
            bail!("\"{0}\" is on both strands; ask for \"{0}+\" or \"{0}-\"", escape(name))
        }
        [forward, reverse] => Ok(forward.or(reverse)),
    }
}

#[derive(clap::Args)]
#[command(after_help = RANK_EXAMPLES)]
pub struct RankArgs {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    output: OutputArgs,
}

const RANK_EXAMPLES: &str = "\
Examples:
  colex dag rank graph.colex s42
  colex dag rank graph.colex s42 --json

Each line has the first and the last offset of an interval. Offsets count from 1. A node of weight
2 with path weights 5, 9 and 11 covers 4 to 5 and 8 to 11. A node of weight 0 covers nothing.";

pub fn rank(args: RankArgs) -> Result<bool> {
    let dag: RankOnlyDag = args.target.file.open_as()?;
    let Some(intervals) = args.target.find(|name| dag.id(name), |id| dag.rank(id))? else {
        return Ok(false);
    };
    let mut output = Output::new(args.output);
    for (first, last) in intervals.map(|interval| interval.into_inner()) {
        output.record(&[("first", Field::Number(first)), ("last", Field::Number(last))])?;
    }
    output.flush()?;
    Ok(true)
}

#[derive(clap::Args)]
#[command(after_help = WEIGHTS_EXAMPLES)]
pub struct WeightsArgs {
    #[command(flatten)]
    target: Target,
    /// Print only the weight that has K smaller ones
    #[arg(long, value_name = "K")]
    index: Option<u64>,
    /// Print only how many there are
    #[arg(short, long, conflicts_with = "index")]
    count: bool,
    #[command(flatten)]
    output: OutputArgs,
}

const WEIGHTS_EXAMPLES: &str = "\
Examples:
  colex dag weights graph.colex s42
  colex dag weights graph.colex s42 --index 0    # the lightest path
  colex dag weights graph.colex s42 --count";

pub fn weights(args: WeightsArgs) -> Result<bool> {
    let dag = args.target.open_full()?;
    let Some(node) = args.target.find(|name| dag.find(name).map(Node::id), |id| dag.node(id))?
    else {
        return Ok(false);
    };
    let mut output = Output::new(args.output);
    let mut print = |name, number| output.record(&[(name, Field::Number(number))]);
    match args.index.map(|index| node.path_weight(index)) {
        Some(None) => return Ok(false),
        Some(Some(weight)) => print("weight", weight)?,
        None if args.count => print("count", node.path_weight_count())?,
        None => {
            for weight in node.path_weights() {
                print("weight", weight)?;
            }
        }
    }
    output.flush()?;
    Ok(true)
}
