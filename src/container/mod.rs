//! The file around every index: a header, a section table, and checksummed sections.
//!
//! `spec/container.md` defines the bytes.

#[cfg(feature = "build")]
mod atomic;
mod fields;
mod header;
mod index_type;
#[cfg(feature = "std")]
mod map;
mod pages;
mod sections;
#[cfg(feature = "build")]
mod writer;

use alloc::{sync::Arc, vec::Vec};
use core::fmt;

pub use fields::{Fields, FieldsMut};
pub(crate) use index_type::index_type;
pub(crate) use pages::Pages;
pub use sections::Section;
pub(crate) use sections::{Encoded, Sections};
#[cfg(feature = "build")]
pub(crate) use {
    atomic::Draft,
    header::table_end,
    writer::{ContainerWriter, Placed, header_and_table},
};

use crate::{Kind, Result};

/// The bytes of a file, wherever they are kept.
type SharedBytes<'a> = Arc<dyn AsRef<[u8]> + Send + Sync + 'a>;

/// An opened colex file of any kind.
///
/// Use it to find out what a file holds, and then convert it to that kind of index with `try_into`.
#[derive(Clone)]
pub struct Container<'a> {
    bytes: SharedBytes<'a>,
    pages: Pages,
    version: u32,
    kind: Kind,
    sections: Vec<Section>,
    /// The sections that were made in memory, sorted by part, and within one by age.
    derived: Vec<Arc<Derived>>,
    /// See [`OpenOptions::temporary_memory`].
    temporary_memory: usize,
    /// See [`OpenOptions::threads`].
    pub(crate) threads: usize,
}

/// A section that was made in memory. It hides the file's section of the same name.
struct Derived {
    /// The part that it belongs to, in a file that has several.
    part: Option<usize>,
    section: Encoded,
}

#[cfg(feature = "std")]
impl Container<'static> {
    /// Maps the file at `path` into memory and verifies its checksums, in time linear in its size.
    ///
    /// The file must not be changed while it is mapped. See [`OpenOptions::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }
}

impl<'a> Container<'a> {
    /// Opens a file that is held in memory and verifies its checksums, in time linear in its size.
    /// The bytes may have any alignment, and are not copied.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> Result<Self> {
        OpenOptions::new().open_bytes(bytes)
    }

    /// Returns the kind of index that the file holds.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Returns the version of the container format.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// Returns the sections in file order.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// Returns the bytes of the whole file.
    pub fn as_bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// Writes the file to `path` atomically, in time linear in its size.
    ///
    /// The bytes go to a temporary file beside `path`, which is synced and then renamed. Whatever
    /// goes wrong, an older file at `path` stays intact, and so does any mapping of it. The new
    /// file gets the old file's permissions, and also its owner and group if this process may set
    /// them. Windows cannot replace a file that is mapped.
    #[cfg(feature = "build")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        let path = path.as_ref();
        atomic::replace(path, |file| std::io::Write::write_all(file, self.as_bytes()))
            .map_err(|cause| crate::Error::io(path, cause))
    }

    /// Lets the operating system reclaim the memory for the pages of a mapped file that have been
    /// read.
    ///
    /// The system does this anyway when memory is short, and reads a page again when a query needs
    /// it. So you only need this if your process has a limit on its resident size. The time is
    /// linear in that size.
    pub fn release_pages(&self) {
        self.pages.release();
    }

    /// Calls `read` with read-ahead turned off, so that a few lookups load only the pages that they
    /// touch. The command uses this, and it may change in any release.
    #[doc(hidden)]
    pub fn without_read_ahead<T>(&self, read: impl FnOnce() -> T) -> T {
        self.pages.without_read_ahead(read)
    }

    #[cfg(feature = "build")]
    pub(crate) fn pages(&self) -> &Pages {
        &self.pages
    }

    /// Adds a section that exists only in memory, to the file or to one `part` of it.
    /// The file stays as it is.
    pub(crate) fn derive(&mut self, part: Option<usize>, section: Encoded) {
        let at = self.derived.partition_point(|other| other.part <= part);
        self.derived.insert(at, Arc::new(Derived { part, section }));
    }

    /// Fails unless it holds an index of the `expected` kind.
    pub(crate) fn require_kind(&self, expected: Kind) -> Result<()> {
        if self.kind != expected {
            return Err(crate::Error::WrongKind { expected, found: self.kind });
        }
        Ok(())
    }

    /// Checks every section against its checksum, and that the padding between them is zero.
    pub(crate) fn check_sections(&self) -> Result<()> {
        header::check_sections(self.as_bytes(), &self.sections, &self.pages)
    }
}

impl fmt::Debug for Container<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Container")
            .field("kind", &self.kind)
            .field("bytes", &self.as_bytes().len())
            .finish_non_exhaustive()
    }
}

/// The options for opening a file.
#[derive(Clone, Debug)]
pub struct OpenOptions {
    checksums: bool,
    temporary_memory: usize,
    threads: usize,
}

impl OpenOptions {
    const DEFAULT_TEMPORARY_MEMORY: usize = 256 << 20;

    /// Returns the default options: checksums are verified, and a query may use 256 MiB of
    /// temporary memory.
    pub fn new() -> Self {
        Self { checksums: true, temporary_memory: Self::DEFAULT_TEMPORARY_MEMORY, threads: 0 }
    }

    /// Sets whether to verify the checksums of the sections. Without that, opening reads only a few
    /// pages of each part.
    ///
    /// Queries on a damaged file may then answer wrongly, but they still end and do not panic.
    #[must_use]
    pub fn checksums(mut self, check: bool) -> Self {
        self.checksums = check;
        self
    }

    /// Sets how many bytes one query may use to decode a packed dictionary. 0 turns decoding off.
    ///
    /// A listing or a search that visits much of a dictionary is several times faster if it decodes
    /// the dictionary first. The memory is freed when the iterator is dropped. If decoding could
    /// need more than `bytes`, the query reads the packed form instead, and gives the same results.
    /// Lookups never decode, and neither does any query of an [unpacked](crate::Dictionary::unpack)
    /// dictionary.
    #[must_use]
    pub fn temporary_memory(mut self, bytes: usize) -> Self {
        self.temporary_memory = bytes;
        self
    }

    /// Sets the maximum number of threads that `unpack` and `verify` use on a dictionary with
    /// several parts. The default, 0, means one per core. Queries never start threads.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Maps the file at `path` into memory. A pipe, or a file that cannot be mapped, is read into
    /// memory instead.
    ///
    /// The file must not be changed in place while it is mapped. If another process truncates it,
    /// the operating system kills this one with `SIGBUS`. Replacing the file by a rename, as colex
    /// does, is safe. If you cannot rule out changes, read the file yourself and use
    /// [`open_bytes`](Self::open_bytes).
    #[cfg(feature = "std")]
    pub fn open(&self, path: impl AsRef<std::path::Path>) -> Result<Container<'static>> {
        let (bytes, pages) = map::map(path.as_ref())?;
        self.open_shared(bytes, pages)
    }

    /// Opens a file that is held in memory. The bytes may have any alignment, and are not copied.
    pub fn open_bytes<'a>(
        &self,
        bytes: impl AsRef<[u8]> + Send + Sync + 'a,
    ) -> Result<Container<'a>> {
        self.open_shared(Arc::new(bytes), Pages::default())
    }

    fn open_shared<'a>(&self, bytes: SharedBytes<'a>, pages: Pages) -> Result<Container<'a>> {
        let (version, kind, sections) =
            pages.without_read_ahead(|| header::parse((*bytes).as_ref()))?;
        let container = Container {
            bytes,
            pages,
            version,
            kind,
            sections,
            derived: Vec::new(),
            temporary_memory: self.temporary_memory,
            threads: self.threads,
        };
        if self.checksums {
            container.check_sections()?;
        }
        Ok(container)
    }
}

impl Default for OpenOptions {
    fn default() -> Self {
        Self::new()
    }
}
