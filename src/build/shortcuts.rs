//! Choosing the prefixes that get shortcuts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::encode::Numbered;
use crate::dictionary::{Node, Shortcut};

/// About the bytes that an entry takes without its string.
const ENTRY_BYTES: u64 = 10;
/// A prefix of fewer keys is not busy.
const MIN_KEYS: u64 = 2;

/// A trie node at which keys branch or end, with the path from the one above it.
struct Candidate {
    string: Vec<u8>,
    state: u32,
    id: u64,
    /// The candidates below it that were chosen.
    children: Vec<usize>,
}

/// Grows the table from the root until it takes about `room` bytes, always by the entry that saves
/// the most steps per byte when every key is looked up once. The entries come in level order.
pub(super) fn choose(numbered: &Numbered<'_>, mut room: u64, ids: bool) -> Vec<Shortcut> {
    let graph = numbered.graph;
    let mut candidates =
        vec![Candidate { string: vec![], state: numbered.root(), id: 0, children: vec![] }];
    let mut offers = BinaryHeap::new();
    let mut chosen = Some(0);
    while let Some(parent) = chosen {
        let Candidate { state, id, .. } = candidates[parent];
        for (label, mut state, id) in
            numbered.children(state, id).filter(|child| numbered.keys(child.1) >= MIN_KEYS)
        {
            let mut string = vec![label];
            while let (false, [only]) = (graph.accepts(state), graph.edges(state)) {
                string.push(only.label);
                state = only.target;
            }
            let (steps, bytes) = (string.len() as u64, ENTRY_BYTES + string.len() as u64);
            let worth = numbered.keys(state).saturating_mul(steps * 16) / bytes;
            offers.push((worth, Reverse(candidates.len()), parent, bytes));
            candidates.push(Candidate { string, state, id, children: vec![] });
        }
        chosen =
            std::iter::from_fn(|| offers.pop()).find_map(|(_, Reverse(child), parent, bytes)| {
                room = room.checked_sub(bytes)?;
                candidates[parent].children.push(child);
                Some(child)
            });
    }

    let (mut order, mut entries) = (vec![0], Vec::new());
    while let Some(&next) = order.get(entries.len()) {
        let Candidate { string, state, id, children } = &mut candidates[next];
        children.sort_unstable();
        order.extend(children.iter());
        let (id, keys) = if ids { (*id, numbered.keys(*state)) } else { (0, 0) };
        let node = Node { state: numbered.number(*state), id, keys };
        entries.push(Shortcut {
            string: std::mem::take(string),
            children: children.len() as u64,
            node,
        });
    }
    entries
}
