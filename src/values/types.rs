//! The types that values have, and how each is made from its code.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::{Float, Text, Values, float};
use crate::Kind;
use crate::succinct::dispatch;
use crate::support::zigzag::from_zigzag;

/// A type of value that the keys of a [`Dictionary`](crate::Dictionary) can map to.
///
/// | dictionary | `V` | a query returns |
/// |---|---|---|
/// | [`Set`](crate::Set) | `()` | `()` |
/// | [`Map`](crate::Map) | `u64` | `u64` |
/// | [`SignedMap`](crate::SignedMap) | `i64` | `i64` |
/// | [`FloatMap`](crate::FloatMap) | `f64` | [`Float`] |
/// | [`BytesMap`](crate::BytesMap) | `Vec<u8>` | `&[u8]`, borrowed from the file |
/// | [`TextMap`](crate::TextMap) | `Text<'static>` | [`Text`], to be decoded |
/// | [`AnyDictionary`](crate::AnyDictionary) | `AnyValue<'static>` | [`AnyValue`], whichever the file has |
///
/// You cannot implement this trait for your own types.
pub trait Value: Sealed + Clone + 'static {
    /// The type in which queries return a value.
    type Ref<'d>: Copy + Debug + Ord + Send + Sync + Into<AnyValue<'d>>;

    /// The type that iterators yield: the key for a [`Set`](crate::Set), and `(key, value)` for a
    /// map.
    type Item<'d>: Clone + Debug + Ord + Send + Sync;

    /// The value at `index`.
    #[doc(hidden)]
    fn get<'d>(values: &'d Values<'d>, index: u64) -> Self::Ref<'d>;

    #[doc(hidden)]
    fn item<'d>(key: Vec<u8>, value: Self::Ref<'d>) -> Self::Item<'d>;
}

pub trait Sealed {
    /// The kind of file that has such values, unless every dictionary has.
    const KIND: Option<Kind>;
}

/// A value of any kind, for programs that learn a file's kind only when they open it.
///
/// ```
/// use colex::{AnyDictionary, AnyValue, SignedMapBuilder};
///
/// let costs = SignedMapBuilder::from_iter([("rebate", -20)]).build()?;
/// let any = AnyDictionary::from_bytes(costs.container().as_bytes())?;
/// assert_eq!(any.get("rebate"), Some(AnyValue::Signed(-20)));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum AnyValue<'d> {
    /// The absent value of a key in a [`Set`](crate::Set).
    None,
    /// A value of a [`Map`](crate::Map).
    Unsigned(u64),
    /// A value of a [`SignedMap`](crate::SignedMap).
    Signed(i64),
    /// A value of a [`FloatMap`](crate::FloatMap).
    Float(Float),
    /// A value of a [`BytesMap`](crate::BytesMap).
    Bytes(&'d [u8]),
    /// A value of a [`TextMap`](crate::TextMap).
    Text(Text<'d>),
}

impl Sealed for () {
    const KIND: Option<Kind> = Some(Kind::Set);
}

impl Value for () {
    type Ref<'d> = ();
    type Item<'d> = Vec<u8>;

    fn get(_: &Values<'_>, _: u64) {}

    fn item<'d>(key: Vec<u8>, (): Self::Ref<'d>) -> Self::Item<'d> {
        key
    }
}

impl From<()> for AnyValue<'_> {
    fn from((): ()) -> Self {
        Self::None
    }
}

/// Makes `$name` the [`Value`] of the maps of `$kind`. A query returns `$returned`, which `$get`
/// finds and which the variant `$variant` of [`AnyValue`] holds.
macro_rules! map_value {
    ($name:ty, $kind:expr, $($variant:ident)?, |$values:ident, $index:ident| -> $returned:ty $get:block) => {
        impl Sealed for $name {
            const KIND: Option<Kind> = $kind;
        }

        impl Value for $name {
            type Ref<'d> = $returned;
            type Item<'d> = (Vec<u8>, $returned);

            #[inline]
            fn get<'d>($values: &'d Values<'d>, $index: u64) -> Self::Ref<'d> $get

            fn item<'d>(key: Vec<u8>, value: Self::Ref<'d>) -> Self::Item<'d> {
                (key, value)
            }
        }

        $(impl<'d> From<$returned> for AnyValue<'d> {
            fn from(value: $returned) -> Self {
                Self::$variant(value)
            }
        })?
    };
}

map_value!(u64, Some(Kind::Map), Unsigned, |values, index| -> u64 { values.codes.get(index) });

map_value!(i64, Some(Kind::SignedMap), Signed, |values, index| -> i64 {
    from_zigzag(values.codes.get(index))
});

map_value!(f64, Some(Kind::FloatMap), Float, |values, index| -> Float {
    let code = values.codes.get(index);
    let bits = dispatch!(move |cpu| values.floats.get(cpu, code));
    // Only a damaged file has NaN.
    Float::new(float::from_sortable(bits)).unwrap_or_default()
});

map_value!(Vec<u8>, Some(Kind::BytesMap), Bytes, |values, index| -> &'d [u8] {
    let code = values.code(index);
    dispatch!(move |cpu| values.strings.get(cpu, code))
});

map_value!(Text<'static>, Some(Kind::TextMap), Text, |values, index| -> Text<'d> {
    values.texts.get(values.code(index))
});

map_value!(AnyValue<'static>, None, , |values, index| -> AnyValue<'d> {
    match values.kind {
        Kind::Map => u64::get(values, index).into(),
        Kind::SignedMap => i64::get(values, index).into(),
        Kind::FloatMap => f64::get(values, index).into(),
        Kind::BytesMap => <Vec<u8> as Value>::get(values, index).into(),
        Kind::TextMap => Text::get(values, index).into(),
        _ => AnyValue::None,
    }
});
