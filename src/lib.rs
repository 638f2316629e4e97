#![doc = include_str!("../README.md")]
#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![warn(missing_docs, missing_debug_implementations)]

extern crate alloc;

#[cfg(not(target_has_atomic = "ptr"))]
compile_error!(
    "colex needs a target with atomic compare-and-swap, because its clones share a file"
);

mod automaton;
#[cfg(feature = "build")]
mod build;
mod byte_set;
mod container;
mod dictionary;
mod error;
mod flat;
mod fold;
mod legacy;
mod matcher;
#[cfg(feature = "build")]
mod path_sort;
mod query;
#[cfg(any(feature = "build", feature = "tree"))]
mod string_list;
mod succinct;
mod values;

#[cfg(feature = "dag")]
pub mod dag;
#[cfg(feature = "xml")]
#[doc(hidden)]
pub mod encoding;
#[cfg(feature = "tree")]
pub mod tree;
#[cfg(feature = "xml")]
pub mod xml;

#[cfg(feature = "build")]
pub use build::{
    AnyBuilder, BuildOptions, Builder, BytesMapBuilder, Duplicates, FileBuilder, FloatMapBuilder,
    MapBuilder, Preset, SetBuilder, SignedMapBuilder, Solver, Stage, TextMapBuilder,
};
pub use container::{Container, Kind, OpenOptions, Section};
pub use dictionary::{
    AnyDictionary, BytesMap, Combined, Completions, Cursor, Dictionary, Entries, Entry, FloatMap,
    Found, Iter, KeyRange, Map, Matches, Nodes, Occurrence, Prefixes, Ranked, Scan, Search, Set,
    SignedMap, Sorted, SortedMatches, Stats, Substring, Subtree, TextMap, ValueList,
};
pub use error::{Error, Location, Result};
#[cfg(feature = "fuzzy")]
pub use matcher::Levenshtein;
pub use matcher::Matcher;
#[cfg(feature = "regex")]
pub use matcher::Regex;
pub use query::Query;
pub use values::{AnyValue, Float, Text, Value};

/// Runs the Rust examples in the manual.
#[cfg(all(doctest, feature = "fuzzy", feature = "unicode", feature = "xml", feature = "dag"))]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/trees.md")]
#[doc = include_str!("../docs/xml.md")]
#[doc = include_str!("../docs/dags.md")]
struct Manual;
