//! Compiling a query's conditions into the tests and required literals of a plan.

use alloc::{boxed::Box, vec, vec::Vec};

use super::boundary::Boundary;
use super::glob::Glob;
use super::plan::{Plan, RequiredLiteral};
use super::test::Test;
use super::{Condition, ConditionKind, Query, Relation};
use crate::fold::Folding;
#[cfg(feature = "fuzzy")]
use crate::matcher::{Near, NearAnywhere, Rules};
use crate::meter::{Meter, Steps};
use crate::{Error, Result};

impl Plan {
    pub fn new(query: &Query) -> Result<Self> {
        let mut plan = Self::without_tests(query);
        if plan.boundary == Boundary::Separator(Vec::new()) {
            return Err(Error::invalid(
                "a boundary needs a separator that is neither empty nor ignored",
            ));
        }
        for condition in &query.conditions {
            let test = plan.compile(condition, query)?;
            plan.add_test(test);
            plan.meter.charge(Steps::of_len(condition.text.len()));
            plan.meter.result()?;
        }
        let measures_length = |test: &Test| matches!(test, Test::PrefixOf(_) | Test::SuffixOf(_));
        plan.measuring_test = plan.measuring_test.or(plan.tests.iter().position(measures_length));
        Ok(plan)
    }

    /// Returns the plan for the keys that have `relation` to `text`, without folding.
    pub fn literal(relation: Relation, text: &[u8], meter: &Meter) -> Self {
        let mut plan = Self::without_tests(&Query::new().meter(meter));
        plan.add_literal(relation, text);
        plan
    }

    pub(super) fn add_literal(&mut self, relation: Relation, text: &[u8]) {
        let test = self.compile_literal(relation, text);
        self.add_test(test);
    }

    /// Returns a plan without tests. Its candidates are the keys within the bounds of `query` that
    /// contain one of `texts`. If `texts` is empty, only the bounds apply.
    pub fn requiring_one_of(texts: &[Vec<u8>], query: &Query) -> Self {
        let mut plan = Self::without_tests(query);
        plan.require(Relation::Contains, texts.to_vec(), plan.folding);
        plan
    }

    /// Adds a required literal that implies no test, unless `texts` is empty.
    fn require(&mut self, relation: Relation, texts: Vec<Vec<u8>>, folding: Folding) {
        if !texts.is_empty() {
            self.required.push(RequiredLiteral { relation, texts, folding, implied_test: None });
        }
    }

    fn compile_literal(&mut self, relation: Relation, text: &[u8]) -> Test {
        let folding = self.folding;
        // The index ignores boundaries, and may match part of a character or of a syllable. In
        // those cases it finds a few keys that do not match, so the test still has to run.
        let is_whole = !folding.accents && str::from_utf8(text).is_ok();
        let is_exact = (folding.is_none() || is_whole) && self.boundary == Boundary::Anywhere;
        let implied_test = is_exact.then_some(self.tests.len());
        let texts = vec![text.to_vec()];
        self.required.push(RequiredLiteral { relation, texts, folding, implied_test });
        Test::literal(relation, text, folding, &self.boundary)
    }

    /// Compiles a condition into a test, and adds its required literals.
    #[cfg_attr(not(feature = "fuzzy"), allow(unused_variables))]
    fn compile(&mut self, Condition { kind, text }: &Condition, query: &Query) -> Result<Test> {
        let folding = self.folding;
        match *kind {
            ConditionKind::Literal(relation) => Ok(self.compile_literal(relation, text)),
            ConditionKind::Excludes => {
                let test = Test::literal(Relation::Contains, text, folding, &self.boundary);
                Ok(Test::Not(test.into()))
            }
            ConditionKind::Glob => {
                let glob = Glob::new(text, folding)?;
                for (relation, text) in glob.literals() {
                    self.require(relation, vec![text], folding);
                }
                self.or_with_whole_characters(Test::Glob(glob), |folding| {
                    Glob::new(text, folding).map(Test::Glob)
                })
            }
            #[cfg(feature = "regex")]
            ConditionKind::Regex => self.compile_regex(&String::from_utf8_lossy(text)),
            #[cfg(feature = "fuzzy")]
            ConditionKind::Near { distance, prefix } => {
                self.measuring_test.get_or_insert(self.tests.len());
                Near::new(text, distance, Rules { folding, swaps: query.swaps, prefix })
                    .map(Test::Near)
            }
            #[cfg(feature = "fuzzy")]
            ConditionKind::NearAnywhere { distance } => {
                self.measuring_test.get_or_insert(self.tests.len());
                let mut pieces = Vec::new();
                let mut compile = |folding| {
                    let near = NearAnywhere::new(text, distance, folding, query.swaps)?;
                    pieces.extend(near.pieces());
                    Ok(Test::NearAnywhere(near))
                };
                let test = self.or_with_whole_characters(compile(folding)?, compile)?;
                self.require(Relation::Contains, pieces, folding);
                Ok(test)
            }
        }
    }

    /// Extends a `test` that counts characters so that loose folding cannot make it lose a match.
    /// See [`Folding::with_whole_characters`]. `compile` builds the same test for another folding.
    fn or_with_whole_characters(
        &self,
        test: Test,
        compile: impl FnOnce(Folding) -> Result<Test>,
    ) -> Result<Test> {
        Ok(match self.folding.with_whole_characters() {
            Some(folding) => Test::Either(Box::new([test, compile(folding)?])),
            None => test,
        })
    }

    #[cfg(feature = "regex")]
    fn compile_regex(&mut self, pattern: &str) -> Result<Test> {
        use crate::{Matcher, Regex};
        let folding = self.folding.for_a_regex();
        let regex = Regex::with_folding(pattern, self.folding, &self.meter)?;
        // A literal may start or end inside a character, but only whole characters can be folded.
        let whole_characters = |literal: &Vec<u8>| {
            let stretches = literal.utf8_chunks().map(|chunk| chunk.valid().as_bytes());
            stretches.max_by_key(|stretch| stretch.len()).unwrap_or_default().to_vec()
        };
        let mut texts = regex.required_substrings().to_vec();
        if !folding.is_none() {
            texts = regex.literals().iter().map(whole_characters).collect();
        }
        self.require(Relation::Contains, texts, folding);
        self.or_with_whole_characters(Test::Regex(regex.into(), folding), |folding| {
            Ok(Test::Regex(
                Regex::with_folding(pattern, folding, &self.meter)?.into(),
                folding.for_a_regex(),
            ))
        })
    }
}
