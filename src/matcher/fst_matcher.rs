//! Running the automata of the `fst` crate.

use alloc::sync::Arc;
use core::{cmp::Ordering, fmt};

use fst::Automaton;

use super::Matcher;

/// Lets [`Dictionary::search`](crate::Dictionary::search) run any [`fst::Automaton`].
///
/// ```
/// use colex::{FstMatcher, SetBuilder};
/// use fst::automaton::{Automaton, Str, Subsequence};
///
/// let files = SetBuilder::from_iter(["src/lib.rs", "src/main.rs", "tests/main.rs"]).build()?;
/// let automaton = Subsequence::new("mn").intersection(Str::new("src/").starts_with());
/// let found: Vec<_> = files.search(FstMatcher::new(automaton)).collect();
/// assert_eq!(found, [b"src/main.rs"]);
/// # Ok::<(), colex::Error>(())
/// ```
///
/// The states of an fst automaton need not be `Clone`, so each one is put on the heap. If that is
/// too slow for an automaton of your own, implement [`Matcher`] for it instead.
#[derive(Clone, Debug)]
pub struct FstMatcher<A>(A);

impl<A: Automaton> FstMatcher<A> {
    /// Wraps `automaton`, which may also be a reference to one.
    pub fn new(automaton: A) -> Self {
        Self(automaton)
    }
}

impl<A: Automaton> Matcher for FstMatcher<A> {
    type State = SharedState<A::State>;

    fn start(&self) -> Self::State {
        SharedState(Arc::new(self.0.start()))
    }

    #[inline]
    fn step(&self, state: &Self::State, byte: u8) -> Option<Self::State> {
        let next = self.0.accept(&state.0, byte);
        self.0.can_match(&next).then(|| SharedState(Arc::new(next)))
    }

    #[inline]
    fn is_match(&self, state: &Self::State) -> bool {
        match self.0.accept_eof(&state.0) {
            Some(at_end) => self.0.is_match(&at_end),
            None => self.0.is_match(&state.0),
        }
    }

    fn has_comparable_states(&self) -> bool {
        false
    }
}

/// Makes any state `Clone` and `Ord`. It is equal only to its own clones.
pub struct SharedState<S>(Arc<S>);

impl<S> Clone for SharedState<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S> Ord for SharedState<S> {
    fn cmp(&self, other: &Self) -> Ordering {
        Arc::as_ptr(&self.0).cmp(&Arc::as_ptr(&other.0))
    }
}

impl<S> PartialOrd for SharedState<S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S> PartialEq for SharedState<S> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<S> Eq for SharedState<S> {}

impl<S> fmt::Debug for SharedState<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedState").finish_non_exhaustive()
    }
}
