//! Searching with a user's automaton.

use alloc::sync::Arc;
use core::{marker::PhantomData, slice};

use crate::entry::{Current, Source, entries};
use crate::graph::{Part, PartSearch, View};
use crate::list::Sorted;
use crate::matcher::Everything;
use crate::planner::{Candidates, Goal};
use crate::query::Plan;
use crate::walk::{Selection, Tour, Walker};
use crate::{Matcher, Query, Value};

/// An iterator over the keys that a [`Matcher`] accepts, in byte order.
///
/// Made by [`Dictionary::search`](crate::Dictionary::search).
#[derive(Clone)]
pub struct Search<'d, V, M: Matcher> {
    source: Accepted<'d, M>,
    value: PhantomData<fn() -> V>,
}

entries!([V: Value, M: Matcher] Search<'d, V, M>, V, of Accepted<'d, M>);

impl<'d, V: Value, M: Matcher> Sorted<'d> for Search<'d, V, M> {
    type Value = V;
}

#[derive(Clone)]
pub(crate) struct Accepted<'d, M: Matcher> {
    in_part: AcceptedInPart<'d, M>,
    later_parts: slice::Iter<'d, Part<'d>>,
}

#[derive(Clone)]
struct AcceptedInPart<'d, M: Matcher> {
    /// This plan has the matcher's required substrings and the bounds, but no tests.
    plan: Arc<Plan>,
    matching: Matching<'d, M>,
}

#[derive(Clone)]
enum Matching<'d, M: Matcher> {
    /// The walk runs the matcher along each path, and skips the subtrees that it rejects.
    ByteByByte(Walker<'d, M>),
    /// The walk visits every candidate, and the matcher tests each whole key.
    WholeKeys(Walker<'d, Everything>, M),
}

fn candidates<'d>(part: &'d Part<'d>, plan: &Arc<Plan>) -> Selection {
    let mut candidates = Candidates::new(part, plan.clone(), Goal::ListInOrder);
    candidates.settle();
    candidates.selection()
}

impl<'d, M: Matcher> Accepted<'d, M> {
    /// Starts a search of the keys within the bounds of `range`, which has no conditions.
    pub fn new(view: &'d View<'d>, matcher: M, range: &Query) -> Self {
        let plan = Arc::new(Plan::requiring_one_of(matcher.required_substrings(), range));
        let (first, later_parts) = view.split_parts_with(plan.prefix(), plan.bounds());
        let tour = Tour { from: plan.bounds().0, ..candidates(first, &plan).into() };
        let matching = if matcher.prefers_whole_keys() {
            Matching::WholeKeys(Walker::over(first, Everything, tour, &plan.meter), matcher)
        } else {
            Matching::ByteByByte(Walker::over(first, matcher, tour, &plan.meter))
        };
        Self { in_part: AcceptedInPart { plan, matching }, later_parts }
    }
}

impl<'d, M: Matcher> PartSearch<'d> for AcceptedInPart<'d, M> {
    #[inline]
    fn advance_in_part(&mut self) -> bool {
        let (_, upper) = self.plan.bounds();
        match &mut self.matching {
            Matching::ByteByByte(walker) => walker.advance_up_to(upper),
            Matching::WholeKeys(walker, matcher) => {
                while walker.advance_up_to(upper) {
                    if matcher.matches_whole_key(walker.current().key) {
                        return true;
                    }
                }
                false
            }
        }
    }

    fn enter(&mut self, part: &'d Part<'d>) {
        let keys = candidates(part, &self.plan);
        match &mut self.matching {
            Matching::ByteByByte(walker) => walker.move_to(part, keys),
            Matching::WholeKeys(walker, _) => walker.move_to(part, keys),
        }
    }
}

impl<'d, M: Matcher> Source<'d> for Accepted<'d, M> {
    #[inline]
    fn advance(&mut self) -> bool {
        self.in_part.advance_through(&mut self.later_parts)
    }

    #[inline]
    fn current(&self) -> Current<'_, 'd> {
        match &self.in_part.matching {
            Matching::ByteByByte(walker) => walker.current(),
            Matching::WholeKeys(walker, _) => walker.current(),
        }
    }
}
