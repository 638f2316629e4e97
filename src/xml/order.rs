//! Putting nodes in document order.
//!
//! Places are in document order only among nodes that have the same path from the root.

use std::collections::HashSet;

use super::range_set::RangeSet;
use super::reader::Reader;
use crate::meter::Steps;

impl Reader<'_> {
    /// The `places` in document order. It walks the part of the tree that leads to them.
    pub fn in_document_order(&self, places: &RangeSet) -> Vec<u64> {
        if self.have_one_path(places) {
            return places.iter().collect();
        }
        self.expect(2 * places.len());

        // The edges on the ways up, as the parent's place, the child's row and the child's place.
        let mut edges = Vec::new();
        let mut climbed = HashSet::new();
        for mut place in self.each(places.iter()) {
            while climbed.insert(place) {
                let row = self.row_of(place);
                let Some(parent) = self.parent_of_row(row) else { break };
                edges.push((parent, row, place));
                place = parent;
            }
        }
        if self.meter.is_stopped() {
            return Vec::new();
        }
        edges.sort_unstable();

        let root = self.view.root_place();
        let mut ordered = Vec::new();
        let mut pending = vec![root];
        while let Some(place) = pending.pop()
            && self.meter.charge(Steps(1))
        {
            if places.contains(place) {
                ordered.push(place);
            }
            let first = edges.partition_point(|&(parent, ..)| parent < place);
            let end = edges.partition_point(|&(parent, ..)| parent <= place);
            let children = edges[first..end].iter().rev().map(|&(.., child)| child);
            // Each node has one edge into it. The root has one only in a damaged file.
            pending.extend(children.filter(|&child| child != root));
        }
        ordered
    }

    /// Whether all `places` have the same path. Places are sorted by their paths read upwards, so
    /// it is enough to compare the first and the last.
    fn have_one_path(&self, places: &RangeSet) -> bool {
        let mut first = places.iter().next();
        let mut last = places.iter().next_back();
        for _ in 0..self.view.tree.len() {
            match (first, last) {
                _ if first == last => return true,
                (Some(one), Some(other))
                    if self.view.label_of(one) == self.view.label_of(other) =>
                {
                    first = self.parent(one);
                    last = self.parent(other);
                }
                _ => break,
            }
        }
        false
    }
}
