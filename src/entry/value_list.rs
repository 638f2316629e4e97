//! All values of one key.

use core::{fmt, iter::FusedIterator, marker::PhantomData, ops::Range};

use crate::values::Values;
use crate::{AnyValue, Value};

/// An iterator over the values of one key, in insertion order. Each value takes constant time.
///
/// Made by [`Dictionary::get_all`](crate::Dictionary::get_all),
/// [`Dictionary::values`](crate::Dictionary::values) and the `values` of an entry or a cursor.
#[derive(Clone)]
pub struct ValueList<'d, V> {
    values: &'d Values<'d>,
    indices: Range<u64>,
    value: PhantomData<fn() -> V>,
}

impl<'d, V: Value> ValueList<'d, V> {
    /// The values of the key with `id`, or none.
    #[inline]
    pub(crate) fn new(values: &'d Values<'d>, id: Option<u64>) -> Self {
        let indices = id.map_or(0..0, |id| values.indices(id..id.saturating_add(1)));
        Self { values, indices, value: PhantomData }
    }

    /// Returns the next value without moving on. There must be one.
    #[inline]
    pub(crate) fn first(&self) -> V::Ref<'d> {
        V::get(self.values, self.indices.start)
    }

    /// Pairs each value with its [weight](crate::Entry::weight).
    pub fn with_weights(self) -> impl Iterator<Item = (V::Ref<'d>, AnyValue<'static>)> {
        self.indices.map(|index| (V::get(self.values, index), self.values.weight(index)))
    }
}

impl<'d, V: Value> Iterator for ValueList<'d, V> {
    type Item = V::Ref<'d>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.indices.next().map(|index| V::get(self.values, index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<V: Value> DoubleEndedIterator for ValueList<'_, V> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.indices.next_back().map(|index| V::get(self.values, index))
    }
}

impl<V: Value> FusedIterator for ValueList<'_, V> {}

impl<V: Value> fmt::Debug for ValueList<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
