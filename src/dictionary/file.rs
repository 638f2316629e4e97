//! Opening, saving and verifying dictionaries.

use alloc::sync::Arc;
use core::{fmt, marker::PhantomData};

use self_cell::self_cell;

use super::contents::Contents;
use super::verify::verify;
use crate::container::{Container, Sections};
use crate::graph::{Keys, View};
use crate::{Error, Kind, Result, Value};

self_cell!(
    /// A file, together with what a [`Dictionary`] has borrowed from it.
    struct DictionaryCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: Contents,
    }
);

/// A compressed, read-only dictionary: a [`Set`](crate::Set), or a map to one kind of [`Value`].
///
/// It is queried in place, and `'a` is the lifetime of its bytes: `'static` if it maps a file or
/// owns them. Keys are any bytes, and a key's *id* is its rank in byte order. Costs are given in
/// *steps* along an edge of the trie, each of which reads one small block of the file.
///
/// ```
/// let map = colex::MapBuilder::from_iter([("apple", 3), ("maple", 5), ("pear", 8)]).build()?;
/// assert_eq!(map.get("maple"), Some(5));
/// assert_eq!(map.key(2)?, Some(b"pear".to_vec()));
/// assert_eq!(map.substring("ple").count_keys(), 2);
/// # Ok::<(), colex::Error>(())
/// ```
pub struct Dictionary<'a, V>(Arc<DictionaryCell<'a>>, PhantomData<fn(V)>);

impl<'a, V: Value> TryFrom<Container<'a>> for Dictionary<'a, V> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time for each part, unless the file
    /// [needs an upgrade](Container::needs_upgrade).
    fn try_from(container: Container<'a>) -> Result<Self> {
        // An `AnyDictionary` takes every kind of dictionary, and says of other files that they are no set.
        let found = container.kind();
        container.require_kind(V::KIND.unwrap_or(if found.is_dictionary() {
            found
        } else {
            Kind::Set
        }))?;
        let container = Keys::make_readable(container)?;
        let cell =
            DictionaryCell::try_new(container, |file| Sections::parse(file, Contents::read))?;
        Ok(Self(Arc::new(cell), PhantomData))
    }
}

#[cfg(feature = "std")]
impl<V: Value> Dictionary<'static, V> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a, V: Value> Dictionary<'a, V> {
    /// Reads a file held in memory and checks its checksums: see [`Container::from_bytes`].
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> Result<Self> {
        Container::from_bytes(bytes)?.try_into()
    }

    /// The file: its bytes and its sections. Constant time.
    pub fn container(&self) -> &Container<'a> {
        self.0.borrow_owner()
    }

    /// Writes the file to `path`, all or nothing: see [`Container::save`].
    #[cfg(feature = "build")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        self.container().save(path)
    }

    /// Checks the checksums and every invariant of the format, and names the first that is broken.
    /// Time and memory are about linear in the size of the file. Its parts are checked on
    /// [several threads](crate::OpenOptions::threads).
    pub fn verify(&self) -> Result<()> {
        self.container().check_sections()?;
        verify(self.contents(), self.container().threads)
    }

    #[cfg(feature = "build")]
    pub(crate) fn to_any(&self) -> Dictionary<'a, crate::AnyValue<'static>> {
        Dictionary(self.0.clone(), PhantomData)
    }

    #[inline]
    pub(crate) fn view(&self) -> &View<'_> {
        &self.contents().view
    }

    #[inline]
    pub(super) fn contents(&self) -> &Contents<'_> {
        self.0.borrow_dependent()
    }
}

impl<V> fmt::Debug for Dictionary<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(self.0.borrow_owner()).finish()
    }
}

/// A clone shares the file. Constant time.
impl<V> Clone for Dictionary<'_, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}
