//! Files that keep only what the rank query needs.

use alloc::vec::Vec;

use super::intervals::record::IntervalRecords;
use super::names::NodeNames;
use super::node::{Intervals, Node};
use super::record::Records;
use crate::container::{Sections, index_type};
use crate::graph::Keys;
use crate::support::verdict::in_section;
use crate::{Kind, Result};

/// What the intervals are read from.
enum Nodes<'a> {
    Intervals(IntervalRecords<'a>),
    /// A full file has these. So has a rank-only one, if they are smaller than its intervals.
    PathWeights(Records<'a>),
}

impl Nodes<'_> {
    fn len(&self) -> u64 {
        match self {
            Self::Intervals(records) => records.len(),
            Self::PathWeights(records) => records.len(),
        }
    }
}

pub(crate) struct RankView<'a> {
    nodes: Nodes<'a>,
    names: Option<NodeNames<'a>>,
}

impl<'a> RankView<'a> {
    fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let nodes = if sections.kind == Kind::Dag || sections.encoding(Records::SECTION).is_some() {
            Nodes::PathWeights(sections.read(Records::SECTION, Records::read)?)
        } else {
            Nodes::Intervals(sections.read(IntervalRecords::SECTION, IntervalRecords::read)?)
        };
        Ok(Self { names: NodeNames::read(sections, nodes.len())?, nodes })
    }

    fn verify(&self) -> Result<()> {
        match &self.nodes {
            Nodes::Intervals(records) => in_section(IntervalRecords::SECTION, records.verify())?,
            Nodes::PathWeights(records) => in_section(Records::SECTION, records.verify())?,
        }
        self.names.as_ref().map_or(Ok(()), |names| names.verify(self.nodes.len()))
    }
}

index_type! {
    /// The rank of every node of a weighted DAG, without its weight or its path weights.
    ///
    /// This type can also open the file of a [`Dag`](super::Dag), so a program that only needs
    /// ranks can accept either. On a damaged file, queries end and do not panic, but their answers
    /// may be wrong.
    ///
    /// ```
    /// let mut graph = colex::dag::DagBuilder::new();
    /// let fetch = graph.add_named_node("fetch", 3);
    /// let compile = graph.add_named_node("compile", 40);
    /// graph.add_edge(fetch, compile);
    /// let dag = graph.build_rank_only()?;
    ///
    /// assert_eq!(dag.id("compile"), Some(compile));
    /// assert!(dag.rank(compile).unwrap().eq([4..=43]));
    /// # Ok::<(), colex::Error>(())
    /// ```
    pub struct RankOnlyDag<'a>(RankCell);

    fn view() -> RankView;
    fn accept(container) {
        if container.kind() != Kind::RankOnlyDag {
            container.require_kind(Kind::Dag)?;
        }
        Keys::make_readable(container)?
    }
    fn verify(index) {
        index.view().verify()
    }
}

/// Statistics about a [`RankOnlyDag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankOnlyStats {
    /// The number of nodes.
    pub nodes: u64,
    /// The number of nodes that have a name.
    pub named_nodes: u64,
    /// The number of nodes that refer to another node instead of storing their own intervals.
    pub references: u64,
}

impl RankOnlyDag<'_> {
    /// Returns the number of nodes.
    pub fn len(&self) -> u64 {
        self.view().nodes.len()
    }

    /// Returns whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the id of the node called `name`, in time linear in the length of the name.
    pub fn id(&self, name: impl AsRef<[u8]>) -> Option<u64> {
        self.view().names.as_ref()?.node(name.as_ref())
    }

    /// Returns the same as [`Node::rank`] for the node with `id`, or `None` if there is no such
    /// node. The time is about linear in the number of intervals.
    pub fn rank(&self, id: u64) -> Option<Intervals<'_>> {
        match &self.view().nodes {
            Nodes::Intervals(records) => {
                (id < records.len()).then(|| Intervals::from_stored(records.intervals(id)))
            }
            Nodes::PathWeights(records) => Node::new(records, id).map(Node::rank),
        }
    }

    /// Returns each name with its node's id, in byte order. The time is linear in the total length
    /// of the names.
    pub fn names(&self) -> impl Iterator<Item = (Vec<u8>, u64)> {
        self.view().names.iter().flat_map(NodeNames::iter)
    }

    /// Returns statistics about the graph, in time linear in the number of nodes.
    pub fn stats(&self) -> RankOnlyStats {
        let RankView { nodes, names } = self.view();
        let references = match nodes {
            Nodes::Intervals(records) => records.reference_count(),
            Nodes::PathWeights(records) => {
                records.iter().filter(|record| record.successor.is_some()).count()
            }
        };
        RankOnlyStats {
            nodes: nodes.len(),
            named_nodes: names.as_ref().map_or(0, NodeNames::len),
            references: references as u64,
        }
    }
}
