//! What the substring index costs, compared with a [walk](crate::walk::cost).

use crate::graph::Keys;
use crate::meter::{Nanos, Steps};
use crate::walk::cost::{packed, tallying, tallying_a_slot_in_place, walking, walking_in_place};

/// The measured time of each operation, for one form of the dictionary.
struct Costs {
    /// One step of the backward pass. `extraction` is the step's share of extracting the hit's
    /// keys.
    step: Nanos,
    extraction: Nanos,
    /// Taking the next id from a ranking and extracting its key.
    ranked_key: Nanos,
}

const PACKED: Costs = Costs { step: Nanos(250), extraction: Nanos(120), ranked_key: Nanos(1200) };
const FLAT: Costs = Costs { step: Nanos(14), extraction: Nanos(6), ranked_key: Nanos(300) };
/// Without in-edges, backward steps use the packed form. Their cost is understated here on purpose,
/// because a walk through the records with a pattern takes 1.5 times its estimate.
const RECORDS_ONLY: Costs = Costs { step: Nanos(160), ..FLAT };

/// Adding a hit to a ranking, per step that it took to find the hit.
const RANKED_HIT: Nanos = Nanos(20);

/// Folding a key and testing it.
const FOLDED_KEY: Nanos = Nanos(60);

/// If an automaton has more slots than this, most backward steps miss the cache and take twice as
/// long.
const CACHED_SLOTS: u64 = 1 << 21;
/// No budget exceeds this many steps per slot, however many trie nodes a file claims. That bounds the
/// memory of a query by the size of the file.
const MOST_STEPS_PER_SLOT: Steps = Steps(4);
/// The walk that alternates with a probe gets 1/16 of the probe's time. That time is wasted if the
/// pattern is rare, and a small share is enough to find the first keys of a common pattern.
const PROBE_TIME_PER_WALK_TIME: u64 = 16;

/// What a query will do with its candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    ListInOrder,
    ListInAnyOrder,
    Rank,
    Count,
    /// Counting the keys that contain one pattern. A walk for this visits each shared state only
    /// once.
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

/// Returns the cost of a step of the backward pass, including its share of what `goal` does with the hit.
fn step(keys: &Keys<'_>, goal: Goal) -> Nanos {
    let Costs { mut step, extraction, .. } = costs(keys);
    // A tally misses the cache as often as the index does, so its budget stays the same.
    if keys.automaton.slot_count() > CACHED_SLOTS && goal != Goal::Tally {
        step = step * 2;
    }
    if goal == Goal::Rank {
        step += RANKED_HIT;
    }
    let needs_only_ids =
        matches!(goal, Goal::Rank | Goal::Count | Goal::Tally) && keys.graph().counts_keys;
    if needs_only_ids { step } else { step + extraction }
}

/// Returns the number of backward steps that take as long as a walk over `walked` of the `keys`.
pub(super) fn budget(keys: &Keys<'_>, walked: u64, goal: Goal) -> Steps {
    let time = if goal == Goal::Tally { tallying(keys, walked) } else { walking(keys, walked) };
    time.in_steps_of(step(keys, goal)).min(MOST_STEPS_PER_SLOT * keys.automaton.slot_count())
}

/// Whether a tally of all `keys` is quicker than folding and testing this many `candidates`.
pub(super) fn tally_beats_testing(keys: &Keys<'_>, candidates: u64) -> bool {
    tallying(keys, keys.len()) < walking(keys, candidates) + FOLDED_KEY * candidates
}

/// Returns the number of candidates that a query may try after the index has taken `steps` backward
/// steps. The result is at least one.
pub(super) fn candidate_budget(keys: &Keys<'_>, steps: Steps, goal: Goal) -> u64 {
    let probing = steps.at(step(keys, goal));
    let (time, per_candidate) = match goal {
        Goal::Rank => (probing, costs(keys).ranked_key),
        Goal::Tally => (probing / PROBE_TIME_PER_WALK_TIME, tallying_a_slot_in_place(keys)),
        _ => (probing / PROBE_TIME_PER_WALK_TIME, walking_in_place(keys, 1)),
    };
    time.in_steps_of(per_candidate).0.saturating_add(1)
}
