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
    /// A builder without nodes. Constant time.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the root, or the next child of the innermost open node, and leaves it open.
    ///
    /// Fails if the root has been closed. Time is linear in the label.
    pub fn open(&mut self, label: impl AsRef<[u8]>) -> Result<&mut Self> {
        self.0.open(label.as_ref()).map(|()| self)
    }

    /// Closes the innermost open node. Fails if there is none. Constant time.
    pub fn close(&mut self) -> Result<&mut Self> {
        self.0.close().map(|()| self)
    }

    /// [Opens](Self::open) a node and closes it.
    pub fn leaf(&mut self, label: impl AsRef<[u8]>) -> Result<&mut Self> {
        self.open(label)?.close()
    }

    /// Fails if there is no node, or if one is still open.
    ///
    /// The transform takes linear time at any depth. The distinct labels are sorted, and each node
    /// takes one step to store.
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
