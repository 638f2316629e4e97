//! Floating-point values.
//!
//! A map keeps its distinct floats in a sorted table, and a value's code is its index there. So
//! codes sort as their values do, and a float that is used again takes only the bits of a code.

use core::{cmp::Ordering, fmt};

use crate::succinct::EliasFano;
use crate::support::verdict::{Verdict, ensure};

/// A value of a [`FloatMap`](crate::FloatMap). It is an `f64` that is not NaN, and so can be
/// sorted.
///
/// It compares like an `f64`, and can also be compared with one.
///
/// ```
/// let map = colex::FloatMapBuilder::from_iter([("the", -1.25)]).build()?;
/// assert_eq!(map.get("the").map(f64::from), Some(-1.25));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Float(f64);

impl Float {
    /// Wraps `value`, or returns `None` if it is NaN.
    pub fn new(value: f64) -> Option<Self> {
        (!value.is_nan()).then_some(Self(value))
    }

    /// Returns the number.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl From<Float> for f64 {
    fn from(float: Float) -> Self {
        float.0
    }
}

impl Eq for Float {}

impl PartialEq<f64> for Float {
    fn eq(&self, other: &f64) -> bool {
        self.0 == *other
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialOrd<f64> for Float {
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.0.partial_cmp(other)
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

const SIGN: u64 = 1 << 63;

/// The bits of `value`, changed so that they sort as integers.
pub(super) fn to_sortable(value: f64) -> u64 {
    if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | SIGN }
}

pub(super) fn from_sortable(bits: u64) -> f64 {
    f64::from_bits(if bits & SIGN == 0 { !bits } else { bits & !SIGN })
}

pub(super) fn verify_table(table: &EliasFano<'_>) -> Verdict {
    table.verify()?;
    ensure(table.iter().is_sorted_by(|a, b| a < b), "a float is in the list twice")?;
    ensure(table.iter().all(|bits| !from_sortable(bits).is_nan()), "a float is NaN")
}
