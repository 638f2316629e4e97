//! Opening, saving and verifying labelled trees.

use alloc::sync::Arc;
use core::fmt;

use self_cell::self_cell;

use super::index::View;
use crate::Kind;
use crate::container::{Container, Sections};
use crate::{Error, Result};

self_cell!(
    /// A file, together with what a [`Tree`] has borrowed from it.
    struct TreeCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: View,
    }
);

/// An ordered tree with a byte string on every node. [The module](super) has an example.
#[derive(Clone)]
pub struct Tree<'a>(Arc<TreeCell<'a>>);

impl<'a> TryFrom<Container<'a>> for Tree<'a> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time.
    fn try_from(container: Container<'a>) -> Result<Self> {
        container.require_kind(Kind::Tree)?;
        let cell = TreeCell::try_new(container, |file| Sections::parse(file, View::read))?;
        Ok(Self(Arc::new(cell)))
    }
}

#[cfg(feature = "std")]
impl Tree<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> Tree<'a> {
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
    /// Time and memory are about linear in the size of the file.
    pub fn verify(&self) -> Result<()> {
        self.container().check_sections()?;
        self.view().verify()
    }

    #[inline]
    pub(crate) fn view(&self) -> &View<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tree").field(self.0.borrow_owner()).finish()
    }
}
