//! Sets and maps: the public reader.
//!
//! This file has the methods of [`Dictionary`], which delegate to the layers below it:
//! [`search`](crate::search), [`list`](crate::list) and [`graph`](crate::graph).

mod contents;
mod file;
mod graphviz;
mod queries;
#[cfg(all(feature = "fuzzy", feature = "unicode"))]
mod search_box;
mod stats;
mod unpack;
mod verify;

use alloc::{string::String, vec::Vec};
use core::ops::Bound;

pub use file::Dictionary;
pub use stats::Stats;

use crate::entry::{Entry, ValueList};
use crate::graph::{Need, find_all};
use crate::list::{Combined, Cursor, Iter, Prefixes, Sorted, Span};
use crate::meter::Meter;
use crate::planner::Goal;
use crate::query::{KeyRange, Plan, Relation};
use crate::search::{Accepted, Completions, Highest, Listing, Search, SortedMatches, Substring};
use crate::values::{AnyValue, Text, Value};
use crate::{Error, Matcher, Query, Result};

/// A set of byte strings.
pub type Set<'a> = Dictionary<'a, ()>;
/// A map from byte strings to `u64`.
pub type Map<'a> = Dictionary<'a, u64>;
/// A map from byte strings to `i64`.
pub type SignedMap<'a> = Dictionary<'a, i64>;
/// A map from byte strings to any `f64` except NaN. Queries return the values as
/// [`Float`](crate::Float).
pub type FloatMap<'a> = Dictionary<'a, f64>;
/// A map from byte strings to byte strings. Queries borrow the values from the file.
pub type BytesMap<'a> = Dictionary<'a, Vec<u8>>;
/// A map from byte strings to compressed byte strings. Queries return the values as [`Text`].
pub type TextMap<'a> = Dictionary<'a, Text<'static>>;
/// A set or a map, whichever the file holds. Queries return its values as [`AnyValue`].
pub type AnyDictionary<'a> = Dictionary<'a, AnyValue<'static>>;

/// # Lookup
impl<V: Value> Dictionary<'_, V> {
    /// Returns the number of keys, in constant time.
    pub fn len(&self) -> u64 {
        self.view().len
    }

    /// Returns whether there are no keys, in constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns whether the dictionary has ids. Only a set can be built without them. The methods
    /// that need ids then return [`Error::NoIds`].
    pub fn has_ids(&self) -> bool {
        self.view().has_ids()
    }

    /// Returns whether the values have weights, which rankings sort by. In a map to numbers, each
    /// value is its own weight. A map to strings has weights only if it was built with them.
    pub fn has_weights(&self) -> bool {
        self.view().has_weights()
    }

    /// Returns whether the dictionary contains `key`. This takes at most one step per byte.
    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.view().find(key.as_ref(), Need::Vertex).is_some()
    }

    /// Returns the value of `key`, or its first value if it has several. This takes at most one
    /// step per byte.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<V::Ref<'_>> {
        let view = self.view();
        view.find(key.as_ref(), view.need()).map(|(part, id)| part.value::<V>(id))
    }

    /// Returns all values of `key` in insertion order. This takes at most one step per byte.
    ///
    /// An absent key has no values. Any other key has exactly one, unless the map was built to keep
    /// all values of a repeated key.
    ///
    /// ```
    /// use colex::{BuildOptions, Duplicates, MapBuilder};
    ///
    /// let mut pages = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    /// pages.extend([("trie", 14), ("fork", 9), ("trie", 3)]);
    /// assert_eq!(pages.build()?.get_all("trie").collect::<Vec<_>>(), [14, 3]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn get_all(&self, key: impl AsRef<[u8]>) -> ValueList<'_, V> {
        let part = self.view().part_of(key.as_ref());
        ValueList::new(&part.values, part.keys.find(key.as_ref(), part.need()))
    }

    /// Returns the id of `key`. This takes at most one step per byte.
    pub fn id(&self, key: impl AsRef<[u8]>) -> Result<Option<u64>> {
        self.view().require_ids()?;
        Ok(self.view().find(key.as_ref(), Need::Id).map(|(part, id)| part.whole_id(id)))
    }

    /// Returns the key with `id`. This takes at most one step per byte of the key.
    pub fn key(&self, id: u64) -> Result<Option<Vec<u8>>> {
        let mut key = Vec::new();
        Ok(self.key_into(id, &mut key)?.then_some(key))
    }

    /// Like [`key`](Self::key), but returns text. It fails with [`Error::NotUtf8`] if the key is
    /// not UTF-8.
    pub fn key_string(&self, id: u64) -> Result<Option<String>> {
        let text = self.key(id)?.map(String::from_utf8).transpose();
        text.map_err(|error| Error::NotUtf8 { key: error.into_bytes() })
    }

    /// Like [`key`](Self::key), but writes the key to your buffer. Returns whether there is such a
    /// key.
    pub fn key_into(&self, id: u64, key: &mut Vec<u8>) -> Result<bool> {
        self.view().require_ids()?;
        key.clear();
        Ok(self.view().locate(id).is_some_and(|(part, id)| part.keys.key_into(id, key)))
    }

    /// Returns the value of the key with `id`, or its first value if it has several. This takes
    /// constant time.
    pub fn value(&self, id: u64) -> Option<V::Ref<'_>> {
        self.view().locate(id).map(|(part, id)| part.value::<V>(id))
    }

    /// Returns all values of the key with `id`, in constant time. See [`get_all`](Self::get_all).
    pub fn values(&self, id: u64) -> ValueList<'_, V> {
        match self.view().locate(id) {
            Some((part, id)) => ValueList::new(&part.values, Some(id)),
            None => ValueList::new(&self.view().parts[0].values, None),
        }
    }

    /// Calls [`get`](Self::get) for each of `keys`, and returns the results in the same order.
    ///
    /// The keys are processed in batches whose steps are interleaved. If the file does not fit in
    /// the CPU's cache, that is faster than looking them up one at a time.
    pub fn get_many<K: AsRef<[u8]>>(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> impl Iterator<Item = Option<V::Ref<'_>>> {
        let view = self.view();
        find_all(view, keys.into_iter(), view.need())
            .map(|found| found.map(|(part, id)| part.value::<V>(id)))
    }

    /// Calls [`id`](Self::id) for each of `keys`, in batches like [`get_many`](Self::get_many).
    pub fn id_many<K: AsRef<[u8]>>(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<impl Iterator<Item = Option<u64>>> {
        self.view().require_ids()?;
        let all = find_all(self.view(), keys.into_iter(), Need::Id);
        Ok(all.map(|found| found.map(|(part, id)| part.whole_id(id))))
    }
}

/// # Order and prefixes
impl<V: Value> Dictionary<'_, V> {
    /// Returns all entries in byte order. This takes one step per trie node.
    pub fn iter(&self) -> Iter<'_, V> {
        Iter::of(Span::new(self.view(), Bound::Unbounded, Bound::Unbounded))
    }

    /// Like [`iter`](Self::iter), but without the values, as if the dictionary were a set.
    pub fn keys(&self) -> Iter<'_, ()> {
        Iter::of(Span::new(self.view(), Bound::Unbounded, Bound::Unbounded))
    }

    /// Returns the entries whose keys start with `prefix`, in byte order. This takes one step per
    /// trie node visited.
    pub fn with_prefix(&self, prefix: impl AsRef<[u8]>) -> Iter<'_, V> {
        self.iter().within_prefix(prefix)
    }

    /// Returns the entries whose keys are within `bounds`, in byte order. If the bounds are
    /// reversed, there are none. This takes one step per trie node visited.
    ///
    /// ```
    /// let set = colex::SetBuilder::from_iter(["a", "b", "c", "d"]).build()?;
    /// assert_eq!(set.range("b"..="c").rev().collect::<Vec<_>>(), [b"c", b"b"]);
    /// assert_eq!(set.range("bb"..).count(), 2);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn range<K: AsRef<[u8]>>(&self, bounds: impl KeyRange<K>) -> Iter<'_, V> {
        let lower = bounds.start_bound().map(K::as_ref);
        let upper = bounds.end_bound().map(K::as_ref);
        Iter::of(Span::new(self.view(), lower, upper))
    }

    /// Returns the entry with the greatest key that is at most `key`. This takes one step per byte
    /// of the two keys.
    pub fn floor(&self, key: impl AsRef<[u8]>) -> Option<V::Item<'_>> {
        self.range(..=key).next_back()
    }

    /// Returns the entry with the smallest key that is at least `key`. This takes one step per byte
    /// of the two keys.
    pub fn ceiling(&self, key: impl AsRef<[u8]>) -> Option<V::Item<'_>> {
        self.range(key..).next()
    }

    /// Returns whether any key starts with `prefix`. This takes at most one step per byte.
    pub fn has_prefix(&self, prefix: impl AsRef<[u8]>) -> bool {
        let prefix = prefix.as_ref();
        !self.is_empty() && self.view().part_of(prefix).keys.graph().node(prefix).is_some()
    }

    /// Counts the keys that start with `prefix`. This takes at most one step per byte.
    pub fn count_prefix(&self, prefix: impl AsRef<[u8]>) -> Result<u64> {
        self.view().require_ids()?;
        let ids = self.view().ids_under(prefix.as_ref());
        Ok(ids.end.saturating_sub(ids.start))
    }

    /// Returns the keys that are prefixes of `text`, shortest first. In total, this takes at most
    /// one step per byte.
    pub fn prefixes_of<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Prefixes<'_, 't, V> {
        Prefixes::new(self.view(), text.as_ref())
    }

    /// Returns the longest key that is a prefix of `text`. This takes at most one step per byte.
    pub fn longest_prefix_of<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
    ) -> Option<Entry<'t, '_, V>> {
        self.prefixes_of(text).last()
    }

    /// Returns the keys that are in either dictionary. This takes one step per trie node of both.
    /// See [`Sorted`], and for more than two dictionaries [`Streams`](crate::Streams).
    pub fn union<'d>(
        &'d self,
        other: &'d Dictionary<'_, V>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, V>> {
        self.iter().union(other.iter())
    }

    /// Returns the keys that are also in `other`. This takes one step per trie node of both. See
    /// [`Sorted`].
    pub fn intersection<'d, W: Value>(
        &'d self,
        other: &'d Dictionary<'_, W>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, W>> {
        self.iter().intersection(other.iter())
    }

    /// Returns the keys that are not in `other`. This takes one step per trie node of both. See
    /// [`Sorted`].
    pub fn difference<'d, W: Value>(
        &'d self,
        other: &'d Dictionary<'_, W>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, W>> {
        self.iter().difference(other.iter())
    }

    /// Returns whether every key is also in `other`. This takes at most one lookup per key of the
    /// smaller dictionary.
    pub fn is_subset<W: Value>(&self, other: &Dictionary<'_, W>) -> bool {
        self.len() <= other.len() && !self.has_key_that(|key| !other.contains(key))
    }

    /// Returns whether every key of `other` is also in this dictionary. This takes at most one
    /// lookup per key of the smaller dictionary.
    pub fn is_superset<W: Value>(&self, other: &Dictionary<'_, W>) -> bool {
        other.is_subset(self)
    }

    /// Returns whether no key is also in `other`. This takes at most one lookup per key of the
    /// smaller dictionary.
    pub fn is_disjoint<W: Value>(&self, other: &Dictionary<'_, W>) -> bool {
        if self.len() <= other.len() {
            !self.has_key_that(|key| other.contains(key))
        } else {
            !other.has_key_that(|key| self.contains(key))
        }
    }

    fn has_key_that(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        let mut keys = self.keys();
        while let Some(entry) = keys.next_entry() {
            if test(entry.key()) {
                return true;
            }
        }
        false
    }
}

/// # Search
impl<V: Value> Dictionary<'_, V> {
    /// Starts a search for the exact substring `pattern`. Use the result to test for, count or list
    /// the matches. For several conditions, or to ignore case, use [`find`](Self::find).
    pub fn substring<'p>(&self, pattern: &'p (impl AsRef<[u8]> + ?Sized)) -> Substring<'_, 'p, V> {
        Substring::new(self.view(), pattern.as_ref())
    }

    /// Returns the keys that end with `suffix`, in byte order. The cost is that of
    /// [`Substring::sorted_keys`].
    pub fn with_suffix(&self, suffix: impl AsRef<[u8]>) -> SortedMatches<'_, V> {
        let plan = Plan::literal(Relation::EndsWith, suffix.as_ref(), Meter::none());
        SortedMatches::of(Listing::new(self.view(), plan.into(), Goal::ListInOrder))
    }

    /// Returns the keys that `matcher` accepts, in byte order.
    ///
    /// This takes one step per trie node that the matcher does not rule out. If the matcher has
    /// [required substrings](Matcher::required_substrings) and they are rare, only the nodes around
    /// them are visited.
    pub fn search<M: Matcher>(&self, matcher: M) -> Search<'_, V, M> {
        self.search_range(matcher, ..)
    }

    /// Like [`search`](Self::search), but only looks at the keys within `bounds`.
    pub fn search_range<M: Matcher, K: AsRef<[u8]>>(
        &self,
        matcher: M,
        bounds: impl KeyRange<K>,
    ) -> Search<'_, V, M> {
        Search::of(Accepted::new(self.view(), matcher, &Query::new().range(bounds)))
    }

    /// Returns the keys that start with `prefix`, highest value first. Ties are in byte order.
    ///
    /// Each result takes one step per byte and O(log n) heap operations, however many keys have the
    /// prefix. A key with several values is returned once for each. A map to strings is ranked by
    /// its [weights](Self::has_weights), and without weights all keys tie.
    ///
    /// ```
    /// let map = colex::MapBuilder::from_iter([("tea", 7), ("ten", 9), ("to", 20)]).build()?;
    /// assert_eq!(map.completions("te").next(), Some((b"ten".to_vec(), 9)));
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn completions(&self, prefix: impl AsRef<[u8]>) -> Completions<'_, V> {
        let plan = Plan::literal(Relation::StartsWith, prefix.as_ref(), Meter::none())
            .without_highlights();
        Completions::of(Highest::new(self.view(), plan.into()))
    }
}

/// # Structure
impl<V: Value> Dictionary<'_, V> {
    /// Returns a cursor at the root of the trie, in constant time.
    pub fn root(&self) -> Cursor<'_, V> {
        Cursor::root(self.view())
    }

    /// Returns statistics about the dictionary, in constant time per part.
    pub fn stats(&self) -> Stats {
        Stats::new(self.contents())
    }

    /// Returns the stored automaton in Graphviz's DOT language, with one line per state and per
    /// edge.
    ///
    /// Back edges are dashed, and the states that they enter are coloured by chain. The output is
    /// meant for people, and its details may change.
    pub fn graphviz(&self) -> impl core::fmt::Display {
        graphviz::Graphviz(&self.view().parts)
    }
}

impl<'d, V: Value> IntoIterator for &'d Dictionary<'_, V> {
    type Item = V::Item<'d>;
    type IntoIter = Iter<'d, V>;

    fn into_iter(self) -> Iter<'d, V> {
        self.iter()
    }
}
