//! Finding the keys that a text starts or ends with, shortest first.

use alloc::{sync::Arc, vec::Vec};
use core::{cmp::Reverse, marker::PhantomData};

use super::found::Listing;
use crate::entry::{Current, Saved, Source, entries};
use crate::graph::View;
use crate::planner::Goal;
use crate::query::Plan;
use crate::support::sorting::sort_rarely;
use crate::{Result, Value};

/// An iterator over the keys that a text starts or ends with, shortest first.
///
/// Made by [`Dictionary::affixes`](crate::Dictionary::affixes).
#[derive(Clone)]
pub struct Affixes<'d, V> {
    source: Farthest<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Affixes of Farthest<'d>);

impl<V: Value> Affixes<'_, V> {
    /// Keeps only the longest key. If case or accents are ignored, several keys may tie.
    #[must_use]
    pub fn longest(mut self) -> Self {
        let Farthest { keys, passed, .. } = &mut self.source;
        let least_distance = keys.last().map_or(0, |last| last.distance);
        *passed = keys.partition_point(|key| key.distance > least_distance).max(*passed);
        self
    }
}

/// Collects a listing and sorts it by descending distance, and then in byte order.
#[derive(Clone)]
pub(crate) struct Farthest<'d> {
    view: &'d View<'d>,
    plan: Arc<Plan>,
    keys: Vec<Affix<'d>>,
    /// The number of keys returned so far.
    passed: usize,
}

#[derive(Clone)]
struct Affix<'d> {
    distance: u32,
    entry: Saved<'d>,
}

impl<'d> Farthest<'d> {
    pub fn new(view: &'d View<'d>, plan: Arc<Plan>) -> Result<Self> {
        let mut listing = Listing::new(view, plan.clone(), Goal::ListInOrder);
        let mut keys = Vec::new();
        while listing.advance() {
            let current = listing.current();
            keys.push(Affix { distance: current.distance(), entry: Saved::new(current) });
        }
        plan.meter.result()?;
        sort_rarely(&mut keys, |key| Reverse(key.distance));
        Ok(Self { view, plan, keys, passed: 0 })
    }
}

impl<'d> Source<'d> for Farthest<'d> {
    fn advance(&mut self) -> bool {
        let has_more = self.passed < self.keys.len();
        self.passed += usize::from(has_more);
        has_more
    }

    fn current(&self) -> Current<'_, 'd> {
        match self.keys[..self.passed].last() {
            Some(affix) => affix.entry.current(&self.plan),
            None => Current::new(&self.view.parts[0], &[], None),
        }
    }
}
