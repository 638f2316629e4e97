//! What a [`Tree`] reads from its file, and the queries that start from the whole of it.

use super::labels::Labels;
use super::{Names, Node, Subpath, Tree, TreeWalk, WalkEvent, Xbw};
use crate::Meter;
use crate::Result;
use crate::container::Sections;
use crate::support::verdict::in_section;

impl Tree<'_> {
    /// The root, whose row is 0. Constant time.
    pub fn root(&self) -> Node<'_> {
        Node { view: self.view(), row: 0 }
    }

    /// The node whose [row](Node::row) is `row`, if the tree has that many. Constant time.
    pub fn node(&self, row: u64) -> Option<Node<'_>> {
        (row < self.view().xbw.len()).then(|| Node { view: self.view(), row })
    }

    /// Finds the downward paths that have these labels, wherever they start. The empty path ends at
    /// every node. Two steps for each label, however many paths there are.
    pub fn search<L: AsRef<[u8]>>(&self, path: impl IntoIterator<Item = L>) -> Subpath<'_> {
        let view = self.view();
        let places = view.xbw.search(path.into_iter().map(|label| view.names.find(label.as_ref())));
        Subpath { view, places }
    }

    /// Inverts the transform: the depth and the label of every node, in pre-order.
    ///
    /// It unpacks the tree into 12 bytes a node, in time linear in the file, and then takes
    /// constant time for each. Fails if the file is damaged.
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

    /// What the tree is made of. Constant time.
    pub fn stats(&self) -> Stats {
        let View { names, xbw } = self.view();
        Stats { nodes: xbw.len(), leaves: xbw.leaves(), labels: names.len() }
    }
}

/// The counts that describe a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// All nodes.
    pub nodes: u64,
    /// Nodes without children.
    pub leaves: u64,
    /// Distinct labels.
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
