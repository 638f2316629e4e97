//! Finding the parts that a merge does not change.
//!
//! The *base* is the dictionary with the most parts. Each of its parts has a *region*: the keys after
//! the part before it, up to its own last key. The last region has no end.
//!
//! ```text
//! parts of the base     ant ... card      care ... river      rivet ... zoo
//! regions            <───────────────┤├──────────────────┤├─────────────────>
//! other dictionaries                          lake
//!                          copied            rebuilt             copied
//! ```

use std::ops::Bound;

use super::Merge;
use crate::build::parts::Budget;
use crate::graph::Part;
use crate::{BuildOptions, Duplicates};

pub(super) type Bounds<'k> = (Bound<&'k [u8]>, Bound<&'k [u8]>);

pub(super) struct Regions<'m> {
    /// The number of the base among the dictionaries of the union.
    pub base: usize,
    all: Vec<Region<'m>>,
}

#[derive(Clone, Copy)]
pub(super) struct Region<'m> {
    pub bounds: Bounds<'m>,
    /// Its part, if the result has just that part's entries here, and would be built in the same way.
    pub unchanged_part: Option<&'m Part<'m>>,
}

impl<'m> Regions<'m> {
    pub fn new(merge: &'m Merge<'_>, options: &BuildOptions, budget: &Budget) -> Self {
        let parts_of = |number: usize| &merge.sources[number].view().parts[..];
        let base = (0..merge.sources.len()).rev().max_by_key(|&number| parts_of(number).len());
        let base = base.unwrap_or(0);
        let parts = parts_of(base);
        let index_agrees = merge.sources[base].stats().has_word_index == options.has_word_index();

        let mut all = Vec::new();
        let mut start = Bound::Unbounded;
        for (index, part) in parts.iter().enumerate() {
            let is_last = index + 1 == parts.len();
            let end =
                if is_last { Bound::Unbounded } else { Bound::Included(part.bounds.last_key) };
            let bounds = (start, end);
            let is_unchanged =
                index_agrees && is_built_with(part, options) && !has_changes(merge, base, bounds);
            all.push(Region { bounds, unchanged_part: is_unchanged.then_some(part) });
            start = Bound::Excluded(part.bounds.last_key);
        }

        // A small dictionary is better rebuilt as one part.
        let cost = parts.iter().map(|part| budget.least_cost_of(part)).fold(0, u64::saturating_add);
        let can_copy = all.iter().any(|region| region.unchanged_part.is_some());
        if parts.len() == 1 || !can_copy || cost <= budget.smallest_part() {
            all =
                vec![Region { bounds: (Bound::Unbounded, Bound::Unbounded), unchanged_part: None }];
        }
        Self { base, all }
    }

    /// Whether the regions are those of several parts. If not, everything is rebuilt.
    pub fn are_parts(&self) -> bool {
        self.all.len() > 1
    }

    pub fn iter(&self) -> impl Iterator<Item = Region<'m>> {
        self.all.iter().copied()
    }
}

/// Whether rebuilding `part` with `options` would give the same part.
fn is_built_with(part: &Part<'_>, options: &BuildOptions) -> bool {
    let keeps_values =
        options.duplicates == Duplicates::All || part.values.len() <= part.keys.len();
    keeps_values
        && !options.is_one_part()
        && part.options == options.recorded()
        && part.has_words == options.has_word_index()
        && part.keys.has_ids() == options.ids
        && part.keys.automaton.summary.width == u64::from(options.tuning().width)
}

/// Whether `merge` may add, replace or remove an entry of the dictionary number `base` within `bounds`.
fn has_changes(merge: &Merge<'_>, base: usize, bounds: Bounds<'_>) -> bool {
    let added = merge.sources.iter().enumerate().filter(|&(number, _)| number != base);
    let mut others =
        added.map(|(_, source)| source).chain(&merge.removed).chain(&merge.removed_entries);
    !merge.required.is_empty() || others.any(|other| other.range(bounds).next_entry().is_some())
}
