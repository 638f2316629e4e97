//! The keys that a regular expression matches.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{primitives::StateID, start};
use regex_syntax::hir::literal::{Extractor, Seq};
use regex_syntax::hir::{Hir, HirKind, Look};

use super::Matcher;
use crate::{Error, Result};

/// The most memory that each stage of compiling an expression may take.
const MAX_BYTES: usize = 16 << 20;
/// The most alternatives worth looking up in the substring index.
const MAX_LITERALS: usize = 32;

/// Matches the keys in which a regular expression finds a match, as `grep` does with lines.
///
/// The syntax is that of the `regex` crate, and `^` and `$` anchor it to the ends of the key. A
/// word boundary has to be the ASCII one, `(?-u:\b)`.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["nation", "national", "nations"]).build()?;
/// assert_eq!(set.search(colex::Regex::new("tion(s|al)$")?).count(), 2);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
    required: Vec<Vec<u8>>,
}

/// A state of the expression's automaton, or `None` once it has found a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progress(Option<StateID>);

impl Regex {
    /// Compiles `pattern` to a deterministic automaton, so that each byte of a search takes
    /// constant time. Fails with [`Error::Invalid`] on bad syntax, and with [`Error::TooLarge`]
    /// if the automaton would take more than 16 MiB.
    pub fn new(pattern: &str) -> Result<Self> {
        let invalid =
            |problem: &dyn std::fmt::Display| Error::Invalid { problem: problem.to_string() };
        let too_large = || Error::TooLarge {
            what: "bytes in the regular expression's automaton",
            limit: MAX_BYTES as u64,
        };
        let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
        let syntax = parser.parse(pattern).map_err(|error| invalid(&error))?;
        if syntax.properties().look_set().contains_word_unicode() {
            return Err(invalid(
                &r"Unicode word boundaries are not supported: write (?-u:\b) for an ASCII one",
            ));
        }
        let config = thompson::Config::new()
            .utf8(false)
            .which_captures(thompson::WhichCaptures::None)
            .nfa_size_limit(Some(MAX_BYTES));
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(&syntax);
        let nfa = nfa
            .map_err(|error| error.size_limit().map_or_else(|| invalid(&error), |_| too_large()))?;
        let config = dense::Config::new()
            .start_kind(StartKind::Unanchored)
            .accelerate(false)
            .dfa_size_limit(Some(MAX_BYTES))
            .determinize_size_limit(Some(MAX_BYTES));
        let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa);
        let dfa = dfa.map_err(|error| {
            if error.is_size_limit_exceeded() { too_large() } else { invalid(&error) }
        })?;
        let start = dfa.start_state(&start::Config::new()).map_err(|error| invalid(&error))?;
        Ok(Self { dfa, start, required: required_literals(&syntax) })
    }
}

/// The most selective set of strings of which every match contains one.
fn required_literals(syntax: &Hir) -> Vec<Vec<u8>> {
    let prefixes = |syntax: &Hir| {
        Some(Extractor::new().extract(syntax)).filter(|set| set.min_literal_len() > Some(0))
    };
    if syntax.properties().look_set_prefix().contains(Look::Start) && prefixes(syntax).is_some() {
        // Walking from the root rules out nearly every key at once.
        return Vec::new();
    }
    let mut inner = syntax;
    while let HirKind::Capture(group) = inner.kind() {
        inner = &group.sub;
    }
    let parts = match inner.kind() {
        HirKind::Concat(parts) => parts,
        _ => std::slice::from_ref(inner),
    };
    // Any few consecutive parts must match somewhere, so their prefixes are candidates.
    const PARTS: usize = 8;
    let spans = (0..parts.len())
        .flat_map(|start| (start + 1..=parts.len().min(start + PARTS)).map(move |end| start..end));
    let candidates =
        spans.take(PARTS * 64).filter_map(|span| prefixes(&Hir::concat(parts[span].to_vec())));
    let best = candidates
        .filter(|set| set.len() <= Some(MAX_LITERALS))
        .max_by_key(|set| (set.min_literal_len(), std::cmp::Reverse(set.len())));
    let literals = best.as_ref().and_then(Seq::literals).unwrap_or_default();
    literals.iter().map(|literal| literal.as_bytes().to_vec()).collect()
}

impl Matcher for Regex {
    type State = Progress;

    fn start(&self) -> Progress {
        Progress(Some(self.start))
    }

    #[inline]
    fn step(&self, progress: &Progress, byte: u8) -> Option<Progress> {
        let next = progress.0.map(|state| self.dfa.next_state(state, byte));
        match next {
            Some(state) if self.dfa.is_dead_state(state) => None,
            _ => Some(Progress(next.filter(|&state| !self.dfa.is_match_state(state)))),
        }
    }

    #[inline]
    fn is_match(&self, progress: &Progress) -> bool {
        progress.0.is_none_or(|state| self.dfa.is_match_state(self.dfa.next_eoi_state(state)))
    }

    fn required_substrings(&self) -> &[Vec<u8>] {
        &self.required
    }
}

impl std::fmt::Debug for Regex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Regex").field("bytes", &self.dfa.memory_usage()).finish_non_exhaustive()
    }
}
