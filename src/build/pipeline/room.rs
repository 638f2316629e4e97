//! Estimating the memory that the stages after the trie need.

use std::collections::HashSet;

use super::trie::Trie;
use crate::Result;
use crate::build::available::require;
use crate::support::hash::hash_words;

/// The least bytes that the stages after the trie take, for this many `nodes` and `states`.
pub(super) fn least_for(nodes: u64, states: u64) -> u64 {
    (17 * nodes).max(8 * nodes + 34 * states)
}

/// Fails if the rest of the build of `trie` cannot fit.
pub(super) fn require_for(trie: &Trie) -> Result<()> {
    let nodes = trie.len() as u64;
    require(least_for(nodes, 0))?;
    // It depends on how many nodes merge, which is worth a look only if it matters.
    require(least_for(nodes, nodes)).or_else(|_| require(least_for(nodes, distinct_subtrees(trie))))
}

/// About the fewest states that `trie` can have. It hashes each subtree, and keeps one hash in 256.
fn distinct_subtrees(trie: &Trie) -> u64 {
    const SAMPLED: u32 = 256;
    let mut sample = HashSet::new();
    trie.fold(|_, is_key, edges| {
        let words = edges.iter().map(|edge| u64::from(edge.target) << 8 | u64::from(edge.label));
        let hash = (hash_words([1 + u64::from(is_key)].into_iter().chain(words)) >> 32) as u32;
        if hash.is_multiple_of(SAMPLED) {
            sample.insert(hash);
        }
        hash
    });
    sample.len() as u64 * u64::from(SAMPLED)
}
