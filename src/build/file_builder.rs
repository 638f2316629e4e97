//! Building straight to a path, within a limit on memory if there is one.
//!
//! ```text
//!                while the keys ascend
//! insertions ──────────────────────────────────────────> Cutter ──> parts ──> the output
//!      │                                                   ^
//!      └─> sorted batches in a temporary file ──> merge ───┘
//!          from the first key that does not
//! ```
//!
//! At that first key, what the cutter has had so far is taken back, and becomes the first batch.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fmt, marker::PhantomData};

use super::budget::Budget;
use super::cutter::{BuildSummary, Cutter};
use super::input::{Input, Weighted};
use super::parts_writer::PartsWriter;
use super::spill::Spill;
use super::{BuildOptions, Duplicates, Stage};
use crate::container::Draft;
use crate::{AnyValue, Error, Kind, Result, Value};

/// Collects keys in any order, and builds a dictionary of them in a file.
///
/// With a limit on [memory](BuildOptions::memory), the dictionary can be far larger than that. Keys
/// that come in byte order are built as they come. Any others are sorted in a temporary file. A
/// quarter of the limit is left to the rest of the program, for reading its input.
///
/// The file appears all at once, as with [`Container::save`](crate::Container::save). Until then
/// no temporary file has a name, so nothing is left if the builder is dropped or the process killed.
///
/// ```
/// use colex::{BuildOptions, FileBuilder, Map};
///
/// let path = std::env::temp_dir().join("squares.colex");
/// let mut builder = FileBuilder::<u64>::create(&path, BuildOptions::new().memory(100 << 20))?;
/// for number in 0..1000_u64 {
///     builder.insert_entry(number.to_string(), number * number)?;
/// }
/// builder.finish()?;
/// assert_eq!(Map::open(&path)?.get("12"), Some(144));
/// # Ok::<(), colex::Error>(())
/// ```
pub struct FileBuilder<V> {
    /// Absent after an error.
    building: Option<Building>,
    value: PhantomData<fn() -> V>,
}

struct Building {
    options: BuildOptions,
    draft: Draft,
    insertions: u64,
    /// The entries that are neither in the cutter nor in a batch. Without a limit, that is all.
    waiting: Input,
    limited: Option<Limited>,
    value_bytes: Vec<u8>,
}

struct Limited {
    budget: Budget,
    cutter: Cutter<File>,
    temporary_directory: PathBuf,
    /// Present once a key has come out of order.
    spill: Option<Spill>,
}

impl<V: Value> FileBuilder<V> {
    /// Starts on the dictionary that will be at `path`.
    pub fn create(path: impl AsRef<Path>, options: BuildOptions) -> Result<Self> {
        let building = Building::new(V::KIND.unwrap_or(Kind::Set), path.as_ref(), options)?;
        Ok(Self { building: Some(building), value: PhantomData })
    }

    /// Adds `key` with `value`, which in a set is `()`. After an error, every further call fails.
    pub fn insert_entry(&mut self, key: impl AsRef<[u8]>, value: V::Ref<'_>) -> Result<()> {
        self.insert_weighted(key, value, AnyValue::None)
    }

    /// The same with a weight: see [`Builder::insert_weighted`](super::Builder::insert_weighted).
    pub fn insert_weighted<'w>(
        &mut self,
        key: impl AsRef<[u8]>,
        value: V::Ref<'_>,
        weight: impl Into<AnyValue<'w>>,
    ) -> Result<()> {
        let building = self.building.as_mut().ok_or_else(failed_before)?;
        building
            .insert_any(key.as_ref(), value.into(), weight.into())
            .inspect_err(|_| self.building = None)
    }

    /// The directory of its temporary files, if it has a limit on memory. A caller that has to keep
    /// within the same limit can put its own there. It serves the command, and may change.
    #[doc(hidden)]
    pub fn temp_dir(&self) -> Option<&Path> {
        Some(&self.building.as_ref()?.limited.as_ref()?.temporary_directory)
    }

    /// Adds `key` with a `value` of the right kind, which is [plain](Weighted::plain).
    pub(super) fn insert_plain(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let building = self.building.as_mut().ok_or_else(failed_before)?;
        building.insert(key, value).inspect_err(|_| self.building = None)
    }

    /// Builds what is left, and puts the file in place.
    pub fn finish(self) -> Result<()> {
        self.finish_with_progress(|_| {})
    }

    /// Like [`finish`](Self::finish), and calls `progress` as each stage starts.
    pub fn finish_with_progress(self, progress: impl FnMut(Stage)) -> Result<()> {
        self.finish_with_summary(progress).map(drop)
    }

    /// Like [`finish_with_progress`](Self::finish_with_progress), and says how large the dictionary
    /// is. Opening it to find out would bring some of each part into memory.
    pub fn finish_with_summary(self, mut progress: impl FnMut(Stage)) -> Result<BuildSummary> {
        self.building.ok_or_else(failed_before)?.finish(&mut progress)
    }
}

impl FileBuilder<AnyValue<'static>> {
    /// Starts on a dictionary of `kind`: see [`AnyBuilder::of_kind`](super::AnyBuilder::of_kind).
    pub fn of_kind(kind: Kind, path: impl AsRef<Path>, options: BuildOptions) -> Result<Self> {
        Ok(Self {
            building: Some(Building::new(kind, path.as_ref(), options)?),
            value: PhantomData,
        })
    }
}

impl<V> fmt::Debug for FileBuilder<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let insertions = self.building.as_ref().map(|building| building.insertions);
        f.debug_struct("FileBuilder").field("insertions", &insertions).finish_non_exhaustive()
    }
}

fn failed_before() -> Error {
    Error::invalid("the builder has failed before")
}

impl Building {
    fn new(kind: Kind, path: &Path, options: BuildOptions) -> Result<Self> {
        options.check(kind)?;
        let draft = Draft::new(path)?;
        let mut limited = None;
        if let Some(memory) = options.memory {
            let budget = Budget::new(memory, kind, &options);
            let temporary_directory: PathBuf =
                options.temporary_directory.as_deref().unwrap_or(draft.directory()).into();
            let writer = PartsWriter::new(draft.file()?, path.into(), kind)
                .keeping_bounds_in(&temporary_directory);
            let cutter = Cutter::new(kind, budget, options.clone(), writer);
            limited = Some(Limited { budget, cutter, temporary_directory, spill: None });
        }
        Ok(Self {
            options,
            draft,
            insertions: 0,
            waiting: Input::new(kind),
            limited,
            value_bytes: Vec::new(),
        })
    }

    fn insert_any(&mut self, key: &[u8], value: AnyValue<'_>, weight: AnyValue<'_>) -> Result<()> {
        self.waiting.check_value(key, value)?;
        let entry = Weighted::as_given(key, value, weight, &self.options)?;
        let mut buffer = std::mem::take(&mut self.value_bytes);
        let inserted = self.insert(key, entry.plain(&mut buffer));
        self.value_bytes = buffer;
        inserted
    }

    fn insert(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let insertion = self.insertions;
        self.insertions += 1;
        let Some(limited) = &mut self.limited else {
            self.waiting.push_plain(key, value);
            return self.waiting.check_room();
        };
        if limited.spill.is_none() {
            // A sum that a later key may reopen must not be rounded, or overflow, before that.
            let sums_with_signs =
                self.options.duplicates == Duplicates::Sum && self.waiting.kind != Kind::Map;
            if limited
                .cutter
                .last_key()
                .is_none_or(|last| last < key || last == key && !sums_with_signs)
            {
                return limited.cutter.push(key, value, Some(insertion));
            }
            limited.start_spilling()?;
        }
        self.waiting.push_plain(key, value);
        if self.waiting.bytes_to_sort() > limited.budget.usable / 2 || self.waiting.is_full() {
            self.spill_waiting()?;
        }
        Ok(())
    }

    fn spill_waiting(&mut self) -> Result<()> {
        if let Some(Limited { spill: Some(spill), budget, .. }) = &mut self.limited {
            let len = self.waiting.keys.len();
            spill.add_batch(
                &self.waiting,
                self.insertions - len as u64,
                self.options.threads_for(len).min(budget.workers),
            )?;
            self.waiting.clear();
        }
        Ok(())
    }

    fn finish(mut self, progress: &mut dyn FnMut(Stage)) -> Result<BuildSummary> {
        self.spill_waiting()?;
        let (file, built) = match self.limited {
            None => {
                let writer = PartsWriter::new(
                    self.draft.file()?,
                    self.draft.path().into(),
                    self.waiting.kind,
                );
                let whole = super::build_whole(self.waiting, &self.options, progress)?;
                (
                    writer.finish_as(whole.as_bytes(), whole.pages())?,
                    BuildSummary::of_whole(&whole)?,
                )
            }
            Some(Limited { budget, mut cutter, spill, .. }) => {
                drop(self.waiting);
                progress(Stage::Parts);
                if let Some(spill) = spill {
                    spill.merge(budget.usable / 32, |key, value, insertion| {
                        cutter.push(key, value, insertion)
                    })?;
                }
                cutter.finish(progress)?
            }
        };
        progress(Stage::Save);
        self.draft.publish(file)?;
        Ok(built)
    }
}

impl Limited {
    /// Moves everything from the cutter to the first batch.
    fn start_spilling(&mut self) -> Result<()> {
        let mut spill = Spill::new(&self.temporary_directory)?;
        let numbers = self.cutter.kept_every_insertion().then_some(0..);
        let mut numbers = numbers.into_iter().flatten();
        self.cutter.take_back(|key, value| spill.push(key, value, numbers.next()))?;
        spill.end_batch();
        self.spill = Some(spill);
        Ok(())
    }
}
