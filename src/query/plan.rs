//! A compiled query.
//!
//! Each condition becomes a *test*, which says whether a whole key meets it. Testing every key
//! would be enough to answer the query. Two things let a dictionary test fewer keys:
//!
//! - A [`RequiredLiteral`] is a text that occurs in every match, and that the index can find.
//! - A [`Filter`](super::Filter) is a test as an automaton, which a walk runs along many keys at once.

use alloc::vec::Vec;
use core::ops::{Bound, RangeBounds};

use super::boundary::Boundary;
use super::test::{Scratch, Test};
use super::{Query, Relation};
use crate::automaton::Ends;
use crate::fold::Folding;
#[cfg(feature = "fuzzy")]
use crate::matcher::Near;
use crate::meter::{Meter, Steps};

#[derive(Clone)]
pub(crate) struct Plan {
    pub(super) tests: Vec<Test>,
    pub folding: Folding,
    pub boundary: Boundary,
    pub required: Vec<RequiredLiteral>,
    pub(super) lower: Bound<Vec<u8>>,
    pub(super) upper: Bound<Vec<u8>>,
    /// The index of the test that gives a key its distance.
    pub(super) measuring_test: Option<usize>,
    pub(super) has_highlights: bool,
    pub meter: Meter,
    /// The sum of the [weights](Test::weight) of the tests.
    weight: u64,
    /// For `typeahead`, the typed text, which gives keys their highlights and their distance.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub typed: Option<alloc::sync::Arc<super::Typed>>,
}

/// A guarantee that every match has `relation` to one of `texts`, after both are folded by
/// `folding`.
#[derive(Clone)]
pub(crate) struct RequiredLiteral {
    pub relation: Relation,
    pub texts: Vec<Vec<u8>>,
    pub folding: Folding,
    /// The index of a test that every key found through this literal passes.
    pub implied_test: Option<usize>,
}

impl Plan {
    pub(super) fn without_tests(query: &Query) -> Self {
        let folding = if query.folding.loose { Folding::LOOSE } else { query.folding };
        Self {
            tests: Vec::new(),
            folding,
            boundary: query.boundary.folded(folding),
            required: Vec::new(),
            lower: query.lower.clone(),
            upper: query.upper.clone(),
            measuring_test: None,
            has_highlights: true,
            meter: query.meter.clone(),
            weight: 0,
            #[cfg(all(feature = "fuzzy", feature = "unicode"))]
            typed: None,
        }
    }

    pub(super) fn add_test(&mut self, test: Test) {
        self.weight = self.weight.saturating_add(test.weight());
        self.tests.push(test);
    }

    /// Charges the meter for testing `key`, and returns whether the query may continue.
    #[inline]
    pub(super) fn charge_for_testing(&self, key: &[u8]) -> bool {
        /// A simple test reads this many bytes in the time of one step.
        const BYTES_PER_STEP: u64 = 16;
        let bytes = Steps(key.len() as u64 + BYTES_PER_STEP);
        self.meter.charge(bytes * self.weight / BYTES_PER_STEP)
    }

    /// Returns the same plan, with the candidates also confined by the literals and the bounds of
    /// `other`. It does not run the tests of `other`.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn narrowed_by(mut self, other: &Self) -> Self {
        let without_test =
            |literal: &RequiredLiteral| RequiredLiteral { implied_test: None, ..literal.clone() };
        self.required.extend(other.required.iter().map(without_test));
        Self {
            lower: other.lower.clone(),
            upper: other.upper.clone(),
            meter: other.meter.clone(),
            ..self
        }
    }

    /// Returns the same plan with highlights turned off.
    pub fn without_highlights(self) -> Self {
        Self { has_highlights: false, ..self }
    }

    #[inline]
    pub fn bounds(&self) -> (Bound<&[u8]>, Bound<&[u8]>) {
        (self.lower.as_ref().map(Vec::as_slice), self.upper.as_ref().map(Vec::as_slice))
    }

    /// Returns the longest exact prefix that all matches are known to have.
    pub fn prefix(&self) -> &[u8] {
        let prefixes = self.required.iter().filter_map(|literal| match &literal.texts[..] {
            [text] if literal.folding.is_none() => {
                matches!(literal.relation, Relation::StartsWith | Relation::Equals).then_some(text)
            }
            _ => None,
        });
        prefixes.max_by_key(|text| text.len()).map_or(&[], Vec::as_slice)
    }

    /// If the query's only condition is an exact suffix, returns that suffix.
    pub fn only_suffix(&self) -> Option<&[u8]> {
        let [Test::Finder(literal)] = &self.tests[..] else { return None };
        let is_plain = self.folding.is_none() && !self.has_bounds();
        (is_plain && literal.ends() == Ends::AtKey).then(|| literal.pattern())
    }

    /// Whether any key can fail to match the query.
    pub fn has_conditions(&self) -> bool {
        !self.tests.is_empty() || self.has_bounds()
    }

    pub fn has_bounds(&self) -> bool {
        self.bounds() != (Bound::Unbounded, Bound::Unbounded)
    }

    /// Whether `key` matches the whole query.
    pub fn accepts(&self, key: &[u8], scratch: &mut Scratch) -> bool {
        RangeBounds::<[u8]>::contains(&self.bounds(), key)
            && self.charge_for_testing(key)
            && self.tests.iter().all(|test| test.passes(key, self.folding, scratch))
    }

    /// Returns the distance of `key`, which must match the query.
    pub fn distance(&self, key: &[u8]) -> u32 {
        #[cfg(all(feature = "fuzzy", feature = "unicode"))]
        if let Some(typed) = &self.typed {
            return typed.edits(key);
        }
        let test = self.measuring_test.map(|number| &self.tests[number]);
        test.and_then(|test| test.distance(key, self.folding)).unwrap_or(0)
    }

    /// Returns the automaton that gives keys their distance, if that is an edit distance.
    #[cfg(feature = "fuzzy")]
    pub fn edits(&self) -> Option<&Near> {
        match &self.tests[self.measuring_test?] {
            Test::Near(near) => Some(near),
            _ => None,
        }
    }

    /// Returns the maximum number of edits, if the query's distance is an edit distance.
    pub fn most_edits(&self) -> Option<u32> {
        #[cfg(feature = "fuzzy")]
        return self.edits().map(Near::limit);
        #[cfg(not(feature = "fuzzy"))]
        None
    }

    /// Returns the same plan, limited to the keys that are at most `edits` edits away.
    #[cfg_attr(not(feature = "fuzzy"), allow(unused_mut, unused_variables))]
    pub fn within_edits(&self, edits: u32) -> Self {
        let mut plan = self.clone();
        #[cfg(feature = "fuzzy")]
        if let Some(Test::Near(near)) = self.measuring_test.map(|number| &mut plan.tests[number]) {
            near.restrict(edits);
        }
        plan
    }
}
