//! Listing the matches of a query: the candidates of each part that pass all tests.

use alloc::{sync::Arc, vec::Vec};
use core::{marker::PhantomData, ops::Bound, slice};

use crate::Value;
use crate::entry::{Current, Source, count_by_advancing, entries};
use crate::graph::{Part, PartSearch, View};
use crate::list::Sorted;
use crate::planner::{Candidates, Change, FilteredWalk, Goal, may_have_matches};
use crate::query::Plan;
use crate::walk::{Decoding, Membership};

/// An iterator over the keys that match a [`Query`](crate::Query), in byte order.
///
/// Made by [`Dictionary::find`](crate::Dictionary::find).
#[derive(Clone)]
pub struct Found<'d, V> {
    source: Listing<'d>,
    value: PhantomData<fn() -> V>,
}

/// An iterator over the keys that contain or end with a string, in byte order.
///
/// Made by [`Substring::sorted_keys`](crate::Substring::sorted_keys) and
/// [`Dictionary::with_suffix`](crate::Dictionary::with_suffix).
#[derive(Clone)]
pub struct SortedMatches<'d, V> {
    source: Listing<'d>,
    value: PhantomData<fn() -> V>,
}

/// An iterator over the keys that contain a pattern, in no particular order.
///
/// Made by [`Substring::keys`](crate::Substring::keys). For byte order or further conditions, use
/// [`Dictionary::find`](crate::Dictionary::find), which returns a [`Found`].
#[derive(Clone)]
pub struct Matches<'d, V> {
    source: Listing<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Found of Listing<'d>);
entries!(SortedMatches of Listing<'d>);
entries!(Matches of Listing<'d>);

impl<'d, V: Value> Found<'d, V> {
    /// Splits an iterator that has not started into one iterator per part, in order. The command
    /// uses this to search on several threads, and it may change in any release.
    #[doc(hidden)]
    pub fn split_by_part(self) -> Vec<Self> {
        let Listing { plan, goal, first_part, later_parts, .. } = self.source;
        let only = |first_part| {
            let (plan, later_parts) = (plan.clone(), [].iter());
            Self::of(Listing { plan, goal, first_part, later_parts, in_part: None })
        };
        let later_parts = later_parts.filter(|part| may_have_matches(part, &plan));
        [first_part].into_iter().chain(later_parts).map(only).collect()
    }
}

impl<'d, V: Value> Sorted<'d> for Found<'d, V> {
    type Value = V;
}

impl<'d, V: Value> Sorted<'d> for SortedMatches<'d, V> {
    type Value = V;
}

#[derive(Clone)]
pub(crate) struct Listing<'d> {
    plan: Arc<Plan>,
    goal: Goal,
    first_part: &'d Part<'d>,
    later_parts: slice::Iter<'d, Part<'d>>,
    /// This is created for the first key, because a count does not need it.
    in_part: Option<PartListing<'d>>,
}

impl<'d> Listing<'d> {
    pub fn new(view: &'d View<'d>, plan: Arc<Plan>, goal: Goal) -> Self {
        let (first_part, later_parts) = view.split_parts_with(plan.prefix(), plan.bounds());
        Self { plan, goal, first_part, later_parts, in_part: None }
    }
}

impl<'d> Source<'d> for Listing<'d> {
    fn advance(&mut self) -> bool {
        let start = || PartListing::new(self.first_part, self.plan.clone(), self.goal);
        let mut later_parts =
            self.later_parts.by_ref().filter(|part| may_have_matches(part, &self.plan));
        self.in_part.get_or_insert_with(start).advance_through(&mut later_parts)
            && !self.plan.meter.is_stopped()
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        match &self.in_part {
            Some(in_part) => Current { plan: Some(&self.plan), ..in_part.walk.current() },
            None => Current::new(self.first_part, &[], None),
        }
    }

    fn count_rest(&mut self) -> u64 {
        if self.in_part.is_some() {
            return count_by_advancing(self);
        }
        let later_parts =
            self.later_parts.by_ref().filter(|part| may_have_matches(part, &self.plan));
        let parts = [self.first_part].into_iter().chain(later_parts);
        parts.map(|part| Candidates::count(part, &self.plan)).fold(0, u64::saturating_add)
    }
}

#[derive(Clone)]
struct PartListing<'d> {
    candidates: Candidates<'d>,
    walk: FilteredWalk<'d>,
    /// In an unordered listing, the keys that were already returned from the first hits.
    listed: Option<Membership>,
    is_finished: bool,
}

impl<'d> PartListing<'d> {
    fn new(part: &'d Part<'d>, plan: Arc<Plan>, goal: Goal) -> Self {
        let candidates = Candidates::new(part, plan, goal);
        Self { walk: candidates.walk(), candidates, listed: None, is_finished: false }
    }

    /// Continues after the current key, when the candidates have changed.
    #[cold]
    fn resume(&mut self) {
        let from = Bound::Excluded(self.walk.current().key);
        self.walk = self.candidates.walk_from(from, Decoding::if_it_pays());
    }

    /// Continues with the remaining candidates, if the finished walk covered only the first hits.
    fn start_on_the_rest(&mut self) {
        self.listed = self.candidates.pass_first_hits().map(Membership::new);
        match self.listed {
            Some(_) => {
                let (from, _) = self.candidates.plan.bounds();
                self.walk = self.candidates.walk_from(from, self.walk.decoding().for_next_walk());
            }
            None => self.is_finished = true,
        }
    }

    #[inline]
    fn was_listed(&mut self) -> bool {
        self.listed.as_mut().is_some_and(|listed| listed.has(&self.walk.current()))
    }
}

impl<'d> PartSearch<'d> for PartListing<'d> {
    #[inline]
    fn advance_in_part(&mut self) -> bool {
        while !self.is_finished {
            if self.candidates.try_one() != Change::None {
                self.resume();
            }
            if !self.walk.advance(&self.candidates.plan) {
                self.start_on_the_rest();
            } else if self.walk.passes(&self.candidates.plan) && !self.was_listed() {
                return true;
            }
        }
        false
    }

    #[cold]
    fn enter(&mut self, part: &'d Part<'d>) {
        *self = Self::new(part, self.candidates.plan.clone(), self.candidates.goal);
    }
}
