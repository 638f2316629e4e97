//! Choosing the strands of segments that become nodes. Every link between two of those is an edge.
//!
//! The link from `a+` to `b-` is also one from `b+` to `a-`, its *mirror*. So the graph of all
//! strands holds each path in both directions. At an inversion it also has paths that turn round,
//! such as `a+ b- a-`, and between two inversions those would make a cycle.
//!
//! ```text
//! consistent     a+ --> b- --> c+            not wanted: c-, b+, a-
//!
//! inversion      a+ -+-> b+ -+-> c+          not wanted: c-, a-
//!                    +-> b- -+
//! ```
//!
//! Each connected piece of the graph goes through three stages. Without an inversion, all three
//! arrive at the same strands.
//!
//! 1. Give each segment one strand, along a spanning tree. That tells where the piece starts.
//! 2. Keep the strands on the paths from a start to an end that do not turn round.
//! 3. Keep whatever more it takes to have each link or its mirror.

use std::collections::VecDeque;

use super::Strand;

/// One strand of a segment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Oriented(usize);

impl Oriented {
    pub fn new(segment: usize, strand: Strand) -> Self {
        Self(2 * segment + usize::from(strand == Strand::Reverse))
    }

    pub fn segment(self) -> usize {
        self.0 / 2
    }

    pub fn strand(self) -> Strand {
        if self.0.is_multiple_of(2) { Strand::Forward } else { Strand::Reverse }
    }

    /// The other strand of its segment.
    fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The graph of all strands, and those that are kept.
pub struct Strands {
    successors: Vec<Vec<Oriented>>,
    marks: Vec<Mark>,
    /// By segment: whether its piece has been taken up.
    is_spanned: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// It is on the path that is being followed.
    OnPath,
    /// No path from it reaches an end without turning round.
    DeadEnd,
    Kept,
}

impl Strands {
    /// `votes` says of each segment how many more steps of paths read it forwards than in reverse.
    pub fn choose(links: &[(Oriented, Oriented)], votes: &[i64]) -> Self {
        let segments = votes.len();
        let mut strands = Self {
            successors: vec![Vec::new(); 2 * segments],
            marks: vec![Mark::Unseen; 2 * segments],
            is_spanned: vec![false; segments],
        };
        for &(from, to) in links {
            strands.successors[from.0].push(to);
            strands.successors[to.flipped().0].push(from.flipped());
        }
        for segment in 0..segments {
            if !strands.is_spanned[segment] {
                let piece = in_better_direction(strands.span(segment), votes);
                let starts = strands.starts(&piece);
                strands.keep_straight_paths(&starts);
                strands.cover_links(&piece, &starts);
            }
        }
        strands
    }

    /// The strands of `segment` that are kept, the forward one first.
    pub fn of_segment(&self, segment: usize) -> impl Iterator<Item = Oriented> {
        let both = [Strand::Forward, Strand::Reverse].map(|strand| Oriented::new(segment, strand));
        both.into_iter().filter(|&oriented| self.is_kept(oriented))
    }

    /// The kept strands that links lead to from `oriented`.
    pub fn kept_successors(&self, oriented: Oriented) -> impl Iterator<Item = Oriented> {
        self.successors[oriented.0].iter().copied().filter(|&next| self.is_kept(next))
    }

    fn is_kept(&self, oriented: Oriented) -> bool {
        self.marks[oriented.0] == Mark::Kept
    }

    fn predecessors(&self, oriented: Oriented) -> impl Iterator<Item = Oriented> {
        self.successors[oriented.flipped().0].iter().map(|mirrored| mirrored.flipped())
    }

    /// One strand of each segment in the piece that has `segment`. Files mostly write an inversion
    /// as links that change the strand, so the spanning tree takes those last.
    fn span(&mut self, segment: usize) -> Vec<Oriented> {
        let mut piece = Vec::new();
        let mut pending = VecDeque::from([Oriented::new(segment, Strand::Forward)]);
        while let Some(oriented) = pending.pop_front() {
            if std::mem::replace(&mut self.is_spanned[oriented.segment()], true) {
                continue;
            }
            piece.push(oriented);
            for neighbour in self.predecessors(oriented).chain(self.successors[oriented.0].clone())
            {
                if neighbour.strand() == oriented.strand() {
                    pending.push_front(neighbour);
                } else {
                    pending.push_back(neighbour);
                }
            }
        }
        piece
    }

    /// The strands at which the paths of `piece` start.
    fn starts(&self, piece: &[Oriented]) -> Vec<Oriented> {
        let is_sink = |oriented: &Oriented| self.successors[oriented.0].is_empty();
        let mut sources =
            Vec::from_iter(piece.iter().copied().filter(|one| is_sink(&one.flipped())));
        // If it seems to lack sinks or sources, then the spanning tree went through an inversion.
        match piece.iter().find(|oriented| is_sink(oriented)) {
            None => sources.truncate(1),
            Some(sink) if sources.is_empty() => sources.push(sink.flipped()),
            Some(_) => {}
        }
        sources
    }

    /// Searches depth first, and never enters a segment that is on the path already.
    fn keep_straight_paths(&mut self, starts: &[Oriented]) {
        // The other strand of a start is a sink too, but only of paths that have turned round.
        for start in starts {
            self.marks[start.flipped().0] = Mark::DeadEnd;
        }
        for &start in starts {
            // Each strand on the path, and how many of its successors have been tried.
            let mut path = vec![(start, 0)];
            self.marks[start.0] = Mark::OnPath;
            while let Some((oriented, tried)) = path.pop() {
                let successors = &self.successors[oriented.0];
                if let Some(&next) = successors.get(tried) {
                    path.push((oriented, tried + 1));
                    if self.marks[next.0] == Mark::Unseen
                        && self.marks[next.flipped().0] != Mark::OnPath
                    {
                        self.marks[next.0] = Mark::OnPath;
                        path.push((next, 0));
                    }
                } else {
                    let leads_to_end =
                        successors.is_empty() || self.kept_successors(oriented).next().is_some();
                    self.marks[oriented.0] = if leads_to_end { Mark::Kept } else { Mark::DeadEnd };
                }
            }
        }
    }

    /// Follows each link that is missing in both directions, forwards if it can.
    fn cover_links(&mut self, piece: &[Oriented], starts: &[Oriented]) {
        let starts = if starts.is_empty() { &piece[..1] } else { starts };
        for start in starts {
            self.marks[start.0] = Mark::Kept;
        }
        let mut kept = Vec::from_iter(piece.iter().flat_map(|one| self.of_segment(one.segment())));
        // Links that lead on from a kept strand are on top, and those that lead to one below them.
        let mut pending = VecDeque::new();
        loop {
            for oriented in kept.drain(..) {
                pending
                    .extend(self.successors[oriented.0].iter().rev().map(|&next| (oriented, next)));
                for before in self.predecessors(oriented) {
                    pending.push_front((before, oriented));
                }
            }
            let Some((from, to)) = pending.pop_back() else { return };
            if !(self.is_kept(from.flipped()) && self.is_kept(to.flipped())) {
                kept.extend([from, to].into_iter().filter(|&end| !self.is_kept(end)));
                self.marks[from.0] = Mark::Kept;
                self.marks[to.0] = Mark::Kept;
            }
        }
    }
}

/// `piece`, or else its mirror image: whichever most steps of paths agree with.
fn in_better_direction(piece: Vec<Oriented>, votes: &[i64]) -> Vec<Oriented> {
    let sign = |oriented: &Oriented| if oriented.strand() == Strand::Forward { 1 } else { -1 };
    let forward_lead: i64 = piece.iter().map(sign).sum();
    let vote_lead: i64 =
        piece.iter().map(|oriented| sign(oriented) * votes[oriented.segment()]).sum();
    // If all are on one strand, or no path says otherwise, segments are read as they are written.
    let is_on_one_strand = forward_lead.unsigned_abs() == piece.len() as u64;
    let lead = if is_on_one_strand || vote_lead == 0 { forward_lead } else { vote_lead };
    if lead < 0 { piece.into_iter().map(Oriented::flipped).collect() } else { piece }
}
