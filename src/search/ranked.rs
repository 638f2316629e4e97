//! Ranking the matches of a query.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::{boxed::Box, sync::Arc};
use core::marker::PhantomData;

use super::by_value::ByValue;
use super::found::Listing;
use super::joint_ranking::JointRanking;
use crate::Value;
use crate::entry::{Current, Saved, Source, entries};
use crate::graph::View;
use crate::meter::Steps;
use crate::planner::Goal;
use crate::query::Plan;

/// An iterator over the keys that match a [`Query`](crate::Query), best first.
///
/// Made by [`Dictionary::highest`](crate::Dictionary::highest) and
/// [`Dictionary::nearest`](crate::Dictionary::nearest).
#[derive(Clone)]
pub struct Ranked<'d, V> {
    source: Best<'d>,
    value: PhantomData<fn() -> V>,
}

/// An iterator over the keys that start with a prefix, highest value first. Ties are in byte order.
///
/// Made by [`Dictionary::completions`](crate::Dictionary::completions). To ignore case or add
/// conditions, use [`Dictionary::highest`](crate::Dictionary::highest), which returns a [`Ranked`].
#[derive(Clone)]
pub struct Completions<'d, V = u64> {
    source: Highest<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Ranked of Best<'d>);
entries!(Completions of Highest<'d>);

/// Ranks keys by their values.
#[derive(Clone)]
pub(crate) enum Highest<'d> {
    ByValue(JointRanking<ByValue<'d>>),
    /// The values have no weights, so all keys tie and come in byte order.
    ByKey(Box<Listing<'d>>),
}

impl<'d> Highest<'d> {
    pub fn new(view: &'d View<'d>, plan: Arc<Plan>) -> Self {
        let parts = view.parts_with(plan.prefix(), plan.bounds());
        match parts.iter().map(|part| ByValue::new(part, plan.clone())).collect() {
            Some(rankings) => Self::ByValue(JointRanking::new(rankings)),
            None => Self::ByKey(Listing::new(view, plan, Goal::ListInOrder).into()),
        }
    }
}

impl<'d> Source<'d> for Highest<'d> {
    fn advance(&mut self) -> bool {
        match self {
            Self::ByValue(keys) => keys.advance(),
            Self::ByKey(keys) => keys.advance(),
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        match self {
            Self::ByValue(keys) => keys.current(),
            Self::ByKey(keys) => keys.current(),
        }
    }
}

/// Ranks keys by their distance, and then by their values.
///
/// If a walk can be limited to an edit distance, each distance gets its own search, so the first
/// few suggestions never pay for a wide one. Any other query is searched once. Its keys at distance
/// 0 are returned immediately, and the others are queued.
#[derive(Clone)]
pub(crate) struct Best<'d> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    /// The distance that the current search is for, or `None` if distances do not matter.
    distance: Option<u32>,
    search: Highest<'d>,
    /// The keys found at greater distances, which are returned later.
    waiting: BTreeMap<u32, VecDeque<Saved<'d>>>,
    /// The current key, once the search has ended.
    from_waiting: Option<Saved<'d>>,
}

impl<'d> Best<'d> {
    pub fn by_value(view: &'d View<'d>, plan: Arc<Plan>) -> Self {
        Self::new(view, plan, None)
    }

    pub fn by_distance(view: &'d View<'d>, plan: Arc<Plan>) -> Self {
        Self::new(view, plan, Some(0))
    }

    fn new(view: &'d View<'d>, plan: Arc<Plan>, distance: Option<u32>) -> Self {
        let searched = match distance.filter(|&distance| Some(distance) < plan.most_edits()) {
            Some(fewer_edits) => plan.within_edits(fewer_edits).into(),
            None => plan.clone(),
        };
        let search = Highest::new(view, searched);
        Self { view, plan, distance, search, waiting: BTreeMap::new(), from_waiting: None }
    }

    fn advance_by_distance(&mut self, mut wanted: u32) -> bool {
        while self.from_waiting.is_none() {
            if self.search.advance() {
                let current = self.search.current();
                let distance = self.plan.distance(current.key);
                if distance == wanted {
                    return true;
                } else if distance > wanted {
                    self.waiting.entry(distance).or_default().push_back(Saved::new(current));
                }
            } else if Some(wanted) < self.plan.most_edits() && !self.plan.meter.is_stopped() {
                wanted += 1;
                *self = Self::new(self.view, self.plan.clone(), Some(wanted));
            } else {
                break;
            }
        }
        let Some(mut nearest) = self.waiting.first_entry() else { return false };
        self.from_waiting = nearest.get_mut().pop_front();
        if nearest.get().is_empty() {
            nearest.remove();
        }
        true
    }
}

impl<'d> Source<'d> for Best<'d> {
    fn advance(&mut self) -> bool {
        let is_at_key = match self.distance {
            Some(wanted) => self.advance_by_distance(wanted),
            None => self.search.advance(),
        };
        is_at_key && self.plan.meter.charge(Steps(1))
    }

    fn current(&self) -> Current<'_, 'd> {
        match &self.from_waiting {
            Some(saved) => saved.current(&self.plan),
            None => self.search.current(),
        }
    }
}
