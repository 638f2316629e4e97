//! Choosing the nodes of a piece by its links, where it has no inversion or no paths. Every link
//! between two chosen strands is an edge.
//!
//! At an inversion the graph of all strands has walks that turn round, such as `a+ b- a-`, and
//! between two inversions those would make a cycle.
//!
//! ```text
//! consistent     a+ --> b- --> c+            not wanted: c-, b+, a-
//!
//! inversion      a+ -+-> b+ -+-> c+          not wanted: c-, a-
//!                    +-> b- -+
//! ```
//!
//! There are three stages. Without an inversion, all three arrive at the same strands.
//!
//! 1. Give each segment one strand, along a spanning tree. That tells where the piece starts.
//! 2. Keep the strands on the walks from a start to an end that do not turn round.
//! 3. Keep whatever more it takes to have each link or its mirror.

use std::collections::VecDeque;

use super::links::{Links, Oriented, Path, Selection};

/// The `paths` only vote on the direction.
pub fn select(links: &Links, paths: &[Path]) -> Selection {
    let tree = in_better_direction(links.span(), paths);
    let starts = starts(links, &tree);
    let mut strands = Strands { links, marks: vec![Mark::Unseen; links.strand_count()] };
    strands.keep_straight_walks(&starts);
    strands.cover_links(&tree, &starts);
    let edges =
        links.both_ways().filter(|&(from, to)| strands.is_kept(from) && strands.is_kept(to));
    Selection {
        is_node: links.strands().map(|oriented| strands.is_kept(oriented)).collect(),
        edges: edges.collect(),
    }
}

/// `tree`, or else its mirror image: whichever most steps of `paths` agree with.
fn in_better_direction(tree: Vec<Oriented>, paths: &[Path]) -> Vec<Oriented> {
    let mut votes = vec![0; tree.len()];
    for step in paths.iter().flatten() {
        votes[step.segment()] += step.vote();
    }
    let forward_lead: i64 = tree.iter().map(|oriented| oriented.vote()).sum();
    let vote_lead: i64 =
        tree.iter().map(|oriented| oriented.vote() * votes[oriented.segment()]).sum();
    // If all are on one strand, or no path says otherwise, segments are read as they are written.
    let is_on_one_strand = forward_lead.unsigned_abs() == tree.len() as u64;
    let lead = if is_on_one_strand || vote_lead == 0 { forward_lead } else { vote_lead };
    if lead < 0 { tree.into_iter().map(Oriented::flipped).collect() } else { tree }
}

/// The strands at which the walks of the piece with this spanning `tree` start.
fn starts(links: &Links, tree: &[Oriented]) -> Vec<Oriented> {
    let mut sources = Vec::from_iter(tree.iter().copied().filter(|&one| links.is_source(one)));
    // If it seems to lack sinks or sources, then the spanning tree went through an inversion.
    match tree.iter().find(|&&oriented| links.successors(oriented).is_empty()) {
        None => sources.truncate(1),
        Some(sink) if sources.is_empty() => sources.push(sink.flipped()),
        Some(_) => {}
    }
    sources
}

/// What is known of each strand.
struct Strands<'a> {
    links: &'a Links,
    marks: Vec<Mark>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// It is on the walk that is being followed.
    OnWalk,
    /// No walk from it reaches an end without turning round.
    DeadEnd,
    Kept,
}

impl Strands<'_> {
    fn is_kept(&self, oriented: Oriented) -> bool {
        self.marks[oriented.index()] == Mark::Kept
    }

    /// Searches depth first, and never enters a segment that is on the walk already.
    fn keep_straight_walks(&mut self, starts: &[Oriented]) {
        // The other strand of a start is a sink too, but only of walks that have turned round.
        for start in starts {
            self.marks[start.flipped().index()] = Mark::DeadEnd;
        }
        for &start in starts {
            // Each strand on the walk, and how many of its successors have been tried.
            let mut walk = vec![(start, 0)];
            self.marks[start.index()] = Mark::OnWalk;
            while let Some((oriented, tried)) = walk.pop() {
                let successors = self.links.successors(oriented);
                if let Some(&next) = successors.get(tried) {
                    walk.push((oriented, tried + 1));
                    if self.marks[next.index()] == Mark::Unseen
                        && self.marks[next.flipped().index()] != Mark::OnWalk
                    {
                        self.marks[next.index()] = Mark::OnWalk;
                        walk.push((next, 0));
                    }
                } else {
                    let leads_to_end =
                        successors.is_empty() || successors.iter().any(|&next| self.is_kept(next));
                    self.marks[oriented.index()] =
                        if leads_to_end { Mark::Kept } else { Mark::DeadEnd };
                }
            }
        }
    }

    /// Follows each link that is missing in both directions, forwards if it can.
    fn cover_links(&mut self, tree: &[Oriented], starts: &[Oriented]) {
        let starts = if starts.is_empty() { &tree[..1] } else { starts };
        for start in starts {
            self.marks[start.index()] = Mark::Kept;
        }
        let strands = tree.iter().flat_map(|one| Oriented::both(one.segment()));
        let mut kept = Vec::from_iter(strands.filter(|&oriented| self.is_kept(oriented)));
        // Links that lead on from a kept strand are on top, and those that lead to one below them.
        let mut pending = VecDeque::new();
        loop {
            for oriented in kept.drain(..) {
                let successors = self.links.successors(oriented);
                pending.extend(successors.iter().rev().map(|&next| (oriented, next)));
                for before in self.links.predecessors(oriented) {
                    pending.push_front((before, oriented));
                }
            }
            let Some((from, to)) = pending.pop_back() else { return };
            if !(self.is_kept(from.flipped()) && self.is_kept(to.flipped())) {
                kept.extend([from, to].into_iter().filter(|&end| !self.is_kept(end)));
                self.marks[from.index()] = Mark::Kept;
                self.marks[to.index()] = Mark::Kept;
            }
        }
    }
}
