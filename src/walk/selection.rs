//! Some subtrees of the trie, in byte order.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::automaton::{Ends, Hits};
use crate::entry::Current;
use crate::meter::{Meter, Steps};
use crate::succinct::bits_needed;
use crate::support::sorting::counts_to_starts;

/// A list of disjoint subtrees in byte order.
#[derive(Clone)]
pub(crate) enum Selection {
    /// For each subtree, the ids of its keys. A range of one id may also select a single key that
    /// has others below it.
    Ids(Vec<Range<u64>>),
    /// For each subtree, the prefix of its root. With [`Ends::AtKey`], only the key that equals the
    /// prefix is selected.
    Prefixes(Vec<Vec<u8>>, Ends),
}

impl Selection {
    pub fn nothing() -> Self {
        Self::Ids(Vec::new())
    }

    /// Returns the keys of `hits`, in a dictionary with `key_count` keys.
    pub fn of_hits(hits: Hits, ends: Ends, key_count: u64, meter: &Meter) -> Self {
        let Hits { ids, mut prefixes } = hits;
        if !prefixes.is_empty() {
            sort_prefixes(&mut prefixes, meter);
            prefixes.dedup_by(|below, above| ends.covers(above, below));
            return Self::Prefixes(prefixes, ends);
        }
        Self::Ids(Self::in_order(ids, key_count, meter))
    }

    /// Sorts the `ids` of some subtrees, and drops the subtrees that lie within others.
    pub fn in_order(mut ids: Vec<Range<u64>>, key_count: u64, meter: &Meter) -> Vec<Range<u64>> {
        ids.retain(|ids| ids.start < ids.end && ids.end <= key_count);
        sort_by_start(&mut ids, key_count, meter);
        // If two subtrees overlap, one contains the other.
        ids.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        ids
    }

    #[cfg(feature = "fuzzy")]
    pub fn is_everything(&self) -> bool {
        matches!(self, Self::Prefixes(prefixes, Ends::Anywhere) if prefixes.iter().any(Vec::is_empty))
    }
}

/// Appends `ids` to `all`. No range in `all` may start after `ids`.
pub(crate) fn add_ids(all: &mut Vec<Range<u64>>, ids: Range<u64>) {
    match all.last_mut() {
        Some(last) if ids.start <= last.end => last.end = last.end.max(ids.end),
        _ => all.push(ids),
    }
}

/// Tests whether keys are in a selection. The keys must be tested in byte order.
#[derive(Clone)]
pub(crate) struct Membership {
    selection: Selection,
    /// The number of subtrees that come before the most recently tested key.
    passed: usize,
}

impl Membership {
    pub fn new(selection: Selection) -> Self {
        Self { selection, passed: 0 }
    }

    #[inline]
    pub fn has(&mut self, current: &Current<'_, '_>) -> bool {
        match &self.selection {
            Selection::Ids(all) => {
                let id = current.id();
                self.passed += all[self.passed..].iter().take_while(|ids| ids.end <= id).count();
                all.get(self.passed).is_some_and(|ids| ids.start <= id)
            }
            Selection::Prefixes(all, ends) => {
                let key = current.key;
                let is_before = |prefix: &&Vec<u8>| prefix[..] < *key && !ends.covers(prefix, key);
                self.passed += all[self.passed..].iter().take_while(is_before).count();
                all.get(self.passed).is_some_and(|prefix| ends.covers(prefix, key))
            }
        }
    }
}

/// Sorts `prefixes` in chunks, and polls the meter between chunks. If the meter stops, the list is
/// left empty.
fn sort_prefixes(prefixes: &mut Vec<Vec<u8>>, meter: &Meter) {
    const LONGEST_PIECE: usize = 1 << 13;
    let mut pieces = vec![&mut prefixes[..]];
    while let Some(piece) = pieces.pop() {
        if !meter.charge(Steps::of_len(piece.len())) {
            return prefixes.clear();
        } else if piece.len() <= LONGEST_PIECE {
            piece.sort_unstable();
        } else {
            let (lesser, _, greater) = piece.select_nth_unstable(piece.len() / 2);
            pieces.extend([lesser, greater]);
        }
    }
}

/// Sorts `ranges` by their starts, which are less than `limit`. A long list uses a radix sort,
/// which is three times as fast as a comparison sort. If the meter stops, the list is left empty.
fn sort_by_start(ranges: &mut Vec<Range<u64>>, limit: u64, meter: &Meter) {
    const DIGIT_BITS: u32 = 8;
    /// For fewer ranges, clearing the counters takes longer than comparing.
    const FEW: usize = 200;
    if ranges.len() <= FEW {
        ranges.sort_unstable_by_key(|ids| ids.start);
        return;
    }
    let mut sorted = vec![0..0; ranges.len()];
    for shift in (0..bits_needed(limit)).step_by(DIGIT_BITS as usize) {
        if !meter.charge(Steps::of_len(ranges.len())) {
            return ranges.clear();
        }
        let digit = |ids: &Range<u64>| (ids.start >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0; 1 << DIGIT_BITS];
        for ids in ranges.iter() {
            next[digit(ids)] += 1;
        }
        counts_to_starts(&mut next);
        for ids in ranges.iter() {
            sorted[next[digit(ids)]] = ids.clone();
            next[digit(ids)] += 1;
        }
        core::mem::swap(ranges, &mut sorted);
    }
}
