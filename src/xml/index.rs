//! The queries of the searchable form of a document.

use super::query::Value;
use super::reader::Reader;
use super::{Answer, Document, Node, Printer, Query, Stats, XmlIndex};
use crate::Result;

impl XmlIndex<'_> {
    /// The document node, among whose children is the root element. One step.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), place: self.view().root_place() }
    }

    /// How many nodes `query` selects. One whose result is of another type selects none.
    ///
    /// A path of names takes a few steps for each, however many nodes it selects. A comparison with
    /// a string adds steps for each byte of that and for each occurrence of it. Whatever else has to
    /// look at nodes one by one unpacks the tree, or the values under a name, once that is cheaper.
    pub fn count(&self, query: &Query) -> u64 {
        query.select(&Reader::new(self.view(), &query.meter)).len()
    }

    /// The nodes that `query` selects, in document order. For a number, a string or a boolean, use
    /// [`evaluate`](Self::evaluate).
    ///
    /// It costs what [`count`](Self::count) does. Unless all results have the same path, ordering
    /// them adds a step for each, and for each ancestor of one.
    pub fn find(&self, query: &Query) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let view = self.view();
        let reader = Reader::new(view, &query.meter);
        let places = reader.in_document_order(&query.select(&reader));
        places.into_iter().map(move |place| Node { view, place })
    }

    /// The result of `query`, whatever its type. Its paths cost what they do in [`find`](Self::find).
    pub fn evaluate(&self, query: &Query) -> Answer<'_> {
        let view = self.view();
        let reader = Reader::new(view, &query.meter);
        match query.evaluate(&reader) {
            Value::Nodes(nodes) => {
                let places = reader.in_document_order(&nodes.places);
                Answer::Nodes(places.into_iter().map(|place| Node { view, place }).collect())
            }
            Value::Number(number) => Answer::Number(number),
            Value::String(string) => Answer::String(string),
            Value::Boolean(boolean) => Answer::Boolean(boolean),
        }
    }

    /// The prefixes that `query` matches as they are written, and that no name in the document has.
    /// Such a query was probably meant for [`Query::parse_with_namespaces`]. A few steps for each.
    pub fn unused_prefixes<'q>(&self, query: &'q Query) -> Vec<&'q str> {
        query.unused_prefixes(self.view())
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
