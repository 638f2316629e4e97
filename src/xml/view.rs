//! The sections of an index, and how its labels and places follow from them.

use std::ops::Range;

use super::document::Document;
use super::kind::NodeKind;
use super::values::ValueIndex;
use crate::Meter;
use crate::Result;
use crate::container::Sections;
use crate::succinct::WaveletForest;
use crate::support::sorting::partition_point;
use crate::support::verdict::in_section;
use crate::tree::{Names, Xbw};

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
        let transform = self.tree.unpack(Meter::none())?;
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
