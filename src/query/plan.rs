//! A query, compiled.
//!
//! Each condition becomes a *test*, which says whether a whole key meets it. That alone would answer
//! the query, by testing every key. Two things let a dictionary test fewer:
//!
//! - A [`RequiredLiteral`] is a text that all matching keys have, and that the index can find.
//! - A [`Filter`](super::Filter) is a test as an automaton, which a walk runs along many keys at once.

use alloc::{vec, vec::Vec};
use core::ops::{Bound, RangeBounds};

use super::glob::Glob;
use super::{Condition, ConditionKind, Query, Relation};
#[cfg(feature = "regex")]
use crate::Regex;
use crate::Result;
use crate::automaton::Ends;
use crate::fold::{Folding, Strays, Unit};
#[cfg(feature = "fuzzy")]
use crate::matcher::{Levenshtein, Rules};
use crate::matcher::{Literal, Matcher};

#[derive(Clone)]
pub(crate) struct Plan {
    pub(super) tests: Vec<Test>,
    pub folding: Folding,
    pub required: Vec<RequiredLiteral>,
    lower: Bound<Vec<u8>>,
    upper: Bound<Vec<u8>>,
    /// The number of the test that gives a key its distance.
    measuring_test: Option<usize>,
    pub(super) has_highlights: bool,
}

/// One condition of a query, ready to be checked against a whole key. Its text is folded.
#[derive(Clone)]
pub(super) enum Test {
    Equals(Vec<u8>),
    StartsWith(Vec<u8>),
    PrefixOf(Vec<u8>),
    SuffixOf(Vec<u8>),
    /// The key contains the text, or ends with it.
    Finder(Literal),
    Glob(Glob),
    #[cfg(feature = "regex")]
    Regex(alloc::boxed::Box<Regex>),
    #[cfg(feature = "fuzzy")]
    Near(Levenshtein),
}

/// Every matching key stands in `relation` to one of `texts`, if both are folded by `folding`.
#[derive(Clone)]
pub(crate) struct RequiredLiteral {
    pub relation: Relation,
    pub texts: Vec<Vec<u8>>,
    pub folding: Folding,
    /// The number of a test that every key which is found by this literal passes.
    pub implied_test: Option<usize>,
}

/// Buffers that testing a key writes to.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    units: Vec<Unit>,
}

impl Plan {
    pub fn new(query: &Query) -> Result<Self> {
        let mut plan = Self::without_tests(query);
        for condition in &query.conditions {
            let test = plan.compile(condition, query)?;
            plan.tests.push(test);
        }
        let measures_length = |test: &Test| matches!(test, Test::PrefixOf(_) | Test::SuffixOf(_));
        plan.measuring_test = plan.measuring_test.or(plan.tests.iter().position(measures_length));
        Ok(plan)
    }

    /// The plan of the keys that stand in `relation` to `text`, byte for byte.
    pub fn literal(relation: Relation, text: &[u8]) -> Self {
        let mut plan = Self::without_tests(&Query::new());
        plan.tests = vec![plan.compile_literal(relation, text)];
        plan
    }

    /// The same plan, for an iterator whose entries have no highlights.
    pub fn without_highlights(self) -> Self {
        Self { has_highlights: false, ..self }
    }

    /// A plan that only finds candidates: the keys that contain one of `texts`, if there are any.
    pub fn requiring_one_of(texts: &[Vec<u8>]) -> Self {
        let mut plan = Self::without_tests(&Query::new());
        if !texts.is_empty() {
            plan.require(Relation::Contains, texts.to_vec(), plan.folding);
        }
        plan
    }

    fn without_tests(query: &Query) -> Self {
        Self {
            tests: Vec::new(),
            folding: query.folding,
            required: Vec::new(),
            lower: query.lower.clone(),
            upper: query.upper.clone(),
            measuring_test: None,
            has_highlights: true,
        }
    }

    /// Adds a required literal that implies no test.
    fn require(&mut self, relation: Relation, texts: Vec<Vec<u8>>, folding: Folding) {
        self.required.push(RequiredLiteral { relation, texts, folding, implied_test: None });
    }

    fn compile_literal(&mut self, relation: Relation, text: &[u8]) -> Test {
        let folding = self.folding;
        // With folding, the index finds a few keys that do not match, so the test still has to run.
        let implied_test = folding.is_none().then_some(self.tests.len());
        let texts = vec![text.to_vec()];
        self.required.push(RequiredLiteral { relation, texts, folding, implied_test });
        let mut scratch = Scratch::default();
        let text = self.fold(text, &mut scratch);
        match relation {
            Relation::Equals => Test::Equals(text.to_vec()),
            Relation::StartsWith => Test::StartsWith(text.to_vec()),
            Relation::PrefixOf => Test::PrefixOf(text.to_vec()),
            Relation::SuffixOf => Test::SuffixOf(text.to_vec()),
            Relation::EndsWith => Test::Finder(Literal::new(text, Ends::AtKey)),
            Relation::Contains => Test::Finder(Literal::new(text, Ends::Anywhere)),
        }
    }

    /// Makes the next test, and adds its required literals.
    fn compile(&mut self, Condition { kind, text }: &Condition, query: &Query) -> Result<Test> {
        let folding = query.folding;
        Ok(match *kind {
            ConditionKind::Literal(relation) => self.compile_literal(relation, text),
            ConditionKind::Glob => {
                let glob = Glob::new(text, folding)?;
                for (relation, text) in glob.literals() {
                    self.require(relation, vec![text], folding);
                }
                Test::Glob(glob)
            }
            #[cfg(feature = "regex")]
            ConditionKind::Regex => {
                let regex = Regex::with_folding(&String::from_utf8_lossy(text), folding)?;
                let texts = required_texts(&regex, self.regex_folding());
                if !texts.is_empty() {
                    self.require(Relation::Contains, texts, self.regex_folding());
                }
                Test::Regex(regex.into())
            }
            #[cfg(feature = "fuzzy")]
            ConditionKind::Near { distance, prefix } => {
                self.measuring_test.get_or_insert(self.tests.len());
                let rules = Rules { folding, swaps: query.swaps, prefix };
                Test::Near(Levenshtein::with_rules(text, distance, rules)?)
            }
        })
    }

    /// How keys are folded for a regular expression, which ignores case by itself.
    #[cfg(feature = "regex")]
    pub(super) fn regex_folding(&self) -> Folding {
        Folding { case: false, ..self.folding }
    }

    #[inline]
    pub fn bounds(&self) -> (Bound<&[u8]>, Bound<&[u8]>) {
        (self.lower.as_ref().map(Vec::as_slice), self.upper.as_ref().map(Vec::as_slice))
    }

    /// The longest string that all matching keys are known to start with, byte for byte.
    pub fn prefix(&self) -> &[u8] {
        let prefixes = self.required.iter().filter_map(|literal| match &literal.texts[..] {
            [text] if literal.folding.is_none() => {
                matches!(literal.relation, Relation::StartsWith | Relation::Equals).then_some(text)
            }
            _ => None,
        });
        prefixes.max_by_key(|text| text.len()).map_or(&[], Vec::as_slice)
    }

    /// The text that keys have to end with, byte for byte, if the query asks for nothing else.
    pub fn only_suffix(&self) -> Option<&[u8]> {
        let [Test::Finder(literal)] = &self.tests[..] else { return None };
        let is_plain = self.folding.is_none() && !self.has_bounds();
        (is_plain && literal.ends() == Ends::AtKey).then(|| literal.pattern())
    }

    /// Whether any key can fail to meet the query.
    pub fn has_conditions(&self) -> bool {
        !self.tests.is_empty() || self.has_bounds()
    }

    pub fn has_bounds(&self) -> bool {
        self.bounds() != (Bound::Unbounded, Bound::Unbounded)
    }

    /// Whether `key` meets the whole query.
    pub fn accepts(&self, key: &[u8], scratch: &mut Scratch) -> bool {
        RangeBounds::<[u8]>::contains(&self.bounds(), key)
            && (0..self.tests.len()).all(|number| self.passes(number, key, scratch))
    }

    /// Whether `key` passes the test with `number`.
    #[inline]
    pub(super) fn passes(&self, number: usize, key: &[u8], scratch: &mut Scratch) -> bool {
        match &self.tests[number] {
            Test::Equals(text) => self.fold(key, scratch) == text,
            Test::StartsWith(text) => self.fold(key, scratch).starts_with(text),
            Test::PrefixOf(text) => text.starts_with(self.fold(key, scratch)),
            Test::SuffixOf(text) => text.ends_with(self.fold(key, scratch)),
            Test::Finder(literal) => literal.matches_whole_key(self.fold(key, scratch)),
            Test::Glob(glob) => glob.matches(key, &mut scratch.units),
            #[cfg(feature = "regex")]
            Test::Regex(regex) => {
                let key = self.regex_folding().text(key, Strays::Raw, &mut scratch.bytes);
                regex.matches_whole_key(key)
            }
            #[cfg(feature = "fuzzy")]
            Test::Near(near) => near.distance_of(key).is_some(),
        }
    }

    #[inline]
    fn fold<'k>(&self, key: &'k [u8], scratch: &'k mut Scratch) -> &'k [u8] {
        self.folding.text(key, Strays::Escaped, &mut scratch.bytes)
    }

    /// The distance of `key`, which meets the query.
    pub fn distance(&self, key: &[u8]) -> u32 {
        match self.measuring_test.map(|number| &self.tests[number]) {
            Some(Test::PrefixOf(text) | Test::SuffixOf(text)) => {
                let covered = self.fold(key, &mut Scratch::default()).len();
                u32::try_from(text.len().saturating_sub(covered)).unwrap_or(u32::MAX)
            }
            #[cfg(feature = "fuzzy")]
            Some(Test::Near(near)) => near.distance_of(key).unwrap_or(0),
            _ => 0,
        }
    }

    /// The automaton that gives keys their distance, if that is an edit distance.
    #[cfg(feature = "fuzzy")]
    pub fn edits(&self) -> Option<&Levenshtein> {
        match &self.tests[self.measuring_test?] {
            Test::Near(near) => Some(near),
            _ => None,
        }
    }

    /// The most edits that a key may be away, if its distance is an edit distance.
    pub fn most_edits(&self) -> Option<u32> {
        #[cfg(feature = "fuzzy")]
        return self.edits().map(Levenshtein::limit);
        #[cfg(not(feature = "fuzzy"))]
        None
    }

    /// The same plan for the keys that are no more than so many `edits` away.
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

/// Texts of which each key that `regex` matches has one, or none if that is not known. The keys
/// are folded by `folding`.
#[cfg(feature = "regex")]
fn required_texts(regex: &Regex, folding: Folding) -> Vec<Vec<u8>> {
    if folding.is_none() {
        return regex.required_substrings().to_vec();
    }
    // A literal may start or end within a character, and only whole ones can be folded.
    let whole_characters = |literal: &Vec<u8>| {
        let stretches = literal.utf8_chunks().map(|chunk| chunk.valid().as_bytes());
        stretches.max_by_key(|stretch| stretch.len()).unwrap_or_default().to_vec()
    };
    regex.literals().iter().map(whole_characters).collect()
}
