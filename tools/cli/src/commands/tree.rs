//! `colex tree`.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use colex::AnyValue;

use crate::file_args::{Dictionary, FileArgs};
use crate::output::{Field, Output, OutputArgs, escape};

#[derive(clap::Args)]
#[command(after_help = "\
A path without branches is drawn on one line, and • marks the end of a key.

Examples:
  colex tree words.colex car
  colex tree words.colex --depth 1
  colex tree tiny.colex --dot | dot -Tsvg > tiny.svg")]
pub struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// Draw only the keys that start with this
    prefix: Option<OsString>,
    /// Stop N characters below the prefix
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Print the whole merged automaton, with its chains, for Graphviz
    #[arg(long, conflicts_with_all = ["prefix", "depth"])]
    dot: bool,
}

/// More states than Graphviz can lay out in reasonable time.
const MAX_DOT_STATES: u64 = 10_000;

pub fn run(args: Args) -> Result<bool> {
    let dictionary = args.file.dictionary()?;
    if args.dot { dot(&dictionary) } else { draw(&dictionary, &args) }
}

type Cursor<'d> = colex::Cursor<'d, AnyValue<'static>>;

fn dot(dictionary: &Dictionary) -> Result<bool> {
    let states = dictionary.stats().states;
    ensure!(
        states <= MAX_DOT_STATES,
        "the automaton has {states} states, and --dot draws at most {MAX_DOT_STATES}; \
         build a smaller one from `colex list --prefix`"
    );
    let mut out = Output::new(OutputArgs::default());
    out.line(dictionary.graphviz().to_string().trim_end())?;
    out.flush()?;
    Ok(true)
}

/// A line of the drawing: the path from the line above it in the tree down to `node`.
struct Branch<'d> {
    label: Vec<u8>,
    node: Cursor<'d>,
    /// The characters between the prefix and `node`.
    depth: usize,
}

/// How far the walk may go.
struct Bounds<'a> {
    max_depth: usize,
    /// The trie nodes that it has not entered. They run out only if the file at `path` is damaged,
    /// and its paths run in a circle.
    nodes_left: u64,
    path: &'a Path,
}

impl Bounds<'_> {
    fn enter_node(&mut self) -> Result<()> {
        self.nodes_left = self.nodes_left.checked_sub(1).with_context(|| {
            format!("{}: damaged file: it has more trie nodes than it says", self.path.display())
        })?;
        Ok(())
    }
}

fn draw(dictionary: &Dictionary, args: &Args) -> Result<bool> {
    let prefix = args.prefix.as_deref().unwrap_or_default().as_encoded_bytes();
    if dictionary.is_empty() {
        return Ok(false);
    }
    let Some(node) = dictionary.root().descend(prefix) else { return Ok(false) };
    let max_depth = args.depth.unwrap_or(usize::MAX);
    let nodes_left = dictionary.stats().trie_nodes;
    let bounds = &mut Bounds { max_depth, nodes_left, path: &args.file.path };
    let mut out = Output::new(OutputArgs::default());

    let top = Branch { label: prefix.to_vec(), node, depth: 0 };
    out.line(top.describe(max_depth))?;
    // For each line above the next in the tree, the branches under it that are still to be drawn.
    let mut pending = vec![top.below(bounds)?];
    while let Some(siblings) = pending.last_mut() {
        let Some(mut branch) = siblings.pop() else {
            pending.pop();
            continue;
        };
        let fork = if siblings.is_empty() { "└── " } else { "├── " };
        let above = pending[..pending.len() - 1].iter();
        let indent: String =
            above.map(|rest| if rest.is_empty() { "    " } else { "│   " }).collect();
        let below = branch.extend(bounds)?;
        out.line(format_args!("{indent}{fork}{}", branch.describe(max_depth)))?;
        pending.push(below);
    }
    out.flush()?;
    Ok(true)
}

impl Branch<'_> {
    /// The branches of one character under this one, last first. The trie is one of bytes, but a
    /// fork in the middle of a character would be unreadable.
    fn below(&self, bounds: &mut Bounds<'_>) -> Result<Vec<Self>> {
        if self.depth >= bounds.max_depth {
            return Ok(Vec::new());
        }
        let mut whole = Vec::new();
        let mut partial = vec![(Vec::new(), self.node.clone())];
        while let Some((label, node)) = partial.pop() {
            let unfinished = str::from_utf8(&label).is_err_and(|error| error.error_len().is_none());
            if label.is_empty() || unfinished && !node.is_key() {
                for child in node.children() {
                    bounds.enter_node()?;
                    partial.push(([&label, child.label().as_slice()].concat(), child));
                }
            } else {
                whole.push(Self { label, node, depth: self.depth + 1 });
            }
        }
        Ok(whole)
    }

    /// Goes on down to the next key or fork, and returns the branches under that.
    fn extend(&mut self, bounds: &mut Bounds<'_>) -> Result<Vec<Self>> {
        loop {
            let mut below = self.below(bounds)?;
            if below.len() != 1 || self.node.is_key() {
                return Ok(below);
            }
            let only = below.remove(0);
            self.label.extend(only.label);
            self.node = only.node;
            self.depth = only.depth;
        }
    }

    fn describe(&self, max_depth: usize) -> String {
        let mut text =
            if self.label.is_empty() { "(root)".to_owned() } else { escape(&self.label) };
        for value in self.node.values() {
            text.push_str(" •");
            if let Some(value) = Field::of_value(value, &mut Vec::new()) {
                text.push_str(&format!(" {value}"));
            }
        }
        if self.depth >= max_depth && self.node.degree() > 0 {
            let _ = match self.node.count_keys() {
                Ok(keys) => {
                    write!(text, " … {} more", keys.saturating_sub(self.node.is_key().into()))
                }
                Err(_) => write!(text, " …"),
            };
        }
        text
    }
}
