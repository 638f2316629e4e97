//! Union, intersection and difference of streams of keys.

use core::cmp::Ordering;

use super::entry::{Current, Source, entries};
use super::{Entries, Found, Iter, Search, SortedMatches, Value};
use crate::Matcher;

/// An iterator over keys in byte order, which can be combined with another.
///
/// The result is such an iterator too, so combinations chain. It holds no keys in memory, and takes
/// the time of its inputs. A key that is in both inputs has its value and id from the first.
///
/// ```
/// use colex::{SetBuilder, Sorted};
///
/// let words = SetBuilder::from_iter(["ant", "cat", "rat"]).build()?;
/// let pets = SetBuilder::from_iter(["cat", "dog"]).build()?;
/// let wild: Vec<_> = words.with_suffix("at").difference(pets.iter()).collect();
/// assert_eq!(wild, [b"rat"]);
/// # Ok::<(), colex::Error>(())
/// ```
///
/// It cannot be implemented for other types.
pub trait Sorted<'d>: Entries<'d, <Self as Sorted<'d>>::Value> + Sized {
    /// What its keys map to.
    type Value: Value;

    /// The keys that are in either.
    fn union<B: Sorted<'d, Value = Self::Value>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::new(self, other, Keep { first: true, both: true, second: true })
    }

    /// The keys that are in both.
    fn intersection<B: Sorted<'d>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::new(self, other, Keep { first: false, both: true, second: false })
    }

    /// The keys that are not in `other`.
    fn difference<B: Sorted<'d>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::new(self, other, Keep { first: true, both: false, second: false })
    }

    /// The keys that are in just one of the two.
    fn symmetric_difference<B: Sorted<'d, Value = Self::Value>>(
        self,
        other: B,
    ) -> Combined<'d, Self, B> {
        Combined::new(self, other, Keep { first: true, both: false, second: true })
    }
}

impl<'d, V: Value> Sorted<'d> for Iter<'d, V> {
    type Value = V;
}

impl<'d, V: Value, M: Matcher> Sorted<'d> for Search<'d, V, M> {
    type Value = V;
}

impl<'d, V: Value> Sorted<'d> for Found<'d, V> {
    type Value = V;
}

impl<'d, V: Value> Sorted<'d> for SortedMatches<'d, V> {
    type Value = V;
}

impl<'d, A: Sorted<'d>, B: Sorted<'d>> Sorted<'d> for Combined<'d, A, B> {
    type Value = A::Value;
}

/// Which keys to return, by the inputs that have them.
#[derive(Clone, Copy)]
struct Keep {
    first: bool,
    both: bool,
    second: bool,
}

/// Two streams of keys, combined by a method of [`Sorted`].
#[derive(Clone)]
pub struct Combined<'d, A, B> {
    first: A,
    second: B,
    keep: Keep,
    /// Whether each input stands at a key.
    live: (bool, bool),
    /// How their keys compare. The lesser has been dealt with, or both if they are equal.
    order: Ordering,
    dictionaries: core::marker::PhantomData<&'d ()>,
}

impl<A, B> Combined<'_, A, B> {
    fn new(first: A, second: B, keep: Keep) -> Self {
        Self {
            first,
            second,
            keep,
            live: (true, true),
            order: Ordering::Equal,
            dictionaries: core::marker::PhantomData,
        }
    }
}

impl<'d, A: Sorted<'d>, B: Sorted<'d>> Source<'d> for Combined<'d, A, B> {
    fn advance(&mut self) -> bool {
        loop {
            self.live.0 = self.live.0 && (self.order.is_gt() || self.first.advance());
            self.live.1 = self.live.1 && (self.order.is_lt() || self.second.advance());
            self.order = match self.live {
                (true, true) => self.first.current().key.cmp(self.second.current().key),
                (true, false) if self.keep.first => Ordering::Less,
                (false, true) if self.keep.second => Ordering::Greater,
                _ => {
                    self.live = (false, false);
                    return false;
                }
            };
            let kept = match self.order {
                Ordering::Less => self.keep.first,
                Ordering::Equal => self.keep.both,
                Ordering::Greater => self.keep.second,
            };
            if kept {
                return true;
            }
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        if self.order.is_gt() { self.second.current() } else { self.first.current() }
    }
}

entries!([A: Sorted<'d>, B: Sorted<'d>] Combined<'d, A, B>, A::Value);
