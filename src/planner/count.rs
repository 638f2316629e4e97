//! Counting the hits of one exact pattern in one part, by the cheapest of three ways.

use alloc::vec::Vec;

use super::cost::{self, Goal};
use super::lookup::Lookup;
use crate::automaton::{Ends, Weighting};
use crate::graph::Keys;
use crate::matcher::{FoldedLiteral, Literal};
use crate::walk::{Selection, count_under};

/// What the trie nodes that end in `pattern` count for.
pub(crate) fn count_hits(keys: &Keys<'_>, pattern: &[u8], weighting: Weighting) -> u64 {
    let by_tables = keys.count_by_tables(pattern, weighting);
    by_tables
        .or_else(|| by_finding_them(keys, pattern, weighting))
        .unwrap_or_else(|| by_walking(keys, pattern, weighting, &[Vec::new()]))
}

/// Counts the hits that the substring index finds, unless a walk is cheaper.
fn by_finding_them(keys: &Keys<'_>, pattern: &[u8], weighting: Weighting) -> Option<u64> {
    let ends = if weighting == Weighting::Keys { Ends::AtKey } else { Ends::Anywhere };
    let mut lookup = Lookup::exact(keys, pattern, ends);
    let budget = cost::budget(keys, keys.len(), Goal::Tally);
    let mut count = 0_u64;
    while !lookup.is_finished() {
        if lookup.exceeds(budget) {
            return None;
        }
        lookup.round();
        if weighting == Weighting::Occurrences {
            let sizes = lookup.hits.ids.drain(..).map(|ids| ids.end.saturating_sub(ids.start));
            count = sizes.fold(count, u64::saturating_add);
        } else {
            count += lookup.hits.len() as u64;
            lookup.hits.clear();
        }
    }
    // Without ids, the hits do not say how many keys are below them.
    match lookup.take_hits() {
        Selection::Prefixes(hits, _) => Some(by_walking(keys, pattern, weighting, &hits)),
        Selection::Ids(_) => Some(count),
    }
}

fn by_walking(keys: &Keys<'_>, pattern: &[u8], weighting: Weighting, prefixes: &[Vec<u8>]) -> u64 {
    let literal = Literal::new(pattern, Ends::AtKey);
    count_under(keys, FoldedLiteral::exact(&literal), weighting, prefixes)
}
