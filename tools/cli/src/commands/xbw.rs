//! `colex xbw`: labelled trees.

mod parentheses;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use colex::tree::{Node, Order, Tree};

use crate::file_args::FileArgs;
use crate::input::trees::{self, TreeFormat};
use crate::output::{Field, Output, OutputArgs};
use crate::{files, input};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '(A(B(a))(C))' | colex xbw build - -o tree.colex
  colex xbw search tree.colex A B
  colex xbw dump tree.colex

A node is named by its row, which the queries print. The root's is 0.")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Build a tree from its parenthesis form, Newick or Penn Treebank brackets
    #[command(after_help = r"Examples:
  colex xbw build tree.txt -o tree.colex
  echo '(A(B(a))(f\(x\)))' | colex xbw build - -o tree.colex
  colex xbw build mammals.nwk -o mammals.colex
  colex xbw build sentences.txt --format penn -o sentences.colex

In the parenthesis form, white space around a label means nothing. In a label, write \(, \), \\, \n,
\r, \t, \xHH for any byte, and a backslash before a space at either end. In the other formats,
several trees go under one root with an empty label.")]
    Build {
        /// The tree as text, or - for standard input
        input: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// The format [default: newick for .nwk, .newick, .tre and .tree, penn for .mrg and .ptb,
        /// or else parentheses]
        #[arg(long, value_enum)]
        format: Option<TreeFormat>,
    },
    /// Print the tree, or a subtree, in parenthesis form
    #[command(after_help = "Examples:\n  colex xbw dump tree.colex\n  colex xbw dump tree.colex 3")]
    Dump(NodeArgs),
    /// Print the row and the label of each node at which a downward path ends
    #[command(after_help = "\
Examples:
  colex xbw search tree.colex A B
  colex xbw search tree.colex A B --children --count")]
    Search {
        #[command(flatten)]
        file: FileArgs,
        /// The labels of the path from the top down, without escapes. It may start anywhere
        #[arg(required = true, value_name = "LABEL")]
        labels: Vec<OsString>,
        /// Give the children of those nodes instead
        #[arg(long)]
        children: bool,
        /// Print nothing, and answer by the exit status
        #[arg(long, conflicts_with_all = ["children", "count"])]
        exists: bool,
        /// Print only how many there are
        #[arg(short, long)]
        count: bool,
        #[command(flatten)]
        form: OutputArgs,
    },
    /// Print the row and the label of a node's parent
    #[command(after_help = "Examples:\n  colex xbw parent tree.colex 3")]
    Parent {
        #[command(flatten)]
        target: NodeArgs,
        #[command(flatten)]
        form: OutputArgs,
    },
    /// Print the row and the label of each child of a node
    #[command(after_help = "\
Examples:
  colex xbw children tree.colex 0
  colex xbw children tree.colex 0 --label B --nth 1
  colex xbw children tree.colex 0 --count")]
    Children {
        #[command(flatten)]
        target: NodeArgs,
        /// Only the children with this label
        #[arg(long)]
        label: Option<OsString>,
        /// Only this one of them, counted from 0
        #[arg(long, value_name = "N", conflicts_with = "count")]
        nth: Option<u64>,
        /// Print only how many there are
        #[arg(short, long)]
        count: bool,
        #[command(flatten)]
        form: OutputArgs,
    },
    /// Print the row, the depth and the label of each node of a subtree
    #[command(
        after_help = "Examples:\n  colex xbw walk tree.colex\n  colex xbw walk tree.colex 3 --order post"
    )]
    Walk {
        #[command(flatten)]
        target: NodeArgs,
        /// When a node is printed
        #[arg(long, value_enum, default_value = "pre")]
        order: WalkOrder,
        #[command(flatten)]
        form: OutputArgs,
    },
}

/// A node of a tree.
#[derive(clap::Args)]
struct NodeArgs {
    #[command(flatten)]
    file: FileArgs,
    /// The node's row
    #[arg(default_value_t = 0)]
    row: u64,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum WalkOrder {
    /// Before its children
    Pre,
    /// After the subtree of its first child
    In,
    /// After its children
    Post,
}

pub fn run(args: Args) -> Result<bool> {
    match args.action {
        Action::Build { input, output, format } => {
            files::check_output(&output, &[&input])?;
            let lines = input::lines(&input, &input::Options::default())?;
            let (tree, warnings) = trees::read(&input, lines, format)?;
            input::print_warnings(&warnings);
            files::save(tree.container(), &output).map(|()| true)
        }
        Action::Dump(target) => target.visit(|tree, node| {
            let mut out = Output::new(OutputArgs::default());
            if node == tree.root() {
                let nodes =
                    tree.invert().map_err(|error| files::in_file(&target.file.path, error))?;
                parentheses::write(&mut out, nodes)?;
            } else {
                let nodes = node.subtree(Order::Pre).map(|(depth, node)| (depth, node.label()));
                parentheses::write(&mut out, nodes)?;
            }
            out.flush().map(|()| true)
        }),
        Action::Search { file, labels, children, exists, count, form } => {
            let tree: Tree = file.open_as()?;
            let found = tree.search(labels.iter().map(|label| label.as_encoded_bytes()));
            let rows = found.child_rows();
            match (children, count) {
                _ if exists => Ok(found.exists()),
                (false, false) => list(form, found.nodes()),
                (true, false) => list(form, found.children()),
                (false, true) => Output::new(form).count(found.count()),
                (true, true) => Output::new(form).count(rows.end - rows.start),
            }
        }
        Action::Parent { target, form } => target.visit(|_, node| list(form, node.parent())),
        Action::Children { target, label, nth, count, form } => target.visit(|_, node| {
            let label = label.as_ref().map(|label| label.as_encoded_bytes());
            let degree = label.map_or_else(|| node.degree(), |label| node.degree_by_label(label));
            let child =
                |k| label.map_or_else(|| node.child(k), |label| node.child_by_label(label, k));
            match nth {
                _ if count => Output::new(form).count(degree),
                Some(nth) => list(form, child(nth)),
                None => list(form, (0..degree).map_while(child)),
            }
        }),
        Action::Walk { target, order, form } => target.visit(|_, node| {
            let order = match order {
                WalkOrder::Pre => Order::Pre,
                WalkOrder::In => Order::In,
                WalkOrder::Post => Order::Post,
            };
            let mut out = Output::new(form);
            for (depth, node) in node.subtree(order) {
                let row = Field::Number(node.row());
                let label = Field::Bytes(node.label());
                out.record(&[("row", row), ("depth", Field::Number(depth)), ("label", label)])?;
            }
            out.finish()
        }),
    }
}

impl NodeArgs {
    fn visit(&self, action: impl FnOnce(&Tree<'_>, Node<'_>) -> Result<bool>) -> Result<bool> {
        let tree: Tree = self.file.open_as()?;
        let node = tree.node(self.row).with_context(|| {
            let last = tree.stats().nodes - 1;
            format!(
                "{}: there is no row {}; the last is {last}",
                self.file.path.display(),
                self.row
            )
        })?;
        action(&tree, node)
    }
}

fn list<'a>(form: OutputArgs, nodes: impl IntoIterator<Item = Node<'a>>) -> Result<bool> {
    let mut out = Output::new(form);
    for node in nodes {
        out.record(&[("row", Field::Number(node.row())), ("label", Field::Bytes(node.label()))])?;
    }
    out.finish()
}
