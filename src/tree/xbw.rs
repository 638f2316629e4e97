//! Navigation and subpath search on a stored transform.
//!
//! Rows and places are those of [`Transform`]. Labelled trees and XML documents store their
//! labels in different structures, and share everything here.

use alloc::vec::Vec;
use core::ops::Range;

use super::{MAX_NODES, Transform};
use crate::container::{Fields, Sections};
use crate::succinct::{BlockLen, RunBits};
use crate::support::verdict::in_section;
use crate::{Error, Meter, Result};

/// The stored labels of the rows. On damaged bytes the answers are arbitrary.
pub(crate) trait LabelSequence<'a>: Sized {
    #[cfg(feature = "build")]
    fn write(out: &mut crate::container::FieldsMut, transform: &Transform);
    fn read(fields: &mut Fields<'a>) -> Result<Self>;
    fn len(&self) -> u64;
    fn alphabet(&self) -> u64;
    /// The label and the place of `row`.
    fn at_row(&self, row: u64) -> (u64, u64);
    /// The row at `place`.
    fn row_of(&self, place: u64) -> u64;
    /// The place of the first row from `row` on that has `label`, or else the end of its places.
    fn place_from(&self, label: u64, row: u64) -> u64;
    /// Checks the structure and gives the label of every row.
    fn unpack(&self, meter: &Meter) -> Result<Vec<u32>, &'static str>;
}

/// The sections `labels`, `last` and `inner`. Every row or place that it gives is in range.
pub(crate) struct Xbw<'a, S> {
    labels: S,
    /// By row: whether it is the last of its siblings.
    last: RunBits<'a>,
    /// By place: whether the node has children.
    inner: RunBits<'a>,
}

impl<'a, S: LabelSequence<'a>> Xbw<'a, S> {
    #[cfg(feature = "build")]
    pub fn write(file: &mut crate::container::ContainerWriter, transform: &Transform) {
        file.section("labels", |out| S::write(out, transform));
        file.section("last", |out| RunBits::write(out, &transform.last(), BlockLen::Long));
        file.section("inner", |out| RunBits::write(out, &transform.inner(), BlockLen::Long));
    }

    pub fn read(sections: &mut Sections<'a>, alphabet: u64) -> Result<Self> {
        let labels = sections.read("labels", |fields| {
            let labels = S::read(fields)?;
            fields
                .require((1..=MAX_NODES).contains(&labels.len()), "its length is out of range")?;
            fields.require(labels.alphabet() == alphabet, "its alphabet is not that of `names`")?;
            fields.require(alphabet <= labels.len(), "there are more labels than nodes")?;
            Ok(labels)
        })?;
        let flags = |fields: &mut Fields<'a>| {
            let flags = RunBits::read(fields, BlockLen::Long)?;
            fields
                .require(flags.len() == labels.len(), "it does not have one bit for each node")?;
            Ok(flags)
        };
        let last = sections.read("last", flags)?;
        let inner = sections.read("inner", flags)?;
        Ok(Self { labels, last, inner })
    }

    pub fn len(&self) -> u64 {
        self.labels.len()
    }

    pub fn leaves(&self) -> u64 {
        self.len().saturating_sub(self.inner.rank(self.len()))
    }

    /// The label and the place of `row`.
    pub fn at_row(&self, row: u64) -> (u64, u64) {
        let (label, place) = self.labels.at_row(row);
        (label, place.min(self.len() - 1))
    }

    #[cfg(feature = "xml")]
    pub fn labels(&self) -> &S {
        &self.labels
    }

    pub fn row_of(&self, place: u64) -> u64 {
        self.labels.row_of(place).min(self.len() - 1)
    }

    /// The rows of the children of the nodes at `places`.
    pub fn children(&self, places: Range<u64>) -> Range<u64> {
        // The root is group 0, so inner node `g` has the rows after group `g`.
        let groups = self.inner.rank(places.start)..self.inner.rank(places.end);
        if groups.is_empty() {
            return 0..0;
        }
        let after = |group| self.last.select(group).saturating_add(1);
        self.clamp(after(groups.start)..after(groups.end))
    }

    /// The rows of the children of the node at `row`.
    pub fn children_of(&self, row: u64) -> Range<u64> {
        let (_, place) = self.at_row(row);
        self.children(place..place + 1)
    }

    /// The place of the parent of the node at `row`.
    pub fn parent_place(&self, row: u64) -> Option<u64> {
        let group = self.last.rank(row).checked_sub(1)?;
        Some(self.inner.select(group).min(self.len() - 1))
    }

    pub fn parent(&self, row: u64) -> Option<u64> {
        self.parent_place(row).map(|place| self.row_of(place))
    }

    /// The places of those of `rows` that have `label`, which is none if the tree lacks it.
    pub fn with_label(&self, rows: Range<u64>, label: Option<u64>) -> Range<u64> {
        let Some(label) = label else { return 0..0 };
        if rows.is_empty() {
            return 0..0;
        }
        self.clamp(
            self.labels.place_from(label, rows.start)..self.labels.place_from(label, rows.end),
        )
    }

    /// The places of the nodes at which a downward path with these labels ends.
    pub fn search(&self, path: impl IntoIterator<Item = Option<u64>>) -> Range<u64> {
        let mut path = path.into_iter();
        let all = 0..self.len();
        let Some(first) = path.next() else { return all };
        let start = self.with_label(all, first);
        path.fold(start, |places, label| self.with_label(self.children(places), label))
    }

    /// Checks every invariant of the three sections, and gives them as plain arrays.
    pub fn unpack(&self, meter: &Meter) -> Result<Transform> {
        let labels = in_section("labels", self.labels.unpack(meter))?;
        meter.check()?;
        let last = in_section("last", self.last.unpack())?;
        let inner = in_section("inner", self.inner.unpack())?;
        meter.check()?;
        let alphabet = self.labels.alphabet() as usize;
        Transform::of_arrays(labels, alphabet, last.into_iter(), |_, place| inner[place])
            .map_err(|problem| Error::damaged("sections `labels`, `last` and `inner`", problem))
    }

    fn clamp(&self, range: Range<u64>) -> Range<u64> {
        let end = range.end.min(self.len());
        range.start.min(end)..end
    }
}
