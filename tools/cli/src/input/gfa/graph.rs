//! Joining what the pieces of a file become into one graph, and saying what that leaves out.

use std::collections::HashSet;

use super::links::{Link, Oriented, Selection, mirror};
use super::piece::{Orientation, Piece};

/// The name and the length of a segment.
pub type Segment = (Vec<u8>, u64);

/// The graph that a file stands for.
#[derive(Debug, Default)]
pub struct Graph {
    /// The name and the weight of each node. The segments come first, in the order of the file.
    /// The second strands of those that need both follow.
    pub nodes: Vec<(Vec<u8>, u64)>,
    pub edges: Vec<(usize, usize)>,
    pub warnings: Vec<String>,
}

/// What the pieces so far have become, with segments numbered as in the file.
pub struct Selected<'a> {
    segments: &'a [Segment],
    all: Selection,
    /// The first segment of the first piece that has an inversion.
    inverted: Option<usize>,
    links_left_out: Vec<Link>,
}

impl<'a> Selected<'a> {
    pub fn new(segments: &'a [Segment]) -> Self {
        let all = Selection { is_node: vec![false; 2 * segments.len()], edges: Vec::new() };
        Self { segments, all, inverted: None, links_left_out: Vec::new() }
    }

    pub fn has_inversion(&self) -> bool {
        self.inverted.is_some()
    }

    pub fn add(&mut self, piece: &Piece) {
        let in_file = |oriented: Oriented| oriented.renumbered(piece.segments[oriented.segment()]);
        let link_in_file = |&(from, to): &Link| (in_file(from), in_file(to));
        let selection = match piece.select() {
            Orientation::Consistent(selection) => selection,
            Orientation::Inverted(selection) => {
                self.inverted.get_or_insert(piece.segments[0]);
                let edges = HashSet::<Link>::from_iter(selection.edges.iter().copied());
                let is_left_out =
                    |link: &&Link| !edges.contains(link) && !edges.contains(&mirror(**link));
                let left_out = piece.links.written().iter().filter(is_left_out);
                self.links_left_out.extend(left_out.map(link_in_file));
                selection
            }
        };
        for oriented in piece.links.strands() {
            self.all.is_node[in_file(oriented).index()] = selection.is_node[oriented.index()];
        }
        self.all.edges.extend(selection.edges.iter().map(link_in_file));
    }

    pub fn into_graph(self) -> Graph {
        let (mut firsts, mut seconds, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for segment in 0..self.segments.len() {
            let mut nodes =
                Oriented::both(segment).into_iter().filter(|one| self.all.is_node[one.index()]);
            match nodes.next() {
                Some(first) => firsts.push(first),
                None => left_out.push(segment),
            }
            seconds.extend(nodes.next());
        }

        let mut graph = Graph::default();
        let mut numbers = vec![0; self.all.is_node.len()];
        for oriented in firsts.iter().chain(&seconds) {
            let (mut name, len) = self.segments[oriented.segment()].clone();
            if self.has_inversion() {
                name.push(oriented.strand().sign() as u8);
            }
            numbers[oriented.index()] = graph.nodes.len();
            graph.nodes.push((name, len));
        }
        let numbered = |(from, to): &Link| (numbers[from.index()], numbers[to.index()]);
        graph.edges.extend(self.all.edges.iter().map(numbered));

        if self.has_inversion() {
            let example = match seconds.first() {
                Some(&second) => {
                    format!("{} and {}", self.show(second.flipped()), self.show(second))
                }
                None => self.show(firsts[0]),
            };
            graph.warnings.push(format!(
                "the graph has an inversion, so its nodes are named by segment and strand, such as \
                 {example}"
            ));
        }
        if let Some(&(from, to)) = self.links_left_out.first() {
            graph.warnings.push(format!(
                "links that no path takes are left out where they need a strand that no path has, or \
                 would close a cycle: {} -> {}{}",
                self.show(from),
                self.show(to),
                and_others(self.links_left_out.len()),
            ));
        }
        if let Some(&segment) = left_out.first() {
            graph.warnings.push(format!(
                "segments that only such links lead to are left out: {}{}",
                String::from_utf8_lossy(&self.segments[segment].0),
                and_others(left_out.len()),
            ));
        }
        graph
    }

    fn show(&self, oriented: Oriented) -> String {
        let name = String::from_utf8_lossy(&self.segments[oriented.segment()].0);
        format!("{name}{}", oriented.strand().sign())
    }
}

/// What follows the first of `count` things in a message.
fn and_others(count: usize) -> String {
    if count > 1 { format!(" and {} more", count - 1) } else { String::new() }
}
