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

    /// A `unit` that stands for itself.
    pub fn itself(unit: Unit) -> Self {
        Self::new(unit, Folded::One(unit))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

/// The variants whose folding starts with one unit, sorted by their bytes.
pub(crate) struct Variants {
    pub all: Vec<Variant>,
    pub first_bytes: ByteSet,
}

impl FromIterator<Variant> for Variants {
    fn from_iter<I: IntoIterator<Item = Variant>>(sorted: I) -> Self {
        let all = Vec::from_iter(sorted);
        Self { first_bytes: all.iter().map(|variant| variant.bytes[0]).collect(), all }
    }
}

#[cfg(feature = "unicode")]
impl Variants {
    pub(super) fn insert(&mut self, variant: Variant) {
        let place = self.all.partition_point(|other| other.unit < variant.unit);
        self.all.insert(place, variant);
        self.first_bytes.insert(variant.bytes[0]);
    }
}
