//! Compares every query of a dictionary with a `BTreeMap` and a plain scan.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use colex::{Cursor, Dictionary, Error, OpenOptions, Preset, Value};

pub const PRESETS: [Preset; 5] =
    [Preset::Tiny, Preset::Small, Preset::Default, Preset::Balanced, Preset::Fast];

/// Drains an iterator of the library through `next_entry`, as keys, ids and values.
macro_rules! rows {
    ($entries:expr) => {{
        let mut entries = $entries;
        let mut rows = Vec::new();
        while let Some(entry) = entries.next_entry() {
            rows.push((entry.key().to_vec(), entry.id().ok(), entry.value()));
        }
        assert!(entries.next_entry().is_none());
        rows
    }};
}

pub(crate) use rows;

/// The dictionary in `file` in each form that queries tell apart: as it is, forbidden to decode
/// itself, and unpacked. A file that has all that unpacking makes has only one.
pub fn forms<V: Value>(file: &[u8]) -> Vec<Dictionary<'static, V>> {
    let open = |options: OpenOptions| -> Dictionary<'static, V> {
        options.open_bytes(file.to_vec()).unwrap().try_into().unwrap()
    };
    let stored = open(OpenOptions::new());
    let unpacked = stored.unpack().unwrap();
    assert!(unpacked.stats().flat_bytes > 0 && unpacked.container().as_bytes() == file);
    if stored.stats() == unpacked.stats() {
        return vec![stored];
    }
    vec![stored, open(OpenOptions::new().temporary_memory(0)), unpacked]
}

/// The index among the [`forms`] of the one that is forbidden to decode itself.
pub const UNDECODED: usize = 1;

type Row<R> = (Vec<u8>, Option<u64>, R);

pub fn contains(key: &[u8], pattern: &[u8]) -> bool {
    pattern.is_empty() || key.windows(pattern.len()).any(|window| window == pattern)
}

/// The answer of a query that needs ids, which must fail exactly if there are none.
fn with_ids<T>(answer: colex::Result<T>, ids: bool) -> Option<T> {
    assert_eq!(matches!(answer, Err(Error::NoIds)), !ids);
    answer.ok()
}

pub struct Oracle<'d, V: Value> {
    dictionary: &'d Dictionary<'d, V>,
    rows: Vec<Row<V::Ref<'d>>>,
    /// The trie's nodes, in pre-order.
    prefixes: Vec<Vec<u8>>,
    ids: bool,
}

impl<'d, V: Value> Oracle<'d, V> {
    /// Checks all queries that take no argument, and those that do with each of `probes`.
    pub fn check(
        dictionary: &'d Dictionary<'d, V>,
        model: &BTreeMap<Vec<u8>, V::Ref<'d>>,
        probes: &[Vec<u8>],
    ) -> Self {
        let oracle = Self::new(dictionary, model);
        oracle.walks(probes);
        oracle.whole();
        oracle.lookups(model.keys().chain(probes).collect());
        for probe in probes {
            oracle.prefix(probe);
            oracle.nodes_ending_in(probe);
        }
        oracle
    }

    /// Checks each of the [`forms`] of a file. The one that may not decode itself has the bytes of
    /// the first, and differs from that only in how it walks.
    pub fn check_forms(
        forms: &'d [Dictionary<'d, V>],
        model: &BTreeMap<Vec<u8>, V::Ref<'d>>,
        probes: &[Vec<u8>],
    ) {
        for (index, form) in forms.iter().enumerate() {
            if index == UNDECODED {
                Self::new(form, model).walks(probes);
            } else {
                Self::check(form, model, probes);
            }
        }
    }

    fn new(dictionary: &'d Dictionary<'d, V>, model: &BTreeMap<Vec<u8>, V::Ref<'d>>) -> Self {
        let ids = dictionary.has_ids();
        let rows = model
            .iter()
            .zip(0..)
            .map(|((key, &value), id)| (key.clone(), ids.then_some(id), value));
        let prefixes = model.keys().flat_map(|key| (0..=key.len()).map(|len| &key[..len]));
        let prefixes: BTreeSet<&[u8]> = prefixes.chain([&[][..]]).collect();
        let prefixes = prefixes.into_iter().map(Vec::from).collect();
        Self { dictionary, rows: rows.collect(), prefixes, ids }
    }

    /// The queries that list or count keys.
    fn walks(&self, probes: &[Vec<u8>]) {
        assert_eq!(rows!(self.dictionary.iter()), self.rows);
        for (index, probe) in probes.iter().enumerate() {
            let below = self.select(|key| key.starts_with(probe));
            assert_eq!(rows!(self.dictionary.with_prefix(probe)), below);
            self.keys_containing(probe);
            self.range(probe, &probes[(index * 7 + 1) % probes.len()], index);
        }
    }

    pub fn select(&self, keep: impl Fn(&[u8]) -> bool) -> Vec<Row<V::Ref<'d>>> {
        self.rows.iter().filter(|row| keep(&row.0)).cloned().collect()
    }

    fn row(&self, key: &[u8]) -> Option<&Row<V::Ref<'d>>> {
        self.rows.binary_search_by(|row| row.0[..].cmp(key)).ok().map(|at| &self.rows[at])
    }

    fn whole(&self) {
        let dictionary = self.dictionary;
        let stats = self.dictionary.stats();
        dictionary.verify().unwrap();
        assert_eq!(
            (dictionary.len(), dictionary.is_empty()),
            (self.rows.len() as u64, self.rows.is_empty())
        );
        assert_eq!(stats.trie_nodes, self.prefixes.len() as u64);
        assert_eq!(stats.longest_key as usize, self.prefixes.iter().map(Vec::len).max().unwrap());
        for (id, row) in (0..).zip(self.rows.iter().map(Some).chain([None])) {
            let key = with_ids(dictionary.key(id), self.ids);
            assert_eq!(key, self.ids.then(|| row.map(|row| row.0.clone())));
            assert_eq!(dictionary.value(id), row.map(|row| row.2));
        }
        let nodes = dictionary.root().pre_order().inspect(|cursor| self.node(cursor));
        assert_eq!(nodes.map(|cursor| cursor.prefix()).collect::<Vec<_>>(), self.prefixes);
    }

    fn node(&self, cursor: &Cursor<'d, V>) {
        let prefix = cursor.prefix();
        assert_eq!((cursor.depth(), cursor.label()), (prefix.len(), prefix.last().copied()));
        assert_eq!(
            cursor.parent().map(|parent| parent.prefix()),
            prefix.split_last().map(|(_, above)| above.to_vec())
        );
        assert_eq!(
            (cursor.is_key(), cursor.value()),
            (self.row(&prefix).is_some(), self.row(&prefix).map(|row| row.2))
        );
        let start = self.rows.partition_point(|row| row.0 < prefix);
        let below = &self.rows[start..]
            [..self.rows[start..].partition_point(|row| row.0.starts_with(&prefix))];
        let range = start as u64..(start + below.len()) as u64;
        assert_eq!(with_ids(cursor.id_range(), self.ids), self.ids.then_some(range));
        assert_eq!(with_ids(cursor.count_keys(), self.ids), self.ids.then_some(below.len() as u64));
        let mut labels: Vec<u8> =
            below.iter().filter_map(|row| row.0.get(prefix.len()).copied()).collect();
        labels.dedup();
        assert_eq!(cursor.degree(), labels.len() as u64);
        assert_eq!(
            cursor.children().map(|child| child.label().unwrap()).collect::<Vec<_>>(),
            labels
        );
        assert!(cursor.child(labels.len() as u64).is_none() && cursor.child(u64::MAX).is_none());
    }

    fn lookups(&self, keys: Vec<&Vec<u8>>) {
        let dictionary = self.dictionary;
        let values: Vec<_> = keys.iter().map(|key| self.row(key).map(|row| row.2)).collect();
        let ids: Vec<_> = keys.iter().map(|key| self.row(key).and_then(|row| row.1)).collect();
        for ((key, value), id) in keys.iter().zip(&values).zip(&ids) {
            assert_eq!((dictionary.contains(key), dictionary.get(key)), (value.is_some(), *value));
            assert_eq!(with_ids(dictionary.id(key), self.ids), self.ids.then_some(*id));
        }
        assert_eq!(dictionary.get_many(&keys).collect::<Vec<_>>(), values);
        assert_eq!(
            with_ids(dictionary.id_many(&keys), self.ids).map(Vec::from_iter),
            self.ids.then_some(ids)
        );
    }

    fn prefix(&self, prefix: &[u8]) {
        let dictionary = self.dictionary;
        let below = self.select(|key| key.starts_with(prefix));
        assert_eq!(dictionary.has_prefix(prefix), !below.is_empty());
        assert_eq!(
            with_ids(dictionary.count_prefix(prefix), self.ids),
            self.ids.then_some(below.len() as u64)
        );

        let row =
            |entry: colex::Entry<'_, 'd, V>| (entry.key().to_vec(), entry.id().ok(), entry.value());
        let above = self.select(|key| prefix.starts_with(key));
        assert_eq!(dictionary.prefixes_of(prefix).map(row).collect::<Vec<_>>(), above);
        assert_eq!(dictionary.longest_prefix_of(prefix).map(row).as_ref(), above.last());

        let mut nodes: Vec<Vec<u8>> =
            self.prefixes.iter().filter(|node| node.starts_with(prefix)).cloned().collect();
        let Some(cursor) = dictionary.root().descend(prefix) else {
            return assert!(nodes.is_empty());
        };
        assert_eq!(rows!(cursor.keys()), below);
        let prefixes =
            |subtree: colex::Subtree<'d, V>| subtree.map(|node| node.prefix()).collect::<Vec<_>>();
        assert_eq!(prefixes(cursor.pre_order()), nodes);
        nodes.sort_by_key(Vec::len);
        assert_eq!(prefixes(cursor.level_order()), nodes);
        nodes.sort_by_cached_key(|node| {
            node.iter().map(|&byte| u16::from(byte)).chain([256]).collect::<Vec<_>>()
        });
        assert_eq!(prefixes(cursor.post_order()), nodes);
    }

    fn keys_containing(&self, pattern: &[u8]) {
        let substring = self.dictionary.substring(pattern);
        let keys = self.select(|key| contains(key, pattern));
        assert_eq!(substring.exists(), !keys.is_empty(), "{pattern:?}");
        assert_eq!(substring.count_keys(), keys.len() as u64, "{pattern:?}");
        assert_eq!(rows!(substring.sorted_keys()), keys, "{pattern:?}");
        assert_eq!([substring.keys().count(), substring.sorted_keys().count()], [keys.len(); 2]);
        let mut unsorted = rows!(substring.keys());
        unsorted.sort();
        assert_eq!(unsorted, keys, "{pattern:?}");
        let ending = self.select(|key| key.ends_with(pattern));
        assert_eq!(rows!(self.dictionary.with_suffix(pattern)), ending);
        assert_eq!(self.dictionary.with_suffix(pattern).count(), ending.len(), "{pattern:?}");
        let occurrences_in =
            |key: &[u8]| (0..=key.len()).filter(|&at| key[at..].starts_with(pattern)).count();
        let occurrences: usize = keys.iter().map(|row| occurrences_in(&row.0)).sum();
        assert_eq!(substring.count_occurrences(), occurrences as u64, "{pattern:?}");
    }

    fn nodes_ending_in(&self, pattern: &[u8]) {
        let substring = self.dictionary.substring(pattern);
        let ending = self
            .prefixes
            .iter()
            .filter(|prefix| prefix.ends_with(pattern) && !self.rows.is_empty());
        let ending: Vec<Vec<u8>> = ending.cloned().collect();
        assert_eq!(substring.count_nodes(), ending.len() as u64, "{pattern:?}");
        let mut nodes = substring.nodes();
        let mut prefix = Vec::new();
        let mut located = Vec::new();
        while nodes.next_prefix(&mut prefix) {
            located.push(prefix.clone());
        }
        for (cursor, prefix) in substring.nodes().zip(&located).take(5) {
            assert_eq!(cursor.prefix(), *prefix);
            self.node(&cursor);
        }
        located.sort();
        assert_eq!(located, ending, "{pattern:?}");
    }

    /// `variant` picks the kinds of bounds, and the ends from which the keys are taken.
    fn range(&self, low: &[u8], high: &[u8], variant: usize) {
        let dictionary = self.dictionary;
        let item = |row: &Row<V::Ref<'d>>| dictionary.with_prefix(&row.0).next().unwrap();
        assert_eq!(
            dictionary.floor(low),
            self.rows.iter().rfind(|row| row.0[..] <= *low).map(item)
        );
        assert_eq!(
            dictionary.ceiling(low),
            self.rows.iter().find(|row| row.0[..] >= *low).map(item)
        );

        let bound = |key: &[u8], kind: usize| -> Bound<Vec<u8>> {
            [Included(key), Excluded(key), Unbounded][kind % 3].map(Vec::from)
        };
        let bounds = (bound(low, variant), bound(high, variant / 3));
        let prefix = &[low, high][variant % 2];
        let prefix = &prefix[..prefix.len().min(variant % 5 / 2)];
        let mut expected = std::collections::VecDeque::from(
            self.select(|key| bounds.contains(&key.to_vec()) && key.starts_with(prefix)),
        );
        let mut iter = dictionary.range::<Vec<u8>>(bounds).within_prefix(prefix);
        for turn in 0.. {
            if turn < 3 {
                assert_eq!(iter.clone().count(), expected.len());
            }
            let (entry, row) = if (variant >> (turn % 4)) & 1 == 0 {
                (iter.next_entry(), expected.pop_front())
            } else {
                (iter.next_back_entry(), expected.pop_back())
            };
            assert_eq!(
                entry.map(|entry| (entry.key().to_vec(), entry.id().ok(), entry.value())),
                row
            );
            if row.is_none() {
                break;
            }
        }
        assert!(iter.next().is_none() && iter.next_back().is_none());
    }
}

/// Checks every value of every key, and their ranking under each of `prefixes`, against `entries`.
/// Those are sorted by key, and have a key once for each of its values.
pub fn check_values<'d, V: Value>(
    dictionary: &'d Dictionary<'d, V>,
    entries: &[(Vec<u8>, V::Ref<'d>)],
    prefixes: &[Vec<u8>],
) {
    assert_eq!(dictionary.stats().values, entries.len() as u64);
    let mut listing = dictionary.iter();
    for (id, repeats) in (0..).zip(entries.chunk_by(|a, b| a.0 == b.0)) {
        let key = &repeats[0].0;
        let values = Vec::from_iter(repeats.iter().map(|entry| entry.1));
        assert_eq!(Vec::from_iter(dictionary.get_all(key)), values);
        assert_eq!(Vec::from_iter(listing.next_entry().unwrap().values()), values);
        assert_eq!(Vec::from_iter(dictionary.root().descend(key).unwrap().values()), values);
        assert!(dictionary.values(id).rev().eq(values.iter().rev().copied()));
        assert_eq!((dictionary.get(key), dictionary.value(id)), (Some(values[0]), Some(values[0])));
    }
    assert_eq!(dictionary.values(dictionary.len()).next(), None);
    for prefix in prefixes {
        let mut expected = entries.to_vec();
        expected.retain(|(key, _)| key.starts_with(prefix));
        let is_key = expected.first().is_some_and(|(key, _)| key == prefix);
        assert_eq!(dictionary.get_all(prefix).next().is_some(), is_key);
        if dictionary.container().kind().has_numbers() {
            expected.sort_by_key(|&(_, value)| std::cmp::Reverse(value));
        } else if dictionary.has_weights() {
            // The weights are taken as they are read key by key, and their ranking is checked.
            let keys = expected.chunk_by(|a, b| a.0 == b.0).map(|repeats| &repeats[0].0);
            let weights = keys.flat_map(|key| dictionary.get_all(key).with_weights());
            let mut weighted = Vec::from_iter(
                weights.map(|(_, weight)| size_of_number(weight)).zip(expected.clone()),
            );
            weighted.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap());
            expected = weighted.into_iter().map(|(_, entry)| entry).collect();
        } else {
            expected.dedup_by(|later, first| later.0 == first.0);
        }
        let found = rows!(dictionary.completions(prefix)).into_iter();
        assert_eq!(Vec::from_iter(found.map(|(key, _, value)| (key, value))), expected);
    }
}

/// Something that compares as `number` does, whatever its type is.
pub fn size_of_number(number: colex::AnyValue<'_>) -> (f64, i128) {
    match number {
        colex::AnyValue::Unsigned(number) => (number as f64, number.into()),
        colex::AnyValue::Signed(number) => (number as f64, number.into()),
        colex::AnyValue::Float(number) => (number.get(), number.get() as i128),
        other => panic!("{other:?} is no number"),
    }
}

/// Checks every query of a dictionary that has `entries`, as [`check_values`] takes them.
pub fn check_all<'d, V: Value>(
    dictionary: &'d Dictionary<'d, V>,
    entries: &[(Vec<u8>, V::Ref<'d>)],
    probes: &[Vec<u8>],
) -> Oracle<'d, V> {
    check_values(dictionary, entries, probes);
    Oracle::check(dictionary, &first_values(entries), probes)
}

/// Like [`check_all`], for each of the [`forms`] of a file.
pub fn check_all_forms<'d, V: Value>(
    forms: &'d [Dictionary<'d, V>],
    entries: &[(Vec<u8>, V::Ref<'d>)],
    probes: &[Vec<u8>],
) {
    for form in forms {
        check_values(form, entries, probes);
    }
    Oracle::check_forms(forms, &first_values(entries), probes);
}

fn first_values<R: Copy>(entries: &[(Vec<u8>, R)]) -> BTreeMap<Vec<u8>, R> {
    let mut firsts = BTreeMap::new();
    for (key, value) in entries {
        firsts.entry(key.clone()).or_insert(*value);
    }
    firsts
}

/// The edit distance from `key` to `text`, by the whole table. A stray byte equals no character.
pub fn edit_distance(key: &[u8], text: &str) -> usize {
    let characters = key.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(Some).chain(chunk.invalid().iter().map(|_| None))
    });
    let mut row: Vec<usize> = (0..=text.chars().count()).collect();
    for character in characters {
        let mut next = vec![row[0] + 1];
        for (index, other) in text.chars().enumerate() {
            next.push(
                (row[index] + usize::from(character != Some(other)))
                    .min(row[index + 1] + 1)
                    .min(next[index] + 1),
            );
        }
        row = next;
    }
    row[row.len() - 1]
}
