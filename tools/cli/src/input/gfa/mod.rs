//! GFA 1 as a directed graph: a segment is a node that weighs its length, and a link is an edge.
//!
//! In GFA a segment has two strands, and each link can be read from either end. Which strands become
//! nodes is decided for each connected [`piece`]: [`by_paths`] if it has an inversion and paths, and
//! otherwise [`by_links`].

mod by_links;
mod by_paths;
mod cycles;
mod direction;
mod graph;
mod line;
mod links;
mod piece;

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};

use super::{Lines, NodeNames};
pub use graph::Graph;
use graph::{Segment, Selected};
use line::{Line, Mention};
use links::{Link, Oriented, Path, Strand, mirror};
use piece::Piece;

const OVERLAP: &str = "links overlap, but every segment weighs its whole length";
const OTHER_JOIN: &str = "jumps and containments are left out; only links are edges";
const GAP: &str =
    "the path has a step that follows no link, and counts as separate paths around it";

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

    let (paths, line_with_gap) = file.take_paths();
    let mut selected = Selected::new(&file.segments);
    for piece in Piece::all(file.segments.len(), &file.links, paths) {
        selected.add(&piece);
    }
    // Without an inversion paths only vote on the direction, which a gap does not disturb.
    if let Some(line) = line_with_gap.filter(|_| selected.has_inversion()) {
        lines.blame(line);
        lines.warn(GAP);
    }
    let mut graph = selected.into_graph();
    graph.warnings.splice(..0, lines.into_warnings());
    Ok(graph)
}

/// What the lines so far have said.
#[derive(Default)]
struct File {
    names: NodeNames,
    segments: Vec<Segment>,
    links: Vec<Link>,
    early_links: Vec<EarlyLink>,
    routes: Vec<Route>,
    /// A number for each name in the routes, since those may come before their segments.
    route_names: HashMap<Vec<u8>, usize>,
}

/// A link that comes before one of its segments.
struct EarlyLink {
    ends: [(Vec<u8>, Strand); 2],
    line: u64,
}

/// A path or a walk as the file has it.
struct Route {
    /// Their segments have the numbers of `route_names`.
    steps: Vec<Oriented>,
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
                let steps = steps.iter().map(|&step| self.route_step(step)).collect();
                self.routes.push(Route { steps, line: number });
            }
            Line::OtherJoin => return Ok(Some(OTHER_JOIN)),
            Line::Nothing => {}
        }
        let most = Oriented::MAX_SEGMENTS;
        let segments = self.segments.len().max(self.route_names.len());
        ensure!(segments <= most, "too many segments: the limit is {most}");
        Ok(None)
    }

    fn add_link(&mut self, from: Mention<'_>, to: Mention<'_>) -> Result<()> {
        let from = Oriented::new(self.names.number(from.0)?, from.1);
        self.links.push((from, Oriented::new(self.names.number(to.0)?, to.1)));
        Ok(())
    }

    fn route_step(&mut self, (name, strand): Mention<'_>) -> Oriented {
        let number = self.route_names.get(name).copied().unwrap_or_else(|| {
            let number = self.route_names.len();
            self.route_names.insert(name.to_vec(), number);
            number
        });
        Oriented::new(number, strand)
    }

    /// The routes, cut wherever a step has no segment or follows no link, and the line of the first
    /// such gap.
    fn take_paths(&mut self) -> (Vec<Path>, Option<u64>) {
        if self.routes.is_empty() {
            return (Vec::new(), None);
        }
        let mut segments = vec![None; self.route_names.len()];
        for (name, number) in std::mem::take(&mut self.route_names) {
            segments[number] = self.names.get(&name);
        }
        let links = HashSet::<Link>::from_iter(self.links.iter().copied());
        let is_link = |link| links.contains(&link) || links.contains(&mirror(link));

        let (mut paths, mut line_with_gap) = (Vec::new(), None);
        for Route { steps, line } in std::mem::take(&mut self.routes) {
            let known = |step: &Oriented| Some(step.renumbered(segments[step.segment()]?));
            let known = Vec::from_iter(steps.iter().filter_map(known));
            let parts = Vec::from_iter(known.chunk_by(|&from, &to| is_link((from, to))));
            if parts.len() > 1 || known.len() < steps.len() {
                line_with_gap.get_or_insert(line);
            }
            paths.extend(parts.into_iter().map(<[_]>::to_vec));
        }
        (paths, line_with_gap)
    }
}
