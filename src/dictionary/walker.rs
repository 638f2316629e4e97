//! Steering the depth-first walk: over the chosen parts of the graph, and in the cheapest form.
//!
//! The walk reports back after ever longer stretches. If it is then clear that it will visit much
//! of a packed dictionary, the walker decodes the dictionary and lets it go on in flat records.

use alloc::{collections::BTreeSet, sync::Arc, vec, vec::Vec};
use core::ops::Range;

use super::View;
use super::cost;
use super::depth_first::{DepthFirst, Direction, Start, Stop};
use super::descent::Need;
use super::entry::Current;
use super::graph::Graph;
use crate::automaton::Ends;
use crate::flat::Decoded;
use crate::matcher::Matcher;
use crate::succinct::{Cpu, dispatch};

/// The steps before the walk first reports back.
const FIRST_STRETCH: u64 = 1024;

/// Some keys of a dictionary, in byte order.
#[derive(Clone)]
pub(super) enum Selection {
    /// Those with ids in these ranges, which ascend and do not overlap.
    Ids(vec::IntoIter<Range<u64>>),
    /// Those that start with these prefixes, or with [`Ends::AtKey`] those that equal them.
    Prefixes(vec::IntoIter<Vec<u8>>, Ends),
}

impl Selection {
    pub fn all() -> Self {
        Self::Prefixes(vec![Vec::new()].into_iter(), Ends::Anywhere)
    }

    pub fn nothing() -> Self {
        Self::Ids(Vec::new().into_iter())
    }
}

/// Visits the selected keys that a matcher accepts.
#[derive(Clone)]
pub(super) struct Walker<'d, M: Matcher> {
    view: &'d View<'d>,
    cpu: Cpu,
    walk: DepthFirst<M>,
    /// The parts of the selection that the walk has not started on.
    selection: Selection,
    /// The length of the prefix that all keys of the current part share.
    prefix_len: usize,
    /// Whether to look up the id of a key if the walk does not know it.
    with_ids: bool,
    /// How many more keys an undamaged file can have.
    left: u64,
    decoded: Option<Arc<Decoded>>,
    report: Report,
}

/// How things stood when the walk last reported back.
#[derive(Clone, Copy)]
struct Report {
    /// The steps that it had taken.
    steps: u64,
    /// The keys that were still to be passed, if that was known.
    keys_ahead: Option<u64>,
    /// The walker's `left`, and the steps taken when that was first seen.
    left: u64,
    steps_at_last_match: u64,
    may_decode: bool,
}

impl<'d, M: Matcher> Walker<'d, M> {
    /// A walker with nothing to visit yet.
    pub fn new(view: &'d View<'d>, matcher: M, direction: Direction, with_ids: bool) -> Self {
        let (mut walk, left) = (DepthFirst::new(matcher, direction), view.keys.len());
        walk.fuel = FIRST_STRETCH;
        Self {
            view,
            cpu: Cpu::detect(),
            walk,
            selection: Selection::nothing(),
            prefix_len: 0,
            with_ids,
            left,
            decoded: None,
            report: Report {
                steps: 0,
                keys_ahead: None,
                left,
                steps_at_last_match: 0,
                may_decode: true,
            },
        }
    }

    /// A walker that goes forwards over `selection`.
    pub fn over(view: &'d View<'d>, matcher: M, selection: Selection, with_ids: bool) -> Self {
        let mut walker = Self::new(view, matcher, Direction::Forwards, with_ids);
        walker.select(selection);
        walker
    }

    /// Like [`over`](Self::over), and keeps what this walker has decoded.
    pub fn continue_with<N: Matcher>(&self, matcher: N, selection: Selection) -> Walker<'d, N> {
        let mut next = Walker::over(self.view, matcher, selection, self.with_ids);
        next.decoded.clone_from(&self.decoded);
        next.report.may_decode = self.report.may_decode;
        next
    }

    pub fn view(&self) -> &'d View<'d> {
        self.view
    }

    /// Makes `selection` the keys to visit. The walker must go forwards.
    pub fn select(&mut self, selection: Selection) {
        self.walk.finish();
        self.walk.end = None;
        self.selection = selection;
        self.report.keys_ahead = None;
    }

    /// Starts on the keys under `prefix`.
    pub fn start(&mut self, prefix: &[u8]) {
        let graph = self.view.keys.graph_with(self.decoded.as_deref());
        self.prefix_len = prefix.len();
        match graph.node(prefix) {
            Some(node) => self.walk.start(&graph, self.cpu, prefix, node),
            None => self.walk.finish(),
        }
    }

    /// Right after [`start`](Self::start), skips the keys that come before `text`.
    pub fn seek(&mut self, text: &[u8], start: Start) {
        let graph = self.view.keys.graph_with(self.decoded.as_deref());
        self.walk.seek(&graph, self.cpu, text, start);
    }

    /// Moves to the next key that matches.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.advance_towards(None)
    }

    /// Like [`advance`](Self::advance), for a caller that will not go on past `limit`.
    #[inline]
    pub fn advance_towards(&mut self, limit: Option<&[u8]>) -> bool {
        dispatch!(self.cpu, |cpu| {
            loop {
                let graph = self.view.keys.graph_with(self.decoded.as_deref());
                match self.walk.advance(&graph, cpu) {
                    Stop::Key => return self.arrive(),
                    Stop::OutOfFuel => self.take_stock(limit),
                    Stop::End => match &mut self.selection {
                        Selection::Ids(ranges) if !self.walk.is_finished() => {
                            let Some(ids) = ranges.next() else { return false };
                            self.walk.end = Some(ids.end);
                            if self.walk.rank < ids.start {
                                self.walk.skip_to(&graph, cpu, ids.start);
                            }
                        }
                        _ => {
                            if !self.start_next_part() {
                                return false;
                            }
                        }
                    },
                }
            }
        })
    }

    /// Starts the walk anew for the next part of the selection, and says whether there is one.
    #[inline(never)]
    fn start_next_part(&mut self) -> bool {
        match &mut self.selection {
            // One walk from the root serves all ranges, so if that has ended the rest are in vain.
            Selection::Ids(ranges) if ranges.len() == 0 || self.walk.end.is_some() => false,
            Selection::Ids(_) => {
                self.walk.end = Some(0);
                self.start(&[]);
                true
            }
            Selection::Prefixes(prefixes, ends) => {
                let (Some(prefix), ends) = (prefixes.next(), *ends) else { return false };
                self.start(&prefix);
                if ends == Ends::AtKey {
                    self.walk.keep_first_slot();
                }
                true
            }
        }
    }

    /// Stands at the key that the walk has found.
    #[inline(always)]
    fn arrive(&mut self) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            self.select(Selection::nothing());
            return false;
        };
        self.left = left;
        if self.walk.barren.is_some() || self.with_ids && !self.walk.knows_rank {
            self.arrive_after_skips();
        }
        true
    }

    #[inline(never)]
    fn arrive_after_skips(&mut self) {
        self.walk.barren = None;
        if self.with_ids && !self.walk.knows_rank {
            let id = self.graph().find(&self.walk.key, Need::Id).unwrap_or(0);
            self.walk.set_id(id);
        }
    }

    fn graph(&self) -> Graph<'_> {
        self.view.keys.graph_with(self.decoded.as_deref())
    }

    /// Decides how the walk goes on, and refuels it.
    #[cold]
    #[inline(never)]
    fn take_stock(&mut self, limit: Option<&[u8]>) {
        let (keys, last) = (&self.view.keys, self.report);
        let patience = keys.automaton.patience().max(FIRST_STRETCH);
        let stretch = last.steps.clamp(FIRST_STRETCH, patience);
        let steps = last.steps.saturating_add(stretch);
        self.report.steps = steps;
        self.walk.fuel = steps.min(patience);

        if self.left != last.left {
            (self.report.left, self.report.steps_at_last_match) = (self.left, steps);
        } else if steps - last.steps_at_last_match >= patience {
            self.walk.barren.get_or_insert_with(BTreeSet::new);
        }

        self.report.may_decode &= keys.may_decode();
        if self.report.may_decode {
            // The stretch just walked says how many steps a key takes.
            self.report.keys_ahead = self.keys_ahead(limit);
            let steps_ahead = last.keys_ahead.zip(self.report.keys_ahead).map(|(then, now)| {
                now.saturating_mul(stretch) / then.saturating_sub(now).max(1)
            });
            if cost::decoding_pays(keys, steps, steps_ahead) {
                self.decode();
            }
        }
    }

    /// How many of the selected keys the walk has still to pass, if they are selected by id.
    pub fn selected_ids_ahead(&self) -> Option<u64> {
        let Selection::Ids(ranges) = &self.selection else { return None };
        let current = match self.walk.end {
            Some(end) => end.saturating_sub(self.walk.rank),
            None if self.walk.is_finished() => 0,
            None => return None,
        };
        let later = ranges.as_slice().iter().map(|ids| ids.end - ids.start);
        Some(later.fold(current, u64::saturating_add))
    }

    /// About how many of the selected keys the walk has still to pass, if that can be known.
    fn keys_ahead(&self, limit: Option<&[u8]>) -> Option<u64> {
        if let Some(ahead) = self.selected_ids_ahead() {
            return Some(ahead);
        }
        let graph = Some(self.graph()).filter(|graph| graph.counts_keys)?;
        let (position, _) = self.walk.position(&graph, self.cpu)?;
        let (here, limit) = (graph.rank(&position), limit.map(|limit| graph.rank(limit)));
        let all = graph.node(position.get(..self.prefix_len)?)?.ids();
        Some(match self.walk.direction {
            Direction::Forwards => all.end.min(limit.unwrap_or(u64::MAX)).saturating_sub(here),
            Direction::Backwards => here.saturating_sub(all.start.max(limit.unwrap_or(0))),
        })
    }

    /// Decodes the dictionary, and moves the walk to the same place in its records. On a damaged
    /// file that fails, and the walk goes on as it was.
    fn decode(&mut self) {
        self.report.may_decode = false;
        let Ok(decoded) = Decoded::new(&self.view.keys.automaton) else { return };
        let position = self.walk.position(&self.graph(), self.cpu);
        let (rank, knew_rank) = (self.walk.rank, self.walk.knows_rank);
        self.decoded = Some(Arc::new(decoded));
        let Some((position, start)) = position else { return };
        self.start(position.get(..self.prefix_len).unwrap_or_default());
        if self.walk.end.is_some() {
            let graph = self.view.keys.graph_with(self.decoded.as_deref());
            self.walk.skip_to(&graph, self.cpu, rank);
        } else {
            self.seek(&position, start);
            (self.walk.rank, self.walk.knows_rank) = (rank, knew_rank);
        }
    }

    #[inline]
    pub fn current(&self) -> Current<'_, 'd> {
        Current { view: self.view, key: &self.walk.key, id: self.walk.id() }
    }
}
