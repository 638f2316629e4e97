//! The public iterator over the results of a search box, and its items.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use super::AutocompleteOptions;
use super::index::{PartIndex, length_of};
use super::penalty::Penalty;
use super::ranking::{PartRanking, ceilings};
use super::records::RecordTable;
use super::scorer::Scorer;
use super::typed::Typed;
use crate::entry::Source;
use crate::graph::{Part, View};
use crate::support::sorting::sort_rarely;
use crate::values::Weight;
use crate::{AnyValue, Error, Meter, Result, Text, Value};

/// The results for a search box, best first. Each is found when it is asked for.
///
/// Made by [`Dictionary::autocomplete`](crate::Dictionary::autocomplete).
pub struct Autocomplete<'d, V> {
    search: AllParts<'d>,
    value: PhantomData<fn() -> V>,
}

/// One result of [`autocomplete`](crate::Dictionary::autocomplete) or
/// [`find_records`](crate::Dictionary::find_records): a record, or else a key with one of its values.
#[derive(Clone)]
pub struct Match<'d, V> {
    located: Located<'d>,
    value: PhantomData<fn() -> V>,
}

/// A [`Match`] without the type of its value, so that the search is compiled only once.
#[derive(Clone)]
struct Located<'d> {
    part: &'d Part<'d>,
    records: Option<&'d RecordTable<'d>>,
    entry: u64,
    key: Vec<u8>,
    alias: Option<Vec<u8>>,
    highlights: Vec<Range<usize>>,
}

impl<'d> Located<'d> {
    /// Returns the result for `entry`, whose key is `name`.
    fn new(
        part: &'d Part<'d>,
        records: Option<&'d RecordTable<'d>>,
        entry: u64,
        name: Vec<u8>,
    ) -> Self {
        let mut located =
            Self { part, records, entry, key: name, alias: None, highlights: Vec::new() };
        if let Some(records) = records.filter(|records| records.has_aliases())
            && let main_entry = records.main_entry(part.values.code(entry))
            && main_entry != entry
        {
            located.alias = Some(core::mem::take(&mut located.key));
            part.keys.key_into(part.values.id_of(main_entry), &mut located.key);
        }
        located
    }

    fn weight(&self) -> Weight {
        self.part.values.weight(self.entry).into()
    }

    /// Returns what tells its record from all others, if records can have several names.
    fn identity(&self) -> Option<(u64, u64)> {
        let has_aliases = self.records.is_some_and(RecordTable::has_aliases);
        has_aliases.then(|| (self.part.first_id, self.part.values.code(self.entry)))
    }
}

impl<'d, V: Value> Match<'d, V> {
    /// Returns the records that have one of `keys` as their main name or as an alias.
    pub(crate) fn all_among(
        view: &'d View<'d>,
        indexes: &'d [PartIndex<'d>],
        keys: &mut dyn Source<'d>,
    ) -> Vec<Self> {
        let mut all = Vec::new();
        while keys.advance() {
            let current = keys.current();
            let records = indexes[view.index_of(current.key)].records.as_ref();
            let entries = current.each_value().filter_map(|one| one.value_index);
            all.extend(
                entries.map(|entry| Located::new(current.part, records, entry, current.key.into())),
            );
        }
        sort_rarely(&mut all, |located| (located.alias.is_some(), Reverse(located.weight())));
        let mut seen = BTreeSet::new();
        all.retain(|located| located.identity().is_none_or(|identity| seen.insert(identity)));
        all.into_iter().map(|located| Self { located, value: PhantomData }).collect()
    }

    /// Returns the key. For a record this is its main name, even if an alias matched.
    pub fn key(&self) -> &[u8] {
        &self.located.key
    }

    /// Returns the [key](Self::key) as text, or [`Error::NotUtf8`].
    pub fn key_str(&self) -> Result<&str> {
        str::from_utf8(self.key()).map_err(|_| Error::NotUtf8 { key: self.key().to_vec() })
    }

    /// Returns the alias that matched, or `None` if the key itself did.
    pub fn alias(&self) -> Option<&[u8]> {
        self.located.alias.as_deref()
    }

    /// Returns the byte ranges that a search box would show in bold, in ascending order. They are
    /// ranges of the [alias](Self::alias) if there is one, and otherwise of the key.
    pub fn highlights(&self) -> &[Range<usize>] {
        &self.located.highlights
    }

    /// Returns the value. For a record this is its [values](Self::values), joined by tabs.
    pub fn value(&self) -> V::Ref<'d> {
        V::get(&self.located.part.values, self.located.entry)
    }

    /// Returns the weight, or [`AnyValue::None`] if the dictionary
    /// [has no weights](crate::Dictionary::has_weights).
    pub fn weight(&self) -> AnyValue<'static> {
        self.located.part.values.weight(self.located.entry)
    }

    /// Returns the values of a record, each with the name of its column, or `None` if the
    /// dictionary was not built from records.
    pub fn values(&self) -> Option<Vec<(&'d str, Vec<u8>)>> {
        let Located { part, records, entry, .. } = self.located;
        Some(records?.columns(part.values.code(entry), &Text::get(&part.values, entry).to_vec()))
    }
}

impl<V: Value> fmt::Debug for Match<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Match(\"{}\", {:?})", self.key().escape_ascii(), self.value())
    }
}

impl<'d, V: Value> Autocomplete<'d, V> {
    pub(crate) fn new(
        view: &'d View<'d>,
        indexes: &'d [PartIndex<'d>],
        text: &[u8],
        options: &AutocompleteOptions,
    ) -> Result<Self> {
        Ok(Self { search: AllParts::new(view, indexes, text, options)?, value: PhantomData })
    }
}

impl<'d, V: Value> Iterator for Autocomplete<'d, V> {
    type Item = Match<'d, V>;

    fn next(&mut self) -> Option<Self::Item> {
        self.search.next().map(|located| Match { located, value: PhantomData })
    }
}

impl<V: Value> FusedIterator for Autocomplete<'_, V> {}

impl<V> fmt::Debug for Autocomplete<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Autocomplete").finish_non_exhaustive()
    }
}

/// Merges the rankings of the parts. They go through the levels together, so that no part looks up
/// typos while another still has exact matches.
struct AllParts<'d> {
    typed: Typed,
    scorer: Scorer,
    meter: Meter,
    parts: Vec<PartRanking<'d>>,
    /// The ceilings of the levels that have not been started. The next is the last.
    ceilings: Vec<u8>,
    /// The best match that each part has left in this level, and the order of those.
    heads: Vec<Option<Located<'d>>>,
    order: BinaryHeap<Reverse<HeadOrder>>,
    /// The part whose head was returned last. Its next is not searched for until it is needed.
    emptied: Option<usize>,
}

/// The ranking rule in full, since ranks cannot be compared between parts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HeadOrder {
    penalty: Penalty,
    is_alias: bool,
    weight: Reverse<Weight>,
    length: usize,
    /// The parts are in the order of their keys.
    part: usize,
}

impl<'d> AllParts<'d> {
    fn new(
        view: &'d View<'d>,
        indexes: &'d [PartIndex<'d>],
        text: &[u8],
        options: &AutocompleteOptions,
    ) -> Result<Self> {
        let typed = Typed::new(text, options.typos, view.has_weights())?;
        options.check_filters(indexes)?;
        let mut parts = Vec::new();
        for (part, index) in view.parts.iter().zip(indexes) {
            let allowed_groups = options.allowed_groups(index.records.as_ref());
            parts.push(PartRanking::new(index.open(part, &options.meter)?, &typed, allowed_groups));
            options.meter.result()?;
        }
        Ok(Self {
            ceilings: ceilings(&typed),
            typed,
            scorer: Scorer::default(),
            meter: options.meter.clone(),
            heads: parts.iter().map(|_| None).collect(),
            parts,
            order: BinaryHeap::new(),
            emptied: None,
        })
    }

    fn next(&mut self) -> Option<Located<'d>> {
        if let Some(part) = self.emptied.take() {
            self.find_head(part);
        }
        while self.order.is_empty() {
            let ceiling = self.ceilings.pop()?;
            for part in 0..self.parts.len() {
                self.parts[part].start_level(&self.typed, ceiling);
                self.find_head(part);
                self.meter.result().ok()?;
            }
        }
        self.meter.result().ok()?;
        let Reverse(HeadOrder { part, .. }) = self.order.pop()?;
        self.emptied = Some(part);
        if self.typed.is_specific() {
            self.ceilings.clear();
        }
        self.heads[part].take()
    }

    fn find_head(&mut self, part: usize) {
        let ranking = &mut self.parts[part];
        let Some(scored) = ranking.next(&self.typed, &mut self.scorer) else { return };
        let (index, entry) = (&ranking.index, scored.entry().into());
        let mut head = Located::new(index.part, index.records, entry, scored.name);
        head.highlights = scored.score.highlights;
        self.order.push(Reverse(HeadOrder {
            penalty: scored.score.penalty,
            is_alias: head.alias.is_some(),
            weight: Reverse(head.weight()),
            length: length_of(&head.key),
            part,
        }));
        self.heads[part] = Some(head);
    }
}
