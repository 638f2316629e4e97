//! Where in a key a query's patterns match.

use alloc::vec::Vec;
use core::ops::Range;

use super::plan::{Plan, Test};
use crate::automaton::Ends;
use crate::fold::{Folding, Strays};
use crate::support::sorting::sort_rarely;

impl Plan {
    /// The bytes of `key` that patterns match, as ascending ranges that do not touch. The key must
    /// meet the query.
    pub fn highlights(&self, key: &[u8]) -> Vec<Range<usize>> {
        if !self.has_highlights {
            return Vec::new();
        }
        // The occurrences of `text`, given a way to find where they end in the folded key.
        let find_text = |text: &[u8], ends_in: &dyn Fn(&[u8]) -> Vec<usize>| {
            let range = |end: usize| end.saturating_sub(text.len())..end;
            let find = |key: &[u8]| ends_in(key).into_iter().map(range).collect();
            find_folded(key, self.folding, Strays::Escaped, find)
        };
        let mut all = Vec::new();
        for test in &self.tests {
            match test {
                Test::StartsWith(text) => all.extend(find_text(text, &|_| [text.len()].into())),
                Test::Finder(literal) => {
                    all.extend(find_text(literal.pattern(), &|key| match literal.ends() {
                        Ends::AtKey => [key.len()].into(),
                        Ends::Anywhere => literal.ends_in(key).collect(),
                    }));
                }
                #[cfg(feature = "regex")]
                Test::Regex(regex) => {
                    let folding = self.regex_folding();
                    all.extend(find_folded(key, folding, Strays::Raw, |key| regex.find_all(key)));
                }
                _ => {}
            }
        }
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
}

/// Calls `find` with the folded `key`, and returns the bytes of `key` that its ranges came from.
fn find_folded(
    key: &[u8],
    folding: Folding,
    strays: Strays,
    find: impl Fn(&[u8]) -> Vec<Range<usize>>,
) -> Vec<Range<usize>> {
    if folding.is_none() {
        return find(key);
    }
    let (units, origins) = folding.units_with_origins(key);
    let mut folded = Vec::new();
    let mut origin_of_byte = Vec::new();
    for (unit, origin) in units.into_iter().zip(origins) {
        let (bytes, len) = strays.bytes_of(unit);
        folded.extend_from_slice(&bytes[..len]);
        origin_of_byte.resize(folded.len(), origin);
    }
    let unfold = |range: Range<usize>| {
        let origins = origin_of_byte.get(range)?;
        Some(origins.first()?.start..origins.last()?.end)
    };
    find(&folded).into_iter().filter_map(unfold).collect()
}
