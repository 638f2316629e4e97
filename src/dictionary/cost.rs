//! What the ways of answering a query cost, so that it can take the cheapest.
//!
//! The figures are nanoseconds, measured on the corpora of the benchmark. Only their ratios matter,
//! and no answer depends on them.

use super::keys::Keys;

/// A step of the depth-first walk through packed states.
const PACKED_STEP: u64 = 80;
/// Decoding, for each slot of the automaton.
const DECODED_SLOT: u64 = 40;
/// Walking through records with a pattern: for each trie node, and more for each key.
const FLAT_NODE: u64 = 3;
const FLAT_KEY: u64 = 20;
/// A step of the backward pass in each form, and its share of spelling the hit.
const PACKED_BACKWARD_STEP: u64 = 250;
const PACKED_SPELLING: u64 = 120;
const FLAT_BACKWARD_STEP: u64 = 14;
const FLAT_SPELLING: u64 = 6;
/// In an automaton with more slots, most backward steps miss the cache and take twice as long.
const CACHED_SLOTS: u64 = 1 << 21;
/// Taking the next id from a ranking and spelling its key, in each form.
const PACKED_RANKED_KEY: u64 = 1200;
const FLAT_RANKED_KEY: u64 = 300;

/// Testing this many keys takes no longer than starting on the index.
pub(super) const FEW_KEYS: u64 = 8;

/// What a query will do with its hits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Listing,
    Counting,
}

fn decoding(keys: &Keys<'_>) -> u64 {
    keys.automaton.slot_count() * DECODED_SLOT
}

/// Whether a walk should decode the dictionary. It has taken `steps` packed steps, and has about
/// `steps_ahead` more to take, if that is known.
///
/// Its caller may stop at any key. So the walk first spends a part of what decoding costs, and
/// decoding then makes it only a few times slower at worst.
pub(super) fn decoding_pays(keys: &Keys<'_>, steps: u64, steps_ahead: Option<u64>) -> bool {
    let spent = steps.saturating_mul(PACKED_STEP);
    match steps_ahead.map(|steps| steps.saturating_mul(PACKED_STEP)) {
        Some(ahead) => spent >= decoding(keys) / 16 && ahead / 3 * 2 >= decoding(keys),
        None => spent >= decoding(keys) / 2,
    }
}

/// What it costs to search so many of the `keys` by a walk.
fn walking(keys: &Keys<'_>, walked: u64, may_decode: bool) -> u64 {
    let nodes_of_a_key = keys.automaton.summary.trie_nodes as f64 / keys.len().max(1) as f64;
    let nodes = (walked as f64 * nodes_of_a_key) as u64;
    let flat = nodes.saturating_mul(FLAT_NODE).saturating_add(walked.saturating_mul(FLAT_KEY));
    let packed = nodes.saturating_mul(PACKED_STEP);
    if keys.is_flat() {
        flat
    } else if may_decode {
        packed.min(flat.saturating_add(decoding(keys)))
    } else {
        packed
    }
}

fn backward_step(keys: &Keys<'_>, purpose: Purpose) -> u64 {
    let (step, spelling) = if keys.is_flat() {
        (FLAT_BACKWARD_STEP, FLAT_SPELLING)
    } else {
        (PACKED_BACKWARD_STEP, PACKED_SPELLING)
    };
    let step = if keys.automaton.slot_count() > CACHED_SLOTS { 2 * step } else { step };
    let spells = purpose == Purpose::Listing || !keys.graph().counts_keys;
    if spells { step + spelling } else { step }
}

/// The steps of the backward pass that take as long as searching `walked` keys by a walk.
pub(super) fn backward_steps_for_walking(keys: &Keys<'_>, walked: u64, purpose: Purpose) -> u64 {
    let steps = walking(keys, walked, keys.may_decode()) / backward_step(keys, purpose);
    // However many trie nodes a file claims, the hits that a query holds are bounded by its size.
    steps.min(keys.automaton.patience() / 4)
}

/// The keys that a walk passes in a sixteenth of the time of so many backward `steps`.
pub(super) fn keys_to_walk_beside(keys: &Keys<'_>, steps: u64) -> u64 {
    let time = steps.saturating_mul(backward_step(keys, Purpose::Listing)) / 16;
    1 + time / walking(keys, 1, false).max(1)
}

/// The keys that can be ranked and spelled by their ids in the time of so many backward `steps`.
pub(super) fn spellings_for(keys: &Keys<'_>, steps: u64) -> u64 {
    let time = steps.saturating_mul(backward_step(keys, Purpose::Counting));
    1 + time / if keys.is_flat() { FLAT_RANKED_KEY } else { PACKED_RANKED_KEY }
}
