//! A dictionary's keys without its values: the sections that hold them, in both forms.

use alloc::vec::Vec;

use super::descent::Need;
use super::fork::Graph;
use crate::automaton::Automaton;
use crate::container::{Container, Sections};
use crate::flat::{Decoded, Flat, InEdges};
use crate::{Error, Result, legacy};

/// The keys of a dictionary. Other kinds of index keep their names in one.
pub(crate) struct Keys<'a> {
    pub(crate) automaton: Automaton<'a>,
    flat: Flat<'a>,
    /// Present exactly if the flat form is whole.
    pub(crate) in_edges: Option<InEdges<'a>>,
    /// The most bytes that a query may take to decode the automaton.
    temporary_memory: usize,
}

impl<'a> Keys<'a> {
    /// `container` with its keys in encodings that [`read`](Self::read) knows. Those of an older
    /// one are converted in memory.
    pub fn make_readable(container: Container<'_>) -> Result<Container<'_>> {
        legacy::convert(container)
    }

    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let automaton = Automaton::read(sections)?;
        let flat = sections.read_optional(Flat::SECTION, Flat::read)?;
        let in_edges =
            sections.read_optional(InEdges::SECTION, |fields| InEdges::read(fields, &automaton))?;
        Ok(Self {
            automaton,
            in_edges: if flat.is_some() { in_edges } else { None },
            flat: flat.unwrap_or_else(Flat::none),
            temporary_memory: sections.temporary_memory,
        })
    }

    pub fn verify(&self) -> Result<()> {
        let plain = self.automaton.verify()?;
        self.flat.verify(self.in_edges.as_ref(), &self.automaton, &plain)
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.automaton.summary.keys
    }

    /// Whether users may ask for ids. A whole flat form has them in any case.
    #[inline(always)]
    pub fn has_ids(&self) -> bool {
        self.automaton.has_ids()
    }

    pub(crate) fn require_ids(&self) -> Result<()> {
        if self.has_ids() { Ok(()) } else { Err(Error::NoIds) }
    }

    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        self.in_edges.is_some()
    }

    /// The bytes of the whole flat form, or 0 if there is none.
    pub(crate) fn flat_bytes(&self) -> u64 {
        self.in_edges.as_ref().map_or(0, |edges| (self.flat.records.len() + edges.size()) as u64)
    }

    /// Whether a query may decode the automaton for itself.
    pub(crate) fn may_decode(&self) -> bool {
        !self.is_flat() && Decoded::most_memory(&self.automaton) <= self.temporary_memory as u64
    }

    #[inline(always)]
    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph {
            automaton: &self.automaton,
            flat: &self.flat,
            records: self.flat.records,
            root: self.flat.root,
            counts_keys: self.has_ids() || self.is_flat(),
        }
    }

    /// The graph of the records that a query has `decoded`, or else the file's own.
    #[inline(always)]
    pub(crate) fn graph_with<'g>(&'g self, decoded: Option<&'g Decoded>) -> Graph<'g> {
        match decoded {
            Some(Decoded { records, root }) => {
                Graph { records, root: *root, counts_keys: true, ..self.graph() }
            }
            None => self.graph(),
        }
    }

    /// The id of `key`, if there are ids.
    #[inline]
    pub fn id(&self, key: &[u8]) -> Option<u64> {
        self.find(key, Need::Id)
    }

    /// The id of `key`, which means nothing unless `need` asks for it and there are ids.
    pub(crate) fn find(&self, key: &[u8], need: Need) -> Option<u64> {
        self.graph().find(key, need)
    }

    /// Replaces `key` by the key with `id`, and says whether there is one.
    pub fn key_into(&self, id: u64, key: &mut Vec<u8>) -> bool {
        key.clear();
        let exists = id < self.len() && self.has_ids();
        if exists {
            self.graph().extract(id, key);
        }
        exists
    }
}
