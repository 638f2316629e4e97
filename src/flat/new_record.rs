//! Encoding a record. [`record`](super::record) describes the layout.

use alloc::vec::Vec;

use super::Vertex;
use super::header::{Header, HeaderFields};
use crate::succinct::{bits_needed, low_mask};

/// The maximum length of a stem.
pub(super) const MAX_STEM: usize = 127;

/// A record that is to be written.
#[derive(Clone, Copy)]
pub(super) struct NewRecord<'r> {
    /// At most [`MAX_STEM`] bytes.
    pub stem: &'r [u8],
    pub accepts: bool,
    /// The edges, sorted by label.
    pub edges: &'r [NewEdge],
}

/// An edge of a record that is to be written.
#[derive(Clone, Copy)]
pub(crate) struct NewEdge {
    pub label: u8,
    pub target: Vertex,
    /// See [`Record::keys_before`](super::Record::keys_before). It is 0 for every edge in a
    /// dictionary that keeps no counts.
    pub keys_before: u64,
}

fn bytes_for(value: u64) -> usize {
    bits_needed(value).div_ceil(8) as usize
}

impl NewRecord<'_> {
    /// Appends the record to `out` in plain form, assuming that it starts at `address`.
    #[inline]
    pub fn encode_plain(&self, address: usize, out: &mut Vec<u8>) {
        let distance = |edge: &NewEdge| (address as u64).wrapping_sub(edge.target.0);
        let pointer_bytes = bytes_for(self.edges.iter().map(distance).fold(0, u64::max));
        let header = self.header(pointer_bytes, self.count_bytes());
        out.extend_from_slice(&header.to_bytes());
        self.encode_body(header, distance, out);
    }

    /// Appends the record to `out` in lean form. `out` must hold all earlier records.
    #[inline]
    pub fn encode_lean(
        &self,
        write_header: &mut dyn FnMut(Header, &mut Vec<u8>),
        out: &mut Vec<u8>,
    ) {
        let address = out.len() as u64;
        let reach = |edge: &NewEdge| edge.target.0.min(address - edge.target.0);
        // The highest bit of a pointer says whether it is relative or absolute.
        let farthest = self.edges.iter().map(reach).max();
        let pointer_bytes = farthest.map_or(0, |reach| bytes_for(reach << 1 | 1));
        let all_ones = low_mask(8 * pointer_bytes as u32);
        let pointer = |edge: &NewEdge| match address - edge.target.0 {
            distance if distance <= all_ones / 2 => distance,
            _ => all_ones - edge.target.0,
        };

        let implied = self.edges.len() as u64 + u64::from(self.accepts);
        let counts_are_implied = self.edges.last().is_none_or(|last| last.keys_before < implied);
        let count_bytes = if counts_are_implied { 0 } else { self.count_bytes() };

        let header = self.header(pointer_bytes, count_bytes);
        write_header(header, out);
        self.encode_body(header, pointer, out);
    }

    /// Returns the number of bytes that each count needs.
    #[inline]
    fn count_bytes(&self) -> usize {
        match self.edges {
            [_, .., last] if last.keys_before > 0 => {
                bytes_for(last.keys_before).next_power_of_two()
            }
            _ => 0,
        }
    }

    #[inline]
    fn header(&self, pointer_bytes: usize, count_bytes: usize) -> Header {
        Header::new(HeaderFields {
            stem_len: self.stem.len(),
            accepts: self.accepts,
            degree: self.edges.len(),
            pointer_bytes,
            count_bytes,
        })
    }

    /// Appends everything that follows the `header`.
    #[inline]
    fn encode_body(&self, header: Header, pointer: impl Fn(&NewEdge) -> u64, out: &mut Vec<u8>) {
        let push = |out: &mut Vec<u8>, value: u64, len: usize| {
            let end = out.len() + len;
            out.extend_from_slice(&value.to_le_bytes());
            out.truncate(end);
        };
        out.extend_from_slice(self.stem);
        out.extend(self.edges.iter().map(|edge| edge.label));
        for edge in self.edges {
            push(out, pointer(edge), header.pointer_bytes());
        }
        for edge in self.edges.iter().skip(1) {
            push(out, edge.keys_before, header.count_bytes());
        }
    }
}
