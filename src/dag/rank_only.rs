//! Files that keep only what the rank query needs.

use alloc::{sync::Arc, vec::Vec};
use core::fmt;

use self_cell::self_cell;

use super::intervals::record::IntervalRecords;
use super::names::NodeNames;
use super::node::{Intervals, Node};
use super::record::Records;
use crate::container::{Container, Sections};
use crate::graph::Keys;
use crate::support::verdict::in_section;
use crate::{Error, Kind, Result};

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

struct RankView<'a> {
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
}

self_cell!(
    /// A file, together with what a [`RankOnlyDag`] has borrowed from it.
    struct RankCell<'a> {
        owner: Container<'a>,
        #[covariant]
        dependent: RankView,
    }
);

/// The rank of every node of a weighted DAG, without its weight or its path weights.
///
/// It also opens the file of a [`Dag`](super::Dag), so a program that needs only ranks can take
/// either. On a damaged file queries end and do not panic, but their answers mean nothing.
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
#[derive(Clone)]
pub struct RankOnlyDag<'a>(Arc<RankCell<'a>>);

/// The counts that describe a [`RankOnlyDag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankOnlyStats {
    /// All the nodes.
    pub nodes: u64,
    /// The nodes that have a name.
    pub named_nodes: u64,
    /// The nodes that refer to another, instead of storing their own intervals.
    pub references: u64,
}

impl<'a> TryFrom<Container<'a>> for RankOnlyDag<'a> {
    type Error = Error;

    /// Fails if the file holds no DAG. Constant time, unless the file
    /// [needs an upgrade](Container::needs_upgrade).
    fn try_from(container: Container<'a>) -> Result<Self> {
        if container.kind() != Kind::RankOnlyDag {
            container.require_kind(Kind::Dag)?;
        }
        let container = Keys::make_readable(container)?;
        let cell = RankCell::try_new(container, |file| Sections::parse(file, RankView::read))?;
        Ok(Self(Arc::new(cell)))
    }
}

#[cfg(feature = "std")]
impl RankOnlyDag<'static> {
    /// Maps the file at `path` and checks its checksums: see [`Container::open`].
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Container::open(path)?.try_into()
    }
}

impl<'a> RankOnlyDag<'a> {
    /// Reads a file held in memory and checks its checksums: see [`Container::from_bytes`].
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> Result<Self> {
        Container::from_bytes(bytes)?.try_into()
    }

    /// The number of nodes. Constant time.
    pub fn len(&self) -> u64 {
        self.view().nodes.len()
    }

    /// Whether there are no nodes. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id of the node called `name`, in time linear in the length of the name.
    pub fn id(&self, name: impl AsRef<[u8]>) -> Option<u64> {
        self.view().names.as_ref()?.node(name.as_ref())
    }

    /// What [`Node::rank`] gives for the node with this `id`, or none if there is no such node. The
    /// time is about linear in the intervals.
    pub fn rank(&self, id: u64) -> Option<Intervals<'_>> {
        match &self.view().nodes {
            Nodes::Intervals(records) => {
                (id < records.len()).then(|| Intervals::from_stored(records.intervals(id)))
            }
            Nodes::PathWeights(records) => Node::new(records, id).map(Node::rank),
        }
    }

    /// Each name with its node's id, in byte order, in time linear in their length.
    pub fn names(&self) -> impl Iterator<Item = (Vec<u8>, u64)> {
        self.view().names.iter().flat_map(NodeNames::iter)
    }

    /// Counts for a report, in time linear in the nodes.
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

    /// The file: its bytes and its sections. Constant time.
    pub fn container(&self) -> &Container<'a> {
        self.0.borrow_owner()
    }

    /// Writes the file to `path`, all or nothing: see [`Container::save`].
    #[cfg(feature = "build")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        self.container().save(path)
    }

    /// Checks the checksums and every invariant of the format, and names the first that is broken.
    /// Time and memory are about linear in the size of the file.
    pub fn verify(&self) -> Result<()> {
        self.container().check_sections()?;
        let RankView { nodes, names } = self.view();
        match nodes {
            Nodes::Intervals(records) => in_section(IntervalRecords::SECTION, records.verify())?,
            Nodes::PathWeights(records) => in_section(Records::SECTION, records.verify())?,
        }
        names.as_ref().map_or(Ok(()), |names| names.verify(nodes.len()))
    }

    fn view(&self) -> &RankView<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for RankOnlyDag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RankOnlyDag").field(self.0.borrow_owner()).finish()
    }
}
