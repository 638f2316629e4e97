//! Oracles, samples and ways to run every query. The fuzz targets use them too, each by its path.
#![allow(dead_code, reason = "some items are for the fuzz targets or for one feature")]

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub mod autocomplete;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub mod autocomplete_model;
#[cfg(feature = "dag")]
pub mod dag;
pub mod dictionary;
pub mod oracle;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
pub mod query_model;
pub mod samples;
#[cfg(all(feature = "fuzzy", feature = "regex", feature = "unicode"))]
pub mod text_model;
#[cfg(feature = "tree")]
pub mod tree;
#[cfg(feature = "xml")]
pub mod xml;
#[cfg(feature = "xml")]
pub mod xml_model;
