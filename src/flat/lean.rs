//! Converting plain records to lean records, which hold the same data in fewer bytes.
//!
//! - Each common header is replaced by a one-byte [code](super::header).
//! - *Popular* records come first, and a pointer may count from the start. So every record can
//!   reach the endings that many keys share with a two-byte pointer.
//! - A record omits its counts if every edge except the last leads to exactly one key.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::cmp::Reverse;

use super::header::{Codes, HEADER_BYTES, Header};
use super::new_record::{NewEdge, NewRecord};
use super::record::{PADDING, Record, Records};
use super::{Decoded, Flat, Vertex};
use crate::container::{Encoded, FieldsMut};
use crate::support::sorting::sort_rarely;

/// The maximum plain size of all popular records. In lean form they take about 32 KiB, which is as
/// far as a two-byte pointer reaches.
const POPULAR_BYTES: usize = 40 << 10;
/// A popular record brings all records below it along, and together they may take at most this many
/// bytes.
const MOST_BYTES_BELOW: u16 = 256;
/// A popular record must have at least one reference per this many of those bytes.
const BYTES_FOR_A_USE: u32 = 16;

/// Whether lean records keep their counts. Only ids and in-edges need them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeysBefore {
    Kept,
    Dropped,
}

/// Returns a section of lean records with the same keys as `plain`.
pub(super) fn section(plain: &Decoded, keys_before: KeysBefore) -> Encoded {
    let order = popular_first(plain.records());
    let rewriter = Rewriter { plain, order: &order, keys_before };

    // Headers depend on pointer distances, which depend on the codes. So a first pass assumes one
    // byte per header.
    let mut headers = BTreeMap::new();
    rewriter.run(&mut |header, out| {
        *headers.entry(header).or_insert(0) += 1;
        out.push(0);
    });
    let codes = Codes::choose(&headers);
    let mut encoded = BTreeMap::new();
    let (records, root) = rewriter.run(&mut |header, out| {
        out.extend_from_slice(encoded.entry(header).or_insert_with(|| codes.encode(header)));
    });

    let bytes = FieldsMut::collect(|out| {
        codes.write(out);
        out.blob(&records);
        out.u64(root.address());
    });
    Encoded { name: Flat::SECTION, encoding: Flat::LEAN, bytes }
}

/// A map from plain records to values. It relies on records being at least one header length apart.
struct ByRecord<T>(Vec<T>);

impl<T: Clone> ByRecord<T> {
    fn new(records: Records<'_>, value: T) -> Self {
        Self(vec![value; records.bytes.len() / HEADER_BYTES])
    }

    fn at(&mut self, vertex: Vertex) -> &mut T {
        &mut self.0[vertex.address() as usize / HEADER_BYTES]
    }
}

/// What decides whether a record is popular.
#[derive(Clone, Copy, Default)]
struct Popularity {
    /// The number of edges that lead to the record.
    uses: u32,
    /// The size of the record and all records below it. A record counts once for each path to it.
    bytes: u16,
    is_placed: bool,
}

/// Returns all `records` with children before parents. The popular records come first, and the
/// others keep their order.
fn popular_first(records: Records<'_>) -> Vec<Vertex> {
    let mut all = ByRecord::new(records, Popularity::default());
    for record in records.iter() {
        let mut bytes = record.size() as u16;
        for edge in 0..record.degree() {
            let target = all.at(record.target(edge));
            target.uses = target.uses.saturating_add(1);
            bytes = bytes.saturating_add(target.bytes);
        }
        all.at(record.vertex()).bytes = bytes;
    }

    let mut candidates = Vec::new();
    for record in records.iter() {
        let Popularity { uses, bytes, .. } = *all.at(record.vertex());
        let worth = u64::from(uses) * u64::from(BYTES_FOR_A_USE) / u64::from(bytes);
        if uses > 1 && bytes <= MOST_BYTES_BELOW && worth > 0 {
            candidates.push((worth, record.vertex()));
        }
    }
    sort_rarely(&mut candidates, |&(worth, _)| Reverse(worth));

    let mut order = Vec::new();
    let mut bytes = 0;
    for record in candidates.into_iter().filter_map(|(_, vertex)| records.open(vertex)) {
        if bytes < POPULAR_BYTES {
            bytes += place(records, record, &mut all, &mut order);
        }
    }
    let vertices = records.iter().map(|record| record.vertex());
    order.extend(vertices.filter(|&vertex| !all.at(vertex).is_placed));
    order
}

/// Appends `record` and the records below it to `order`, except those already there. Returns the
/// bytes added.
fn place(
    records: Records<'_>,
    record: Record<'_>,
    all: &mut ByRecord<Popularity>,
    order: &mut Vec<Vertex>,
) -> usize {
    if core::mem::replace(&mut all.at(record.vertex()).is_placed, true) {
        return 0;
    }
    let children = (0..record.degree()).filter_map(|edge| records.open(record.target(edge)));
    let below: usize = children.map(|child| place(records, child, all, order)).sum();
    order.push(record.vertex());
    below + record.size()
}

struct Rewriter<'a> {
    plain: &'a Decoded,
    order: &'a [Vertex],
    keys_before: KeysBefore,
}

impl Rewriter<'_> {
    /// Returns the lean records with their padding, and their root.
    fn run(&self, write_header: &mut dyn FnMut(Header, &mut Vec<u8>)) -> (Vec<u8>, Vertex) {
        let plain = self.plain.records();
        let mut moved = ByRecord::new(plain, Vertex(0));
        let mut out = Vec::with_capacity(plain.bytes.len());
        let mut edges = Vec::new();
        for record in self.order.iter().filter_map(|&vertex| plain.open(vertex)) {
            edges.clear();
            edges.extend((0..record.degree()).map(|edge| NewEdge {
                label: record.label(edge),
                target: *moved.at(record.target(edge)),
                keys_before: if self.keys_before == KeysBefore::Kept {
                    record.keys_before(edge)
                } else {
                    0
                },
            }));
            *moved.at(record.vertex()) = Vertex(out.len() as u64);
            let stem = record.stem().bytes();
            NewRecord { stem, accepts: record.accepts(), edges: &edges }
                .encode_lean(write_header, &mut out);
        }
        out.extend([0; PADDING]);
        (out, *moved.at(self.plain.root))
    }
}
