//! What a merge tells its caller.

use crate::{BuildSummary, Stage};

/// The progress of a [`Merge`](super::Merge).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeProgress {
    /// The merge has read this many keys.
    Read(u64),
    /// The merge has read all keys, and is starting this stage.
    Building(Stage),
}

/// A report on a finished [`Merge`](super::Merge).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// The size of the new dictionary.
    pub summary: BuildSummary,
    /// The dictionaries that lost values although no other dictionary replaced them. Consider
    /// warning a user who only meant to update some keys.
    pub collapsed: Vec<Collapsed>,
    /// The removed dictionaries whose keys also removed values that they do not list. Consider
    /// warning a user who meant to remove only those entries.
    pub removed_other_values: Vec<RemovedOtherValues>,
    /// The number of parts that were copied as they are, because the merge does not change them.
    pub copied_parts: u64,
}

/// Describes the keys that had several values in one input of a [`Merge`](super::Merge), and ended
/// up with one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collapsed {
    /// The number of that dictionary.
    pub dictionary: usize,
    /// The number of those keys.
    pub keys: u64,
    /// The number of values that those keys lost.
    pub values: u64,
    /// The first of those keys.
    pub first_key: Vec<u8>,
}

/// Describes the keys for which [`Merge::remove`](super::Merge::remove) removed a value that the
/// removed map does not list, although it is the same kind of map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RemovedOtherValues {
    /// The number of that map among the removed dictionaries, from 0.
    pub dictionary: usize,
    /// The number of those keys.
    pub keys: u64,
    /// The first of those keys.
    pub first_key: Vec<u8>,
}
