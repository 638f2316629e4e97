//! What a merge tells its caller.

use crate::{BuildSummary, Stage};

/// What a [`Merge`](super::Merge) is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeProgress {
    /// It has read this many keys.
    Read(u64),
    /// It has read all keys, and starts this stage.
    Building(Stage),
}

/// What a [`Merge`](super::Merge) has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// The size of the new dictionary.
    pub summary: BuildSummary,
    /// The dictionaries that have lost values without another having replaced them. A user who only
    /// meant to update some keys will want to know.
    pub collapsed: Vec<Collapsed>,
    /// The removed dictionaries whose keys took values with them that they do not list. A user who
    /// meant to remove only those entries will want to know.
    pub removed_other_values: Vec<RemovedOtherValues>,
    /// The number of parts that were copied as they are, because the merge does not change them.
    pub copied_parts: u64,
}

/// The keys that had several values within one dictionary of a [`Merge`](super::Merge), and were left with one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collapsed {
    /// The number of that dictionary.
    pub dictionary: usize,
    /// The number of those keys.
    pub keys: u64,
    /// How many fewer values they have now.
    pub values: u64,
    /// The first of them.
    pub first_key: Vec<u8>,
}

/// The keys that [`Merge::remove`](super::Merge::remove) dropped with a value which the removed map,
/// though it is of the same kind, does not have for them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RemovedOtherValues {
    /// The number of that map among the removed dictionaries, from 0.
    pub dictionary: usize,
    /// The number of those keys.
    pub keys: u64,
    /// The first of them.
    pub first_key: Vec<u8>,
}
