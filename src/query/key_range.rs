//! Ranges of keys, in Rust's usual range syntax.

use alloc::string::String;
use core::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

/// A range of keys of type `K`. Every [`RangeBounds<K>`] is one.
///
/// This trait exists so that Rust can infer `K` for `..` and `&a..&b`, which implement
/// `RangeBounds` for more than one type.
pub trait KeyRange<K>: RangeBounds<K> {}

// The `where` clause is true for all types, so it rejects nothing. It only guides type inference.
// To resolve a `Hint`, the compiler first tries the trait object's own impl. If the range `R` has
// the form that the hint names, that determines `K`. Otherwise the blanket `impl` applies.
impl<K, R: RangeBounds<K>> KeyRange<K> for R where
    fn(
        Hint<RangeFull, String, R, K>,
        Hint<Range<K>, K, R, K>,
        Hint<RangeFrom<K>, K, R, K>,
        Hint<RangeTo<K>, K, R, K>,
        Hint<RangeInclusive<K>, K, R, K>,
        Hint<RangeToInclusive<K>, K, R, K>,
        Hint<(Bound<K>, Bound<K>), K, R, K>,
    ): Copy
{
}

/// Suggests that if `R` is `Form`, then `K` is `Key`.
type Hint<Form, Key, R, K> = <dyn Pair<Form, Key, Output = ()> as Pair<R, K>>::Output;

pub trait Pair<R, K> {
    type Output;
}

impl<T: ?Sized, R, K> Pair<R, K> for T {
    type Output = ();
}
