//! What to look for: conditions on keys, and what to ignore in comparing them.
//!
//! A [`Query`] only describes. A [`Plan`] is a query compiled: it tests keys, and tells the
//! planner which literals the matching ones must have.
//!
//! | file | job |
//! |---|---|
//! | `plan`, `compile` | a plan, and making one of a query |
//! | `test`, `glob`, `boundary`, `open_tests` | checking a whole key |
//! | `highlight` | where in a key the patterns match |
//! | `typed` | how well a key fits the text of a search box |

mod boundary;
mod compile;
mod glob;
mod highlight;
mod key_range;
mod open_tests;
mod plan;
mod test;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod typed;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Bound;

pub(crate) use boundary::Boundary;
pub use key_range::KeyRange;
pub(crate) use open_tests::{Filter, OpenTests};
pub(crate) use plan::{Plan, RequiredLiteral};
pub(crate) use test::Scratch;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
pub(crate) use typed::{Fit, Group, Typed};

use crate::error::Quoted;
use crate::fold::Folding;
use crate::meter::Meter;

/// Conditions that a key has to meet, all of them.
///
/// Pass it to a method such as [`find`](crate::Dictionary::find), [`highest`](crate::Dictionary::highest),
/// [`nearest`](crate::Dictionary::nearest) or [`scan`](crate::Dictionary::scan), which chooses the
/// cheapest way through the index. The order of the conditions matters only to a key's
/// [distance](crate::Entry::distance). An option or a bound replaces an earlier one of its kind.
///
/// ```
/// use colex::{Query, SetBuilder};
///
/// let paths = ["lib/python3/numpy/core.py", "lib/python3/os.py", "share/numpy.txt"];
/// let paths = SetBuilder::from_iter(paths).build()?;
/// let query = Query::new().contains("python3").contains("numpy").glob("*.py");
/// assert_eq!(paths.find(&query)?.collect::<Vec<_>>(), [b"lib/python3/numpy/core.py"]);
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    conditions: Vec<Condition>,
    folding: Folding,
    boundary: Boundary,
    #[cfg(feature = "fuzzy")]
    swaps: bool,
    lower: Bound<Vec<u8>>,
    upper: Bound<Vec<u8>>,
    meter: Meter,
}

#[derive(Clone)]
struct Condition {
    kind: ConditionKind,
    text: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
enum ConditionKind {
    Literal(Relation),
    Excludes,
    Glob,
    #[cfg(feature = "regex")]
    Regex,
    #[cfg(feature = "fuzzy")]
    Near {
        distance: u32,
        prefix: bool,
    },
    #[cfg(feature = "fuzzy")]
    NearAnywhere {
        distance: u32,
    },
}

/// How a key stands to a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equals,
    StartsWith,
    EndsWith,
    Contains,
    PrefixOf,
    SuffixOf,
}

impl fmt::Debug for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {}", self.kind, Quoted(&self.text))
    }
}

impl Default for Query {
    fn default() -> Self {
        Self::new()
    }
}

impl Query {
    /// A query that every key meets.
    pub fn new() -> Self {
        Self {
            conditions: Vec::new(),
            folding: Folding::default(),
            boundary: Boundary::Anywhere,
            #[cfg(feature = "fuzzy")]
            swaps: true,
            lower: Bound::Unbounded,
            upper: Bound::Unbounded,
            meter: Meter::default(),
        }
    }

    fn with(mut self, kind: ConditionKind, text: &[u8]) -> Self {
        self.conditions.push(Condition { kind, text: text.to_vec() });
        self
    }

    /// The key is `text`. Several keys can be, if case or accents are ignored.
    pub fn equals(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::Equals), text.as_ref())
    }

    /// The key starts with `prefix`.
    pub fn starts_with(self, prefix: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::StartsWith), prefix.as_ref())
    }

    /// The key ends with `suffix`.
    pub fn ends_with(self, suffix: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::EndsWith), suffix.as_ref())
    }

    /// The key contains `pattern`. Of several patterns, the search starts from the rarest.
    pub fn contains(self, pattern: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::Contains), pattern.as_ref())
    }

    /// The key does not contain `pattern`. The index cannot find such keys, so this only sifts what
    /// the other conditions find.
    pub fn excludes(self, pattern: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Excludes, pattern.as_ref())
    }

    /// `text` starts with the key. The key's [distance](crate::Entry::distance) is the number of
    /// bytes that it leaves over, so the longest key is the nearest.
    pub fn prefix_of(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::PrefixOf), text.as_ref())
    }

    /// `text` ends with the key, whose distance is as for [`prefix_of`](Self::prefix_of).
    pub fn suffix_of(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::SuffixOf), text.as_ref())
    }

    /// The whole key matches `glob`.
    ///
    /// | in the glob | matches |
    /// |---|---|
    /// | `*` | any text, slashes included |
    /// | `?` | any one character |
    /// | `[abc]`, `[a-z]`, `[[:digit:]]` | one character of those |
    /// | `[!abc]`, `[^abc]` | one character other than those |
    /// | `\*` | the character after the backslash |
    ///
    /// A `[` that is never closed stands for itself. A glob has at most 65,536 bytes.
    pub fn glob(self, glob: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Glob, glob.as_ref())
    }

    /// The regular expression `pattern` matches somewhere in the key: see [`Regex`](crate::Regex).
    #[cfg(feature = "regex")]
    pub fn regex(self, pattern: impl AsRef<str>) -> Self {
        self.with(ConditionKind::Regex, pattern.as_ref().as_bytes())
    }

    /// At most `distance` edits turn the key into `text`, and their number is the key's
    /// [distance](crate::Entry::distance). The limit is 15.
    ///
    /// An edit inserts, deletes or replaces one character, or [swaps](Self::swaps) two neighbours.
    ///
    /// ```
    /// use colex::{MapBuilder, Query};
    ///
    /// let counts = MapBuilder::from_iter([("tea", 7), ("ten", 9), ("the", 50)]).build()?;
    /// let mut suggestions = counts.nearest(&Query::new().near("teh", 2))?;
    /// assert_eq!(suggestions.next(), Some((b"the".to_vec(), 50)));
    /// # Ok::<(), colex::Error>(())
    /// ```
    #[cfg(feature = "fuzzy")]
    pub fn near(self, text: impl AsRef<[u8]>, distance: u32) -> Self {
        self.with(ConditionKind::Near { distance, prefix: false }, text.as_ref())
    }

    /// Some prefix of the key is [`near`](Self::near) `text`. The key's distance is that of its
    /// nearest prefix.
    #[cfg(feature = "fuzzy")]
    pub fn starts_near(self, text: impl AsRef<[u8]>, distance: u32) -> Self {
        self.with(ConditionKind::Near { distance, prefix: true }, text.as_ref())
    }

    /// The key contains something that is [`near`](Self::near) `text`. The key's distance is that of its
    /// nearest piece.
    #[cfg(feature = "fuzzy")]
    pub fn contains_near(self, text: impl AsRef<[u8]>, distance: u32) -> Self {
        self.with(ConditionKind::NearAnywhere { distance }, text.as_ref())
    }

    /// Whether swapping two neighbouring characters is one edit, as it is by default, or two.
    /// Swapped characters are not edited again: this is the *optimal string alignment* distance.
    #[cfg(feature = "fuzzy")]
    pub fn swaps(self, swaps: bool) -> Self {
        Self { swaps, ..self }
    }

    /// Whether the conditions ignore case, by Unicode's simple case folding. So `ẞ` equals `ß`,
    /// but `SS` does not.
    #[cfg(feature = "unicode")]
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.folding.case = ignore;
        self
    }

    /// Whether the conditions ignore accents and strokes, so that `zolw` equals `żółw`. Composed
    /// and decomposed characters are then equal too, and a Hangul syllable is one character either way.
    ///
    /// While case or accents are ignored, a byte that is not UTF-8 matches only such a byte.
    #[cfg(feature = "unicode")]
    pub fn ignore_accents(mut self, ignore: bool) -> Self {
        self.folding.accents = ignore;
        self
    }

    /// Whether the conditions ignore case, accents, and all else that people cannot or do not type.
    /// So `giessen` equals `Gießen`, `xi'an` equals `Xi’an`, and `らじお` equals `ラジオ`.
    ///
    /// A wildcard or an edit may take a character such as `ß` as one or as two.
    #[cfg(feature = "unicode")]
    pub fn loose(mut self, loose: bool) -> Self {
        self.folding.loose = loose;
        self
    }

    /// Whether a match may neither start nor end within a word. That holds for the keys that a
    /// [`scan`](crate::Dictionary::scan) finds, and for the conditions of [`boundary`](Self::boundary),
    /// which `true` replaces.
    ///
    /// A word is a run of letters and digits. In a script that is written without spaces, such as
    /// Chinese or Thai, a match may start and end between any two characters.
    #[cfg(feature = "unicode")]
    pub fn whole_words(self, whole_words: bool) -> Self {
        match self.boundary {
            _ if whole_words => Self { boundary: Boundary::Words, ..self },
            Boundary::Words => Self { boundary: Boundary::Anywhere, ..self },
            _ => self,
        }
    }

    /// A match may start and end only beside `separator`, or at an end of the text that it is in.
    ///
    /// That text is the one given to [`prefix_of`](Self::prefix_of) and [`suffix_of`](Self::suffix_of), and
    /// the key for `starts_with`, `ends_with`, `contains` and `excludes`. What the query
    /// ignores, it ignores in the separator too. If that leaves nothing of it, the query is an error.
    ///
    /// ```
    /// let blocked = colex::SetBuilder::from_iter(["pple.com", "ads.test"]).build()?;
    /// let domain_of = |host| colex::Query::new().boundary(".").suffix_of(host);
    /// assert_eq!(blocked.find(&domain_of("apple.com"))?.count(), 0);
    /// assert_eq!(blocked.find(&domain_of("x.ads.test"))?.count(), 1);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn boundary(self, separator: impl AsRef<[u8]>) -> Self {
        Self { boundary: Boundary::Separator(separator.as_ref().to_vec()), ..self }
    }

    /// The key is within `bounds` in byte order, whatever is ignored. It replaces both
    /// earlier bounds, and so also an earlier [`after`](Self::after).
    pub fn range<K: AsRef<[u8]>>(self, bounds: impl KeyRange<K>) -> Self {
        let owned = |bound: Bound<&K>| bound.map(|key| key.as_ref().to_vec());
        Self { lower: owned(bounds.start_bound()), upper: owned(bounds.end_bound()), ..self }
    }

    /// The key comes after `key` in byte order. It replaces an earlier lower bound.
    ///
    /// Given the last key of one page of [`find`](crate::Dictionary::find), it gives the next page.
    /// A ranking is not in byte order, so for its next page keep the iterator, or `skip` the earlier ones.
    pub fn after(self, key: impl AsRef<[u8]>) -> Self {
        Self { lower: Bound::Excluded(key.as_ref().to_vec()), ..self }
    }

    /// Lets a [`Watchdog`](crate::Watchdog) stop the query, for example at a deadline.
    pub fn meter(self, meter: &Meter) -> Self {
        Self { meter: meter.clone(), ..self }
    }
}
