//! A folded text that knows where each piece came from.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Folding, Strays};

/// The bytes of a folded text, and the way back from those to the original.
///
/// ```text
/// original    G  r  o  ◌̈   ß     e
/// folded      g  r  o      s s   e
/// pieces      |  |  |      |     |       one for each character, with the accents that follow it
/// ```
#[derive(Clone, Default)]
pub(crate) struct FoldedText {
    pub bytes: Vec<u8>,
    #[cfg_attr(not(feature = "unicode"), allow(dead_code))]
    pub folding: Folding,
    /// There are none if each byte stays where it is.
    pieces: Vec<Piece>,
    original_len: usize,
}

/// Where a character starts in both texts.
#[derive(Clone, Copy)]
struct Piece {
    folded: usize,
    original: usize,
}

impl FoldedText {
    pub fn new(text: &[u8], folding: Folding, strays: Strays) -> Self {
        let mut folded = Self::default();
        folded.replace(text, folding, strays);
        folded
    }

    /// Replaces its content by the folded `text`.
    pub fn replace(&mut self, text: &[u8], folding: Folding, strays: Strays) {
        self.bytes.clear();
        self.pieces.clear();
        self.folding = folding;
        self.original_len = text.len();
        if folding.is_none() || text.is_ascii() {
            self.bytes.extend(text.iter().map(|&byte| folding.ascii(byte)));
            return;
        }
        for character in folding.characters(text) {
            self.pieces.push(Piece { folded: self.bytes.len(), original: character.start });
            folding.for_each_unit(&text[character], |unit| strays.write(unit, &mut self.bytes));
        }
    }

    /// Where the original has the place `at` of the folded text, unless that is within a character.
    pub fn place_in_original(&self, at: usize) -> Option<usize> {
        if at == self.bytes.len() {
            Some(self.original_len)
        } else if at == 0 || self.pieces.is_empty() {
            Some(at)
        } else {
            let index = self.pieces.binary_search_by_key(&at, |piece| piece.folded).ok()?;
            Some(self.pieces[index].original)
        }
    }

    /// The whole characters of the original that some folded `bytes` came from.
    pub fn origin(&self, bytes: Range<usize>) -> Range<usize> {
        if self.pieces.is_empty() || bytes.is_empty() {
            return bytes;
        }
        let first = self.pieces.partition_point(|piece| piece.folded <= bytes.start) - 1;
        let next = self.pieces.partition_point(|piece| piece.folded < bytes.end);
        let end = self.pieces.get(next).map_or(self.original_len, |piece| piece.original);
        self.pieces[first].original..end
    }
}
