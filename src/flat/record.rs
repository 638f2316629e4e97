//! The records of the flat form: how one is laid out, read and written.
//!
//! A record is a *stem*, which is a path without branches, and then a fork with up to 256 edges:
//!
//! ```text
//! +--------+------+----------------+-----------------------+-------------------------+
//! | header | stem | a label for    | a distance for        | a count for each edge   |
//! | 3 bytes|      | each edge      | each edge             | but the first           |
//! +--------+------+----------------+-----------------------+-------------------------+
//!
//! header bit   0             7         8        17               20            24
//!              +-------------+---------+--------+----------------+-------------+
//!              | stem length | accepts | degree | distance bytes | count bytes |
//!              +-------------+---------+--------+----------------+-------------+
//! ```
//!
//! An edge's *distance* says how many bytes before this record its target starts, so children are
//! written first. Its *count* is the number of keys below the fork that come before the edge's.
//!
//! The keys `cat`, `cats` and `catty` have the stem `cat` and a fork that accepts. Its labels are
//! `s` and `t`, and the count of `t` is 2.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::Vertex;
use crate::succinct::{Cpu, bits_needed, low_mask};

/// The most bytes in a stem.
pub(crate) const MAX_STEM: usize = 127;
/// The zero bytes after the last record, which loads of a fixed size may run into.
pub(super) const PADDING: usize = 32;
const HEADER_BYTES: usize = 3;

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

/// The first three bytes of a record.
#[derive(Clone, Copy)]
struct RecordHeader(u32);

impl RecordHeader {
    /// A distance takes up to 7 bytes, and a count 0, 1, 2, 4 or 8.
    fn new(record: &NewRecord<'_>, distance_bytes: usize, count_bytes: usize) -> Self {
        Self(
            record.stem.len() as u32
                | u32::from(record.accepts) << 7
                | (record.edges.len() as u32) << 8
                | (distance_bytes as u32) << 17
                | (count_bytes as u32) << 20,
        )
    }

    #[inline(always)]
    fn stem_len(self) -> usize {
        (self.0 & 0x7f) as usize
    }

    #[inline(always)]
    fn accepts(self) -> bool {
        self.0 >> 7 & 1 == 1
    }

    #[inline(always)]
    fn degree(self) -> usize {
        (self.0 >> 8 & 0x1ff) as usize
    }

    #[inline(always)]
    fn distance_bytes(self) -> usize {
        (self.0 >> 17 & 7) as usize
    }

    #[inline(always)]
    fn count_bytes(self) -> usize {
        (self.0 >> 20 & 15) as usize
    }
}

/// A path without branches.
#[derive(Clone, Copy)]
pub(crate) struct Stem<'a> {
    /// Its labels, followed by other bytes.
    padded: &'a [u8],
    pub len: usize,
}

impl<'a> Stem<'a> {
    /// The most bytes in a stem that [`short`](Self::short) returns.
    pub const SHORT: usize = 16;
    pub const NONE: Self = Self { padded: &[0; Self::SHORT], len: 0 };

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.padded.get(..self.len).unwrap_or_default()
    }

    /// Its labels, followed by other bytes, if there are few. A copy of a fixed size is two
    /// instructions, where one of any size is a call.
    #[inline(always)]
    pub fn short(self) -> Option<&'a [u8; Stem::SHORT]> {
        self.padded.first_chunk().filter(|_| self.len <= Self::SHORT)
    }
}

/// A record whose header has been read.
///
/// On damaged bytes its answers mean nothing, but it never reads outside its section. Edges are
/// numbered by `u16`, so that the compiler can see that no offset overflows.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    /// The bytes from its header to the end of all records.
    bytes: &'a [u8],
    vertex: Vertex,
    header: RecordHeader,
}

/// What a read past the end gives. Only a damaged file has such reads.
#[cold]
#[inline(always)]
fn zeros<const N: usize>() -> &'static [u8; N] {
    const { &[0; N] }
}

impl<'a> Record<'a> {
    /// The record of `vertex` among `records`, unless the vertex is a packed state.
    #[inline(always)]
    pub fn open(records: &'a [u8], vertex: Vertex) -> Option<Self> {
        let bytes = records.get(usize::try_from(vertex.0).ok()?..)?;
        Some(Self {
            bytes,
            vertex,
            header: RecordHeader(u32::from_le_bytes(*bytes.first_chunk()?)),
        })
    }

    /// The `N` bytes from `at` on, or zeros if they are not all there.
    #[inline(always)]
    fn array<const N: usize>(&self, at: usize) -> &'a [u8; N] {
        match self.bytes.get(at..at + N).and_then(|bytes| bytes.first_chunk()) {
            Some(bytes) => bytes,
            None => zeros(),
        }
    }

    /// The little-endian number in the `len` bytes from `at` on.
    #[inline(always)]
    fn number(&self, at: usize, len: usize) -> u64 {
        u64::from_le_bytes(*self.array(at)) & LOW_BYTES[len]
    }

    #[inline(always)]
    fn labels_at(&self) -> usize {
        HEADER_BYTES + self.stem_len()
    }

    /// Where the distance of `edge` is.
    #[inline(always)]
    fn distance_at(&self, edge: usize) -> usize {
        self.labels_at() + self.header.degree() + edge * self.header.distance_bytes()
    }

    /// Where the count of the edge after `edge` is.
    #[inline(always)]
    fn count_after(&self, edge: u16) -> usize {
        self.distance_at(self.header.degree()) + usize::from(edge) * self.header.count_bytes()
    }

    /// The number of its bytes.
    pub fn size(&self) -> usize {
        self.count_after(self.degree().saturating_sub(1))
    }

    /// Whether its header is one that a writer may produce.
    pub fn is_well_formed(&self) -> bool {
        self.degree() <= 256 && matches!(self.header.count_bytes(), 0 | 1 | 2 | 4 | 8)
    }

    #[inline(always)]
    pub fn stem_len(&self) -> usize {
        self.header.stem_len()
    }

    #[inline(always)]
    pub fn stem(&self) -> Stem<'a> {
        Stem { padded: self.bytes.get(HEADER_BYTES..).unwrap_or_default(), len: self.stem_len() }
    }

    /// Whether the stem equals the first bytes of the little-endian words `text(0)`, `text(8)` and
    /// so on.
    #[inline(always)]
    pub fn stem_equals(&self, text: impl Fn(usize) -> u64) -> bool {
        let difference = |at| u64::from_le_bytes(*self.array(HEADER_BYTES + at)) ^ text(at);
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
        let distance = self.number(self.distance_at(edge.into()), self.header.distance_bytes());
        Vertex(self.vertex.0.wrapping_sub(distance))
    }

    /// The number of keys below the fork that come before those of `edge`.
    #[inline(always)]
    pub fn keys_before(&self, edge: u16) -> u64 {
        let count =
            self.number(self.count_after(edge.saturating_sub(1)), self.header.count_bytes());
        select_unpredictable(edge == 0, self.accepts().into(), count)
    }

    /// The numbers of keys before `edge` and through it. The last edge's is not stored, so this needs
    /// to be told that there are `all` keys below the fork.
    #[inline(always)]
    pub fn keys_around(&self, edge: u16, all: u64) -> (u64, u64) {
        let next = self.number(self.count_after(edge), self.header.count_bytes());
        let end = select_unpredictable(edge + 1 < self.degree(), next, all);
        (self.keys_before(edge), end.wrapping_sub(self.keys_before(edge)))
    }

    /// The edge with `label`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, label: u8) -> Option<u16> {
        let mut edge = cpu.first_equal(self.array(self.labels_at()), label) as u16;
        // The labels are compared 32 at a time. Without a match, `edge` ends up just past those compared.
        let mut compared = 32;
        while edge == compared && edge < self.degree() {
            let more = self.array(self.labels_at() + usize::from(compared));
            edge += cpu.first_equal(more, label) as u16;
            compared += 32;
        }
        (edge < self.degree()).then_some(edge)
    }

    /// The last edge whose count is at most `rank`, or else the first.
    #[inline(always)]
    pub fn edge_of_rank(&self, cpu: Cpu, rank: u64) -> u16 {
        match self.header.count_bytes() {
            0 | 1 => self.search_counts::<1>(cpu, rank),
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

/// A record that is to be written.
#[derive(Clone, Copy)]
pub(crate) struct NewRecord<'r> {
    /// At most [`MAX_STEM`] bytes.
    pub stem: &'r [u8],
    pub accepts: bool,
    /// By ascending label.
    pub edges: &'r [NewEdge],
}

/// An edge of a [`NewRecord`].
#[derive(Clone, Copy)]
pub(crate) struct NewEdge {
    pub label: u8,
    pub target: Vertex,
    /// See [`Record::keys_before`]. It is 0 for every edge in a dictionary that keeps no counts.
    pub keys_before: u64,
}

impl NewRecord<'_> {
    /// Appends to `out` the bytes that this record has if it stands at `address`.
    #[inline]
    pub(super) fn encode(&self, address: usize, out: &mut Vec<u8>) {
        let distance = |edge: &NewEdge| (address as u64).wrapping_sub(edge.target.0);
        let bytes_for = |value: u64| bits_needed(value).div_ceil(8) as usize;
        let distance_bytes = bytes_for(self.edges.iter().map(distance).fold(0, u64::max));
        let count_bytes = match self.edges {
            [_, .., last] if last.keys_before > 0 => {
                bytes_for(last.keys_before).next_power_of_two()
            }
            _ => 0,
        };
        let push = |out: &mut Vec<u8>, value: u64, len: usize| {
            let end = out.len() + len;
            out.extend_from_slice(&value.to_le_bytes());
            out.truncate(end);
        };

        push(out, RecordHeader::new(self, distance_bytes, count_bytes).0.into(), HEADER_BYTES);
        out.extend_from_slice(self.stem);
        out.extend(self.edges.iter().map(|edge| edge.label));
        for edge in self.edges {
            push(out, distance(edge), distance_bytes);
        }
        for edge in self.edges.iter().skip(1) {
            push(out, edge.keys_before, count_bytes);
        }
    }
}
