//! Automata that choose keys byte by byte, for [`Dictionary::search`](crate::Dictionary::search).

mod folded_literal;
#[cfg(feature = "fst")]
mod fst_matcher;
#[cfg(feature = "fuzzy")]
mod levenshtein;
mod literal;
#[cfg(feature = "fuzzy")]
mod near;
#[cfg(feature = "fuzzy")]
mod near_anywhere;
#[cfg(feature = "regex")]
mod regex;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod shorter;

use alloc::vec::Vec;

pub(crate) use folded_literal::{FoldedLiteral, Progress};
#[cfg(feature = "fst")]
pub use fst_matcher::FstMatcher;
#[cfg(feature = "fuzzy")]
pub use levenshtein::Levenshtein;
#[cfg(feature = "fuzzy")]
pub(crate) use levenshtein::Rules;
pub(crate) use literal::Literal;
#[cfg(feature = "regex")]
pub use regex::Regex;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) use shorter::ShorterThan;
#[cfg(feature = "fuzzy")]
pub(crate) use {near::Near, near_anywhere::NearAnywhere};

/// A deterministic automaton over bytes. A search runs it over all keys at once, and skips the keys
/// that it rules out.
///
/// ```
/// use colex::Matcher;
///
/// /// Matches the keys up to a given length.
/// struct Short(usize);
///
/// impl Matcher for Short {
///     type State = usize;
///
///     fn start(&self) -> usize {
///         0
///     }
///     fn step(&self, len: &usize, _byte: u8) -> Option<usize> {
///         (*len < self.0).then_some(len + 1)
///     }
///     fn is_match(&self, _len: &usize) -> bool {
///         true
///     }
/// }
///
/// let set = colex::SetBuilder::from_iter(["ant", "badger", "cat"]).build()?;
/// assert_eq!(set.search(Short(3)).collect::<Vec<_>>(), [b"ant", b"cat"]);
/// # Ok::<(), colex::Error>(())
/// ```
pub trait Matcher {
    /// Everything that the automaton remembers about the bytes so far. If a search finds nothing in
    /// a large subtree, it skips an identical subtree that it reaches in an equal state.
    type State: Clone + Ord;

    /// Returns the state before the first byte.
    fn start(&self) -> Self::State;

    /// Returns the state after `byte`, or `None` if no key that continues this way can match.
    fn step(&self, state: &Self::State, byte: u8) -> Option<Self::State>;

    /// Returns whether a key that ends in `state` matches.
    fn is_match(&self, state: &Self::State) -> bool;

    /// Returns strings of which every matching key contains at least one. An empty list means that
    /// none are known. If the strings are rare, a search finds them through the substring index and
    /// looks nowhere else.
    fn required_substrings(&self) -> &[Vec<u8>] {
        &[]
    }

    /// Returns whether a search should call [`matches_whole_key`](Self::matches_whole_key) for each
    /// candidate key, instead of stepping through the automaton.
    fn prefers_whole_keys(&self) -> bool {
        false
    }

    /// Returns whether `key` matches.
    fn matches_whole_key(&self, key: &[u8]) -> bool {
        run(self, key).is_some_and(|state| self.is_match(&state))
    }

    /// Whether the states of different paths can be equal. If not, a search does not remember them.
    #[doc(hidden)]
    fn has_comparable_states(&self) -> bool {
        true
    }
}

impl<M: Matcher + ?Sized> Matcher for &M {
    type State = M::State;

    fn start(&self) -> Self::State {
        M::start(self)
    }

    #[inline]
    fn step(&self, state: &Self::State, byte: u8) -> Option<Self::State> {
        M::step(self, state, byte)
    }

    #[inline]
    fn is_match(&self, state: &Self::State) -> bool {
        M::is_match(self, state)
    }

    fn required_substrings(&self) -> &[Vec<u8>] {
        M::required_substrings(self)
    }

    fn prefers_whole_keys(&self) -> bool {
        M::prefers_whole_keys(self)
    }

    fn matches_whole_key(&self, key: &[u8]) -> bool {
        M::matches_whole_key(self, key)
    }

    fn has_comparable_states(&self) -> bool {
        M::has_comparable_states(self)
    }
}

/// The state of `matcher` after `bytes`.
pub(crate) fn run<M: Matcher + ?Sized>(matcher: &M, bytes: &[u8]) -> Option<M::State> {
    bytes.iter().try_fold(matcher.start(), |state, &byte| matcher.step(&state, byte))
}

/// Matches every key.
#[derive(Clone, Copy)]
pub(crate) struct Everything;

impl Matcher for Everything {
    type State = ();

    fn start(&self) {}

    #[inline(always)]
    fn step(&self, (): &(), _: u8) -> Option<()> {
        Some(())
    }

    #[inline(always)]
    fn is_match(&self, (): &()) -> bool {
        true
    }
}
