//! `colex dag rank` and `colex dag weights`.

use std::ffi::OsString;

use anyhow::{Result, bail};
use colex::dag::{Dag, Node};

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
    /// Lets `print` answer for the node, and says whether both were found.
    fn answer(
        &self,
        form: OutputArgs,
        print: impl FnOnce(Node<'_>, &mut Output) -> Result<bool>,
    ) -> Result<bool> {
        let dag: Dag = self.file.open_as()?;
        let name = self.node.as_encoded_bytes();
        let node = if self.id { dag.node(input::parse_number(name)?) } else { find(&dag, name)? };
        let Some(node) = node else {
            message(format_args!("{} has no node \"{}\"", self.file.path.display(), escape(name)));
            return Ok(false);
        };
        let mut output = Output::new(form);
        let found = print(node, &mut output)?;
        output.flush()?;
        Ok(found)
    }
}

/// The node called `name`, or else the only strand of the segment of that name.
fn find<'d>(dag: &'d Dag<'_>, name: &[u8]) -> Result<Option<Node<'d>>> {
    if let Some(node) = dag.find(name) {
        return Ok(Some(node));
    }
    match [b"+", b"-"].map(|strand| dag.find([name, strand].concat())) {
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
    args.target.answer(args.output, |node, output| {
        for (first, last) in node.rank().map(|interval| interval.into_inner()) {
            output.record(&[("first", Field::Number(first)), ("last", Field::Number(last))])?;
        }
        Ok(true)
    })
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
    args.target.answer(args.output, |node, output| {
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
        Ok(true)
    })
}
