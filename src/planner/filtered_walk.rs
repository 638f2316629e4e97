//! The candidates of a query in byte order, with the tests that they have still to pass.

use core::ops::{Bound, RangeBounds};

use crate::entry::Current;
use crate::graph::Part;
use crate::matcher::{Everything, Literal};
use crate::query::{Filter, OpenTests, Plan};
use crate::walk::{Selection, Start, Walker};

#[derive(Clone)]
pub(crate) struct FilteredWalk<'d> {
    walker: AnyWalker<'d>,
    /// The tests that neither the selection nor the filter ensures.
    tests: OpenTests,
}

/// Each kind of [`Filter`] has a walker compiled for it.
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

/// Evaluates `$body` with the `$walker` that `$any` holds.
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
    /// A walk over `keys` that runs the most suitable of `tests` as its filter.
    pub fn new(part: &'d Part<'d>, plan: &Plan, keys: Selection, mut tests: OpenTests) -> Self {
        let walker = match tests.take_filter(plan) {
            None => AnyWalker::Unfiltered(Walker::over(part, Everything, keys)),
            Some(Filter::Literal(filter)) => {
                AnyWalker::Literal(Walker::over(part, filter.clone(), keys))
            }
            #[cfg(feature = "regex")]
            Some(Filter::Regex(filter)) => {
                AnyWalker::Regex(Walker::over(part, filter.clone(), keys).into())
            }
            #[cfg(feature = "fuzzy")]
            Some(Filter::Near(filter)) => match filter.only() {
                Some(only) => AnyWalker::Near(Walker::over(part, only.clone(), keys)),
                None => AnyWalker::LooselyNear(Walker::over(part, filter.clone(), keys).into()),
            },
        };
        Self { walker, tests }.starting_at(plan.bounds().0)
    }

    /// A walk that stops at every key and never decodes, so that each call takes a short time.
    pub fn key_by_key(part: &'d Part<'d>, plan: &Plan, keys: Selection, tests: OpenTests) -> Self {
        let mut walker = Walker::over(part, Everything, keys);
        walker.never_decode();
        Self { walker: AnyWalker::Unfiltered(walker), tests }.starting_at(plan.bounds().0)
    }

    /// The same walk, which has not started, without the keys below `bound`.
    pub fn starting_at(mut self, bound: Bound<&[u8]>) -> Self {
        let (key, start) = match bound {
            Bound::Included(key) => (key, Start::At),
            Bound::Excluded(key) => (key, Start::Past),
            Bound::Unbounded => return self,
        };
        with_walker!(&mut self.walker, |walker| walker.skip_to(key, start));
        self
    }

    /// The same walk, which has not started, with whatever an `earlier` one of the part has decoded.
    pub fn following(mut self, earlier: &Self) -> Self {
        let decoded = with_walker!(&earlier.walker, |walker| walker.decoded.clone());
        with_walker!(&mut self.walker, |walker| walker.decoded = decoded);
        self
    }

    /// Moves to the next candidate that the filter allows, unless that is past the upper bound.
    #[inline]
    pub fn advance(&mut self, plan: &Plan) -> bool {
        let (_, upper) = plan.bounds();
        let (Bound::Included(last) | Bound::Excluded(last)) = upper else {
            return with_walker!(&mut self.walker, |walker| walker.advance());
        };
        with_walker!(&mut self.walker, |walker| walker.advance_towards(Some(last)))
            && RangeBounds::<[u8]>::contains(&(Bound::Unbounded, upper), self.current().key)
    }

    /// Whether the candidate that it stands at meets the query.
    #[inline]
    pub fn passes(&mut self, plan: &Plan) -> bool {
        self.tests.is_empty()
            || self.tests.pass(plan, with_walker!(&self.walker, |walker| walker.current().key))
    }

    /// Moves to the next key that meets the query.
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
