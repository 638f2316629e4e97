//! A dictionary's keys without its values: the sections that hold them, in both forms.

use alloc::vec::Vec;

use super::descent::Need;
use super::fork::Graph;
use crate::automaton::{Automaton, Counts, Weighting};
use crate::container::{Container, Sections};
use crate::flat::{Decoded, Extras, Flat, Grams, InEdges};
use crate::{Error, Result, legacy};

/// The keys of a dictionary. Other kinds of index keep their names in one.
pub(crate) struct Keys<'a> {
    pub(crate) automaton: Automaton<'a>,
    flat: Flat<'a>,
    /// Present only if the flat form is whole.
    pub(crate) in_edges: Option<InEdges<'a>>,
    counts: Option<Counts<'a>>,
    grams: Option<Grams<'a>>,
    /// The most bytes that a query may take to decode the automaton.
    pub(crate) temporary_memory: usize,
}

impl<'a> Keys<'a> {
    /// `container` with its keys in encodings that [`read`](Self::read) knows. Those of an older
    /// one are converted in memory.
    pub fn make_readable(container: Container<'_>) -> Result<Container<'_>> {
        legacy::convert(container)
    }

    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let automaton = Automaton::read(sections)?;
        let flat = Flat::read(sections)?;
        let in_edges = InEdges::read(sections, &automaton)?;
        Ok(Self {
            counts: Counts::read(sections, &automaton)?,
            grams: Grams::read(sections)?,
            automaton,
            in_edges: if flat.is_some() { in_edges } else { None },
            flat: flat.unwrap_or_else(Flat::none),
            temporary_memory: sections.temporary_memory,
        })
    }

    pub fn verify(&self) -> Result<()> {
        let plain = self.automaton.verify()?;
        if let Some(counts) = &self.counts {
            counts.verify(&self.automaton, &mut plain.weights())?;
        }
        self.flat.verify(self.in_edges.as_ref(), &self.automaton, &plain)?;
        drop(plain);
        self.grams.map_or(Ok(()), |grams| grams.verify(&self.automaton))
    }

    /// Returns `false` only if no key contains `pattern`. It is far quicker than a search.
    #[inline]
    pub fn may_contain(&self, pattern: &[u8]) -> bool {
        self.grams.is_none_or(|grams| grams.may_contain(pattern))
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.automaton.summary.keys
    }

    /// Whether users may ask for ids. In-edges have them in any case.
    #[inline(always)]
    pub fn has_ids(&self) -> bool {
        self.automaton.has_ids()
    }

    pub(crate) fn require_ids(&self) -> Result<()> {
        if self.has_ids() { Ok(()) } else { Err(Error::NoIds) }
    }

    /// Whether every state has a record, so that no step forwards is a packed one.
    #[inline(always)]
    pub(crate) fn has_all_records(&self) -> bool {
        self.flat.is_lean() || self.in_edges.is_some()
    }

    /// Those of the `wanted` extras that it lacks.
    pub(crate) fn lacks(&self, wanted: Extras) -> Extras {
        let in_edges = wanted.in_edges && self.in_edges.is_none();
        Extras {
            // Records that come without in-edges may have no counts, and so are made again.
            records: in_edges || wanted.records && !self.has_all_records(),
            in_edges,
            counts: wanted.counts && !self.has_counts(),
            // They are not worth decoding an automaton for.
            grams: wanted.grams && in_edges,
        }
    }

    pub(crate) fn has_counts(&self) -> bool {
        self.counts.is_some()
    }

    /// What the trie nodes that end in `pattern` count for, if it has tables that can tell.
    pub(crate) fn count_by_tables(&self, pattern: &[u8], weighting: Weighting) -> Option<u64> {
        self.counts.as_ref()?.count(&self.automaton, pattern, weighting)
    }

    /// The bytes of its records and its in-edges.
    pub(crate) fn flat_bytes(&self) -> u64 {
        (self.flat.records().bytes.len() + self.in_edges.as_ref().map_or(0, InEdges::size)) as u64
    }

    /// Whether a query may decode the automaton for itself.
    pub(crate) fn may_decode(&self) -> bool {
        !self.has_all_records()
            && Decoded::most_memory(&self.automaton) <= self.temporary_memory as u64
    }

    #[inline(always)]
    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph {
            automaton: &self.automaton,
            flat: &self.flat,
            records: self.flat.records(),
            root: self.flat.root,
            counts_keys: self.has_ids() || self.in_edges.is_some(),
        }
    }

    /// The graph of the records that a query has `decoded`, or else the file's own.
    #[inline(always)]
    pub(crate) fn graph_with<'g>(&'g self, decoded: Option<&'g Decoded>) -> Graph<'g> {
        match decoded {
            Some(decoded) => Graph {
                records: decoded.records(),
                root: decoded.root,
                counts_keys: true,
                ..self.graph()
            },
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
