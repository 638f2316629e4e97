//! Strands, and the links between them.
//!
//! The link from `a+` to `b-` is also one from `b+` to `a-`, its *mirror*. So the graph of all
//! strands holds each walk in both directions.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strand {
    Forward,
    Reverse,
}

impl Strand {
    pub fn sign(self) -> char {
        if self == Self::Forward { '+' } else { '-' }
    }
}

/// One strand of a segment. It is small, because the paths of a file hold very many.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Oriented(u32);

impl Oriented {
    pub const MAX_SEGMENTS: usize = 1 << 31;

    /// `segment` is below [`MAX_SEGMENTS`](Self::MAX_SEGMENTS).
    pub fn new(segment: usize, strand: Strand) -> Self {
        Self(2 * segment as u32 + u32::from(strand == Strand::Reverse))
    }

    /// The strands of `segment`, the forward one first.
    pub fn both(segment: usize) -> [Self; 2] {
        [Strand::Forward, Strand::Reverse].map(|strand| Self::new(segment, strand))
    }

    /// Its place in a table that has both strands of every segment.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn segment(self) -> usize {
        self.index() / 2
    }

    pub fn strand(self) -> Strand {
        if self.0.is_multiple_of(2) { Strand::Forward } else { Strand::Reverse }
    }

    /// The other strand of its segment.
    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The same strand of another `segment`.
    pub fn renumbered(self, segment: usize) -> Self {
        Self::new(segment, self.strand())
    }

    /// Its vote for the direction in which segments are spelled: 1 or -1.
    pub fn vote(self) -> i64 {
        if self.strand() == Strand::Forward { 1 } else { -1 }
    }
}

/// The steps of a path or a walk.
pub type Path = Vec<Oriented>;

/// A link read in one direction, from its first strand to its second.
pub type Link = (Oriented, Oriented);

/// The same link, read from its other end.
pub fn mirror((from, to): Link) -> Link {
    (to.flipped(), from.flipped())
}

/// The graph of all strands of some segments.
pub struct Links {
    written: Vec<Link>,
    successors: Vec<Vec<Oriented>>,
}

impl Links {
    pub fn new(segments: usize, written: Vec<Link>) -> Self {
        let mut successors = vec![Vec::new(); 2 * segments];
        for (from, to) in written.iter().flat_map(|&link| [link, mirror(link)]) {
            successors[from.index()].push(to);
        }
        Self { written, successors }
    }

    pub fn segment_count(&self) -> usize {
        self.successors.len() / 2
    }

    pub fn strand_count(&self) -> usize {
        self.successors.len()
    }

    /// Both strands of every segment.
    pub fn strands(&self) -> impl Iterator<Item = Oriented> + use<> {
        (0..self.segment_count()).flat_map(Oriented::both)
    }

    /// Each link as the file has it.
    pub fn written(&self) -> &[Link] {
        &self.written
    }

    /// Each link, and its mirror.
    pub fn both_ways(&self) -> impl Iterator<Item = Link> {
        self.written.iter().flat_map(|&link| [link, mirror(link)])
    }

    pub fn successors(&self, oriented: Oriented) -> &[Oriented] {
        &self.successors[oriented.index()]
    }

    pub fn predecessors(&self, oriented: Oriented) -> impl Iterator<Item = Oriented> {
        self.successors(oriented.flipped()).iter().map(|mirrored| mirrored.flipped())
    }

    /// Whether no link leads to `oriented`.
    pub fn is_source(&self, oriented: Oriented) -> bool {
        self.predecessors(oriented).next().is_none()
    }

    /// One strand of each segment, along a spanning tree from the first. Files mostly write an
    /// inversion as links that change the strand, so the tree takes those last.
    pub fn span(&self) -> Vec<Oriented> {
        let mut is_spanned = vec![false; self.segment_count()];
        let mut tree = Vec::new();
        let mut pending = VecDeque::from([Oriented::new(0, Strand::Forward)]);
        while let Some(oriented) = pending.pop_front() {
            if std::mem::replace(&mut is_spanned[oriented.segment()], true) {
                continue;
            }
            tree.push(oriented);
            let successors = self.successors(oriented).iter().copied();
            for neighbour in self.predecessors(oriented).chain(successors) {
                if neighbour.strand() == oriented.strand() {
                    pending.push_front(neighbour);
                } else {
                    pending.push_back(neighbour);
                }
            }
        }
        tree
    }

    /// Whether no one strand of each segment fits all links. The segments must be connected.
    pub fn has_inversion(&self) -> bool {
        let mut is_in_tree = vec![false; self.strand_count()];
        for oriented in self.span() {
            is_in_tree[oriented.index()] = true;
        }
        self.written.iter().any(|(from, to)| is_in_tree[from.index()] != is_in_tree[to.index()])
    }
}

/// The strands that become nodes, and the links that become edges.
pub struct Selection {
    /// By the index of a strand.
    pub is_node: Vec<bool>,
    pub edges: Vec<Link>,
}
