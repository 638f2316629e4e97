//! Choosing the nodes and edges of a piece with an inversion by its paths.
//!
//! The strands that paths visit are nodes, and the links that they take are edges, in the direction
//! in which they take them. The mirror of such a link is no edge unless a path takes that too.
//!
//! ```text
//! paths   a+ b+ c+ d+          a+ -+-> b+ --> c+ -+-> d+       no edges: c+ --> b+, c- --> b-
//!         a+ b- c- d+              +-> b- --> c- -+
//! ```
//!
//! What no path takes is then fitted in around that, as far as it makes no cycle and no false source.

use std::collections::{HashSet, VecDeque};

use super::cycles;
use super::direction::{self, Direction};
use super::links::{Link, Links, Oriented, Path, Selection, mirror};

/// Reads all `paths` in one direction, unless they form a DAG only as they are written. If they form
/// none either way, the result has their cycle, for the builder to name.
pub fn select(links: &Links, paths: &[&Path]) -> Selection {
    let aligned = taken_by(links, paths, &direction::of_paths(links, paths));
    complete(links, &aligned).or_else(|| select_as_written(links, paths)).unwrap_or(aligned)
}

/// Reads all `paths` as they are written. None if they then form a cycle.
pub fn select_as_written(links: &Links, paths: &[&Path]) -> Option<Selection> {
    complete(links, &taken_by(links, paths, &vec![Direction::AsWritten; paths.len()]))
}

/// The strands and links of `paths`, each of which is read in its one of `directions`.
fn taken_by(links: &Links, paths: &[&Path], directions: &[Direction]) -> Selection {
    let mut taken = Selection { is_node: vec![false; links.strand_count()], edges: Vec::new() };
    let mut seen = HashSet::new();
    for (path, direction) in paths.iter().zip(directions) {
        let steps = direction.read(path);
        for step in &steps {
            taken.is_node[step.index()] = true;
        }
        let edges = steps.windows(2).map(|pair| (pair[0], pair[1]));
        taken.edges.extend(edges.filter(|&edge| seen.insert(edge)));
    }
    taken
}

/// Adds the segments and links that no path has to those that are `taken`. None if the taken ones
/// form a cycle.
fn complete(links: &Links, taken: &Selection) -> Option<Selection> {
    let is_node = with_unvisited_segments(links, taken.is_node.clone());
    let taken_edges = HashSet::<Link>::from_iter(taken.edges.iter().copied());
    let others = Vec::from_iter(links.both_ways().filter(|&link| {
        let is_taken = taken_edges.contains(&link) || taken_edges.contains(&mirror(link));
        !is_taken && is_node[link.0.index()] && is_node[link.1.index()]
    }));
    let mut edges = cycles::break_cycles(links.strand_count(), &taken.edges, &others)?;

    // An unvisited strand that has lost all links into it would pass for a source, and give offsets
    // that no walk has.
    let roots = links.strands().filter(|&oriented| {
        taken.is_node[oriented.index()] || is_node[oriented.index()] && links.is_source(oriented)
    });
    let is_node = reached_from(roots.collect(), links.strand_count(), &edges);
    edges.retain(|(from, _)| is_node[from.index()]);
    Some(Selection { is_node, edges })
}

/// Gives each segment that has no node one: a strand that a link leads to from a node, or failing
/// that, one from which a link leads to a node.
fn with_unvisited_segments(links: &Links, mut is_node: Vec<bool>) -> Vec<bool> {
    let mut added = Vec::from_iter(links.strands().filter(|oriented| is_node[oriented.index()]));
    let (mut after, mut before) = (VecDeque::new(), VecDeque::new());
    loop {
        for node in added.drain(..) {
            after.extend(links.successors(node));
            before.extend(links.predecessors(node));
        }
        let Some(next) = after.pop_front().or_else(|| before.pop_front()) else { return is_node };
        if !is_node[next.index()] && !is_node[next.flipped().index()] {
            is_node[next.index()] = true;
            added.push(next);
        }
    }
}

/// Returns, for each strand, whether it is one of `roots` or can be reached from one along `edges`.
fn reached_from(roots: Vec<Oriented>, strands: usize, edges: &[Link]) -> Vec<bool> {
    let mut successors = vec![Vec::new(); strands];
    for &(from, to) in edges {
        successors[from.index()].push(to);
    }
    let mut is_reached = vec![false; strands];
    let mut pending = roots;
    while let Some(oriented) = pending.pop() {
        is_reached[oriented.index()] = true;
        pending.append(&mut successors[oriented.index()]);
    }
    is_reached
}
