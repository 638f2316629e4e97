//! What a user can choose when building a dictionary.

use std::fmt;
use std::path::PathBuf;

use crate::automaton::SymbolCoding;
use crate::flat::Extras;
use crate::graph::RecordedOptions;
use crate::support::threads;
use crate::{Error, Kind, Preset, Result};

/// What a [`Preset`] stands for, besides its [extras](Preset::extras).
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    pub width: u32,
    pub symbols: SymbolCoding,
    /// The room for a partial flat form, in bits for every eight keys, or edges if those are fewer.
    pub record_bits: Option<u64>,
    /// The most single states whose backward passes end at one landmark, if there are landmarks.
    pub landmark_load: Option<u32>,
}

impl Preset {
    fn tuning(self) -> Tuning {
        let default = Tuning {
            width: 16,
            symbols: SymbolCoding::QUICK_PLANES,
            record_bits: Some(16),
            landmark_load: Some(256),
        };
        let small = Tuning {
            width: 32,
            symbols: SymbolCoding::SMALL_PLANES,
            record_bits: Some(1),
            landmark_load: Some(1024),
        };
        match self {
            Self::Tiny => Tuning { symbols: SymbolCoding::Wavelet, ..small },
            Self::Small => small,
            Self::Default => default,
            Self::Balanced => Tuning { record_bits: None, landmark_load: Some(64), ..default },
            Self::Fast => Tuning { record_bits: None, landmark_load: None, ..default },
        }
    }
}

/// What to do when a map is given several values for one key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duplicates {
    /// Fail with [`Error::ConflictingValues`](crate::Error::ConflictingValues).
    #[default]
    Reject,
    /// Keep the value that was inserted first.
    First,
    /// Keep the value that was inserted last.
    Last,
    /// Add up all the values, including equal ones. They must be numbers. If the sum does not fit
    /// their type, the build fails with [`Error::Overflow`](crate::Error::Overflow).
    Sum,
    /// Keep all values in insertion order, including equal ones.
    /// [`Dictionary::get_all`](crate::Dictionary::get_all) returns them.
    All,
}

/// The algorithm that divides the trie's nodes into chains. Both algorithms give the fewest
/// possible runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Offline paging, which takes O(n log width) time for n trie nodes.
    #[default]
    Paging,
    /// Minimum-weight bipartite matching (Tonetto, 2025), which takes O(n³) time. With more than
    /// 1,000 trie nodes, it fails with [`Error::TooLarge`](crate::Error::TooLarge).
    Matching,
}

/// A stage of a build, for showing progress. Its `Display` output describes the stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Sorting the keys and making their trie.
    Trie,
    /// Sorting the trie's nodes co-lexicographically.
    Order,
    /// Finding the nodes with equal subtrees.
    Classes,
    /// Dividing the nodes into chains.
    Chains,
    /// Merging nodes into the states of a deterministic automaton.
    Repair,
    /// Writing the sections.
    Encode,
    /// Building the parts of a dictionary that is large, or has a limit on memory.
    Parts,
    /// Putting the file in place.
    Save,
    /// Building the word index, which comes after `Encode`.
    WordIndex,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Trie => "sorting keys",
            Self::Order => "sorting trie nodes",
            Self::Classes => "finding equal subtrees",
            Self::Chains => "dividing into chains",
            Self::Repair => "merging states",
            Self::Encode => "encoding",
            Self::Parts => "building parts",
            Self::Save => "saving",
            Self::WordIndex => "indexing words",
        })
    }
}

/// The options for building a dictionary.
///
/// ```
/// use colex::{BuildOptions, Preset, SetBuilder};
///
/// let mut builder = SetBuilder::with_options(BuildOptions::new().preset(Preset::Small).ids(false));
/// builder.insert("apple");
/// assert!(!builder.build()?.has_ids());
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BuildOptions {
    pub(super) preset: Option<Preset>,
    width: Option<u32>,
    pub(super) ids: bool,
    counts: Option<bool>,
    pub(super) weights: bool,
    pub(super) word_index: Option<bool>,
    one_part: Option<bool>,
    pub(super) duplicates: Duplicates,
    pub(super) solver: Solver,
    pub(super) threads: usize,
    pub(super) memory: Option<u64>,
    pub(super) temporary_directory: Option<PathBuf>,
}

impl BuildOptions {
    /// Returns the default options.
    pub fn new() -> Self {
        Self {
            preset: None,
            width: None,
            ids: true,
            counts: None,
            weights: false,
            word_index: None,
            one_part: None,
            duplicates: Duplicates::Reject,
            solver: Solver::Paging,
            threads: 0,
            memory: None,
            temporary_directory: None,
        }
    }

    /// Sets the trade-off between file size and query speed.
    #[must_use]
    pub fn preset(self, preset: Preset) -> Self {
        Self { preset: Some(preset), ..self }
    }

    /// Overrides the preset's width, which is the maximum number of chains and must be at least 1.
    /// A larger width gives fewer states, but more work per byte in a substring search.
    #[must_use]
    pub fn width(self, width: u32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Sets whether to store ids, which is the default. A set is smaller without them, but a map
    /// needs them.
    #[must_use]
    pub fn ids(self, ids: bool) -> Self {
        Self { ids, ..self }
    }

    /// Sets whether to store the tables that count a pattern without finding its matches. See
    /// [`Substring`](crate::Substring). They make a file with the default preset about a quarter
    /// larger. By default, only the fast preset has them.
    #[must_use]
    pub fn counts(self, counts: bool) -> Self {
        Self { counts: Some(counts), ..self }
    }

    /// Sets whether a map to bytes or text stores a weight with each value, for rankings to sort
    /// by. Pass the weights to [`insert_weighted`](super::Builder::insert_weighted). Other entries
    /// get the weight 0.
    #[must_use]
    pub fn weights(self, weights: bool) -> Self {
        Self { weights, ..self }
    }

    /// Sets whether to store the word index that [`autocomplete`](crate::Dictionary::autocomplete)
    /// uses. Without it, every process that opens the file builds the index in memory on first use.
    /// It roughly doubles the size of a file with the default preset. A set needs ids to have one.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    #[must_use]
    pub fn word_index(self, word_index: bool) -> Self {
        Self { word_index: Some(word_index), ..self }
    }

    /// Sets what happens when a map is given several values for one key.
    #[must_use]
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates, ..self }
    }

    /// Sets the algorithm that divides the trie's nodes into chains.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Sets the maximum number of threads. The default, 0, means one per core. The file is the same
    /// for any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets whether to build the dictionary as a single part, however large it is.
    ///
    /// By default, a large input (from about 12 million trie nodes) is split into key ranges called
    /// *parts*. They are built in parallel and written to one file. That file gives the same
    /// answers, is much faster to build and to [update](super::Merge), and is at most a few percent
    /// larger. A substring search has to check each part in turn, so a single part is faster for
    /// very rare patterns.
    #[must_use]
    pub fn one_part(self, one_part: bool) -> Self {
        Self { one_part: Some(one_part), ..self }
    }

    /// Sets a memory limit for the build, in bytes. By default there is none.
    ///
    /// The [parts](Self::one_part) are made small enough to fit. A
    /// [`FileBuilder`](super::FileBuilder) stays within any limit of 100 MB or more, unless a
    /// single key and its values need more. A [`Builder`](super::Builder) additionally holds all
    /// entries and the finished file in memory.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Sets the directory in which a [`FileBuilder`](super::FileBuilder) sorts input that does not
    /// fit in its [`memory`](Self::memory). The default is the directory of the output.
    #[must_use]
    pub fn temp_dir(self, directory: impl Into<PathBuf>) -> Self {
        Self { temporary_directory: Some(directory.into()), ..self }
    }

    /// Fails unless a dictionary of `kind` can be built so.
    pub(super) fn check(&self, kind: Kind) -> Result<()> {
        let problem = if !kind.is_dictionary() {
            format!("\"{kind}\" is not a kind of dictionary")
        } else if self.width == Some(0) {
            "the width must be at least 1".into()
        } else if kind != Kind::Set && !self.ids {
            "a map needs ids to find its values".into()
        } else if self.has_word_index() && !self.ids {
            "a word index needs ids to find its keys".into()
        } else if self.is_one_part() && self.memory.is_some() {
            "a limit on memory is kept by building in parts, so it rules out one part".into()
        } else if self.weights && !matches!(kind, Kind::BytesMap | Kind::TextMap) {
            format!("only bytes and text can be given weights, and this is a {kind}")
        } else if self.duplicates == Duplicates::Sum && !kind.has_numbers() {
            format!("only numbers can be added up, and this is a {kind}")
        } else {
            return Ok(());
        };
        Err(Error::invalid(problem))
    }

    pub(super) fn tuning(&self) -> Tuning {
        let tuning = self.preset.unwrap_or_default().tuning();
        Tuning { width: self.width.unwrap_or(tuning.width), ..tuning }
    }

    /// Takes the options of a dictionary with `width` and `recorded` options, where it has none of its
    /// own. A preset of its own also decides the width and the tables for counting.
    pub(super) fn inherit(&mut self, width: u64, recorded: RecordedOptions) {
        if self.preset.is_none() {
            self.preset = recorded.preset;
            self.width = self.width.or(u32::try_from(width).ok());
            self.counts = self.counts.or(Some(recorded.counts));
        }
        self.one_part.get_or_insert(recorded.one_part && self.memory.is_none());
    }

    /// What a file records of these options.
    pub(super) fn recorded(&self) -> RecordedOptions {
        RecordedOptions {
            preset: Some(self.preset.unwrap_or_default()),
            counts: self.extras().counts,
            one_part: self.is_one_part(),
        }
    }

    pub(super) fn is_one_part(&self) -> bool {
        self.one_part == Some(true)
    }

    /// Whether the file is to have a word index. A build without its features cannot write one.
    pub(super) fn has_word_index(&self) -> bool {
        cfg!(all(feature = "fuzzy", feature = "unicode")) && self.word_index == Some(true)
    }

    pub(super) fn extras(&self) -> Extras {
        let extras = self.preset.unwrap_or_default().extras();
        Extras { counts: self.counts.unwrap_or(extras.counts), ..extras }
    }

    /// The threads to use for work on this many `items`.
    pub(super) fn threads_for(&self, items: usize) -> usize {
        /// For fewer, starting a thread costs more than it saves.
        const ITEMS_PER_THREAD: usize = 1 << 14;
        threads::count(self.threads, items / ITEMS_PER_THREAD)
    }
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self::new()
    }
}
