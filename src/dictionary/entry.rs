//! What the iterators have in common: an entry that borrows the iterator's buffer.

use alloc::{string::String, vec::Vec};
use core::{fmt, marker::PhantomData, ops::Range};

use super::{Part, ValueList};
use crate::query::Plan;
use crate::{Error, Result, Value};

/// A key and its value, borrowed from the iterator whose `next_entry` returned it.
pub struct Entry<'k, 'd, V> {
    current: Current<'k, 'd>,
    value: PhantomData<fn() -> V>,
}

impl<'k, 'd, V: Value> Entry<'k, 'd, V> {
    #[inline]
    pub(super) fn new(current: Current<'k, 'd>) -> Self {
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
        let Current { part, value_index, .. } = self.current;
        let index = value_index.unwrap_or_else(|| part.values.first_index(self.current.value_id()));
        V::get(&part.values, index)
    }

    /// All values of the key: see [`Dictionary::get_all`](super::Dictionary::get_all).
    #[inline]
    pub fn values(&self) -> ValueList<'d, V> {
        ValueList::new(&self.current.part.values, Some(self.current.value_id()))
    }

    /// The key's rank in byte order, or [`Error::NoIds`](crate::Error::NoIds). At most one lookup.
    pub fn id(&self) -> Result<u64> {
        self.current.part.keys.require_ids().map(|()| self.current.part.whole_id(self.current.id()))
    }

    /// How far the key is from the text of the [`Query`](crate::Query) that found it: by the
    /// query's first `near` or `starts_near`, or else its first `prefix_of` or `suffix_of`. Any other
    /// key has the distance 0. Time linear in the key.
    pub fn distance(&self) -> u32 {
        self.current.plan.map_or(0, |plan| plan.distance(self.key()))
    }

    /// The bytes of the key that a search box would show in bold, as ascending ranges. They are
    /// what `starts_with`, `ends_with`, `contains` and `regex` match in the
    /// [`Query`](crate::Query) that found it. Time linear in the key.
    pub fn highlights(&self) -> Vec<Range<usize>> {
        self.current.plan.map_or_else(Vec::new, |plan| plan.highlights(self.key()))
    }

    pub(super) fn item(&self) -> V::Item<'d> {
        V::item(self.key().to_vec(), self.value())
    }
}

impl<V: Value> fmt::Debug for Entry<'_, '_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Entry(\"{}\", {:?})", self.key().escape_ascii(), self.value())
    }
}

/// The key that a [`Source`] stands at.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations, reason = "users cannot name it")]
pub struct Current<'k, 'd> {
    pub(super) part: &'d Part<'d>,
    pub(super) key: &'k [u8],
    /// Its id within its part, if the source knows it.
    pub(super) id: Option<u64>,
    /// The index of the value that the source means, if that need not be the key's first.
    pub(super) value_index: Option<u64>,
    /// The query that it meets, if the source has one.
    pub(super) plan: Option<&'k Plan>,
}

impl<'k, 'd> Current<'k, 'd> {
    #[inline]
    pub(super) fn new(part: &'d Part<'d>, key: &'k [u8], id: Option<u64>) -> Self {
        Self { part, key, id, value_index: None, plan: None }
    }

    /// The id by which to find its values. In a set any id will do.
    #[inline]
    fn value_id(&self) -> u64 {
        if self.part.values.are_stored() { self.id() } else { 0 }
    }

    #[inline]
    pub(super) fn id(&self) -> u64 {
        self.id.or_else(|| self.part.keys.id(self.key)).unwrap_or(0)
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

/// What each iterator over keys implements. The macro `entries!` derives its public methods from that.
pub trait Source<'d> {
    /// Moves to the next key, or returns `false` from now on.
    #[doc(hidden)]
    fn advance(&mut self) -> bool;

    #[doc(hidden)]
    fn current(&self) -> Current<'_, 'd>;

    /// The number of keys still to come, if it can be had for less than by passing them.
    #[doc(hidden)]
    fn count_rest(&mut self) -> Option<u64> {
        None
    }

    /// The number of keys still to come, which may use them up.
    #[doc(hidden)]
    fn count_all(&mut self) -> u64 {
        if let Some(count) = self.count_rest() {
            return count;
        }
        let mut count = 0;
        while self.advance() {
            count += 1;
        }
        count
    }
}

/// Makes a [`Source`] an iterator over entries with values `$value`. The braces take further
/// methods of `Iterator`.
macro_rules! entries {
    ([$($generics:tt)*] $name:ident<$($arguments:tt),*>, $value:ty $(, { $($methods:tt)* })?) => {
        impl<'d, $($generics)*> $name<$($arguments),*> {
            /// Like `next`, but lends the key from one reused buffer and so does not allocate.
            #[inline]
            pub fn next_entry(&mut self) -> Option<$crate::Entry<'_, 'd, $value>> {
                self.advance().then(|| $crate::Entry::new(self.current()))
            }
        }

        impl<'d, $($generics)*> Iterator for $name<$($arguments),*> {
            type Item = <$value as $crate::Value>::Item<'d>;

            fn next(&mut self) -> Option<Self::Item> {
                self.next_entry().map(|entry| entry.item())
            }

            fn count(mut self) -> usize {
                usize::try_from(self.count_all()).unwrap_or(usize::MAX)
            }

            $($($methods)*)?
        }

        impl<'d, $($generics)*> $crate::Entries<'d, $value> for $name<$($arguments),*> {}

        impl<'d, $($generics)*> core::iter::FusedIterator for $name<$($arguments),*> {}

        impl<'d, $($generics)*> core::fmt::Debug for $name<$($arguments),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

pub(super) use entries;
