//! Read-only compressed dictionaries that can find the keys that *contain* a string.
//!
//! Build a file once, ship it with your application, and query it straight from a memory map.
//!
//! ```
//! # #[cfg(feature = "build")] {
//! use colex::{Map, MapBuilder};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("rivers.colex");
//! let rivers = MapBuilder::from_iter([("Danube", 2850), ("Rhine", 1233), ("Rhone", 814)]);
//! rivers.build()?.save(&path)?;
//!
//! let rivers = Map::open(&path)?;
//! assert_eq!(rivers.get("Rhine"), Some(1233));
//! let found: Vec<_> = rivers.substring("hon").keys().collect();
//! assert_eq!(found, [(b"Rhone".to_vec(), 814)]);
//! # }
//! # Ok::<(), colex::Error>(())
//! ```
//!
//! # Where to look
//!
//! | to | see |
//! |---|---|
//! | look up, list and search keys | [`Dictionary`], of which [`Set`], [`Map`], [`TextMap`] and the other maps are aliases |
//! | combine conditions, or ignore case and accents | [`Query`] |
//! | fill a search box | [`Dictionary::autocomplete`]; [`RecordBuilder`] for aliases, context and filters |
//! | stop a query at a deadline | [`Watchdog`] |
//! | build in memory | [`SetBuilder`], [`MapBuilder`] and the other aliases of [`Builder`]; [`BuildOptions`] |
//! | build more keys than fit in memory | [`FileBuilder`] |
//! | update a dictionary, or join several | [`Merge`] |
//! | trade size for speed | [`Preset`], [`Dictionary::unpack`] |
//! | open a file of unknown kind, or skip its checksums | [`Container`], [`OpenOptions`] |
//! | index labelled trees, XML or weighted DAGs | the modules [`tree`], [`xml`] and [`dag`] |
//!
//! Keys are any bytes, and are ordered as bytes. A key's *id* is its rank in that order. No query
//! panics on a damaged file, and a file written by one release opens in every later one.
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | the reader, for `no_std` with `alloc` |
//! | `std` (default) | mapping files, and choosing the CPU's instructions at run time |
//! | `build` (default) | the writers |
//! | `fuzzy`, `regex`, `unicode` | edit distance, regular expressions, and ignoring case and accents |
//! | `tree`, `xml`, `dag` | the modules of those names |

// The table above links to items of every feature.
#![cfg_attr(
    not(all(
        feature = "build",
        feature = "fuzzy",
        feature = "unicode",
        feature = "xml",
        feature = "dag"
    )),
    allow(rustdoc::broken_intra_doc_links)
)]
#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![warn(missing_docs, missing_debug_implementations)]

extern crate alloc;

#[cfg(not(target_has_atomic = "ptr"))]
compile_error!(
    "colex needs a target with atomic compare-and-swap, because its clones share a file"
);

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod autocomplete;
mod automaton;
#[cfg(feature = "build")]
mod build;
mod container;
mod dictionary;
mod entry;
mod error;
mod flat;
mod fold;
mod graph;
mod kind;
mod legacy;
mod list;
mod matcher;
mod meter;
#[cfg(feature = "build")]
mod path_sort;
mod planner;
mod preset;
mod query;
mod search;
mod succinct;
mod support;
mod values;
mod walk;

#[cfg(feature = "dag")]
pub mod dag;
#[cfg(feature = "xml")]
#[doc(hidden)]
pub mod encoding;
/// Private structures, for the project's benchmark and tests alone. They may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::container::{Fields, FieldsMut};
    pub use crate::meter::Strategy;
    pub use crate::path_sort::path_sort;
    pub use crate::succinct::*;
}
#[cfg(feature = "build")]
#[doc(hidden)]
pub use build::marisa;
#[doc(hidden)]
pub mod names;
#[cfg(feature = "tree")]
pub mod tree;
#[cfg(feature = "xml")]
pub mod xml;

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub use autocomplete::{Autocomplete, AutocompleteOptions, Match};
#[cfg(feature = "build")]
pub use build::{
    AnyBuilder, BuildOptions, Builder, BytesMapBuilder, Duplicates, FileBuilder, FloatMapBuilder,
    MapBuilder, SetBuilder, SignedMapBuilder, Solver, Stage, TextMapBuilder,
};
#[cfg(feature = "build")]
pub use build::{BuildSummary, Collapsed, Merge, MergeProgress, Merged, RemovedOtherValues};
#[cfg(all(feature = "build", feature = "fuzzy", feature = "unicode"))]
pub use build::{RecordBuilder, RecordFields};
pub use container::{Container, OpenOptions, Section};
pub use dictionary::{
    AnyDictionary, BytesMap, Dictionary, FloatMap, Map, Set, SignedMap, Stats, TextMap,
};
pub use entry::{Entries, Entry, ValueList};
pub use error::{Error, Location, Result};
pub use kind::Kind;
pub use list::{Combined, Cursor, Iter, Occurrence, Prefixes, Scan, Sorted, Subtree};
#[cfg(feature = "fuzzy")]
pub use matcher::Levenshtein;
pub use matcher::Matcher;
#[cfg(feature = "regex")]
pub use matcher::Regex;
pub use meter::{Meter, Watchdog};
pub use preset::Preset;
pub use query::{KeyRange, Query};
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub use search::Typeahead;
pub use search::{
    Affixes, Completions, Found, Matches, Nodes, Ranked, Search, SortedMatches, Substring,
};
pub use values::{AnyValue, Float, Text, Value};

/// Runs the Rust examples in the manual.
#[cfg(all(
    doctest,
    feature = "fuzzy",
    feature = "regex",
    feature = "unicode",
    feature = "xml",
    feature = "dag"
))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/searching.md")]
#[doc = include_str!("../docs/safety.md")]
#[doc = include_str!("../docs/trees.md")]
#[doc = include_str!("../docs/xml.md")]
#[doc = include_str!("../docs/dags.md")]
struct Manual;
