//! The characters that fold to a unit.

use alloc::vec::Vec;

use super::{Folded, Unit, bytes_of};
use crate::support::byte_set::ByteSet;

/// A unit as a key may spell it, and what that folds to.
#[derive(Clone, Copy)]
pub(crate) struct Variant {
    pub unit: Unit,
    bytes: [u8; 4],
    len: u8,
    pub folded: Folded,
}

impl Variant {
    pub fn new(unit: Unit, folded: Folded) -> Self {
        let (bytes, len) = bytes_of(unit);
        Self { unit, bytes, len: len as u8, folded }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

/// The variants whose folding starts with one unit, sorted by their bytes.
#[derive(Default)]
pub(crate) struct Variants {
    pub all: Vec<Variant>,
    pub first_bytes: ByteSet,
}
