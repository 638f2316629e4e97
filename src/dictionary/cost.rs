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
const PACKED_BACKWARD_STEP: u64 = 180;
const PACKED_SPELLING: u64 = 120;
const FLAT_BACKWARD_STEP: u64 = 14;
const FLAT_SPELLING: u64 = 6;

/// What a query will do with its hits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Listing,
    Counting,
}

fn decoding(keys: &Keys<'_>) -> u64 {
    keys.automaton.slot_count() * DECODED_SLOT
}

/// Whether a walk should decode the dictionary, after `steps` packed steps and with so many more
/// ahead, if that is known.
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

/// The steps of the backward pass that take as long as searching all keys by a walk.
pub(super) fn backward_steps_for_a_walk(keys: &Keys<'_>, purpose: Purpose) -> u64 {
    let summary = keys.automaton.summary;
    let flat_walk = summary.trie_nodes.saturating_mul(FLAT_NODE);
    let flat_walk = flat_walk.saturating_add(summary.keys.saturating_mul(FLAT_KEY));
    let (walk, step, spelling) = if keys.is_flat() {
        (flat_walk, FLAT_BACKWARD_STEP, FLAT_SPELLING)
    } else if keys.may_decode() {
        (flat_walk.saturating_add(decoding(keys)), PACKED_BACKWARD_STEP, PACKED_SPELLING)
    } else {
        (summary.trie_nodes.saturating_mul(PACKED_STEP), PACKED_BACKWARD_STEP, PACKED_SPELLING)
    };
    let spells = purpose == Purpose::Listing || !keys.graph().counts_keys;
    let steps = walk / if spells { step + spelling } else { step };
    // However many trie nodes a file claims, the hits that a query holds are bounded by its size.
    steps.min(keys.automaton.patience() / 4)
}
