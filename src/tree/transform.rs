//! The XBW transform as plain arrays: what writers encode, and what inverting a file gives.
//!
//! For the tree `(A(C(x))(B(y)(x)))`:
//!
//! ```text
//! row     path above    label    place    last sibling?
//! 0                     A        0        yes
//! 1       A             C        2        no
//! 2       A             B        1        yes
//! 3       B A           y        5        no
//! 4       B A           x        3        yes
//! 5       C A           x        4        yes
//! ```
//!
//! B has an earlier place than C, and so its children have earlier rows.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::support::sorting::counts_to_starts;
use crate::support::verdict::{Verdict, ensure};

/// The most nodes that a tree may have. Each is a row of its labels.
pub(crate) const MAX_NODES: u64 = crate::succinct::MAX_ROWS;

/// A tree whose nodes are in the order of their parents' upward paths, and then in pre-order.
///
/// A node's position in that order is its *row*. Sorting the rows stably by label gives each its
/// *place*. The transform rests on one fact: the nodes' groups of children follow each other in
/// the order of the places.
pub(crate) struct Transform {
    /// By row.
    pub labels: Vec<u32>,
    /// By row.
    pub places: Vec<u32>,
    /// By label: its first place. The number of nodes follows.
    pub first_places: Vec<u32>,
    /// By place: the row where its children start. The number of nodes follows.
    first_children: Vec<u32>,
}

impl Transform {
    /// Gives the rows their places. Every label is below `alphabet`.
    fn without_shape(labels: Vec<u32>, alphabet: usize) -> Self {
        let mut first_places = vec![0u32; alphabet + 1];
        for &label in labels.iter() {
            first_places[label as usize] += 1;
        }
        counts_to_starts(&mut first_places);
        let mut next = first_places.clone();
        let take = |&label: &u32| {
            next[label as usize] += 1;
            next[label as usize] - 1
        };
        let places = labels.iter().map(take).collect();
        Self { first_children: vec![0; labels.len() + 1], labels, places, first_places }
    }

    /// Transforms a tree given in pre-order, and says which node each row holds. Linear time.
    #[cfg(feature = "build")]
    pub fn of_tree(parents: &[u32], labels: &[u32], alphabet: usize) -> (Self, Vec<u32>) {
        let above: Vec<u32> = parents.iter().map(|&parent| labels[parent as usize]).collect();
        let nodes = crate::path_sort::path_sort(parents, &above);
        let mut degrees = above;
        degrees.fill(0);
        for &parent in parents[1..].iter() {
            degrees[parent as usize] += 1;
        }

        let by_row = nodes.iter().map(|&node| labels[node as usize]).collect();
        let mut transform = Self::without_shape(by_row, alphabet);
        for (&node, &place) in nodes.iter().zip(&transform.places) {
            transform.first_children[place as usize] = degrees[node as usize];
        }
        counts_to_starts(&mut transform.first_children);
        // The root has row 0, so the first group of children starts at row 1.
        for start in &mut transform.first_children {
            *start += 1;
        }
        (transform, nodes)
    }

    /// Rebuilds the tree from what a file stores, and checks that it is one. Linear time.
    ///
    /// `last` says of each row whether it ends a group of siblings, and `is_inner` says whether
    /// the node at a row and place has children.
    pub fn of_arrays(
        labels: Vec<u32>,
        alphabet: usize,
        last: impl Iterator<Item = bool>,
        is_inner: impl Fn(usize, usize) -> bool,
    ) -> Result<Self, &'static str> {
        ensure((1..=MAX_NODES).contains(&(labels.len() as u64)), "the node count is out of range")?;
        ensure(labels.iter().all(|&label| (label as usize) < alphabet), "a label is unknown")?;
        let mut transform = Self::without_shape(labels, alphabet);
        ensure(transform.first_places.is_sorted_by(|a, b| a < b), "a label is never used")?;

        let len = transform.labels.len() as u32;
        for (row, &place) in transform.places.iter().enumerate() {
            transform.first_children[place as usize] = is_inner(row, place as usize).into();
        }
        let mut group_ends = (1..=len).zip(last).filter_map(|(end, last)| last.then_some(end));
        let mut start = 1;
        ensure(group_ends.next() == Some(start), "the root has a sibling")?;
        for entry in &mut transform.first_children {
            let has_children = *entry == 1;
            *entry = start;
            if has_children {
                start = group_ends.next().ok_or("an inner node has no group of children")?;
            }
        }
        ensure(start == len, "a group of children has no parent")?;
        transform.check_connected()?;
        Ok(transform)
    }

    /// Every row but the root has one parent, so a walk from the root meets no row twice.
    fn check_connected(&self) -> Verdict {
        let mut reached = 1;
        let mut pending = vec![self.children(0)];
        while let Some(rows) = pending.pop() {
            reached += rows.len();
            pending.extend(rows.map(|row| self.children(row)).filter(|rows| !rows.is_empty()));
        }
        ensure(reached == self.labels.len(), "some nodes form a cycle apart from the root")
    }

    /// The rows of the children of the node at `row`.
    pub fn children(&self, row: usize) -> Range<usize> {
        let place = self.places[row] as usize;
        self.first_children[place] as usize..self.first_children[place + 1] as usize
    }

    /// The rows of the children of the nodes at `places`.
    #[cfg(feature = "xml")]
    pub fn children_of_places(&self, places: Range<u64>) -> Range<u64> {
        let first_child = |place: u64| self.first_children[place as usize].into();
        first_child(places.start)..first_child(places.end)
    }

    /// By row: whether it is the last of its siblings.
    #[cfg(feature = "build")]
    pub fn last(&self) -> Vec<bool> {
        let mut last = vec![false; self.labels.len()];
        for &start in self.first_children.iter() {
            last[start as usize - 1] = true;
        }
        last
    }

    /// By place: whether the node has children.
    #[cfg(feature = "build")]
    pub fn inner(&self) -> Vec<bool> {
        self.first_children.windows(2).map(|pair| pair[0] < pair[1]).collect()
    }
}
