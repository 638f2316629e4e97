//! Opening, saving and verifying weighted DAGs and degenerate strings.

use alloc::sync::Arc;
use core::fmt;

use self_cell::self_cell;

use super::DagView;
use super::degenerate::DegenerateView;
use crate::Kind;
use crate::container::{Container, Sections};
use crate::graph::Keys;
use crate::{Error, Result};

self_cell!(
    /// A file, together with what a [`Dag`] has borrowed from it.
    struct DagCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: DagView,
    }
);

/// The path weights of every node of a node-weighted directed acyclic graph.
///
/// The edges are not stored. On a damaged file queries end and do not panic, but their
/// answers mean nothing; [`verify`](Self::verify) tells.
#[derive(Clone)]
pub struct Dag<'a>(Arc<DagCell<'a>>);

impl<'a> TryFrom<Container<'a>> for Dag<'a> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time, unless the file
    /// [needs an upgrade](Container::needs_upgrade).
    fn try_from(container: Container<'a>) -> Result<Self> {
        container.require_kind(Kind::Dag)?;
        let container = Keys::make_readable(container)?;
        let cell = DagCell::try_new(container, |file| Sections::parse(file, DagView::read))?;
        Ok(Self(Arc::new(cell)))
    }
}

#[cfg(feature = "std")]
impl Dag<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> Dag<'a> {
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
    pub(crate) fn view(&self) -> &DagView<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for Dag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dag").field(self.0.borrow_owner()).finish()
    }
}

self_cell!(
    /// A file, together with what a [`DegenerateString`] has borrowed from it.
    struct DegenerateStringCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: DegenerateView,
    }
);

/// A sequence of sets of symbols, with subset-rank and subset-select.
///
/// A symbol is a `u32`, or a `u8` or `char` that stands for one. In the costs below, `code` is
/// the length of a symbol's code, on average about the entropy of the members. On a damaged
/// file queries end and do not panic, but their answers mean nothing.
///
/// ```
/// let mut sets = colex::dag::DegenerateStringBuilder::new();
/// sets.push_iupac("VW-CK")?; // {A,C,G} {A,T} {} {C} {G,T}
/// let string = sets.build()?;
/// assert_eq!(string.rank('A', 2), 2);
/// assert_eq!(string.select('G', 1), Some(4));
/// # Ok::<(), colex::Error>(())
/// ```
#[derive(Clone)]
pub struct DegenerateString<'a>(Arc<DegenerateStringCell<'a>>);

impl<'a> TryFrom<Container<'a>> for DegenerateString<'a> {
    type Error = Error;

    /// Fails if the file holds another kind of index. Constant time.
    fn try_from(container: Container<'a>) -> Result<Self> {
        container.require_kind(Kind::DegenerateString)?;
        let cell = DegenerateStringCell::try_new(container, |file| {
            Sections::parse(file, DegenerateView::read)
        })?;
        Ok(Self(Arc::new(cell)))
    }
}

#[cfg(feature = "std")]
impl DegenerateString<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> DegenerateString<'a> {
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
    pub(crate) fn view(&self) -> &DegenerateView<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for DegenerateString<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DegenerateString").field(self.0.borrow_owner()).finish()
    }
}
