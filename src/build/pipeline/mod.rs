//! Building one part in memory: keys, trie, order, classes, chains, repair, sections.
//!
//! `docs/design.md` says what each stage is for.

mod busiest;
mod chains;
mod encode;
mod join;
mod landmarks;
mod numbered;
mod order;
mod room;
mod sortable;
mod subtrees;
#[cfg(test)]
mod tests;
mod trie;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod word_index;

use super::input::Input;
use super::{BuildOptions, MAX_PART_NODES, Solver, Stage};
use crate::automaton::Summary;
use crate::container::ContainerWriter;
use crate::graph::RecordedOptions;
use crate::{Container, Kind, Result};
use trie::Trie;

/// The most trie nodes for [`Solver::Matching`], which takes a second or so for that many.
const MAX_MATCHING_NODES: u64 = 1000;

/// Returns the dictionary of `input`, as one part.
pub(super) fn build_whole(
    input: Input,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    complete(ContainerWriter::new(input.kind), input, options, progress)
}

/// Like [`build_whole`], for a `file` that has some sections already.
pub(super) fn complete(
    mut file: ContainerWriter,
    input: Input,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Container<'static>> {
    write(input, &mut file, options, progress)?;
    file.optional_section(RecordedOptions::SECTION, |out| options.recorded().write(out));
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    if options.has_word_index() {
        progress(Stage::WordIndex);
        word_index::add(&mut file, options)?;
    }
    file.finish()
}

/// Writes the sections of the keys and the values of `input`.
pub(super) fn write(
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

    room::require_for(&trie)?;
    let sortable = sortable::make_sortable(trie, options, progress)?;
    progress(Stage::Encode);
    encode::encode(file, &sortable, summary, options, ids_required)
}
