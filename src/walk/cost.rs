//! What walking and decoding cost, as measured on the corpora of the benchmark.

use crate::graph::Keys;
use crate::meter::{Nanos, Steps};

/// A step of the walk through packed states.
const PACKED_STEP: Nanos = Nanos(80);
/// With a wavelet tree, forward and backward steps are this many times slower.
const WAVELET_FACTOR: u64 = 5;
/// The cost of decoding one slot of the automaton.
const DECODED_SLOT: Nanos = Nanos(40);
const DECODED_WAVELET_SLOT: Nanos = Nanos(60);
/// The cost of searching records for a pattern: per trie node, and additionally per key.
const FLAT_NODE: Nanos = Nanos(3);
const FLAT_KEY: Nanos = Nanos(20);
/// The cost of counting through records, per slot of the automaton.
const TALLIED_SLOT: Nanos = Nanos(4);

/// The caller of a walk may stop at any key, which would waste the decoding. So a walk first spends
/// a fraction of the cost of decoding, which limits the worst case to a few times slower. The
/// fraction is 1/16 if the walk knows that many keys lie ahead, and 1/2 if it has to guess.
const DIVISOR_IF_MUCH_LIES_AHEAD: u64 = 16;
const DIVISOR_IF_NOTHING_IS_KNOWN: u64 = 2;
/// Walking through records takes about a third of the time, so decoding saves this percentage.
const SAVED_PERCENT: u64 = 67;

/// Returns the cost of a step through the packed `keys`, given its cost when the symbols are stored
/// in planes.
pub(crate) fn packed(keys: &Keys<'_>, in_planes: Nanos) -> Nanos {
    if keys.automaton.has_wavelet_tree() { in_planes * WAVELET_FACTOR } else { in_planes }
}

fn decoding(keys: &Keys<'_>) -> Nanos {
    let slot = if keys.automaton.has_wavelet_tree() { DECODED_WAVELET_SLOT } else { DECODED_SLOT };
    slot * keys.automaton.slot_count()
}

/// Whether a walk should decode the dictionary, given the packed steps that it has `taken` and an
/// optional estimate of the steps `ahead`.
pub(super) fn decoding_pays(keys: &Keys<'_>, taken: Steps, ahead: Option<Steps>) -> bool {
    let step = packed(keys, PACKED_STEP);
    let Some(ahead) = ahead else {
        return taken.at(step) >= decoding(keys) / DIVISOR_IF_NOTHING_IS_KNOWN;
    };
    let saved = ahead.at(step) / 100 * SAVED_PERCENT;
    taken.at(step) >= decoding(keys) / DIVISOR_IF_MUCH_LIES_AHEAD && saved >= decoding(keys)
}

/// Estimates the number of trie nodes that a walk over `walked` of the `keys` visits.
fn nodes(keys: &Keys<'_>, walked: u64) -> Steps {
    let nodes_of_a_key = keys.automaton.summary.trie_nodes as f64 / keys.len().max(1) as f64;
    Steps((walked as f64 * nodes_of_a_key) as u64)
}

fn through_records(keys: &Keys<'_>, walked: u64) -> Nanos {
    nodes(keys, walked).at(FLAT_NODE) + FLAT_KEY * walked
}

/// Returns the cost of searching `walked` of the `keys` without decoding them.
pub(crate) fn walking_in_place(keys: &Keys<'_>, walked: u64) -> Nanos {
    if keys.has_all_records() {
        through_records(keys, walked)
    } else {
        nodes(keys, walked).at(packed(keys, PACKED_STEP))
    }
}

/// Returns the cost of searching `walked` of the `keys` by a walk that decodes them if that pays.
pub(crate) fn walking(keys: &Keys<'_>, walked: u64) -> Nanos {
    let in_place = walking_in_place(keys, walked);
    if !keys.may_decode() {
        return in_place;
    }
    in_place.min(through_records(keys, walked) + decoding(keys))
}

/// Returns the cost of one step of a tally that does not decode the `keys`.
pub(crate) fn tallying_a_slot_in_place(keys: &Keys<'_>) -> Nanos {
    if keys.has_all_records() { TALLIED_SLOT } else { packed(keys, PACKED_STEP) }
}

/// Returns the cost of counting the hits of a pattern among `walked` of the `keys`. A tally visits a
/// shared state only once, so this depends on the slots of the automaton and not on the trie nodes.
pub(crate) fn tallying(keys: &Keys<'_>, walked: u64) -> Nanos {
    let share = walked as f64 / keys.len().max(1) as f64;
    let slots = Steps((keys.automaton.slot_count() as f64 * share) as u64);
    let in_place = slots.at(tallying_a_slot_in_place(keys));
    if !keys.may_decode() {
        return in_place;
    }
    in_place.min(slots.at(TALLIED_SLOT) + decoding(keys))
}
