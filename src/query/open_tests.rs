//! The tests that a query's candidates still have to pass.

use alloc::vec::Vec;

use super::plan::Plan;
use super::test::{Scratch, Test};
#[cfg(feature = "regex")]
use crate::Matcher;
use crate::matcher::{FoldedLiteral, Literal};

/// A subset of the tests of a [`Plan`]. Every method must be given that same plan.
#[derive(Clone, Default)]
pub(crate) struct OpenTests {
    numbers: Vec<usize>,
    scratch: Scratch,
}

/// A test as an automaton, which lets a walk skip the subtrees that cannot pass it.
pub(crate) enum Filter<'p> {
    Literal(&'p Literal),
    #[cfg(feature = "regex")]
    Regex(&'p crate::Regex),
    #[cfg(feature = "fuzzy")]
    Near(&'p crate::matcher::Near),
}

impl Plan {
    /// Returns all tests except the one that is `implied` by how the candidates were found.
    pub fn open(&self, implied: Option<usize>) -> OpenTests {
        let numbers = (0..self.tests.len()).filter(|&number| Some(number) != implied);
        OpenTests { numbers: numbers.collect(), scratch: Scratch::default() }
    }

    /// Returns how well the test with index `number` prunes a walk, if it can be a filter. Higher
    /// is better.
    fn pruning(&self, number: usize) -> Option<u8> {
        match &self.tests[number] {
            #[cfg(feature = "fuzzy")]
            Test::Near(_) => Some(2),
            #[cfg(feature = "regex")]
            Test::Regex(regex, folding) if !regex.prefers_whole_keys() && folding.is_none() => {
                Some(1)
            }
            Test::Finder(_) if self.folding.is_none() => Some(0),
            _ => None,
        }
    }
}

impl OpenTests {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// Whether `key` passes all the tests. Once the meter has stopped, no key passes.
    pub fn pass(&mut self, plan: &Plan, key: &[u8]) -> bool {
        plan.charge_for_testing(key)
            && self
                .numbers
                .iter()
                .all(|&number| plan.tests[number].passes(key, plan.folding, &mut self.scratch))
    }

    /// If there is only one test and it looks for a literal, returns that literal.
    pub fn only_literal<'p>(&self, plan: &'p Plan) -> Option<FoldedLiteral<'p>> {
        let [number] = self.numbers[..] else { return None };
        match &plan.tests[number] {
            Test::Finder(literal) => Some(FoldedLiteral::new(literal, plan.folding)),
            _ => None,
        }
    }

    /// Removes and returns the test that makes the best filter. Among equally good tests, it takes
    /// the first.
    pub fn take_filter<'p>(&mut self, plan: &'p Plan) -> Option<Filter<'p>> {
        let filters =
            self.numbers.iter().filter_map(|&number| Some((plan.pruning(number)?, number)));
        let (_, best) = filters.rev().max_by_key(|&(pruning, _)| pruning)?;
        let filter = match &plan.tests[best] {
            #[cfg(feature = "fuzzy")]
            Test::Near(near) => Filter::Near(near),
            #[cfg(feature = "regex")]
            Test::Regex(regex, _) => Filter::Regex(regex),
            Test::Finder(literal) => Filter::Literal(literal),
            _ => return None,
        };
        self.numbers.retain(|&number| number != best);
        Some(filter)
    }
}
