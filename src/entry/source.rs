//! What is behind each public iterator over keys.

use alloc::vec::Vec;

use crate::graph::Part;
use crate::query::Plan;
use crate::values::Weight;

/// Goes from key to key. It does not know the type of the values, so it is compiled only once.
pub trait Source<'d> {
    /// Moves to the next key, or returns `false` from now on.
    #[doc(hidden)]
    fn advance(&mut self) -> bool;

    #[doc(hidden)]
    fn current(&self) -> Current<'_, 'd>;

    /// The number of keys still to come. The source is of no use afterwards.
    #[doc(hidden)]
    fn count_rest(&mut self) -> u64 {
        count_by_advancing(self)
    }
}

pub(crate) fn count_by_advancing<'d>(source: &mut (impl Source<'d> + ?Sized)) -> u64 {
    let mut count = 0;
    while source.advance() {
        count += 1;
    }
    count
}

/// The key that a [`Source`] stands at.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations, reason = "users cannot name it")]
pub struct Current<'k, 'd> {
    pub(crate) part: &'d Part<'d>,
    pub(crate) key: &'k [u8],
    /// Its id within its part, if the source knows it.
    pub(crate) id: Option<u64>,
    /// The index of the value that the source means, if that need not be the key's first.
    pub(crate) value_index: Option<u64>,
    /// The query that it meets, if the source has one.
    pub(crate) plan: Option<&'k Plan>,
}

impl<'k, 'd> Current<'k, 'd> {
    #[inline]
    pub(crate) fn new(part: &'d Part<'d>, key: &'k [u8], id: Option<u64>) -> Self {
        Self { part, key, id, value_index: None, plan: None }
    }

    /// The id by which to find its values. In a set any id will do.
    #[inline]
    pub(super) fn value_id(&self) -> u64 {
        if self.part.values.are_stored() { self.id() } else { 0 }
    }

    #[inline]
    pub(crate) fn id(&self) -> u64 {
        self.id.or_else(|| self.part.keys.id(self.key)).unwrap_or(0)
    }

    /// The index of the value that it means, or else of the key's first.
    #[inline]
    pub(super) fn index(&self) -> u64 {
        self.value_index.unwrap_or_else(|| self.part.values.first_index(self.value_id()))
    }

    pub(crate) fn weight(&self) -> Weight {
        self.part.values.weight(self.index()).into()
    }

    /// The key once for each value that it stands for: the one that it means, or else all.
    pub(crate) fn each_value(self) -> impl Iterator<Item = Self> {
        let id = self.value_id();
        let indices = match self.value_index {
            Some(index) => index..index.saturating_add(1),
            None => self.part.values.indices(id..id.saturating_add(1)),
        };
        let id = if self.part.values.are_stored() { Some(id) } else { self.id };
        indices.map(move |index| Self { id, value_index: Some(index), ..self })
    }

    pub(crate) fn distance(&self) -> u32 {
        self.plan.map_or(0, |plan| plan.distance(self.key))
    }
}

/// A copy of a [`Current`], for a source that returns its keys later than it finds them.
#[derive(Clone)]
pub(crate) struct Saved<'d> {
    part: &'d Part<'d>,
    key: Vec<u8>,
    id: Option<u64>,
    value_index: Option<u64>,
}

impl<'d> Saved<'d> {
    pub fn new(Current { part, key, id, value_index, .. }: Current<'_, 'd>) -> Self {
        Self { part, key: key.to_vec(), id, value_index }
    }

    pub fn current<'k>(&'k self, plan: &'k Plan) -> Current<'k, 'd> {
        let &Self { part, ref key, id, value_index } = self;
        Current { part, key, id, value_index, plan: Some(plan) }
    }
}

/// Makes a struct with the fields `source` and `value` an iterator over the entries of that
/// [`Source`]. The long form names its generics and its values, and may add methods of `Iterator`.
macro_rules! entries {
    ($name:ident of $source:ty) => {
        entries!([V: Value] $name<'d, V>, V, of $source);
    };
    (
        [$($generics:tt)*] $name:ident<$($arguments:tt),*>, $value:ty, of $source:ty
        $(, { $($methods:tt)* })?
    ) => {
        impl<'d, $($generics)*> $name<$($arguments),*> {
            #[inline]
            pub(crate) fn of(source: $source) -> Self {
                Self { source, value: core::marker::PhantomData }
            }

            /// Like `next`, but borrows the key from a reused buffer instead of allocating.
            #[inline]
            pub fn next_entry(&mut self) -> Option<$crate::Entry<'_, 'd, $value>> {
                $crate::Entries::next_entry(self)
            }
        }

        impl<'d, $($generics)*> $crate::entry::Source<'d> for $name<$($arguments),*> {
            #[inline]
            fn advance(&mut self) -> bool {
                self.source.advance()
            }

            #[inline]
            fn current(&self) -> $crate::entry::Current<'_, 'd> {
                self.source.current()
            }
        }

        impl<'d, $($generics)*> Iterator for $name<$($arguments),*> {
            type Item = <$value as $crate::Value>::Item<'d>;

            fn next(&mut self) -> Option<Self::Item> {
                self.next_entry().map(|entry| entry.item())
            }

            fn count(mut self) -> usize {
                usize::try_from(self.source.count_rest()).unwrap_or(usize::MAX)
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

pub(crate) use entries;
