//! The dictionary writer: keys, trie, order, classes, chains, repair, sections.

mod busiest;
mod chains;
mod encode;
mod join;
mod keys;
mod landmarks;
mod merge;
mod options;
mod order;
mod pipeline;
mod sort;
#[cfg(test)]
mod tests;
mod trie;

use std::{fmt, marker::PhantomData};

pub use options::{BuildOptions, Duplicates, Preset, Solver, Stage};

use crate::automaton::Summary;
use crate::container::ContainerWriter;
use crate::dictionary::{Erased, Values};
use crate::string_list::StringList;
use crate::{Dictionary, Error, Kind, Result, Value};
use trie::Trie;

/// The most keys, repeats included, and the most trie nodes. Their numbers are `u32`, with room left
/// for markers.
const LIMIT: u64 = 4_000_000_000;
/// The most trie nodes for [`Solver::Matching`], which takes a second or so for that many.
const MATCHING_LIMIT: u64 = 1000;

/// Builds a [`Set`](crate::Set).
pub type SetBuilder = Builder<()>;
/// Builds a [`Map`](crate::Map).
pub type MapBuilder = Builder<u64>;
/// Builds a [`BytesMap`](crate::BytesMap).
pub type BytesMapBuilder = Builder<Vec<u8>>;

/// Collects keys in any order, and builds a [`Dictionary`] of them.
///
/// The same keys, values and options give the same bytes, whatever the order of insertion. Inserting
/// copies the key and its value, in time linear in their length.
///
/// ```
/// let mut builder = colex::MapBuilder::new();
/// builder.insert("pear", 8);
/// builder.insert("apple", 3);
/// assert_eq!(builder.build()?.get("pear"), Some(8));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Builder<V> {
    options: BuildOptions,
    input: Input,
    value: PhantomData<fn() -> V>,
}

/// The keys, and their values in one of two forms, as they were inserted.
#[derive(Clone, Default)]
struct Input {
    keys: StringList,
    integers: Vec<u64>,
    strings: StringList,
}

impl<V: Value> Builder<V> {
    /// A builder with the default options.
    pub fn new() -> Self {
        Self::with_options(BuildOptions::new())
    }

    /// A builder with `options`.
    pub fn with_options(options: BuildOptions) -> Self {
        Self { options, input: Input::default(), value: PhantomData }
    }

    /// Adds `key` with `value`, as `insert` does, in code that serves every kind of dictionary.
    pub fn insert_entry(&mut self, key: impl AsRef<[u8]>, value: V::Ref<'_>) {
        self.input.keys.push(key.as_ref());
        match V::erase(value) {
            Erased::None => {}
            Erased::Integer(value) => self.input.integers.push(value),
            Erased::Bytes(value) => self.input.strings.push(value),
        }
    }

    /// Builds the dictionary in memory, from where it can be queried or [saved](Dictionary::save).
    ///
    /// Beyond sorting the keys, time and memory are about linear in the number of trie nodes. More
    /// than 4,000,000,000 insertions or trie nodes are refused with [`Error::TooLarge`].
    pub fn build(self) -> Result<Dictionary<'static, V>> {
        self.build_with_progress(|_| {})
    }

    /// Like [`build`](Self::build), and calls `progress` as each stage starts.
    pub fn build_with_progress(
        self,
        mut progress: impl FnMut(Stage),
    ) -> Result<Dictionary<'static, V>> {
        let mut file = ContainerWriter::new(V::KIND);
        self.input.write(&mut file, V::KIND, &self.options, &mut progress)?;
        file.finish()?.try_into()
    }
}

impl SetBuilder {
    /// Adds `key`. Repeats collapse.
    pub fn insert(&mut self, key: impl AsRef<[u8]>) {
        self.insert_entry(key, ());
    }

    /// Adds the sections of the keys to a file of another kind.
    #[cfg(feature = "dag")]
    pub(crate) fn write_sections(self, file: &mut ContainerWriter) -> Result<()> {
        self.input.write(file, Kind::Dag, &self.options, &mut |_| {})
    }
}

impl MapBuilder {
    /// Adds `key` with `value`. [`Duplicates`] says what happens if it gets another value too.
    pub fn insert(&mut self, key: impl AsRef<[u8]>, value: u64) {
        self.insert_entry(key, value);
    }
}

impl BytesMapBuilder {
    /// Adds `key` with `value`. [`Duplicates`] says what happens if it gets another value too.
    pub fn insert(&mut self, key: impl AsRef<[u8]>, value: impl AsRef<[u8]>) {
        self.insert_entry(key, value.as_ref());
    }
}

impl Input {
    fn write(
        self,
        file: &mut ContainerWriter,
        kind: Kind,
        options: &BuildOptions,
        progress: &mut dyn FnMut(Stage),
    ) -> Result<()> {
        let tuning = options.tuning();
        if tuning.width == 0 {
            return Err(Error::Invalid { problem: "the width must be at least 1".into() });
        } else if kind != Kind::Set && !options.ids {
            return Err(Error::Invalid { problem: "a map needs ids to find its values".into() });
        }
        progress(Stage::Trie);
        self.keys.check(LIMIT)?;
        let distinct = self.distinct(kind, options)?;
        let keys = distinct.iter().map(|&index| self.keys.at(index));
        let trie = match options.solver {
            Solver::Paging => Trie::new(keys.clone(), LIMIT, "trie nodes")?,
            Solver::Matching => {
                Trie::new(keys.clone(), MATCHING_LIMIT, "trie nodes for the matching solver")?
            }
        };
        let summary = Summary {
            keys: distinct.len() as u64,
            trie_nodes: trie.len() as u64,
            longest_key: keys.map(|key| key.len() as u64).max().unwrap_or(0),
            width: tuning.width.into(),
        };
        if kind == Kind::Map {
            let values: Vec<u64> =
                distinct.iter().map(|&index| self.integers[index as usize]).collect();
            Values::write_integers(file, &values);
        } else if kind == Kind::BytesMap {
            Values::write_strings(file, distinct.iter().map(|&index| self.strings.at(index)));
        }
        drop((self, distinct));

        let sortable = pipeline::make_sortable(trie, options, progress);
        progress(Stage::Encode);
        encode::encode(file, &sortable, summary, options, kind != Kind::Set)
    }

    /// The insertions that count, one for each key, in byte order.
    fn distinct(&self, kind: Kind, options: &BuildOptions) -> Result<Vec<u32>> {
        let mut sorted = self.keys.sorted(options.threads_for(self.keys.len()));
        let mut conflict = None;
        let differ = |a: u32, b: u32| match kind {
            Kind::Map => self.integers[a as usize] != self.integers[b as usize],
            Kind::BytesMap => self.strings.at(a) != self.strings.at(b),
            _ => false,
        };
        sorted.dedup_by(|&mut later, kept| {
            let repeated = self.keys.at(later) == self.keys.at(*kept);
            match options.duplicates {
                Duplicates::Last if repeated => *kept = later,
                Duplicates::Reject if repeated && differ(*kept, later) => {
                    _ = conflict.get_or_insert(later)
                }
                _ => {}
            }
            repeated
        });
        conflict.map_or(Ok(sorted), |index| {
            Err(Error::ConflictingValues { key: self.keys.at(index).to_vec() })
        })
    }
}

impl<V: Value> Default for Builder<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> fmt::Debug for Builder<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("options", &self.options)
            .field("insertions", &self.input.keys.len())
            .finish()
    }
}

impl<K: AsRef<[u8]>> Extend<K> for SetBuilder {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        keys.into_iter().for_each(|key| self.insert(key));
    }
}

impl<K: AsRef<[u8]>> Extend<(K, u64)> for MapBuilder {
    fn extend<I: IntoIterator<Item = (K, u64)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| self.insert(key, value));
    }
}

impl<K: AsRef<[u8]>, B: AsRef<[u8]>> Extend<(K, B)> for BytesMapBuilder {
    fn extend<I: IntoIterator<Item = (K, B)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| self.insert(key, value));
    }
}

impl<V: Value, T> FromIterator<T> for Builder<V>
where
    Self: Extend<T>,
{
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        let mut builder = Self::new();
        builder.extend(entries);
        builder
    }
}
