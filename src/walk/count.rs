//! Counting by a walk, which decodes a packed dictionary if that is quicker.

use alloc::vec::Vec;
use core::cell::LazyCell;

use super::decoding::Decoding;
use super::selection::Selection;
use super::tally::Tally;
use crate::automaton::{Ends, Weighting};
use crate::graph::{Graph, Keys};
use crate::matcher::{FoldedLiteral, Literal};
use crate::meter::{Meter, POLL_INTERVAL, Steps};

/// Returns the number of keys in `selection`.
pub(crate) fn count_selected(keys: &Keys<'_>, selection: Selection, meter: &Meter) -> u64 {
    match selection {
        Selection::Ids(ranges) => ranges.iter().map(|ids| ids.end - ids.start).sum(),
        Selection::Prefixes(keys, Ends::AtKey) => keys.len() as u64,
        Selection::Prefixes(prefixes, Ends::Anywhere) => {
            let anything = Literal::new(&[], Ends::Anywhere);
            count_under(keys, FoldedLiteral::exact(&anything), Weighting::Keys, &prefixes, meter)
        }
    }
}

/// Counts the nodes under `prefixes` that `pattern` matches. No prefix may start with another one.
///
/// A pattern that may [end anywhere](Ends::Anywhere) also matches all nodes below a hit, so it can
/// only be used to count keys. The same is true of a folded pattern.
pub(crate) fn count_under(
    keys: &Keys<'_>,
    pattern: FoldedLiteral<'_>,
    weighting: Weighting,
    prefixes: &[Vec<u8>],
    meter: &Meter,
) -> u64 {
    let all_keys = LazyCell::new(|| keys_under(&keys.graph(), prefixes));
    let mut decoding = Decoding::if_it_pays();
    let mut tally = Tally::new(keys.graph(), pattern, weighting, prefixes, meter);
    while !tally.run_until(tally.steps() + POLL_INTERVAL) {
        let keys_ahead = || all_keys.map(|all| all.saturating_sub(tally.found().keys));
        if decoding.review(keys, tally.steps(), &keys_ahead, meter) {
            // Decoding has renumbered the vertices, so the tally starts again.
            let mut tally = Tally::new(decoding.graph(keys), pattern, weighting, prefixes, meter);
            tally.run_until(Steps(u64::MAX));
            return tally.found().count;
        }
    }
    tally.found().count
}

/// Returns the number of keys under `prefixes`, if the graph knows it.
fn keys_under(graph: &Graph<'_>, prefixes: &[Vec<u8>]) -> Option<u64> {
    let nodes = prefixes.iter().filter_map(|prefix| graph.node(prefix));
    graph.counts_keys.then(|| nodes.map(|node| node.keys).fold(0, u64::saturating_add))
}
