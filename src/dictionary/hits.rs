//! From a pattern to the keys that contain it, through the index and within a budget.
//!
//! The index pays for each hit and a walk over all keys does not, so a pattern that is nearly
//! everywhere is found sooner by the walk. How many hits there are is not known beforehand. A query
//! therefore starts on the index, and gives up once the rest of that looks dearer than the walk.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::cost;
use super::keys::Keys;
use super::walker::Selection;
use crate::automaton::{BackwardPass, Ends, Hits, PackedEntrances};
use crate::flat::InEdges;

/// The steps that any query may take.
const LEAST_BUDGET: u64 = 256;

/// The backward pass of one pattern, in the form that the dictionary has.
#[derive(Clone)]
pub(super) enum Finder<'d> {
    Flat(BackwardPass<'d, &'d InEdges<'d>>),
    Packed(BackwardPass<'d, PackedEntrances<'d>>),
}

/// Evaluates `$body` with the `$pass` of `$finder`.
macro_rules! with_pass {
    ($finder:expr, |$pass:ident| $body:expr) => {
        match $finder {
            Finder::Flat($pass) => $body,
            Finder::Packed($pass) => $body,
        }
    };
}

impl<'d> Finder<'d> {
    pub fn new(keys: &'d Keys<'d>, pattern: &[u8], ends: Ends) -> Self {
        let (automaton, trail) = (&keys.automaton, keys.automaton.trail(pattern));
        match &keys.in_edges {
            Some(in_edges) => Self::Flat(BackwardPass::new(automaton, in_edges, trail, ends)),
            None => {
                let entrances = PackedEntrances::new(automaton);
                Self::Packed(BackwardPass::new(automaton, entrances, trail, ends))
            }
        }
    }

    pub fn is_finished(&self) -> bool {
        with_pass!(self, |pass| pass.is_finished())
    }

    /// See [`BackwardPass::round`].
    pub fn round(&mut self, hits: &mut Hits) {
        with_pass!(self, |pass| pass.round(hits));
    }

    pub fn give_up(&mut self) {
        with_pass!(self, |pass| pass.give_up());
    }

    /// The number of trie nodes that end in the pattern.
    pub fn count(self) -> u64 {
        with_pass!(self, |pass| pass.count())
    }

    fn steps(&self) -> u64 {
        with_pass!(self, |pass| pass.steps())
    }

    /// Whether to give up on the index, where a walk would cost `budget` steps.
    fn exceeds(&self, budget: u64) -> bool {
        let (steps, (found, to_come)) = (self.steps(), with_pass!(self, |pass| pass.hits()));
        // The first hits come from the shortest paths, after many steps on all the others.
        let steps_for_each = if steps > budget / 16 { steps / found.max(1) } else { 1 };
        steps > LEAST_BUDGET && (steps > budget || to_come.saturating_mul(steps_for_each) > budget)
    }

    /// Adds hits to `hits` until that holds at least `wanted`, or all. Returns `None` if it gives up.
    pub fn collect(&mut self, hits: &mut Hits, wanted: usize, budget: u64) -> Option<()> {
        while !self.is_finished() && hits.len() < wanted {
            if self.exceeds(budget) {
                return None;
            }
            self.round(hits);
        }
        Some(())
    }
}

/// The keys that contain or end in one of `patterns`, unless a walk would find them sooner.
pub(super) fn select(keys: &Keys<'_>, patterns: &[impl AsRef<[u8]>], ends: Ends) -> Option<Selection> {
    let (mut budget, mut hits) = (cost::backward_steps_for_a_walk(keys), Hits::default());
    for pattern in patterns {
        let mut finder = Finder::new(keys, pattern.as_ref(), ends);
        finder.collect(&mut hits, usize::MAX, budget)?;
        budget = budget.saturating_sub(finder.steps());
    }
    Some(if hits.prefixes.is_empty() {
        Selection::Ids(merge_ranges(hits.ids, keys.len()).into_iter())
    } else {
        Selection::Prefixes(outermost(hits.prefixes, ends).into_iter(), ends)
    })
}

/// Sorts `prefixes`. Unless they stand for whole keys, it drops those that start with another.
pub(super) fn outermost(mut prefixes: Vec<Vec<u8>>, ends: Ends) -> Vec<Vec<u8>> {
    prefixes.sort_unstable();
    prefixes.dedup_by(|below, above| match ends {
        Ends::Anywhere => below.starts_with(above),
        Ends::AtKey => below == above,
    });
    prefixes
}

/// The ids below `limit` that are in any of `ranges`, as ranges that ascend and do not touch.
pub(super) fn merge_ranges(mut ranges: Vec<Range<u64>>, limit: u64) -> Vec<Range<u64>> {
    /// Sorting one range takes about as long as clearing and scanning this many words of a bitmap.
    const WORDS_PER_RANGE: u64 = 24;
    ranges.retain(|ids| ids.start < ids.end && ids.end <= limit);
    if limit / 64 < WORDS_PER_RANGE * ranges.len() as u64 {
        return merge_in_bitmap(ranges, limit);
    }
    ranges.sort_unstable_by_key(|ids| ids.start);
    ranges.dedup_by(|next, merged| {
        let touches = next.start <= merged.end;
        if touches {
            merged.end = merged.end.max(next.end);
        }
        touches
    });
    ranges
}

/// [`merge_ranges`] for many ranges: it marks their ids, and reads off where the marks change.
fn merge_in_bitmap(mut ranges: Vec<Range<u64>>, limit: u64) -> Vec<Range<u64>> {
    let mut words = vec![0_u64; (limit / 64 + 1) as usize];
    for ids in ranges.drain(..) {
        let (first, last) = ((ids.start / 64) as usize, ((ids.end - 1) / 64) as usize);
        let (from_start, up_to_end) = (u64::MAX << (ids.start % 64), u64::MAX >> (63 - (ids.end - 1) % 64));
        if first == last {
            words[first] |= from_start & up_to_end;
        } else {
            words[first] |= from_start;
            words[first + 1..last].fill(u64::MAX);
            words[last] |= up_to_end;
        }
    }

    let (mut bounds, mut previous_bit) = (Vec::with_capacity(2 * ranges.capacity()), 0);
    for (first_id, word) in (0..).step_by(64).zip(words) {
        let mut changes = word ^ (word << 1 | previous_bit);
        previous_bit = word >> 63;
        while changes != 0 {
            bounds.push(first_id + u64::from(changes.trailing_zeros()));
            changes &= changes - 1;
        }
    }
    ranges.extend(bounds.as_chunks().0.iter().map(|&[start, end]| start..end));
    ranges
}

/// The ids in `ranges` that are in none of `removed`. Both ascend and do not overlap.
pub(super) fn subtract(ranges: &[Range<u64>], removed: &[Range<u64>]) -> Vec<Range<u64>> {
    let (mut kept, mut removed) = (Vec::with_capacity(ranges.len()), removed.iter().peekable());
    for ids in ranges {
        let mut start = ids.start;
        while let Some(gap) = removed.peek().filter(|gap| gap.start < ids.end) {
            if start < gap.start {
                kept.push(start..gap.start);
            }
            start = start.max(gap.end);
            if gap.end > ids.end {
                break;
            }
            removed.next();
        }
        if start < ids.end {
            kept.push(start..ids.end);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn members(ranges: &[Range<u64>]) -> Vec<u64> {
        ranges.iter().cloned().flatten().collect()
    }

    #[test]
    fn ranges_merge_and_subtract_like_sets_of_ids() {
        let mut rng = fastrand::Rng::with_seed(1);
        for limit in [1, 63, 64, 65, 128, 1000, 100_000].repeat(30) {
            let mut random = || {
                let (count, longest) = (rng.usize(..40), rng.u64(1..200));
                let range = |_| {
                    let start = rng.u64(..limit);
                    start..limit.min(start + rng.u64(1..=longest))
                };
                let ranges: Vec<_> = (0..count).map(range).collect();
                let ids: std::collections::BTreeSet<u64> = members(&ranges).into_iter().collect();
                (merge_ranges(ranges, limit), ids)
            };
            let ((a, a_ids), (b, b_ids)) = (random(), random());
            assert!(a.is_sorted_by(|left, right| left.end < right.start));
            assert_eq!(members(&a), Vec::from_iter(a_ids.iter().copied()));
            assert_eq!(members(&subtract(&a, &b)), Vec::from_iter(&a_ids - &b_ids));
        }
    }
}
