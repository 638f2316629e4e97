//! Building the word index of a part from its keys.
//!
//! All names are folded into one long text. Sorting the suffixes of that text which start at a word
//! puts the postings in their order, and shows where each term can be truncated.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;
use core::ops::{Bound, Range};

use super::super::postings::{BLOCK, Posting, PostingsWriter};
use super::super::words::Words;
use super::standing::{BestPosting, Standings};
use super::{CONTEXT_PREFIX, END, LONGEST_TERM, PartIndex, SPACE, write_term_of_mark};
use crate::container::{Fields, FieldsMut};
use crate::graph::{Part, WORDS};
use crate::matcher::Everything;
use crate::succinct::PackedInts;
use crate::support::sorting::sort_rarely;
use crate::support::words::common_prefix;
use crate::values::Weight;
use crate::walk::{Direction, Walker};
use crate::{Error, Result};

/// A term is truncated once it has this many characters, and at most this many postings. Longer
/// terms make the vocabulary larger. Shorter ones give a query more names that it has to check.
const SHORTEST_TRUNCATED: usize = 8;
const MOST_POSTINGS_IF_TRUNCATED: usize = 8;

/// The limits on one part. A small file can stand for far more keys than fit in memory.
const MAX_ENTRIES: u64 = 100_000_000;
const MAX_BYTES: u64 = 4_000_000_000;

/// The index of a part, whose vocabulary has not been turned into a trie yet.
pub(crate) struct NewIndex {
    pub(super) table_bytes: Vec<u8>,
    text: Vec<u8>,
    /// The terms in ascending order, as ranges of the `text`.
    terms: Vec<Range<u32>>,
}

impl NewIndex {
    pub fn terms(&self) -> Vec<&[u8]> {
        let bytes = |term: &Range<u32>| &self.text[term.start as usize..term.end as usize];
        self.terms.iter().map(bytes).collect()
    }

    /// Writes the section, given the file of a set of its [`terms`](Self::terms).
    #[cfg(feature = "build")]
    pub fn write(&self, out: &mut FieldsMut, vocabulary_file: &[u8]) {
        out.u64(super::VERSION);
        out.bytes(&self.table_bytes);
        out.blob(vocabulary_file);
    }
}

impl PartIndex<'_> {
    /// Builds the index of `part` afresh.
    pub fn build(&self, part: &Part<'_>) -> Result<NewIndex> {
        if part.values.len() > MAX_ENTRIES {
            return Err(Error::TooLarge { what: "entries for a word index", limit: MAX_ENTRIES });
        }
        let mut suffixes = Suffixes::default();
        let lengths = suffixes.add_names(part)?;
        let context_tags = self.records.as_ref().map_or(0..0, |records| records.context_tags());
        for (tag, records) in context_tags.clone().zip(self.records.iter().cycle()) {
            suffixes.add_context(records.tag(tag), tag as u32)?;
        }
        suffixes.sort();

        let mut postings = PostingsWriter::new(part.values.len().max(context_tags.end));
        let terms = suffixes.truncate(&mut postings);
        let has_aliases = self.records.as_ref().is_some_and(|records| records.has_aliases());
        let ranks = if has_aliases { Vec::new() } else { ranks(part, &lengths) };
        let mut table_bytes =
            FieldsMut::collect(|out| PackedInts::write(out, ranks.iter().map(|&rank| rank.into())));

        let ranks = PackedInts::read(&mut Fields::new(WORDS, &table_bytes))?;
        let standings = Standings { values: &part.values, records: self.records.as_ref(), ranks };
        let best_postings = suffixes.best_postings(&standings);
        table_bytes.extend(FieldsMut::collect(|out| {
            postings.write(out);
            PackedInts::write(out, best_postings.iter().copied());
        }));
        Ok(NewIndex { table_bytes, text: suffixes.text, terms })
    }
}

/// The length by which names are ranked: their bytes that do not continue a character in UTF-8.
pub(crate) fn length_of(name: &[u8]) -> usize {
    name.iter().filter(|&&byte| starts_a_character(byte)).count()
}

fn starts_a_character(byte: u8) -> bool {
    byte.leading_ones() != 1
}

/// Numbers the distinct pairs of a weight and a length from the best down, and returns the number
/// for each entry.
fn ranks(part: &Part<'_>, lengths: &[u32]) -> Vec<u32> {
    let standing = |(entry, &length): (u32, &u32)| {
        (Reverse(Weight::from(part.values.weight(entry.into()))), length, entry)
    };
    if part.values.ranked_numbers().is_none() {
        return lengths.to_vec();
    }
    let mut order = Vec::from_iter((0..).zip(lengths).map(standing));
    order.sort_unstable();
    let mut ranks = vec![0; lengths.len()];
    for (rank, ties) in (0..).zip(order.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))) {
        for &(.., entry) in ties {
            ranks[entry as usize] = rank;
        }
    }
    ranks
}

/// An untruncated term with one posting.
#[derive(Clone, Copy)]
struct Suffix {
    /// Its first bytes as a big-endian number. They settle most comparisons without a cache miss.
    head: u64,
    /// Where it is in [`Suffixes::text`].
    start: u32,
    len: u8,
    posting: Posting,
}

#[derive(Default)]
struct Suffixes {
    text: Vec<u8>,
    all: Vec<Suffix>,
    words: Words,
    /// The suffixes of the text that was added last, each with the flag of its postings.
    pending: Vec<(Range<usize>, bool)>,
}

impl Suffixes {
    /// Adds the words and marks of all keys, and returns the [length](length_of) for each entry.
    fn add_names(&mut self, part: &Part<'_>) -> Result<Vec<u32>> {
        let mut lengths = Vec::new();
        let mut keys = Walker::under(part, Everything, &[], Direction::Forwards, Bound::Unbounded);
        let mut id = 0;
        while keys.advance() {
            let name = keys.current().key;
            self.split(name);
            self.add_marks();
            let length = u32::try_from(length_of(name)).unwrap_or(u32::MAX);
            // Numbering the entries here keeps their number in bounds even if the file is damaged.
            for _ in
                part.values.indices(id..id + 1).take(part.values.len() as usize - lengths.len())
            {
                self.post_pending(lengths.len() as u32)?;
                lengths.push(length);
            }
            id += 1;
        }
        if lengths.len() as u64 != part.values.len() {
            return Err(Error::in_section("summary", "the number of keys is wrong"));
        }
        Ok(lengths)
    }

    /// Appends the folded words of `text`, and makes their suffixes the pending ones. A text without
    /// words has one suffix, which is only its end.
    fn split(&mut self, text: &[u8]) {
        self.words.replace(text);
        self.pending.clear();
        let start = self.text.len();
        let end = start + self.words.letters.len() + self.words.words.len().max(1);
        self.pending.push((start..end, true));
        for (index, word) in self.words.words.iter().enumerate() {
            if index > 0 {
                self.text.push(SPACE);
                self.pending.push((self.text.len()..end, false));
            }
            self.text.extend_from_slice(&self.words.letters[word.letters.clone()]);
        }
        self.text.push(END);
    }

    /// Adds a pending term for each distinct mark of the text that was split last.
    fn add_marks(&mut self) {
        let marks = &mut self.words.marks;
        sort_rarely(marks, |placed| placed.mark);
        marks.dedup_by_key(|placed| placed.mark);
        for placed in marks {
            let start = self.text.len();
            write_term_of_mark(placed.mark, &mut self.text);
            self.pending.push((start..self.text.len(), true));
        }
    }

    fn add_context(&mut self, context: &[u8], tag: u32) -> Result<()> {
        self.split(context);
        for (suffix, _) in &mut self.pending {
            let start = self.text.len();
            self.text.push(CONTEXT_PREFIX);
            self.text.extend_from_within(suffix.start..suffix.end.min(suffix.start + LONGEST_TERM));
            *suffix = start..self.text.len();
        }
        self.post_pending(tag)
    }

    /// Gives each pending suffix a posting of `number`.
    fn post_pending(&mut self, number: u32) -> Result<()> {
        if (self.text.len() + size_of_val(&self.all[..])) as u64 > MAX_BYTES {
            return Err(Error::TooLarge {
                what: "bytes for building a word index",
                limit: MAX_BYTES,
            });
        }
        for (suffix, flag) in &self.pending {
            let mut head = [0; 8];
            for (to, from) in head.iter_mut().zip(&self.text[suffix.clone()]) {
                *to = *from;
            }
            self.all.push(Suffix {
                head: u64::from_be_bytes(head),
                start: suffix.start as u32,
                len: suffix.len().min(LONGEST_TERM) as u8,
                posting: Posting { number, flag: *flag },
            });
        }
        Ok(())
    }

    fn sort(&mut self) {
        let text = &self.text;
        self.all.sort_unstable_by(|a, b| {
            let in_text_order = || (a.posting.number, a.start).cmp(&(b.posting.number, b.start));
            a.head
                .cmp(&b.head)
                .then_with(|| a.bytes(text).cmp(b.bytes(text)).then_with(in_text_order))
        });
    }

    /// Truncates the sorted suffixes to terms, writes their `postings`, and returns the distinct terms.
    fn truncate(&self, postings: &mut PostingsWriter) -> Vec<Range<u32>> {
        // The bytes that each suffix shares with the one that is too many for a truncated term.
        let later = self.all.get(MOST_POSTINGS_IF_TRUNCATED..).unwrap_or_default();
        let shared =
            |(a, b): (&Suffix, &Suffix)| common_prefix(a.bytes(&self.text), b.bytes(&self.text));
        let shared = Vec::from_iter(self.all.iter().zip(later).map(|pair| shared(pair) as u8));

        let mut terms = Vec::new();
        let mut last_term: &[u8] = &[];
        for (index, suffix) in self.all.iter().enumerate() {
            let bytes = suffix.bytes(&self.text);
            let starts_a_list = last_term.is_empty() || !bytes.starts_with(last_term);
            if starts_a_list {
                let windows =
                    index.saturating_sub(MOST_POSTINGS_IF_TRUNCATED)..shared.len().min(index + 1);
                let too_common = shared[windows].iter().copied().max().unwrap_or(0);
                let len =
                    shortest_truncation(bytes).max(usize::from(too_common) + 1).min(bytes.len());
                last_term = &bytes[..len];
                terms.push(suffix.start..suffix.start + len as u32);
            }
            postings.push(suffix.posting, starts_a_list);
        }
        terms
    }

    /// Returns the code of the best posting in each block. Only those of words in names count.
    fn best_postings(&self, standings: &Standings<'_>) -> Vec<u64> {
        let prefers_start = standings.values.ranked_numbers().is_none();
        let best_of = |block: &[Suffix]| {
            let of_names =
                block.iter().filter(|suffix| suffix.head.to_be_bytes()[0] > CONTEXT_PREFIX);
            let each = of_names.map(|&Suffix { posting, .. }| BestPosting {
                starts_elsewhere: prefers_start && !posting.flag,
                standing: standings.of(posting.number),
            });
            each.min().unwrap_or_default().to_code()
        };
        self.all.chunks(BLOCK as usize).map(best_of).collect()
    }
}

impl Suffix {
    #[inline]
    fn bytes<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..][..self.len.into()]
    }
}

/// Returns the number of bytes in the first [`SHORTEST_TRUNCATED`] characters of `suffix`.
fn shortest_truncation(suffix: &[u8]) -> usize {
    let mut starts = (0..suffix.len()).filter(|&at| starts_a_character(suffix[at]));
    starts.nth(SHORTEST_TRUNCATED).unwrap_or(suffix.len())
}
