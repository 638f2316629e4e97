//! A dictionary as a row of parts.
//!
//! A *part* is a whole dictionary of one range of the keys. Most files are one part. One that is
//! large, was built within a limit on memory, or was concatenated, holds the file of each of its parts:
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
use core::slice;

use super::descent::Need;
use super::history::History;
use super::keys::Keys;
use super::recorded_options::RecordedOptions;
use crate::container::{Fields, Pages, Sections};
use crate::support::verdict::ensure;
use crate::support::words::common_prefix;
use crate::values::{Value, Values};
use crate::{Error, Kind, Result};

/// The section that holds the parts' files, and the one that says where each is and which keys it has.
pub(crate) const FILES: &str = "parts";
pub(crate) const BOUNDS: &str = "bounds";
/// The optional sections of a part that hold its word index, and that describe its records.
#[cfg(any(feature = "build", all(feature = "fuzzy", feature = "unicode")))]
pub(crate) const WORDS: &str = "words";
#[cfg(any(feature = "build", all(feature = "fuzzy", feature = "unicode")))]
pub(crate) const RECORDS: &str = "records";

pub(crate) struct Part<'a> {
    pub(crate) keys: Keys<'a>,
    pub(crate) values: Values<'a>,
    pub(crate) history: Option<History>,
    pub(crate) options: RecordedOptions,
    /// Whether it has the sections [`WORDS`] and [`RECORDS`], which a merge must not drop unawares.
    #[cfg(feature = "build")]
    pub(crate) has_words: bool,
    #[cfg(feature = "build")]
    pub(crate) has_records: bool,
    /// The keys in the parts before it. An id within a part does not count those.
    pub(crate) first_id: u64,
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
        let unrecorded = RecordedOptions { counts: keys.has_counts(), ..Default::default() };
        let options = sections.read_optional(RecordedOptions::SECTION, RecordedOptions::read)?;
        let options = options.unwrap_or(unrecorded);
        let values = Values::read(sections, keys.len())?;
        Ok(Self {
            keys,
            values,
            history,
            options,
            #[cfg(feature = "build")]
            has_words: sections.encoding(WORDS).is_some(),
            #[cfg(feature = "build")]
            has_records: sections.encoding(RECORDS).is_some(),
            first_id,
            bounds,
        })
    }

    /// What a descent must keep right in order to find a value.
    #[inline(always)]
    pub(crate) fn need(&self) -> Need {
        if self.values.are_stored() { Need::Id } else { Need::Vertex }
    }

    /// The first value of its key with `id`.
    #[inline(always)]
    pub(crate) fn value<V: Value>(&self, id: u64) -> V::Ref<'_> {
        V::get(&self.values, self.values.first_index(id))
    }

    /// The id in the whole dictionary of its key with `id`.
    #[inline(always)]
    pub(crate) fn whole_id(&self, id: u64) -> u64 {
        self.first_id.wrapping_add(id)
    }
}

/// What a [`Dictionary`](crate::Dictionary) reads from its file.
pub(crate) struct View<'a> {
    /// At least one, in the order of their keys.
    pub parts: Vec<Part<'a>>,
    pub(crate) len: u64,
    pub(crate) trie_nodes: u64,
    pub pages: &'a Pages,
}

impl<'a> View<'a> {
    /// Reads every part. After each, `read_more` can read the sections that higher layers add to it.
    pub(crate) fn read(
        sections: &mut Sections<'a>,
        read_more: &mut dyn FnMut(&mut Sections<'a>, &Part<'a>) -> Result<()>,
    ) -> Result<Self> {
        let pages = sections.pages;
        let mut read_part = |sections: &mut Sections<'a>, first_id, bounds| {
            let part = Part::read(sections, first_id, bounds)?;
            read_more(sections, &part).map(|()| part)
        };
        let Some(files) =
            sections.read_optional(FILES, |fields| fields.bytes(fields.size() as u64))?
        else {
            let only = read_part(sections, 0, PartBounds::default())?;
            let len = only.keys.len();
            let trie_nodes = only.keys.automaton.summary.trie_nodes;
            return Ok(Self { parts: vec![only], len, trie_nodes, pages });
        };
        let mut view = Self { parts: Vec::new(), len: 0, trie_nodes: 0, pages };
        for (index, bounds) in
            sections.read(BOUNDS, |fields| read_bounds(fields, files))?.into_iter().enumerate()
        {
            let part = sections
                .parse_part(index, bounds.file, |sections| read_part(sections, view.len, bounds));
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
            let has_weights = part.values.ranked_numbers().is_some();
            ensure(self.has_weights() == has_weights, "only some parts have weights")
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

    #[inline(always)]
    pub(crate) fn has_ids(&self) -> bool {
        self.parts[0].keys.has_ids()
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.parts[0].values.ranked_numbers().is_some()
    }

    pub(crate) fn require_ids(&self) -> Result<()> {
        self.parts[0].keys.require_ids()
    }

    /// The index of the part in which `key` is, or would be the first after it.
    #[inline(always)]
    pub(crate) fn index_of(&self, key: &[u8]) -> usize {
        self.parts[..self.parts.len() - 1].partition_point(|part| part.bounds.last_key < key)
    }

    /// The only part that can have `key`.
    #[inline(always)]
    pub(crate) fn part_of(&self, key: &[u8]) -> &Part<'a> {
        &self.parts[self.index_of(key)]
    }

    /// The part that has `key`, and the key's id there if `need` asks for that.
    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8], need: Need) -> Option<(&Part<'a>, u64)> {
        let part = self.part_of(key);
        Some((part, part.keys.find(key, need)?))
    }

    /// What a descent must keep right in order to find a value.
    #[inline(always)]
    pub(crate) fn need(&self) -> Need {
        self.parts[0].need()
    }

    /// The part that has the key with `id`, and that key's id within it.
    #[inline(always)]
    pub(crate) fn locate(&self, id: u64) -> Option<(&Part<'a>, u64)> {
        let part = &self.parts[self.parts[1..].partition_point(|part| part.first_id <= id)];
        (id < self.len).then(|| (part, id - part.first_id))
    }

    /// The parts that can have keys which start with `prefix` and lie within `bounds`: at least one.
    pub(crate) fn parts_with(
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

    /// The first of the [`parts_with`](Self::parts_with), and the others.
    pub(crate) fn split_parts_with(
        &self,
        prefix: &[u8],
        bounds: (Bound<&[u8]>, Bound<&[u8]>),
    ) -> (&Part<'a>, slice::Iter<'_, Part<'a>>) {
        let parts = self.parts_with(prefix, bounds);
        (&parts[0], parts[1..].iter())
    }

    /// The ids of the keys that start with `prefix`, if there are ids.
    pub(crate) fn ids_under(&self, prefix: &[u8]) -> Range<u64> {
        let ids_in = |part: &Part<'_>| {
            let ids = part.keys.graph().node(prefix).map_or(0..0, |node| node.ids());
            part.whole_id(ids.start)..part.whole_id(ids.end)
        };
        match self.parts_with(prefix, (Bound::Unbounded, Bound::Unbounded)) {
            [first, .., last] => ids_in(first).start..ids_in(last).end,
            parts => ids_in(&parts[0]),
        }
    }
}

/// A search that works on one part at a time.
pub(crate) trait PartSearch<'d> {
    /// Moves to the next answer in its part, or returns `false` from now on.
    fn advance_in_part(&mut self) -> bool;

    /// Starts again on another `part`.
    fn enter(&mut self, part: &'d Part<'d>);

    /// Moves to the next answer, in its part or in the first of `later_parts` that has one.
    #[inline]
    fn advance_through(&mut self, later_parts: &mut impl Iterator<Item = &'d Part<'d>>) -> bool {
        while !self.advance_in_part() {
            let Some(part) = later_parts.next() else { return false };
            self.enter(part);
        }
        true
    }
}

/// The parts after the first that can have a key which is a prefix of a text.
#[derive(Clone)]
pub(crate) struct PartsAlong<'d, 't> {
    view: &'d View<'d>,
    text: &'t [u8],
    /// The index of the part that came last.
    index: usize,
}

impl<'d, 't> PartsAlong<'d, 't> {
    #[inline(always)]
    pub fn new(view: &'d View<'d>, text: &'t [u8]) -> Self {
        Self { view, text, index: 0 }
    }
}

impl<'d> Iterator for PartsAlong<'d, '_> {
    type Item = &'d Part<'d>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let parts = &self.view.parts;
        let last_key = parts[self.index].bounds.last_key;
        if self.index + 1 == parts.len() || self.text <= last_key {
            return None;
        }
        let shortest_after = &self.text[..common_prefix(self.text, last_key) + 1];
        self.index = self.view.index_of(shortest_after).max(self.index + 1);
        Some(&parts[self.index])
    }
}

/// The longest prefix that is a trie node of both `before` and the part `after` it.
pub(crate) fn shared_prefix<'a>(before: &Part<'a>, after: &Part<'a>) -> &'a [u8] {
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
