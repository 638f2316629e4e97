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
//! # Start here
//!
//! Most programs need only these six items:
//!
//! | item | what it is for |
//! |---|---|
//! | [`SetBuilder`], [`MapBuilder`] | building a dictionary from keys in any order |
//! | [`Set`], [`Map`] | opening a file and querying it. Both are aliases of [`Dictionary`], which has all the methods. |
//! | [`Query`] | combining conditions, and ignoring case or accents |
//! | [`Error`] | everything that can go wrong |
//!
//! Many other types are iterators that those methods return, and you rarely have to name them.
//!
//! Keys are arbitrary bytes, sorted in byte order. A key's *id* is its position in that order. No
//! query panics on a damaged file, and a file written by one release opens in every later one.
//!
//! # Which method to use
//!
//! | if you have | use | it returns |
//! |---|---|---|
//! | one exact pattern, and want the keys as soon as possible or a count | [`substring`](Dictionary::substring) | [`Matches`], in no particular order |
//! | several conditions, or case to ignore, or pages of results | [`find`](Dictionary::find) | [`Found`], in byte order |
//! | one exact prefix, and want the highest values | [`completions`](Dictionary::completions) | [`Completions`] |
//! | any other query, and want the highest values | [`highest`](Dictionary::highest) | [`Ranked`] |
//! | text that someone typed into a search box | [`autocomplete`](Dictionary::autocomplete) | [`Autocomplete`] |
//!
//! If in doubt, use `find` and `highest`. They can do everything that `substring` and `completions`
//! list, and use the same index.
//!
//! # Going further
//!
//! | to | see |
//! |---|---|
//! | map keys to strings, signed numbers or floats | [`TextMap`], [`BytesMap`], [`SignedMap`], [`FloatMap`] |
//! | give a search box aliases, context and filters | [`RecordBuilder`] |
//! | stop a query at a deadline | [`Watchdog`] |
//! | build from more keys than fit in memory | [`FileBuilder`], [`StreamBuilder`] |
//! | read several dictionaries as one | [`Streams`] |
//! | update a dictionary, or join several into a file | [`Merge`] |
//! | search with your own automaton | [`Matcher`], [`FstMatcher`] |
//! | trade size for speed | [`BuildOptions`], [`Preset`], [`Dictionary::unpack`] |
//! | open a file of unknown kind, or skip its checksums | [`Container`], [`OpenOptions`] |
//! | index labelled trees, XML or weighted DAGs | the modules [`tree`], [`xml`] and [`dag`] |
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | the reader, for `no_std` with `alloc` |
//! | `std` (default) | memory-mapped files, and choosing CPU instructions at run time |
//! | `build` (default) | the builders |
//! | `fuzzy` | search by edit distance |
//! | `unicode` | ignoring case and accents, and matching whole words |
//! | `fuzzy` and `unicode` together | `autocomplete` and `typeahead` |
//! | `regex` | regular expressions |
//! | `fst` | searching with the automata of the `fst` crate |
//! | `tree`, `xml`, `dag` | the modules of those names |

// On docs.rs, this marks each item with the features that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]
// The documentation links to items of every feature.
#![cfg_attr(
    not(all(
        feature = "build",
        feature = "fst",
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
    MapBuilder, SetBuilder, SignedMapBuilder, Solver, Stage, StreamBuilder, TextMapBuilder,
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
pub use list::{
    Combined, Cursor, IndexedValues, Iter, Joined, Occurrence, Prefixes, Scan, Sorted, Streams,
    Subtree,
};
#[cfg(feature = "fst")]
pub use matcher::FstMatcher;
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
    feature = "fst",
    feature = "fuzzy",
    feature = "regex",
    feature = "unicode",
    feature = "xml",
    feature = "dag"
))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/crate.md")]
#[doc = include_str!("../docs/getting-started.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/from-fst.md")]
#[doc = include_str!("../docs/searching.md")]
#[doc = include_str!("../docs/safety.md")]
#[doc = include_str!("../docs/trees.md")]
#[doc = include_str!("../docs/xml.md")]
#[doc = include_str!("../docs/dags.md")]
struct Manual;
