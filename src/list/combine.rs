//! Union, intersection and difference of two streams of keys.

use core::{cmp::Ordering, marker::PhantomData};

use crate::Value;
use crate::entry::{Current, Entries, Source, entries};

/// An iterator over keys in byte order, which can be combined with another.
///
/// The result is also a `Sorted` iterator, so you can chain operations. It buffers no keys, and
/// takes as long as its inputs do. A key that is in both inputs gets its value and id from the
/// first. To get the values from every input, or to combine a number of inputs that is only known
/// at run time, use [`Streams`](crate::Streams).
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
/// You cannot implement this trait for your own types.
pub trait Sorted<'d>: Entries<'d, <Self as Sorted<'d>>::Value> + Sized {
    /// The type of the values.
    type Value: Value;

    /// Returns the keys that are in either input.
    fn union<B: Sorted<'d, Value = Self::Value>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::of(SetOperation::new(self, other, Keep { first: true, both: true, second: true }))
    }

    /// Returns the keys that are in both inputs.
    fn intersection<B: Sorted<'d>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::of(SetOperation::new(
            self,
            other,
            Keep { first: false, both: true, second: false },
        ))
    }

    /// Returns the keys that are not in `other`.
    fn difference<B: Sorted<'d>>(self, other: B) -> Combined<'d, Self, B> {
        Combined::of(SetOperation::new(
            self,
            other,
            Keep { first: true, both: false, second: false },
        ))
    }

    /// Returns the keys that are in exactly one of the inputs.
    fn symmetric_difference<B: Sorted<'d, Value = Self::Value>>(
        self,
        other: B,
    ) -> Combined<'d, Self, B> {
        Combined::of(SetOperation::new(
            self,
            other,
            Keep { first: true, both: false, second: true },
        ))
    }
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
    source: SetOperation<A, B>,
    value: PhantomData<&'d ()>,
}

entries!([A: Sorted<'d>, B: Sorted<'d>] Combined<'d, A, B>, A::Value, of SetOperation<A, B>);

#[derive(Clone)]
pub(crate) struct SetOperation<A, B> {
    first: A,
    second: B,
    keep: Keep,
    /// Whether each input has a current key.
    first_has_key: bool,
    second_has_key: bool,
    /// How the two current keys compare. The smaller has already been handled, or both if they are
    /// equal.
    order: Ordering,
}

impl<A, B> SetOperation<A, B> {
    fn new(first: A, second: B, keep: Keep) -> Self {
        let order = Ordering::Equal;
        Self { first, second, keep, first_has_key: true, second_has_key: true, order }
    }
}

impl<'d, A: Source<'d>, B: Source<'d>> Source<'d> for SetOperation<A, B> {
    fn advance(&mut self) -> bool {
        loop {
            if self.first_has_key && self.order.is_le() {
                self.first_has_key = self.first.advance();
            }
            if self.second_has_key && self.order.is_ge() {
                self.second_has_key = self.second.advance();
            }
            self.order = match (self.first_has_key, self.second_has_key) {
                (true, true) => self.first.current().key.cmp(self.second.current().key),
                (true, false) if self.keep.first => Ordering::Less,
                (false, true) if self.keep.second => Ordering::Greater,
                _ => {
                    self.first_has_key = false;
                    self.second_has_key = false;
                    return false;
                }
            };
            let is_kept = match self.order {
                Ordering::Less => self.keep.first,
                Ordering::Equal => self.keep.both,
                Ordering::Greater => self.keep.second,
            };
            if is_kept {
                return true;
            }
        }
    }

    fn current(&self) -> Current<'_, 'd> {
        if self.order.is_gt() { self.second.current() } else { self.first.current() }
    }
}
