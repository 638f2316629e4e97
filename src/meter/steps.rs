//! The two units of work: steps, which are counted, and nanoseconds, which are estimated.

use core::ops::{Add, AddAssign, Div, Mul, Sub};

/// A number of steps.
///
/// A step is the smallest piece of work that a stage counts, such as following one edge. How long it
/// takes depends on the stage and the preset, so the steps of two stages are compared as [`Nanos`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Steps(pub u64);

/// An estimated time in nanoseconds. Only the ratios of estimates matter, and no answer depends on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nanos(pub u64);

impl Steps {
    /// Returns the time for these steps if one takes `each`.
    #[inline]
    pub fn at(self, each: Nanos) -> Nanos {
        each * self.0
    }

    /// Returns one step for each of `len` bytes or items.
    #[inline]
    pub fn of_len(len: usize) -> Self {
        Self(len as u64)
    }
}

impl Nanos {
    /// Returns the steps that fit in this time if one takes `each`.
    #[inline]
    pub fn in_steps_of(self, each: Self) -> Steps {
        Steps(self.0 / each.0.max(1))
    }
}

/// Implements the arithmetic of a unit. It saturates, because a damaged file can claim any size.
macro_rules! saturating_arithmetic {
    ($unit:ident) => {
        impl Add for $unit {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl AddAssign for $unit {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Sub for $unit {
            type Output = Self;

            #[inline]
            fn sub(self, other: Self) -> Self {
                Self(self.0.saturating_sub(other.0))
            }
        }

        impl Mul<u64> for $unit {
            type Output = Self;

            #[inline]
            fn mul(self, factor: u64) -> Self {
                Self(self.0.saturating_mul(factor))
            }
        }

        impl Div<u64> for $unit {
            type Output = Self;

            #[inline]
            fn div(self, divisor: u64) -> Self {
                Self(self.0 / divisor)
            }
        }
    };
}

saturating_arithmetic!(Steps);
saturating_arithmetic!(Nanos);
