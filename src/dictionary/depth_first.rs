//! The depth-first walk behind every listing and every search in byte order.
//!
//! It keeps the path to the current key, with a frame for each fork on it that has slots left:
//!
//! ```text
//! key       c a r e f u l
//! frames    |     |  \___ after "care":  l
//!           |     \______ after "car":   s, t
//!           \____________ after "":      d, e, f ...
//! ```
//!
//! [`Walker`](super::walker::Walker) decides which parts of the graph it visits, and in which form.

use alloc::{collections::BTreeSet, vec::Vec};
use core::ops::Range;

use super::descent::Node;
use super::graph::{Fork, Graph, with_fork};
use crate::flat::Vertex;
use crate::matcher::{self, Matcher};
use crate::succinct::Cpu;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// Where a walk starts, with respect to a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// At the string, or at the next key in the walk's direction.
    At,
    /// At the next key after the string, in the walk's direction.
    Past,
    /// At the first key in the walk's direction that starts with the string, or past them all.
    Below,
}

/// Why the walk has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// It stands at a key that matches.
    Key,
    /// It has passed all keys, or all that were asked for.
    End,
    /// It has used up its `fuel`, and can go on.
    OutOfFuel,
}

/// A fork on the path.
#[derive(Clone)]
struct Frame<S> {
    vertex: Vertex,
    saved: u64,
    /// The slots that are still to be visited.
    slots: Range<u32>,
    /// The length of the path up to the fork, and the matcher's state there.
    depth: usize,
    progress: S,
    /// The id of the first key below the fork, in a walk over a range of ids.
    id: u64,
}

#[derive(Clone)]
pub(super) struct DepthFirst<M: Matcher> {
    pub matcher: M,
    pub direction: Direction,
    pub key: Vec<u8>,
    /// Only the first `height` frames count. Keeping the others lets a step push and pop without
    /// branches, which no CPU could predict.
    frames: Vec<Frame<M::State>>,
    height: usize,
    /// The number of keys before the place where the walk is: so the id of the next key forwards,
    /// and of the last one passed backwards. It is unknown once keys have been skipped uncounted.
    pub rank: u64,
    pub knows_rank: bool,
    /// In a walk over a range of ids, the end of that range.
    pub end: Option<u64>,
    /// The steps that it may take before it reports back.
    pub fuel: u64,
    /// If present, the vertices that it has entered since the last match, each with the matcher's
    /// state. No match lies below those, so it does not enter them in that state again.
    pub barren: Option<BTreeSet<(Vertex, M::State)>>,
}

impl<M: Matcher> DepthFirst<M> {
    /// A walk with nothing to visit yet.
    pub fn new(matcher: M, direction: Direction) -> Self {
        Self {
            matcher,
            direction,
            key: Vec::new(),
            frames: Vec::new(),
            height: 0,
            rank: 0,
            knows_rank: false,
            end: None,
            fuel: 0,
            barren: None,
        }
    }

    #[inline(always)]
    fn forwards(&self) -> bool {
        self.direction == Direction::Forwards
    }

    /// Whether no slot is left to visit.
    pub fn is_finished(&self) -> bool {
        self.height == 0
    }

    pub fn finish(&mut self) {
        self.height = 0;
    }

    /// The id of the key that it stands at, if it knows.
    #[inline(always)]
    pub fn id(&self) -> Option<u64> {
        self.knows_rank.then(|| self.rank.wrapping_sub(self.forwards().into()))
    }

    /// Tells it the id of the key that it stands at.
    pub fn set_id(&mut self, id: u64) {
        self.rank = id.wrapping_add(self.forwards().into());
        self.knows_rank = true;
    }

    /// Right after [`start`](Self::start), drops all but the first slot.
    pub fn keep_first_slot(&mut self) {
        if let Some(frame) = self.frames[..self.height].last_mut() {
            frame.slots.end = 1;
        }
    }

    /// Starts on the keys below `node`, which `prefix` leads to.
    pub fn start(&mut self, graph: &Graph<'_>, cpu: Cpu, prefix: &[u8], node: Node) {
        (self.height, self.barren) = (0, None);
        let above = &prefix[..prefix.len() - node.offset];
        let Some(progress) = matcher::run(&self.matcher, above) else { return };
        self.key.clear();
        self.key.reserve(above.len() + 64);
        self.key.extend_from_slice(above);
        self.rank = if self.forwards() { node.id } else { node.ids().end };
        self.knows_rank = graph.counts_keys;
        self.enter(graph, cpu, node.vertex, progress, false);
    }

    /// Right after [`start`](Self::start), skips the keys that come before `text` in its direction.
    pub fn seek(&mut self, graph: &Graph<'_>, cpu: Cpu, text: &[u8], start: Start) {
        self.knows_rank = false;
        let (forwards, mut agreed) = (self.forwards(), 0);
        while let Some(frame) = self.frames[..self.height].last_mut() {
            let (path, rest) = (&self.key[agreed..], &text[agreed..]);
            let Some(rest) = rest.strip_prefix(path) else {
                // The path leaves the text within a stem, so all keys below lie on one side of it.
                let is_wanted = start == Start::Below && path.starts_with(rest);
                self.height -= usize::from(!is_wanted && (path < rest) == forwards);
                return;
            };
            agreed = self.key.len();
            // The slots before `near` hold keys before the text. The text's own slot may follow.
            let (near, found) = with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
                match rest.first() {
                    Some(&label) => (fork.slots_before(label) as u32, fork.find(label).is_some()),
                    None => (0, fork.accepts()),
                }
            });
            let keeps_found = found && (!rest.is_empty() || start != Start::Past);
            if forwards {
                frame.slots.start = near + u32::from(found && !keeps_found);
            } else if !rest.is_empty() || start != Start::Below {
                frame.slots.end = frame.slots.end.min(near + u32::from(keeps_found));
            }
            if frame.slots.is_empty() {
                self.height -= 1;
                return;
            } else if !found || rest.is_empty() || !self.step_down(graph, cpu) {
                return;
            }
        }
    }

    /// Skips forwards to the key with `id`, from the deepest fork that it shares with the path.
    /// The walk must be one over a range of ids.
    #[inline(always)]
    pub fn skip_to(&mut self, graph: &Graph<'_>, cpu: Cpu, id: u64) {
        self.barren = None;
        // A frame's keys end where the next slot of the frame above it begins.
        while self.height > 1 && self.next_id(graph, cpu, self.height - 2) <= id {
            self.height -= 1;
        }
        while let Some(frame) = self.frames[..self.height].last_mut() {
            let (slot, before) = with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
                fork.slot_of_rank(id.wrapping_sub(frame.id))
            });
            frame.slots.start = (slot as u32).min(frame.slots.end - 1);
            self.rank = frame.id.wrapping_add(before);
            if self.rank >= id || !self.step_down(graph, cpu) {
                return;
            }
        }
    }

    /// The id of the first key through the next slot of frame number `level`.
    #[inline(always)]
    fn next_id(&self, graph: &Graph<'_>, cpu: Cpu, level: usize) -> u64 {
        let frame = &self.frames[level];
        let before = with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
            fork.keys_before(frame.slots.start as usize)
        });
        frame.id.wrapping_add(before)
    }

    /// Where the walk would go on: a string, and how to [`seek`](Self::seek) it.
    pub fn position(&self, graph: &Graph<'_>, cpu: Cpu) -> Option<(Vec<u8>, Start)> {
        let frame = self.frames[..self.height].last()?;
        let slot = if self.forwards() { frame.slots.start } else { frame.slots.end - 1 };
        let label = with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
            fork.edge(slot as usize).map(|(label, _)| label)
        });
        let mut text = self.key[..frame.depth].to_vec();
        text.extend(label);
        Some((text, if label.is_some() { Start::Below } else { Start::At }))
    }

    /// Moves to the next key that matches.
    #[inline(always)]
    pub fn advance(&mut self, graph: &Graph<'_>, cpu: Cpu) -> Stop {
        loop {
            if self.height == 0 || self.end.is_some_and(|end| self.rank >= end) {
                return Stop::End;
            } else if self.fuel == 0 {
                return Stop::OutOfFuel;
            }
            self.fuel -= 1;
            let at_match = match self.take_slot(graph, cpu) {
                Taken::Edge(vertex, progress) => {
                    self.enter(graph, cpu, vertex, progress, self.forwards()) == Entered::Match
                }
                Taken::Match => true,
                Taken::Nothing => false,
            };
            if at_match {
                return Stop::Key;
            }
        }
    }

    /// Takes the next slot, and says whether that led to a new frame.
    #[inline(always)]
    fn step_down(&mut self, graph: &Graph<'_>, cpu: Cpu) -> bool {
        match self.take_slot(graph, cpu) {
            Taken::Edge(vertex, progress) => {
                self.enter(graph, cpu, vertex, progress, false) == Entered::Fork
            }
            Taken::Match | Taken::Nothing => false,
        }
    }

    /// Takes the next slot of the last frame, and drops that frame if it was its last slot.
    #[inline(always)]
    fn take_slot(&mut self, graph: &Graph<'_>, cpu: Cpu) -> Taken<M::State> {
        let forwards = self.forwards();
        let frame = &mut self.frames[self.height - 1];
        let slot = if forwards {
            frame.slots.start += 1;
            frame.slots.start - 1
        } else {
            frame.slots.end -= 1;
            frame.slots.end
        };
        self.height -= usize::from(frame.slots.is_empty());
        self.key.truncate(frame.depth);
        with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
            let Some((label, link)) = fork.edge(slot as usize) else {
                self.rank = self.rank.wrapping_add_signed(if forwards { 1 } else { -1 });
                let is_match = self.matcher.is_match(&frame.progress);
                return if is_match { Taken::Match } else { Taken::Nothing };
            };
            if let Some(progress) = self.matcher.step(&frame.progress, label) {
                self.key.push(label);
                return Taken::Edge(fork.target(link), progress);
            }
        });
        self.skipped_keys(graph, cpu);
        Taken::Nothing
    }

    /// Passes the stem of `vertex` and adds its frame. With `take_key`, it also takes the accept
    /// mark if it can see one at no cost, which saves most keys a step.
    #[inline(always)]
    fn enter(
        &mut self,
        graph: &Graph<'_>,
        cpu: Cpu,
        vertex: Vertex,
        progress: M::State,
        take_key: bool,
    ) -> Entered {
        if self.barren.is_some() && self.is_barren(vertex, &progress) {
            self.skipped_keys(graph, cpu);
            return Entered::Nothing;
        }
        let frame = with_fork!(graph, cpu, vertex, |fork| {
            self.pass_stem(&fork, vertex, progress, take_key)
        });
        let Some(frame) = frame else {
            self.skipped_keys(graph, cpu);
            return Entered::Nothing;
        };
        if frame.depth > graph.longest_key() || frame.slots.end == 0 {
            // The path runs in a circle or into a dead end, so the file is damaged or has no keys.
            self.finish();
            return Entered::Nothing;
        }

        let (took_key, has_slots) = (frame.slots.start == 1, !frame.slots.is_empty());
        let is_match = took_key && self.matcher.is_match(&frame.progress);
        self.rank = self.rank.wrapping_add(took_key.into());
        match self.frames.get_mut(self.height) {
            Some(unused) => *unused = frame,
            None => self.frames.push(frame),
        }
        self.height += usize::from(has_slots);
        if is_match { Entered::Match } else { Entered::Fork }
    }

    /// Appends the stem of `fork` to the key and returns the fork's frame, unless the matcher
    /// refuses the stem.
    #[inline(always)]
    fn pass_stem<F: Fork>(
        &mut self,
        fork: &F,
        vertex: Vertex,
        mut progress: M::State,
        take_key: bool,
    ) -> Option<Frame<M::State>> {
        for &byte in fork.stem() {
            progress = self.matcher.step(&progress, byte)?;
        }
        fork.append_stem(&mut self.key);
        let first = u32::from(F::KNOWS_ACCEPTS && take_key & fork.accepts());
        Some(Frame {
            vertex,
            saved: fork.saved(),
            slots: first..fork.slots() as u32,
            depth: self.key.len(),
            progress,
            id: self.rank,
        })
    }

    /// Whether the walk has already searched `vertex` in vain. If not, it is about to.
    #[cold]
    fn is_barren(&mut self, vertex: Vertex, progress: &M::State) -> bool {
        self.barren.as_mut().is_some_and(|barren| !barren.insert((vertex, progress.clone())))
    }

    /// Notes that the keys below an edge were skipped. They are counted only where that is needed.
    #[inline(always)]
    fn skipped_keys(&mut self, graph: &Graph<'_>, cpu: Cpu) {
        if self.end.is_none() {
            self.knows_rank = false;
        } else if self.height > 0 {
            self.count_skipped_keys(graph, cpu);
        }
    }

    #[inline(never)]
    fn count_skipped_keys(&mut self, graph: &Graph<'_>, cpu: Cpu) {
        self.rank = self.next_id(graph, cpu, self.height - 1);
    }
}

/// What a slot led to.
enum Taken<S> {
    /// An edge that the matcher allows, with its target and the matcher's state there.
    Edge(Vertex, S),
    /// The accept mark of a key that matches.
    Match,
    Nothing,
}

/// What came of entering a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entered {
    /// The walk stands at its fork, at a key that matches.
    Match,
    /// The walk stands at its fork.
    Fork,
    /// The walk has skipped it.
    Nothing,
}
