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

/// A colex file of any kind, with its header read and its sections found.
///
/// Use it to learn what a file holds, then turn it into that kind of index with `try_into`.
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
    /// Maps the file at `path` and checks its checksums, in time linear in its size.
    ///
    /// See [`OpenOptions::open`] for what mapping asks of other processes.
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }
}

impl<'a> Container<'a> {
    /// Reads a file held in memory at any alignment, without copying it, and checks its
    /// checksums, in time linear in its size.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> Result<Self> {
        OpenOptions::new().open_bytes(bytes)
    }

    /// The kind of index inside. Constant time.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The format version that the file was written in. Constant time.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The sections, in file order. Constant time.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// The whole file. Constant time.
    pub fn as_bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// Writes the file to `path`, all or nothing, in time linear in its size.
    ///
    /// The bytes go to a temporary file beside `path`, which is synced and then renamed over it.
    /// Whatever goes wrong, an older file at `path` stays intact, and so does any mapping of it.
    /// The new file has the old one's permissions, and its owner and group where this process may
    /// set those. Windows cannot replace a file that is mapped.
    #[cfg(feature = "build")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        let path = path.as_ref();
        atomic::replace(path, |file| std::io::Write::write_all(file, self.as_bytes()))
            .map_err(|cause| crate::Error::io(path, cause))
    }

    /// Lets the system take back the memory in which it holds what has been read of a mapped file.
    ///
    /// It does that by itself when memory is short, and reads a page again if a query needs it. So
    /// this matters only where a process is held to its resident size. Time is linear in that.
    pub fn release_pages(&self) {
        self.pages.release();
    }

    /// Calls `read`, which makes a few lookups. Meanwhile the system reads only the pages of a mapped
    /// file that are touched, and not those around them. It serves the command, and may change.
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

/// How to open a file.
#[derive(Clone, Debug)]
pub struct OpenOptions {
    checksums: bool,
    temporary_memory: usize,
    threads: usize,
}

impl OpenOptions {
    const DEFAULT_TEMPORARY_MEMORY: usize = 256 << 20;

    /// The defaults: checksums are checked, and a query may take 256 MiB of temporary memory.
    pub fn new() -> Self {
        Self { checksums: true, temporary_memory: Self::DEFAULT_TEMPORARY_MEMORY, threads: 0 }
    }

    /// Whether to check the sections' checksums. Without them, opening reads only a few pages of
    /// each part.
    ///
    /// Queries on a damaged file may then answer wrongly, but they still end and do not panic.
    #[must_use]
    pub fn checksums(mut self, check: bool) -> Self {
        self.checksums = check;
        self
    }

    /// The most bytes that one query may take to decode a packed dictionary. With 0, none does.
    ///
    /// A listing or a search that is going to visit much of a dictionary is several times as fast
    /// if it decodes the dictionary first. It frees that memory when it is dropped. If decoding
    /// could take more than `bytes`, the query stays on the packed form, and gives the same answers.
    /// Lookups never decode, and neither does any query of an
    /// [unpacked](crate::Dictionary::unpack) dictionary.
    #[must_use]
    pub fn temporary_memory(mut self, bytes: usize) -> Self {
        self.temporary_memory = bytes;
        self
    }

    /// The most threads that `unpack` and `verify` use on a dictionary in several parts. The default,
    /// 0, is one for each core. Queries never start a thread.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Maps the file at `path`. A pipe, or a file that cannot be mapped, is read into memory.
    ///
    /// The file must not be changed in place while it is mapped: if another process truncates
    /// it, the operating system ends this one (`SIGBUS`). Replacing it by a rename, as colex
    /// does, is harmless. Where that cannot be promised, read the file and use
    /// [`open_bytes`](Self::open_bytes).
    #[cfg(feature = "std")]
    pub fn open(&self, path: impl AsRef<std::path::Path>) -> Result<Container<'static>> {
        let (bytes, pages) = map::map(path.as_ref())?;
        self.open_shared(bytes, pages)
    }

    /// Reads a file held in memory at any alignment, without copying it.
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
