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
    /// Add the values up, equal ones too. They must be numbers, and a sum that their type cannot
    /// hold fails with [`Error::Overflow`](crate::Error::Overflow).
    Sum,
    /// Keep every value, equal ones too, in the order of insertion.
    /// [`Dictionary::get_all`](crate::Dictionary::get_all) returns them.
    All,
}

/// How the trie's nodes are divided into chains. Both ways give the fewest runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// As offline paging, in O(n log width) for n trie nodes.
    #[default]
    Paging,
    /// As a minimum-weight bipartite matching (Tonetto, 2025), in O(n³). More than 1,000 trie nodes
    /// are refused with [`Error::TooLarge`](crate::Error::TooLarge).
    Matching,
}

/// A stage of building, for showing progress. Its `Display` says what is being done.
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

/// How to build a dictionary. Every method takes constant time.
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
    /// The defaults.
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

    /// The trade between size and speed.
    #[must_use]
    pub fn preset(self, preset: Preset) -> Self {
        Self { preset: Some(preset), ..self }
    }

    /// The most chains, from 1 up, in place of the preset's. A wider automaton has fewer states,
    /// and takes more work for each byte of a substring.
    #[must_use]
    pub fn width(self, width: u32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Whether to store ids, as is the default. A set is smaller without them. A map needs them.
    #[must_use]
    pub fn ids(self, ids: bool) -> Self {
        Self { ids, ..self }
    }

    /// Whether to store the tables with which a pattern is counted without finding its hits: see
    /// [`Substring`](crate::Substring). They add about a quarter to a file of the default preset.
    /// Only the fast preset has them unless this is called.
    #[must_use]
    pub fn counts(self, counts: bool) -> Self {
        Self { counts: Some(counts), ..self }
    }

    /// Whether a map to bytes or to text has a number with each value, by which every ranking goes. Those
    /// are given to [`insert_weighted`](super::Builder::insert_weighted), and are otherwise 0.
    #[must_use]
    pub fn weights(self, weights: bool) -> Self {
        Self { weights, ..self }
    }

    /// Whether to store the word index that [`autocomplete`](crate::Dictionary::autocomplete) uses.
    /// Without it, every process that opens the file builds that index in memory on first use. It
    /// about doubles the size of a file of the default preset, and a set needs ids for it.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    #[must_use]
    pub fn word_index(self, word_index: bool) -> Self {
        Self { word_index: Some(word_index), ..self }
    }

    /// What to do when a map is given several values for one key.
    #[must_use]
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates, ..self }
    }

    /// How the trie's nodes are divided into chains.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// The most threads to use. The default, 0, is one for each core. The file does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to build the dictionary as one part, however large it is.
    ///
    /// By default, the keys of a large input (from about 12 million trie nodes) are divided into ranges,
    /// the *parts*, which are built side by side and written to one file. That gives the same answers,
    /// is much quicker to build and to [update](super::Merge), and is a few percent larger at most.
    /// A substring search asks each part in turn, so one part is quicker for very rare patterns.
    #[must_use]
    pub fn one_part(self, one_part: bool) -> Self {
        Self { one_part: Some(one_part), ..self }
    }

    /// The most bytes of memory to build in. By default there is no limit.
    ///
    /// The limit makes the [parts](Self::one_part) as small as it has to.
    /// A [`FileBuilder`](super::FileBuilder) keeps a limit of 100 MB or more, unless one key and
    /// its values need more by themselves. A [`Builder`](super::Builder) also holds all entries,
    /// and the file.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Where a [`FileBuilder`](super::FileBuilder) sorts what does not fit in its
    /// [`memory`](Self::memory). By default that is beside its output.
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
