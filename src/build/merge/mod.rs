//! Making one dictionary out of several.
//!
//! | file | job |
//! |---|---|
//! | `regions` | which parts can be copied, because the merge does not change them |
//! | `entries` | the values that each key ends up with |
//! | `report` | what the caller is told |
//! | `concat` | joining dictionaries without reading their keys |

mod concat;
mod entries;
mod regions;
mod report;

use std::fs::File;
use std::ops::RangeBounds;
use std::path::Path;

use entries::Entries;
use regions::Regions;
pub use report::{Collapsed, MergeProgress, Merged, RemovedOtherValues};

use super::parts::{Budget, Partitioner, PartsWriter};
use super::{BuildOptions, Duplicates, Stage};
use crate::container::Draft;
use crate::{AnyDictionary, Container, Dictionary, Error, Kind, Result, Streams, Value};

/// A merge reads at most this many keys, or this many for each byte of its dictionaries if that is more.
/// A small valid file can stand for 2^60.
const MOST_KEYS: u64 = 4_000_000_000;
const MOST_KEYS_FOR_A_BYTE: u64 = 1000;

/// After this many keys, or bytes of keys and values, a merge reports progress and releases pages.
const STRETCH_KEYS: u64 = 1 << 16;
const STRETCH_BYTES: usize = 4 << 20;

/// Combines several dictionaries into a new file, in one pass over their keys.
///
/// If a dictionary has several [parts](BuildOptions::one_part), only the parts that change are
/// rebuilt, and the others are copied. That makes a small update of a large file fast.
///
/// The dictionaries in the union are numbered from 0, in the order in which you add them. A key's
/// values are kept in that order too.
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
    removed_entries: Vec<AnyDictionary<'a>>,
    replaces: bool,
    duplicates: Option<Duplicates>,
}

impl<'a> Merge<'a> {
    /// Starts with the entries of `first`. The result is the same kind of dictionary, and has ids
    /// and weights only if `first` does.
    pub fn new<V: Value>(first: &Dictionary<'a, V>) -> Self {
        Self {
            sources: vec![first.to_any()],
            required: Vec::new(),
            removed: Vec::new(),
            removed_entries: Vec::new(),
            replaces: false,
            duplicates: None,
        }
    }

    /// Adds the entries of `other`. Fails with [`Error::WrongKind`] if it is a different kind of
    /// dictionary. Either both dictionaries must have weights, or neither.
    pub fn union<V: Value>(mut self, other: &Dictionary<'a, V>) -> Result<Self> {
        other.container().require_kind(self.kind())?;
        if other.has_weights() != self.sources[0].has_weights() {
            return Err(Error::invalid("maps with weights and maps without cannot be merged"));
        }
        self.sources.push(other.to_any());
        Ok(self)
    }

    /// Keeps only the keys that are also in `keys`, which may be any kind of dictionary.
    pub fn intersection<V: Value>(mut self, keys: &Dictionary<'a, V>) -> Self {
        self.required.push(keys.to_any());
        self
    }

    /// Removes the keys that are in `keys`, which may be any kind of dictionary.
    pub fn remove<V: Value>(mut self, keys: &Dictionary<'a, V>) -> Self {
        self.removed.push(keys.to_any());
        self
    }

    /// Removes the key-value pairs that are in `entries`, ignoring their weights. A key keeps its
    /// other values, and is removed if it has none left. This happens before
    /// [`duplicates`](Self::duplicates) applies.
    ///
    /// It fails with [`Error::WrongKind`] if `entries` is not of the same kind.
    pub fn remove_entries<V: Value>(mut self, entries: &Dictionary<'a, V>) -> Result<Self> {
        entries.container().require_kind(self.kind())?;
        self.removed_entries.push(entries.to_any());
        Ok(self)
    }

    /// Sets whether a key takes its values only from the last dictionary that has it. By default it
    /// takes the values from all of them.
    pub fn replace(self, replace: bool) -> Self {
        Self { replaces: replace, ..self }
    }

    /// Sets what happens when a key has several values, whether from one dictionary or from
    /// several.
    ///
    /// By default, two different values are an error. But if any dictionary in the union already
    /// has a key with several values, all values are kept. [`BuildOptions::duplicates`] has no
    /// effect on a merge.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates: Some(duplicates), ..self }
    }

    /// Writes the result to `path`, in the same way as a [`FileBuilder`](super::FileBuilder) with
    /// `options`. The path may be the file of one of the inputs.
    ///
    /// The result keeps the first dictionary's preset, width, counting tables, word index and
    /// [`one_part`](BuildOptions::one_part), unless you set them in `options`. Setting a preset
    /// also resets the width and the tables. Files from version 0.1.1 and earlier do not record
    /// their preset, and are treated as having the default one.
    ///
    /// In an [`Error::ConflictingValues`], the insertion numbers are the numbers of the two
    /// dictionaries. More than 4,000,000,000 keys fail with [`Error::TooLarge`], unless the files
    /// have at least one byte per thousand keys.
    pub fn save(self, path: impl AsRef<Path>, options: BuildOptions) -> Result<Merged> {
        self.save_with_progress(path, options, |_| {})
    }

    /// Like [`save`](Self::save), but calls `progress` periodically.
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
        options: BuildOptions,
        progress: &mut dyn FnMut(MergeProgress),
    ) -> Result<Merged> {
        self.check_size()?;
        self.refuse_records()?;
        let (kind, options) = (self.kind(), self.complete(options));
        options.check(kind)?;
        let draft = Draft::new(path)?;
        let temporary_directory =
            options.temporary_directory.as_deref().unwrap_or(draft.directory());
        let writer = PartsWriter::new(draft.file()?, path.into(), kind)
            .keeping_bounds_in(temporary_directory);
        let budget = Budget::new(kind, &options);
        let mut partitioner = Partitioner::new(kind, budget, options.clone(), writer);

        let mut entries = Entries::new(&self, options.duplicates);
        let regions = Regions::new(&self, &options, &budget);
        let copied_parts = self.feed(&mut partitioner, &regions, &mut entries, progress)?;
        if partitioner.has_parts() {
            progress(MergeProgress::Building(Stage::Parts));
        }
        let (file, summary) =
            partitioner.finish(&mut |stage| progress(MergeProgress::Building(stage)))?;
        let (collapsed, removed_other_values) = entries.into_warnings();
        // Some systems cannot replace a file that is mapped.
        drop(self);
        progress(MergeProgress::Building(Stage::Save));
        draft.publish(file)?;
        Ok(Merged { summary, collapsed, removed_other_values, copied_parts })
    }

    fn kind(&self) -> Kind {
        self.sources[0].container().kind()
    }

    /// Returns `options` with what they leave open taken from the first dictionary.
    fn complete(&self, mut options: BuildOptions) -> BuildOptions {
        let first = &self.sources[0];
        let parts = &first.view().parts;
        let mut recorded = parts[0].options;
        recorded.counts = parts.iter().all(|part| part.options.counts);
        options.inherit(first.stats().width, recorded);
        options.duplicates = self.duplicates.unwrap_or_else(|| self.default_duplicates());
        options.ids &= first.has_ids();
        options.word_index.get_or_insert(options.ids && parts.iter().all(|part| part.has_words));
        options.weights = first.has_weights() && !self.kind().has_numbers();
        options
    }

    fn refuse_records(&self) -> Result<()> {
        if self.sources.iter().flat_map(|source| &source.view().parts).any(|part| part.has_records)
        {
            return Err(Error::invalid(
                "a dictionary of records cannot be merged, because that would separate the records \
                 from their aliases, contexts and filters; build it again from its rows",
            ));
        }
        Ok(())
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

    /// Gives `partitioner` the result in the order of its keys, and returns the number of parts that were copied.
    fn feed<'m>(
        &'m self,
        partitioner: &mut Partitioner<'m, File>,
        regions: &Regions<'m>,
        entries: &mut Entries<'m>,
        progress: &mut dyn FnMut(MergeProgress),
    ) -> Result<u64> {
        let base = &self.sources[regions.base];
        // The base starts as an empty stream, and is read only in the regions that are rebuilt.
        let streams = self.sources.iter().enumerate().map(|(index, source)| {
            if index == regions.base { source.range(.."") } else { source.iter() }
        });
        let mut union = Streams::from_iter(streams).union();
        let (mut copied_parts, mut keys_read, mut bytes_read) = (0, 0_u64, 0);
        if regions.are_parts() {
            partitioner.expect_parts();
        }
        for region in regions.iter() {
            // A part that has become too small is joined to the next by rebuilding that too.
            if let Some(part) =
                region.unchanged_part.filter(|_| !partitioner.has_too_few_for_a_part())
            {
                // The new file's checksum would otherwise vouch for bytes that nobody has checked.
                Container::from_bytes(part.bounds.file)?;
                partitioner.copy(part, base.container().pages())?;
                base.container().release_pages();
                copied_parts += 1;
                continue;
            }
            union.continue_with(regions.base, base.range(region.bounds));
            while union
                .peek_key()
                .is_some_and(|key| RangeBounds::<[u8]>::contains(&region.bounds, key))
                && let Some((key, holders)) = union.next_key()
            {
                if partitioner.last_key().is_some_and(|last| last >= key) {
                    return Err(Error::in_section("symbols", "the keys are out of order"));
                }
                bytes_read += key.len();
                entries.for_each_value(key, holders, |value| {
                    bytes_read += value.len();
                    partitioner.push(key, value, None)
                })?;
                keys_read += 1;
                if keys_read.is_multiple_of(STRETCH_KEYS) || bytes_read > STRETCH_BYTES {
                    bytes_read = 0;
                    progress(MergeProgress::Read(keys_read));
                    self.release_pages();
                }
            }
        }
        Ok(copied_parts)
    }

    /// For a file in parts, only the part that is being read has to stay in memory.
    fn release_pages(&self) {
        let all = [&self.sources, &self.required, &self.removed, &self.removed_entries];
        for dictionary in all.into_iter().flatten() {
            if dictionary.view().parts.len() > 1 {
                dictionary.container().release_pages();
            }
        }
    }
}
