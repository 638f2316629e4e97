//! What the iterators have in common: an entry that borrows the iterator's buffer.

mod source;
mod value_list;

use alloc::{string::String, vec::Vec};
use core::{fmt, marker::PhantomData, ops::Range};

pub(crate) use source::{Current, Saved, Source, count_by_advancing, entries};
pub use value_list::ValueList;

use crate::{AnyValue, Error, Result, Value};

/// A key and its value, borrowed from the iterator whose `next_entry` returned it.
pub struct Entry<'k, 'd, V> {
    current: Current<'k, 'd>,
    value: PhantomData<fn() -> V>,
}

impl<'k, 'd, V: Value> Entry<'k, 'd, V> {
    #[inline]
    pub(crate) fn new(current: Current<'k, 'd>) -> Self {
        Self { current, value: PhantomData }
    }

    /// Returns the key.
    #[inline]
    pub fn key(&self) -> &'k [u8] {
        self.current.key
    }

    /// Returns the key as text, or [`Error::NotUtf8`]. This takes time linear in the key's length.
    pub fn key_str(&self) -> Result<&'k str> {
        core::str::from_utf8(self.key()).map_err(|_| Error::NotUtf8 { key: self.key().to_vec() })
    }

    /// Returns the value, in constant time. If the key has several, this is the first, or in a
    /// ranking the value that was ranked.
    #[inline]
    pub fn value(&self) -> V::Ref<'d> {
        V::get(&self.current.part.values, self.current.index())
    }

    /// Returns the number that rankings sort this value by, or [`AnyValue::None`] if the dictionary
    /// [has no weights](crate::Dictionary::has_weights).
    pub fn weight(&self) -> AnyValue<'static> {
        self.current.part.values.weight(self.current.index())
    }

    /// Returns one entry for each value of the key. A ranking already has a separate entry for each
    /// value, so there this returns only the entry itself.
    ///
    /// ```
    /// use colex::{BuildOptions, Duplicates, MapBuilder};
    ///
    /// let mut pages = MapBuilder::with_options(BuildOptions::new().duplicates(Duplicates::All));
    /// pages.extend([("trie", 14), ("fork", 9), ("trie", 3)]);
    /// let pages = pages.build()?;
    /// let (mut keys, mut all) = (pages.iter(), Vec::new());
    /// while let Some(entry) = keys.next_entry() {
    ///     all.extend(entry.each_value().map(|one| one.value()));
    /// }
    /// assert_eq!(all, [9, 14, 3]);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn each_value(&self) -> impl Iterator<Item = Self> + use<'k, 'd, V> {
        self.current.each_value().map(Self::new)
    }

    /// Returns all values of the key. See [`Dictionary::get_all`](crate::Dictionary::get_all).
    #[inline]
    pub fn values(&self) -> ValueList<'d, V> {
        ValueList::new(&self.current.part.values, Some(self.current.value_id()))
    }

    /// Returns the key's position in byte order, or [`Error::NoIds`](crate::Error::NoIds). This
    /// takes at most one lookup.
    pub fn id(&self) -> Result<u64> {
        self.current.part.keys.require_ids().map(|()| self.current.part.whole_id(self.current.id()))
    }

    /// Returns how far the key is from the text of the [`Query`](crate::Query) that found it.
    ///
    /// The distance comes from the query's first `near`, `starts_near` or `contains_near`
    /// condition. If it has none, it comes from the first `prefix_of` or `suffix_of`, and otherwise
    /// it is 0. This takes time linear in the key's length.
    pub fn distance(&self) -> u32 {
        self.current.distance()
    }

    /// Returns the byte ranges of the key that a search box would show in bold, in ascending order.
    /// They are the ranges that `starts_with`, `ends_with`, `contains` and `regex` match in the
    /// [`Query`](crate::Query) that found the key. This takes time linear in the key's length.
    pub fn highlights(&self) -> Vec<Range<usize>> {
        self.current.plan.map_or_else(Vec::new, |plan| plan.highlights(self.key()))
    }

    pub(crate) fn item(&self) -> V::Item<'d> {
        V::item(self.key().to_vec(), self.value())
    }
}

impl<V: Value> fmt::Debug for Entry<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Entry(\"{}\", {:?})", self.key().escape_ascii(), self.value())
    }
}

/// The trait of all iterators over the keys of a dictionary with values of type `V`.
///
/// ```
/// use colex::{Entries, SetBuilder};
///
/// fn total_len<'d>(mut keys: impl Entries<'d, ()>) -> usize {
///     let mut total = 0;
///     while let Some(entry) = keys.next_entry() {
///         total += entry.key().len();
///     }
///     total
/// }
///
/// let set = SetBuilder::from_iter(["ant", "badger", "bat"]).build()?;
/// assert_eq!(total_len(set.iter()), 12);
/// let keys: Vec<String> = set.with_suffix("t").key_strings().collect::<Result<_, _>>()?;
/// assert_eq!(keys, ["ant", "bat"]);
/// # Ok::<(), colex::Error>(())
/// ```
///
/// You cannot implement this trait for your own types.
pub trait Entries<'d, V: Value>: Iterator + Source<'d> {
    /// Like `next`, but borrows the key from a reused buffer instead of allocating.
    #[inline]
    fn next_entry(&mut self) -> Option<Entry<'_, 'd, V>> {
        if self.advance() { Some(Entry::new(self.current())) } else { None }
    }

    /// Returns the keys as text, without their values. A key that is not UTF-8 gives
    /// [`Error::NotUtf8`].
    fn key_strings(mut self) -> impl Iterator<Item = Result<String>>
    where
        Self: Sized,
    {
        core::iter::from_fn(move || Some(self.next_entry()?.key_str().map(String::from)))
    }
}
