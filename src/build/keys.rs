//! The keys as they were inserted.

use super::sort::{Piece, sort_strings};
use crate::{Error, Result};

/// Byte strings, one after another in one allocation.
#[derive(Clone, Default)]
pub(super) struct Arena {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Arena {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub fn get(&self, index: u32) -> &[u8] {
        let index = index as usize;
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.bytes[start..self.ends[index]]
    }

    /// Refuses more than `limit` keys, or one whose trie alone has more than `limit` nodes.
    pub fn check(&self, limit: u64) -> Result<()> {
        if self.len() as u64 > limit {
            Err(Error::TooLarge { what: "keys", limit })
        } else if (0..self.len() as u32).any(|index| self.get(index).len() as u64 >= limit) {
            Err(Error::TooLarge { what: "bytes in one key", limit: limit - 1 })
        } else {
            Ok(())
        }
    }

    /// The strings' numbers in byte order, equal strings in the order they came.
    pub fn sorted(&self, threads: usize) -> Vec<u32> {
        let len = self.len() as u32;
        if (0..len).is_sorted_by_key(|index| self.get(index)) {
            return (0..len).collect();
        }
        // Seven bytes and then their number, which puts a string before its extensions by NUL.
        let piece = |index, from: u32| {
            let rest = &self.get(index)[from as usize..];
            match rest.first_chunk() {
                Some(word) => Piece { word: u64::from_be_bytes(*word) | 0xff, rest: from + 7 },
                None => {
                    let mut word = [0, 0, 0, 0, 0, 0, 0, rest.len() as u8];
                    word[..rest.len()].copy_from_slice(rest);
                    Piece { word: u64::from_be_bytes(word), rest: Piece::END }
                }
            }
        };
        sort_strings(len, |index| piece(index, 0), piece, u64::MAX, threads)
            .expect("a sort without a budget finishes")
    }
}
