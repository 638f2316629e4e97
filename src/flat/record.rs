//! Reading the records of the flat form.
//!
//! A record is a *stem*, which is a path without branches, and then a fork with up to 256 edges:
//!
//! ```text
//! +--------+------+-------------+---------------+-----------------------+
//! | header | stem | a label for | a pointer for | a count for each edge |
//! |        |      | each edge   | each edge     | but the first         |
//! +--------+------+-------------+---------------+-----------------------+
//! ```
//!
//! The [header](super::header) gives the size of each field. An edge's *pointer* says how many
//! bytes before this record its target starts, so children are written first. An edge's *count* is
//! the number of keys below the fork that come before the keys of that edge.
//!
//! The keys `cat`, `cats` and `catty` have the stem `cat` and a fork that accepts. Its labels are
//! `s` and `t`, and the count of `t` is 2.
//!
//! The records of a file are either all *plain* or all [*lean*](super::lean). In a lean record, a
//! pointer whose highest bit is set is the bitwise complement of its target's address.

use core::hint::select_unpredictable;

use super::Vertex;
use super::header::{Header, Templates};
use crate::succinct::{Cpu, low_mask};

/// The number of zero bytes after the last record. They allow fixed-size loads to run past its end.
pub(super) const PADDING: usize = 32;

/// Entry `n` is a mask of the lowest `n` bytes of a word.
static LOW_BYTES: [u64; 16] = {
    let mut masks = [0; 16];
    let mut bytes = 0;
    while bytes < 16 {
        masks[bytes] = low_mask(8 * bytes as u32);
        bytes += 1;
    }
    masks
};

/// Records one after another, and their padding.
#[derive(Clone, Copy)]
pub(crate) struct Records<'a> {
    pub bytes: &'a [u8],
    /// Present if the records are lean.
    pub(super) templates: Option<&'a Templates>,
}

impl<'a> Records<'a> {
    #[inline(always)]
    pub(super) fn plain(bytes: &'a [u8]) -> Self {
        Self { bytes, templates: None }
    }

    /// Opens the record of `vertex`, or returns `None` if the vertex is a packed state.
    #[inline(always)]
    pub fn open(self, vertex: Vertex) -> Option<Record<'a>> {
        let bytes = self.bytes.get(usize::try_from(vertex.0).ok()?..)?;
        let start = bytes.first_chunk()?;
        let header = match self.templates {
            Some(templates) => templates.header(start),
            None => Header::plain(start),
        };
        Some(Record { bytes: bytes.get(header.size()..)?, vertex, header })
    }

    /// A faster [`open`](Self::open), given the result of [`Record::saved`].
    #[inline(always)]
    pub fn reopen(self, vertex: Vertex, saved: u64) -> Option<Record<'a>> {
        let bytes = self.bytes.get(usize::try_from(vertex.0).ok()?..)?;
        let header = Header(saved as u32);
        Some(Record { bytes: bytes.get(header.size()..)?, vertex, header })
    }

    /// Returns all records in order of their addresses.
    pub(super) fn iter(self) -> impl Iterator<Item = Record<'a>> {
        let at = move |address| self.open(Vertex(address)).filter(|at| at.bytes.len() >= PADDING);
        core::iter::successors(at(0), move |record| at(record.end()))
    }
}

/// A path without branches.
#[derive(Clone, Copy)]
pub(crate) struct Stem<'a> {
    /// The labels, followed by unrelated bytes.
    padded: &'a [u8],
    pub len: usize,
}

impl<'a> Stem<'a> {
    /// The maximum length of a stem that [`short`](Self::short) returns.
    pub const SHORT: usize = 16;
    pub const NONE: Self = Self { padded: &[0; Self::SHORT], len: 0 };

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.padded.get(..self.len).unwrap_or_default()
    }

    /// If the stem is short, returns its labels followed by unrelated bytes. A fixed-size copy is
    /// two instructions, whereas a variable-size copy is a function call.
    #[inline(always)]
    pub fn short(self) -> Option<&'a [u8; Stem::SHORT]> {
        self.padded.first_chunk().filter(|_| self.len <= Self::SHORT)
    }
}

/// A record whose header has been read.
///
/// If the bytes are damaged, the results are meaningless, but no read goes outside the section.
/// Edge indices are `u16`, so that the compiler can prove that no offset overflows.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    /// The bytes from the record's stem to the end of the section.
    bytes: &'a [u8],
    vertex: Vertex,
    header: Header,
}

/// The result of a read past the end, which only happens in a damaged file.
#[cold]
#[inline(always)]
fn zeros<const N: usize>() -> &'static [u8; N] {
    const { &[0; N] }
}

impl<'a> Record<'a> {
    /// Returns the header, for [`Records::reopen`].
    #[inline(always)]
    pub fn saved(&self) -> u64 {
        self.header.0.into()
    }

    pub(super) fn vertex(&self) -> Vertex {
        self.vertex
    }

    /// Returns the `N` bytes at `at`, or zeros if they are out of bounds.
    #[inline(always)]
    fn array<const N: usize>(&self, at: usize) -> &'a [u8; N] {
        match self.bytes.get(at..at + N).and_then(|bytes| bytes.first_chunk()) {
            Some(bytes) => bytes,
            None => zeros(),
        }
    }

    /// Reads a little-endian number of `len` bytes at `at`.
    #[inline(always)]
    fn number(&self, at: usize, len: usize) -> u64 {
        u64::from_le_bytes(*self.array(at)) & LOW_BYTES[len]
    }

    #[inline(always)]
    fn labels_at(&self) -> usize {
        self.stem_len()
    }

    /// Returns the offset of the pointer of `edge`.
    #[inline(always)]
    fn pointer_at(&self, edge: usize) -> usize {
        self.labels_at() + self.header.degree() + edge * self.header.pointer_bytes()
    }

    /// Returns the offset of the count of the edge after `edge`.
    #[inline(always)]
    fn count_after(&self, edge: u16) -> usize {
        self.pointer_at(self.header.degree()) + usize::from(edge) * self.header.count_bytes()
    }

    /// Returns the size of the record in bytes.
    pub fn size(&self) -> usize {
        self.header.size() + self.count_after(self.degree().saturating_sub(1))
    }

    /// Returns the address just after the record.
    pub(super) fn end(&self) -> u64 {
        self.vertex.0 + self.size() as u64
    }

    /// Whether its header is one that a writer may produce.
    pub fn is_well_formed(&self) -> bool {
        self.header.is_well_formed()
    }

    #[inline(always)]
    pub fn stem_len(&self) -> usize {
        self.header.stem_len()
    }

    #[inline(always)]
    pub fn stem(&self) -> Stem<'a> {
        Stem { padded: self.bytes, len: self.stem_len() }
    }

    /// Whether the stem equals the first bytes of the little-endian words `text(0)`, `text(8)` and
    /// so on.
    #[inline(always)]
    pub fn stem_equals(&self, text: impl Fn(usize) -> u64) -> bool {
        let difference = |at| u64::from_le_bytes(*self.array(at)) ^ text(at);
        let len = self.stem_len();
        if len <= 8 {
            return difference(0) & LOW_BYTES[len] == 0;
        }
        // The last word overlaps the one before it.
        let mut differences = difference(len - 8);
        let mut at = 0;
        while at + 8 < len {
            differences |= difference(at);
            at += 8;
        }
        differences == 0
    }

    /// Whether a key ends after the stem.
    #[inline(always)]
    pub fn accepts(&self) -> bool {
        self.header.accepts()
    }

    #[inline(always)]
    pub fn degree(&self) -> u16 {
        self.header.degree() as u16
    }

    #[inline(always)]
    pub fn label(&self, edge: u16) -> u8 {
        self.array::<1>(self.labels_at() + usize::from(edge))[0]
    }

    #[inline(always)]
    pub fn target(&self, edge: u16) -> Vertex {
        let all_ones = LOW_BYTES[self.header.pointer_bytes()];
        let pointer = self.number(self.pointer_at(edge.into()), self.header.pointer_bytes());
        let is_distance = pointer <= all_ones >> u32::from(self.header.is_lean());
        Vertex(select_unpredictable(is_distance, self.vertex.0, all_ones).wrapping_sub(pointer))
    }

    /// Returns the number of keys below the fork that come before the keys of `edge`.
    #[inline(always)]
    pub fn keys_before(&self, edge: u16) -> u64 {
        let count =
            self.number(self.count_after(edge.saturating_sub(1)), self.header.count_bytes());
        // The first edge stores no count. No edge does if every edge before the last leads to
        // exactly one key.
        let is_implied = usize::from(edge) * self.header.count_bytes() == 0;
        select_unpredictable(is_implied, u64::from(self.accepts()) + u64::from(edge), count)
    }

    /// Returns the number of keys before `edge`, and the number up to and including it. The second
    /// is not stored for the last edge, so the caller passes the number of `all` keys below the
    /// fork.
    #[inline(always)]
    pub fn keys_around(&self, edge: u16, all: u64) -> (u64, u64) {
        let end = select_unpredictable(edge + 1 < self.degree(), self.keys_before(edge + 1), all);
        (self.keys_before(edge), end.wrapping_sub(self.keys_before(edge)))
    }

    /// Returns the index of the edge with `label`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, label: u8) -> Option<u16> {
        // Compare 32 labels at a time. If none matches, `edge` ends up just past the compared
        // labels.
        let mut edge = 0;
        let mut compared = 0;
        loop {
            edge +=
                cpu.first_equal(self.array(self.labels_at() + usize::from(compared)), label) as u16;
            compared += 32;
            if edge != compared || edge >= self.degree() {
                break;
            }
        }
        (edge < self.degree()).then_some(edge)
    }

    /// Returns the last edge whose count is at most `rank`, or the first edge if there is none.
    #[inline(always)]
    pub fn edge_of_rank(&self, cpu: Cpu, rank: u64) -> u16 {
        match self.header.count_bytes() {
            0 | 1 => {
                let last = self.degree().saturating_sub(1);
                let implied = rank.wrapping_sub(self.accepts().into()).min(last.into()) as u16;
                let stored = self.search_counts::<1>(cpu, rank);
                select_unpredictable(self.header.count_bytes() == 0, implied, stored)
            }
            2 => self.search_counts::<2>(cpu, rank),
            4 => self.search_counts::<4>(cpu, rank),
            _ => self.search_counts::<8>(cpu, rank),
        }
    }

    /// [`edge_of_rank`](Self::edge_of_rank) for counts of `BYTES` bytes.
    #[inline(always)]
    fn search_counts<const BYTES: usize>(&self, cpu: Cpu, rank: u64) -> u16 {
        let last = self.degree().saturating_sub(1);
        let at_once = (32 / BYTES) as u16;
        let mut edge = 0;
        let mut compared = 0;
        while edge == compared {
            let counts = self.array(self.count_after(0) + usize::from(compared) * BYTES);
            edge = (edge + cpu.leading_up_to::<BYTES>(counts, rank) as u16).min(last);
            compared += at_once;
        }
        edge
    }
}
