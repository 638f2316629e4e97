//! The public types of an XML index and an XML archive.

use super::archive::ArchiveView;
use super::view::View;
use crate::Kind;
use crate::container::index_type;

index_type! {
    /// An XML document that is navigated and searched in its compressed form.
    ///
    /// The methods give their cost in *steps*. A step is one rank or select operation on compressed
    /// arrays, and takes time logarithmic in the size of the document.
    pub struct XmlIndex<'a>(XmlIndexCell);

    fn view() -> View;
    fn accept(container) {
        container.require_kind(Kind::XmlIndex)?;
        container
    }
    fn verify(index) {
        index.view().verify()
    }
}

index_type! {
    /// An XML document compressed for storage. It is smaller than an
    /// [`XmlIndex`](super::XmlIndex), and can only be unpacked whole.
    pub struct XmlArchive<'a>(XmlArchiveCell);

    fn view() -> ArchiveView;
    fn accept(container) {
        container.require_kind(Kind::XmlArchive)?;
        container
    }
    fn verify(index) {
        index.view().verify()
    }
}
