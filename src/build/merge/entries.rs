//! The values that each key of a merge ends up with.

use std::collections::HashSet;

use super::Merge;
use super::report::{Collapsed, RemovedOtherValues};
use crate::build::input::Weighted;
use crate::support::string_list::StringList;
use crate::{AnyDictionary, AnyValue, Duplicates, Error, IndexedValues, Result};

/// A dictionary that has a key, and its values for that key.
type Holder<'d> = IndexedValues<'d, AnyValue<'static>>;

pub(super) struct Entries<'m> {
    merge: &'m Merge<'m>,
    duplicates: Duplicates,
    /// The [plain](Weighted::plain) values of the current key, and the dictionary that each is from.
    values: StringList,
    origins: Vec<usize>,
    buffer: Vec<u8>,
    /// For each dictionary of the union, and for each removed one, what to warn of.
    collapsed: Vec<Option<Collapsed>>,
    removed_other_values: Vec<Option<RemovedOtherValues>>,
}

/// The values that some dictionaries have for one key, without their weights.
struct ValueSet(HashSet<Vec<u8>>);

impl ValueSet {
    fn of(key: &[u8], dictionaries: &[AnyDictionary<'_>]) -> Option<Self> {
        let values = dictionaries.iter().flat_map(|dictionary| dictionary.get_all(key));
        let mut values = values.peekable();
        values.peek()?;
        Some(Self(values.map(Self::bytes_of).collect()))
    }

    fn has(&self, value: AnyValue<'_>) -> bool {
        self.0.contains(&Self::bytes_of(value))
    }

    fn bytes_of(value: AnyValue<'_>) -> Vec<u8> {
        Weighted { value, weight: None }.plain(&mut Vec::new()).to_vec()
    }
}

impl<'m> Entries<'m> {
    pub fn new(merge: &'m Merge<'m>, duplicates: Duplicates) -> Self {
        Self {
            merge,
            duplicates,
            values: StringList::default(),
            origins: Vec::new(),
            buffer: Vec::new(),
            collapsed: vec![None; merge.sources.len()],
            removed_other_values: vec![None; merge.removed.len()],
        }
    }

    /// Calls `take` with each plain value of `key`, which the `holders` have. The builder then
    /// applies the rule for duplicates to those.
    pub fn for_each_value(
        &mut self,
        key: &[u8],
        holders: &[Holder<'_>],
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let holders = if self.merge.replaces { &holders[holders.len() - 1..] } else { holders };
        if !self.merge.required.iter().all(|keys| keys.contains(key)) {
            return Ok(());
        } else if self.merge.removed.iter().any(|keys| keys.contains(key)) {
            self.note_removal(key, holders);
            return Ok(());
        }
        self.collect_values(key, holders);
        if self.origins.len() > 1 {
            self.review_duplicates(key)?;
        }
        (0..self.values.len()).try_for_each(|index| take(self.values.get(index)))
    }

    /// Makes the current values those of the `holders`, less those whose entries are removed.
    fn collect_values(&mut self, key: &[u8], holders: &[Holder<'_>]) {
        let removed = ValueSet::of(key, &self.merge.removed_entries);
        self.values.clear();
        self.origins.clear();
        for holder in holders {
            for entry in holder.values().with_weights().map(Weighted::as_stored) {
                if !removed.as_ref().is_some_and(|removed| removed.has(entry.value)) {
                    self.values.push(entry.plain(&mut self.buffer));
                    self.origins.push(holder.index());
                }
            }
        }
    }

    /// Looks at the several values of `key`. The builder does too, but cannot say whose they are.
    fn review_duplicates(&mut self, key: &[u8]) -> Result<()> {
        let differs = |&index: &usize| self.values.get(index) != self.values.get(0);
        if self.duplicates == Duplicates::Reject
            && let Some(other) = (1..self.values.len()).find(differs)
        {
            return Err(Error::ConflictingValues {
                key: key.to_vec(),
                insertion: self.origins[other] as u64,
                first_insertion: Some(self.origins[0] as u64),
            });
        }
        for of_one in self.origins.chunk_by(|a, b| a == b).filter(|of_one| of_one.len() > 1) {
            let dictionary = of_one[0];
            // A dictionary whose values another has replaced has nothing to be warned of.
            let is_collapsed = match self.duplicates {
                Duplicates::All => false,
                Duplicates::First => self.origins.first() == Some(&dictionary),
                Duplicates::Last => self.origins.last() == Some(&dictionary),
                _ => true,
            };
            if is_collapsed {
                let new = || Collapsed { dictionary, keys: 0, values: 0, first_key: key.to_vec() };
                let collapsed = self.collapsed[dictionary].get_or_insert_with(new);
                collapsed.keys += 1;
                collapsed.values += of_one.len() as u64 - 1;
            }
        }
        Ok(())
    }

    /// Takes note if the removed `key` has a value that none of the maps which remove it has.
    fn note_removal(&mut self, key: &[u8], holders: &[Holder<'_>]) {
        let merge = self.merge;
        let removing = || merge.removed.iter().enumerate().filter(|(_, keys)| keys.contains(key));
        if removing().any(|(_, keys)| keys.container().kind() != merge.kind()) {
            return;
        }
        let (Some((dictionary, _)), Some(listed)) =
            (removing().next(), ValueSet::of(key, &merge.removed))
        else {
            return;
        };
        if !holders.iter().flat_map(|holder| holder.values()).all(|value| listed.has(value)) {
            let new = || RemovedOtherValues { dictionary, keys: 0, first_key: key.to_vec() };
            self.removed_other_values[dictionary].get_or_insert_with(new).keys += 1;
        }
    }

    pub fn into_warnings(self) -> (Vec<Collapsed>, Vec<RemovedOtherValues>) {
        let collapsed = self.collapsed.into_iter().flatten().collect();
        (collapsed, self.removed_other_values.into_iter().flatten().collect())
    }
}
