//! What a [`Tree`] reads from its file, and the queries that start from the whole of it.

use super::labels::Labels;
use super::{Names, Node, Subpath, Tree, TreeWalk, WalkEvent, Xbw};
use crate::Meter;
use crate::Result;
use crate::container::Sections;
use crate::support::verdict::in_section;

impl Tree<'_> {
    /// Returns the root, which is row 0.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), row: 0 }
    }

    /// Returns the node with the given [row](Node::row), in constant time.
    pub fn node(&self, row: u64) -> Option<Node<'_>> {
        (row < self.view().xbw.len()).then(|| Node { view: self.view(), row })
    }

    /// Finds the downward paths with these labels, starting at any node. The empty path ends at
    /// every node. This takes two steps per label, however many paths there are.
    pub fn search<L: AsRef<[u8]>>(&self, path: impl IntoIterator<Item = L>) -> Subpath<'_> {
        let view = self.view();
        let places = view.xbw.search(path.into_iter().map(|label| view.names.find(label.as_ref())));
        Subpath { view, places }
    }

    /// Returns the depth and the label of every node, in pre-order.
    ///
    /// This first unpacks the tree, which takes 12 bytes per node and time linear in the file. Each
    /// node then takes constant time. Fails if the file is damaged.
    pub fn invert(&self) -> Result<impl Iterator<Item = (u64, &[u8])>> {
        let View { names, xbw } = self.view();
        let transform = xbw.unpack(Meter::none())?;
        let mut walk = TreeWalk::new(0, xbw.len());
        Ok(core::iter::from_fn(move || {
            let visit = |row: u64| {
                let children = transform.children(row as usize);
                (transform.labels[row as usize], children.start as u64..children.end as u64)
            };
            loop {
                if let WalkEvent::Enter(label) = walk.step(visit)? {
                    return Some((walk.open().len() as u64 - 1, names.get(label.into())));
                }
            }
        }))
    }

    /// Returns statistics about the tree, in constant time.
    pub fn stats(&self) -> Stats {
        let View { names, xbw } = self.view();
        Stats { nodes: xbw.len(), leaves: xbw.leaves(), labels: names.len() }
    }
}

/// Statistics about a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of nodes without children.
    pub leaves: u64,
    /// The number of distinct labels.
    pub labels: u64,
}

pub(super) type Structure<'a> = Xbw<'a, Labels<'a>>;

pub(crate) struct View<'a> {
    pub(super) names: Names<'a>,
    pub(super) xbw: Structure<'a>,
}

impl<'a> View<'a> {
    pub(super) fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let names = sections.read("names", Names::read)?;
        Ok(Self { xbw: Xbw::read(sections, names.len())?, names })
    }

    pub(super) fn verify(&self) -> Result<()> {
        in_section("names", self.names.unpack())?;
        self.xbw.unpack(Meter::none()).map(drop)
    }
}
