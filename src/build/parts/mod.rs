//! Building a dictionary in parts.
//!
//! ```text
//! sorted entries ──> partitioner ──> workers ──> writer ──> the file
//!                         │                        ^
//!                         └────────────────────────┘  the parts that a merge copies
//! ```
//!
//! | file | job |
//! |---|---|
//! | `budget` | how large a part is, and how many are built at once |
//! | `backlog`, `spill` | sorting entries in memory, or in a temporary file if they do not fit |
//! | `partitioner` | settling repeated keys, and deciding where each part ends |
//! | `queue`, `workers` | building the parts on several threads, and writing them in order |
//! | `writer` | the layout of the file |

mod backlog;
mod budget;
mod partitioner;
mod queue;
mod spill;
mod workers;
mod writer;

use std::io::Cursor;

pub(super) use backlog::Backlog;
pub(super) use budget::Budget;
pub use partitioner::BuildSummary;
pub(super) use partitioner::Partitioner;
pub(super) use writer::PartsWriter;

use super::input::Input;
use super::{BuildOptions, Stage, pipeline};
use crate::{Container, OpenOptions, Result};

/// Returns the dictionary of `input`, in as many parts as its size and `options` call for.
pub(super) fn build_in_memory(
    mut input: Input,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    options.check(input.kind)?;
    input.check()?;
    let budget = Budget::new(input.kind, options);
    if budget.surely_keeps_whole(&input) {
        return pipeline::build_whole(input, options, progress);
    }
    let writer = PartsWriter::new(Cursor::new(Vec::new()), "".into(), input.kind);
    let mut partitioner = Partitioner::new(input.kind, budget, options.clone(), writer);
    partitioner.sort_and_push(input, &|index| Some(index.into()), progress)?;
    let (file, _) = partitioner.finish(progress)?;
    OpenOptions::new().checksums(false).open_bytes(file.into_inner())
}
