//! The benchmark of the succinct structures. They are private to the library, so this crate
//! compiles their source again, under the paths that it expects.
#![allow(dead_code, unused_imports)]

extern crate alloc;

#[path = "../../../src/container/fields.rs"]
mod container;
mod contest;
#[path = "../../../src/error.rs"]
mod error;
#[path = "../src/measure.rs"]
mod measure;
#[path = "../../../src/succinct/mod.rs"]
mod succinct;
#[path = "../src/table.rs"]
mod table;

use colex::Kind;
pub use contest::run;
use error::{Error, Result};
