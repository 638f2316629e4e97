//! The public type of a dictionary, and how it is opened.

use super::contents::Contents;
use super::verify::verify;
use crate::container::index_type;
use crate::graph::{Keys, View};
use crate::{Kind, Value};

index_type! {
    /// A compressed, read-only dictionary. It is a [`Set`](crate::Set), or a map to one kind of
    /// [`Value`].
    ///
    /// Queries read the file's bytes in place. `'a` is the lifetime of those bytes, which is
    /// `'static` if the dictionary maps a file or owns them. Keys are arbitrary bytes, and a key's
    /// *id* is its position in byte order.
    ///
    /// The methods give their cost in *steps*. A step follows one edge of the trie, and reads one
    /// small block of the file.
    ///
    /// ```
    /// let map = colex::MapBuilder::from_iter([("apple", 3), ("maple", 5), ("pear", 8)]).build()?;
    /// assert_eq!(map.get("maple"), Some(5));
    /// assert_eq!(map.key(2)?, Some(b"pear".to_vec()));
    /// assert_eq!(map.substring("ple").count_keys(), 2);
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub struct Dictionary<'a, V: Value>(DictionaryCell);

    fn contents() -> Contents;
    fn accept(container) {
        // An `AnyDictionary` takes every kind of dictionary, and reports any other file as not a set.
        let found = Some(container.kind()).filter(|kind| kind.is_dictionary());
        container.require_kind(V::KIND.or(found).unwrap_or(Kind::Set))?;
        Keys::make_readable(container)?
    }
    fn verify(index) {
        verify(index.contents(), index.container().threads)
    }
}

impl<V: Value> Dictionary<'_, V> {
    #[inline]
    pub(crate) fn view(&self) -> &View<'_> {
        &self.contents().view
    }
}

#[cfg(feature = "build")]
impl<'a, V> Dictionary<'a, V> {
    pub(crate) fn to_any(&self) -> Dictionary<'a, crate::AnyValue<'static>> {
        Dictionary(self.0.clone(), core::marker::PhantomData)
    }
}
