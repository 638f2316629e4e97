//! Building an index or an archive from XML.

use std::fmt;

use super::parse::{Parsed, parse};
use super::values::ValueIndex;
use super::view::Structure;
use super::{Document, NodeKind, XmlArchive, XmlIndex, archive};
use crate::container::ContainerWriter;
use crate::tree::{MAX_NODES, Names};
use crate::{Error, Kind, Result};

/// Values of fewer bytes than this do not repay the tables of a bucket of their own.
const SMALL_BUCKET: usize = 8 << 10;

/// Turns an XML document into an [`XmlIndex`] or an [`XmlArchive`].
///
/// The document may be in UTF-8, in UTF-16, or in an encoding that it declares. The builder never
/// reads a file that the document refers to. A document that is not well formed gives
/// [`Error::Invalid`], with the line and column in its [`location`](Error::location).
#[derive(Clone)]
pub struct XmlBuilder<'a> {
    source: &'a [u8],
    dtds: Vec<&'a [u8]>,
    max_expansion: Option<u64>,
}

impl<'a> XmlBuilder<'a> {
    /// Returns a builder for the document in `source`.
    pub fn new(source: &'a [u8]) -> Self {
        Self { source, dtds: Vec::new(), max_expansion: None }
    }

    /// Supplies the bytes of the document's external DTD, for the entities that it declares.
    ///
    /// Files that the DTD includes are not read, so call this again for each one that you need. If
    /// a name is declared twice, the first declaration wins, and the document's own declarations
    /// come first.
    ///
    /// ```
    /// let builder = colex::xml::XmlBuilder::new(b"<!DOCTYPE a SYSTEM 'a.dtd'><a>M&uuml;ller</a>");
    /// let index = builder.dtd(b"<!ENTITY uuml '&#252;'>").build()?;
    /// assert_eq!(index.root().string_value(), "Müller");
    /// # Ok::<(), colex::Error>(())
    /// ```
    #[must_use]
    pub fn dtd(mut self, dtd: &'a [u8]) -> Self {
        self.dtds.push(dtd);
        self
    }

    /// Sets the limit on the total bytes that entity references may expand to, including nested
    /// references. The default is 1 MiB plus ten times the size of the document and its DTDs.
    #[must_use]
    pub fn max_expansion(mut self, bytes: u64) -> Self {
        self.max_expansion = Some(bytes);
        self
    }

    /// Builds a searchable index, in time and memory about linear in the size of the document.
    pub fn build(self) -> Result<XmlIndex<'static>> {
        let document = self.document()?;
        let Document { names, transform, values } = &document;
        if document.stats().value_bytes + values.len() as u64 >= MAX_NODES {
            return Err(Error::TooLarge { what: "bytes of text", limit: MAX_NODES - 1 });
        }
        let mut file = ContainerWriter::new(Kind::XmlIndex);
        file.section("names", |out| Names::write(out, names));
        Structure::write(&mut file, transform);
        file.section("values", |out| ValueIndex::write(out, values, &bucket_starts(&document)));
        file.finish()?.try_into()
    }

    /// Builds a compressed archive, in time and memory about linear in the size of the document.
    pub fn build_archive(self) -> Result<XmlArchive<'static>> {
        archive::write(&self.document()?)
    }

    fn document(self) -> Result<Document> {
        let size = self.source.len() + self.dtds.iter().map(|dtd| dtd.len()).sum::<usize>();
        let max_expansion = self.max_expansion.unwrap_or((1 << 20) + 10 * size as u64);
        let Parsed { tree, values } = parse(self.source, &self.dtds, max_expansion)?;
        let tree = tree.finish()?;
        let names = tree.labels;
        let transform = tree.transform;
        // The parser has the values in document order, and the file has them by place. Only nodes
        // with the lowest labels have values, and so those have the first places.
        let labels =
            names.iter().take_while(|name| NodeKind::read_label(name).0.has_value()).count();
        let mut by_place = vec![0; transform.first_places[labels] as usize];
        for (&place, node) in transform.places.iter().zip(tree.nodes) {
            if let Some(entry) = by_place.get_mut(place as usize) {
                *entry = node;
            }
        }
        let values = by_place.into_iter().map(|node| values.get(node as usize)).collect();
        Ok(Document { names, transform, values })
    }
}

impl fmt::Debug for XmlBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XmlBuilder")
            .field("max_expansion", &self.max_expansion)
            .finish_non_exhaustive()
    }
}

/// The first value of each bucket, and then their number.
///
/// Values that share their label and their parent's are neighbours. Each large run of them gets a
/// bucket, and the small runs between are gathered until they are large together.
fn bucket_starts(Document { transform, values, .. }: &Document) -> Vec<u64> {
    let mut contexts = vec![(0, 0); values.len()];
    for (row, &above) in transform.labels.iter().enumerate() {
        for child in transform.children(row) {
            if let Some(context) = contexts.get_mut(transform.places[child] as usize) {
                *context = (transform.labels[child], above);
            }
        }
    }
    let mut starts = Vec::new();
    let mut start = 0;
    let mut gathered = SMALL_BUCKET;
    for run in contexts.chunk_by(|a, b| a == b) {
        let size: usize = (start..start + run.len()).map(|index| values.get(index).len() + 1).sum();
        if gathered.max(size) >= SMALL_BUCKET {
            starts.push(start as u64);
            gathered = 0;
        }
        start += run.len();
        gathered += size;
    }
    starts.push(start as u64);
    starts
}
