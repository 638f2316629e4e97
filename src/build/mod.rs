//! The dictionary writer: keys, trie, order, classes, chains, repair, sections.

mod builder;
mod busiest;
mod chains;
mod encode;
mod input;
mod join;
mod keys;
mod landmarks;
mod merge;
mod options;
mod order;
mod pipeline;
mod sort;
#[cfg(test)]
mod tests;
mod trie;

pub use builder::{
    AnyBuilder, Builder, BytesMapBuilder, FloatMapBuilder, MapBuilder, SetBuilder,
    SignedMapBuilder, TextMapBuilder,
};
pub use options::{BuildOptions, Duplicates, Preset, Solver, Stage};

use crate::automaton::Summary;
use crate::container::ContainerWriter;
use crate::{Error, Kind, Result};
use input::Input;
use trie::Trie;

/// The most keys, repeats included, and the most trie nodes. Their numbers are `u32`, with room left
/// for markers.
const LIMIT: u64 = 4_000_000_000;
/// The most trie nodes for [`Solver::Matching`], which takes a second or so for that many.
const MATCHING_LIMIT: u64 = 1000;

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
    if tuning.width == 0 {
        return Err(Error::Invalid { problem: "the width must be at least 1".into() });
    } else if ids_required && !options.ids {
        return Err(Error::Invalid { problem: "a map needs ids to find its values".into() });
    }
    progress(Stage::Trie);
    input.keys.check(LIMIT)?;
    let distinct = input.write_values(file, options)?;
    let keys = distinct.iter().map(|&index| input.keys.at(index));
    let trie = match options.solver {
        Solver::Paging => Trie::new(keys.clone(), LIMIT, "trie nodes")?,
        Solver::Matching => {
            Trie::new(keys.clone(), MATCHING_LIMIT, "trie nodes for the matching solver")?
        }
    };
    let summary = Summary {
        keys: distinct.len() as u64,
        trie_nodes: trie.len() as u64,
        longest_key: keys.map(|key| key.len() as u64).max().unwrap_or(0),
        width: tuning.width.into(),
    };
    drop((input, distinct));

    let sortable = pipeline::make_sortable(trie, options, progress);
    progress(Stage::Encode);
    encode::encode(file, &sortable, summary, options, ids_required)
}
