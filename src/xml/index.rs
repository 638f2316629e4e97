//! The searchable form of a document.

use std::ops::Range;

use super::reader::Reader;
use super::values::ValueIndex;
use super::{Document, Node, NodeKind, Printer, Query, XmlIndex};
use crate::Result;
use crate::container::Sections;
use crate::sorting::partition_point;
use crate::succinct::WaveletForest;
use crate::tree::{Names, Xbw};
use crate::verdict::in_section;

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

/// The counts that describe a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes of every kind, the document node among them.
    pub nodes: u64,
    /// Elements.
    pub elements: u64,
    /// Attributes and namespace declarations.
    pub attributes: u64,
    /// Text nodes, those of white space among them.
    pub texts: u64,
    /// Distinct pairs of a kind of node and a name.
    pub labels: u64,
    /// The length of all nodes' values together, in UTF-8.
    pub value_bytes: u64,
}

impl Stats {
    /// `first` gives the first place of a kind of node.
    pub(super) fn new(
        nodes: u64,
        labels: u64,
        value_bytes: u64,
        first: impl Fn(NodeKind) -> u64,
    ) -> Self {
        let between = |kind, next| first(next).saturating_sub(first(kind));
        Self {
            nodes,
            elements: between(NodeKind::Element, NodeKind::Document),
            attributes: between(NodeKind::Attribute, NodeKind::Comment),
            texts: between(NodeKind::Text, NodeKind::Attribute),
            labels,
            value_bytes,
        }
    }
}

pub(super) type Structure<'a> = Xbw<'a, WaveletForest<'a>>;

pub(crate) struct View<'a> {
    pub(super) names: Names<'a>,
    pub(super) tree: Structure<'a>,
    pub(super) values: ValueIndex<'a>,
}

impl<'a> View<'a> {
    pub(super) fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let names = sections.read("names", Names::read)?;
        let tree = Xbw::read(sections, names.len())?;
        Ok(Self { names, tree, values: sections.read("values", ValueIndex::read)? })
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.unpack().map(drop)
    }

    pub(super) fn unpack(&self) -> Result<Document> {
        let names = in_section("names", self.names.unpack())?;
        let transform = self.tree.unpack()?;
        Document::checked(names, transform, in_section("values", self.values.unpack())?)
    }

    /// The label of the nodes of `kind` that are called `name`, if there are any.
    pub(super) fn label(&self, kind: NodeKind, name: &str) -> Option<u64> {
        let mut label = Vec::new();
        kind.write_label(name, &mut label);
        self.names.find(&label)
    }

    /// The labels of the nodes of `kind` whose names start with `prefix`.
    pub(super) fn labels_with_prefix(&self, kind: NodeKind, prefix: &str) -> Range<u64> {
        let mut label = Vec::new();
        kind.write_label(prefix, &mut label);
        let start = self.names.lower_bound(&label);
        // UTF-8 has no such byte, so this comes after every label with the prefix.
        label.push(0xff);
        start..self.names.lower_bound(&label)
    }

    /// The places of the nodes that have one of `labels`.
    pub(super) fn places_of_labels(&self, labels: Range<u64>) -> Range<u64> {
        let first_place = |label| self.tree.labels().first_place(label).min(self.tree.len());
        first_place(labels.start)..first_place(labels.end)
    }

    pub(super) fn first_place_of_kind(&self, kind: NodeKind) -> u64 {
        self.places_of_labels(self.labels_with_prefix(kind, "")).start
    }

    /// The label of the node at `place`, by binary search.
    pub(super) fn label_of(&self, place: u64) -> u64 {
        partition_point(1..self.names.len(), |label| self.tree.labels().first_place(label) <= place)
            - 1
    }

    /// The place of the document node.
    pub(super) fn root_place(&self) -> u64 {
        self.tree.at_row(0).1
    }
}
