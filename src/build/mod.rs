//! The dictionary writer: keys, trie, order, classes, chains, repair, sections.

mod available;
mod budget;
mod builder;
mod busiest;
mod chains;
mod concat;
mod cutter;
mod encode;
mod file_builder;
mod input;
mod join;
mod keys;
mod landmarks;
pub mod marisa;
mod merge;
mod numbered;
mod options;
mod order;
mod parts_writer;
mod pipeline;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod records;
mod sort;
mod spill;
mod subtrees;
#[cfg(test)]
mod tests;
mod trie;
mod union;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod word_index;
mod workers;

pub use builder::{
    AnyBuilder, Builder, BytesMapBuilder, FloatMapBuilder, MapBuilder, SetBuilder,
    SignedMapBuilder, TextMapBuilder,
};
pub use cutter::BuildSummary;
pub use file_builder::FileBuilder;
pub use merge::{Collapsed, Merge, MergeProgress, Merged};
pub use options::{BuildOptions, Duplicates, Solver, Stage};
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub use records::{RecordBuilder, RecordFields};

use crate::automaton::Summary;
use crate::container::ContainerWriter;
use crate::{Container, Kind, OpenOptions, Result};
use input::Input;
use trie::Trie;

/// The most keys, repeats included, and the most trie nodes, of one part. Their numbers are `u32`, with room left
/// for markers.
const MAX_PART_NODES: u64 = 4_000_000_000;
/// The most trie nodes for [`Solver::Matching`], which takes a second or so for that many.
const MAX_MATCHING_NODES: u64 = 1000;

/// The dictionary of `input`, as one part.
fn build_whole(
    input: Input,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    let mut file = ContainerWriter::new(input.kind);
    write(input, &mut file, options, progress)?;
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    if options.has_word_index() {
        progress(Stage::WordIndex);
        word_index::add(&mut file, options)?;
    }
    file.finish()
}

/// The dictionary of `input`, in parts that `memory` bytes are enough to build.
fn build_in_parts(
    mut input: Input,
    memory: u64,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    options.check(input.kind)?;
    input.check()?;
    progress(Stage::Parts);
    let writer =
        parts_writer::PartsWriter::new(std::io::Cursor::new(Vec::new()), "".into(), input.kind);
    let budget = budget::Budget::new(memory, input.kind, options);
    let mut cutter = cutter::Cutter::new(input.kind, budget, options.clone(), writer);
    for index in input.keys.sorted(options.threads_for(input.keys.len())) {
        cutter.push(input.keys.at(index), input.value(index), Some(index.into()))?;
    }
    drop(input);
    let (file, _) = cutter.finish(progress)?;
    OpenOptions::new().checksums(false).open_bytes(file.into_inner())
}

/// Writes all sections of the dictionary of `input`.
fn write(
    mut input: Input,
    file: &mut ContainerWriter,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<()> {
    let tuning = options.tuning();
    // A DAG finds its nodes by the ids of their names.
    let ids_required = file.kind() != Kind::Set;
    options.check(input.kind)?;
    progress(Stage::Trie);
    input.check()?;
    let distinct = input.write_values(file, options)?;
    let keys = distinct.iter().map(|&index| input.keys.at(index));
    let trie = match options.solver {
        Solver::Paging => Trie::new(keys.clone(), MAX_PART_NODES, "trie nodes")?,
        Solver::Matching => {
            Trie::new(keys.clone(), MAX_MATCHING_NODES, "trie nodes for the matching solver")?
        }
    };
    let summary = Summary {
        keys: distinct.len() as u64,
        trie_nodes: trie.len() as u64,
        longest_key: keys.map(|key| key.len() as u64).max().unwrap_or(0),
        width: tuning.width.into(),
    };
    drop((input, distinct));

    available::require_for(&trie)?;
    let sortable = pipeline::make_sortable(trie, options, progress)?;
    progress(Stage::Encode);
    encode::encode(file, &sortable, summary, options, ids_required)
}
