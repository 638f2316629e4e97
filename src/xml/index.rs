//! The queries of the searchable form of a document.

use super::query::Value;
use super::reader::Reader;
use super::{Answer, Document, Node, Printer, Query, Stats, XmlIndex};
use crate::Result;

impl XmlIndex<'_> {
    /// Returns the document node, which is the parent of the root element. This takes one step.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), place: self.view().root_place() }
    }

    /// Counts the nodes that `query` selects. If the query's result is not a set of nodes, the
    /// count is 0.
    ///
    /// A path of names takes a few steps per name, however many nodes it selects. A comparison with
    /// a string adds steps for each byte of the string and for each of its occurrences. Any other
    /// query that has to examine many nodes unpacks the tree, or the values under a name, as soon
    /// as that is cheaper.
    pub fn count(&self, query: &Query) -> u64 {
        query.select(&Reader::new(self.view(), &query.meter)).len()
    }

    /// Returns the nodes that `query` selects, in document order. For a number, a string or a
    /// boolean, use [`evaluate`](Self::evaluate).
    ///
    /// This costs the same as [`count`](Self::count). If the results have different paths, sorting
    /// them adds one step for each result and each of its ancestors.
    pub fn find(&self, query: &Query) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let view = self.view();
        let reader = Reader::new(view, &query.meter);
        let places = reader.in_document_order(&query.select(&reader));
        places.into_iter().map(move |place| Node { view, place })
    }

    /// Evaluates `query`, whatever the type of its result. Its paths cost the same as in
    /// [`find`](Self::find).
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

    /// Returns the prefixes that `query` matches literally, but that do not occur in the document.
    /// If there are any, the query was probably meant for [`Query::parse_with_namespaces`]. This
    /// takes a few steps per prefix.
    pub fn unused_prefixes<'q>(&self, query: &'q Query) -> Vec<&'q str> {
        query.unused_prefixes(self.view())
    }

    /// Returns a printer, which is the faster way to print many nodes.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.view())
    }

    /// Unpacks the whole document, in time and memory linear in its size. Fails if the file is
    /// damaged.
    pub fn unpack(&self) -> Result<Document> {
        self.view().unpack()
    }

    /// Returns statistics about the document, in a few steps.
    pub fn stats(&self) -> Stats {
        let view = self.view();
        let first = |kind| view.first_place_of_kind(kind);
        Stats::new(view.tree.len(), view.names.len(), view.values.total_bytes(), first)
    }
}
