//! The methods of [`Dictionary`] that take a [`Query`].

use super::Dictionary;
#[cfg(doc)]
use crate::Entry;
use crate::entry::Source;
use crate::list::Scan;
use crate::planner::Goal;
use crate::query::Plan;
use crate::search::{Affixes, Best, Farthest, Found, Listing, Ranked};
use crate::{Query, Result, Value};

/// # Queries
///
/// These methods fail only if the query is malformed, exceeds a limit, or has been
/// [stopped](crate::Watchdog).
impl<V: Value> Dictionary<'_, V> {
    /// Returns the keys that match `query`, in byte order.
    ///
    /// The search starts from the query's prefix or its rarest pattern, or walks the trie if that
    /// is cheaper. For a common pattern, the first few keys arrive without finding all the others.
    /// If the query is a single exact pattern, `count` does not have to extract any keys.
    pub fn find(&self, query: &Query) -> Result<Found<'_, V>> {
        Ok(Found::of(Listing::new(self.view(), Plan::new(query)?.into(), Goal::ListInOrder)))
    }

    /// Counts the keys that match `query`. Unlike `count` on an iterator, the result is not limited
    /// to a `usize`.
    pub fn count_keys(&self, query: &Query) -> Result<u64> {
        Ok(Listing::new(self.view(), Plan::new(query)?.into(), Goal::Count).count_rest())
    }

    /// Returns the keys that match `query`, highest value or weight first. Ties are in byte order.
    ///
    /// The first few results arrive without extracting the other keys. A key with several values is
    /// returned once for each. Without [weights](Self::has_weights), all keys tie.
    ///
    /// ```
    /// let map = colex::MapBuilder::from_iter([("oat", 7), ("oak", 9), ("boat", 20)]).build()?;
    /// let mut best = map.highest(&colex::Query::new().contains("at"))?;
    /// assert_eq!(best.next(), Some((b"boat".to_vec(), 20)));
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn highest(&self, query: &Query) -> Result<Ranked<'_, V>> {
        Ok(Ranked::of(Best::by_value(self.view(), Plan::new(query)?.into())))
    }

    /// Returns the keys that match `query`, smallest [distance](Entry::distance) first. Keys at the
    /// same distance are ordered as in [`highest`](Self::highest). A larger distance is searched
    /// only after you have taken all keys at the smaller ones.
    pub fn nearest(&self, query: &Query) -> Result<Ranked<'_, V>> {
        Ok(Ranked::of(Best::by_distance(self.view(), Plan::new(query)?.into())))
    }

    /// Returns the keys that match `query`, shortest first. The query should have a
    /// [`prefix_of`](Query::prefix_of) or [`suffix_of`](Query::suffix_of) condition. Keys of equal
    /// length are in byte order.
    ///
    /// Characters that the query ignores do not count towards the length. For any other query, keys
    /// are sorted by descending [distance](Entry::distance). Each key is returned once, and all
    /// keys are found before the first is returned.
    ///
    /// ```
    /// let set = colex::SetBuilder::from_iter(["ing", "king", "g", "sing"]).build()?;
    /// let suffixes = set.affixes(&colex::Query::new().suffix_of("walking"))?;
    /// assert_eq!(suffixes.clone().collect::<Vec<_>>(), [&b"g"[..], b"ing", b"king"]);
    /// assert_eq!(suffixes.longest().collect::<Vec<_>>(), [b"king"]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn affixes(&self, query: &Query) -> Result<Affixes<'_, V>> {
        Ok(Affixes::of(Farthest::new(self.view(), Plan::new(query)?.into())?))
    }

    /// Returns the entries for a search box into which `text` has been typed, best first. Unlike
    /// [`autocomplete`](Self::autocomplete), this needs no word index, but it forgives fewer typos.
    ///
    /// Keys are compared [loosely](Query::loose), and must also match `query`. They come in these
    /// groups:
    ///
    /// 1. The key equals the text.
    /// 2. The key loosely equals the text.
    /// 3. Every typed word starts a word of the key.
    /// 4. The key contains every typed word.
    /// 5. The start of the key is one edit from a text of at least four characters, or two edits
    ///    from a text of at least eight.
    ///
    /// Within a group, keys are sorted by [weight](Entry::weight). Among equal weights, a key that
    /// starts with the text comes first, then the key with fewer characters, and then byte order
    /// decides. A key with several values is returned once for each. A group is searched only after
    /// you have taken the earlier ones. Entries have [highlights](Entry::highlights), and those in
    /// the last group also have a [distance](Entry::distance).
    ///
    /// ```
    /// let towns = [("New York", 8258), ("York", 142), ("Yorba Linda", 68), ("Cork", 224)];
    /// let towns = colex::MapBuilder::from_iter(towns).build()?;
    /// let best = towns.typeahead("york", &colex::Query::new())?.take(10);
    /// assert_eq!(Vec::from_iter(best.map(|(_, people)| people)), [142, 8258, 224, 68]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn typeahead(
        &self,
        text: impl AsRef<[u8]>,
        query: &Query,
    ) -> Result<crate::Typeahead<'_, V>> {
        let phases = crate::search::Phases::new(self.view(), text.as_ref(), Plan::new(query)?);
        Ok(crate::Typeahead::of(phases))
    }

    /// Finds every place in `text` where a key that matches `query` occurs. The text is compared
    /// using the query's options, such as ignoring case. Occurrences may overlap, and the empty key
    /// never occurs.
    ///
    /// This takes one lookup per position in the text, or one per word with
    /// [`whole_words`](Query::whole_words).
    ///
    /// ```
    /// let towns = colex::SetBuilder::from_iter(["New York", "York"]).build()?;
    /// let found = towns.scan("in New York", &colex::Query::new())?;
    /// assert_eq!(Vec::from_iter(found.map(|found| found.range())), [3..11, 7..11]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn scan<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
        query: &Query,
    ) -> Result<Scan<'_, 't, V>> {
        Ok(Scan::new(self.view(), text.as_ref(), Plan::new(query)?.into()))
    }
}
