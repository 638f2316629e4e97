//! GFA 1 as a directed graph: a segment is a node that weighs its length, and a link is an edge.
//!
//! In GFA a segment has two strands, and each link can be read from either end. [`orient`] decides
//! which strands become nodes.

mod line;
mod orient;

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::{Lines, NodeNames};
use line::{Line, Mention};
use orient::{Oriented, Strands};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strand {
    Forward,
    Reverse,
}

/// The graph that a file stands for.
#[derive(Debug, Default)]
pub struct Graph {
    /// The name and the weight of each node. The segments come first, in the order of the file.
    /// The second strands of those that need both follow.
    pub nodes: Vec<(Vec<u8>, u64)>,
    pub edges: Vec<(usize, usize)>,
    pub warnings: Vec<String>,
}

const OVERLAP: &str = "links overlap, but every segment weighs its whole length";
const OTHER_JOIN: &str = "jumps and containments are left out; only links are edges";

pub fn read(mut lines: Lines<'_>) -> Result<Graph> {
    let mut file = File::default();
    while lines.advance().with_context(|| lines.location())? {
        let warning =
            file.add(lines.line(), lines.record_line()).with_context(|| lines.location())?;
        if let Some(warning) = warning {
            lines.warn(warning);
        }
    }
    for EarlyLink { ends: [from, to], line } in std::mem::take(&mut file.early_links) {
        lines.blame(line);
        file.add_link((&from.0, from.1), (&to.0, to.1)).with_context(|| lines.location())?;
    }
    Ok(file.into_graph(lines.into_warnings()))
}

/// What the lines so far have said.
#[derive(Default)]
struct File {
    names: NodeNames,
    /// The name and the length of each segment.
    segments: Vec<(Vec<u8>, u64)>,
    links: Vec<(Oriented, Oriented)>,
    early_links: Vec<EarlyLink>,
    /// By name: how many more steps of paths and walks read the segment forwards than in reverse.
    votes: HashMap<Vec<u8>, i64>,
}

/// A link that comes before one of its segments.
struct EarlyLink {
    ends: [(Vec<u8>, Strand); 2],
    line: u64,
}

impl File {
    /// Takes in the line with `number`, and gives any warning about it.
    fn add(&mut self, line: &[u8], number: u64) -> Result<Option<&'static str>> {
        match line::parse(line)? {
            Line::Segment { name, len } => {
                self.names.define(name)?;
                self.segments.push((name.to_vec(), len));
            }
            Line::Link { from, to, overlaps } => {
                if self.names.get(from.0).is_some() && self.names.get(to.0).is_some() {
                    self.add_link(from, to)?;
                } else {
                    let ends = [from, to].map(|(name, strand)| (name.to_vec(), strand));
                    self.early_links.push(EarlyLink { ends, line: number });
                }
                return Ok(overlaps.then_some(OVERLAP));
            }
            Line::Route(steps) => {
                for (name, strand) in steps {
                    let vote = if strand == Strand::Forward { 1 } else { -1 };
                    match self.votes.get_mut(name) {
                        Some(votes) => *votes += vote,
                        None => _ = self.votes.insert(name.to_vec(), vote),
                    }
                }
            }
            Line::OtherJoin => return Ok(Some(OTHER_JOIN)),
            Line::Nothing => {}
        }
        Ok(None)
    }

    fn add_link(&mut self, from: Mention<'_>, to: Mention<'_>) -> Result<()> {
        let from = Oriented::new(self.names.number(from.0)?, from.1);
        self.links.push((from, Oriented::new(self.names.number(to.0)?, to.1)));
        Ok(())
    }

    fn into_graph(self, mut warnings: Vec<String>) -> Graph {
        let votes = Vec::from_iter(
            self.segments.iter().map(|(name, _)| self.votes.get(name).copied().unwrap_or(0)),
        );
        let strands = Strands::choose(&self.links, &votes);

        let mut firsts = Vec::new();
        let mut seconds = Vec::new();
        for segment in 0..self.segments.len() {
            let mut kept = strands.of_segment(segment);
            firsts.extend(kept.next());
            seconds.extend(kept.next());
        }
        let has_inversion = !seconds.is_empty();
        if let Some(second) = seconds.first() {
            let name = String::from_utf8_lossy(&self.segments[second.segment()].0);
            warnings.push(format!(
                "the graph has an inversion, so its nodes are named by segment and strand, such as \
                 {name}+ and {name}-"
            ));
        }

        let mut graph = Graph { warnings, ..Graph::default() };
        let mut numbers = HashMap::new();
        for &oriented in firsts.iter().chain(&seconds) {
            let (mut name, len) = self.segments[oriented.segment()].clone();
            if has_inversion {
                name.push(if oriented.strand() == Strand::Forward { b'+' } else { b'-' });
            }
            numbers.insert(oriented, graph.nodes.len());
            graph.nodes.push((name, len));
        }
        for from in firsts.iter().chain(&seconds) {
            graph
                .edges
                .extend(strands.kept_successors(*from).map(|to| (numbers[from], numbers[&to])));
        }
        graph
    }
}
