//! Finding the ranges of a key that a query's patterns match.

use alloc::vec::Vec;
use core::ops::Range;

use super::plan::Plan;
use super::test::Test;
use crate::fold::{FoldedText, Strays};
use crate::support::sorting::sort_rarely;

impl Plan {
    /// Returns the byte ranges of `key` that the patterns match. They are in ascending order and do
    /// not touch. The key must match the query.
    pub fn highlights(&self, key: &[u8]) -> Vec<Range<usize>> {
        let mut all = Vec::new();
        if self.has_highlights {
            self.tests.iter().for_each(|test| self.add_highlights(test, key, &mut all));
        }
        #[cfg(all(feature = "fuzzy", feature = "unicode"))]
        all.extend(self.typed.iter().flat_map(|typed| typed.highlights(key)));

        all.retain(|range| range.start < range.end && range.end <= key.len());
        sort_rarely(&mut all, |range| range.start);
        all.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        all
    }

    fn add_highlights(&self, test: &Test, key: &[u8], all: &mut Vec<Range<usize>>) {
        let (folded, matches) = match test {
            Test::Either(tests) => {
                return tests.iter().for_each(|test| self.add_highlights(test, key, all));
            }
            #[cfg(feature = "regex")]
            Test::Regex(regex, folding) => {
                let folded = FoldedText::new(key, *folding, Strays::Raw);
                let matches = regex.find_all(&folded.bytes);
                (folded, matches)
            }
            _ => {
                let folded = FoldedText::new(key, self.folding, Strays::Escaped);
                let matches = test.matches_in(key, &folded);
                (folded, matches)
            }
        };
        all.extend(matches.into_iter().map(|bytes| folded.origin(bytes)));
    }
}
