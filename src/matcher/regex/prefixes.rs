//! The last resort for stepping through an expression that has no deterministic automaton.
//!
//! The state is then the bytes so far. A state has to be small, so it holds their number in a trie.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use regex_automata::util::primitives::StateID;

use super::Progress;

/// Gives each string a number when it is first met. The empty string has 0.
#[derive(Default)]
pub(super) struct NumberedPrefixes(Mutex<PrefixTrie>);

#[derive(Default)]
struct PrefixTrie {
    children: HashMap<(StateID, u8), StateID>,
    /// For each string but the empty one, the number of the rest before its last byte, and that byte.
    parents: Vec<(StateID, u8)>,
}

impl NumberedPrefixes {
    pub const EMPTY: Progress = Progress(Some(StateID::ZERO));

    fn trie(&self) -> MutexGuard<'_, PrefixTrie> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of `prefix` followed by `byte`.
    pub fn extend(&self, prefix: &Progress, byte: u8) -> Option<Progress> {
        let mut trie = self.trie();
        let edge = (prefix.0?, byte);
        let unused = StateID::new(trie.parents.len() + 1).ok()?;
        let number = *trie.children.entry(edge).or_insert(unused);
        if number == unused {
            trie.parents.push(edge);
        }
        Some(Progress(Some(number)))
    }

    pub fn bytes(&self, prefix: &Progress) -> Vec<u8> {
        let trie = self.trie();
        let mut bytes = Vec::new();
        let mut number = prefix.0.unwrap_or_default();
        while let Some(&(parent, byte)) = trie.parents.get(number.as_usize().wrapping_sub(1)) {
            bytes.push(byte);
            number = parent;
        }
        bytes.reverse();
        bytes
    }
}
