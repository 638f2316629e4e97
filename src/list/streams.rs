//! Union, intersection and difference of any number of streams of keys.

use alloc::collections::binary_heap::{BinaryHeap, PeekMut};
use alloc::{borrow::ToOwned, boxed::Box, vec::Vec};
use core::{cmp::Ordering, fmt, iter::FusedIterator, mem};

use super::combine::Sorted;
use crate::Value;
use crate::entry::{Entry, Source, ValueList};

/// Any number of sorted streams of keys, to be combined by a set operation.
///
/// A stream is any [`Sorted`] iterator: all keys of a dictionary, a range, or the result of a search.
/// Streams are numbered from 0 in the order in which they are added. The operation yields each key
/// once, in byte order, with the number and the values of every stream that has it.
///
/// This example reads a large base file through a small file of changes, in which 0 marks a deleted key:
///
/// ```
/// use colex::{MapBuilder, Streams};
///
/// let base = MapBuilder::from_iter([("Danube", 2850), ("Rhine", 1200), ("Styx", 9)]).build()?;
/// let changes = MapBuilder::from_iter([("Rhine", 1233), ("Rhone", 814), ("Styx", 0)]).build()?;
///
/// let mut union = Streams::from_iter([&base, &changes]).union();
/// let mut rivers = Vec::new();
/// while let Some((key, found)) = union.next_key() {
///     let newest = found[found.len() - 1].value();
///     if newest != 0 {
///         rivers.push(format!("{} {newest}", key.escape_ascii()));
///     }
/// }
/// assert_eq!(rivers, ["Danube 2850", "Rhine 1233", "Rhone 814"]);
/// # Ok::<(), colex::Error>(())
/// ```
///
/// For two streams, the methods of [`Sorted`] are simpler. To write the result to a file, use
/// [`Merge`](crate::Merge).
pub struct Streams<'d, V> {
    streams: Vec<Box<dyn Source<'d> + 'd>>,
    /// The next key of each stream that has not ended.
    heads: BinaryHeap<Head<'d, V>>,
}

/// What one of the [`Streams`] has for a key.
#[derive(Clone)]
pub struct IndexedValues<'d, V> {
    index: usize,
    values: ValueList<'d, V>,
}

/// The result of a set operation on [`Streams`].
///
/// As an iterator, it allocates for each key. [`next_key`](Self::next_key) does not.
pub struct Joined<'d, V> {
    inputs: Streams<'d, V>,
    operation: Operation,
    /// Whether stream 0 has keys left, without which a difference has none.
    first_has_more: bool,
    key: Vec<u8>,
    found: Vec<IndexedValues<'d, V>>,
}

#[derive(Clone, Copy)]
enum Operation {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl<'d, V: Value> Streams<'d, V> {
    /// Returns an empty list of streams.
    pub fn new() -> Self {
        Self { streams: Vec::new(), heads: BinaryHeap::new() }
    }

    /// Adds `stream`. The streams need not be of the same type.
    pub fn push(&mut self, stream: impl Sorted<'d, Value = V> + 'd) {
        self.streams.push(Box::new(stream));
        self.start(self.streams.len() - 1);
    }

    /// Returns the keys that are in any stream.
    pub fn union(self) -> Joined<'d, V> {
        self.join(Operation::Union)
    }

    /// Returns the keys that are in every stream. With no streams, there are none.
    pub fn intersection(self) -> Joined<'d, V> {
        self.join(Operation::Intersection)
    }

    /// Returns the keys that are in the first stream and in no other.
    pub fn difference(self) -> Joined<'d, V> {
        self.join(Operation::Difference)
    }

    /// Returns the keys that are in an odd number of streams.
    pub fn symmetric_difference(self) -> Joined<'d, V> {
        self.join(Operation::SymmetricDifference)
    }

    fn join(self, operation: Operation) -> Joined<'d, V> {
        let first_has_more = self.heads.iter().any(|head| head.found.index == 0);
        Joined { inputs: self, operation, first_has_more, key: Vec::new(), found: Vec::new() }
    }

    /// Reads the first key of the stream with `index`.
    fn start(&mut self, index: usize) {
        let mut key = Vec::new();
        if let Some(found) = read_next(&mut *self.streams[index], index, &mut key) {
            self.heads.push(Head { key, found });
        }
    }
}

/// Copies the next key of `stream` to `key`, and returns its values.
#[inline]
fn read_next<'d, V: Value>(
    stream: &mut dyn Source<'d>,
    index: usize,
    key: &mut Vec<u8>,
) -> Option<IndexedValues<'d, V>> {
    let entry = stream.advance().then(|| Entry::<V>::new(stream.current()))?;
    entry.key().clone_into(key);
    Some(IndexedValues { index, values: entry.values() })
}

impl<'d, V: Value> Joined<'d, V> {
    /// Returns the next key, and what each stream that has it maps it to, in the order of the streams.
    ///
    /// It takes the time of its streams, and O(log n) comparisons for each key of n streams.
    pub fn next_key(&mut self) -> Option<(&[u8], &[IndexedValues<'d, V>])> {
        while self.may_have_more() {
            self.take_least_key();
            let is_kept = match self.operation {
                Operation::Union => true,
                Operation::Intersection => self.found.len() == self.inputs.streams.len(),
                Operation::Difference => matches!(&self.found[..], [only] if only.index == 0),
                Operation::SymmetricDifference => self.found.len() % 2 == 1,
            };
            if is_kept {
                return Some((&self.key, &self.found));
            }
        }
        None
    }

    /// Returns `false` once a stream has ended without which no key is kept.
    fn may_have_more(&self) -> bool {
        let Streams { streams, heads } = &self.inputs;
        match self.operation {
            _ if heads.is_empty() => false,
            Operation::Intersection => heads.len() == streams.len(),
            Operation::Difference => self.first_has_more,
            Operation::Union | Operation::SymmetricDifference => true,
        }
    }

    /// Makes the least key of the heads the current one, and advances each stream that has it.
    fn take_least_key(&mut self) {
        let Streams { streams, heads } = &mut self.inputs;
        self.found.clear();
        while let Some(mut head) = heads.peek_mut() {
            if !self.found.is_empty() && head.key != self.key {
                break;
            }
            mem::swap(&mut self.key, &mut head.key);
            let index = head.found.index;
            self.found.push(match read_next(&mut *streams[index], index, &mut head.key) {
                Some(next) => mem::replace(&mut head.found, next),
                None => {
                    self.first_has_more &= index != 0;
                    PeekMut::pop(head).found
                }
            });
        }
    }

    /// Returns the least key that has not been read yet.
    #[cfg(feature = "build")]
    pub(crate) fn peek_key(&self) -> Option<&[u8]> {
        self.inputs.heads.peek().map(|head| &head.key[..])
    }

    /// Continues the stream with `index`, which has ended, with the keys of `stream`. Only a union
    /// can be continued.
    #[cfg(feature = "build")]
    pub(crate) fn continue_with(&mut self, index: usize, stream: impl Sorted<'d, Value = V> + 'd) {
        self.inputs.streams[index] = Box::new(stream);
        self.inputs.start(index);
    }
}

impl<'d, V: Value> IndexedValues<'d, V> {
    /// Returns the number of the stream.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Returns the key's value in that stream, or the first if it has several.
    pub fn value(&self) -> V::Ref<'d> {
        self.values.first()
    }

    /// Returns all values of the key in that stream.
    pub fn values(&self) -> ValueList<'d, V> {
        self.values.clone()
    }
}

impl<'d, V: Value> Iterator for Joined<'d, V> {
    type Item = (Vec<u8>, Vec<IndexedValues<'d, V>>);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_key().map(|(key, found)| (key.to_vec(), found.to_vec()))
    }
}

impl<V: Value> FusedIterator for Joined<'_, V> {}

impl<V: Value> Default for Streams<'_, V> {
    fn default() -> Self {
        Self::new()
    }
}

/// Collects streams of one type, or references to dictionaries.
impl<'d, V: Value, S> FromIterator<S> for Streams<'d, V>
where
    S: IntoIterator<IntoIter: Sorted<'d, Value = V> + 'd>,
{
    fn from_iter<I: IntoIterator<Item = S>>(all: I) -> Self {
        let mut streams = Self::new();
        for stream in all {
            streams.push(stream.into_iter());
        }
        streams
    }
}

/// The next key of a stream. The least key, and among equal keys the first stream, is the greatest
/// head, which a [`BinaryHeap`] keeps on top.
struct Head<'d, V> {
    key: Vec<u8>,
    found: IndexedValues<'d, V>,
}

impl<V> Ord for Head<'_, V> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (&other.key, other.found.index).cmp(&(&self.key, self.found.index))
    }
}

impl<V> PartialOrd for Head<'_, V> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V> PartialEq for Head<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<V> Eq for Head<'_, V> {}

impl<V> fmt::Debug for Streams<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streams").field("len", &self.streams.len()).finish_non_exhaustive()
    }
}

impl<V> fmt::Debug for Joined<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Joined").finish_non_exhaustive()
    }
}

impl<V: Value> fmt::Debug for IndexedValues<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IndexedValues").field(&self.index).field(&self.values).finish()
    }
}
