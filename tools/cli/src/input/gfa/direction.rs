//! Telling which paths of a piece are written backwards, as assembled contigs often are.
//!
//! Counting a path's strands does not tell, because most of it may lie within an inversion. So the
//! paths are laid along a line one by one, from the longest on, which gives each segment a place. A
//! path that has some segments on the line's strands and some not goes by its outermost ones.
//!
//! ```text
//! the line    a+ b+ c+ d+ e+
//!             a+ d- c- b- e+       from a to e: as written
//!             e- b+ c+ d+ a-       from e to a: backwards
//!                d- c- b-          on the other strands only: backwards
//! ```

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::links::{Links, Oriented, Path};

/// How a path is to be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    AsWritten,
    /// From its last step to its first, on the other strands.
    Backwards,
}

impl Direction {
    pub fn read(self, path: &Path) -> Path {
        match self {
            Self::AsWritten => path.clone(),
            Self::Backwards => path.iter().rev().map(|step| step.flipped()).collect(),
        }
    }

    fn opposite(self) -> Self {
        if self == Self::AsWritten { Self::Backwards } else { Self::AsWritten }
    }
}

/// How to read each of `paths` so that all run one way: that in which most steps are written, or
/// at a tie, that in which most are on the forward strand. There is at least one path.
pub fn of_paths(links: &Links, paths: &[&Path]) -> Vec<Direction> {
    let directions = Line::new(links, paths).lay_all();
    let (mut written_lead, mut forward_lead) = (0, 0);
    for (path, &direction) in paths.iter().zip(&directions) {
        let sign = if direction == Direction::AsWritten { 1 } else { -1 };
        written_lead += sign * path.len() as i64;
        forward_lead += sign * path.iter().map(|step| step.vote()).sum::<i64>();
    }
    let lead = if written_lead == 0 { forward_lead } else { written_lead };
    if lead < 0 { directions.into_iter().map(Direction::opposite).collect() } else { directions }
}

/// The first and the last segment of `path`.
fn ends(path: &Path) -> (usize, usize) {
    (path[0].segment(), path[path.len() - 1].segment())
}

/// Where a segment lies on the line.
#[derive(Clone, Copy)]
struct Place {
    /// The strand that runs towards higher positions.
    strand: Oriented,
    position: f64,
}

/// A path that meets the line, and waits to be laid. The greatest is next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// A path that seems to be backwards is put off once, since others may show more of it.
    can_be_put_off: bool,
    steps: usize,
    path: Reverse<usize>,
}

struct Line<'a> {
    links: &'a Links,
    paths: &'a [&'a Path],
    /// The path that is laid first.
    longest: usize,
    /// By segment.
    places: Vec<Option<Place>>,
    /// By segment: the paths that visit it.
    visitors: Vec<Vec<usize>>,
    /// By path: whether it has met the line.
    has_met: Vec<bool>,
    waiting: BinaryHeap<Waiting>,
    /// Strands of placed segments whose links have not been followed.
    exits: VecDeque<Oriented>,
}

impl<'a> Line<'a> {
    fn new(links: &'a Links, paths: &'a [&'a Path]) -> Self {
        let mut visitors = vec![Vec::new(); links.segment_count()];
        for (number, path) in paths.iter().enumerate() {
            for step in path.iter() {
                visitors[step.segment()].push(number);
            }
        }
        Self {
            links,
            paths,
            longest: (0..paths.len()).min_by_key(|&path| Reverse(paths[path].len())).unwrap_or(0),
            places: vec![None; links.segment_count()],
            visitors,
            has_met: vec![false; paths.len()],
            waiting: BinaryHeap::new(),
            exits: VecDeque::new(),
        }
    }

    /// Lays every path, and gives the direction in which each runs along the line.
    fn lay_all(mut self) -> Vec<Direction> {
        let mut directions = vec![Direction::AsWritten; self.paths.len()];
        self.has_met[self.longest] = true;
        self.lay(self.paths[self.longest]);
        loop {
            while let Some(waiting) = self.waiting.pop() {
                let Reverse(path) = waiting.path;
                directions[path] = self.direction_of(self.paths[path]);
                if directions[path] == Direction::Backwards && waiting.can_be_put_off {
                    self.waiting.push(Waiting { can_be_put_off: false, ..waiting });
                } else {
                    self.lay(&directions[path].read(self.paths[path]));
                }
            }
            // Only links lead to the paths that share no segment with those so far.
            let Some(exit) = self.exits.pop_front() else { return directions };
            self.follow_links(exit);
        }
    }

    /// `path` has a segment on the line.
    fn direction_of(&self, path: &Path) -> Direction {
        // A path that has the ends of the longest needs no other sign, whatever strands it is on.
        let (first, last) = ends(self.paths[self.longest]);
        if first != last && ends(path) == (first, last) {
            return Direction::AsWritten;
        }
        if first != last && ends(path) == (last, first) {
            return Direction::Backwards;
        }
        let shared = Vec::from_iter(
            path.iter().filter_map(|&step| Some((step, self.places[step.segment()]?))),
        );
        let against = shared.iter().filter(|(step, place)| *step != place.strand).count();
        let ends_before_its_start = shared[shared.len() - 1].1.position < shared[0].1.position;
        if against == shared.len() || against > 0 && ends_before_its_start {
            Direction::Backwards
        } else {
            Direction::AsWritten
        }
    }

    /// Places the new segments of `path`, which runs along the line, evenly between the others.
    fn lay(&mut self, path: &Path) {
        // The index and the position of each step that has a place already.
        let anchors = Vec::from_iter(path.iter().enumerate().filter_map(|(index, step)| {
            Some((index as f64, self.places[step.segment()]?.position))
        }));
        for (index, &step) in path.iter().enumerate() {
            if self.places[step.segment()].is_some() {
                continue;
            }
            let index = index as f64;
            let (before, after) = anchors.split_at(anchors.partition_point(|at| at.0 < index));
            let (anchor, slope) = match (before.last(), after.first()) {
                (Some(&before), Some(after)) => {
                    (before, (after.1 - before.1) / (after.0 - before.0))
                }
                (Some(&anchor), None) | (None, Some(&anchor)) => (anchor, 1.0),
                (None, None) => ((0.0, 0.0), 1.0),
            };
            let strand = if slope < 0.0 { step.flipped() } else { step };
            self.place(Place { strand, position: anchor.1 + slope * (index - anchor.0) });
            self.exits.extend([step, step.flipped()]);
        }
    }

    /// Places the new segments that links lead to from `exit`.
    fn follow_links(&mut self, exit: Oriented) {
        let Some(Place { strand, position }) = self.places[exit.segment()] else { return };
        for &next in self.links.successors(exit) {
            if self.places[next.segment()].is_none() {
                self.place(if exit == strand {
                    Place { strand: next, position: position + 1.0 }
                } else {
                    Place { strand: next.flipped(), position: position - 1.0 }
                });
                // Running on through a segment comes before turning round in it.
                self.exits.push_front(next);
                self.exits.push_back(next.flipped());
            }
        }
    }

    fn place(&mut self, place: Place) {
        let segment = place.strand.segment();
        self.places[segment] = Some(place);
        for path in std::mem::take(&mut self.visitors[segment]) {
            if !std::mem::replace(&mut self.has_met[path], true) {
                let steps = self.paths[path].len();
                self.waiting.push(Waiting { can_be_put_off: true, steps, path: Reverse(path) });
            }
        }
    }
}
