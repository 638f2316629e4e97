//! The tests of the library. They are one program, so that what they share is compiled once.
#![cfg(feature = "build")]
#![allow(clippy::needless_borrows_for_generic_args, reason = "one type of matcher is one walker")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../exercise/mod.rs"]
mod exercise;

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod autocomplete;
mod builder;
mod container;
mod counts;
#[cfg(feature = "dag")]
mod dag;
#[cfg(feature = "dag")]
mod dag_rank_only;
mod damage;
#[cfg(feature = "dag")]
mod degenerate;
mod dictionary;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
mod folding;
mod golden;
mod layers;
#[cfg(feature = "fst")]
mod like_fst;
mod limits;
mod marisa;
mod memory;
mod merging;
mod parts;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
mod query;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode", feature = "internals"))]
mod steps;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode", feature = "internals"))]
mod stopping;
#[cfg(feature = "tree")]
mod tree;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
mod typeahead;
mod typos;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
mod unicode;
mod updating;
mod values;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
mod weights;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "xml")]
mod xml_parsing;
#[cfg(feature = "xml")]
mod xpath;
