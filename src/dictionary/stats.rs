//! Counts that describe a dictionary.

use super::contents::Contents;
use crate::Preset;
use crate::graph::Part;

/// How large a dictionary's trie is, and how far it was merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The number of keys.
    pub keys: u64,
    /// The number of values. It is that of the keys, unless some have several.
    pub values: u64,
    /// The length of the longest key, in bytes.
    pub longest_key: u64,
    /// The nodes of the plain trie: the distinct prefixes of the keys, and at least the root.
    pub trie_nodes: u64,
    /// The most chains that the writer was allowed.
    pub width: u64,
    /// The states of the stored automaton.
    pub states: u64,
    /// Its edges.
    pub edges: u64,
    /// The fewest runs that the width allows: the states before repair. A file need not say.
    pub runs: Option<u64>,
    /// The states of the minimal automaton. A file need not say.
    pub minimal_states: Option<u64>,
    /// The bytes of the flat form, whether the file holds it or it was
    /// [unpacked](crate::Dictionary::unpack). It is 0 if the dictionary is only packed.
    pub flat_bytes: u64,
    /// Whether it has the tables for [counting](crate::Substring), in the file or from unpacking.
    pub has_counts: bool,
    /// The ranges of keys that were built each by itself. Most files are one part. Of several, the
    /// states, edges and runs are added up, and the width is the greatest.
    pub parts: u64,
    /// Whether the file stores a word index that `autocomplete` can use. An index that was made with
    /// other Unicode tables does not count, and nor does any without the features `fuzzy` and `unicode`.
    pub has_word_index: bool,
    /// The number of records, if the dictionary was built from records. Reading it needs the same
    /// features.
    pub records: Option<u64>,
    /// The preset that it was built with, or that its first part was. Files from version 0.1.1 and
    /// before do not say.
    pub preset: Option<Preset>,
    /// Whether it was built with the option to stay one part, however large it is.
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
