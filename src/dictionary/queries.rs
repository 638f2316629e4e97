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
/// Each of these fails only if the query is not well formed, is past a limit, or has been
/// [stopped](crate::Watchdog).
impl<V: Value> Dictionary<'_, V> {
    /// The keys that meet `query`, in byte order.
    ///
    /// It starts from the query's prefix or its rarest pattern, and walks where that is cheaper.
    /// The first few keys of a common pattern come without finding the others, and `count` extracts
    /// no key if the query is one exact pattern.
    pub fn find(&self, query: &Query) -> Result<Found<'_, V>> {
        Ok(Found::of(Listing::new(self.view(), Plan::new(query)?.into(), Goal::ListInOrder)))
    }

    /// The number of keys that meet `query`. Unlike `count` on an iterator, it is not limited to a `usize`.
    pub fn count_keys(&self, query: &Query) -> Result<u64> {
        Ok(Listing::new(self.view(), Plan::new(query)?.into(), Goal::Count).count_rest())
    }

    /// The keys that meet `query`, highest value or weight first, and ties in byte order.
    ///
    /// The first few come without extracting the others. A key with several values comes once for
    /// each. Without [weights](Self::has_weights), all keys tie.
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

    /// The keys that meet `query`, least [distance](Entry::distance) first, and at one distance as
    /// [`highest`](Self::highest) orders them. It searches a distance only when the keys at the
    /// smaller ones have been taken.
    pub fn nearest(&self, query: &Query) -> Result<Ranked<'_, V>> {
        Ok(Ranked::of(Best::by_distance(self.view(), Plan::new(query)?.into())))
    }

    /// The keys that meet `query`, which has a [`prefix_of`](Query::prefix_of) or a
    /// [`suffix_of`](Query::suffix_of): the shortest first, and equally long ones in byte order.
    ///
    /// What the query ignores does not count towards a length. In general the order is by
    /// descending [distance](Entry::distance). Each key comes once, and all are found first.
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

    /// The entries for a search box into which `text` has been typed, the best first.
    ///
    /// Keys are compared [loosely](Query::loose), and must also meet `query`. They come in these groups:
    ///
    /// 1. The key is the text.
    /// 2. It is loosely equal.
    /// 3. Every typed word starts a word of the key.
    /// 4. The key contains every typed word.
    /// 5. Its start is one edit from a text of four characters or more, or two from one of eight.
    ///
    /// Within a group the higher [weight](Entry::weight) comes first, then a key that starts with the
    /// text, then the one with fewer characters, and then byte order decides. A key with several values
    /// comes once for each. A group is searched only when those before it have been taken. Entries have
    /// [highlights](Entry::highlights), and in the last group a [distance](Entry::distance).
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

    /// The positions in `text` where a key that meets `query` occurs, ignoring what the query ignores.
    /// They may overlap. The empty key occurs nowhere. One descent for each position in the text,
    /// or with [`whole_words`](Query::whole_words) for each word.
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
