//! What walking and decoding cost.
//!
//! The figures are nanoseconds, measured on the corpora of the benchmark. Only their ratios matter,
//! and no answer depends on them.

use crate::graph::Keys;

/// A step of the walk through packed states.
const PACKED_STEP: u64 = 80;
/// A wavelet tree makes that step, and one backwards, so many times as slow.
const WAVELET_FACTOR: u64 = 5;
/// Decoding, for each slot of the automaton.
const DECODED_SLOT: u64 = 40;
const DECODED_WAVELET_SLOT: u64 = 60;
/// Walking through records with a pattern: for each trie node, and more for each key.
const FLAT_NODE: u64 = 3;
const FLAT_KEY: u64 = 20;
/// Counting through records, for each slot of the automaton.
const TALLIED_SLOT: u64 = 4;

/// The caller of a walk may stop at any key. So the walk first spends a share of what decoding
/// costs, and decoding then makes it only a few times slower at worst. The share is one in so
/// many: small if the walk knows that much lies ahead, and large if it has to guess.
const SHARE_IF_MUCH_LIES_AHEAD: u64 = 16;
const SHARE_IF_NOTHING_IS_KNOWN: u64 = 2;
/// Walking through records takes about a third of the time, so decoding saves this many percent.
const SAVED_PERCENT: u64 = 67;

/// What a step through the packed `keys` costs, if it costs `in_planes` with the usual symbols.
pub(crate) fn packed(keys: &Keys<'_>, in_planes: u64) -> u64 {
    if keys.automaton.has_wavelet_tree() { WAVELET_FACTOR * in_planes } else { in_planes }
}

fn decoding(keys: &Keys<'_>) -> u64 {
    let slot = if keys.automaton.has_wavelet_tree() { DECODED_WAVELET_SLOT } else { DECODED_SLOT };
    keys.automaton.slot_count() * slot
}

/// Whether a walk should decode the dictionary. It has taken `steps` packed steps, and has about
/// `steps_ahead` more to take, if that is known.
pub(super) fn decoding_pays(keys: &Keys<'_>, steps: u64, steps_ahead: Option<u64>) -> bool {
    let spent = steps.saturating_mul(packed(keys, PACKED_STEP));
    let Some(steps_ahead) = steps_ahead else {
        return spent >= decoding(keys) / SHARE_IF_NOTHING_IS_KNOWN;
    };
    let saved = steps_ahead.saturating_mul(packed(keys, PACKED_STEP)) / 100 * SAVED_PERCENT;
    spent >= decoding(keys) / SHARE_IF_MUCH_LIES_AHEAD && saved >= decoding(keys)
}

/// The trie nodes that a walk over `walked` of the `keys` passes.
fn nodes(keys: &Keys<'_>, walked: u64) -> u64 {
    let nodes_of_a_key = keys.automaton.summary.trie_nodes as f64 / keys.len().max(1) as f64;
    (walked as f64 * nodes_of_a_key) as u64
}

fn through_records(keys: &Keys<'_>, walked: u64) -> u64 {
    nodes(keys, walked).saturating_mul(FLAT_NODE).saturating_add(walked.saturating_mul(FLAT_KEY))
}

/// What it costs to search `walked` of the `keys` in the form that they have.
pub(crate) fn walking_in_place(keys: &Keys<'_>, walked: u64) -> u64 {
    if keys.has_all_records() {
        through_records(keys, walked)
    } else {
        nodes(keys, walked).saturating_mul(packed(keys, PACKED_STEP))
    }
}

/// What it costs to search `walked` of the `keys`, by a walk that decodes them if that pays.
pub(crate) fn walking(keys: &Keys<'_>, walked: u64) -> u64 {
    let in_place = walking_in_place(keys, walked);
    if !keys.may_decode() {
        return in_place;
    }
    in_place.min(through_records(keys, walked).saturating_add(decoding(keys)))
}

/// What a step of a tally costs in the form that the `keys` have.
pub(crate) fn tallying_a_slot_in_place(keys: &Keys<'_>) -> u64 {
    if keys.has_all_records() { TALLIED_SLOT } else { packed(keys, PACKED_STEP) }
}

/// What it costs to count the hits of a pattern among `walked` of the `keys`. The work below shared states
/// is shared too, so that this goes by the slots of the automaton, and not by the nodes of the trie.
pub(crate) fn tallying(keys: &Keys<'_>, walked: u64) -> u64 {
    let share = walked as f64 / keys.len().max(1) as f64;
    let slots = (keys.automaton.slot_count() as f64 * share) as u64;
    let in_place = slots.saturating_mul(tallying_a_slot_in_place(keys));
    if !keys.may_decode() {
        return in_place;
    }
    in_place.min(slots.saturating_mul(TALLIED_SLOT).saturating_add(decoding(keys)))
}
