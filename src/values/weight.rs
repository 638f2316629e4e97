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

impl core::fmt::Display for Weight {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.to_value() {
            AnyValue::Float(number) => write!(f, "{:?}", number.get()),
            _ => write!(f, "{}", self.whole),
        }
    }
}

/// The form in which a builder keeps it: the index of its type in [`WEIGHT_KINDS`](super::WEIGHT_KINDS),
/// and then its 64 bits.
#[cfg(feature = "build")]
impl Weight {
    pub const BYTES: usize = 9;

    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let (kind, bits) = match self.to_value() {
            AnyValue::Unsigned(number) => (0, number),
            AnyValue::Signed(number) => (1, number.cast_unsigned()),
            _ => (2, self.rounded.get().to_bits()),
        };
        let mut bytes = [kind; Self::BYTES];
        bytes[1..].copy_from_slice(&bits.to_le_bytes());
        bytes
    }

    pub fn from_bytes(&[kind, bits @ ..]: &[u8; Self::BYTES]) -> Self {
        Self::from(match kind {
            0 => AnyValue::Unsigned(u64::from_le_bytes(bits)),
            1 => AnyValue::Signed(i64::from_le_bytes(bits)),
            _ => AnyValue::Float(Float::new(f64::from_le_bytes(bits)).unwrap_or_default()),
        })
    }

    /// Its 64 bits as a value of a map of `kind`, if that holds it exactly.
    pub(super) fn bits_in(self, kind: crate::Kind) -> Option<u64> {
        let is_whole = !matches!(self.to_value(), AnyValue::Float(_));
        match kind {
            crate::Kind::Map => u64::try_from(self.whole).ok().filter(|_| is_whole),
            crate::Kind::SignedMap => {
                i64::try_from(self.whole).ok().filter(|_| is_whole).map(i64::cast_unsigned)
            }
            _ => (self.rounded.get() as i128 == self.whole).then(|| self.rounded.get().to_bits()),
        }
    }
}
