//! The answers that follow the trie from its root, and so need no choice of the planner.

mod combine;
mod cursor;
mod iter;
mod prefixes;
mod scan;
mod streams;

pub use combine::{Combined, Sorted};
pub use cursor::{Cursor, Subtree};
pub use iter::Iter;
pub(crate) use iter::Span;
pub use prefixes::Prefixes;
pub use scan::{Occurrence, Scan};
pub use streams::{IndexedValues, Joined, Streams};
