//! The searchable form of a document.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::forest::Forest;
use super::values::Values;
use super::{Document, Node, NodeKind, Printer, Query};
use crate::container::{Sections, stored_index};
use crate::tree::{Names, Xbw, in_section};
use crate::{Kind, Result};

stored_index!(
    /// An XML document that is navigated and searched in its compressed form.
    ///
    /// A *step* in the costs below is one rank or select on compressed arrays, which takes time
    /// logarithmic in the size of the document.
    XmlIndex, IndexCell, View, |_| Kind::XmlIndex, View::read
);

impl XmlIndex<'_> {
    /// The document node, among whose children is the root element. Constant time.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), row: 0 }
    }

    /// How many nodes `query` selects.
    ///
    /// A path takes a few steps for each name, however many nodes it selects. `contains` adds
    /// steps for each byte of its text and for each occurrence of it under the last name, and never
    /// much more than unpacking the values under that name takes.
    pub fn count(&self, query: &Query) -> u64 {
        let view = self.view();
        match view.evaluate(query) {
            Selection::Run(places) => places.end - places.start,
            Selection::Scattered(places) => places.len() as u64,
        }
    }

    /// The nodes that `query` selects, in document order.
    ///
    /// It costs what [`count`](Self::count) does, and a step for each result and ancestor of one.
    pub fn find(&self, query: &Query) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let view = self.view();
        let row_of = |place| view.tree.row_of(place);
        let rows = match view.evaluate(query) {
            Selection::Run(places) => places.map(row_of).collect(),
            Selection::Scattered(places) => places.into_iter().map(row_of).collect(),
        };
        view.in_document_order(rows).into_iter().map(move |row| Node { view, row })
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
        let View { names, tree, values } = self.view();
        let first = |kind: NodeKind| tree.first_place(names.lower_bound(&[kind as u8]));
        Stats::new(tree.len(), names.len(), values.total_bytes(), first)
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

pub(super) type Structure<'a> = Xbw<'a, Forest<'a>>;

pub(crate) struct View<'a> {
    pub(super) names: Names<'a>,
    pub(super) tree: Structure<'a>,
    pub(super) values: Values<'a>,
}

/// The places of the nodes that a query selects.
enum Selection {
    Run(Range<u64>),
    Scattered(Vec<u64>),
}

impl<'a> View<'a> {
    fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let names = sections.read("names", Names::read)?;
        let tree = Xbw::read(sections, names.len())?;
        Ok(Self { names, tree, values: sections.read("values", Values::read)? })
    }

    fn verify(&self) -> Result<()> {
        self.unpack().map(drop)
    }

    pub(super) fn unpack(&self) -> Result<Document> {
        let names = in_section("names", self.names.unpack())?;
        let transform = self.tree.unpack()?;
        Document::checked(names, transform, in_section("values", self.values.unpack())?)
    }

    pub(super) fn code(&self, kind: NodeKind, name: &str) -> Option<u64> {
        let mut label = Vec::new();
        kind.write_label(name, &mut label);
        self.names.find(&label)
    }

    fn evaluate(&self, query: &Query) -> Selection {
        let tree = &self.tree;
        let places = tree.search(query.path.iter().map(|(kind, name)| self.code(*kind, name)));
        let needle = query.contains.as_bytes();
        if needle.is_empty() {
            return Selection::Run(places);
        }
        if let Some((NodeKind::Attribute, _)) = query.path.last() {
            return Selection::Scattered(self.values.search(places, needle));
        }
        let texts = tree.with_label(tree.children(places), self.code(NodeKind::Text, ""));
        let texts = self.values.search(texts, needle).into_iter();
        let mut elements: Vec<_> =
            texts.filter_map(|text| tree.parent_place(tree.row_of(text))).collect();
        elements.dedup();
        Selection::Scattered(elements)
    }

    /// Rows are in document order only among nodes with the same path. To order the others, this
    /// walks the part of the tree that leads to them.
    fn in_document_order(&self, rows: Vec<u64>) -> Vec<u64> {
        let (mut edges, mut linked) = (BTreeSet::new(), HashSet::new());
        for &row in &rows {
            let mut child = row;
            while linked.insert(child)
                && let Some(parent) = self.tree.parent(child)
            {
                edges.insert((parent, child));
                child = parent;
            }
        }
        let (mut ordered, mut pending) = (Vec::with_capacity(rows.len()), vec![0]);
        while let Some(row) = pending.pop() {
            if rows.binary_search(&row).is_ok() {
                ordered.push(row);
            }
            // Each row has one edge into it, and a sound root has none.
            pending.extend(edges.range((row, 1)..(row + 1, 0)).rev().map(|&(_, child)| child));
        }
        ordered
    }
}
