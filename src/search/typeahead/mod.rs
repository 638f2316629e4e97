//! The search behind `typeahead`, which returns entries best first.
//!
//! Entries are found in *phases*. A phase is searched only when the earlier ones have run out of
//! entries.
//!
//! | phase | with weights | without weights |
//! |---|---|---|
//! | equal keys | the spellings of the text | the same |
//! | keys that start with the text | included in the next phase | a walk that skips keys which are too long |
//! | keys that contain the words | highest weight first | all of them |
//! | near keys | highest weight first | a walk as above, below each near start |
//!
//! There are three ways to search a phase. A search by weight pauses as soon as no later key can
//! beat the best waiting entry, and resumes when the next entry is needed. A search of all hits
//! keeps them all, within the limit on temporary memory. A walk that skips long keys is quicker the
//! fewer entries it keeps, so it first keeps one page, then runs again for several pages, and
//! finally for all.

mod buckets;
mod phase;

use alloc::{collections::BinaryHeap, sync::Arc};
use core::{cmp::Reverse, marker::PhantomData};

use super::found::Listing;
use super::ranked::Highest;
use crate::Value;
use crate::entry::{Current, Source, entries};
use crate::graph::View;
use crate::matcher::ShorterThan;
use crate::meter::Steps;
use crate::planner::{Goal, Scope};
use crate::query::{Group, Plan, Typed};
use crate::values::Weight;
use crate::walk::Walker;
use buckets::Buckets;
use phase::{Judge, Phase, Rank, RankedEntry};

/// The number of entries that the first walk of a phase keeps, which fills a typical search box.
/// The next constant is for the second walk.
const FIRST_CAPACITY: usize = 10;
const SECOND_CAPACITY: usize = 160;
/// If the caller takes more entries than fit in temporary memory, each search keeps this many times
/// more than the last.
const GROWTH: usize = 4;
/// The approximate memory for one entry, including its key.
const BYTES_PER_ENTRY: usize = 160;

/// An iterator over the entries for a search box, best first.
///
/// Made by [`Dictionary::typeahead`](crate::Dictionary::typeahead).
#[derive(Clone)]
pub struct Typeahead<'d, V> {
    source: Phases<'d>,
    value: PhantomData<fn() -> V>,
}

entries!(Typeahead of Phases<'d>);

#[derive(Clone)]
pub(crate) struct Phases<'d> {
    view: &'d View<'d>,
    judge: Judge,
    later_phases: &'static [Phase],
    /// The remaining work in the current phase.
    search: PhaseSearch<'d>,
    /// The entries of a search by weight that have not been returned yet, with the best on top.
    waiting: BinaryHeap<Reverse<RankedEntry>>,
    /// The entries of any other search that have not been returned yet.
    sorted: Buckets,
    current: Option<RankedEntry>,
}

#[derive(Clone)]
enum PhaseSearch<'d> {
    Ended,
    /// No remaining key can beat the group and the weight in `best_ahead`.
    ByWeight {
        keys: Highest<'d>,
        best_ahead: (Group, Reverse<Weight>),
    },
    /// The next search of `plan` will keep `capacity` entries.
    Repeated {
        plan: Arc<Plan>,
        capacity: usize,
    },
}

impl<'d> Phases<'d> {
    pub fn new(view: &'d View<'d>, text: &[u8], mut plan: Plan) -> Self {
        let typed = plan.typed.insert(Typed::new(text).into()).clone();
        Self {
            view,
            judge: Judge::new(plan.into(), typed, view.has_weights()),
            later_phases: Phase::all(view.has_weights()),
            search: PhaseSearch::Ended,
            waiting: BinaryHeap::new(),
            sorted: Buckets::default(),
            current: None,
        }
    }

    fn start(&mut self, phase: Phase) {
        let Some(plan) = self.judge.start(phase) else { return };
        let plan = Arc::new(plan);
        self.search = match phase.best_group().filter(|_| self.view.has_weights()) {
            Some(group) => {
                let mut keys = Highest::new(self.view, plan);
                if !keys.advance() {
                    return;
                }
                let best_ahead = (group, Reverse(keys.current().weight()));
                PhaseSearch::ByWeight { keys, best_ahead }
            }
            None if self.judge.ranks_by_length_alone() => {
                PhaseSearch::Repeated { plan, capacity: FIRST_CAPACITY }
            }
            None => PhaseSearch::Repeated { plan, capacity: room(self.view) },
        };
    }

    /// Removes the best entry found so far, if no entry that has not been found yet can beat it.
    fn pop_best(&mut self) -> Option<RankedEntry> {
        let Some(Reverse(best)) = self.waiting.peek() else { return self.sorted.pop_best() };
        if let PhaseSearch::ByWeight { best_ahead, .. } = &self.search
            && *best_ahead <= (best.rank.group, best.rank.weight)
        {
            return None;
        }
        self.waiting.pop().map(|Reverse(best)| best)
    }

    /// Searches a little further, and returns `false` if all phases have ended.
    fn search_on(&mut self) -> bool {
        match &mut self.search {
            PhaseSearch::Ended => {
                let Some(&phase) = self.later_phases.split_off_first() else { return false };
                self.start(phase);
            }
            PhaseSearch::ByWeight { keys, best_ahead } => {
                self.judge.for_each_entry(keys.current(), |rank, entry| {
                    self.waiting.push(Reverse(RankedEntry::new(rank, entry)));
                });
                match keys.advance() {
                    true => best_ahead.1 = Reverse(keys.current().weight()),
                    false => self.search = PhaseSearch::Ended,
                }
            }
            PhaseSearch::Repeated { plan, capacity } => {
                let mut best = BestEntries::new(*capacity, self.current.as_ref());
                best.search(self.view, plan, &mut self.judge);
                match *capacity {
                    _ if !best.is_full() => self.search = PhaseSearch::Ended,
                    FIRST_CAPACITY => *capacity = SECOND_CAPACITY,
                    last => *capacity = last.saturating_mul(GROWTH).max(room(self.view)),
                }
                self.sorted = best.entries;
            }
        }
        true
    }
}

/// Returns the number of entries that fit in temporary memory.
fn room(view: &View<'_>) -> usize {
    (view.parts[0].keys.temporary_memory / BYTES_PER_ENTRY).max(SECOND_CAPACITY)
}

impl<'d> Source<'d> for Phases<'d> {
    fn advance(&mut self) -> bool {
        while self.judge.plan.meter.charge(Steps(1)) {
            if let Some(best) = self.pop_best() {
                self.current = Some(best);
                return true;
            } else if !self.search_on() {
                break;
            }
        }
        false
    }

    fn current(&self) -> Current<'_, 'd> {
        let Some(entry) = &self.current else {
            return Current::new(&self.view.parts[0], &[], None);
        };
        let current = Current::new(self.view.part_of(&entry.key), &entry.key, entry.id);
        Current { value_index: entry.value_index, plan: Some(&self.judge.plan), ..current }
    }
}

/// The best entries that one search of a phase has seen, excluding those already returned.
struct BestEntries<'s> {
    entries: Buckets,
    capacity: usize,
    /// The most recently returned entry. It and all better entries are skipped.
    returned: Option<&'s RankedEntry>,
}

impl<'s> BestEntries<'s> {
    fn new(capacity: usize, returned: Option<&'s RankedEntry>) -> Self {
        Self { entries: Buckets::default(), capacity, returned }
    }

    fn search(&mut self, view: &View<'_>, plan: &Arc<Plan>, judge: &mut Judge) {
        if judge.ranks_by_length_alone() {
            return self.search_shortest(view, plan, judge);
        }
        let mut keys = Listing::new(view, plan.clone(), Goal::ListInOrder);
        while keys.advance() {
            judge.for_each_entry(keys.current(), |rank, entry| self.offer(rank, entry));
        }
    }

    /// Offers the keys that start as `plan` asks, except for those that are too long to be kept.
    fn search_shortest(&mut self, view: &View<'_>, plan: &Plan, judge: &mut Judge) {
        let short_enough =
            |best: &Self| ShorterThan(best.worst().map_or(usize::MAX, |worst| worst.characters));
        let parts = view.parts_with(plan.prefix(), plan.bounds()).iter();
        for part in parts.take_while(|_| !plan.meter.is_stopped()) {
            let starts = Scope::new(&part.keys, plan).starts(part, plan);
            let mut walker = Walker::over(part, short_enough(self), starts.into(), &plan.meter);
            while walker.advance() && !plan.meter.is_stopped() {
                judge.for_each_entry(walker.current(), |rank, entry| self.offer(rank, entry));
                // Keys come in byte order, so a later key has to be shorter to rank higher.
                walker.tighten(short_enough(self));
            }
        }
    }

    fn is_full(&self) -> bool {
        self.entries.len() == self.capacity
    }

    /// If there is no more room, returns the rank that a later entry has to beat.
    fn worst(&self) -> Option<Rank> {
        if self.is_full() { self.entries.worst_rank() } else { None }
    }

    /// Keeps `entry` if it is among the best. Entries must be offered in byte order.
    fn offer(&mut self, rank: Rank, entry: Current<'_, '_>) {
        let was_returned = |last: &RankedEntry| {
            (rank, entry.key, entry.value_index) <= (last.rank, &last.key[..], last.value_index)
        };
        if self.worst().is_some_and(|worst| worst <= rank)
            || self.returned.is_some_and(was_returned)
        {
            return;
        }
        if self.is_full() {
            self.entries.drop_worst();
        }
        self.entries.push(rank, entry);
    }
}
