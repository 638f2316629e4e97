//! Weighted DAGs and degenerate strings (feature `dag`).
//!
//! A [`Dag`] tells at which cumulative offsets a node can lie, without storing the graph. It
//! follows chapter 4 of Lombardo's thesis on succinct weighted DAGs. A [`RankOnlyDag`] keeps only
//! those offsets, in a smaller file. A [`DegenerateString`] is a sequence of sets with subset-rank and
//! subset-select.
//!
//! ```
//! use colex::dag::DagBuilder;
//!
//! let mut graph = DagBuilder::new();
//! let last = graph.add_node(2);
//! for weight in [3, 7, 9] {
//!     let source = graph.add_node(weight);
//!     graph.add_edge(source, last);
//! }
//! let dag = graph.build()?;
//!
//! let node = dag.node(last).unwrap();
//! assert!(node.path_weights().eq([5, 9, 11]));
//! assert!(node.rank().eq([4..=5, 8..=11]));
//! # Ok::<(), colex::Error>(())
//! ```

#[cfg(feature = "build")]
mod build;
mod degenerate;
mod file;
mod intervals;
mod names;
mod node;
mod rank_only;
mod record;
mod sequence;
mod verify;

use alloc::vec::Vec;

#[cfg(feature = "build")]
pub use build::{DagBuilder, DegenerateStringBuilder};
pub use degenerate::DegenerateStringStats;
pub use file::{Dag, DegenerateString};
use names::NodeNames;
pub use node::{Intervals, Node, PathWeights};
pub use rank_only::{RankOnlyDag, RankOnlyStats};
use record::Records;

use crate::container::Sections;
use crate::{Error, Result};

pub(crate) struct DagView<'a> {
    records: Records<'a>,
    names: Option<NodeNames<'a>>,
}

impl<'a> DagView<'a> {
    fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let records = sections.read(Records::SECTION, Records::read)?;
        Ok(Self { names: NodeNames::read(sections, records.len())?, records })
    }

    fn verify(&self) -> Result<()> {
        self.records.verify().map_err(|problem| Error::in_section(Records::SECTION, problem))?;
        self.names.as_ref().map_or(Ok(()), |names| names.verify(self.records.len()))
    }
}

/// Statistics about a [`Dag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of nodes that have a name.
    pub named_nodes: u64,
    /// The number of nodes that store their path weights directly. The others refer to those of a
    /// successor.
    pub explicit_nodes: u64,
    /// The total number of path weights of all nodes. It saturates at `u64::MAX`.
    pub path_weights: u64,
    /// The maximum number of successors that a query visits.
    pub max_steps: u64,
}

impl Dag<'_> {
    /// Returns the number of nodes.
    pub fn len(&self) -> u64 {
        self.view().records.len()
    }

    /// Returns whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the node that the builder gave this `id`, in constant time.
    pub fn node(&self, id: u64) -> Option<Node<'_>> {
        Node::new(&self.view().records, id)
    }

    /// Returns the node called `name`, in time linear in the length of the name.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<Node<'_>> {
        self.node(self.view().names.as_ref()?.node(name.as_ref())?)
    }

    /// Returns each name with its node's id, in byte order. The time is linear in the total length
    /// of the names.
    pub fn names(&self) -> impl Iterator<Item = (Vec<u8>, u64)> {
        self.view().names.iter().flat_map(NodeNames::iter)
    }

    /// Returns statistics about the graph. This takes at most `max_steps` steps per node.
    pub fn stats(&self) -> Stats {
        let DagView { records, names } = self.view();
        let mut stats = Stats {
            nodes: records.len(),
            named_nodes: names.as_ref().map_or(0, NodeNames::len),
            max_steps: records.steps,
            explicit_nodes: 0,
            path_weights: 0,
        };
        for record in records.iter() {
            let count = records.count(record);
            stats.explicit_nodes += u64::from(record.successor.is_none());
            stats.path_weights = stats.path_weights.saturating_add(count);
        }
        stats
    }
}
