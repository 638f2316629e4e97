//! Sorting the entries of one search by their rank.

use alloc::{collections::BTreeMap, vec::Vec};

use super::phase::{Rank, RankedEntry};
use crate::entry::Current;

/// Entries sorted by rank. Entries of equal rank stay in the order in which they were added.
///
/// A search finds keys in byte order, and they have few distinct ranks. So this sorts a million
/// entries without comparing any keys, and without an allocation for each of them.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    by_rank: BTreeMap<Rank, Bucket>,
    len: usize,
}

/// The entries of one rank. It is never empty.
#[derive(Clone, Default)]
struct Bucket {
    /// The keys of all entries, end to end.
    keys: Vec<u8>,
    entries: Vec<Stored>,
    /// The number of entries that have been removed from the front.
    taken: usize,
}

#[derive(Clone, Copy)]
struct Stored {
    key_start: usize,
    value_index: Option<u64>,
    id: Option<u64>,
}

impl Buckets {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn worst_rank(&self) -> Option<Rank> {
        self.by_rank.last_key_value().map(|(&rank, _)| rank)
    }

    pub fn push(&mut self, rank: Rank, Current { key, value_index, id, .. }: Current<'_, '_>) {
        let bucket = self.by_rank.entry(rank).or_default();
        bucket.entries.push(Stored { key_start: bucket.keys.len(), value_index, id });
        bucket.keys.extend_from_slice(key);
        self.len += 1;
    }

    pub fn drop_worst(&mut self) {
        let Some(mut last) = self.by_rank.last_entry() else { return };
        let bucket = last.get_mut();
        if let Some(worst) = bucket.entries.pop() {
            bucket.keys.truncate(worst.key_start);
            self.len -= 1;
        }
        if bucket.entries.len() == bucket.taken {
            last.remove();
        }
    }

    pub fn pop_best(&mut self) -> Option<RankedEntry> {
        let mut first = self.by_rank.first_entry()?;
        let (rank, bucket) = (*first.key(), first.get_mut());
        let Stored { key_start, value_index, id } = bucket.entries[bucket.taken];
        bucket.taken += 1;
        self.len -= 1;

        let key_end = bucket.entries.get(bucket.taken).map(|next| next.key_start);
        let key = bucket.keys[key_start..key_end.unwrap_or(bucket.keys.len())].to_vec();
        if key_end.is_none() {
            first.remove();
        }
        Some(RankedEntry { rank, key, value_index, id })
    }
}
