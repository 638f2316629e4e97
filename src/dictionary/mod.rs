//! Sets and maps: the public reader.
//!
//! This file has the methods of [`Dictionary`], which hand over to the layers below it:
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
/// A map from byte strings to `f64` other than NaN, which queries return as [`Float`](crate::Float).
pub type FloatMap<'a> = Dictionary<'a, f64>;
/// A map from byte strings to byte strings, which queries lend from the file.
pub type BytesMap<'a> = Dictionary<'a, Vec<u8>>;
/// A map from byte strings to compressed byte strings, which queries return as [`Text`].
pub type TextMap<'a> = Dictionary<'a, Text<'static>>;
/// A set or a map, whichever the file holds. Queries return its values as [`AnyValue`].
pub type AnyDictionary<'a> = Dictionary<'a, AnyValue<'static>>;

/// # Lookup
impl<V: Value> Dictionary<'_, V> {
    /// The number of keys. Constant time.
    pub fn len(&self) -> u64 {
        self.view().len
    }

    /// Whether there are no keys. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it has ids. Only a set can lack them, and then the queries that return a
    /// [`Result`] fail with [`Error::NoIds`]. Constant time.
    pub fn has_ids(&self) -> bool {
        self.view().has_ids()
    }

    /// Whether its values have weights, by which rankings go. A number is its own weight, and a map to
    /// strings has them if it was built with them. Constant time.
    pub fn has_weights(&self) -> bool {
        self.view().has_weights()
    }

    /// Whether `key` is there. At most one step a byte.
    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.view().find(key.as_ref(), Need::Vertex).is_some()
    }

    /// The value of `key`. Of several it is the first. At most one step a byte.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<V::Ref<'_>> {
        let view = self.view();
        view.find(key.as_ref(), view.need()).map(|(part, id)| part.value::<V>(id))
    }

    /// All values of `key`, in the order in which they were inserted. At most one step a byte.
    ///
    /// A key that is not there has none. Any other has one, unless the map was built to keep all
    /// values of a repeated key.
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

    /// The id of `key`. At most one step a byte.
    pub fn id(&self, key: impl AsRef<[u8]>) -> Result<Option<u64>> {
        self.view().require_ids()?;
        Ok(self.view().find(key.as_ref(), Need::Id).map(|(part, id)| part.whole_id(id)))
    }

    /// The key with `id`. At most one step a byte.
    pub fn key(&self, id: u64) -> Result<Option<Vec<u8>>> {
        let mut key = Vec::new();
        Ok(self.key_into(id, &mut key)?.then_some(key))
    }

    /// Like [`key`](Self::key), but as text. A key that is not UTF-8 is an [`Error::NotUtf8`].
    pub fn key_string(&self, id: u64) -> Result<Option<String>> {
        let text = self.key(id)?.map(String::from_utf8).transpose();
        text.map_err(|error| Error::NotUtf8 { key: error.into_bytes() })
    }

    /// Like [`key`](Self::key), but replaces the content of `key`, and says whether there is one.
    pub fn key_into(&self, id: u64, key: &mut Vec<u8>) -> Result<bool> {
        self.view().require_ids()?;
        key.clear();
        Ok(self.view().locate(id).is_some_and(|(part, id)| part.keys.key_into(id, key)))
    }

    /// The value of the key with `id`. Of several it is the first. Constant time.
    pub fn value(&self, id: u64) -> Option<V::Ref<'_>> {
        self.view().locate(id).map(|(part, id)| part.value::<V>(id))
    }

    /// All values of the key with `id`: see [`get_all`](Self::get_all). Constant time.
    pub fn values(&self, id: u64) -> ValueList<'_, V> {
        match self.view().locate(id) {
            Some((part, id)) => ValueList::new(&part.values, Some(id)),
            None => ValueList::new(&self.view().parts[0].values, None),
        }
    }

    /// [`get`](Self::get) for each of `keys`, in their order.
    ///
    /// It takes the keys in batches and interleaves their steps, which is faster than one at a time
    /// if the file does not fit the CPU's cache.
    pub fn get_many<K: AsRef<[u8]>>(
        &self,
        keys: impl IntoIterator<Item = K>,
    ) -> impl Iterator<Item = Option<V::Ref<'_>>> {
        let view = self.view();
        find_all(view, keys.into_iter(), view.need())
            .map(|found| found.map(|(part, id)| part.value::<V>(id)))
    }

    /// [`id`](Self::id) for each of `keys`, in batches as [`get_many`](Self::get_many) does.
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
    /// All keys, in byte order. One step for each trie node.
    pub fn iter(&self) -> Iter<'_, V> {
        Iter::of(Span::new(self.view(), Bound::Unbounded, Bound::Unbounded))
    }

    /// Like [`iter`](Self::iter), but without the values, as if the dictionary were a set.
    pub fn keys(&self) -> Iter<'_, ()> {
        Iter::of(Span::new(self.view(), Bound::Unbounded, Bound::Unbounded))
    }

    /// The keys that start with `prefix`, in byte order. One step for each trie node passed.
    pub fn with_prefix(&self, prefix: impl AsRef<[u8]>) -> Iter<'_, V> {
        self.iter().within_prefix(prefix)
    }

    /// The keys within `bounds`, in byte order: none if the bounds cross. One step for each trie
    /// node passed.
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

    /// The last key that is not after `key`. One step for each byte of the two.
    pub fn floor(&self, key: impl AsRef<[u8]>) -> Option<V::Item<'_>> {
        self.range(..=key).next_back()
    }

    /// The first key that is not before `key`. One step for each byte of the two.
    pub fn ceiling(&self, key: impl AsRef<[u8]>) -> Option<V::Item<'_>> {
        self.range(key..).next()
    }

    /// Whether any key starts with `prefix`. At most one step a byte.
    pub fn has_prefix(&self, prefix: impl AsRef<[u8]>) -> bool {
        let prefix = prefix.as_ref();
        !self.is_empty() && self.view().part_of(prefix).keys.graph().node(prefix).is_some()
    }

    /// The number of keys that start with `prefix`. At most one step a byte.
    pub fn count_prefix(&self, prefix: impl AsRef<[u8]>) -> Result<u64> {
        self.view().require_ids()?;
        let ids = self.view().ids_under(prefix.as_ref());
        Ok(ids.end.saturating_sub(ids.start))
    }

    /// The keys that are prefixes of `text`, shortest first. At most one step a byte in all.
    pub fn prefixes_of<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Prefixes<'_, 't, V> {
        Prefixes::new(self.view(), text.as_ref())
    }

    /// The longest key that is a prefix of `text`. At most one step a byte.
    pub fn longest_prefix_of<'t>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
    ) -> Option<Entry<'t, '_, V>> {
        self.prefixes_of(text).last()
    }

    /// The keys that are here or in `other`: see [`Sorted`]. One step for each trie node of both.
    pub fn union<'d>(
        &'d self,
        other: &'d Dictionary<'_, V>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, V>> {
        self.iter().union(other.iter())
    }

    /// The keys that are in `other` too: see [`Sorted`]. One step for each trie node of both.
    pub fn intersection<'d, W: Value>(
        &'d self,
        other: &'d Dictionary<'_, W>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, W>> {
        self.iter().intersection(other.iter())
    }

    /// The keys that are not in `other`: see [`Sorted`]. One step for each trie node of both.
    pub fn difference<'d, W: Value>(
        &'d self,
        other: &'d Dictionary<'_, W>,
    ) -> Combined<'d, Iter<'d, V>, Iter<'d, W>> {
        self.iter().difference(other.iter())
    }

    /// Whether every key is also in `other`. It looks up at most each key of the smaller dictionary.
    pub fn is_subset<W: Value>(&self, other: &Dictionary<'_, W>) -> bool {
        self.len() <= other.len() && !self.has_key_that(|key| !other.contains(key))
    }

    /// Whether every key of `other` is also here. It looks up at most each key of the smaller dictionary.
    pub fn is_superset<W: Value>(&self, other: &Dictionary<'_, W>) -> bool {
        other.is_subset(self)
    }

    /// Whether no key is also in `other`. It looks up at most each key of the smaller dictionary.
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
    /// The questions about where `pattern` occurs within the keys. Constant time.
    pub fn substring<'p>(&self, pattern: &'p (impl AsRef<[u8]> + ?Sized)) -> Substring<'_, 'p, V> {
        Substring::new(self.view(), pattern.as_ref())
    }

    /// The keys that end in `suffix`, in byte order, at the cost of [`Substring::sorted_keys`].
    pub fn with_suffix(&self, suffix: impl AsRef<[u8]>) -> SortedMatches<'_, V> {
        let plan = Plan::literal(Relation::EndsWith, suffix.as_ref(), Meter::none());
        SortedMatches::of(Listing::new(self.view(), plan.into(), Goal::ListInOrder))
    }

    /// The keys that `matcher` accepts, in byte order.
    ///
    /// One step for each trie node that the matcher does not rule out. If it has
    /// [required substrings](Matcher::required_substrings) and they are rare, only the nodes around
    /// them count.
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

    /// The keys that start with `prefix`, highest value first and ties in byte order.
    ///
    /// Each takes a step a byte and O(log n) operations on a heap, however many others there are.
    /// A key with several values comes once for each. Strings go by their
    /// [weights](Self::has_weights), and without those all keys tie.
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
    /// The root of the trie of the keys. Constant time.
    pub fn root(&self) -> Cursor<'_, V> {
        Cursor::root(self.view())
    }

    /// How large the trie is, and how far it was merged. Constant time for each part.
    pub fn stats(&self) -> Stats {
        Stats::new(self.contents())
    }

    /// The stored automaton in Graphviz's DOT language, a line for each state and each edge.
    ///
    /// Back edges are dashed, and the states that they enter are coloured by chain. It is a picture
    /// for people, and its details may change.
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
