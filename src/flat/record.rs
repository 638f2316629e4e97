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
//! header bit   0             8        17        18               21            24
//!              +-------------+--------+---------+----------------+-------------+
//!              | stem length | degree | accepts | distance width | count width |
//!              +-------------+--------+---------+----------------+-------------+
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
use crate::succinct::{Cpu, partition_point, width_of};

/// The most bytes in a stem.
pub(crate) const MAX_STEM: usize = u8::MAX as usize;
/// The zero bytes after the last record, which loads of a fixed size may run into.
pub(super) const PADDING: usize = 32;
const HEADER_BYTES: usize = 3;

/// The first three bytes of a record.
#[derive(Clone, Copy)]
pub(crate) struct Header(u32);

impl Header {
    /// A distance takes 1 to 8 bytes, and a count 0, 1, 2, 4 or 8.
    fn new(record: &NewRecord<'_>, distance_bytes: usize, count_bytes: usize) -> Self {
        Self(
            record.stem.len() as u32
                | (record.edges.len() as u32) << 8
                | u32::from(record.accepts) << 17
                | (distance_bytes as u32 - 1) << 18
                | width_of(count_bytes as u64) << 21,
        )
    }

    #[inline(always)]
    fn stem_len(self) -> usize {
        (self.0 & 0xff) as usize
    }

    #[inline(always)]
    fn degree(self) -> usize {
        (self.0 >> 8 & 0x1ff) as usize
    }

    #[inline(always)]
    fn accepts(self) -> bool {
        self.0 >> 17 & 1 == 1
    }

    #[inline(always)]
    fn distance_bytes(self) -> usize {
        (self.0 >> 18 & 7) as usize + 1
    }

    #[inline(always)]
    fn count_bytes(self) -> usize {
        1 << (self.0 >> 21 & 7) >> 1
    }
}

/// A record whose header has been read.
///
/// On damaged bytes its answers mean nothing, but it never reads outside its section.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    /// All records.
    bytes: &'a [u8],
    address: usize,
    header: Header,
}

impl<'a> Record<'a> {
    /// The record of `vertex` among `bytes`, unless the vertex is a packed state.
    #[inline(always)]
    pub fn open(bytes: &'a [u8], vertex: Vertex) -> Option<Self> {
        let address = usize::try_from(vertex.0).ok()?;
        let header = Header(u32::from_le_bytes(*bytes.get(address..)?.first_chunk()?));
        Some(Self { bytes, address, header })
    }

    /// Its header as a number, from which [`reopen`](Self::reopen) makes it again without a load.
    #[inline(always)]
    pub fn saved(&self) -> u64 {
        self.header.0.into()
    }

    #[inline(always)]
    pub fn reopen(bytes: &'a [u8], vertex: Vertex, saved: u64) -> Self {
        Self { bytes, address: vertex.0 as usize, header: Header(saved as u32) }
    }

    /// The `N` bytes from `at` on, or zeros if they are not all there.
    #[inline(always)]
    fn array<const N: usize>(&self, at: usize) -> &'a [u8; N] {
        let bytes = self.bytes.get(at..at.wrapping_add(N)).and_then(|bytes| bytes.first_chunk());
        bytes.unwrap_or(const { &[0; N] })
    }

    /// The little-endian number in the `len` bytes from `at` on.
    #[inline(always)]
    fn number(&self, at: usize, len: usize) -> u64 {
        u64::from_le_bytes(*self.array(at)) & !u64::MAX.unbounded_shl(8 * len as u32)
    }

    #[inline(always)]
    fn stem_at(&self) -> usize {
        self.address + HEADER_BYTES
    }

    #[inline(always)]
    fn labels_at(&self) -> usize {
        self.stem_at() + self.stem_len()
    }

    /// Where the distance of `edge` is.
    #[inline(always)]
    fn distance_at(&self, edge: usize) -> usize {
        self.labels_at() + self.degree() + edge * self.header.distance_bytes()
    }

    /// Where the count of `edge` is, or for the first edge where it would be.
    #[inline(always)]
    fn count_at(&self, edge: usize) -> usize {
        let width = self.header.count_bytes();
        (self.distance_at(self.degree()) + edge * width).wrapping_sub(width)
    }

    /// The address after its last byte.
    pub fn end(&self) -> usize {
        self.count_at(self.degree().max(1))
    }

    /// Whether its header is one that a writer may produce.
    pub fn is_well_formed(&self) -> bool {
        self.degree() <= 256 && self.header.count_bytes() <= 8
    }

    #[inline(always)]
    pub fn stem_len(&self) -> usize {
        self.header.stem_len()
    }

    #[inline(always)]
    pub fn stem(&self) -> &'a [u8] {
        self.bytes.get(self.stem_at()..self.labels_at()).unwrap_or_default()
    }

    /// The eight bytes from `offset` on in the stem, as a little-endian word. They may run past it.
    #[inline(always)]
    pub fn stem_word(&self, offset: usize) -> u64 {
        u64::from_le_bytes(*self.array(self.stem_at() + offset))
    }

    /// Appends the stem to `key`.
    #[inline(always)]
    pub fn append_stem(&self, key: &mut Vec<u8>) {
        // A copy of a fixed size is two instructions, where one of any size is a call.
        if self.stem_len() <= PADDING {
            let end = key.len() + self.stem_len();
            key.extend_from_slice(self.array::<PADDING>(self.stem_at()));
            key.truncate(end);
        } else {
            key.extend_from_slice(self.stem());
        }
    }

    /// Whether a key ends after the stem.
    #[inline(always)]
    pub fn accepts(&self) -> bool {
        self.header.accepts()
    }

    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.header.degree()
    }

    #[inline(always)]
    pub fn label(&self, edge: usize) -> u8 {
        self.array::<1>(self.labels_at() + edge)[0]
    }

    #[inline(always)]
    pub fn target(&self, edge: usize) -> Vertex {
        let distance = self.number(self.distance_at(edge), self.header.distance_bytes());
        Vertex((self.address as u64).wrapping_sub(distance))
    }

    /// The number of keys below the fork that come before those of `edge`.
    #[inline(always)]
    pub fn keys_before(&self, edge: usize) -> u64 {
        let count = self.number(self.count_at(edge), self.header.count_bytes());
        select_unpredictable(edge == 0, self.accepts().into(), count)
    }

    /// The edge with `label`.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, label: u8) -> Option<usize> {
        let mut first = 0;
        loop {
            let equal = cpu.equal_of_16(self.array(self.labels_at() + first), label);
            let edge = first + (equal | 1 << 16).trailing_zeros() as usize;
            if edge >= self.degree() {
                return None;
            } else if equal != 0 {
                return Some(edge);
            }
            first += 16;
        }
    }

    /// The last edge whose count is at most `rank`, or else the first.
    #[inline(always)]
    pub fn edge_of_rank(&self, cpu: Cpu, rank: u64) -> usize {
        let last = self.degree().saturating_sub(1);
        if self.header.count_bytes() > 2 {
            let after = partition_point(
                1..self.degree() as u64,
                #[inline(always)]
                |edge| self.keys_before(edge as usize) <= rank,
            );
            return after as usize - 1;
        }
        let mut edge = 0;
        loop {
            let at = self.count_at(edge + 1);
            let passed = if self.header.count_bytes() == 2 {
                cpu.leading_pairs_up_to(self.array(at), rank.min(u16::MAX.into()) as u16)
            } else {
                cpu.leading_bytes_up_to(self.array(at), rank.min(u8::MAX.into()) as u8)
            };
            edge = (edge + passed).min(last);
            if passed < 16 || edge == last {
                return edge;
            }
        }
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
        let bytes_for = |value: u64| width_of(value).div_ceil(8) as usize;
        let distance_bytes = bytes_for(self.edges.iter().map(distance).fold(1, u64::max));
        let count_bytes = match self.edges {
            [_, .., last] if last.keys_before > 0 => bytes_for(last.keys_before).next_power_of_two(),
            _ => 0,
        };
        let push = |out: &mut Vec<u8>, value: u64, len: usize| {
            let end = out.len() + len;
            out.extend_from_slice(&value.to_le_bytes());
            out.truncate(end);
        };

        push(out, Header::new(self, distance_bytes, count_bytes).0.into(), HEADER_BYTES);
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
