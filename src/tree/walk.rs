//! Walking a subtree depth first, without recursion.

use alloc::{vec, vec::Vec};
use core::ops::Range;

/// What a [`TreeWalk`] does next.
pub(crate) enum WalkEvent<T> {
    Enter(T),
    Leave(T),
}

/// A walk over rows. What a row stands for, a `T`, is its caller's business.
#[derive(Clone, Debug)]
pub(crate) struct TreeWalk<T> {
    /// The open nodes, outermost first.
    open: Vec<T>,
    /// The rows still to enter, at each depth.
    pending: Vec<Range<u64>>,
    /// How many more nodes may be entered. It runs out only in a cycle of a damaged file.
    budget: u64,
}

impl<T: Copy> TreeWalk<T> {
    /// Starts at `row` of a tree with `nodes` nodes.
    pub fn new(row: u64, nodes: u64) -> Self {
        let top = row..row + 1;
        Self { open: Vec::new(), pending: vec![top], budget: nodes }
    }

    /// The nodes that have been entered and not left, outermost first.
    pub fn open(&self) -> &[T] {
        &self.open
    }

    /// `visit` gives a row's node and the rows of its children.
    pub fn step(&mut self, visit: impl FnOnce(u64) -> (T, Range<u64>)) -> Option<WalkEvent<T>> {
        let siblings = self.pending.last_mut()?;
        let next_row = if self.budget > 0 { siblings.next() } else { None };
        let Some(row) = next_row else {
            self.pending.pop();
            return self.open.pop().map(WalkEvent::Leave);
        };
        self.budget -= 1;
        let (node, children) = visit(row);
        self.open.push(node);
        self.pending.push(children);
        Some(WalkEvent::Enter(node))
    }
}
