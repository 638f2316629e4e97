//! The integer lists of the in-edges section, which are stored differently in its two encodings.

use super::InEdges;
use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::succinct::{FramedInts, PackedInts};

/// A list of integers that are close to their neighbours. Only the second encoding takes advantage
/// of that.
pub(super) enum List<'a> {
    Framed(FramedInts<'a>),
    Packed(PackedInts<'a>),
}

impl<'a> List<'a> {
    pub fn write(out: &mut FieldsMut, encoding: u16, values: &[u64]) {
        match encoding {
            InEdges::FRAMED => FramedInts::write(out, values),
            _ => PackedInts::write(out, values.iter().copied()),
        }
    }

    pub fn read(fields: &mut Fields<'a>, encoding: u16) -> Result<Self> {
        match encoding {
            InEdges::FRAMED => FramedInts::read(fields).map(Self::Framed),
            _ => PackedInts::read(fields).map(Self::Packed),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        match self {
            Self::Framed(ints) => ints.len(),
            Self::Packed(ints) => ints.len(),
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn get(&self, index: u64) -> u64 {
        match self {
            Self::Framed(ints) => ints.get(index),
            Self::Packed(ints) => ints.get(index),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u64) {
        match self {
            Self::Framed(ints) => ints.prefetch(index),
            Self::Packed(ints) => ints.prefetch(index),
        }
    }
}
