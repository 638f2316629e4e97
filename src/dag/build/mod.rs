//! The writers. A DAG goes through `graph` (order), `sets` (path weights) and `encode` (records).
//! A rank-only one goes on through `ranks` (intervals) and `encode_ranks`.

mod degenerate;
mod encode;
mod encode_ranks;
mod graph;
mod ranks;
mod sets;

pub use degenerate::DegenerateStringBuilder;
use graph::SortedGraph;
use ranks::Ranks;
use sets::{Limits, Sets};

use super::intervals::record::IntervalRecords;
use super::names::NodeNames;
use super::record::{MAX_STEPS, Records};
use super::{Dag, RankOnlyDag};
use crate::container::{ContainerWriter, FieldsMut};
use crate::support::sorting::sort_rarely_by;
use crate::{Error, Kind, Result};

/// Collects the nodes and edges of a [`Dag`], in any order.
#[derive(Clone, Debug)]
pub struct DagBuilder {
    weights: Vec<u64>,
    edges: Vec<(u64, u64)>,
    names: Vec<(Vec<u8>, u64)>,
    max_steps: u64,
    limits: Limits,
}

impl DagBuilder {
    /// The default of [`max_steps`](Self::max_steps).
    pub const DEFAULT_MAX_STEPS: u64 = 32;
    /// The default of [`max_path_weights`](Self::max_path_weights).
    pub const DEFAULT_MAX_PATH_WEIGHTS: u64 = 1_000_000;
    /// The default of [`max_runs`](Self::max_runs).
    pub const DEFAULT_MAX_RUNS: u64 = 30_000_000;

    /// Returns an empty graph with the default options.
    pub fn new() -> Self {
        Self {
            weights: Vec::new(),
            edges: Vec::new(),
            names: Vec::new(),
            max_steps: Self::DEFAULT_MAX_STEPS,
            limits: Limits {
                path_weights: Self::DEFAULT_MAX_PATH_WEIGHTS,
                runs: Self::DEFAULT_MAX_RUNS,
            },
        }
    }

    /// Sets the maximum number of successors that a query may have to visit, from 0 to 1,024.
    ///
    /// A lower number makes queries faster and the file larger, because more nodes store their path
    /// weights directly. With 0, all of them do.
    #[must_use]
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = steps;
        self
    }

    /// Sets the maximum number of path weights for one node. The number can double at every branch,
    /// and [`build`](Self::build) stops at the first node that has too many.
    #[must_use]
    pub fn max_path_weights(mut self, limit: u64) -> Self {
        self.limits.path_weights = limit;
        self
    }

    /// Sets the maximum total number of runs of consecutive path weights. A build needs 24 bytes of
    /// memory per run.
    #[must_use]
    pub fn max_runs(mut self, limit: u64) -> Self {
        self.limits.runs = limit;
        self
    }

    /// Adds a node and returns its id: 0 for the first, then 1, and so on. Constant time.
    pub fn add_node(&mut self, weight: u64) -> u64 {
        self.weights.push(weight);
        self.weights.len() as u64 - 1
    }

    /// Like [`add_node`](Self::add_node), with a name for [`Dag::find`] and for error messages.
    pub fn add_named_node(&mut self, name: impl AsRef<[u8]>, weight: u64) -> u64 {
        let id = self.add_node(weight);
        self.names.push((name.as_ref().to_vec(), id));
        id
    }

    /// Adds an edge between two ids. Their nodes may be added later, and adding the same edge again
    /// has no effect.
    pub fn add_edge(&mut self, from: u64, to: u64) {
        self.edges.push((from, to));
    }

    /// Builds the file in memory. Each edge takes time about linear in the runs of consecutive
    /// path weights at its start.
    ///
    /// # Errors
    ///
    /// Fails with [`Error::Invalid`] for a cycle (which the error names), an edge to an unknown
    /// node, a repeated name, a path weight above `u64::MAX`, or too many steps. Fails with
    /// [`Error::TooLarge`] if a limit is exceeded.
    pub fn build(mut self) -> Result<Dag<'static>> {
        let max_steps = self.max_steps;
        let (graph, sets) = self.path_weights()?;
        let mut file = ContainerWriter::new(Kind::Dag);
        file.section(Records::SECTION, |out| encode::write(out, &graph, &sets, max_steps));
        NodeNames::write(&mut file, &self.names)?;
        file.finish()?.try_into()
    }

    /// Like [`build`](Self::build), with the same limits and errors, but keeps only what the rank
    /// query needs. The file is never larger. The build needs another 16 bytes of memory per
    /// interval.
    pub fn build_rank_only(mut self) -> Result<RankOnlyDag<'static>> {
        let max_steps = self.max_steps;
        let (graph, sets) = self.path_weights()?;
        let path_weights = FieldsMut::collect(|out| encode::write(out, &graph, &sets, max_steps));
        let ranks = Ranks::new(&graph, &sets);
        drop(sets);
        let intervals =
            FieldsMut::collect(|out| encode_ranks::write(out, &ranks, &graph.order, max_steps));

        // Where light nodes share most of their path weights, those can take less room than intervals.
        let (section, bytes) = if intervals.len() <= path_weights.len() {
            (IntervalRecords::SECTION, intervals)
        } else {
            (Records::SECTION, path_weights)
        };
        let mut file = ContainerWriter::new(Kind::RankOnlyDag);
        file.section(section, |out| out.bytes(&bytes));
        NodeNames::write(&mut file, &self.names)?;
        file.finish()?.try_into()
    }

    /// Checks the options and the graph, sorts the names, and finds the path weights of every node.
    fn path_weights(&mut self) -> Result<(SortedGraph<'_>, Sets)> {
        if self.max_steps > MAX_STEPS {
            let steps = self.max_steps;
            return Err(invalid(format!(
                "{steps} successor steps are too many: the most is {MAX_STEPS}"
            )));
        }
        sort_rarely_by(&mut self.names, Ord::cmp);
        if let Some(pair) = self.names.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(invalid(format!("two nodes are called {}", quoted(&pair[0].0))));
        }
        let graph = SortedGraph::new(&self.weights, std::mem::take(&mut self.edges), &self.names)?;
        let sets = Sets::new(&graph, self.limits)?;
        Ok((graph, sets))
    }
}

impl Default for DagBuilder {
    fn default() -> Self {
        Self::new()
    }
}

fn invalid(problem: String) -> Error {
    Error::invalid(problem)
}

fn quoted(name: &[u8]) -> String {
    match str::from_utf8(name) {
        Ok(name) => format!("{name:?}"),
        Err(_) => format!("\"{}\"", name.escape_ascii()),
    }
}
