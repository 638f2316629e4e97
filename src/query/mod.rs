//! Queries: conditions on keys, and what to ignore when comparing them.
//!
//! A [`Query`] only describes a search. A [`Plan`] is a compiled query. It tests keys, and tells
//! the planner which literals every match must contain.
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

/// A list of conditions. A key matches the query if it meets all of them.
///
/// Pass a query to a method such as [`find`](crate::Dictionary::find),
/// [`highest`](crate::Dictionary::highest), [`nearest`](crate::Dictionary::nearest) or
/// [`scan`](crate::Dictionary::scan). The dictionary chooses the cheapest way to answer it, so the
/// order of the conditions only affects a key's [distance](crate::Entry::distance). Setting an
/// option or a bound again replaces its earlier value.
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

/// How a key relates to a text.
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
    /// Returns a query that matches every key.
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

    /// Requires the key to equal `text`. If case or accents are ignored, several keys can.
    pub fn equals(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::Equals), text.as_ref())
    }

    /// Requires the key to start with `prefix`.
    pub fn starts_with(self, prefix: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::StartsWith), prefix.as_ref())
    }

    /// Requires the key to end with `suffix`.
    pub fn ends_with(self, suffix: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::EndsWith), suffix.as_ref())
    }

    /// Requires the key to contain `pattern`. With several patterns, the search starts from the
    /// rarest.
    pub fn contains(self, pattern: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::Contains), pattern.as_ref())
    }

    /// Requires the key not to contain `pattern`. The index cannot search for such keys, so this
    /// only filters the keys that the other conditions find.
    pub fn excludes(self, pattern: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Excludes, pattern.as_ref())
    }

    /// Requires the key to be a prefix of `text`. The key's [distance](crate::Entry::distance) is
    /// the number of bytes of `text` that are left over, so the longest key is the nearest.
    pub fn prefix_of(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::PrefixOf), text.as_ref())
    }

    /// Requires the key to be a suffix of `text`. Its distance is as in
    /// [`prefix_of`](Self::prefix_of).
    pub fn suffix_of(self, text: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Literal(Relation::SuffixOf), text.as_ref())
    }

    /// Requires the whole key to match `glob`.
    ///
    /// | in the glob | matches |
    /// |---|---|
    /// | `*` | any text, slashes included |
    /// | `?` | any one character |
    /// | `[abc]`, `[a-z]`, `[[:digit:]]` | one character of those |
    /// | `[!abc]`, `[^abc]` | one character other than those |
    /// | `\*` | the character after the backslash |
    ///
    /// An unclosed `[` matches itself. A glob may have up to 65,536 bytes.
    pub fn glob(self, glob: impl AsRef<[u8]>) -> Self {
        self.with(ConditionKind::Glob, glob.as_ref())
    }

    /// Requires the regular expression `pattern` to match somewhere in the key. See
    /// [`Regex`](crate::Regex).
    #[cfg(feature = "regex")]
    pub fn regex(self, pattern: impl AsRef<str>) -> Self {
        self.with(ConditionKind::Regex, pattern.as_ref().as_bytes())
    }

    /// Requires the key to be at most `distance` edits from `text`. The number of edits becomes the
    /// key's [distance](crate::Entry::distance). `distance` may be up to 15.
    ///
    /// An edit inserts, deletes or replaces one character, or [swaps](Self::swaps) two adjacent
    /// ones.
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

    /// Requires some prefix of the key to be [`near`](Self::near) `text`. The key's distance is
    /// that of its nearest prefix.
    #[cfg(feature = "fuzzy")]
    pub fn starts_near(self, text: impl AsRef<[u8]>, distance: u32) -> Self {
        self.with(ConditionKind::Near { distance, prefix: true }, text.as_ref())
    }

    /// Requires some substring of the key to be [`near`](Self::near) `text`. The key's distance is
    /// that of its nearest substring.
    #[cfg(feature = "fuzzy")]
    pub fn contains_near(self, text: impl AsRef<[u8]>, distance: u32) -> Self {
        self.with(ConditionKind::NearAnywhere { distance }, text.as_ref())
    }

    /// Sets whether swapping two adjacent characters counts as one edit (the default) or as two.
    /// Swapped characters cannot be edited again, so this is the *optimal string alignment*
    /// distance.
    #[cfg(feature = "fuzzy")]
    pub fn swaps(self, swaps: bool) -> Self {
        Self { swaps, ..self }
    }

    /// Sets whether the conditions ignore case, using Unicode's simple case folding. For example,
    /// `ẞ` equals `ß`, but `SS` does not.
    #[cfg(feature = "unicode")]
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.folding.case = ignore;
        self
    }

    /// Sets whether the conditions ignore accents and strokes, so that `zolw` equals `żółw`. This
    /// also makes composed and decomposed characters equal. A Hangul syllable is one character in
    /// either form.
    ///
    /// When case or accents are ignored, a byte that is not UTF-8 only matches itself.
    #[cfg(feature = "unicode")]
    pub fn ignore_accents(mut self, ignore: bool) -> Self {
        self.folding.accents = ignore;
        self
    }

    /// Sets whether the conditions ignore case, accents, and other differences that people do not
    /// type. For example, `giessen` equals `Gießen`, `xi'an` equals `Xi’an`, and `らじお` equals
    /// `ラジオ`.
    ///
    /// A wildcard or an edit may treat a character such as `ß` as either one or two characters.
    #[cfg(feature = "unicode")]
    pub fn loose(mut self, loose: bool) -> Self {
        self.folding.loose = loose;
        self
    }

    /// Sets whether matches must start and end at word boundaries. This applies to the keys that
    /// [`scan`](crate::Dictionary::scan) finds, and to the same conditions as
    /// [`boundary`](Self::boundary). Passing `true` replaces an earlier `boundary`.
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

    /// Requires matches to start and end next to `separator`, or at an end of the text being
    /// searched.
    ///
    /// For [`prefix_of`](Self::prefix_of) and [`suffix_of`](Self::suffix_of), that is the text that
    /// you pass to them. For `starts_with`, `ends_with`, `contains` and `excludes`, it is the key.
    /// The separator is folded like the rest of the query, and it is an error if nothing of it
    /// remains.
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

    /// Requires the key to be within `bounds`. Bounds always compare raw bytes, whatever the query
    /// ignores. This replaces both earlier bounds, including an earlier [`after`](Self::after).
    pub fn range<K: AsRef<[u8]>>(self, bounds: impl KeyRange<K>) -> Self {
        let owned = |bound: Bound<&K>| bound.map(|key| key.as_ref().to_vec());
        Self { lower: owned(bounds.start_bound()), upper: owned(bounds.end_bound()), ..self }
    }

    /// Requires the key to come after `key` in byte order. This replaces an earlier lower bound.
    ///
    /// Pass the last key of one page of [`find`](crate::Dictionary::find) to get the next page.
    /// Rankings are not in byte order, so to page through one, keep its iterator or `skip` the
    /// earlier results.
    pub fn after(self, key: impl AsRef<[u8]>) -> Self {
        Self { lower: Bound::Excluded(key.as_ref().to_vec()), ..self }
    }

    /// Lets a [`Watchdog`](crate::Watchdog) stop the query, for example at a deadline.
    pub fn meter(self, meter: &Meter) -> Self {
        Self { meter: meter.clone(), ..self }
    }
}
