//! The depth-first walk behind every listing and every search in byte order.
//!
//! The walk keeps the path to the current key, and a stack frame for each fork on that path that
//! has unvisited slots:
//!
//! ```text
//! key       c a r e f u l
//! frames    |     |  \___ after "care":  l
//!           |     \______ after "car":   s, t
//!           \____________ after "":      d, e, f ...
//! ```
//!
//! [`Walker`](super::walker::Walker) decides which subtrees to visit, and in which form.

use alloc::{collections::BTreeSet, vec::Vec};
use core::ops::{Bound, Range};

use super::roots::Roots;
use crate::flat::Vertex;
use crate::graph::{Fork, Graph, KeyBuffer, Node, Outline, Place, with_fork};
use crate::matcher::{self, Matcher};
use crate::meter::{POLL_INTERVAL, Steps};
use crate::succinct::Cpu;

const STEPS_BETWEEN_PAUSES: i64 = POLL_INTERVAL.0 as i64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

/// Where a walk starts, relative to a string.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// At the string, or at the next key in the walk's direction.
    At,
    /// At the next key after the string, in the walk's direction.
    Past,
    /// At the first key in the walk's direction that starts with the string, or after that place if
    /// there is none.
    Below,
}

impl Start {
    fn of_bound(bound: Bound<&[u8]>) -> Option<(&[u8], Self)> {
        match bound {
            Bound::Included(key) => Some((key, Self::At)),
            Bound::Excluded(key) => Some((key, Self::Past)),
            Bound::Unbounded => None,
        }
    }
}

/// Why the walk has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The walk is at a matching key.
    Key,
    /// The walk has passed all keys.
    End,
    /// The walk has taken many steps. It continues after [`DepthFirst::take_steps`] has collected
    /// them.
    Pause,
}

/// A fork on the path.
#[derive(Clone)]
struct StackFrame<S> {
    vertex: Vertex,
    /// See [`Outline::saved`].
    saved: u64,
    /// The unvisited slots. If the bounds were `u16`, the compiler might load both at once right
    /// after storing one, which stalls the CPU.
    slots: Range<u32>,
    /// The length of the path up to the fork, and the matcher's state there.
    depth: usize,
    progress: S,
}

/// A walk over the keys of some subtrees, which skips whatever its matcher rules out.
#[derive(Clone)]
pub(super) struct DepthFirst<M: Matcher> {
    matcher: M,
    direction: Direction,
    path: KeyBuffer,
    /// The length of the prefix that all keys of the current subtree share.
    root_depth: usize,
    /// The string that the walk has to skip to. The walk seeks it in each subtree, until a subtree
    /// lies after it.
    first: Option<(Vec<u8>, Start)>,
    /// The stack is the first `height` frames. A new frame is written just above the stack, and is
    /// pushed by adding to `height` only if it has slots left. This avoids a branch that the CPU
    /// could not predict.
    frames: Vec<StackFrame<M::State>>,
    height: usize,
    /// The number of keys before the walk's position in byte order. Going forwards that is the id
    /// of the next key, and going backwards it is the id of the current key. Skipping keys makes it
    /// unknown.
    rank: u64,
    knows_rank: bool,
    /// The walk pauses only between two descents, so this may drop below zero.
    steps_until_pause: i64,
    /// If present, the vertices entered since the last match, each with the matcher's state. There
    /// is no match below them, so the walk does not enter them again in the same state.
    dead_ends: Option<BTreeSet<(Vertex, M::State)>>,
}

impl<M: Matcher> DepthFirst<M> {
    /// Returns a walk that is in no subtree yet, and will skip the keys that are below `from`.
    pub fn new(matcher: M, direction: Direction, from: Bound<&[u8]>) -> Self {
        Self {
            matcher,
            direction,
            path: KeyBuffer::default(),
            root_depth: 0,
            first: Start::of_bound(from).map(|(key, start)| (key.to_vec(), start)),
            frames: Vec::new(),
            height: 0,
            rank: 0,
            knows_rank: false,
            steps_until_pause: STEPS_BETWEEN_PAUSES,
            dead_ends: None,
        }
    }

    /// Resets the walk to go forwards without a bound.
    pub fn reset(&mut self) {
        self.finish();
        self.direction = Direction::Forwards;
        self.first = None;
        self.dead_ends = None;
    }

    #[inline(always)]
    fn forwards(&self) -> bool {
        self.direction == Direction::Forwards
    }

    /// Returns the current key.
    #[inline(always)]
    pub fn key(&self) -> &[u8] {
        self.path.as_slice()
    }

    /// Whether the walk goes forwards and all remaining keys come after `limit`.
    pub fn has_passed(&self, limit: &[u8]) -> bool {
        self.forwards() && self.key() > limit
    }

    /// Skips the rest of the current subtree.
    pub fn finish(&mut self) {
        self.height = 0;
    }

    /// Returns the id of the current key, if the walk knows it.
    #[inline(always)]
    pub fn id(&self) -> Option<u64> {
        self.knows_rank.then(|| self.rank.wrapping_sub(self.forwards().into()))
    }

    /// Tells the walk the id of the current key.
    pub fn set_id(&mut self, id: u64) {
        self.rank = id.wrapping_add(self.forwards().into());
        self.knows_rank = true;
    }

    /// Returns the steps taken since the last call.
    #[inline]
    pub fn take_steps(&mut self) -> Steps {
        let left = core::mem::replace(&mut self.steps_until_pause, STEPS_BETWEEN_PAUSES);
        Steps(STEPS_BETWEEN_PAUSES.abs_diff(left))
    }

    #[inline(always)]
    pub fn remembers_dead_ends(&self) -> bool {
        self.dead_ends.is_some()
    }

    pub fn remember_dead_ends(&mut self) {
        if self.matcher.has_comparable_states() {
            self.dead_ends.get_or_insert_default();
        }
    }

    pub fn forget_dead_ends(&mut self) {
        self.dead_ends = None;
    }

    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn tighten(&mut self, matcher: M) {
        self.matcher = matcher;
    }

    /// Drops the slots of the forks that lie `len` bytes down the path or further.
    #[cfg(feature = "fuzzy")]
    pub fn skip_below(&mut self, len: usize) {
        self.height = self.frames[..self.height].partition_point(|frame| frame.depth < len);
        self.knows_rank = false;
    }

    /// Starts on the keys under `prefix`, beginning at the bound `from`, which has that prefix too.
    pub fn start_under(&mut self, graph: &Graph<'_>, prefix: &[u8], from: Bound<&[u8]>) {
        self.start_and_seek(graph, prefix, Start::of_bound(from));
    }

    /// Starts on the keys under `prefix`, and seeks `target`. Returns `false` if keys after
    /// `target` were skipped too, because the matcher rules them out.
    fn start_and_seek(
        &mut self,
        graph: &Graph<'_>,
        prefix: &[u8],
        target: Option<(&[u8], Start)>,
    ) -> bool {
        self.finish();
        if let Some(node) = graph.locate(prefix, &mut self.path) {
            self.start(graph, node, graph.outline_of(node.vertex));
        }
        target.is_none_or(|(text, start)| self.seek(graph, text, start))
    }

    /// Starts on the next subtree of `roots`, and returns whether there is one.
    #[inline(always)]
    fn start_next(&mut self, graph: &Graph<'_>, cpu: Cpu, roots: &mut Roots) -> bool {
        let Some(root) = roots.next(graph, cpu, &mut self.path) else { return false };
        self.steps_until_pause -= root.steps as i64;
        self.start(graph, root.node, graph.outline(cpu, root.node.vertex));
        if root.only_key
            && let Some(frame) = self.frames[..self.height].last_mut()
        {
            frame.slots.end = 1;
        }
        if self.first.is_some() {
            self.seek_first(graph);
        }
        true
    }

    #[cold]
    #[inline(never)]
    fn seek_first(&mut self, graph: &Graph<'_>) {
        if let Some((text, start)) = self.first.take()
            && self.key() <= &text[..]
        {
            self.seek(graph, &text, start);
            self.first = Some((text, start));
        }
    }

    /// Starts on the keys below `node`, whose vertex the `path` leads to.
    #[inline(always)]
    fn start(&mut self, graph: &Graph<'_>, node: Node, outline: Outline<'_>) {
        self.height = 0;
        self.root_depth = self.path.len() + node.offset;
        let Some(progress) = matcher::run(&self.matcher, self.path.as_slice()) else { return };
        self.rank = if self.forwards() { node.id } else { node.ids().end };
        self.knows_rank = graph.counts_keys;
        self.height += usize::from(self.enter(graph, node.vertex, outline, progress));
    }

    /// In a subtree that has just been started, skips the keys up to `text` in the walk's
    /// direction. Returns `false` if later keys were skipped too, because the matcher rules them
    /// out.
    fn seek(&mut self, graph: &Graph<'_>, text: &[u8], start: Start) -> bool {
        // Follow the text down, and at each fork drop the slots on the wrong side of it. The path
        // and the text are known to agree in their first `agreed` bytes.
        self.knows_rank = false;
        let forwards = self.forwards();
        let mut agreed = 0;
        while let Some(frame) = self.frames[..self.height].last_mut() {
            let path = &self.path.as_slice()[agreed..];
            let rest = &text[agreed..];
            let Some(rest) = rest.strip_prefix(path) else {
                // The path and the text differ inside a stem, so all keys below are on the same
                // side of the text.
                let is_wanted = start == Start::Below && path.starts_with(rest);
                let is_behind = (path < rest) == forwards;
                if is_behind && !is_wanted {
                    self.height -= 1;
                }
                return true;
            };
            agreed = self.path.len();
            let label = rest.first().copied();
            let Place { slots_before, is_there, child } =
                graph.place_of(frame.vertex, frame.saved, label);
            let slots_before = u32::from(slots_before);
            let child = child.filter(|_| frame.slots.contains(&slots_before));
            // The slot for the text's next byte is entered below, so it must not be visited again.
            let keeps_slot = is_there && label.is_none() && start != Start::Past;
            if forwards {
                frame.slots.start = slots_before + u32::from(is_there && !keeps_slot);
            } else if label.is_some() || start != Start::Below {
                frame.slots.end = slots_before + u32::from(keeps_slot);
            }
            let progress = label.and_then(|label| self.matcher.step(&frame.progress, label));
            self.height -= usize::from(frame.slots.is_empty());
            let (Some(label), Some((vertex, outline))) = (label, child) else { return true };
            let Some(progress) = progress else { return false };
            self.path.push(label);
            if !self.enter(graph, vertex, outline, progress) {
                return false;
            }
            self.height += 1;
        }
        true
    }

    /// Returns where the walk would continue: a string, and how to [`seek`](Self::seek) it.
    fn position(&self, graph: &Graph<'_>, cpu: Cpu) -> Option<(Vec<u8>, Start)> {
        let frame = self.frames[..self.height].last()?;
        let slot = if self.forwards() { frame.slots.start } else { frame.slots.end - 1 };
        let label = with_fork!(graph, cpu, frame.vertex, saved frame.saved, |fork| {
            fork.edge(slot as u16).map(|(label, _)| label)
        });
        let mut text = self.path.as_slice()[..frame.depth].to_vec();
        text.extend(label);
        Some((text, if label.is_some() { Start::Below } else { Start::At }))
    }

    /// Continues from the same key in the graph `new`, which has the same keys as `old`.
    pub fn switch_graph(&mut self, cpu: Cpu, old: &Graph<'_>, new: &Graph<'_>) {
        // The new graph numbers its vertices differently.
        self.dead_ends = None;
        let Some((position, start)) = self.position(old, cpu) else { return };
        let (rank, knew_rank) = (self.rank, self.knows_rank);
        let prefix = position.get(..self.root_depth).unwrap_or_default();
        let is_at_position = self.start_and_seek(new, prefix, Some((&position, start)));
        self.rank = rank;
        self.knows_rank = knew_rank && is_at_position;
    }

    /// Returns the number of keys in the current subtree that lie between the walk and `limit`. The
    /// graph must have ids.
    pub fn keys_ahead(&self, graph: &Graph<'_>, cpu: Cpu, limit: Option<&[u8]>) -> Option<u64> {
        let Some((position, _)) = self.position(graph, cpu) else { return Some(0) };
        let here = graph.rank(&position);
        let limit = limit.map(|limit| graph.rank(limit));
        let all = graph.node(position.get(..self.root_depth)?)?.ids();
        Some(match self.direction {
            Direction::Forwards => all.end.min(limit.unwrap_or(u64::MAX)).saturating_sub(here),
            Direction::Backwards => here.saturating_sub(all.start.max(limit.unwrap_or(0))),
        })
    }

    /// Moves to the next key that matches, in the current subtree or in a later one of `roots`.
    ///
    /// Each round of the loop is one descent. It takes the next slot of the top frame, and then the
    /// first slot of each fork that it reaches, until it finds a key or the matcher rejects a byte.
    #[inline(always)]
    pub fn advance(&mut self, graph: &Graph<'_>, cpu: Cpu, roots: &mut Roots) -> Stop {
        loop {
            if self.height == 0 {
                // A pause must not come before the first slot of a subtree: `switch_graph` would not
                // know that only the key at its root may be selected.
                if self.steps_until_pause <= 0 {
                    return Stop::Pause;
                } else if !self.start_next(graph, cpu, roots) {
                    return Stop::End;
                } else if self.height == 0 {
                    continue;
                }
            } else if self.steps_until_pause <= 0 {
                return Stop::Pause;
            }
            let mut taken = self.resume(graph, cpu);
            while let Taken::Edge(vertex, progress) = taken {
                taken = with_fork!(graph, cpu, vertex, |fork| {
                    if self.enter(graph, vertex, fork.outline(), progress) {
                        self.take_slot(&fork)
                    } else {
                        Taken::Refused
                    }
                });
            }
            match taken {
                Taken::Key { is_match: true } => return Stop::Key,
                Taken::Refused => self.knows_rank = false,
                _ => {}
            }
        }
    }

    /// Takes the next slot of the last frame.
    #[inline(always)]
    fn resume(&mut self, graph: &Graph<'_>, cpu: Cpu) -> Taken<M::State> {
        self.height -= 1;
        let StackFrame { vertex, saved, depth, .. } = self.frames[self.height];
        self.path.truncate(depth);
        with_fork!(graph, cpu, vertex, saved saved, |fork| self.take_slot(&fork))
    }

    /// Takes the next slot of `fork` that the matcher allows. The fork's frame is just above the
    /// stack, and is pushed again if it has slots left.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn take_slot(&mut self, fork: &impl Fork) -> Taken<M::State> {
        let forwards = self.forwards();
        let frame = &mut self.frames[self.height];
        loop {
            let slot = if forwards {
                frame.slots.start += 1;
                frame.slots.start - 1
            } else {
                frame.slots.end -= 1;
                frame.slots.end
            };
            let has_more = frame.slots.start < frame.slots.end;
            self.steps_until_pause -= 1;

            let Some((label, link)) = fork.edge(slot as u16) else {
                self.height += usize::from(has_more);
                self.rank = self.rank.wrapping_add_signed(if forwards { 1 } else { -1 });
                return Taken::Key { is_match: self.matcher.is_match(&frame.progress) };
            };
            if let Some(progress) = self.matcher.step(&frame.progress, label) {
                self.height += usize::from(has_more);
                self.path.push(label);
                return Taken::Edge(fork.target(link), progress);
            } else if !has_more {
                return Taken::Refused;
            }
            self.knows_rank = false;
        }
    }

    /// Follows the stem of `vertex`, and writes its frame just above the stack. Returns `false` if
    /// there can be no match below.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn enter(
        &mut self,
        graph: &Graph<'_>,
        vertex: Vertex,
        Outline { stem, slots, saved }: Outline<'_>,
        mut progress: M::State,
    ) -> bool {
        if self.dead_ends.is_some() && self.is_dead_end(vertex, &progress) {
            return false;
        }
        for &byte in stem.bytes() {
            let Some(next) = self.matcher.step(&progress, byte) else { return false };
            progress = next;
        }
        self.path.append_stem(stem);
        if self.path.len() > graph.longest_key() || slots == 0 {
            // The path has a cycle or a dead end, so the file is damaged or has no keys.
            self.finish();
            return false;
        }

        let frame =
            StackFrame { vertex, saved, slots: 0..slots.into(), depth: self.path.len(), progress };
        match self.frames.get_mut(self.height) {
            Some(unused) => *unused = frame,
            None => self.add_frame(frame),
        }
        true
    }

    #[cold]
    fn add_frame(&mut self, frame: StackFrame<M::State>) {
        /// Initial capacity. Few keys have more forks than this.
        const USUAL_FORKS: usize = 16;
        self.frames.reserve(USUAL_FORKS);
        self.frames.push(frame);
    }

    /// Whether the walk has already searched `vertex` without a match. If not, records that it is
    /// about to.
    #[cold]
    fn is_dead_end(&mut self, vertex: Vertex, progress: &M::State) -> bool {
        self.dead_ends
            .as_mut()
            .is_some_and(|dead_ends| !dead_ends.insert((vertex, progress.clone())))
    }
}

/// What a slot led to.
enum Taken<S> {
    /// An edge that the matcher allows, with its target and the matcher's state there.
    Edge(Vertex, S),
    /// The end of a key.
    Key { is_match: bool },
    /// A subtree in which no key can match.
    Refused,
}
