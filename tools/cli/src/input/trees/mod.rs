//! Labelled trees as text, in three formats.

mod newick;
mod parentheses;
mod penn;

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use colex::tree::{Tree, TreeBuilder};

use super::limits::Limits;
use super::{Lines, source};

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum TreeFormat {
    /// (A(B)(C)), as `xbw dump` prints it
    Parentheses,
    /// (B,C)A; with any quoted labels, comments and branch lengths
    Newick,
    /// (NP (DT the) (NN river)), where each word after the first is a leaf
    #[value(alias = "ptb", alias = "treebank")]
    Penn,
}

impl TreeFormat {
    fn parse(self, rest: &mut &[u8]) -> Result<Outline> {
        match self {
            Self::Parentheses => parentheses::read(rest),
            Self::Newick => newick::read(rest),
            Self::Penn => penn::read(rest),
        }
    }

    fn accepts(self, mut text: &[u8]) -> bool {
        self.parse(&mut text).is_ok()
    }

    /// The format of the file at `path`, which has `text`, if the user has named none.
    fn guess(path: &Path, text: &[u8]) -> Self {
        match source::extension(path).as_deref() {
            // The parenthesis form is found under these names too.
            Some("nwk" | "newick" | "tre" | "tree") => {
                if looks_like_newick(text) || !Self::Parentheses.accepts(text) {
                    Self::Newick
                } else {
                    Self::Parentheses
                }
            }
            Some("mrg" | "ptb") => Self::Penn,
            _ => Self::Parentheses,
        }
    }
}

fn looks_like_newick(text: &[u8]) -> bool {
    (text.contains(&b',') || text.trim_ascii_end().ends_with(b";"))
        && TreeFormat::Newick.accepts(text)
}

/// Reads the tree in the `lines` of the file at `path`, and gives any warnings too. Errors name the
/// line and the column.
pub fn read(
    path: &Path,
    mut lines: Lines<'_>,
    format: Option<TreeFormat>,
) -> Result<(Tree<'static>, Vec<String>)> {
    let name = source::name(path);
    // A tree is read whole, and is often one line.
    lines.limits = Limits::NONE;
    let mut text = Vec::new();
    while lines.advance().with_context(|| lines.location())? {
        text.extend(lines.line());
        text.push(b'\n');
    }
    text.pop();

    let chosen = format.unwrap_or_else(|| TreeFormat::guess(path, &text));
    let may_be_newick =
        format.is_none() && chosen != TreeFormat::Newick && looks_like_newick(&text);
    let mut rest = &text[..];
    let mut outline = chosen.parse(&mut rest).map_err(|error| {
        let read = String::from_utf8_lossy(&text[..text.len() - rest.len()]);
        let line = read.matches('\n').count() + 1;
        let column = read.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let hint = if may_be_newick { "; for Newick, use --format newick" } else { "" };
        anyhow!("{name}, line {line}, column {column}: {error}{hint}")
    })?;
    if may_be_newick {
        outline.warn(
            "this looks like Newick without its semicolon, but was read in the parenthesis form, \
             where commas are part of labels; use --format newick, or --format parentheses",
        );
    }
    let warnings = outline.warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
    Ok((outline.build().context(name)?, warnings))
}

/// Takes the bytes of `rest` that come before the first that `ends` them.
fn take_until<'t>(rest: &mut &'t [u8], ends: impl Fn(u8) -> bool) -> &'t [u8] {
    let (taken, after) =
        rest.split_at(rest.iter().position(|&byte| ends(byte)).unwrap_or(rest.len()));
    *rest = after;
    taken
}

/// The trees that have been read so far.
#[derive(Default)]
struct Outline {
    /// The depth and the label of each node, in pre-order.
    nodes: Vec<(usize, Vec<u8>)>,
    /// The nodes that may still get children, outermost first.
    open: Vec<usize>,
    warnings: Vec<&'static str>,
}

impl Outline {
    fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Adds the next child of the innermost open node, or else a root.
    fn open(&mut self, label: Vec<u8>) {
        self.nodes.push((self.open.len(), label));
        self.open.push(self.nodes.len() - 1);
    }

    /// Gives the innermost open node another label.
    fn relabel(&mut self, label: Vec<u8>) {
        if let Some(&node) = self.open.last() {
            self.nodes[node].1 = label;
        }
    }

    fn close(&mut self) -> Result<()> {
        self.open.pop().map(drop).context("no node is open to be closed")
    }

    fn warn(&mut self, warning: &'static str) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Checks that it is complete.
    fn finish(self) -> Result<Self> {
        match self.open.len() {
            0 if self.is_empty() => bail!("the tree has no nodes"),
            0 => Ok(self),
            1 => bail!("the root is never closed"),
            open => bail!("{open} nodes are never closed"),
        }
    }

    /// Several trees go under one root with an empty label.
    fn build(self) -> colex::Result<Tree<'static>> {
        let mut builder = TreeBuilder::new();
        let is_forest = self.nodes[1..].iter().any(|&(depth, _)| depth == 0);
        if is_forest {
            builder.open("")?;
        }
        let mut open = 0;
        for (depth, label) in self.nodes {
            for _ in depth..open {
                builder.close()?;
            }
            builder.open(label)?;
            open = depth + 1;
        }
        for _ in 0..open + usize::from(is_forest) {
            builder.close()?;
        }
        builder.build()
    }
}
