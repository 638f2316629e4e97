//! The [`Walker`], which every listing and every search in byte order is built on.
//!
//! [`DepthFirst`] walks one subtree. The walker feeds it the subtrees of a [`Selection`] one after
//! another, and pauses it about every thousand steps. In a pause, the walker does three things:
//!
//! - It charges the steps to the meter, and ends the walk if the meter has stopped or the walk is
//!   past the caller's limit.
//! - It lets [`Decoding`] review the walk. If that decodes the dictionary, the walk continues from
//!   the same key in the flat form.
//! - If the walk has gone a very long time without a match, it starts remembering the vertices that
//!   had none. This bounds the time on a small file with astronomically many keys.

use core::ops::{Bound, RangeBounds};

use super::decoding::Decoding;
use super::depth_first::{DepthFirst, Direction, Stop};
use super::roots::Roots;
use super::selection::Selection;
use crate::entry::Current;
use crate::graph::{Graph, Need, Part};
use crate::matcher::Matcher;
use crate::meter::{Meter, Steps};
use crate::succinct::{Cpu, dispatch};

/// The keys that a forward walk visits.
pub(crate) struct Tour<'a> {
    pub selection: Selection,
    /// The selected keys below this bound are skipped.
    pub from: Bound<&'a [u8]>,
    pub decoding: Decoding,
}

impl From<Selection> for Tour<'_> {
    fn from(selection: Selection) -> Self {
        Self { selection, from: Bound::Unbounded, decoding: Decoding::if_it_pays() }
    }
}

/// Visits the selected keys that a matcher accepts.
#[derive(Clone)]
pub(crate) struct Walker<'d, M: Matcher> {
    part: &'d Part<'d>,
    cpu: Cpu,
    walk: DepthFirst<M>,
    /// The subtrees that the walk has not started yet.
    roots: Roots,
    decoding: Decoding,
    meter: Meter,
    /// Whether every key needs an id, which values do. If the walk has lost count, the id is looked
    /// up.
    with_ids: bool,
    /// The maximum number of keys still to come. If a damaged file has more, the walk ends.
    left: u64,
    last_pause: Pause,
}

/// The state of a walk at a pause.
#[derive(Clone, Copy, Default)]
struct Pause {
    /// The total steps so far.
    steps: Steps,
    /// The number of keys found so far.
    found: u64,
    /// The total steps at the first pause after the most recent match.
    steps_at_last_match: Steps,
}

impl<'d, M: Matcher> Walker<'d, M> {
    /// Returns a walker that goes forwards over `tour`.
    pub fn over(part: &'d Part<'d>, matcher: M, tour: Tour<'_>, meter: &Meter) -> Self {
        let Tour { selection, from, decoding } = tour;
        let mut roots = Roots::new(selection);
        if let Bound::Included(first) | Bound::Excluded(first) = from {
            roots.skip_before(&part.keys.graph(), first);
        }
        let walk = DepthFirst::new(matcher, Direction::Forwards, from);
        Self { roots, decoding, meter: meter.clone(), ..Self::idle(part, walk) }
    }

    /// Returns a walker over the keys that start with `prefix`, beginning at the bound `from`.
    pub fn under(
        part: &'d Part<'d>,
        matcher: M,
        prefix: &[u8],
        direction: Direction,
        from: Bound<&[u8]>,
    ) -> Self {
        let mut walk = DepthFirst::new(matcher, direction, Bound::Unbounded);
        walk.start_under(&part.keys.graph(), prefix, from);
        Self::idle(part, walk)
    }

    /// Returns a walker that has no subtrees beyond the one that `walk` is in.
    #[inline]
    fn idle(part: &'d Part<'d>, walk: DepthFirst<M>) -> Self {
        Self {
            part,
            cpu: Cpu::detect(),
            walk,
            roots: Roots::new(Selection::nothing()),
            decoding: Decoding::if_it_pays(),
            meter: Meter::default(),
            with_ids: part.values.are_stored(),
            left: part.keys.len(),
            last_pause: Pause::default(),
        }
    }

    /// Restarts with the same matcher, going forwards over `selection` in another `part`.
    pub fn move_to(&mut self, part: &'d Part<'d>, selection: Selection) {
        self.part = part;
        self.walk.reset();
        self.roots = Roots::new(selection);
        self.decoding = Decoding::if_it_pays();
        self.left = part.keys.len();
        self.last_pause = Pause::default();
    }

    /// Skips the remaining keys that start with the first `len` bytes of the current one.
    #[cfg(feature = "fuzzy")]
    pub fn skip_below(&mut self, len: usize) {
        self.walk.skip_below(len);
    }

    /// Replaces the matcher by a stricter one that has the same states.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn tighten(&mut self, matcher: M) {
        self.walk.tighten(matcher);
    }

    pub fn decoding(&self) -> &Decoding {
        &self.decoding
    }

    /// Moves to the next key that matches.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.advance_towards(None)
    }

    /// Moves to the next key that matches, unless that is beyond `upper`. The walk must go forwards.
    #[inline]
    pub fn advance_up_to(&mut self, upper: Bound<&[u8]>) -> bool {
        let limit = match upper {
            Bound::Included(limit) | Bound::Excluded(limit) => Some(limit),
            Bound::Unbounded => None,
        };
        self.advance_towards(limit)
            && RangeBounds::<[u8]>::contains(&(Bound::Unbounded, upper), self.walk.key())
    }

    /// Like [`advance`](Self::advance), for a caller that wants no keys beyond `limit`. The walk
    /// may end anywhere after the limit, and ignores later keys when it decides whether to decode.
    #[inline]
    pub fn advance_towards(&mut self, limit: Option<&[u8]>) -> bool {
        dispatch!(self.cpu, |cpu| {
            loop {
                let graph = self.decoding.graph(&self.part.keys);
                match self.walk.advance(&graph, cpu, &mut self.roots) {
                    Stop::Key => return self.arrive(),
                    Stop::Pause => self.pause(limit),
                    Stop::End => {
                        self.meter.charge(self.walk.take_steps());
                        return false;
                    }
                }
            }
        })
    }

    /// Records the key that the walk has found. Returns `false` if the file claims to have fewer
    /// keys.
    #[inline(always)]
    fn arrive(&mut self) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            self.end();
            return false;
        };
        self.left = left;
        if self.walk.remembers_dead_ends() || (self.with_ids && self.walk.id().is_none()) {
            self.arrive_after_skips();
        }
        true
    }

    /// The rare case of [`arrive`](Self::arrive). A match makes the remembered dead ends unreliable,
    /// and a walk that has skipped keys has lost count of the ids.
    #[inline(never)]
    fn arrive_after_skips(&mut self) {
        self.walk.forget_dead_ends();
        if self.with_ids && self.walk.id().is_none() {
            let graph = self.decoding.graph(&self.part.keys);
            self.walk.set_id(graph.find(self.walk.key(), Need::Id).unwrap_or(0));
        }
    }

    #[cold]
    fn end(&mut self) {
        self.walk.finish();
        self.roots = Roots::new(Selection::nothing());
    }

    #[cold]
    #[inline(never)]
    fn pause(&mut self, limit: Option<&[u8]>) {
        let Self { part: Part { keys, .. }, walk, roots, last_pause, .. } = self;
        let taken = walk.take_steps();
        if !self.meter.charge(taken) || limit.is_some_and(|limit| walk.has_passed(limit)) {
            return self.end();
        }
        let steps = last_pause.steps + taken;
        let found = keys.len() - self.left;
        if found != last_pause.found {
            last_pause.steps_at_last_match = steps;
        } else if steps - last_pause.steps_at_last_match >= keys.automaton.steps_before_memoizing()
        {
            walk.remember_dead_ends();
        }
        *last_pause = Pause { steps, found, ..*last_pause };

        let (cpu, packed) = (self.cpu, keys.graph());
        let keys_ahead = || keys_ahead(&packed, cpu, walk, roots, limit);
        if self.decoding.review(keys, steps, &keys_ahead, &self.meter) {
            roots.forget_path();
            walk.switch_graph(cpu, &packed, &self.decoding.graph(keys));
        }
    }

    #[inline]
    pub fn current(&self) -> Current<'_, 'd> {
        Current::new(self.part, self.walk.key(), self.walk.id())
    }
}

/// Estimates how many of the selected keys before `limit` lie ahead of `walk`, if the graph has ids.
fn keys_ahead<M: Matcher>(
    graph: &Graph<'_>,
    cpu: Cpu,
    walk: &DepthFirst<M>,
    roots: &Roots,
    limit: Option<&[u8]>,
) -> Option<u64> {
    if !graph.counts_keys {
        return None;
    }
    let in_this_subtree = walk.keys_ahead(graph, cpu, limit)?;
    Some(in_this_subtree.saturating_add(roots.keys_ahead().unwrap_or(0)))
}
