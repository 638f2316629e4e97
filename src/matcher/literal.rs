//! The keys that contain, or end in, a string.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::Matcher;
use crate::automaton::Ends;

/// The automaton of Knuth, Morris and Pratt. Its state is how many bytes of the pattern match.
#[derive(Clone)]
pub(crate) struct Literal {
    pattern: Vec<u8>,
    /// For each prefix of the pattern, the length of its longest proper suffix that is a prefix.
    borders: Vec<usize>,
    ends: Ends,
}

impl Literal {
    pub fn new(pattern: &[u8], ends: Ends) -> Self {
        let mut literal =
            Self { pattern: pattern.to_vec(), borders: vec![0; pattern.len() + 1], ends };
        for (len, &byte) in pattern.iter().enumerate().skip(1) {
            literal.borders[len + 1] = literal.extend(literal.borders[len], byte);
        }
        literal
    }

    pub fn pattern(&self) -> &[u8] {
        &self.pattern
    }

    pub fn ends(&self) -> Ends {
        self.ends
    }

    /// The positions in `text` at which an occurrence of the pattern ends, overlapping ones included.
    pub fn ends_in(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let matched = text.iter().scan(0, |matched, &byte| {
            *matched = self.extend(*matched, byte);
            Some(*matched)
        });
        // Nothing has matched before the first byte, which is enough for the empty pattern.
        let states = [0].into_iter().chain(matched).enumerate();
        states.filter(|(_, matched)| self.is_match(matched)).map(|(position, _)| position)
    }

    /// The bytes of each of those occurrences.
    pub fn occurrences_in(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        self.ends_in(text).map(|end| end - self.pattern.len()..end)
    }

    /// The state after `byte`. A match that may end anywhere is kept.
    #[inline(always)]
    pub fn after(&self, matched: usize, byte: u8) -> usize {
        let has_matched = self.ends == Ends::Anywhere && self.is_match(&matched);
        if has_matched { matched } else { self.extend(matched, byte) }
    }

    /// How many bytes of the pattern match after `byte`, if `matched` did before it.
    #[inline(always)]
    fn extend(&self, mut matched: usize, byte: u8) -> usize {
        while matched > 0 && self.pattern.get(matched) != Some(&byte) {
            matched = self.borders[matched];
        }
        matched + usize::from(self.pattern.get(matched) == Some(&byte))
    }
}

impl Matcher for Literal {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    #[inline(always)]
    fn step(&self, matched: &usize, byte: u8) -> Option<usize> {
        Some(self.after(*matched, byte))
    }

    #[inline(always)]
    fn is_match(&self, matched: &usize) -> bool {
        *matched == self.pattern.len()
    }

    fn matches_whole_key(&self, key: &[u8]) -> bool {
        let (Some(first), Ends::Anywhere) = (self.pattern.first(), self.ends) else {
            return key.ends_with(&self.pattern);
        };
        let mut bytes = key.iter();
        let mut matched = 0;
        while matched < self.pattern.len() {
            // Most bytes start no match, and a loop of their own passes them faster.
            let next = if matched == 0 { bytes.find(|&byte| byte == first) } else { bytes.next() };
            let Some(&byte) = next else { return false };
            matched = self.extend(matched, byte);
        }
        true
    }
}
