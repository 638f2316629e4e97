//! Choosing the states that get records in a partial flat form.
//!
//! A record is worth the packed steps that it saves when every key is looked up once. The choice is
//! greedy: the most steps saved for each byte come first. A query finds the records of the root and
//! of shared states by itself, and any other only through its parent's, so a state is on offer only
//! once it can be reached.

use std::collections::BinaryHeap;

use super::numbered::Numbered;
use crate::automaton::Edge;
use crate::container::FieldsMut;
use crate::flat::{Flat, NewEdge, RecordWriter, Vertex};
use crate::succinct::bits_needed;

/// The fewest keys that must pass a state for it to get a record.
const LEAST_KEYS: u64 = 16;
/// About the bytes that a record's header takes, an edge's label and distance, and a shared state's
/// share of the table.
const HEADER_BYTES: u64 = 3;
const EDGE_BYTES: u64 = 4;
const TABLE_BYTES: u64 = 5;

/// The path of the record of `state`: its stem, and the state of its fork.
fn stem(numbered: &Numbered<'_>, mut state: u32) -> (Vec<u8>, u32) {
    let mut stem = Vec::new();
    while let &[Edge { label, target }] = numbered.graph.edges(state)
        && !numbered.graph.accepts(state)
        && !numbered.is_shared(target)
    {
        stem.push(label);
        state = target;
    }
    (stem, state)
}

/// A record that could be written.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    /// The steps that it saves for each byte, in sixteenths.
    worth: u64,
    state: u32,
    fork: u32,
    bytes: u64,
}

fn offer(numbered: &Numbered<'_>, state: u32, ids: bool) -> Option<Offer> {
    let keys = numbered.paths(state).saturating_mul(numbered.keys(state));
    if keys < LEAST_KEYS {
        return None;
    }
    let (stem, fork) = stem(numbered, state);
    let degree = numbered.graph.edges(fork).len() as u64;
    let count_bytes = bits_needed(numbered.keys(fork)).div_ceil(8).next_power_of_two();
    let counts = if ids { degree.saturating_sub(1) * u64::from(count_bytes) } else { 0 };
    let table = if numbered.is_shared(state) { TABLE_BYTES } else { 0 };
    let bytes = HEADER_BYTES + stem.len() as u64 + degree * EDGE_BYTES + counts + table;

    // A packed step takes twice as long along an edge into a shared state, which is mostly a back
    // edge, and half as long again where there are keys to count.
    let children = numbered.children(fork, 0);
    let into_shared = children.filter(|&(_, child, _)| numbered.is_shared(child));
    let through_back_edges: u64 = into_shared.map(|(_, child, _)| numbered.keys(child)).sum();
    let half_steps = keys.saturating_mul(2 * (stem.len() as u64 + 1) + u64::from(degree > 1));
    let half_steps =
        half_steps.saturating_add(numbered.paths(state).saturating_mul(2 * through_back_edges));
    Some(Offer { worth: half_steps.saturating_mul(8) / bytes, state, fork, bytes })
}

/// Takes the best offers until they fill about `room` bytes, and returns their states, best first.
fn choose(numbered: &Numbered<'_>, mut room: u64, ids: bool) -> Vec<u32> {
    let found_by_queries = |&state: &u32| numbered.is_shared(state) || state == numbered.root();
    let states = (0..numbered.graph.len()).filter(found_by_queries);
    let mut offers: BinaryHeap<_> =
        states.filter_map(|state| offer(numbered, state, ids)).collect();
    let mut chosen = Vec::new();
    while let Some(Offer { state, fork, bytes, .. }) = offers.pop() {
        let Some(left) = room.checked_sub(bytes) else { continue };
        room = left;
        chosen.push(state);
        let children = numbered.graph.edges(fork).iter().map(|edge| edge.target);
        let unshared = children.filter(|&child| !numbered.is_shared(child));
        offers.extend(unshared.filter_map(|child| offer(numbered, child, ids)));
    }
    chosen
}

/// The section of the records that are worth most in at most `room` bytes, if there are any.
pub(super) fn records(numbered: &Numbered<'_>, room: u64, ids: bool) -> Option<Vec<u8>> {
    let chosen = choose(numbered, room, ids);
    if chosen.is_empty() {
        return None;
    }
    // The graph's states are numbered children first, as records have to be written.
    let mut in_order = chosen.clone();
    in_order.sort_unstable();
    let mut writer = RecordWriter::new(2 * chosen.len());
    let mut written = Vec::new();
    let vertex_of = |written: &[Vertex], state| {
        let record = in_order.binary_search(&state).ok().and_then(|nth| written.get(nth));
        record.copied().unwrap_or_else(|| numbered.number(state).into())
    };
    for &state in &in_order {
        let (stem, fork) = stem(numbered, state);
        let edge = |(label, child, before)| NewEdge {
            label,
            target: vertex_of(&written, child),
            keys_before: if ids { before } else { 0 },
        };
        let edges: Vec<NewEdge> = numbered.children(fork, 0).map(edge).collect();
        written.push(writer.fork(&stem, numbered.graph.accepts(fork), &edges));
    }

    let shared = chosen.iter().filter(|&&state| numbered.is_shared(state));
    let shortcuts: Vec<_> =
        shared.map(|&state| (numbered.number(state), vertex_of(&written, state))).collect();
    let records = writer.finish();
    let root = vertex_of(&written, numbered.root());
    let table_len = (shortcuts.len() * 3 / 4).next_power_of_two();
    Some(FieldsMut::collect(|out| Flat::write(out, &records, root, table_len, &shortcuts)))
}
