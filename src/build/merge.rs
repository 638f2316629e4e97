//! Making one dictionary out of several.

use std::path::Path;

use super::input::Weighted;
use super::union::{Holder, Union};
use super::{BuildOptions, BuildSummary, Duplicates, FileBuilder, Stage};
use crate::{AnyDictionary, AnyValue, Dictionary, Error, Result, Value};

/// A merge reads at most so many keys, or so many for each byte of its dictionaries if that is more.
/// A small valid file can stand for 2^60.
const MOST_KEYS: u64 = 4_000_000_000;
const MOST_KEYS_FOR_A_BYTE: u64 = 1000;

/// After so many keys, or bytes of keys and values, a merge reports progress and releases pages.
const STRETCH_KEYS: u64 = 1 << 16;
const STRETCH_BYTES: usize = 4 << 20;

/// Makes one dictionary out of several, in one pass over their keys.
///
/// The dictionaries of the union are numbered from 0, in the order in which they were given. The
/// values of a key come in that order too.
///
/// ```
/// use colex::{BuildOptions, Map, MapBuilder, Merge, SetBuilder};
///
/// let old = MapBuilder::from_iter([("Rhine", 1200), ("Rhone", 814), ("Styx", 0)]).build()?;
/// let changes = MapBuilder::from_iter([("Rhine", 1233)]).build()?;
/// let gone = SetBuilder::from_iter(["Styx"]).build()?;
///
/// let path = std::env::temp_dir().join("merged-rivers.colex");
/// Merge::new(&old).union(&changes)?.replace(true).remove(&gone).save(&path, BuildOptions::new())?;
/// let rivers = Map::open(&path)?;
/// assert_eq!((rivers.len(), rivers.get("Rhine")), (2, Some(1233)));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge<'a> {
    /// The dictionaries of the union. There is at least one.
    sources: Vec<AnyDictionary<'a>>,
    required: Vec<AnyDictionary<'a>>,
    removed: Vec<AnyDictionary<'a>>,
    replaces: bool,
    duplicates: Option<Duplicates>,
}

/// What a [`Merge`] is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeProgress {
    /// It has read so many keys.
    Read(u64),
    /// It has read all keys, and starts this stage.
    Building(Stage),
}

/// What a [`Merge`] has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// The size of the new dictionary.
    pub summary: BuildSummary,
    /// The dictionaries that have lost values without another having replaced them. A user who only
    /// meant to update some keys will want to know.
    pub collapsed: Vec<Collapsed>,
}

/// The keys that had several values within one dictionary of a [`Merge`], and were left with one.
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

impl<'a> Merge<'a> {
    /// Starts with the entries of `first`. The result is of its kind, and has ids and weights only if it does.
    pub fn new<V: Value>(first: &Dictionary<'a, V>) -> Self {
        Self {
            sources: vec![first.to_any()],
            required: Vec::new(),
            removed: Vec::new(),
            replaces: false,
            duplicates: None,
        }
    }

    /// Adds the entries of `other`, or fails with [`Error::WrongKind`] if it is not of the same kind.
    /// Either both have weights, or neither has.
    pub fn union<V: Value>(mut self, other: &Dictionary<'a, V>) -> Result<Self> {
        let expected = self.sources[0].container().kind();
        let found = other.container().kind();
        if found != expected {
            return Err(Error::WrongKind { expected, found });
        }
        if other.has_weights() != self.sources[0].has_weights() {
            return Err(Error::invalid("maps with weights and maps without cannot be merged"));
        }
        self.sources.push(other.to_any());
        Ok(self)
    }

    /// Keeps only those keys of the union that are in `keys`, which may be of any kind.
    pub fn intersection<V: Value>(mut self, keys: &Dictionary<'a, V>) -> Self {
        self.required.push(keys.to_any());
        self
    }

    /// Drops those keys of the union that are in `keys`, which may be of any kind.
    pub fn remove<V: Value>(mut self, keys: &Dictionary<'a, V>) -> Self {
        self.removed.push(keys.to_any());
        self
    }

    /// Whether a key takes all its values from the last dictionary that has it. By default it takes
    /// those of every one.
    pub fn replace(self, replace: bool) -> Self {
        Self { replaces: replace, ..self }
    }

    /// What to do when a key has several values, whether from one dictionary or from several.
    ///
    /// By default all are kept if any dictionary of the union has a key with several values, and
    /// otherwise two different values are rejected. [`BuildOptions::duplicates`] has no effect here.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates: Some(duplicates), ..self }
    }

    /// Writes the result to `path`, as a [`FileBuilder`] with `options` does. That may be the file
    /// of one of the dictionaries. Files do not record their preset. Without one, the result has the
    /// default preset, with the width and the tables for counting of the first dictionary unless
    /// `options` say otherwise.
    ///
    /// In an [`Error::ConflictingValues`], the insertions are the numbers of the two dictionaries.
    /// More than 4,000,000,000 keys are an [`Error::TooLarge`], unless the files have a byte for
    /// every thousand.
    pub fn save(self, path: impl AsRef<Path>, options: BuildOptions) -> Result<Merged> {
        self.save_with_progress(path, options, |_| {})
    }

    /// Like [`save`](Self::save), and calls `progress` now and then.
    pub fn save_with_progress(
        self,
        path: impl AsRef<Path>,
        options: BuildOptions,
        mut progress: impl FnMut(MergeProgress),
    ) -> Result<Merged> {
        self.write(path.as_ref(), options, &mut progress)
    }

    fn write(
        self,
        path: &Path,
        mut options: BuildOptions,
        progress: &mut dyn FnMut(MergeProgress),
    ) -> Result<Merged> {
        self.check_size()?;
        if self.sources.iter().any(|source| source.view().parts.iter().any(|part| part.has_records))
        {
            return Err(Error::invalid(
                "a dictionary of records cannot be merged, because that would separate the records \
                 from their aliases, contexts and filters; build it again from its rows",
            ));
        }
        options.duplicates = self.duplicates.unwrap_or_else(|| self.default_duplicates());
        let first = self.sources[0].stats();
        options.inherit(first.width, first.has_counts);
        options.ids &= self.sources[0].has_ids();
        let had_word_index = self.sources[0].view().parts.iter().all(|part| part.has_words);
        options.word_index.get_or_insert(had_word_index && options.ids);
        let kind = self.sources[0].container().kind();
        options.weights = self.sources[0].has_weights() && !kind.has_numbers();
        let mut builder = FileBuilder::of_kind(kind, path, options.clone())?;
        let collapsed = self.copy(&mut builder, &options, progress)?;
        // Some systems cannot replace a file that is mapped.
        drop(self);
        let summary =
            builder.finish_with_summary(|stage| progress(MergeProgress::Building(stage)))?;
        Ok(Merged { summary, collapsed })
    }

    fn check_size(&self) -> Result<()> {
        let keys = self.sources.iter().map(AnyDictionary::len).fold(0, u64::saturating_add);
        let bytes = self.sources.iter().map(|source| source.container().as_bytes().len() as u64);
        let limit = MOST_KEYS.max(bytes.sum::<u64>().saturating_mul(MOST_KEYS_FOR_A_BYTE));
        if keys > limit {
            return Err(Error::TooLarge { what: "keys to read", limit });
        }
        Ok(())
    }

    fn default_duplicates(&self) -> Duplicates {
        let has_lists = self.sources.iter().any(|source| source.stats().values > source.len());
        if has_lists { Duplicates::All } else { Duplicates::Reject }
    }

    fn keeps(&self, key: &[u8]) -> bool {
        self.required.iter().all(|keys| keys.contains(key))
            && !self.removed.iter().any(|keys| keys.contains(key))
    }

    /// Inserts the entries in the order of their keys, so that the builder has nothing to sort.
    fn copy(
        &self,
        builder: &mut FileBuilder<AnyValue<'static>>,
        options: &BuildOptions,
        progress: &mut dyn FnMut(MergeProgress),
    ) -> Result<Vec<Collapsed>> {
        let mut union = Union::new(&self.sources);
        let mut collapsed = vec![None; self.sources.len()];
        let mut buffers = [Vec::new(), Vec::new()];
        let mut keys_read = 0_u64;
        let mut bytes_read = 0;
        while let Some((key, holders)) = union.next_key() {
            bytes_read += key.len();
            let holders = self.contributors(holders, options.duplicates);
            let holders = if self.keeps(key) { holders } else { &[] };
            if options.duplicates == Duplicates::Reject {
                check_equal(key, holders, &mut buffers)?;
            }
            for holder in holders {
                if options.duplicates != Duplicates::All {
                    holder.note_collapse(key, &mut collapsed[holder.dictionary]);
                }
                for value in holder.entries() {
                    let value = value.plain(&mut buffers[0]);
                    bytes_read += value.len();
                    builder.insert_plain(key, value)?;
                }
            }
            keys_read += 1;
            if keys_read.is_multiple_of(STRETCH_KEYS) || bytes_read > STRETCH_BYTES {
                bytes_read = 0;
                progress(MergeProgress::Read(keys_read));
                if options.memory.is_some() {
                    self.release_pages();
                }
            }
        }
        Ok(collapsed.into_iter().flatten().collect())
    }

    /// Those of the `holders` of a key whose values count. There is at least one holder.
    fn contributors<'h, 'd>(
        &self,
        holders: &'h [Holder<'d>],
        duplicates: Duplicates,
    ) -> &'h [Holder<'d>] {
        if self.replaces || duplicates == Duplicates::Last {
            &holders[holders.len() - 1..]
        } else if duplicates == Duplicates::First {
            &holders[..1]
        } else {
            holders
        }
    }

    /// Of a file in parts, only the part that is being read need be in memory.
    fn release_pages(&self) {
        for dictionary in self.sources.iter().chain(&self.required).chain(&self.removed) {
            if dictionary.view().parts.len() > 1 {
                dictionary.container().release_pages();
            }
        }
    }
}

impl<'d> Holder<'d> {
    fn entries(&self) -> impl Iterator<Item = Weighted<'d>> {
        self.values.clone().with_weights().map(Weighted::as_stored)
    }

    /// Adds `key` to what its dictionary has `lost`, if it has several values there.
    fn note_collapse(&self, key: &[u8], lost: &mut Option<Collapsed>) {
        let (values, _) = self.values.size_hint();
        if values > 1 {
            let lost = lost.get_or_insert_with(|| Collapsed {
                dictionary: self.dictionary,
                keys: 0,
                values: 0,
                first_key: key.to_vec(),
            });
            lost.keys += 1;
            lost.values = lost.values.saturating_add(values as u64 - 1);
        }
    }
}

/// Fails if `key` has two different values. A builder would too, but cannot say whose they are.
fn check_equal(key: &[u8], holders: &[Holder<'_>], buffers: &mut [Vec<u8>; 2]) -> Result<()> {
    let [first_buffer, buffer] = buffers;
    let mut values = holders
        .iter()
        .flat_map(|holder| holder.entries().map(|value| (holder.dictionary as u64, value)))
        .peekable();
    let (Some((first, first_value)), Some(_)) = (values.next(), values.peek()) else {
        return Ok(());
    };
    let first_value = first_value.plain(first_buffer);
    match values.find(|&(_, value)| value.plain(buffer) != first_value) {
        Some((other, _)) => Err(Error::ConflictingValues {
            key: key.to_vec(),
            insertion: other,
            first_insertion: Some(first),
        }),
        None => Ok(()),
    }
}
