//! From plain records to lean ones, which say the same in fewer bytes.
//!
//! - A [code](super::header) of one byte stands for each common header.
//! - The *popular* records come first, and a pointer may count from there. So an ending that many
//!   keys share is within two bytes' reach of every record.
//! - A record has no counts if each of its edges but the last leads to one key.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::cmp::Reverse;

use super::header::{Codes, HEADER_BYTES, Header};
use super::new_record::{NewEdge, NewRecord};
use super::record::{PADDING, Record, Records};
use super::{Decoded, Flat, Vertex};
use crate::container::{Encoded, FieldsMut};
use crate::support::sorting::sort_rarely;

/// The plain bytes of the popular records. When lean, they take about the 32 KiB that a pointer of
/// two bytes can reach.
const POPULAR_BYTES: usize = 40 << 10;
/// A record is not popular if it takes more bytes than this with those below it, which it brings along.
const MOST_BYTES_BELOW: u16 = 256;
/// Nor is it if it has less than one use for so many of those bytes.
const BYTES_FOR_A_USE: u32 = 16;

/// Whether lean records keep their counts. Only ids and in-edges need them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeysBefore {
    Kept,
    Dropped,
}

/// The section of the lean records that have the keys of `plain`.
pub(super) fn section(plain: &Decoded, keys_before: KeysBefore) -> Encoded {
    let order = popular_first(plain.records());
    let rewriter = Rewriter { plain, order: &order, keys_before };

    // Headers depend on distances, and those on the codes. So a first pass gives each header one byte.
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

/// A value for each plain record. No two of those start within the length of a header.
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
    /// The edges that lead to it.
    uses: u32,
    /// Its bytes and those of the records below it, each as often as a path leads there.
    bytes: u16,
    is_placed: bool,
}

/// All `records`, each after those that it leads to. The popular ones come first, and the others
/// keep their order.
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

/// Adds to `order` whatever it lacks of `record` and those below it, and returns the bytes of that.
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
    /// The lean records with their padding, and the root among them.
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
