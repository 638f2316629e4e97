//! Collecting a tree node by node.

use std::collections::HashMap;

use super::{MAX_NODES, Transform};
use crate::support::string_list::StringList;
use crate::{Error, Result};

/// A tree that grows in pre-order.
#[derive(Default)]
pub(crate) struct PreOrder {
    codes: HashMap<Box<[u8]>, u32>,
    parents: Vec<u32>,
    labels: Vec<u32>,
    open: Vec<u32>,
}

/// A finished tree.
pub(crate) struct Transformed {
    /// The distinct labels, in order.
    pub labels: StringList,
    pub transform: Transform,
    /// By row: the node's number in pre-order.
    #[cfg_attr(not(feature = "xml"), allow(dead_code))]
    pub nodes: Vec<u32>,
}

impl PreOrder {
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// How many nodes are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Adds the next child of the innermost open node, or else the root, and leaves it open.
    pub fn open(&mut self, label: &[u8]) -> Result<()> {
        if self.open.is_empty() && self.len() > 0 {
            return Err(invalid("a second root follows the first"));
        }
        if self.len() as u64 == MAX_NODES {
            return Err(Error::TooLarge { what: "nodes", limit: MAX_NODES });
        }
        let fresh = self.codes.len() as u32;
        let code = self.codes.get(label).copied().unwrap_or(fresh);
        if code == fresh {
            self.codes.insert(label.into(), fresh);
        }
        self.parents.push(self.open.last().copied().unwrap_or(0));
        self.open.push(self.labels.len() as u32);
        self.labels.push(code);
        Ok(())
    }

    pub fn close(&mut self) -> Result<()> {
        self.open.pop().map(drop).ok_or_else(|| invalid("no node is open to be closed"))
    }

    /// Linear time, after a sort of the distinct labels.
    pub fn finish(mut self) -> Result<Transformed> {
        match (self.len(), self.depth()) {
            (0, _) => return Err(invalid("the tree has no nodes")),
            (_, 0) => {}
            (_, 1) => return Err(invalid("the root is never closed")),
            (_, open) => return Err(invalid(&format!("{open} nodes are never closed"))),
        }
        let mut sorted: Vec<_> = self.codes.into_iter().collect();
        sorted.sort_unstable();
        let mut ranks = vec![0; sorted.len()];
        for ((_, code), rank) in sorted.iter().zip(0..) {
            ranks[*code as usize] = rank;
        }
        for label in self.labels.iter_mut() {
            *label = ranks[*label as usize];
        }
        let labels = sorted.into_iter().map(|(label, _)| label).collect();
        let (transform, nodes) = Transform::of_tree(&self.parents, &self.labels, ranks.len());
        Ok(Transformed { labels, transform, nodes })
    }
}

fn invalid(problem: &str) -> Error {
    Error::invalid(problem)
}
