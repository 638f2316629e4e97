//! The keys that a regular expression matches.
//!
//! Most expressions have a small deterministic automaton, which a search runs along all keys at
//! once. For the others, such as `e.{14}$`, a full engine tests each candidate key.

mod dfa;
mod folding;
mod literals;
mod prefixes;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use regex_automata::util::primitives::StateID;
use regex_automata::{meta, nfa::thompson::WhichCaptures};
use regex_syntax::{ast, hir};

use super::Matcher;
use crate::fold::Folding;
use crate::meter::Meter;
use crate::{Error, Result};
use dfa::Dfa;
use prefixes::NumberedPrefixes;

/// An automaton of up to this many bytes takes a few milliseconds to make.
const SMALL_DFA_BYTES: usize = 512 << 10;
/// The most bytes in an automaton that is made because a program steps through the expression.
const LARGE_DFA_BYTES: usize = 16 << 20;
/// The most bytes in the full engine, and in its cache of states.
const ENGINE_BYTES: usize = 128 << 20;
/// An engine of this size takes a few milliseconds to compile.
const QUICK_ENGINE_BYTES: usize = 512 << 10;
const CACHE_BYTES: usize = 32 << 20;

/// Matches the keys in which a regular expression finds a match anywhere, like `grep` with lines.
///
/// The syntax is that of the `regex` crate, and `^` and `$` anchor it to the ends of the key.
///
/// ```
/// let set = colex::SetBuilder::from_iter(["nation", "national", "nations"]).build()?;
/// assert_eq!(set.search(colex::Regex::new("tion(s|al)$")?).count(), 2);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex {
    small_dfa: Option<Dfa>,
    required: Vec<Vec<u8>>,
    has_fixed_start: bool,
    shared: Arc<Shared>,
}

/// What is made only if it is needed.
struct Shared {
    syntax: hir::Hir,
    engine: OnceLock<Option<meta::Regex>>,
    /// For programs that step through an expression without a small automaton. No search does.
    large_dfa: OnceLock<Option<Dfa>>,
    prefixes: NumberedPrefixes,
}

/// A state of the expression's automaton, or `None` once it has found a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progress(Option<StateID>);

impl Progress {
    /// The bytes so far hold a match, so the rest of the key does not matter.
    const MATCHED: Self = Self(None);
}

impl Regex {
    /// Compiles `pattern`. A search then takes time linear in the bytes that it reads. Fails with
    /// [`Error::Invalid`] on bad syntax, and with [`Error::TooLarge`] if the compiled expression
    /// would take more than 128 MiB.
    pub fn new(pattern: &str) -> Result<Self> {
        Self::with_folding(pattern, Folding::default(), Meter::none())
    }

    /// The expression is for keys that are folded [for it](Folding::for_a_regex).
    pub(crate) fn with_folding(pattern: &str, folding: Folding, meter: &Meter) -> Result<Self> {
        let invalid = |problem: &dyn std::fmt::Display| Error::invalid(problem.to_string());
        let mut parser = ast::parse::ParserBuilder::new().empty_min_range(true).build();
        let mut parsed = parser.parse(pattern).map_err(|error| invalid(&error))?;
        if folding.accents {
            folding::fold(&mut parsed, folding.for_a_regex());
        }
        let mut translator = hir::translate::TranslatorBuilder::new();
        let mut translator = translator.utf8(false).case_insensitive(folding.case).build();
        let syntax = translator.translate(pattern, &parsed).map_err(|error| invalid(&error))?;
        meter.check()?;
        let regex = Self {
            small_dfa: Dfa::new(&syntax, SMALL_DFA_BYTES),
            required: literals::required_literals(&syntax),
            has_fixed_start: literals::has_fixed_start(&syntax),
            shared: Arc::new(Shared {
                syntax,
                engine: OnceLock::new(),
                large_dfa: OnceLock::new(),
                prefixes: NumberedPrefixes::default(),
            }),
        };
        if regex.small_dfa.is_none() {
            let engine = compile_under(&regex.shared.syntax, meter)?;
            regex.shared.engine.get_or_init(|| Some(engine));
        }
        meter.check().map(|()| regex)
    }

    /// The full engine, unless it would be too large.
    fn engine(&self) -> Option<&meta::Regex> {
        self.shared.engine.get_or_init(|| compile(&self.shared.syntax, ENGINE_BYTES)).as_ref()
    }

    /// The automaton to step through, if there is one.
    #[inline]
    fn dfa(&self) -> Option<&Dfa> {
        let large = || Dfa::new(&self.shared.syntax, LARGE_DFA_BYTES);
        self.small_dfa.as_ref().or_else(|| self.shared.large_dfa.get_or_init(large).as_ref())
    }

    /// Strings of which every match contains one, even where a walk is better than looking them up.
    pub(crate) fn literals(&self) -> &[Vec<u8>] {
        &self.required
    }

    /// Where it matches in `key`.
    pub(crate) fn find_all(&self, key: &[u8]) -> Vec<Range<usize>> {
        let matches = self.engine().into_iter().flat_map(|engine| engine.find_iter(key));
        matches.map(|found| found.range()).collect()
    }
}

/// Compiles the full engine, unless it would take more than `most_bytes`.
fn compile(syntax: &hir::Hir, most_bytes: usize) -> Option<meta::Regex> {
    let config = meta::Config::new()
        .utf8_empty(false)
        .which_captures(WhichCaptures::Implicit)
        .dfa(false)
        .nfa_size_limit(Some(most_bytes))
        .hybrid_cache_capacity(CACHE_BYTES);
    meta::Builder::new().configure(config).build_from_hir(syntax).ok()
}

/// Compiles the full engine for a query that `meter` may stop.
///
/// The compiler cannot be interrupted, but it gives up at a size limit. So the limit starts small and
/// doubles, and the meter is polled between the attempts.
fn compile_under(syntax: &hir::Hir, meter: &Meter) -> Result<meta::Regex> {
    let mut most_bytes = if meter.can_stop() { QUICK_ENGINE_BYTES } else { ENGINE_BYTES };
    while most_bytes <= ENGINE_BYTES {
        meter.check()?;
        if let Some(engine) = compile(syntax, most_bytes) {
            return Ok(engine);
        }
        most_bytes *= 2;
    }
    let what = "bytes in the compiled regular expression";
    Err(Error::TooLarge { what, limit: ENGINE_BYTES as u64 })
}

impl Matcher for Regex {
    type State = Progress;

    fn start(&self) -> Progress {
        self.dfa().map_or(NumberedPrefixes::EMPTY, Dfa::start)
    }

    #[inline]
    fn step(&self, progress: &Progress, byte: u8) -> Option<Progress> {
        match self.dfa() {
            Some(dfa) => dfa.step(progress, byte),
            None => self.shared.prefixes.extend(progress, byte),
        }
    }

    #[inline]
    fn is_match(&self, progress: &Progress) -> bool {
        match self.dfa() {
            Some(dfa) => dfa.is_match(progress),
            None => self.matches_whole_key(&self.shared.prefixes.bytes(progress)),
        }
    }

    fn required_substrings(&self) -> &[Vec<u8>] {
        if self.has_fixed_start && !self.prefers_whole_keys() { &[] } else { &self.required }
    }

    fn prefers_whole_keys(&self) -> bool {
        self.small_dfa.is_none()
    }

    fn matches_whole_key(&self, key: &[u8]) -> bool {
        match self.small_dfa {
            Some(_) => super::run(self, key).is_some_and(|progress| self.is_match(&progress)),
            None => self.engine().is_some_and(|engine| engine.is_match(key)),
        }
    }
}

impl std::fmt::Debug for Regex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Regex").finish_non_exhaustive()
    }
}
