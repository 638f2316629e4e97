//! The queries of the searchable form of a document.

use super::reader::Reader;
use super::{Document, Node, Printer, Query, Stats, XmlIndex};
use crate::Result;

impl XmlIndex<'_> {
    /// The document node, among whose children is the root element. One step.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), place: self.view().root_place() }
    }

    /// How many nodes `query` selects.
    ///
    /// A path of names takes a few steps for each, however many nodes it selects. A comparison with
    /// a string adds steps for each byte of that and for each occurrence of it. Whatever else has to
    /// look at nodes one by one unpacks the tree, or the values under a name, once that is cheaper.
    pub fn count(&self, query: &Query) -> u64 {
        query.select(&Reader::new(self.view())).len()
    }

    /// The nodes that `query` selects, in document order.
    ///
    /// It costs what [`count`](Self::count) does. Unless all results have the same path, ordering
    /// them adds a step for each, and for each ancestor of one.
    pub fn find(&self, query: &Query) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let view = self.view();
        let reader = Reader::new(view);
        let places = reader.in_document_order(&query.select(&reader));
        places.into_iter().map(move |place| Node { view, place })
    }

    /// A printer for many nodes of this index. Constant time.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.view())
    }

    /// The whole document, in time and memory linear in its size. Fails if the file is damaged.
    pub fn unpack(&self) -> Result<Document> {
        self.view().unpack()
    }

    /// What the document is made of. A few steps.
    pub fn stats(&self) -> Stats {
        let view = self.view();
        let first = |kind| view.first_place_of_kind(kind);
        Stats::new(view.tree.len(), view.names.len(), view.values.total_bytes(), first)
    }
}
