//! Plain records written straight from sorted keys, without an automaton.

use alloc::vec::Vec;

use super::{Decoded, NewEdge, RecordWriter, Vertex};
use crate::support::words::common_prefix;

/// The number of records that the writer remembers so that it can reuse them. A table of this size
/// stays in the CPU's cache, and still finds the commonest endings.
const REMEMBERED: usize = 1 << 12;

impl Decoded {
    /// Returns the trie of `keys`, which must be sorted and distinct. They must also be short,
    /// because this recurses once for each branch on the path of a key.
    pub fn of_sorted_keys(keys: &[&[u8]]) -> Self {
        let mut writer = RecordWriter::new(REMEMBERED);
        let root = write_subtree(&mut writer, &mut Vec::new(), keys, 0);
        let mut records = writer.finish();
        records.shrink_to_fit();
        Self { records: records.into(), root }
    }
}

/// Writes the remainders of `keys` after their common prefix of `depth` bytes. `edges` is a stack
/// of the edges collected so far by the unfinished forks above.
fn write_subtree(
    writer: &mut RecordWriter,
    edges: &mut Vec<NewEdge>,
    keys: &[&[u8]],
    depth: usize,
) -> Vertex {
    let (Some(first), Some(last)) = (keys.first(), keys.last()) else {
        return writer.fork(&[], false, &[]);
    };
    let fork_depth = depth + common_prefix(&first[depth..], &last[depth..]);
    let accepts = first.len() == fork_depth;
    let first_edge = edges.len();
    let mut keys_before = usize::from(accepts);
    for below in keys[keys_before..].chunk_by(|a, b| a[fork_depth] == b[fork_depth]) {
        let target = write_subtree(writer, edges, below, fork_depth + 1);
        edges.push(NewEdge {
            label: below[0][fork_depth],
            target,
            keys_before: keys_before as u64,
        });
        keys_before += below.len();
    }
    let vertex = writer.fork(&first[depth..fork_depth], accepts, &edges[first_edge..]);
    edges.truncate(first_edge);
    vertex
}
