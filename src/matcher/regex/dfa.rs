//! An expression as a deterministic automaton.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{primitives::StateID, start};
use regex_syntax::hir::Hir;

use super::Progress;

/// A deterministic automaton is nearly always at least this many times as large as the
/// nondeterministic one that it is made from. So an expression that is far too large is refused
/// before the slow stage.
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
        let Some(state) = progress.0 else { return Some(Progress::MATCHED) };
        let next = self.dfa.next_state(state, byte);
        if self.dfa.is_dead_state(next) {
            None
        } else if self.dfa.is_match_state(next) {
            Some(Progress::MATCHED)
        } else {
            Some(Progress(Some(next)))
        }
    }

    #[inline]
    pub fn is_match(&self, progress: &Progress) -> bool {
        progress.0.is_none_or(|state| self.dfa.is_match_state(self.dfa.next_eoi_state(state)))
    }
}
