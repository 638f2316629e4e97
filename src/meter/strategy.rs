//! Overriding the planner, so that tests can reach each of its paths on a small dictionary.

/// The way in which a query has to find its candidates, whatever that costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "internals"), allow(dead_code))]
pub enum Strategy {
    /// Use the substring index, if the query has a literal to look up.
    Index,
    /// Walk the trie, and never use the substring index or the tables for counting.
    Walk,
    /// Try this many candidates while the choice is still open, and then switch to the index.
    IndexAfter(u64),
    /// Try this many candidates while the choice is still open, and then give up on the index.
    WalkAfter(u64),
}

impl Strategy {
    pub(crate) fn ends_with_index(self) -> bool {
        matches!(self, Self::Index | Self::IndexAfter(_))
    }

    /// Returns the number of candidates to try before the choice is made.
    pub(crate) fn delay(self) -> u64 {
        match self {
            Self::Index | Self::Walk => 0,
            Self::IndexAfter(candidates) | Self::WalkAfter(candidates) => candidates,
        }
    }
}
