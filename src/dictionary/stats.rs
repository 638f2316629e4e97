//! Counts that describe a dictionary.

use super::View;
use crate::Result;
use crate::automaton::Automaton;
use crate::container::Fields;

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
}

/// What the writer learned on the way, and no query needs.
#[derive(Clone, Copy)]
pub(crate) struct History {
    pub runs: u64,
    pub minimal_states: u64,
}

impl History {
    #[cfg(feature = "build")]
    pub fn write(self, out: &mut crate::container::FieldsMut) {
        out.u64(self.runs);
        out.u64(self.minimal_states);
    }

    pub(super) fn read(fields: &mut Fields<'_>, automaton: &Automaton<'_>) -> Result<Self> {
        let runs = fields.at_most(automaton.states().max(1), "the number of runs")?;
        Ok(Self { runs, minimal_states: fields.at_most(runs, "the number of minimal states")? })
    }
}

impl Stats {
    pub(super) fn new(View { keys, values, history }: &View<'_>) -> Self {
        let (automaton, summary) = (&keys.automaton, keys.automaton.summary);
        Self {
            keys: summary.keys,
            values: values.len(),
            longest_key: summary.longest_key,
            trie_nodes: summary.trie_nodes,
            width: summary.width,
            states: automaton.states().max(1),
            edges: automaton.edges(),
            runs: history.map(|history| history.runs),
            minimal_states: history.map(|history| history.minimal_states),
            flat_bytes: keys.flat_bytes(),
        }
    }
}
