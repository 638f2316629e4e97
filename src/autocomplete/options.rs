//! What a caller can choose for one search.

use alloc::{string::String, vec::Vec};

use super::bit_set::BitSet;
use super::index::PartIndex;
use super::records::{RecordTable, require_filter_column};
use crate::{Meter, Result};

/// The options of [`Dictionary::autocomplete`](crate::Dictionary::autocomplete).
///
/// ```
/// let options = colex::AutocompleteOptions::new().typos(false).filter("country", "FR");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AutocompleteOptions {
    pub(super) typos: bool,
    pub(super) meter: Meter,
    /// Each column once, with the values that it may have.
    filters: Vec<(String, Vec<Vec<u8>>)>,
}

impl AutocompleteOptions {
    /// Returns the defaults: typos are forgiven, and there are no filters.
    pub fn new() -> Self {
        Self { typos: true, meter: Meter::default(), filters: Vec::new() }
    }

    /// Sets whether typos are forgiven.
    pub fn typos(self, typos: bool) -> Self {
        Self { typos, ..self }
    }

    /// Lets a [`Watchdog`](crate::Watchdog) stop the search, for example at a deadline.
    ///
    /// If the file has no word index, the first search builds one in memory. That can be stopped only
    /// between two parts of the dictionary, and the next search goes on from there.
    pub fn meter(self, meter: &Meter) -> Self {
        Self { meter: meter.clone(), ..self }
    }

    /// Keeps only the records that have `value` in the filter `column`. Values are compared byte
    /// for byte.
    ///
    /// If this is called several times for one column, a record needs any one of the values. If it
    /// is called for several columns, a record has to pass the filter of each.
    pub fn filter(self, column: &str, value: impl AsRef<[u8]>) -> Self {
        self.filter_any(column, [value])
    }

    /// Calls [`filter`](Self::filter) for each of `values`. If the column gets no values at all, no
    /// record passes.
    pub fn filter_any(
        mut self,
        column: &str,
        values: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Self {
        let values = values.into_iter().map(|value| value.as_ref().to_vec());
        match self.filters.iter_mut().find(|(known, _)| known == column) {
            Some((_, allowed)) => allowed.extend(values),
            None => self.filters.push((column.into(), values.collect())),
        }
        self
    }

    /// Fails if a filter has a column that none of the parts knows.
    pub(super) fn check_filters(&self, parts: &[PartIndex<'_>]) -> Result<()> {
        for (column, _) in &self.filters {
            let tables = parts.iter().filter_map(|part| part.records.as_ref());
            require_filter_column(column, tables.flat_map(RecordTable::filter_columns).collect())?;
        }
        Ok(())
    }

    /// Returns the groups of `records` that pass all filters, or `None` if there are no filters.
    pub(super) fn allowed_groups(&self, records: Option<&RecordTable<'_>>) -> Option<BitSet> {
        let passing = |(column, values): &(String, Vec<Vec<u8>>)| {
            records.map_or_else(BitSet::default, |records| records.groups_with(column, values))
        };
        self.filters.iter().map(passing).reduce(|mut all, groups| {
            all.intersect(&groups);
            all
        })
    }
}

impl Default for AutocompleteOptions {
    fn default() -> Self {
        Self::new()
    }
}
