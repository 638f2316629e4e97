//! The [`Walker`], which every listing and every search in byte order is built on.
//!
//! [`DepthFirst`] knows how to walk one subtree. The walker feeds it the subtrees of a [`Selection`]
//! one after another, and watches how the walk goes. For that, the walk gets a *budget* of
//! steps, and stops when that is used up. Each such *stretch* is longer than the last. Between
//! two, the walker reviews the walk and may change two things:
//!
//! - If the walk is going to visit much of a packed dictionary, it decodes the dictionary, and the
//!   walk goes on from the same key in flat records.
//! - If the walk has found nothing for very long, it makes that remember the vertices which it has
//!   searched in vain. Only that bounds the time on a small file with astronomically many keys.

use alloc::{collections::BTreeSet, sync::Arc, vec::Vec};

use super::cost;
use super::depth_first::{DepthFirst, Direction, Start, Stop};
use super::roots::Roots;
use super::selection::Selection;
use crate::entry::Current;
use crate::flat::Decoded;
use crate::graph::{Graph, Need, Part};
use crate::matcher::Matcher;
use crate::succinct::{Cpu, dispatch};

/// The steps in the first stretch. A listing of a few keys ends without a review.
pub(super) const FIRST_STRETCH: u64 = 1024;

/// Visits the selected keys that a matcher accepts.
#[derive(Clone)]
pub(crate) struct Walker<'d, M: Matcher> {
    part: &'d Part<'d>,
    cpu: Cpu,
    walk: DepthFirst<M>,
    /// The subtrees that the walk has not started on.
    roots: Roots,
    /// The string that the walk has been told to skip to. It is sought in each subtree in turn, until
    /// one lies after it.
    first: Option<(Vec<u8>, Start)>,
    /// The depth of the root of the subtree that it is in.
    root_depth: usize,
    /// Whether to look up the id of a key if the walk does not know it, because values need it.
    with_ids: bool,
    /// How many more keys there can be. Only a damaged file has more, and then the walk ends.
    left: u64,
    /// The flat form that this walk has decoded for itself, if it has.
    pub decoded: Option<Arc<Decoded>>,
    reviewed: Review,
}

/// How things stood when the walker last reviewed the walk.
#[derive(Clone, Copy)]
struct Review {
    /// The steps that the walk had taken in all.
    steps: u64,
    /// The steps that it was given for the next stretch.
    budget: u64,
    /// The keys that were still to be passed, if that was known.
    keys_ahead: Option<u64>,
    /// The walker's `left`. If it is the same next time, then the stretch has found nothing.
    left: u64,
    /// The steps that the walk had taken at the end of the last stretch which found a key.
    steps_at_last_match: u64,
    /// Whether decoding is still an option.
    may_decode: bool,
}

impl Review {
    fn new(part: &Part<'_>) -> Self {
        let left = part.keys.len();
        Self {
            steps: 0,
            budget: FIRST_STRETCH,
            keys_ahead: None,
            left,
            steps_at_last_match: 0,
            may_decode: true,
        }
    }
}

impl<'d, M: Matcher> Walker<'d, M> {
    /// A walker with nothing to visit yet.
    pub fn new(part: &'d Part<'d>, matcher: M, direction: Direction) -> Self {
        let mut walk = DepthFirst::new(matcher, direction);
        let left = part.keys.len();
        walk.budget = FIRST_STRETCH as i64;
        Self {
            part,
            cpu: Cpu::detect(),
            walk,
            roots: Roots::new(Selection::nothing()),
            first: None,
            root_depth: 0,
            with_ids: part.values.are_stored(),
            left,
            decoded: None,
            reviewed: Review::new(part),
        }
    }

    /// A walker that goes forwards over `selection`.
    pub fn over(part: &'d Part<'d>, matcher: M, selection: Selection) -> Self {
        let mut walker = Self::new(part, matcher, Direction::Forwards);
        walker.select(selection);
        walker
    }

    /// Goes on with `selection` of another `part`. The walker must go forwards.
    pub fn move_to(&mut self, part: &'d Part<'d>, selection: Selection) {
        self.part = part;
        self.decoded = None;
        self.first = None;
        self.walk.dead_ends = None;
        self.walk.budget = FIRST_STRETCH as i64;
        self.reviewed = Review::new(part);
        self.select(selection);
    }

    /// Makes `selection` the keys to visit. The walker must go forwards.
    fn select(&mut self, selection: Selection) {
        self.walk.finish();
        self.roots = Roots::new(selection);
        self.reviewed.keys_ahead = None;
        self.left = self.part.keys.len();
    }

    /// Starts on the keys under `prefix`.
    pub fn start(&mut self, prefix: &[u8]) {
        let graph = self.part.keys.graph_with(self.decoded.as_deref());
        self.root_depth = prefix.len();
        match graph.locate(prefix, &mut self.walk.path) {
            Some(node) => self.walk.start(&graph, node, graph.outline_of(node.vertex)),
            None => self.walk.finish(),
        }
    }

    /// Right after [`start`](Self::start), skips the keys that come before `text`.
    pub fn seek(&mut self, text: &[u8], start: Start) {
        let graph = self.part.keys.graph_with(self.decoded.as_deref());
        self.walk.seek(&graph, text, start);
    }

    /// Right after [`select`](Self::select), skips the selected keys that come before `text`.
    pub fn skip_to(&mut self, text: &[u8], start: Start) {
        self.roots.skip_before(&self.part.keys.graph(), text);
        self.first = Some((text.to_vec(), start));
    }

    /// Skips the remaining keys that start with the first `len` bytes of the current one.
    #[cfg(feature = "fuzzy")]
    pub fn skip_below(&mut self, len: usize) {
        self.walk.skip_below(len);
    }

    /// Its matcher, which may be made stricter on the way.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn matcher_mut(&mut self) -> &mut M {
        &mut self.walk.matcher
    }

    /// Keeps the walk in the form that the dictionary has, however long it gets.
    pub fn never_decode(&mut self) {
        self.reviewed.may_decode = false;
    }

    /// Right after the start of a subtree, skips what comes before the `first` string.
    #[cold]
    #[inline(never)]
    fn seek_first(&mut self) {
        if let Some((text, start)) = self.first.take()
            && self.walk.key() <= &text[..]
        {
            self.seek(&text, start);
            self.first = Some((text, start));
        }
    }

    /// Moves to the next key that matches.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.advance_towards(None)
    }

    /// Like [`advance`](Self::advance). The caller will stop at the key `limit`, so the keys beyond
    /// it are no reason to decode.
    #[inline]
    pub fn advance_towards(&mut self, limit: Option<&[u8]>) -> bool {
        dispatch!(self.cpu, |cpu| {
            loop {
                let graph = self.part.keys.graph_with(self.decoded.as_deref());
                if self.walk.is_finished() {
                    // Finding a subtree's root takes steps too. The review comes before the next subtree
                    // is started, since decoding could not carry over a start that is half done.
                    self.walk.budget -= core::mem::take(&mut self.roots.steps) as i64;
                    if self.walk.budget <= 0 {
                        self.review(limit);
                        continue;
                    }
                    let Some(root) = self.roots.next(&graph, cpu, &mut self.walk.path) else {
                        return false;
                    };
                    self.root_depth = self.walk.path.len() + root.node.offset;
                    self.walk.start(&graph, root.node, graph.outline(cpu, root.node.vertex));
                    if root.only_key {
                        self.walk.keep_first_slot();
                    }
                    if self.first.is_some() {
                        self.seek_first();
                        continue;
                    }
                }
                match self.walk.advance(&graph, cpu) {
                    Stop::Key => return self.arrive(),
                    Stop::OutOfSteps => self.review(limit),
                    Stop::End => {}
                }
            }
        })
    }

    /// Takes note of the key that the walk has found. Returns `false` if it is one too many.
    #[inline(always)]
    fn arrive(&mut self) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            self.select(Selection::nothing());
            return false;
        };
        self.left = left;
        if self.walk.dead_ends.is_some() || (self.with_ids && !self.walk.knows_rank) {
            self.arrive_after_skips();
        }
        true
    }

    /// The rare part of [`arrive`](Self::arrive). A match makes what was remembered as dead ends
    /// unreliable, and a walk that has skipped keys has lost count of the ids.
    #[inline(never)]
    fn arrive_after_skips(&mut self) {
        self.walk.dead_ends = None;
        if self.with_ids && !self.walk.knows_rank {
            let id = self.graph().find(self.walk.key(), Need::Id).unwrap_or(0);
            self.walk.set_id(id);
        }
    }

    fn graph(&self) -> Graph<'_> {
        self.part.keys.graph_with(self.decoded.as_deref())
    }

    /// Decides how the walk goes on after a stretch, and renews its budget.
    #[cold]
    #[inline(never)]
    fn review(&mut self, limit: Option<&[u8]>) {
        let keys = &self.part.keys;
        let last = self.reviewed;
        let steps_before_memoizing = keys.automaton.steps_before_memoizing().max(FIRST_STRETCH);
        // The walk stops only between two descents, so it may have overdrawn its budget.
        let stretch = last.budget + self.walk.budget.unsigned_abs();
        let steps = last.steps.saturating_add(stretch);
        self.reviewed.steps = steps;
        // Stretches grow by half, so that there are few reviews and none comes much too late.
        self.reviewed.budget = (steps / 2).clamp(FIRST_STRETCH, steps_before_memoizing);
        self.walk.budget = self.reviewed.budget as i64;

        let has_found_keys = self.left != last.left;
        if has_found_keys {
            self.reviewed.left = self.left;
            self.reviewed.steps_at_last_match = steps;
        } else if steps - last.steps_at_last_match >= steps_before_memoizing {
            self.walk.dead_ends.get_or_insert_with(BTreeSet::new);
        }

        self.reviewed.may_decode &= keys.may_decode() && self.decoded.is_none();
        if self.reviewed.may_decode {
            self.reviewed.keys_ahead = self.keys_ahead(limit);
            let mut steps_ahead = None;
            if let (Some(before), Some(now)) = (last.keys_ahead, self.reviewed.keys_ahead) {
                // The keys ahead will take about as many steps each as those just passed.
                let passed = before.saturating_sub(now).max(1);
                steps_ahead = Some(now.saturating_mul(stretch) / passed);
            }
            if cost::decoding_pays(keys, steps, steps_ahead) {
                self.decode();
            }
        }
    }

    /// About how many of the selected keys the walk has still to pass, if that can be known.
    fn keys_ahead(&self, limit: Option<&[u8]>) -> Option<u64> {
        let graph = self.graph();
        if !graph.counts_keys {
            return None;
        }
        let in_later_subtrees = self.roots.keys_ahead().unwrap_or(0);
        let Some((position, _)) = self.walk.position(&graph, self.cpu) else {
            return Some(in_later_subtrees);
        };
        let here = graph.rank(&position);
        let limit = limit.map(|limit| graph.rank(limit));
        let all = graph.node(position.get(..self.root_depth)?)?.ids();
        let in_this_subtree = match self.walk.direction {
            Direction::Forwards => all.end.min(limit.unwrap_or(u64::MAX)).saturating_sub(here),
            Direction::Backwards => here.saturating_sub(all.start.max(limit.unwrap_or(0))),
        };
        Some(in_this_subtree.saturating_add(in_later_subtrees))
    }

    /// Decodes the dictionary, and moves the walk to the same key in its records. On a damaged
    /// file that fails, and the walk goes on as it was.
    fn decode(&mut self) {
        self.reviewed.may_decode = false;
        let Ok(decoded) = Decoded::new(&self.part.keys.automaton) else { return };
        let position = self.walk.position(&self.graph(), self.cpu);
        let rank = self.walk.rank;
        let knew_rank = self.walk.knows_rank;
        self.decoded = Some(Arc::new(decoded));
        // The vertices have other numbers now.
        self.roots.forget_path();
        self.walk.dead_ends = None;
        if let Some((position, start)) = position {
            self.start(position.get(..self.root_depth).unwrap_or_default());
            let graph = self.part.keys.graph_with(self.decoded.as_deref());
            let is_at_position = self.walk.seek(&graph, &position, start);
            self.walk.rank = rank;
            self.walk.knows_rank = knew_rank && is_at_position;
        }
    }

    #[inline]
    pub fn current(&self) -> Current<'_, 'd> {
        Current::new(self.part, self.walk.key(), self.walk.id())
    }
}
