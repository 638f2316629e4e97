//! The native half of `colex_trie`: what has to be fast, or has to hold Rust's values.
//!
//! The classes that users see are in `python/colex_trie/`, and `_native.pyi` there describes this module.

mod arrow;
mod batch;
mod build;
mod column;
mod convert;
mod dictionary;
mod error;
mod file;
mod long_call;
mod matches;
mod merge;
mod number;
mod options;
mod query;
mod records;
mod results;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::build::{build, build_from_columns};
    #[pymodule_export]
    use super::column::Column;
    #[pymodule_export]
    use super::dictionary::Dictionary;
    #[pymodule_export]
    use super::error::DamagedFileError;
    #[pymodule_export]
    use super::file::{File, read_marisa};
    #[pymodule_export]
    use super::merge::{Merging, concat};
    #[pymodule_export]
    use super::options::Options;
    #[pymodule_export]
    use super::records::build_records;
    #[pymodule_export]
    use super::results::Results;

    /// It is compiled in, since an application that bundles the package may leave out its metadata.
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
