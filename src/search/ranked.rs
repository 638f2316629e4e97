//! The keys that meet a query, the best first.

use alloc::{boxed::Box, sync::Arc};
use core::marker::PhantomData;

use super::by_value::ByValue;
use super::found::Listing;
use super::joint_ranking::JointRanking;
use crate::Value;
use crate::entry::{Current, Source, entries};
use crate::graph::View;
use crate::planner::Goal;
use crate::query::Plan;

/// The keys that meet a [`Query`](crate::Query), the best first, with their values.
///
/// Made by [`Dictionary::highest`](crate::Dictionary::highest) and
/// [`Dictionary::nearest`](crate::Dictionary::nearest).
#[derive(Clone)]
pub struct Ranked<'d, V> {
    source: Best<'d>,
    value: PhantomData<fn() -> V>,
}

/// The keys that start with a prefix, highest value first and ties in byte order.
///
/// Made by [`Dictionary::completions`](crate::Dictionary::completions).
#[derive(Clone)]
pub struct Completions<'d, V = u64> {
    source: Highest<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Ranked of Best<'d>);
entries!(Completions of Highest<'d>);

/// Keys by their values.
#[derive(Clone)]
pub(crate) enum Highest<'d> {
    ByValue(JointRanking<ByValue<'d>>),
    /// The values have no weights, so all tie.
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

/// Keys a distance at a time, so that the first few suggestions cost no wide search. At one
/// distance they come by their values.
#[derive(Clone)]
pub(crate) struct Best<'d> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    /// The distance of the keys that come now, unless they come by their values alone.
    distance: Option<u32>,
    /// The least greater distance that a key may have, as far as that is known.
    next_distance: Option<u32>,
    /// The keys at the current distance, among others that are skipped.
    keys: Highest<'d>,
}

impl<'d> Best<'d> {
    pub fn by_value(view: &'d View<'d>, plan: Arc<Plan>) -> Self {
        let keys = Highest::new(view, plan.clone());
        Self { view, plan, distance: None, next_distance: None, keys }
    }

    /// Starts with the keys at `distance`.
    pub fn by_distance(view: &'d View<'d>, plan: Arc<Plan>, distance: u32) -> Self {
        let has_more_edits = plan.most_edits().is_some_and(|most| distance < most);
        let searched =
            if has_more_edits { plan.within_edits(distance).into() } else { plan.clone() };
        let keys = Highest::new(view, searched);
        let next_distance = has_more_edits.then(|| distance + 1);
        Self { view, plan, distance: Some(distance), next_distance, keys }
    }
}

impl<'d> Source<'d> for Best<'d> {
    fn advance(&mut self) -> bool {
        loop {
            let is_at_key = self.keys.advance();
            let Some(wanted) = self.distance else { return is_at_key };
            if !is_at_key {
                let Some(next) = self.next_distance else { return false };
                *self = Self::by_distance(self.view, self.plan.clone(), next);
                continue;
            }
            let distance = self.plan.distance(self.current().key);
            if distance == wanted {
                return true;
            } else if distance > wanted && self.next_distance.is_none_or(|next| distance < next) {
                self.next_distance = Some(distance);
            }
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        self.keys.current()
    }
}
