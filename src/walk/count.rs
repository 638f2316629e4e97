//! Counting by a walk, which decodes a packed dictionary if that pays.

use alloc::vec::Vec;

use super::cost;
use super::selection::Selection;
use super::tally::Tally;
use super::walker::FIRST_STRETCH;
use crate::automaton::{Ends, Weighting};
use crate::flat::Decoded;
use crate::graph::{Graph, Keys};
use crate::matcher::{FoldedLiteral, Literal};

/// The number of keys in `selection`.
pub(crate) fn count_selected(keys: &Keys<'_>, selection: Selection) -> u64 {
    match selection {
        Selection::Ids(ranges) => ranges.iter().map(|ids| ids.end - ids.start).sum(),
        Selection::Prefixes(keys, Ends::AtKey) => keys.len() as u64,
        Selection::Prefixes(prefixes, Ends::Anywhere) => {
            let anything = Literal::new(&[], Ends::Anywhere);
            count_under(keys, FoldedLiteral::exact(&anything), Weighting::Keys, &prefixes)
        }
    }
}

/// What the nodes that `pattern` matches count for, under `prefixes` of which none starts with another.
///
/// A pattern that may [end anywhere](Ends::Anywhere) matches all nodes below a hit too, and is only
/// for counting keys. So is one that ignores something.
pub(crate) fn count_under(
    keys: &Keys<'_>,
    pattern: FoldedLiteral<'_>,
    weighting: Weighting,
    prefixes: &[Vec<u8>],
) -> u64 {
    let graph = keys.graph();
    let mut all_keys = None;
    let mut decoded = None;
    let mut may_decode = keys.may_decode();
    let mut decode_if_that_pays = |steps: u64, keys_passed: u64| {
        if may_decode {
            let all_keys = *all_keys.get_or_insert_with(|| keys_under(&graph, prefixes));
            // The keys ahead will take about as many steps each as those passed.
            let keys_ahead = all_keys.map(|all| all.saturating_sub(keys_passed));
            let steps_ahead =
                keys_ahead.map(|ahead| ahead.saturating_mul(steps) / keys_passed.max(1));
            if cost::decoding_pays(keys, steps, steps_ahead) {
                // On a damaged file this fails, and the walk goes on as it was.
                decoded = Decoded::new(&keys.automaton).ok();
                may_decode = false;
            }
        }
        decoded.is_some()
    };
    let in_place = walk(Tally::new(graph, pattern, weighting), prefixes, &mut decode_if_that_pays);
    in_place.unwrap_or_else(|| {
        let tally = Tally::new(keys.graph_with(decoded.as_ref()), pattern, weighting);
        walk(tally, prefixes, &mut |_, _| false).unwrap_or(0)
    })
}

/// Runs `tally` under `prefixes`. Now and then it tells `gives_up` its steps and the keys passed.
fn walk(
    mut tally: Tally<'_>,
    prefixes: &[Vec<u8>],
    gives_up: &mut dyn FnMut(u64, u64) -> bool,
) -> Option<u64> {
    let mut next_review = FIRST_STRETCH;
    for prefix in prefixes {
        tally.start(prefix);
        while !tally.run_until(next_review) {
            if gives_up(tally.steps, tally.found().keys) {
                return None;
            }
            // Stretches grow by half, so that there are few reviews and none comes much too late.
            next_review = tally.steps.saturating_add(tally.steps / 2);
        }
    }
    Some(tally.found().count)
}

/// The number of keys under `prefixes`, if the graph knows it.
fn keys_under(graph: &Graph<'_>, prefixes: &[Vec<u8>]) -> Option<u64> {
    let nodes = prefixes.iter().filter_map(|prefix| graph.node(prefix));
    graph.counts_keys.then(|| nodes.map(|node| node.keys).fold(0, u64::saturating_add))
}
