//! The public type of a labelled tree.

use super::index::View;
use crate::Kind;
use crate::container::index_type;

index_type! {
    /// An ordered tree with a byte string as the label of every node. [The module](super) has an
    /// example.
    pub struct Tree<'a>(TreeCell);

    fn view() -> View;
    fn accept(container) {
        container.require_kind(Kind::Tree)?;
        container
    }
    fn verify(index) {
        index.view().verify()
    }
}
