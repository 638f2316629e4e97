//! One condition of a query, ready to be checked against a whole key.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::Relation;
use super::boundary::Boundary;
use super::glob::Glob;
use crate::automaton::Ends;
use crate::fold::{FoldedText, Folding, Strays, Unit};
use crate::matcher::{Literal, Matcher};
#[cfg(feature = "fuzzy")]
use crate::matcher::{Near, NearAnywhere};

/// The texts in a test are already folded.
#[derive(Clone)]
pub(super) enum Test {
    Equals(Vec<u8>),
    StartsWith(Vec<u8>),
    PrefixOf(AffixText),
    SuffixOf(AffixText),
    /// The key contains the text, or ends with it.
    Finder(Literal),
    /// The key starts with, contains or ends with the text, and that match lies between boundaries.
    Bounded(Relation, Literal, Boundary),
    Glob(Glob),
    /// A regular expression, and the folding to apply to keys before matching it.
    #[cfg(feature = "regex")]
    Regex(Box<crate::Regex>, Folding),
    #[cfg(feature = "fuzzy")]
    Near(Near),
    #[cfg(feature = "fuzzy")]
    NearAnywhere(NearAnywhere),
    Not(Box<Test>),
    /// The key passes at least one of the two tests.
    Either(Box<[Test; 2]>),
}

/// A text that keys have to be a prefix or a suffix of.
#[derive(Clone)]
pub(super) struct AffixText {
    pub text: Vec<u8>,
    /// For each key length, whether a key of that length ends at a boundary. It is empty if all
    /// lengths do.
    allowed_lens: Vec<bool>,
}

/// Reusable buffers for testing keys.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    units: Vec<Unit>,
    pub(super) folded: FoldedText,
}

impl AffixText {
    fn new(relation: Relation, text: &[u8], folding: Folding, boundary: &Boundary) -> Self {
        let folded = FoldedText::new(text, folding, Strays::Escaped);
        let whole = folded.bytes.len();
        let mut allowed_lens = Vec::new();
        if *boundary != Boundary::Anywhere {
            allowed_lens.extend((0..=whole).map(|len| {
                let other_end = if relation == Relation::PrefixOf { len } else { whole - len };
                len == whole || boundary.is_at(text, &folded, other_end)
            }));
        }
        Self { text: folded.bytes, allowed_lens }
    }

    fn allows(&self, key: &[u8]) -> bool {
        self.allowed_lens.get(key.len()) != Some(&false)
    }
}

impl Test {
    /// Returns the test for the keys that have `relation` to `text`.
    pub fn literal(relation: Relation, text: &[u8], folding: Folding, boundary: &Boundary) -> Self {
        let mut buffer = Vec::new();
        let folded = folding.text(text, Strays::Escaped, &mut buffer);
        match relation {
            Relation::Equals => Self::Equals(folded.to_vec()),
            Relation::PrefixOf => Self::PrefixOf(AffixText::new(relation, text, folding, boundary)),
            Relation::SuffixOf => Self::SuffixOf(AffixText::new(relation, text, folding, boundary)),
            _ if *boundary != Boundary::Anywhere => {
                Self::Bounded(relation, Literal::new(folded, Ends::Anywhere), boundary.clone())
            }
            Relation::StartsWith => Self::StartsWith(folded.to_vec()),
            Relation::EndsWith => Self::Finder(Literal::new(folded, Ends::AtKey)),
            Relation::Contains => Self::Finder(Literal::new(folded, Ends::Anywhere)),
        }
    }

    /// Returns the worst-case cost per key byte, relative to a simple comparison.
    pub fn weight(&self) -> u64 {
        /// A single key can take any amount of time, so this weight makes the meter be polled after
        /// every key.
        #[cfg(feature = "regex")]
        const FULL_REGEX_ENGINE: u64 = crate::meter::POLL_INTERVAL.0;
        match self {
            Self::Glob(glob) => glob.len() as u64,
            #[cfg(feature = "regex")]
            Self::Regex(regex, _) if regex.prefers_whole_keys() => FULL_REGEX_ENGINE,
            #[cfg(feature = "fuzzy")]
            Self::Near(near) => 2 * u64::from(near.limit()) + 1,
            #[cfg(feature = "fuzzy")]
            Self::NearAnywhere(near) => near.len() as u64,
            Self::Not(test) => test.weight(),
            Self::Either(tests) => tests.iter().map(Self::weight).sum(),
            _ => 1,
        }
        .max(1)
    }

    /// Whether `key` passes the test, in a query with `folding`.
    pub fn passes(&self, key: &[u8], folding: Folding, scratch: &mut Scratch) -> bool {
        let buffer = &mut scratch.bytes;
        match self {
            Self::Equals(text) => folding.text(key, Strays::Escaped, buffer) == text,
            Self::StartsWith(text) => folding.text(key, Strays::Escaped, buffer).starts_with(text),
            Self::PrefixOf(affixes) => {
                let key = folding.text(key, Strays::Escaped, buffer);
                affixes.text.starts_with(key) && affixes.allows(key)
            }
            Self::SuffixOf(affixes) => {
                let key = folding.text(key, Strays::Escaped, buffer);
                affixes.text.ends_with(key) && affixes.allows(key)
            }
            Self::Finder(literal) => {
                literal.matches_whole_key(folding.text(key, Strays::Escaped, buffer))
            }
            Self::Bounded(..) => {
                scratch.folded.replace(key, folding, Strays::Escaped);
                !self.matches_in(key, &scratch.folded).is_empty()
            }
            Self::Glob(glob) => glob.matches(key, &mut scratch.units),
            #[cfg(feature = "regex")]
            Self::Regex(regex, folding) => {
                regex.matches_whole_key(folding.text(key, Strays::Raw, buffer))
            }
            #[cfg(feature = "fuzzy")]
            Self::Near(_) | Self::NearAnywhere(_) => self.distance(key, folding).is_some(),
            Self::Not(test) => !test.passes(key, folding, scratch),
            Self::Either(tests) => tests.iter().any(|test| test.passes(key, folding, scratch)),
        }
    }

    /// Returns the distance of `key`, if this kind of test measures one.
    pub fn distance(&self, key: &[u8], folding: Folding) -> Option<u32> {
        match self {
            Self::PrefixOf(affixes) | Self::SuffixOf(affixes) => {
                let covered = folding.text(key, Strays::Escaped, &mut Vec::new()).len();
                Some(u32::try_from(affixes.text.len().saturating_sub(covered)).unwrap_or(u32::MAX))
            }
            #[cfg(feature = "fuzzy")]
            Self::Near(near) => near.distance_of(key),
            #[cfg(feature = "fuzzy")]
            Self::NearAnywhere(near) => near.distance_of(key),
            Self::Either(tests) => {
                tests.iter().filter_map(|test| test.distance(key, folding)).min()
            }
            _ => None,
        }
    }

    /// Returns the byte ranges of the key that the test's literal matches, if the test has a
    /// literal.
    pub fn matches_in(&self, key: &[u8], folded: &FoldedText) -> Vec<Range<usize>> {
        let key_len = folded.bytes.len();
        let (relation, literal, boundary) = match self {
            Self::StartsWith(text) => return Vec::from_iter(Some(0..text.len())),
            Self::Finder(literal) if literal.ends() == Ends::AtKey => {
                (Relation::EndsWith, literal, None)
            }
            Self::Finder(literal) => (Relation::Contains, literal, None),
            Self::Bounded(relation, literal, boundary) => (*relation, literal, Some(boundary)),
            _ => return Vec::new(),
        };
        let is_allowed = |at| boundary.is_none_or(|boundary| boundary.allows(key, folded, at));
        let fits = |bytes: &Range<usize>| {
            (relation != Relation::StartsWith || bytes.start == 0)
                && (relation != Relation::EndsWith || bytes.end == key_len)
                && is_allowed(bytes.start)
                && is_allowed(bytes.end)
        };
        literal.occurrences_in(&folded.bytes).filter(fits).collect()
    }
}
