//! Counts that describe a dictionary.

use super::contents::Contents;
use crate::Preset;
use crate::graph::Part;

/// Statistics about a dictionary: the size of its trie, how far that was merged, and how it was
/// built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The number of keys.
    pub keys: u64,
    /// The number of values. It equals the number of keys, unless some keys have several values.
    pub values: u64,
    /// The length of the longest key, in bytes.
    pub longest_key: u64,
    /// The number of nodes in the unmerged trie, which is the number of distinct prefixes of keys.
    /// It is at least 1.
    pub trie_nodes: u64,
    /// The maximum number of chains that the builder was allowed to use.
    pub width: u64,
    /// The number of states in the stored automaton.
    pub states: u64,
    /// The number of edges in the stored automaton.
    pub edges: u64,
    /// The number of states before repair, which is the fewest that the width allows. Not every
    /// file records it.
    pub runs: Option<u64>,
    /// The number of states in the minimal automaton. Not every file records it.
    pub minimal_states: Option<u64>,
    /// The size of the flat form in bytes, whether it is in the file or was
    /// [unpacked](crate::Dictionary::unpack). It is 0 if the dictionary has only the packed form.
    pub flat_bytes: u64,
    /// Whether the dictionary has [counting tables](crate::Substring), either in the file or from
    /// unpacking.
    pub has_counts: bool,
    /// The number of parts, which are key ranges that were built separately. Most files have one.
    /// With several parts, the states, edges and runs are totals, and the width is the maximum.
    pub parts: u64,
    /// Whether the file stores a word index that `autocomplete` can use. This is `false` if the
    /// index was made with other Unicode tables, or without the features `fuzzy` and `unicode`.
    pub has_word_index: bool,
    /// The number of records, if the dictionary was built from records. This also needs the
    /// features `fuzzy` and `unicode`.
    pub records: Option<u64>,
    /// The preset of the dictionary's first part. Files from version 0.1.1 and earlier do not
    /// record it.
    pub preset: Option<Preset>,
    /// Whether the dictionary was built with the option that prevents splitting it into parts.
    pub one_part: bool,
}

impl Stats {
    pub(super) fn new(contents: &Contents<'_>) -> Self {
        let view = &contents.view;
        let (has_word_index, records) = word_index_and_records(contents);
        let each = |count: fn(&Part<'_>) -> u64| view.parts.iter().map(count);
        let sum = |count| each(count).fold(0, u64::saturating_add);
        let is_flat = view.parts.iter().all(|part| part.keys.has_all_records());
        let only_history = if view.parts.len() == 1 { view.parts[0].history } else { None };
        Self {
            keys: view.len,
            values: sum(|part| part.values.len()),
            longest_key: each(|part| part.keys.automaton.summary.longest_key).fold(0, u64::max),
            trie_nodes: view.trie_nodes,
            width: each(|part| part.keys.automaton.summary.width).fold(0, u64::max),
            states: sum(|part| part.keys.automaton.states().max(1)),
            edges: sum(|part| part.keys.automaton.edges()),
            runs: view.parts.iter().map(|part| Some(part.history?.runs)).sum(),
            minimal_states: only_history.map(|history| history.minimal_states),
            flat_bytes: if is_flat { sum(|part| part.keys.flat_bytes()) } else { 0 },
            has_counts: view.parts.iter().all(|part| part.keys.has_counts()),
            parts: view.parts.len() as u64,
            has_word_index,
            records,
            preset: view.parts[0].options.preset,
            one_part: view.parts[0].options.one_part,
        }
    }
}

#[cfg(all(feature = "fuzzy", feature = "unicode"))]
fn word_index_and_records(Contents { view, indexes }: &Contents<'_>) -> (bool, Option<u64>) {
    let counts =
        indexes.iter().zip(&view.parts).filter_map(|(index, part)| index.record_count(part));
    (indexes.iter().all(|index| index.is_stored()), counts.reduce(u64::saturating_add))
}

#[cfg(not(all(feature = "fuzzy", feature = "unicode")))]
fn word_index_and_records(_: &Contents<'_>) -> (bool, Option<u64>) {
    (false, None)
}
