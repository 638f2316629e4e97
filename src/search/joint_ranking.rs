//! The rankings of several parts as one.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use crate::entry::{Current, Source};
use crate::values::Weight;

/// The keys of some sources, highest weight first, and of equal ones that of the earlier source.
#[derive(Clone)]
pub(crate) struct JointRanking<S> {
    /// At least one. Each has its keys in that order.
    sources: Vec<S>,
    /// The source whose key it stands at, once it has started.
    current: Option<usize>,
    /// The weight at which each of the others stands, unless it has ended.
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
