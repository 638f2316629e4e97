//! Checking and sorting the keys as they were inserted.

use super::sort::{Piece, sort_strings};
use crate::support::string_list::StringList;
use crate::{Error, Result};

impl StringList {
    /// The string with the number `index`, in a list that has passed [`check`](Self::check).
    #[inline]
    pub(super) fn at(&self, index: u32) -> &[u8] {
        self.get(index as usize)
    }

    /// Refuses more than `limit` keys, or one whose trie alone has more than `limit` nodes.
    pub(super) fn check(&self, limit: u64) -> Result<()> {
        if self.len() as u64 > limit {
            Err(Error::TooLarge { what: "keys", limit })
        } else if (0..self.len() as u32).any(|index| self.at(index).len() as u64 >= limit) {
            Err(Error::TooLarge { what: "bytes in one key", limit: limit - 1 })
        } else {
            Ok(())
        }
    }

    /// The strings' numbers in byte order, equal strings in the order they came.
    pub(super) fn sorted(&self, threads: usize) -> Vec<u32> {
        let len = self.len() as u32;
        if (0..len).is_sorted_by_key(|index| self.at(index)) {
            return (0..len).collect();
        }
        // Seven bytes and then their number, which puts a string before its extensions by NUL.
        let piece = |index, from: u32| {
            let rest = &self.at(index)[from as usize..];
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
