//! The codes 0, 1, 2, 3, 4 stand for 0, -1, 1, -2, 2, so that what is near zero has a short one.

#[inline(always)]
pub(crate) fn from_zigzag(code: u64) -> i64 {
    (code >> 1).cast_signed() ^ -(code & 1).cast_signed()
}

#[cfg(any(feature = "build", all(feature = "fuzzy", feature = "unicode")))]
pub(crate) fn to_zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63).cast_unsigned()
}
