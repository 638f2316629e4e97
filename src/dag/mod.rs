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

/// The counts that describe a [`Dag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// All the nodes.
    pub nodes: u64,
    /// The nodes that have a name.
    pub named_nodes: u64,
    /// The nodes that store their own path weights. The others store offsets into a successor's.
    pub explicit_nodes: u64,
    /// The path weights of all nodes together, or `u64::MAX` if there are more.
    pub path_weights: u64,
    /// The most successor steps that a query takes.
    pub max_steps: u64,
}

impl Dag<'_> {
    /// The number of nodes. Constant time.
    pub fn len(&self) -> u64 {
        self.view().records.len()
    }

    /// Whether there are no nodes. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The node that the builder gave this `id`. Constant time.
    pub fn node(&self, id: u64) -> Option<Node<'_>> {
        Node::new(&self.view().records, id)
    }

    /// The node called `name`, in time linear in the length of the name.
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<Node<'_>> {
        self.node(self.view().names.as_ref()?.node(name.as_ref())?)
    }

    /// Each name with its node's id, in byte order, in time linear in their length.
    pub fn names(&self) -> impl Iterator<Item = (Vec<u8>, u64)> {
        self.view().names.iter().flat_map(NodeNames::iter)
    }

    /// Counts for a report, in at most `max_steps` time for each node.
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
