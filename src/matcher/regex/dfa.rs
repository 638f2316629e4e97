//! An expression as a deterministic automaton.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{primitives::StateID, start};
use regex_syntax::hir::Hir;

use super::Progress;

/// Few states of a nondeterministic automaton become fewer bytes than this in a deterministic one.
/// So an expression that is far too large is refused before the slow stage.
const GROWTH: usize = 8;

#[derive(Clone)]
pub(super) struct Dfa {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

impl Dfa {
    /// The automaton of `syntax`, unless that would take more than `most_bytes` or would have to
    /// find Unicode word boundaries.
    pub fn new(syntax: &Hir, most_bytes: usize) -> Option<Self> {
        if syntax.properties().look_set().contains_word_unicode() {
            return None;
        }
        let config = thompson::Config::new()
            .utf8(false)
            .which_captures(thompson::WhichCaptures::None)
            .nfa_size_limit(Some(most_bytes / GROWTH));
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(syntax).ok()?;
        let config = dense::Config::new()
            .start_kind(StartKind::Unanchored)
            .accelerate(false)
            .dfa_size_limit(Some(most_bytes))
            .determinize_size_limit(Some(most_bytes));
        let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;
        let start = dfa.start_state(&start::Config::new()).ok()?;
        Some(Self { dfa, start })
    }

    pub fn start(&self) -> Progress {
        Progress(Some(self.start))
    }

    #[inline]
    pub fn step(&self, progress: &Progress, byte: u8) -> Option<Progress> {
        let next = progress.0.map(|state| self.dfa.next_state(state, byte));
        match next {
            Some(state) if self.dfa.is_dead_state(state) => None,
            _ => Some(Progress(next.filter(|&state| !self.dfa.is_match_state(state)))),
        }
    }

    #[inline]
    pub fn is_match(&self, progress: &Progress) -> bool {
        progress.0.is_none_or(|state| self.dfa.is_match_state(self.dfa.next_eoi_state(state)))
    }
}
