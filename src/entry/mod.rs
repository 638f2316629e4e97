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

    /// The key. Constant time.
    #[inline]
    pub fn key(&self) -> &'k [u8] {
        self.current.key
    }

    /// The key as text, or [`Error::NotUtf8`]. Time linear in the key.
    pub fn key_str(&self) -> Result<&'k str> {
        core::str::from_utf8(self.key()).map_err(|_| Error::NotUtf8 { key: self.key().to_vec() })
    }

    /// The value. Of several it is the first, or in a ranking the one that is ranked. Constant time.
    #[inline]
    pub fn value(&self) -> V::Ref<'d> {
        V::get(&self.current.part.values, self.current.index())
    }

    /// The number by which rankings order that value, or [`AnyValue::None`] if the dictionary
    /// [has no weights](crate::Dictionary::has_weights). Constant time.
    pub fn weight(&self) -> AnyValue<'static> {
        self.current.part.values.weight(self.current.index())
    }

    /// An entry for each value that this one stands for. That is every value of the key, unless it comes
    /// from a ranking, which has an entry for each already.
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

    /// All values of the key: see [`Dictionary::get_all`](crate::Dictionary::get_all).
    #[inline]
    pub fn values(&self) -> ValueList<'d, V> {
        ValueList::new(&self.current.part.values, Some(self.current.value_id()))
    }

    /// The key's rank in byte order, or [`Error::NoIds`](crate::Error::NoIds). At most one lookup.
    pub fn id(&self) -> Result<u64> {
        self.current.part.keys.require_ids().map(|()| self.current.part.whole_id(self.current.id()))
    }

    /// How far the key is from the text of the [`Query`](crate::Query) that found it: by the
    /// query's first `near`, `starts_near` or `contains_near`, or else its first `prefix_of` or `suffix_of`. Any other
    /// key has the distance 0. Time linear in the key.
    pub fn distance(&self) -> u32 {
        self.current.distance()
    }

    /// The bytes of the key that a search box would show in bold, as ascending ranges. They are
    /// what `starts_with`, `ends_with`, `contains` and `regex` match in the
    /// [`Query`](crate::Query) that found it. Time linear in the key.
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

/// An iterator over the keys of a dictionary with values `V`, whichever query made it.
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
/// It cannot be implemented for other types.
pub trait Entries<'d, V: Value>: Iterator + Source<'d> {
    /// Like `next`, but lends the key from one reused buffer and so does not allocate.
    #[inline]
    fn next_entry(&mut self) -> Option<Entry<'_, 'd, V>> {
        if self.advance() { Some(Entry::new(self.current())) } else { None }
    }

    /// The keys as text, without their values. One that is not UTF-8 is an [`Error::NotUtf8`].
    fn key_strings(mut self) -> impl Iterator<Item = Result<String>>
    where
        Self: Sized,
    {
        core::iter::from_fn(move || Some(self.next_entry()?.key_str().map(String::from)))
    }
}
