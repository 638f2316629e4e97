//! The public face of the dictionary writer.

use std::{fmt, marker::PhantomData};

use super::input::{Input, Weighted};
use super::{BuildOptions, Stage};
use crate::{AnyValue, Dictionary, Float, Kind, Result, Text, Value};

/// Builds a [`Set`](crate::Set).
pub type SetBuilder = Builder<()>;
/// Builds a [`Map`](crate::Map).
pub type MapBuilder = Builder<u64>;
/// Builds a [`SignedMap`](crate::SignedMap).
pub type SignedMapBuilder = Builder<i64>;
/// Builds a [`FloatMap`](crate::FloatMap).
pub type FloatMapBuilder = Builder<f64>;
/// Builds a [`BytesMap`](crate::BytesMap).
pub type BytesMapBuilder = Builder<Vec<u8>>;
/// Builds a [`TextMap`](crate::TextMap).
pub type TextMapBuilder = Builder<Text<'static>>;
/// Builds an [`AnyDictionary`](crate::AnyDictionary). It is a set, unless you choose another kind
/// with [`of_kind`](Builder::of_kind).
pub type AnyBuilder = Builder<AnyValue<'static>>;

/// Collects keys in any order, and builds a [`Dictionary`] from them.
///
/// The same keys, values and options always produce the same bytes, regardless of the order of the
/// keys. Inserting copies the key and its value.
///
/// ```
/// let mut builder = colex::MapBuilder::new();
/// builder.insert("pear", 8);
/// builder.insert("apple", 3);
/// assert_eq!(builder.build()?.get("pear"), Some(8));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct Builder<V> {
    options: BuildOptions,
    input: Input,
    value_bytes: Vec<u8>,
    value: PhantomData<fn() -> V>,
}

impl<V: Value> Builder<V> {
    /// Returns a builder with the default options.
    pub fn new() -> Self {
        Self::with_options(BuildOptions::new())
    }

    /// Returns a builder with `options`.
    pub fn with_options(options: BuildOptions) -> Self {
        Self {
            options,
            input: Input::new(V::KIND.unwrap_or(Kind::Set)),
            value_bytes: Vec::new(),
            value: PhantomData,
        }
    }

    /// Adds `key` with `value`. This is the same as `insert`, but also works in code that is
    /// generic over the kind of dictionary.
    pub fn insert_entry(&mut self, key: impl AsRef<[u8]>, value: V::Ref<'_>) {
        self.push(key.as_ref(), value.into(), AnyValue::None);
    }

    /// Adds `key` with a string `value` and a `weight`, which may be a `u64`, an `i64` or a
    /// [`Float`]. You must first enable [`BuildOptions::weights`].
    ///
    /// ```
    /// let mut towns = colex::BytesMapBuilder::with_options(colex::BuildOptions::new().weights(true));
    /// towns.insert_weighted("Paris", b"FR", 2_138_551_u64);
    /// towns.insert_weighted("Parma", b"IT", 146_299_u64);
    /// assert_eq!(towns.build()?.completions("Par").next(), Some(("Paris".into(), &b"FR"[..])));
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub fn insert_weighted<'w>(
        &mut self,
        key: impl AsRef<[u8]>,
        value: V::Ref<'_>,
        weight: impl Into<AnyValue<'w>>,
    ) {
        self.push(key.as_ref(), value.into(), weight.into());
    }

    #[inline]
    fn push(&mut self, key: &[u8], value: AnyValue<'_>, weight: AnyValue<'_>) {
        let entry = Weighted::as_given(self.input.kind, key, value, weight, &self.options);
        self.input.push(key, entry, &mut self.value_bytes);
    }

    /// Builds the dictionary in memory. You can then query it or [save](Dictionary::save) it.
    ///
    /// A large input is [split into parts](BuildOptions::one_part), which are built on several
    /// threads. Apart from sorting the keys, time and memory are about linear in the number of trie
    /// nodes.
    ///
    /// Fails with [`Error::TooLarge`](crate::Error::TooLarge) if there are more than 4,000,000,000
    /// insertions, or that many trie nodes in one part. Fails with
    /// [`Error::Invalid`](crate::Error::Invalid) if a value is NaN. On Linux, a build that clearly
    /// cannot fit in memory fails with [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn build(self) -> Result<Dictionary<'static, V>> {
        self.build_with_progress(|_| {})
    }

    /// Like [`build`](Self::build), and calls `progress` as each stage starts.
    pub fn build_with_progress(
        self,
        mut progress: impl FnMut(Stage),
    ) -> Result<Dictionary<'static, V>> {
        super::parts::build_in_memory(self.input, &self.options, &mut progress)?.try_into()
    }
}

impl SetBuilder {
    /// Adds `key`. Adding it again has no effect.
    pub fn insert(&mut self, key: impl AsRef<[u8]>) {
        self.insert_entry(key, ());
    }

    /// Adds the sections of the keys to a file of another kind.
    #[cfg(feature = "dag")]
    pub(crate) fn write_sections(self, file: &mut crate::container::ContainerWriter) -> Result<()> {
        super::pipeline::write(self.input, file, &self.options, &mut |_| {})
    }
}

impl<K: AsRef<[u8]>> Extend<K> for SetBuilder {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

/// Gives `$builder` an `insert` and an `extend` that take values of the type `$value`. `$convert`
/// makes of one what the input holds.
macro_rules! insert {
    ($builder:ty, $value:ty, [$($generic:tt)*] $item:ty, |$name:ident| $convert:expr) => {
        impl $builder {
            /// Adds `key` with `value`. [`Duplicates`](super::Duplicates) decides what happens if
            /// the key is added again with another value.
            pub fn insert(&mut self, key: impl AsRef<[u8]>, $name: $value) {
                match $convert {
                    Some(value) => self.push(key.as_ref(), value, AnyValue::None),
                    None => self.input.refuse(key.as_ref(), "NaN"),
                }
            }
        }

        impl<K: AsRef<[u8]>, $($generic)*> Extend<(K, $item)> for $builder {
            fn extend<I: IntoIterator<Item = (K, $item)>>(&mut self, entries: I) {
                for (key, value) in entries {
                    self.insert(key, value);
                }
            }
        }
    };
}

insert!(MapBuilder, u64, [] u64, |value| Some(AnyValue::Unsigned(value)));
insert!(SignedMapBuilder, i64, [] i64, |value| Some(AnyValue::Signed(value)));
insert!(FloatMapBuilder, f64, [] f64, |value| Float::new(value).map(AnyValue::Float));
insert!(BytesMapBuilder, impl AsRef<[u8]>, [B: AsRef<[u8]>] B, |value| Some(AnyValue::Bytes(value.as_ref())));
insert!(TextMapBuilder, impl AsRef<[u8]>, [B: AsRef<[u8]>] B, |value| Some(AnyValue::Bytes(value.as_ref())));

impl AnyBuilder {
    /// Returns a builder for a dictionary of `kind`. Add entries with
    /// [`insert_entry`](Self::insert_entry).
    ///
    /// Bytes and text are interchangeable. [`build`](Self::build) fails if any other value does not
    /// suit the kind, or if the kind is not a dictionary.
    pub fn of_kind(kind: Kind, options: BuildOptions) -> Self {
        Self { options, input: Input::new(kind), value_bytes: Vec::new(), value: PhantomData }
    }
}

impl<V: Value> Default for Builder<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> fmt::Debug for Builder<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("options", &self.options)
            .field("insertions", &self.input.keys.len())
            .finish()
    }
}

impl<V: Value, T> FromIterator<T> for Builder<V>
where
    Self: Extend<T>,
{
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        let mut builder = Self::new();
        builder.extend(entries);
        builder
    }
}
