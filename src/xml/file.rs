//! Opening, saving and verifying XML indexes and archives.

use alloc::sync::Arc;
use core::fmt;

use self_cell::self_cell;

use super::archive::ArchiveView;
use super::view::View;
use crate::Kind;
use crate::container::{Container, Sections};
use crate::{Error, Result};

self_cell!(
    /// A file, together with what an [`XmlIndex`] has borrowed from it.
    struct XmlIndexCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: View,
    }
);

/// An XML document that is navigated and searched in its compressed form.
///
/// A *step* in the costs below is one rank or select on compressed arrays, which takes time
/// logarithmic in the size of the document.
#[derive(Clone)]
pub struct XmlIndex<'a>(Arc<XmlIndexCell<'a>>);

impl<'a> TryFrom<Container<'a>> for XmlIndex<'a> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time.
    fn try_from(container: Container<'a>) -> Result<Self> {
        container.require_kind(Kind::XmlIndex)?;
        let cell = XmlIndexCell::try_new(container, |file| Sections::parse(file, View::read))?;
        Ok(Self(Arc::new(cell)))
    }
}

impl XmlIndex<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> XmlIndex<'a> {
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

impl fmt::Debug for XmlIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("XmlIndex").field(self.0.borrow_owner()).finish()
    }
}

self_cell!(
    /// A file, together with what an [`XmlArchive`] has borrowed from it.
    struct XmlArchiveCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: ArchiveView,
    }
);

/// An XML document compressed for storage. It is smaller than an
/// [`XmlIndex`](super::XmlIndex), and can only be unpacked whole.
#[derive(Clone)]
pub struct XmlArchive<'a>(Arc<XmlArchiveCell<'a>>);

impl<'a> TryFrom<Container<'a>> for XmlArchive<'a> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time.
    fn try_from(container: Container<'a>) -> Result<Self> {
        container.require_kind(Kind::XmlArchive)?;
        let cell =
            XmlArchiveCell::try_new(container, |file| Sections::parse(file, ArchiveView::read))?;
        Ok(Self(Arc::new(cell)))
    }
}

impl XmlArchive<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> XmlArchive<'a> {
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
    pub(crate) fn view(&self) -> &ArchiveView<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for XmlArchive<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("XmlArchive").field(self.0.borrow_owner()).finish()
    }
}
