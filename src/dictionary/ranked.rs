//! The keys that meet a query, the best first.
//!
//! Keys come a distance at a time, so that the first few suggestions cost no wide search. At one
//! distance, [`ByValue`] orders them if the values are numbers, and otherwise they are in byte order.

use alloc::{boxed::Box, sync::Arc};
use core::marker::PhantomData;

use super::by_value::ByValue;
use super::entry::{Current, Source, entries};
use super::merged::Merged;
use super::{Found, Value, View};
use crate::query::Plan;

/// The keys that meet a [`Query`](crate::Query), the best first, with their values.
///
/// Made by [`Dictionary::highest`](super::Dictionary::highest) and
/// [`Dictionary::nearest`](super::Dictionary::nearest).
#[derive(Clone)]
pub struct Ranked<'d, V> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    /// The distance of the keys that come now, if they come by distance.
    distance: Option<u32>,
    /// The least greater distance that a key may have, as far as that is known.
    next_distance: Option<u32>,
    /// The keys at the current distance. It yields nearer ones too, which are skipped.
    order: Listing<'d>,
    value: PhantomData<fn() -> V>,
}

#[derive(Clone)]
enum Listing<'d> {
    ByValue(Merged<'d, ByValue<'d>>),
    ByKey(Box<Found<'d, ()>>),
}

impl<'d, V: Value> Ranked<'d, V> {
    /// Starts at `distance`, or ranks all keys by value alone.
    pub(super) fn new(view: &'d View<'d>, plan: Arc<Plan>, distance: Option<u32>) -> Self {
        let most_edits = distance.unwrap_or(u32::MAX);
        let parts = view.parts_with(&[], plan.bounds());
        let order =
            match parts.iter().map(|part| ByValue::new(part, plan.clone(), most_edits)).collect() {
                Some(rankings) => Listing::ByValue(Merged::new(rankings)),
                None => Listing::ByKey(Found::new(parts, plan.clone(), most_edits).into()),
            };
        let has_more_edits = plan.most_edits().is_some_and(|limit| most_edits < limit);
        let next_distance = has_more_edits.then(|| most_edits + 1);
        Self { view, plan, distance, next_distance, order, value: PhantomData }
    }
}

impl<'d, V: Value> Source<'d> for Ranked<'d, V> {
    fn advance(&mut self) -> bool {
        loop {
            let is_at_key = match &mut self.order {
                Listing::ByValue(keys) => keys.advance(),
                Listing::ByKey(keys) => keys.advance(),
            };
            let Some(wanted) = self.distance else { return is_at_key };
            if !is_at_key {
                let Some(next) = self.next_distance else { return false };
                *self = Self::new(self.view, self.plan.clone(), Some(next));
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
        match &self.order {
            Listing::ByValue(keys) => keys.current(),
            Listing::ByKey(keys) => keys.current(),
        }
    }
}

entries!([V: Value] Ranked<'d, V>, V);
