//! String values, as XPath defines them.
//!
//! That of an element or of the document is all the text below it, joined. Any other node has a
//! value of its own. Nested elements therefore share their text:
//!
//! ```text
//! <p>a <i>TERT</i> gene</p>      text    a TERT gene
//!                                p       [---------)
//!                                i         [--)
//! ```

use std::ops::Range;

use super::NodeKind;
use super::range_set::RangeSet;
use super::reader::Reader;
use crate::tree::{TreeWalk, WalkEvent};

/// The string value of a node, and where those of some nodes within it lie.
#[derive(Default)]
pub(super) struct NestedText {
    pub text: String,
    /// The place of each such node, in document order, and its part of the text.
    pub extents: Vec<(u64, Range<usize>)>,
}

impl Reader<'_> {
    pub fn string_value(&self, place: u64) -> String {
        self.nested_text(place, &RangeSet::default()).text
    }

    /// The string value of the node at `top`, with the extents of the `marked` elements in it. The
    /// node itself counts as within it.
    pub fn nested_text(&self, top: u64, marked: &RangeSet) -> NestedText {
        let mut nested = NestedText::default();
        if top < self.view.first_place_of_kind(NodeKind::Element) {
            self.append_value(top, &mut nested.text);
            return nested;
        }
        let mut walk = TreeWalk::new(self.row_of(top), self.view.tree.len());
        // The walk knows each open node by the number of its extent, if it has one.
        let visit = |row, nested: &mut NestedText| {
            let (kind, _, place) = self.node_at_row(row);
            if kind == NodeKind::Text {
                self.append_value(place, &mut nested.text);
            }
            if kind.has_value() {
                return (None, 0..0);
            }
            let mut extent = None;
            if marked.contains(place) {
                extent = Some(nested.extents.len());
                nested.extents.push((place, nested.text.len()..nested.text.len()));
            }
            (extent, self.children(place..place + 1))
        };
        while let Some(step) = walk.step(|row| visit(row, &mut nested))
            && !self.meter.is_stopped()
        {
            if let WalkEvent::Leave(Some(extent)) = step {
                nested.extents[extent].1.end = nested.text.len();
            }
        }
        nested
    }
}
