//! Counting the hits of one exact pattern in one part. This uses the counting tables, the substring
//! index or a walk, whichever is cheapest.

use alloc::vec::Vec;

use super::cost::{self, Goal};
use super::lookup::Lookup;
use crate::automaton::{Ends, Hits, Weighting};
use crate::graph::Keys;
use crate::matcher::{FoldedLiteral, Literal};
use crate::meter::{Meter, Steps, Strategy};
use crate::walk::{Selection, count_under};

/// Counts the trie nodes that end in `pattern`. `weighting` says how much each node counts.
pub(crate) fn count_hits(
    keys: &Keys<'_>,
    pattern: &[u8],
    weighting: Weighting,
    meter: &Meter,
) -> u64 {
    let may_use_tables = meter.forced_strategy().is_none_or(Strategy::ends_with_index);
    if !meter.charge(Steps::of_len(pattern.len())) {
        return 0;
    } else if may_use_tables && let Some(count) = keys.count_by_tables(pattern, weighting) {
        return count;
    }

    let ends = if weighting == Weighting::Keys { Ends::AtKey } else { Ends::Anywhere };
    let mut count = 0_u64;
    let mut add_up = |hits: &mut Hits| {
        if weighting == Weighting::Occurrences {
            let sizes = hits.ids.drain(..).map(|ids| ids.end.saturating_sub(ids.start));
            count = sizes.fold(count, u64::saturating_add);
        } else {
            count += hits.len() as u64;
            hits.clear();
        }
    };
    let budget = cost::budget(keys, keys.len(), Goal::Tally);
    let prefixes = match Lookup::exact(keys, pattern, ends, meter).finish(budget, &mut add_up) {
        Some(Selection::Ids(_)) => return count,
        // Without ids, the hits do not say how many keys are below them.
        Some(Selection::Prefixes(hits, _)) => hits,
        None => [Vec::new()].into(),
    };
    let literal = Literal::new(pattern, Ends::AtKey);
    count_under(keys, FoldedLiteral::exact(&literal), weighting, &prefixes, meter)
}
