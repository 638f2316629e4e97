//! What the substring index costs, in the nanoseconds of [`walk::cost`](crate::walk::cost).

use crate::graph::Keys;
use crate::walk::cost::{packed, tallying, tallying_a_slot_in_place, walking, walking_in_place};

/// What one form of the keys takes for some operations.
struct Costs {
    /// A step of the backward pass, and its share of extracting the hit's keys.
    step: u64,
    extraction: u64,
    /// Taking the next id from a ranking and extracting its key.
    ranked_key: u64,
}

const PACKED: Costs = Costs { step: 250, extraction: 120, ranked_key: 1200 };
const FLAT: Costs = Costs { step: 14, extraction: 6, ranked_key: 300 };
/// Its steps backwards are packed ones. They count for less, because a walk through the records with
/// a pattern takes half as long again as its estimate.
const RECORDS_ONLY: Costs = Costs { step: 160, ..FLAT };

/// Putting a hit into a ranking, for each of the steps that found it.
const RANKED_HIT: u64 = 20;

/// Folding a key and testing it.
const FOLDED_KEY: u64 = 60;

/// In an automaton with more slots, most backward steps miss the cache and take twice as long.
const CACHED_SLOTS: u64 = 1 << 21;
/// A pattern has at most so many hits for each slot, however many trie nodes a file claims. That
/// bounds the memory of a query by the size of the file.
const MOST_STEPS_FOR_A_SLOT: u64 = 4;
/// The walk beside a probe gets one part in so many of the probe's time. It is wasted if the pattern
/// is rare, and a small share finds the first keys of a common one.
const PROBE_TIME_FOR_WALK_TIME: u64 = 16;

/// What a query will do with its candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    ListInOrder,
    ListInAnyOrder,
    Rank,
    Count,
    /// A count by one pattern, whose walk does not go below a shared state again and again.
    Tally,
}

fn costs(keys: &Keys<'_>) -> Costs {
    if keys.in_edges.is_some() {
        FLAT
    } else if keys.has_all_records() {
        RECORDS_ONLY
    } else {
        let Costs { step, extraction, ranked_key } = PACKED;
        let [step, extraction, ranked_key] =
            [step, extraction, ranked_key].map(|cost| packed(keys, cost));
        Costs { step, extraction, ranked_key }
    }
}

/// A step of the backward pass, and its share of what `goal` does with the hit.
fn step(keys: &Keys<'_>, goal: Goal) -> u64 {
    let Costs { step, extraction, .. } = costs(keys);
    // A tally misses the cache as often, so its budget stays the same.
    let is_slower = keys.automaton.slot_count() > CACHED_SLOTS && goal != Goal::Tally;
    let step = if is_slower { 2 * step } else { step };
    let needs_only_ids =
        matches!(goal, Goal::Rank | Goal::Count | Goal::Tally) && keys.graph().counts_keys;
    let ranking = if goal == Goal::Rank { RANKED_HIT } else { 0 };
    ranking + if needs_only_ids { step } else { step + extraction }
}

/// The steps of the backward pass that take as long as searching `walked` of the `keys` by a walk.
pub(super) fn budget(keys: &Keys<'_>, walked: u64, goal: Goal) -> u64 {
    let time = if goal == Goal::Tally { tallying(keys, walked) } else { walking(keys, walked) };
    let steps = time / step(keys, goal);
    steps.min(MOST_STEPS_FOR_A_SLOT * keys.automaton.slot_count())
}

/// Whether a tally of all `keys` is quicker than folding and testing so many `candidates`.
pub(super) fn tally_beats_testing(keys: &Keys<'_>, candidates: u64) -> bool {
    let testing = walking(keys, candidates).saturating_add(candidates.saturating_mul(FOLDED_KEY));
    tallying(keys, keys.len()) < testing
}

/// The candidates that a query may try for so many `steps` of the backward pass: at least one.
pub(super) fn allowance(keys: &Keys<'_>, steps: u64, goal: Goal) -> u64 {
    let time = steps.saturating_mul(step(keys, goal));
    match goal {
        Goal::Rank => 1 + time / costs(keys).ranked_key,
        Goal::Tally => 1 + time / PROBE_TIME_FOR_WALK_TIME / tallying_a_slot_in_place(keys),
        _ => 1 + time / PROBE_TIME_FOR_WALK_TIME / walking_in_place(keys, 1).max(1),
    }
}
