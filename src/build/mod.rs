//! The dictionary writer.
//!
//! | file or folder | job |
//! |---|---|
//! | `builder`, `file_builder`, `stream_builder`, `options` | the public types |
//! | `input`, `keys`, `sort` | holding the entries, sorting them, and settling repeated keys |
//! | `available` | how much memory the process can have |
//! | `pipeline/` | building one part in memory |
//! | `parts/` | dividing a large input into parts, and building those on several threads |
//! | `merge/` | making one dictionary out of several |
//! | `records/` | building from records |
//! | `marisa/` | reading marisa's files |

mod available;
mod builder;
mod file_builder;
mod input;
mod keys;
pub mod marisa;
mod merge;
mod options;
mod parts;
mod pipeline;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod records;
mod sort;
mod stream_builder;

pub use builder::{
    AnyBuilder, Builder, BytesMapBuilder, FloatMapBuilder, MapBuilder, SetBuilder,
    SignedMapBuilder, TextMapBuilder,
};
pub use file_builder::FileBuilder;
pub use merge::{Collapsed, Merge, MergeProgress, Merged, RemovedOtherValues};
pub use options::{BuildOptions, Duplicates, Solver, Stage};
pub use parts::BuildSummary;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub use records::{RecordBuilder, RecordFields};
pub use stream_builder::StreamBuilder;

/// The most keys, repeats included, and the most trie nodes, of one part. Their numbers are `u32`, with room left
/// for markers.
const MAX_PART_NODES: u64 = 4_000_000_000;
