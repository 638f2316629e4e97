//! Read-only compressed dictionaries with substring search.
#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![warn(missing_docs, missing_debug_implementations)]

extern crate alloc;

mod container;
mod error;
#[cfg(feature = "build")]
mod path_sort;
mod succinct;

#[cfg(feature = "dag")]
pub mod dag;
#[cfg(feature = "tree")]
pub mod tree;
#[cfg(feature = "xml")]
pub mod xml;

pub use container::{Container, Kind, OpenOptions, Section};
pub use error::{Error, Result};
