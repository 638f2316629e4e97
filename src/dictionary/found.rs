//! The keys that meet a query, in byte order.
//!
//! There are two ways to them, and which is cheaper is not known beforehand:
//!
//! - The index finds a pattern's hits, but all of them before the first can be listed.
//! - A walk over the query's [`Scope`] passes every key, but the first hits may come at once.
//!
//! So while the index is being tried, a short stretch of the walk follows each lap of the [`Race`].
//! A page of a common pattern is done long before the race is. Once that is won or lost, the rest
//! comes from the hits or from the walk alone.

use alloc::{sync::Arc, vec::Vec};
use core::marker::PhantomData;
use core::ops::{Bound, RangeBounds};

use super::cost::{self, Purpose};
use super::count::{count_selected, count_under};
use super::depth_first::Start;
use super::entry::{Current, Source, entries};
use super::race::{Outcome, Race};
use super::scope::Scope;
use super::selection::Selection;
use super::walker::Walker;
use super::{Part, Value};
use crate::automaton::Ends;
use crate::matcher::{Everything, Literal};
use crate::query::{Guide, Plan, Scratch};

/// The keys that meet a [`Query`](crate::Query), in byte order, with their values.
///
/// Made by [`Dictionary::find`](super::Dictionary::find).
#[derive(Clone)]
pub struct Found<'d, V> {
    /// The part that is being searched, and those after it.
    part: &'d Part<'d>,
    later_parts: &'d [Part<'d>],
    plan: Arc<Plan>,
    /// No key is more edits away than this, whatever the plan allows.
    most_edits: u32,
    scope: Scope,
    /// The attempt on the index, until it is won or lost.
    race: Option<Race<'d>>,
    /// The walk that yields the candidates, from the first key on.
    way: Option<Way<'d>>,
    /// The tests that each candidate has still to pass, because the walk does not ensure them.
    open_tests: Vec<usize>,
    /// The keys that the way may pass before the next lap.
    keys_until_lap: u64,
    is_finished: bool,
    scratch: Scratch,
    value: PhantomData<fn() -> V>,
}

/// A walk, and the [`Guide`] that prunes it. Each kind of guide has a walker compiled for it.
#[derive(Clone)]
enum Way<'d> {
    Unguided(Walker<'d, Everything>),
    Literal(Walker<'d, Literal>),
    #[cfg(feature = "regex")]
    Regex(alloc::boxed::Box<Walker<'d, crate::Regex>>),
    #[cfg(feature = "fuzzy")]
    Near(Walker<'d, crate::Levenshtein>),
}

/// Evaluates `$body` with the `$walker` of `$way`.
macro_rules! with_walker {
    ($way:expr, |$walker:ident| $body:expr) => {
        match $way {
            Way::Unguided($walker) => $body,
            Way::Literal($walker) => $body,
            #[cfg(feature = "regex")]
            Way::Regex($walker) => $body,
            #[cfg(feature = "fuzzy")]
            Way::Near($walker) => $body,
        }
    };
}

impl<'d> Way<'d> {
    fn new(part: &'d Part<'d>, guide: Option<Guide>, keys: Selection) -> Self {
        let with_ids = part.values.are_stored();
        match guide {
            None => Self::Unguided(Walker::over(part, Everything, keys, with_ids)),
            Some(Guide::Literal(guide)) => Self::Literal(Walker::over(part, guide, keys, with_ids)),
            #[cfg(feature = "regex")]
            Some(Guide::Regex(guide)) => {
                Self::Regex(Walker::over(part, *guide, keys, with_ids).into())
            }
            #[cfg(feature = "fuzzy")]
            Some(Guide::Near(guide)) => Self::Near(Walker::over(part, guide, keys, with_ids)),
        }
    }

    /// Not inlined, so that each walk is compiled once however many kinds of value a program has.
    #[inline(never)]
    fn advance_towards(&mut self, limit: Option<&[u8]>) -> bool {
        with_walker!(self, |walker| walker.advance_towards(limit))
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        with_walker!(self, |walker| walker.current())
    }
}

impl<'d, V> Found<'d, V> {
    /// Searches `parts`, of which there is at least one.
    pub(super) fn new(parts: &'d [Part<'d>], plan: Arc<Plan>, most_edits: u32) -> Self {
        let part = &parts[0];
        let later_parts = &parts[1..];
        let scope = Scope::new(&part.keys, &plan);
        // An edit distance confines a walk better than any pattern does.
        let needs_index = plan.most_edits().is_none() && scope.keys > cost::FEW_KEYS;
        Self {
            part,
            later_parts,
            race: if needs_index { Race::new(&part.keys, &plan) } else { None },
            plan,
            most_edits,
            scope,
            way: None,
            open_tests: Vec::new(),
            keys_until_lap: 0,
            is_finished: false,
            scratch: Scratch::default(),
            value: PhantomData,
        }
    }

    /// The same search of the later parts, if there are any.
    #[cold]
    fn in_later_parts(&self) -> Option<Self> {
        (!self.later_parts.is_empty())
            .then(|| Self::new(self.later_parts, self.plan.clone(), self.most_edits))
    }

    fn run_lap(&mut self, purpose: Purpose) -> Outcome {
        let budget = cost::backward_steps_for_walking(&self.part.keys, self.scope.keys, purpose);
        self.race.as_mut().map_or(Outcome::Lost, |race| race.run(budget))
    }

    /// Sets the open tests to all but the one that is `settled`. If a guide `is_wanted`, the test that
    /// makes the best one is returned as that instead of being left open.
    fn open_all_but(&mut self, settled: Option<usize>, is_wanted: bool) -> Option<Guide> {
        self.open_tests = self.plan.tests().filter(|&test| Some(test) != settled).collect();
        if !is_wanted {
            return None;
        }
        let (guiding, guide) = self.plan.guide(&self.open_tests, self.most_edits)?;
        self.open_tests.retain(|&test| test != guiding);
        Some(guide)
    }

    /// Runs a lap, and decides how to go on from the last key.
    #[cold]
    fn choose_way(&mut self) {
        let (keys, settled) = match self.run_lap(Purpose::Listing) {
            Outcome::Open(steps) => {
                self.keys_until_lap = cost::keys_to_walk_beside(&self.part.keys, steps);
                if self.way.is_none() {
                    // A guided walk could go on for long without coming to a key.
                    self.open_all_but(self.scope.settles, false);
                    let mut way = self.way_from_here(None, self.scope.selection());
                    with_walker!(&mut way, |walker| walker.never_decode());
                    self.way = Some(way);
                }
                return;
            }
            Outcome::Won(hits, settled) => (hits, settled),
            Outcome::Lost => (self.scope.selection(), self.scope.settles),
        };
        let guide = self.open_all_but(settled, true);
        self.way = Some(self.way_from_here(guide, keys));
        self.race = None;
        self.keys_until_lap = u64::MAX;
    }

    /// A walk over those of `keys` that come after the last key, or from the lower bound on.
    fn way_from_here(&self, guide: Option<Guide>, keys: Selection) -> Way<'d> {
        let start = match (&self.way, self.plan.bounds().0) {
            (Some(way), _) => Some((way.current().key, Start::Past)),
            (None, Bound::Excluded(key)) => Some((key, Start::Past)),
            (None, Bound::Included(key)) => Some((key, Start::At)),
            (None, Bound::Unbounded) => None,
        };
        let mut way = Way::new(self.part, guide, keys);
        if let Some((key, start)) = start {
            with_walker!(&mut way, |walker| walker.skip_to(key, start));
        }
        way
    }

    /// The number of keys in the part, if that can be had without spelling them. Nothing has been
    /// listed yet.
    fn count_in_part(&mut self) -> Option<u64> {
        let (keys, settled) = loop {
            match self.run_lap(Purpose::Counting) {
                Outcome::Open(_) => {}
                Outcome::Won(hits, settled) => break (hits, settled),
                Outcome::Lost => break (self.scope.selection(), self.scope.settles),
            }
        };
        match (self.open_all_but(settled, true), keys) {
            (None, keys) => Some(count_selected(self.part, keys)),
            (Some(Guide::Literal(literal)), Selection::Prefixes(prefixes, Ends::Anywhere)) => {
                Some(count_under(self.part, &literal, prefixes))
            }
            _ => None,
        }
    }
}

impl<V> Found<'_, V> {
    #[inline]
    fn advance_in_part(&mut self) -> bool {
        while !self.is_finished {
            if self.keys_until_lap == 0 {
                self.choose_way();
            }
            self.keys_until_lap -= 1;
            let Some(way) = &mut self.way else { break };
            let upper = self.plan.bounds().1;
            let last = match upper {
                Bound::Unbounded => None,
                Bound::Included(last) | Bound::Excluded(last) => Some(last),
            };
            let is_in_bounds = |key| RangeBounds::<[u8]>::contains(&(Bound::Unbounded, upper), key);
            self.is_finished =
                !way.advance_towards(last) || (last.is_some() && !is_in_bounds(way.current().key));
            let passes = |&test| self.plan.passes(test, way.current().key, &mut self.scratch);
            if !self.is_finished && self.open_tests.iter().all(passes) {
                return true;
            }
        }
        false
    }
}

impl<'d, V: Value> Source<'d> for Found<'d, V> {
    fn advance(&mut self) -> bool {
        while !self.advance_in_part() {
            let Some(later) = self.in_later_parts() else { return false };
            *self = later;
        }
        true
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        let nowhere = Current::new(self.part, &[], None);
        Current { plan: Some(&self.plan), ..self.way.as_ref().map_or(nowhere, Way::current) }
    }

    fn count_rest(&mut self) -> Option<u64> {
        if self.way.is_some() || !self.plan.is_one_literal() {
            return None;
        }
        let mut count = 0_u64;
        let mut rest = Some(self.clone());
        while let Some(mut found) = rest {
            count = count.saturating_add(found.count_in_part()?);
            rest = found.in_later_parts();
        }
        Some(count)
    }
}

entries!([V: Value] Found<'d, V>, V);
