//! The bytes on the path that a walk has taken.

use alloc::vec::Vec;

use crate::flat::Stem;

/// A string that grows and shrinks at its end. It keeps spare bytes after that end, so that a short
/// stem is appended by one copy of a fixed size.
#[derive(Clone, Default)]
pub(crate) struct KeyBuffer {
    bytes: Vec<u8>,
    len: usize,
}

impl KeyBuffer {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }

    /// Goes back to a length that it had before.
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        match self.bytes.get_mut(self.len) {
            Some(spare) => {
                *spare = byte;
                self.len += 1;
            }
            None => self.append(&[byte]),
        }
    }

    #[inline(always)]
    pub fn append_stem(&mut self, stem: Stem<'_>) {
        let spare = self.bytes.get_mut(self.len..).and_then(<[u8]>::first_chunk_mut);
        match (stem.short(), spare) {
            (Some(short), Some(spare)) => {
                *spare = *short;
                self.len += stem.len;
            }
            _ => self.append(stem.bytes()),
        }
    }

    #[cold]
    #[inline(never)]
    pub fn append(&mut self, bytes: &[u8]) {
        let end = self.len + bytes.len();
        if self.bytes.len() < end + 2 * Stem::SHORT {
            self.bytes.resize(end + 8 * Stem::SHORT, 0);
        }
        self.bytes[self.len..end].copy_from_slice(bytes);
        self.len = end;
    }
}
