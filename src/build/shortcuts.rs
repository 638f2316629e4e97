//! Choosing the edges that get shortcuts.

use std::collections::{BinaryHeap, HashMap};

use super::encode::Numbered;
use super::trie::Edge;
use crate::dictionary::{NewHub, Shortcuts};

/// About the bytes that a hub takes, its share of the hash table if it is shared, an edge of a fork,
/// and a run besides its string. Nothing takes four times as much as that.
const HUB_BYTES: u64 = 6;
const TABLE_BYTES: u64 = 6;
const EDGE_BYTES: u64 = 6;
const RUN_BYTES: u64 = 3;

/// The hubs so far.
struct Hubs<'n> {
    numbered: &'n Numbered<'n>,
    all: Vec<NewHub>,
    numbers: HashMap<u32, usize>,
}

/// The edge of `state`, if that is its only slot.
fn only_edge(numbered: &Numbered<'_>, state: u32) -> Option<Edge> {
    match numbered.graph.edges(state) {
        [edge] if !numbered.graph.accepts(state) => Some(*edge),
        _ => None,
    }
}

/// The unbranched path from `state` on, as far as no other path joins it.
fn tail(numbered: &Numbered<'_>, state: u32) -> impl Iterator<Item = Edge> {
    let onward = |state: u32| only_edge(numbered, state).filter(|_| !numbered.is_shared(state));
    std::iter::successors(onward(state), move |edge| onward(edge.target))
}

impl Hubs<'_> {
    /// The number of the hub of `state`, which is added if it is new.
    fn of(&mut self, state: u32) -> usize {
        let Self { numbered, all, numbers } = self;
        *numbers.entry(state).or_insert_with(|| {
            let (accepts, shared) = (numbered.graph.accepts(state), numbered.is_shared(state));
            all.push(NewHub {
                state: numbered.number(state),
                accepts,
                shared,
                ..NewHub::default()
            });
            all.len() - 1
        })
    }

    /// The bytes that it takes for `state` to have a hub.
    fn cost(&self, state: u32) -> u64 {
        match (self.numbers.contains_key(&state), self.numbered.is_shared(state)) {
            (true, _) => 0,
            (false, true) => HUB_BYTES + TABLE_BYTES,
            (false, false) => HUB_BYTES,
        }
    }

    /// Adds runs along `path`, which starts at the state of `hub`.
    fn add_runs(&mut self, mut hub: usize, path: impl Iterator<Item = Edge>) {
        for run in path.collect::<Vec<_>>().chunks(Shortcuts::MAX_LEN) {
            let target = self.of(run[run.len() - 1].target);
            self.all[hub].run = Some((run.iter().map(|edge| edge.label).collect(), target));
            hub = target;
        }
    }
}

/// An edge with its tail.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    /// The steps that it saves per byte, if every key is looked up once.
    worth: u64,
    state: u32,
    label: u8,
    child: u32,
    /// The keys below `state` that come before the edge.
    before: u64,
    /// What it takes besides the hubs at its two ends.
    bytes: u64,
    end: u32,
}

/// The edges of `state` that at least `min_keys` keys pass.
fn offers(numbered: &Numbered<'_>, state: u32, min_keys: u64) -> impl Iterator<Item = Offer> {
    let forks = only_edge(numbered, state).is_none();
    numbered.children(state, 0).take(Shortcuts::MAX_LEN).filter_map(
        move |(label, child, before)| {
            let keys = Some(numbered.paths(state) * numbered.keys(child))
                .filter(|&keys| keys >= min_keys)?;
            let (len, end) =
                tail(numbered, child).fold((0, child), |(len, _), edge| (len + 1, edge.target));
            let bytes = match (forks, len) {
                (true, 0) => EDGE_BYTES,
                (true, _) => EDGE_BYTES + HUB_BYTES + RUN_BYTES + len,
                (false, _) => RUN_BYTES + 1 + len,
            };
            // An edge into a shared state is mostly a back edge, which takes twice as long. The hub
            // there mostly exists already.
            let (steps, hub) =
                if numbered.is_shared(end) { (len + 2, 0) } else { (len + 1, HUB_BYTES) };
            let worth = keys.saturating_mul(16 * steps) / (bytes + hub);
            Some(Offer { worth, state, label, child, before, bytes, end })
        },
    )
}

/// Takes the best offers until they fill about `room` bytes. A query finds the hubs of the root and of
/// shared states by itself, and any other only through a shortcut, so its edges are offered then.
pub(super) fn choose(numbered: &Numbered<'_>, room: u64, min_keys: u64, ids: bool) -> Vec<NewHub> {
    let mut hubs = Hubs { numbered, all: Vec::new(), numbers: HashMap::new() };
    hubs.of(numbered.root());
    let mut room = room.min(Shortcuts::MAX_BYTES / 4);
    let found = (0..numbered.graph.len())
        .filter(|&state| numbered.is_shared(state) || state == numbered.root());
    let mut open: BinaryHeap<_> =
        found.flat_map(|state| offers(numbered, state, min_keys)).collect();
    while let Some(Offer { state, label, child, before, bytes, end, .. }) = open.pop() {
        let Some(left) = room.checked_sub(bytes + hubs.cost(state) + hubs.cost(end)) else {
            continue;
        };
        room = left;
        if !numbered.is_shared(end) {
            open.extend(offers(numbered, end, min_keys));
        }
        let source = hubs.of(state);
        if let Some(edge) = only_edge(numbered, state) {
            hubs.add_runs(source, [edge].into_iter().chain(tail(numbered, child)));
        } else {
            let target = hubs.of(child);
            hubs.all[source].edges.push((
                label,
                target,
                if ids { [before, numbered.keys(child)] } else { [0; 2] },
            ));
            hubs.add_runs(target, tail(numbered, child));
        }
    }
    hubs.all.iter_mut().for_each(|hub| hub.edges.sort_unstable());
    hubs.all
}
