//! The native half of `colex_trie`: what has to be fast, or has to hold Rust's values.
//!
//! The classes that users see are in `python/colex_trie/`, and `_native.pyi` there describes this module.

mod build;
mod convert;
mod dictionary;
mod error;
mod long_call;
mod results;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::build::{Options, build, concat};
    #[pymodule_export]
    use super::dictionary::{Dictionary, File};
    #[pymodule_export]
    use super::error::DamagedFileError;
    #[pymodule_export]
    use super::results::Results;
}
