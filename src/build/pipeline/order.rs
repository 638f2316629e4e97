//! The co-lexicographic order of a trie's nodes: by the reversed strings that lead to them.
//!
//! The nodes `a`, `ab`, `b` and `ba` come in the order `a`, `ba`, `b`, `ab`. Comparing the strings is
//! fastest on ordinary keys, but quadratic on very repetitive ones, where PathSort takes over.

use super::trie::Trie;
use crate::build::sort::{Piece, sort_strings};
use crate::path_sort::path_sort;
use crate::succinct::bits_needed;

/// The comparison sort may load this many words per node before PathSort takes over. That keeps the
/// time linear, and is about what PathSort itself costs.
const WORDS_PER_NODE: u64 = 24;

pub(super) fn colex_order(trie: &Trie, threads: usize) -> Vec<u32> {
    by_words(trie, threads).unwrap_or_else(|| by_path_sort(trie))
}

/// Sorts by comparing the reversed strings, which is fastest while they differ early.
pub(super) fn by_words(trie: &Trie, threads: usize) -> Option<Vec<u32>> {
    // Labels become dense codes from 1, so that a word holds many and 0 marks the root.
    let mut codes = [0_u64; 256];
    for &label in trie.labels()[1..].iter() {
        codes[usize::from(label)] = 1;
    }
    let mut alphabet = 0;
    for code in codes.iter_mut().filter(|code| **code != 0) {
        alphabet += 1;
        *code = alphabet;
    }
    let bit_width = bits_needed(alphabet).max(1);
    let per_word = (u64::BITS / bit_width) as usize;
    let whole_labels = u64::MAX << (u64::BITS % bit_width);

    // A node's word has its own label in the highest bits, then its parent's, and so on upwards. Its
    // string goes on at the ancestor whose label no longer fits.
    let mut pieces = Vec::with_capacity(trie.len());
    pieces.push(Piece { word: 0, rest: Piece::END });
    trie.for_each_path(|path| {
        let depth = path.len() - 1;
        let code = codes[usize::from(trie.labels()[path[depth] as usize])];
        let above = pieces[path[depth - 1] as usize].word >> bit_width & whole_labels;
        let rest = depth.checked_sub(per_word).map_or(Piece::END, |depth| path[depth]);
        pieces.push(Piece { word: code << (u64::BITS - bit_width) | above, rest });
    });
    let piece = |node: u32| pieces[node as usize];
    let budget = WORDS_PER_NODE * trie.len() as u64;
    sort_strings(trie.len() as u32, piece, |_, ancestor| piece(ancestor), budget, threads)
}

pub(super) fn by_path_sort(trie: &Trie) -> Vec<u32> {
    let mut parents = Vec::with_capacity(trie.len());
    parents.push(0);
    trie.for_each_path(|path| parents.push(path[path.len() - 2]));
    let labels: Vec<u32> = trie.labels().iter().map(|&label| label.into()).collect();
    path_sort(&parents, &labels)
}
