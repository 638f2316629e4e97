//! A dictionary as a row of parts.
//!
//! A *part* is a whole dictionary of one range of the keys. Most files are one part. One that was
//! built within a limit on memory, or concatenated, holds the file of each of its parts:
//!
//! ```text
//! part          0                 1                  2
//! keys     ant ... card     care ... river     rivet ... zoo
//! ids       0  ...  99       100 ...  179       180  ... 299
//! ```
//!
//! Every algorithm works on one part. A query picks the parts that can have its answer, and joins
//! what they find. The prefixes that two neighbours share, such as `car`, are trie nodes of both.

use alloc::{vec, vec::Vec};
use core::ops::{Bound, Range};

use super::descent::Need;
use super::{History, Keys};
use crate::container::{Fields, Pages, Sections};
use crate::values::{Value, Values};
use crate::verdict::ensure;
use crate::words::common_prefix;
use crate::{Error, Kind, Result};

/// The section that holds the parts' files, and the one that says where each is and which keys it has.
pub(crate) const FILES: &str = "parts";
pub(crate) const BOUNDS: &str = "bounds";

pub(crate) struct Part<'a> {
    pub(super) keys: Keys<'a>,
    pub(super) values: Values<'a>,
    pub(super) history: Option<History>,
    /// The keys in the parts before it. An id within a part does not count those.
    pub(super) first_id: u64,
    /// These are empty if it is the only part.
    pub bounds: PartBounds<'a>,
}

/// A part's file, and its first and last key.
#[derive(Clone, Copy, Default)]
pub(crate) struct PartBounds<'a> {
    pub file: &'a [u8],
    pub first_key: &'a [u8],
    pub last_key: &'a [u8],
}

impl<'a> Part<'a> {
    fn read(sections: &mut Sections<'a>, first_id: u64, bounds: PartBounds<'a>) -> Result<Self> {
        let keys = Keys::read(sections)?;
        if sections.kind != Kind::Set && !keys.has_ids() {
            return Err(Error::in_section("ids", "it is missing"));
        }
        let history =
            sections.read_optional("history", |fields| History::read(fields, &keys.automaton))?;
        Ok(Self { values: Values::read(sections, keys.len())?, history, keys, first_id, bounds })
    }

    /// What a descent must keep right in order to find a value.
    #[inline(always)]
    pub(super) fn need(&self) -> Need {
        if self.values.are_stored() { Need::Id } else { Need::Vertex }
    }

    /// The first value of its key with `id`.
    #[inline(always)]
    pub(super) fn value<V: Value>(&self, id: u64) -> V::Ref<'_> {
        V::get(&self.values, self.values.first_index(id))
    }

    /// The id in the whole dictionary of its key with `id`.
    #[inline(always)]
    pub(super) fn whole_id(&self, id: u64) -> u64 {
        self.first_id.wrapping_add(id)
    }

    fn verify(&self) -> Result<()> {
        self.keys.verify()?;
        self.values.verify()
    }

    /// Checks a part that is one of several.
    fn verify_with_bounds(&self) -> Result<()> {
        crate::Container::from_bytes(self.bounds.file)?;
        self.verify()?;
        let are_right = super::iter::first_and_last(self).is_some_and(|[first, last]| {
            first == self.bounds.first_key && last == self.bounds.last_key
        });
        ensure(are_right, "its first or last key is another")
            .map_err(|problem| Error::in_section(BOUNDS, problem))
    }
}

/// What a [`Dictionary`](super::Dictionary) reads from its file.
pub(crate) struct View<'a> {
    /// At least one, in the order of their keys.
    pub parts: Vec<Part<'a>>,
    pub(super) len: u64,
    pub(super) trie_nodes: u64,
    pages: &'a Pages,
}

impl<'a> View<'a> {
    pub(super) fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let pages = sections.pages;
        let Some(files) =
            sections.read_optional(FILES, |fields| fields.bytes(fields.size() as u64))?
        else {
            let only = Part::read(sections, 0, PartBounds::default())?;
            let len = only.keys.len();
            let trie_nodes = only.keys.automaton.summary.trie_nodes;
            return Ok(Self { parts: vec![only], len, trie_nodes, pages });
        };
        let mut view = Self { parts: Vec::new(), len: 0, trie_nodes: 0, pages };
        for (index, bounds) in
            sections.read(BOUNDS, |fields| read_bounds(fields, files))?.into_iter().enumerate()
        {
            let part = sections
                .parse_part(index, bounds.file, |sections| Part::read(sections, view.len, bounds));
            part.and_then(|part| view.push(part)).map_err(|error| error.in_part(index))?;
        }
        Ok(view)
    }

    fn push(&mut self, part: Part<'a>) -> Result<()> {
        let broken = |problem| Error::in_section(FILES, problem);
        let mut new_nodes = part.keys.automaton.summary.trie_nodes;
        ensure(part.keys.len() > 0, "it has no keys").map_err(broken)?;
        if let Some(before) = self.parts.last() {
            ensure(before.keys.has_ids() == part.keys.has_ids(), "only some parts have ids")
                .map_err(broken)?;
            new_nodes = new_nodes.saturating_sub(shared_prefix(before, &part).len() as u64 + 1);
        }
        let totals =
            self.len.checked_add(part.keys.len()).zip(self.trie_nodes.checked_add(new_nodes));
        (self.len, self.trie_nodes) =
            totals.ok_or_else(|| broken("there are too many trie nodes"))?;
        self.parts.push(part);
        Ok(())
    }

    /// Checks one part at a time, so that memory is that of the largest.
    pub(super) fn verify(&self) -> Result<()> {
        if let [only] = &self.parts[..] {
            return only.verify();
        }
        for (index, part) in self.parts.iter().enumerate() {
            part.verify_with_bounds().map_err(|error| error.in_part(index))?;
            self.pages.release();
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn has_ids(&self) -> bool {
        self.parts[0].keys.has_ids()
    }

    pub(super) fn require_ids(&self) -> Result<()> {
        self.parts[0].keys.require_ids()
    }

    /// The index of the part in which `key` is, or would be the first after it.
    #[inline(always)]
    pub(super) fn index_of(&self, key: &[u8]) -> usize {
        self.parts[..self.parts.len() - 1].partition_point(|part| part.bounds.last_key < key)
    }

    /// The only part that can have `key`.
    #[inline(always)]
    pub(super) fn part_of(&self, key: &[u8]) -> &Part<'a> {
        &self.parts[self.index_of(key)]
    }

    /// The part that has `key`, and the key's id there if `need` asks for that.
    #[inline(always)]
    pub(super) fn find(&self, key: &[u8], need: Need) -> Option<(&Part<'a>, u64)> {
        let part = self.part_of(key);
        Some((part, part.keys.find(key, need)?))
    }

    /// What a descent must keep right in order to find a value.
    #[inline(always)]
    pub(super) fn need(&self) -> Need {
        self.parts[0].need()
    }

    /// The part that has the key with `id`, and that key's id within it.
    #[inline(always)]
    pub(super) fn locate(&self, id: u64) -> Option<(&Part<'a>, u64)> {
        let part = &self.parts[self.parts[1..].partition_point(|part| part.first_id <= id)];
        (id < self.len).then(|| (part, id - part.first_id))
    }

    /// The parts that can have keys which start with `prefix` and lie within `bounds`: at least one.
    pub(super) fn parts_with(
        &self,
        prefix: &[u8],
        bounds: (Bound<&[u8]>, Bound<&[u8]>),
    ) -> &[Part<'a>] {
        let mut first = self.index_of(prefix);
        let mut last = first
            + self.parts[first + 1..]
                .partition_point(|part| part.bounds.first_key.starts_with(prefix));
        if let Bound::Included(key) | Bound::Excluded(key) = bounds.0 {
            first = first.max(self.index_of(key));
        }
        if let Bound::Included(key) | Bound::Excluded(key) = bounds.1 {
            last = last.min(self.index_of(key));
        }
        &self.parts[first..=last.max(first)]
    }

    /// The ids of the keys that start with `prefix`, if there are ids.
    pub(super) fn ids_under(&self, prefix: &[u8]) -> Range<u64> {
        let ids_in = |part: &Part<'_>| {
            let ids = part.keys.graph().node(prefix).map_or(0..0, |node| node.ids());
            part.whole_id(ids.start)..part.whole_id(ids.end)
        };
        match self.parts_with(prefix, (Bound::Unbounded, Bound::Unbounded)) {
            [first, .., last] => ids_in(first).start..ids_in(last).end,
            parts => ids_in(&parts[0]),
        }
    }

    /// After the part with `index`, the next that can have a key which is a prefix of `text`.
    #[inline(always)]
    pub(super) fn next_part_along(&self, text: &[u8], index: usize) -> Option<usize> {
        let last_key = self.parts[index].bounds.last_key;
        if index + 1 == self.parts.len() || text <= last_key {
            return None;
        }
        let shortest_after = &text[..common_prefix(text, last_key) + 1];
        Some(self.index_of(shortest_after).max(index + 1))
    }
}

/// The longest prefix that is a trie node of both `before` and the part `after` it.
pub(super) fn shared_prefix<'a>(before: &Part<'a>, after: &Part<'a>) -> &'a [u8] {
    let last_key = before.bounds.last_key;
    &last_key[..common_prefix(last_key, after.bounds.first_key)]
}

/// Reads the section [`BOUNDS`], which cuts `files` into the file of each part.
fn read_bounds<'a>(fields: &mut Fields<'a>, mut files: &'a [u8]) -> Result<Vec<PartBounds<'a>>> {
    let mut all: Vec<PartBounds<'_>> = Vec::new();
    while !fields.rest().is_empty() {
        let len = fields.at_most(files.len() as u64, "the length of a part")?;
        let (file, rest) = files.split_at(len as usize);
        let bounds = PartBounds { file, first_key: fields.blob()?, last_key: fields.blob()? };
        let follows = all.last().is_none_or(|before| before.last_key < bounds.first_key);
        fields
            .require(follows && bounds.first_key <= bounds.last_key, "the keys are out of order")?;
        all.push(bounds);
        files = rest;
    }
    fields.require(
        all.len() > 1 && files.is_empty(),
        "it does not list two or more parts that fill their section",
    )?;
    Ok(all)
}
