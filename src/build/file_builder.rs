//! Building straight to a path, within a limit on memory if there is one.
//!
//! ```text
//!                while the keys ascend
//! insertions ──────────────────────────────────────────> Partitioner ──> parts ──> the output
//!      │                                                   ^
//!      └─> the backlog, which sorts them ──────────────────┘
//!          from the first key that does not
//! ```
//!
//! At that first key, what the partitioner has had so far is taken back and put in the backlog.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fmt, marker::PhantomData};

use super::input::{Weighted, failed_before};
use super::parts::{Backlog, Budget, BuildSummary, Partitioner, PartsWriter};
use super::{BuildOptions, Duplicates, Stage};
use crate::container::Draft;
use crate::{AnyValue, Kind, Result, Value};

/// Without a limit on memory, ascending entries wait in the backlog until they take this many bytes.
/// So a small input is never taken back, and an error can always name both insertions of a key.
const BYTES_BEFORE_STREAMING: u64 = 32 << 20;

/// Collects keys in any order, and builds a dictionary straight to a file.
///
/// If the keys arrive in byte order, they are built one [part](BuildOptions::one_part) at a time,
/// so the dictionary can be far larger than memory. Otherwise they are collected and sorted. With a
/// [memory limit](BuildOptions::memory), keys that do not fit are sorted in a temporary file. The
/// builder leaves a quarter of the limit for the rest of your program, such as reading the input.
///
/// The file is written atomically, as with [`Container::save`](crate::Container::save). Temporary
/// files have no name, so nothing is left behind if the builder is dropped or the process is
/// killed.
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
    kind: Kind,
    options: BuildOptions,
    draft: Draft,
    temporary_directory: PathBuf,
    insertions: u64,
    route: Route,
    backlog: Backlog,
    partitioner: Partitioner<'static, File>,
    value_bytes: Vec<u8>,
}

/// Where the next entry goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// To the backlog. The keys have ascended so far, but are few.
    Held,
    /// To the partitioner. The keys have ascended so far.
    Streamed,
    /// To the backlog, because a key has come out of order.
    Unsorted,
}

impl<V: Value> FileBuilder<V> {
    /// Starts a dictionary that will be saved at `path`.
    pub fn create(path: impl AsRef<Path>, options: BuildOptions) -> Result<Self> {
        let building = Building::new(V::KIND.unwrap_or(Kind::Set), path.as_ref(), options)?;
        Ok(Self { building: Some(building), value: PhantomData })
    }

    /// Adds `key` with `value`. In a set, the value is `()`. After an error, every further call
    /// fails.
    pub fn insert_entry(&mut self, key: impl AsRef<[u8]>, value: V::Ref<'_>) -> Result<()> {
        self.insert_weighted(key, value, AnyValue::None)
    }

    /// Adds an entry with a weight. See
    /// [`Builder::insert_weighted`](super::Builder::insert_weighted).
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

    /// Returns the directory for temporary files, if there is a memory limit. The command puts its
    /// own temporary files there. This may change in any release.
    #[doc(hidden)]
    pub fn temp_dir(&self) -> Option<&Path> {
        let building = self.building.as_ref()?;
        building.options.memory.and(Some(&building.temporary_directory))
    }

    /// Builds the remaining entries, and moves the file into place.
    pub fn finish(self) -> Result<()> {
        self.finish_with_progress(|_| {})
    }

    /// Like [`finish`](Self::finish), and calls `progress` as each stage starts.
    pub fn finish_with_progress(self, progress: impl FnMut(Stage)) -> Result<()> {
        self.finish_with_summary(progress).map(drop)
    }

    /// Like [`finish_with_progress`](Self::finish_with_progress), but also returns the size of the
    /// dictionary. Opening the file to find that out would load some of each part into memory.
    pub fn finish_with_summary(self, mut progress: impl FnMut(Stage)) -> Result<BuildSummary> {
        self.building.ok_or_else(failed_before)?.finish(&mut progress)
    }
}

impl FileBuilder<()> {
    /// Adds `key` to the set. After an error, every further call fails.
    pub fn insert(&mut self, key: impl AsRef<[u8]>) -> Result<()> {
        self.insert_entry(key, ())
    }
}

impl FileBuilder<AnyValue<'static>> {
    /// Starts a dictionary of `kind`. See [`AnyBuilder::of_kind`](super::AnyBuilder::of_kind).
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

impl Building {
    fn new(kind: Kind, path: &Path, options: BuildOptions) -> Result<Self> {
        options.check(kind)?;
        let draft = Draft::new(path)?;
        let budget = Budget::new(kind, &options);
        let temporary_directory: PathBuf =
            options.temporary_directory.as_deref().unwrap_or(draft.directory()).into();
        let writer = PartsWriter::new(draft.file()?, path.into(), kind)
            .keeping_bounds_in(&temporary_directory);
        Ok(Self {
            kind,
            route: if options.memory.is_some() { Route::Streamed } else { Route::Held },
            backlog: Backlog::new(kind, budget, &temporary_directory),
            partitioner: Partitioner::new(kind, budget, options.clone(), writer),
            options,
            draft,
            temporary_directory,
            insertions: 0,
            value_bytes: Vec::new(),
        })
    }

    fn insert_any(&mut self, key: &[u8], value: AnyValue<'_>, weight: AnyValue<'_>) -> Result<()> {
        let entry = Weighted::as_given(self.kind, key, value, weight, &self.options)?;
        let mut buffer = std::mem::take(&mut self.value_bytes);
        let inserted = self.insert(key, entry.plain(&mut buffer));
        self.value_bytes = buffer;
        inserted
    }

    fn insert(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let insertion = Some(self.insertions);
        self.insertions += 1;
        if self.route != Route::Unsorted && !self.ascends_to(key) {
            self.take_back()?;
        }
        if self.route == Route::Streamed {
            return self.partitioner.push(key, value, insertion);
        }
        self.backlog.push(key, value, insertion)?;
        if self.route == Route::Held
            && self.backlog.entries.bytes_to_sort() > BYTES_BEFORE_STREAMING
        {
            self.route = Route::Streamed;
            self.backlog.move_to(&mut self.partitioner, &mut |_| {})?;
        }
        Ok(())
    }

    /// Whether the partitioner could take `key` after the keys so far, which ascend.
    fn ascends_to(&self, key: &[u8]) -> bool {
        // A sum that a later key may reopen must not be rounded, or overflow, before that.
        let sums_with_signs = self.options.duplicates == Duplicates::Sum && self.kind != Kind::Map;
        let last_key = self.partitioner.last_key().or(self.backlog.entries.keys.last());
        last_key.is_none_or(|last| last < key || last == key && !sums_with_signs)
    }

    /// Moves everything from the partitioner to the backlog.
    fn take_back(&mut self) -> Result<()> {
        self.route = Route::Unsorted;
        let numbers = self.partitioner.kept_every_insertion().then_some(0..);
        let mut numbers = numbers.into_iter().flatten();
        self.partitioner.take_back(|key, value| self.backlog.push(key, value, numbers.next()))
    }

    fn finish(mut self, progress: &mut dyn FnMut(Stage)) -> Result<BuildSummary> {
        let (file, built) = match self.backlog.take_if_small() {
            Some(all) => self.partitioner.finish_with(all, progress)?,
            None => {
                if self.partitioner.has_parts() {
                    progress(Stage::Parts);
                }
                self.backlog.move_to(&mut self.partitioner, progress)?;
                self.partitioner.finish(progress)?
            }
        };
        progress(Stage::Save);
        self.draft.publish(file)?;
        Ok(built)
    }
}
