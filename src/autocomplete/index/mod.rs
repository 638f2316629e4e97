//! The word index of one part, whether it is stored in the file or built in memory.
//!
//! An *entry* is a key together with one of its values. Entries are numbered like the values. The
//! index leads from the start of each word to the entries whose key has that word:
//!
//! ```text
//! entry   key            term         postings (* starts its name)
//!   0     New York       "city$"      1
//!   1     York City      "new york"   0*
//!                        "york city"  1*
//!                        "york$"      0
//! ```
//!
//! A *term* is the folded rest of a name from one of its words on, with a [`SPACE`] between words and
//! an [`END`] (`$` above) after the last. Because terms run on into the following words, `newyo` and
//! `nwe york` are found like any other prefix. A long term is *truncated* where it has become rare.
//!
//! The terms form a trie, the [`Vocabulary`], and their ids select the lists of [`Postings`]. The same
//! trie has terms for the marks of names and for the words of context texts, under their own prefixes.

mod build;
mod standing;
mod verify;
mod vocabulary;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

pub(crate) use build::length_of;
use once_cell::race::OnceBox;
pub(super) use standing::Standing;
use standing::{BestPosting, Standings};
pub(super) use vocabulary::{MatchEnd, TermMatch, Vocabulary};

use super::postings::{Posting, Postings};
use super::records::RecordTable;
use super::words::Mark;
use crate::container::{Fields, Sections};
use crate::flat::Decoded;
use crate::fold::{Strays, TABLES_FINGERPRINT};
use crate::graph::{Graph, Keys, Part};
use crate::graph::{RECORDS, WORDS};
use crate::meter::Meter;
use crate::succinct::PackedInts;
use crate::{Kind, Result};

/// The version of the rules that split a name into words, and that turn those into terms.
pub(super) const RULES_VERSION: u32 = 1;
/// Identifies everything that the terms depend on. A stored index with another version is not used.
const VERSION: u64 = (RULES_VERSION as u64) << 32 | TABLES_FINGERPRINT as u64;

/// The bytes of terms that are not letters. All of them sort before the letters and digits.
const MARK_PREFIX: u8 = 1;
const CONTEXT_PREFIX: u8 = 2;
const END: u8 = b'\n';
const SPACE: u8 = b' ';

/// Every term is truncated at this many bytes.
const LONGEST_TERM: usize = 64;

/// Appends the term of `mark` to `term`.
fn write_term_of_mark(mark: Mark, term: &mut Vec<u8>) {
    term.push(MARK_PREFIX);
    match mark {
        Mark::Sign(sign) => Strays::Escaped.write(sign, term),
        Mark::Accent { letter, accent } => {
            Strays::Escaped.write(letter, term);
            Strays::Escaped.write(accent, term);
        }
    }
    term.push(END);
}

/// What a search box adds to one part of a dictionary.
pub(crate) struct PartIndex<'a> {
    pub(super) records: Option<RecordTable<'a>>,
    stored: Option<Stored<'a>>,
    /// The stored vocabulary in the flat form, once it has been unpacked.
    unpacked_vocabulary: OnceBox<Decoded>,
    /// Built on first use, unless the stored index can be used.
    in_memory: OnceBox<InMemory>,
}

/// The section [`WORDS`].
struct Stored<'a> {
    version: u64,
    /// The bytes of the `tables`.
    table_bytes: &'a [u8],
    tables: Tables<'a>,
    vocabulary_file: &'a [u8],
    vocabulary: Keys<'a>,
}

/// The fields that have the same bytes in the file and in memory.
#[derive(Clone, Copy)]
struct Tables<'a> {
    /// The [rank](Standing::rank) of each entry. It is empty if the records have aliases.
    ranks: PackedInts<'a>,
    postings: Postings<'a>,
    /// For each block of postings, its [best](BestPosting).
    best_postings: PackedInts<'a>,
}

struct InMemory {
    table_bytes: Vec<u8>,
    vocabulary: Decoded,
    /// The keys in the flat form, which has ids, if the part is a set without them.
    keys_with_ids: Option<Decoded>,
}

impl<'a> Tables<'a> {
    fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let ranks = PackedInts::read(fields)?;
        let postings = Postings::read(fields)?;
        let best_postings = PackedInts::read(fields)?;
        let fits = best_postings.len() == postings.block_count();
        fields.require(fits, "there is not one best posting for each block")?;
        Ok(Self { ranks, postings, best_postings })
    }
}

impl<'a> PartIndex<'a> {
    /// Reads the sections that a search box adds to `part`, if there are any.
    pub fn read(sections: &mut Sections<'a>, part: &Part<'a>) -> Result<Self> {
        let mut records = None;
        if sections.kind == Kind::TextMap {
            let read = |fields: &mut _| RecordTable::read(fields, &part.values);
            records = sections.read_optional(RECORDS, read)?;
        }
        let ranked_entries = match &records {
            Some(records) if records.has_aliases() => 0,
            _ => part.values.len(),
        };
        let fields = sections.read_optional(WORDS, |fields| {
            let version = fields.u64()?;
            let start = fields.rest();
            let tables = Tables::read(fields)?;
            let table_bytes = &start[..start.len() - fields.rest().len()];
            fields.require(part.keys.has_ids(), "a set without ids cannot have it")?;
            // Each entry has a posting, so the size of the file bounds the memory of a query.
            let fits = tables.ranks.len() == ranked_entries
                && part.values.len() <= tables.postings.len().min(u32::MAX.into());
            fields.require(fits, "it does not describe each entry")?;
            Ok((version, table_bytes, tables, fields.blob()?))
        })?;
        let mut stored = None;
        if let Some((version, table_bytes, tables, vocabulary_file)) = fields {
            let vocabulary = sections.parse_embedded(Kind::Set, vocabulary_file, Keys::read);
            let vocabulary = vocabulary.map_err(verify::in_vocabulary)?;
            if !vocabulary.has_ids() || vocabulary.len() != tables.postings.list_count() {
                return Err(crate::Error::in_section(WORDS, "there is not one list for each term"));
            }
            stored = Some(Stored { version, table_bytes, tables, vocabulary_file, vocabulary });
        }
        Ok(Self { records, stored, unpacked_vocabulary: OnceBox::new(), in_memory: OnceBox::new() })
    }

    /// Returns the stored index, if there is one and it was made by this release's rules.
    fn current(&self) -> Option<&Stored<'a>> {
        self.stored.as_ref().filter(|stored| stored.version == VERSION)
    }

    /// Whether the file has an index that can be used as it is.
    pub fn is_stored(&self) -> bool {
        self.current().is_some()
    }

    /// The number of records in `part`, if it was built from records.
    pub fn record_count(&self, part: &Part<'_>) -> Option<u64> {
        self.records.as_ref().map(|records| records.len(part.values.len()))
    }

    /// Makes the flat form of the stored vocabulary, unless the file has that.
    pub fn unpack(&self) -> Result<()> {
        if let Some(stored) = self.current().filter(|stored| !stored.vocabulary.has_all_records()) {
            let decode = || Decoded::new(&stored.vocabulary.automaton, Meter::none()).map(Box::new);
            self.unpacked_vocabulary.get_or_try_init(decode).map_err(verify::in_vocabulary)?;
        }
        Ok(())
    }

    /// Returns the index of `part` for one query. The first call may have to build it.
    pub(super) fn open<'d>(&'d self, part: &'d Part<'d>, meter: &Meter) -> Result<WordIndex<'d>> {
        let (tables, terms, names);
        if let Some(stored) = self.current() {
            tables = stored.tables;
            terms = stored.vocabulary.graph_with(self.unpacked_vocabulary.get());
            names = part.keys.graph();
        } else {
            let built = self.in_memory.get_or_try_init(|| {
                meter.check().and_then(|()| self.build_in_memory(part)).map(Box::new)
            })?;
            tables = Tables::read(&mut Fields::new(WORDS, &built.table_bytes))?;
            terms = part.keys.graph_with(Some(&built.vocabulary));
            names = part.keys.graph_with(built.keys_with_ids.as_ref());
        }
        let Tables { ranks, postings, best_postings } = tables;
        let records = self.records.as_ref();
        Ok(WordIndex {
            part,
            meter: meter.clone(),
            records,
            names,
            standings: Standings { values: &part.values, records, ranks },
            postings,
            best_postings,
            vocabulary: Vocabulary::new(terms, postings.list_count()),
        })
    }

    fn build_in_memory(&self, part: &Part<'_>) -> Result<InMemory> {
        let new = self.build(part)?;
        let lacks_ids = !part.keys.graph().counts_keys;
        Ok(InMemory {
            vocabulary: Decoded::of_sorted_keys(&new.terms()),
            keys_with_ids: lacks_ids
                .then(|| Decoded::new(&part.keys.automaton, Meter::none()))
                .transpose()?,
            table_bytes: new.table_bytes,
        })
    }
}

/// The word index of one part, ready for a query.
pub(super) struct WordIndex<'d> {
    pub part: &'d Part<'d>,
    /// The meter of the query.
    pub meter: Meter,
    pub records: Option<&'d RecordTable<'d>>,
    /// The keys of the part, in a form that has ids.
    pub names: Graph<'d>,
    standings: Standings<'d>,
    pub postings: Postings<'d>,
    best_postings: PackedInts<'d>,
    pub vocabulary: Vocabulary<'d>,
}

impl WordIndex<'_> {
    pub fn entry_count(&self) -> u64 {
        self.part.values.len()
    }

    /// Returns the entries of the keys with `ids`.
    pub fn entries_of(&self, ids: Range<u64>) -> Range<u32> {
        let indices = self.part.values.indices(ids);
        indices.start as u32..indices.end as u32
    }

    /// Calls `visit` with each of `positions` and the posting there, until the meter stops.
    #[inline(always)]
    pub fn for_each_posting(&self, positions: Range<u64>, visit: impl FnMut(u64, Posting)) {
        self.postings.for_each(positions, &self.meter, visit);
    }

    /// Replaces `name` by the key of `entry`.
    pub fn name_into(&self, entry: u32, name: &mut Vec<u8>) {
        name.clear();
        self.names.extract(self.part.values.id_of(entry.into()), name);
    }

    /// Returns the entries that are not aliases.
    pub fn main_entries(&self) -> impl Iterator<Item = u32> {
        let aliased = self.records.filter(|records| records.has_aliases());
        let count = aliased.map_or(self.entry_count(), |records| records.len(0));
        (0..count)
            .map(move |number| aliased.map_or(number, |records| records.main_entry(number)) as u32)
    }

    /// The number of records if those have aliases, and otherwise 0.
    pub fn aliased_record_count(&self) -> u64 {
        self.records.map_or(0, |records| records.len(0))
    }

    #[inline]
    pub fn standing(&self, entry: u32) -> Standing {
        self.standings.of(entry)
    }

    /// Returns whether the best posting in `block` may start its name, and the standing of its entry.
    #[inline]
    pub fn best_in_block(&self, block: u64) -> (bool, Standing) {
        let best = BestPosting::from_code(self.best_postings.get(block));
        (!best.starts_elsewhere, best.standing)
    }

    /// Returns the group of the record of `entry`, if the part has records.
    #[inline]
    pub fn group(&self, entry: u32) -> Option<u32> {
        Some(self.records?.group(self.part.values.code(entry.into())))
    }
}
