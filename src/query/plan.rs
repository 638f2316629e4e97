//! A query, compiled.
//!
//! Each condition becomes a *test*, which says whether a whole key meets it. That alone would answer
//! the query, by testing every key. Two things let a dictionary test fewer:
//!
//! - A [`Clue`] is something that all matching keys have and that the index can find.
//! - A [`Guide`] is a test as an automaton, which a walk runs along many keys at once.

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

pub(crate) struct Plan {
    pub(super) tests: Vec<Test>,
    pub folding: Folding,
    pub clues: Vec<Clue>,
    pub lower: Bound<Vec<u8>>,
    pub upper: Bound<Vec<u8>>,
    /// The number of the test that gives a key its distance.
    measuring_test: Option<usize>,
}

/// One condition of a query, ready to be checked against a whole key.
pub(super) enum Test {
    /// The text is folded, and `finder` looks for it.
    Literal {
        relation: Relation,
        text: Vec<u8>,
        finder: Literal,
    },
    Glob(Glob),
    #[cfg(feature = "regex")]
    Regex(alloc::boxed::Box<Regex>),
    #[cfg(feature = "fuzzy")]
    Near(Levenshtein),
}

/// Every matching key stands in `relation` to one of `texts`, if both are folded by `folding`.
pub(crate) struct Clue {
    pub relation: Relation,
    pub texts: Vec<Vec<u8>>,
    pub folding: Folding,
    /// The number of a test that every key with this clue passes.
    pub settles: Option<usize>,
}

/// A test as an automaton, which lets a walk skip the subtrees that cannot pass it.
pub(crate) enum Guide {
    Literal(Literal),
    #[cfg(feature = "regex")]
    Regex(alloc::boxed::Box<Regex>),
    #[cfg(feature = "fuzzy")]
    Near(Levenshtein),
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
        let measures_length = |test: &Test| {
            matches!(test, Test::Literal { relation: Relation::PrefixOf | Relation::SuffixOf, .. })
        };
        plan.measuring_test = plan.measuring_test.or(plan.tests.iter().position(measures_length));
        Ok(plan)
    }

    /// The plan of the keys that stand in `relation` to `text`, byte for byte.
    pub fn literal(relation: Relation, text: &[u8]) -> Self {
        let mut plan = Self::without_tests(&Query::new());
        let test = plan.compile_literal(relation, text);
        plan.tests.push(test);
        plan
    }

    fn without_tests(query: &Query) -> Self {
        let lower = query.lower.clone();
        let upper = query.upper.clone();
        Self {
            tests: Vec::new(),
            folding: query.folding,
            clues: Vec::new(),
            lower,
            upper,
            measuring_test: None,
        }
    }

    fn compile_literal(&mut self, relation: Relation, text: &[u8]) -> Test {
        // With folding, the index finds a few keys that do not match, so the test still has to run.
        let folding = self.folding;
        let settles = self.folding.is_none().then_some(self.tests.len());
        self.clues.push(Clue { relation, texts: vec![text.to_vec()], folding, settles });
        let text = folding.text(text, Strays::Escaped, &mut Vec::new()).to_vec();
        let ends = if relation == Relation::EndsWith { Ends::AtKey } else { Ends::Anywhere };
        Test::Literal { relation, finder: Literal::new(&text, ends), text }
    }

    /// Makes the next test, and adds its clues.
    fn compile(&mut self, Condition { kind, text }: &Condition, query: &Query) -> Result<Test> {
        let folding = query.folding;
        Ok(match *kind {
            ConditionKind::Literal(relation) => self.compile_literal(relation, text),
            ConditionKind::Glob => {
                let glob = Glob::new(text, folding)?;
                for (relation, text) in glob.literals() {
                    self.clues.push(Clue { relation, texts: vec![text], folding, settles: None });
                }
                Test::Glob(glob)
            }
            #[cfg(feature = "regex")]
            ConditionKind::Regex => {
                let regex = Regex::with_folding(&String::from_utf8_lossy(text), folding)?;
                self.clues.extend(regex_clue(&regex, self.regex_folding()));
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

    /// The numbers of all tests.
    pub fn tests(&self) -> core::ops::Range<usize> {
        0..self.tests.len()
    }

    pub fn bounds(&self) -> (Bound<&[u8]>, Bound<&[u8]>) {
        (self.lower.as_ref().map(Vec::as_slice), self.upper.as_ref().map(Vec::as_slice))
    }

    /// Whether any key can fail to meet the query.
    pub fn has_conditions(&self) -> bool {
        !self.tests.is_empty() || self.has_bounds()
    }

    fn has_bounds(&self) -> bool {
        self.bounds() != (Bound::Unbounded, Bound::Unbounded)
    }

    /// Whether the query asks only how a key stands to one text, byte for byte.
    pub fn is_one_literal(&self) -> bool {
        matches!(self.tests[..], [Test::Literal { .. }])
            && self.folding.is_none()
            && !self.has_bounds()
    }

    /// Whether `key` meets the whole query.
    pub fn accepts(&self, key: &[u8], scratch: &mut Scratch) -> bool {
        RangeBounds::<[u8]>::contains(&self.bounds(), key)
            && self.tests().all(|test| self.passes(test, key, scratch))
    }

    /// Whether `key` passes the test with `number`.
    #[inline]
    pub fn passes(&self, number: usize, key: &[u8], scratch: &mut Scratch) -> bool {
        match &self.tests[number] {
            Test::Literal { relation, text, finder } => {
                let key = self.folding.text(key, Strays::Escaped, &mut scratch.bytes);
                match relation {
                    Relation::Equals => key == text,
                    Relation::StartsWith => key.starts_with(text),
                    Relation::EndsWith | Relation::Contains => finder.matches_whole_key(key),
                    Relation::PrefixOf => text.starts_with(key),
                    Relation::SuffixOf => text.ends_with(key),
                }
            }
            Test::Glob(glob) => glob.matches(key, &mut scratch.units),
            #[cfg(feature = "regex")]
            Test::Regex(regex) => regex.matches_whole_key(self.regex_folding().text(
                key,
                Strays::Raw,
                &mut scratch.bytes,
            )),
            #[cfg(feature = "fuzzy")]
            Test::Near(near) => near.distance_of(key).is_some(),
        }
    }

    /// The distance of `key`, which meets the query.
    pub fn distance(&self, key: &[u8]) -> u32 {
        match self.measuring_test.map(|number| &self.tests[number]) {
            Some(Test::Literal { text, .. }) => {
                let covered = self.folding.text(key, Strays::Escaped, &mut Vec::new()).len();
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

    /// The best guide among the tests `open`, and its test's number. It passes no key that is more
    /// than `most_edits` away.
    pub fn guide(&self, open: &[usize], most_edits: u32) -> Option<(usize, Guide)> {
        #[cfg(feature = "fuzzy")]
        if let Some((number, near)) = self.measuring_test.zip(self.edits()) {
            return Some((number, Guide::Near(near.within(most_edits))));
        }
        let _ = most_edits;
        #[cfg(feature = "regex")]
        for &number in open {
            if let Test::Regex(regex) = &self.tests[number]
                && !regex.prefers_whole_keys()
                && !self.folding.accents
            {
                return Some((number, Guide::Regex(regex.clone())));
            }
        }
        open.iter().find_map(|&number| match &self.tests[number] {
            Test::Literal { relation: Relation::Contains | Relation::EndsWith, finder, .. }
                if self.folding.is_none() =>
            {
                Some((number, Guide::Literal(finder.clone())))
            }
            _ => None,
        })
    }
}

/// The clue of `regex`, which is matched with keys that `folding` has folded.
#[cfg(feature = "regex")]
fn regex_clue(regex: &Regex, folding: Folding) -> Option<Clue> {
    let mut texts = regex.required_substrings().to_vec();
    if !folding.is_none() {
        // A literal may start or end within a character, and only whole ones can be folded.
        let whole = |literal: &Vec<u8>| {
            let longest =
                literal.utf8_chunks().map(|chunk| chunk.valid()).max_by_key(|valid| valid.len());
            longest.unwrap_or_default().as_bytes().to_vec()
        };
        texts = regex.literals().iter().map(whole).collect();
    }
    let is_useful = !texts.is_empty() && texts.iter().all(|text| !text.is_empty());
    is_useful.then_some(Clue { relation: Relation::Contains, texts, folding, settles: None })
}
