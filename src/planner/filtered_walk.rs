//! A walk over a query's candidates in byte order, with the tests that they still have to pass.

use crate::entry::Current;
use crate::graph::Part;
use crate::matcher::{Everything, Literal};
use crate::query::{Filter, OpenTests, Plan};
use crate::walk::{Decoding, Tour, Walker};

#[derive(Clone)]
pub(crate) struct FilteredWalk<'d> {
    walker: AnyWalker<'d>,
    /// The tests that neither the selection nor the filter guarantees.
    tests: OpenTests,
}

/// A walker for each kind of [`Filter`], so that each filter is compiled into its own walk.
#[derive(Clone)]
enum AnyWalker<'d> {
    Unfiltered(Walker<'d, Everything>),
    Literal(Walker<'d, Literal>),
    #[cfg(feature = "regex")]
    Regex(alloc::boxed::Box<Walker<'d, crate::Regex>>),
    #[cfg(feature = "fuzzy")]
    Near(Walker<'d, crate::Levenshtein>),
    #[cfg(feature = "fuzzy")]
    LooselyNear(alloc::boxed::Box<Walker<'d, crate::matcher::Near>>),
}

/// Evaluates `$body` with `$walker` bound to the walker inside `$any`.
macro_rules! with_walker {
    ($any:expr, |$walker:ident| $body:expr) => {
        match $any {
            AnyWalker::Unfiltered($walker) => $body,
            AnyWalker::Literal($walker) => $body,
            #[cfg(feature = "regex")]
            AnyWalker::Regex($walker) => $body,
            #[cfg(feature = "fuzzy")]
            AnyWalker::Near($walker) => $body,
            #[cfg(feature = "fuzzy")]
            AnyWalker::LooselyNear($walker) => $body,
        }
    };
}

impl<'d> FilteredWalk<'d> {
    /// Returns a walk over `tour` that uses the most selective of `tests` as its filter.
    pub fn new(part: &'d Part<'d>, plan: &Plan, tour: Tour<'_>, mut tests: OpenTests) -> Self {
        let meter = &plan.meter;
        let walker = match tests.take_filter(plan) {
            None => AnyWalker::Unfiltered(Walker::over(part, Everything, tour, meter)),
            Some(Filter::Literal(filter)) => {
                AnyWalker::Literal(Walker::over(part, filter.clone(), tour, meter))
            }
            #[cfg(feature = "regex")]
            Some(Filter::Regex(filter)) => {
                AnyWalker::Regex(Walker::over(part, filter.clone(), tour, meter).into())
            }
            #[cfg(feature = "fuzzy")]
            Some(Filter::Near(filter)) => match filter.only() {
                Some(only) => AnyWalker::Near(Walker::over(part, only.clone(), tour, meter)),
                None => {
                    AnyWalker::LooselyNear(Walker::over(part, filter.clone(), tour, meter).into())
                }
            },
        };
        Self { walker, tests }
    }

    /// Returns a walk that stops at every key and never decodes, so that each call is quick.
    pub fn key_by_key(part: &'d Part<'d>, plan: &Plan, tour: Tour<'_>, tests: OpenTests) -> Self {
        let tour = Tour { decoding: Decoding::never(), ..tour };
        let walker = Walker::over(part, Everything, tour, &plan.meter);
        Self { walker: AnyWalker::Unfiltered(walker), tests }
    }

    pub fn decoding(&self) -> &Decoding {
        with_walker!(&self.walker, |walker| walker.decoding())
    }

    /// Moves to the next candidate that the filter allows, unless that is past the upper bound.
    #[inline]
    pub fn advance(&mut self, plan: &Plan) -> bool {
        let (_, upper) = plan.bounds();
        with_walker!(&mut self.walker, |walker| walker.advance_up_to(upper))
    }

    /// Whether the current candidate matches the query.
    #[inline]
    pub fn passes(&mut self, plan: &Plan) -> bool {
        self.tests.is_empty()
            || self.tests.pass(plan, with_walker!(&self.walker, |walker| walker.current().key))
    }

    /// Moves to the next key that matches the query.
    pub fn advance_to_match(&mut self, plan: &Plan) -> bool {
        while self.advance(plan) {
            if self.passes(plan) {
                return true;
            }
        }
        false
    }

    #[inline]
    pub fn current(&self) -> Current<'_, 'd> {
        with_walker!(&self.walker, |walker| walker.current())
    }
}
