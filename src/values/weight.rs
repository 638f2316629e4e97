//! The numbers by which entries are ranked.

use super::{AnyValue, Float};

/// A number of any type, or none, in the order of its size. The parts of one file may keep their
/// weights in different types.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight {
    /// The nearest float, and the number itself where that cannot tell two integers apart.
    rounded: Float,
    whole: i128,
}

impl From<AnyValue<'_>> for Weight {
    fn from(value: AnyValue<'_>) -> Self {
        let whole = match value {
            AnyValue::Float(rounded) => return Self { rounded, whole: rounded.get() as i128 },
            AnyValue::Unsigned(number) => number.into(),
            AnyValue::Signed(number) => number.into(),
            _ => 0_i128,
        };
        Self { rounded: Float::new(whole as f64).unwrap_or_default(), whole }
    }
}

impl Weight {
    /// The number in the first of the types `u64`, `i64` and `f64` that holds it.
    pub fn to_value(self) -> AnyValue<'static> {
        match (u64::try_from(self.whole), i64::try_from(self.whole)) {
            _ if self.whole as f64 != self.rounded.get() => AnyValue::Float(self.rounded),
            (Ok(number), _) => AnyValue::Unsigned(number),
            (_, Ok(number)) => AnyValue::Signed(number),
            _ => AnyValue::Float(self.rounded),
        }
    }
}
