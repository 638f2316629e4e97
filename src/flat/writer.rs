//! Writing plain records with children before parents, and without duplicates.

use alloc::{vec, vec::Vec};

use super::Vertex;
use super::new_record::{MAX_STEM, NewEdge, NewRecord};
use super::record::{PADDING, Records};
use crate::support::hash::hash_words;

/// A record that consists only of a stem of at most this many bytes is copied into the stem that
/// leads to it. That takes about as much space as a pointer, and saves a jump.
const COPIED_TAIL: usize = 4;

/// The number of bits that hold the address in an entry of [`RecordWriter::written`].
const ADDRESS_BITS: u32 = 40;

pub(crate) struct RecordWriter {
    bytes: Vec<u8>,
    /// The most recently written record. No other record points to it yet.
    newest: Option<Vertex>,
    /// A hash table of the written records. Each entry has the top bits of a record's hash above
    /// its address. A new record overwrites a colliding one, which can make the output larger but
    /// never wrong.
    written: Vec<u64>,
    scratch: Vec<u8>,
}

impl RecordWriter {
    /// Returns a writer that remembers about `records` records for reuse.
    pub fn new(records: usize) -> Self {
        let written = vec![0; records.next_power_of_two()];
        Self { bytes: Vec::new(), newest: None, written, scratch: Vec::new() }
    }

    /// Reserves room for `bytes` bytes of records.
    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve_exact(bytes + PADDING);
    }

    /// Writes a fork after a `stem` of any length, and returns where the stem starts.
    pub fn fork(&mut self, stem: &[u8], accepts: bool, edges: &[NewEdge]) -> Vertex {
        let (head, stem) = stem.split_at(stem.len().saturating_sub(MAX_STEM));
        let fork = self.record(NewRecord { stem, accepts, edges });
        self.path(head, fork)
    }

    /// Writes a `path` without branches that leads to `end`, and returns where it starts.
    pub fn path(&mut self, mut path: &[u8], mut end: Vertex) -> Vertex {
        if path.is_empty() {
            return end;
        }
        if path.len() + COPIED_TAIL <= MAX_STEM
            && let Some(tail) = self.short_tail(end)
        {
            let mut stem = [0; MAX_STEM];
            let len = path.len() + tail.len();
            stem[..path.len()].copy_from_slice(path);
            stem[path.len()..len].copy_from_slice(tail);
            return self.record(NewRecord { stem: &stem[..len], accepts: true, edges: &[] });
        }
        while let Some((&label, before)) = path.split_last() {
            let (head, stem) = before.split_at(before.len().saturating_sub(MAX_STEM));
            let edges = &[NewEdge { label, target: end, keys_before: 0 }];
            end = self.record(NewRecord { stem, accepts: false, edges });
            path = head;
        }
        end
    }

    /// Returns the stem of `vertex`, if the stem is short and the record has no edges.
    fn short_tail(&self, vertex: Vertex) -> Option<&[u8]> {
        let record = Records::plain(&self.bytes).open(vertex)?;
        (record.degree() == 0 && record.stem_len() <= COPIED_TAIL).then(|| record.stem().bytes())
    }

    #[inline]
    fn record(&mut self, record: NewRecord<'_>) -> Vertex {
        let hash = hash(&record);
        let entry = hash as usize & (self.written.len() - 1);
        // A parent of the newest record must also be new, which saves most records a cache miss.
        let is_new = record.edges.last().is_some_and(|edge| Some(edge.target) == self.newest);
        if !is_new
            && (self.written[entry] ^ hash) >> ADDRESS_BITS == 0
            && let address = self.written[entry] % (1 << ADDRESS_BITS)
            && record.edges.iter().all(|edge| edge.target.0.cast_signed() < address.cast_signed())
        {
            self.scratch.clear();
            record.encode_plain(address as usize, &mut self.scratch);
            if self.bytes[address as usize..].starts_with(&self.scratch) {
                return Vertex(address);
            }
        }
        let vertex = Vertex(self.bytes.len() as u64);
        record.encode_plain(self.bytes.len(), &mut self.bytes);
        self.written[entry] = hash >> ADDRESS_BITS << ADDRESS_BITS | vertex.0;
        self.newest = Some(vertex);
        vertex
    }

    /// All the records, and their padding.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend([0; PADDING]);
        self.bytes
    }
}

fn hash(record: &NewRecord<'_>) -> u64 {
    let (whole, rest) = record.stem.as_chunks();
    let last = rest.iter().fold(record.accepts.into(), |word, &byte| word << 8 | u64::from(byte));
    let stem = whole.iter().map(|word| u64::from_le_bytes(*word)).chain([last]);
    let edges = record.edges.iter().map(|edge| edge.target.0 << 8 | u64::from(edge.label));
    hash_words(stem.chain(edges))
}
