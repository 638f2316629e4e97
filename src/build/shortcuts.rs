//! Choosing the edges that get shortcuts.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::encode::Numbered;
use super::trie::Edge;
use crate::dictionary::{NewHub, Shortcuts};

/// About the bytes that an edge of a fork takes with the hub that it enters, and that a run takes
/// besides its own. No hub and edge take four times as much.
const EDGE_BYTES: u64 = 11;
const RUN_BYTES: u64 = 9;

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

    /// Adds runs along `path`, which starts at the state of `hub`.
    fn add_runs(&mut self, mut hub: usize, path: impl Iterator<Item = Edge>) {
        for run in path.collect::<Vec<_>>().chunks(Shortcuts::MAX_LEN) {
            let target = self.of(run[run.len() - 1].target);
            self.all[hub].run = Some((run.iter().map(|edge| edge.label).collect(), target));
            hub = target;
        }
    }
}

/// Takes the edges that save the most steps per byte if every key is looked up once, each with its
/// tail, until they fill about `room` bytes. An edge that fewer than `min_keys` keys pass is left.
pub(super) fn choose(numbered: &Numbered<'_>, room: u64, min_keys: u64, ids: bool) -> Vec<NewHub> {
    let mut offers = Vec::new();
    let busy = |&state: &u32| numbered.paths(state) * numbered.keys(state) >= min_keys;
    for state in (0..numbered.graph.len()).filter(busy) {
        let forks = only_edge(numbered, state).is_none();
        if !forks && !numbered.is_shared(state) && state != numbered.root() {
            continue;
        }
        for (label, child, before) in numbered.children(state, 0).take(Shortcuts::MAX_LEN) {
            let keys = numbered.paths(state) * numbered.keys(child);
            if keys >= min_keys {
                let steps = 1 + tail(numbered, child).count() as u64;
                let bytes = EDGE_BYTES + steps + if forks && steps > 1 { RUN_BYTES } else { 0 };
                offers.push((
                    Reverse(keys.saturating_mul(16 * steps) / bytes),
                    state,
                    label,
                    child,
                    before,
                    bytes,
                ));
            }
        }
    }
    offers.sort_unstable();

    let mut hubs = Hubs { numbered, all: Vec::new(), numbers: HashMap::new() };
    hubs.of(numbered.root());
    let mut room = room.min(Shortcuts::MAX_BYTES / 4);
    for (_, state, label, child, before, bytes) in offers {
        let Some(left) = room.checked_sub(bytes) else { continue };
        room = left;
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
