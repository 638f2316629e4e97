//! The connected pieces of a graph. Each has a direction of its own.

use std::collections::HashSet;

use super::links::{Link, Links, Oriented, Path, Selection, mirror};
use super::{by_links, by_paths, cycles};

/// Segments that links connect. Its links and paths number them from 0.
pub struct Piece {
    /// The place of each segment in the file, rising.
    pub segments: Vec<usize>,
    pub links: Links,
    /// None is empty, and a link joins each step to the next.
    pub paths: Vec<Path>,
}

impl Piece {
    /// Splits a graph into its pieces.
    pub fn all(segments: usize, links: &[Link], paths: Vec<Path>) -> impl Iterator<Item = Self> {
        let mut members: Vec<Vec<usize>> = Vec::new();
        // By segment: its piece, and its number there.
        let mut homes: Vec<(usize, usize)> = Vec::new();
        for (segment, earlier) in earlier_in_piece(segments, links).into_iter().enumerate() {
            let piece = if earlier == segment { members.len() } else { homes[earlier].0 };
            if piece == members.len() {
                members.push(Vec::new());
            }
            homes.push((piece, members[piece].len()));
            members[piece].push(segment);
        }
        let piece_of = |oriented: Oriented| homes[oriented.segment()].0;
        let local = |oriented: Oriented| oriented.renumbered(homes[oriented.segment()].1);

        let mut links_of = vec![Vec::new(); members.len()];
        for &(from, to) in links {
            links_of[piece_of(from)].push((local(from), local(to)));
        }
        let mut paths_of = vec![Vec::new(); members.len()];
        for path in paths {
            paths_of[piece_of(path[0])].push(path.into_iter().map(local).collect());
        }
        members.into_iter().zip(links_of).zip(paths_of).map(|((segments, links), paths)| Self {
            links: Links::new(segments.len(), links),
            segments,
            paths,
        })
    }

    /// Chooses the nodes and the edges.
    pub fn select(&self) -> Orientation {
        // A path of one step takes no link, so it tells nothing about an inversion.
        let paths = Vec::from_iter(self.paths.iter().filter(|path| path.len() > 1));
        if self.links.has_inversion() {
            return Orientation::Inverted(if paths.is_empty() {
                by_links::select(&self.links, &self.paths)
            } else {
                by_paths::select(&self.links, &paths)
            });
        }
        let one_strand = by_links::select(&self.links, &self.paths);
        // One strand of each segment fits `a+ b+` and `a- b-`, but only as a cycle that no path has.
        if self.paths_form_cycle(&one_strand)
            && let Some(both_strands) = by_paths::select_as_written(&self.links, &paths)
        {
            return Orientation::Inverted(both_strands);
        }
        Orientation::Consistent(one_strand)
    }

    /// Whether the edges that paths take form a cycle, if each segment is `one_strand`.
    fn paths_form_cycle(&self, one_strand: &Selection) -> bool {
        let strands = self.links.strand_count();
        if !cycles::has_cycle(strands, &one_strand.edges) {
            return false;
        }
        let as_edge =
            |link: Link| if one_strand.is_node[link.0.index()] { link } else { mirror(link) };
        let steps = self.paths.iter().flat_map(|path| path.windows(2));
        let taken = HashSet::<Link>::from_iter(steps.map(|pair| as_edge((pair[0], pair[1]))));
        cycles::has_cycle(strands, &Vec::from_iter(taken))
    }
}

/// What a piece becomes.
pub enum Orientation {
    /// Each segment is one node, and each link one edge.
    Consistent(Selection),
    /// The piece has an inversion.
    Inverted(Selection),
}

/// For each segment an earlier one of its piece, or itself if it is the first. This is union-find.
fn earlier_in_piece(segments: usize, links: &[Link]) -> Vec<usize> {
    let mut earlier = Vec::from_iter(0..segments);
    for (from, to) in links {
        let [one, other] = [from.segment(), to.segment()].map(|mut segment| {
            while earlier[segment] != segment {
                earlier[segment] = earlier[earlier[segment]];
                segment = earlier[segment];
            }
            segment
        });
        earlier[one.max(other)] = one.min(other);
    }
    earlier
}
