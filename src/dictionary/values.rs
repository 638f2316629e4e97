//! What keys map to, stored by id.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::best::Maxima;
use crate::container::Sections;
use crate::succinct::{Cpu, PackedInts, Strings, ensure};
use crate::{Error, Kind, Result};

/// What the keys of a [`Dictionary`](super::Dictionary) map to: `()`, `u64` or `Vec<u8>`.
///
/// It cannot be implemented for other types.
pub trait Value: Sealed + Clone + 'static {
    /// A value as a query returns it: `()`, `u64`, or `&[u8]` borrowed from the file.
    type Ref<'d>: Copy + Debug + Ord + Send + Sync;

    /// An entry as an iterator returns it: the key for a set, and `(key, value)` for a map.
    type Item<'d>: Clone + Debug + Ord + Send + Sync;

    #[doc(hidden)]
    fn get<'d>(values: &Values<'d>, id: u64) -> Self::Ref<'d>;

    #[doc(hidden)]
    fn item<'d>(key: Vec<u8>, value: Self::Ref<'d>) -> Self::Item<'d>;

    #[doc(hidden)]
    fn erase(value: Self::Ref<'_>) -> Erased<'_>;
}

pub trait Sealed {
    const KIND: Kind;
    const STORED: bool = !matches!(Self::KIND, Kind::Set);
}

/// A value of any kind.
#[allow(missing_debug_implementations, reason = "users cannot name it")]
pub enum Erased<'v> {
    None,
    Integer(u64),
    Bytes(&'v [u8]),
}

impl Sealed for () {
    const KIND: Kind = Kind::Set;
}

impl Value for () {
    type Ref<'d> = ();
    type Item<'d> = Vec<u8>;

    fn get(_: &Values<'_>, _: u64) {}

    fn item<'d>(key: Vec<u8>, (): Self::Ref<'d>) -> Self::Item<'d> {
        key
    }

    fn erase((): Self::Ref<'_>) -> Erased<'_> {
        Erased::None
    }
}

impl Sealed for u64 {
    const KIND: Kind = Kind::Map;
}

impl Value for u64 {
    type Ref<'d> = u64;
    type Item<'d> = (Vec<u8>, u64);

    #[inline]
    fn get(values: &Values<'_>, id: u64) -> u64 {
        values.integers.get(id)
    }

    fn item<'d>(key: Vec<u8>, value: Self::Ref<'d>) -> Self::Item<'d> {
        (key, value)
    }

    fn erase(value: Self::Ref<'_>) -> Erased<'_> {
        Erased::Integer(value)
    }
}

impl Sealed for Vec<u8> {
    const KIND: Kind = Kind::BytesMap;
}

impl Value for Vec<u8> {
    type Ref<'d> = &'d [u8];
    type Item<'d> = (Vec<u8>, &'d [u8]);

    fn get<'d>(values: &Values<'d>, id: u64) -> &'d [u8] {
        let index = if values.integers.len() == 0 { id } else { values.integers.get(id) };
        values.strings.as_ref().map_or(&[], |strings| strings.get(Cpu::PORTABLE, index))
    }

    fn item<'d>(key: Vec<u8>, value: Self::Ref<'d>) -> Self::Item<'d> {
        (key, value)
    }

    fn erase(value: Self::Ref<'_>) -> Erased<'_> {
        Erased::Bytes(value)
    }
}

/// The values of a dictionary of any kind.
#[derive(Default)]
#[allow(missing_debug_implementations, reason = "users cannot name it")]
pub struct Values<'a> {
    /// Each key's integer, or the index of its string. Empty if no two keys share a string.
    pub(super) integers: PackedInts<'a>,
    strings: Option<Strings<'a>>,
    pub(super) maxima: Option<Maxima<'a>>,
}

impl<'a> Values<'a> {
    /// Writes the values of a map to `u64`, in the order of the ids.
    #[cfg(feature = "build")]
    pub(crate) fn write_integers(file: &mut crate::container::ContainerWriter, values: &[u64]) {
        file.section("values", |out| PackedInts::write(out, values.iter().copied()));
        file.section("maxima", |out| Maxima::write(out, values));
    }

    /// Writes the values of a map to bytes, in the order of the ids.
    #[cfg(feature = "build")]
    pub(crate) fn write_strings<'v>(
        file: &mut crate::container::ContainerWriter,
        values: impl Iterator<Item = &'v [u8]>,
    ) {
        let (mut index_of, mut distinct) = (std::collections::HashMap::new(), Vec::new());
        let index = |value| {
            *index_of.entry(value).or_insert_with(|| {
                distinct.push(value);
                distinct.len() as u64 - 1
            })
        };
        let mut indices: Vec<u64> = values.map(index).collect();
        if indices.len() == distinct.len() {
            indices.clear();
        }
        file.section("values", |out| {
            PackedInts::write(out, indices.iter().copied());
            Strings::write(out, distinct.iter().copied());
        });
    }

    pub(super) fn read(sections: &mut Sections<'a>, kind: Kind, keys: u64) -> Result<Self> {
        if kind == Kind::Set {
            return Ok(Self::default());
        }
        let mut values = sections.read("values", |fields| {
            let integers = PackedInts::read(fields)?;
            let strings = (kind == Kind::BytesMap).then(|| Strings::read(fields)).transpose()?;
            let len = strings
                .filter(|_| integers.len() == 0)
                .map_or(integers.len(), |strings| strings.len());
            fields.require(len == keys, "there is not one value for each key")?;
            Ok(Self { integers, strings, maxima: None })
        })?;
        if kind == Kind::Map {
            values.maxima =
                Some(sections.read("maxima", |fields| Maxima::read(fields, values.integers))?);
        }
        Ok(values)
    }

    pub(super) fn verify(&self) -> Result<()> {
        if let Some(strings) = &self.strings {
            // Integers that take no bits are all 0, however many they claim to be.
            let checked = if self.integers.width() == 0 { 1 } else { usize::MAX };
            let known = self.integers.iter().take(checked).all(|index| index < strings.len());
            let verdict = strings.verify().and(ensure(known, "a key's value is not in the list"));
            verdict.map_err(|problem| Error::in_section("values", problem))?;
        }
        let verdict = self.maxima.as_ref().map_or(Ok(()), Maxima::verify);
        verdict.map_err(|problem| Error::in_section("maxima", problem))
    }
}
