//! What the iterators have in common: an entry that borrows the iterator's buffer.

use core::{fmt, marker::PhantomData};

use super::{ValueList, View};
use crate::{Result, Value};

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

    /// The value. Of several it is the first, or in a ranking the one that is ranked. Constant time.
    #[inline]
    pub fn value(&self) -> V::Ref<'d> {
        let Current { view, value_index, .. } = self.current;
        let index = value_index.unwrap_or_else(|| view.values.first_index(self.current.value_id()));
        V::get(&view.values, index)
    }

    /// All values of the key: see [`Dictionary::get_all`](super::Dictionary::get_all).
    #[inline]
    pub fn values(&self) -> ValueList<'d, V> {
        ValueList::new(&self.current.view.values, Some(self.current.value_id()))
    }

    /// The key's rank in byte order, or [`Error::NoIds`](crate::Error::NoIds). At most one lookup.
    pub fn id(&self) -> Result<u64> {
        self.current.view.keys.require_ids().map(|()| self.current.id())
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
    pub(super) view: &'d View<'d>,
    pub(super) key: &'k [u8],
    /// Its id, if the source knows it.
    pub(super) id: Option<u64>,
    /// The index of the value that the source means, if that need not be the key's first.
    pub(super) value_index: Option<u64>,
}

impl<'k, 'd> Current<'k, 'd> {
    #[inline]
    pub(super) fn new(view: &'d View<'d>, key: &'k [u8], id: Option<u64>) -> Self {
        Self { view, key, id, value_index: None }
    }

    /// The id by which to find its values. In a set any id will do.
    #[inline]
    fn value_id(&self) -> u64 {
        if self.view.values.are_stored() { self.id() } else { 0 }
    }

    #[inline]
    pub(super) fn id(&self) -> u64 {
        self.id.or_else(|| self.view.keys.id(self.key)).unwrap_or(0)
    }
}

/// The inside of an iterator over keys.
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
                let count = self.count_rest().unwrap_or_else(|| {
                    core::iter::from_fn(|| self.advance().then_some(1)).sum()
                });
                usize::try_from(count).unwrap_or(usize::MAX)
            }

            $($($methods)*)?
        }

        impl<'d, $($generics)*> core::iter::FusedIterator for $name<$($arguments),*> {}

        impl<'d, $($generics)*> core::fmt::Debug for $name<$($arguments),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

pub(super) use entries;
