//! The `OCONV` table, which turns the stored form of a word into the one that people write.

use std::collections::HashMap;

/// In a pattern, this stands for the start or the end of the word. In a replacement it is a space.
const ANCHOR: u8 = b'_';

#[derive(Default)]
pub struct Conversions {
    replacements: HashMap<Vec<u8>, Vec<u8>>,
    longest_pattern: usize,
}

impl Conversions {
    pub fn add(&mut self, pattern: Vec<u8>, mut replacement: Vec<u8>) {
        replacement.iter_mut().filter(|byte| **byte == ANCHOR).for_each(|byte| *byte = b' ');
        self.longest_pattern = self.longest_pattern.max(pattern.len());
        self.replacements.insert(pattern, replacement);
    }

    /// Goes through `word` from its start, and replaces the longest pattern at each place.
    pub fn apply(&self, word: &mut Vec<u8>) {
        if self.replacements.is_empty() {
            return;
        }
        let anchored = [&[ANCHOR], &word[..], &[ANCHOR]].concat();
        word.clear();
        let mut at = 0;
        while at < anchored.len() {
            let ends = at + 1..=anchored.len().min(at + self.longest_pattern);
            let found = |end| Some((end, self.replacements.get(&anchored[at..end])?));
            if let Some((end, replacement)) = ends.rev().find_map(found) {
                word.extend_from_slice(replacement);
                at = end;
            } else {
                let is_anchor = at == 0 || at + 1 == anchored.len();
                word.extend((!is_anchor).then_some(anchored[at]));
                at += 1;
            }
        }
    }
}
