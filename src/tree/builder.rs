//! Building a tree.

use core::fmt;

use super::index::Structure;
use super::{Names, PreOrder, Tree};
use crate::container::ContainerWriter;
use crate::{Kind, Result};

/// Builds a [`Tree`] from its nodes in pre-order, as they are opened and closed.
///
/// A tree may have any shape, and up to 2^32 − 2 nodes.
#[derive(Default)]
pub struct TreeBuilder(PreOrder);

impl TreeBuilder {
    /// Returns an empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node and leaves it open. The node is the next child of the innermost open node, or
    /// the root.
    ///
    /// Fails if the root has already been closed.
    pub fn open(&mut self, label: impl AsRef<[u8]>) -> Result<&mut Self> {
        self.0.open(label.as_ref()).map(|()| self)
    }

    /// Closes the innermost open node. Fails if no node is open.
    pub fn close(&mut self) -> Result<&mut Self> {
        self.0.close().map(|()| self)
    }

    /// [Opens](Self::open) a node and closes it.
    pub fn leaf(&mut self, label: impl AsRef<[u8]>) -> Result<&mut Self> {
        self.open(label)?.close()
    }

    /// Builds the tree. Fails if it has no nodes, or if a node is still open.
    ///
    /// This sorts the distinct labels, and otherwise takes linear time at any depth.
    pub fn build(self) -> Result<Tree<'static>> {
        let tree = self.0.finish()?;
        let mut file = ContainerWriter::new(Kind::Tree);
        file.section("names", |out| Names::write(out, &tree.labels));
        Structure::write(&mut file, &tree.transform);
        file.finish()?.try_into()
    }
}

impl fmt::Debug for TreeBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeBuilder")
            .field("nodes", &self.0.len())
            .field("open", &self.0.depth())
            .finish()
    }
}
