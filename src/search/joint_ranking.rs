//! Merging the rankings of several parts.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use crate::entry::{Current, Source};
use crate::values::Weight;

/// Merges sources by descending weight. Among equal weights, the earlier source comes first.
#[derive(Clone)]
pub(crate) struct JointRanking<S> {
    /// There is at least one source, and each is sorted by descending weight.
    sources: Vec<S>,
    /// The source of the current key, once the merge has started.
    current: Option<usize>,
    /// The current weight of every other source that has not ended.
    waiting: BinaryHeap<(Weight, Reverse<usize>)>,
}

impl<S> JointRanking<S> {
    pub fn new(sources: Vec<S>) -> Self {
        Self { sources, current: None, waiting: BinaryHeap::new() }
    }
}

impl<'d, S: Source<'d>> Source<'d> for JointRanking<S> {
    fn advance(&mut self) -> bool {
        if let [only] = &mut self.sources[..] {
            return only.advance();
        }
        for index in self.current.map_or(0..self.sources.len(), |current| current..current + 1) {
            let source = &mut self.sources[index];
            if source.advance() {
                self.waiting.push((source.current().weight(), Reverse(index)));
            }
        }
        let Some((_, Reverse(best))) = self.waiting.pop() else { return false };
        self.current = Some(best);
        true
    }

    fn current(&self) -> Current<'_, 'd> {
        self.sources[self.current.unwrap_or(0)].current()
    }
}
