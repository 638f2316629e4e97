//! Weighted DAGs beside precomputed answers in Elias-Fano, and beside the graph's entropy.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use colex::dag::{Dag, DagBuilder};
use fastrand::Rng;
use sucds::Serializable;
use sucds::mii_sequences::{EliasFano, EliasFanoBuilder};

use crate::measure::{race, timed};
use crate::table::{self, grouped};

/// The nodes and edges of the graph in Lombardo's thesis.
const NODES: usize = 22_210;
const EDGES: usize = 50_514;
const QUERIES: usize = 4000;

/// Nodes in topological order, each with its weight and its predecessors.
type Graph = Vec<(u64, Vec<usize>)>;

/// Two predecessors or three, so that the edges come to the thesis's share.
fn fan_in(rng: &mut Rng) -> usize {
    2 + usize::from(rng.usize(..NODES) < EDGES - 2 * NODES)
}

/// An unrolled temporal network like the thesis's: an event follows the last events of the
/// accounts that take part, a few of which are very busy, and weighs a small rating.
fn temporal(rng: &mut Rng, nodes: usize) -> Graph {
    let accounts = nodes / 20;
    let mut graph: Graph = vec![(0, Vec::new()); accounts];
    let mut latest: Vec<_> = (0..accounts).collect();
    while graph.len() < nodes {
        let parties: Vec<_> =
            (0..fan_in(rng)).map(|_| (rng.f64().powi(2) * accounts as f64) as usize).collect();
        graph.push((rng.u64(..=10), parties.iter().map(|&party| latest[party]).collect()));
        latest[parties[0]] = graph.len() - 1;
    }
    graph
}

/// A pangenome: a chain of sites, each joined in full to the next. Most alleles of a site are of
/// one length; one site in a hundred has an insertion, and one in a thousand a long one.
fn pangenome(rng: &mut Rng, nodes: usize) -> Graph {
    let (mut graph, mut before) = (Graph::new(), 0..0);
    while graph.len() < nodes {
        let start = graph.len();
        let len = rng.u64(1..=64);
        let inserted = match rng.u32(..1000) {
            0 => rng.u64(50..5000),
            1..=10 => rng.u64(1..10),
            _ => 0,
        };
        for allele in 0..fan_in(rng) {
            graph.push((len + if allele == 0 { inserted } else { 0 }, before.clone().collect()));
        }
        before = start..graph.len();
    }
    graph
}

/// A workflow: twelve stages of tasks, each of which takes up to an hour and waits for tasks near
/// it in the stage before.
fn workflow(rng: &mut Rng, nodes: usize) -> Graph {
    let width = nodes.div_ceil(12);
    let task = |node: usize| {
        let waits = if node < width { 0 } else { fan_in(rng) + usize::from(rng.u8(..4) == 0) };
        let near = |_| (node / width - 1) * width + (node + rng.usize(..64)) % width;
        let before = (0..waits).map(near).collect();
        (rng.u64(1..=3600), before)
    };
    (0..nodes).map(task).collect()
}

fn builder(graph: &Graph) -> DagBuilder {
    let mut builder = DagBuilder::new().max_path_weights(u64::MAX).max_runs(200_000_000);
    for (weight, before) in graph {
        let node = builder.add_node(*weight);
        for &before in before.iter() {
            builder.add_edge(before as u64, node);
        }
    }
    builder
}

fn edge_count(graph: &Graph) -> usize {
    let distinct =
        |all: &Vec<usize>| (0..all.len()).filter(|&i| !all[..i].contains(&all[i])).count();
    graph.iter().map(|(_, before)| distinct(before)).sum()
}

/// Definition 4.15 of the thesis, in bytes: each weight in binary, and the choice of the edges.
fn entropy(graph: &Graph) -> f64 {
    let weights: u32 = graph.iter().map(|(weight, _)| u64::BITS - weight.leading_zeros()).sum();
    let pairs = graph.len() as f64 * (graph.len() - 1) as f64;
    let edges = (0..edge_count(graph)).map(|i| ((pairs - i as f64) / (i + 1) as f64).log2());
    (f64::from(weights) + edges.sum::<f64>()) / 8.0
}

/// The ends of every node's intervals in one sequence, each node's counted from the last before.
struct Precomputed {
    ends: EliasFano,
    starts: EliasFano,
    /// The thesis's estimate in bytes: `n log2(u / n) + 2n` bits for each node, with no index.
    estimate: f64,
}

impl Precomputed {
    fn new(dag: &Dag<'_>) -> Result<Self> {
        let mut ends = vec![0];
        let mut starts = vec![0];
        let mut bits = 0.0;
        for node in (0..dag.len()).filter_map(|id| dag.node(id)) {
            let before = ends.len();
            let base = ends[ends.len() - 1];
            ends.extend(node.rank().flat_map(|span| [base + span.start(), base + span.end()]));
            starts.push(ends.len() as u64 - 1);
            bits += elias_fano_bits((ends.len() - before) as u64, ends[ends.len() - 1] - base + 1);
        }
        let encode = |values: Vec<u64>| -> Result<EliasFano> {
            let mut builder = EliasFanoBuilder::new(values[values.len() - 1] + 1, values.len())?;
            builder.extend(values)?;
            Ok(builder.build())
        };
        Ok(Self { ends: encode(ends)?, starts: encode(starts)?, estimate: bits / 8.0 })
    }

    fn bytes(&self) -> usize {
        self.ends.size_in_bytes() + self.starts.size_in_bytes()
    }

    fn rank(&self, node: usize) -> impl Iterator<Item = RangeInclusive<u64>> {
        let [start, end] = [node, node + 1].map(|at| self.starts.select(at).unwrap_or(0) as usize);
        let mut ends = self.ends.iter(start).take(end - start + 1);
        let base = ends.next().unwrap_or(0);
        std::iter::from_fn(move || Some(ends.next()? - base..=ends.next()? - base))
    }
}

/// The thesis's estimate for `count` values below `universe` in Elias-Fano.
fn elias_fano_bits(count: u64, universe: u64) -> f64 {
    count as f64 * ((universe as f64 / count.max(1) as f64).log2().max(0.0) + 2.0)
}

/// Every node's path weights in Elias-Fano, which unlike the intervals answer all three queries.
fn path_weight_bytes(dag: &Dag<'_>) -> f64 {
    let bits = (0..dag.len()).filter_map(|id| dag.node(id)).map(|node| {
        let count = node.path_weight_count();
        elias_fano_bits(count, node.path_weight(count - 1).unwrap_or(0) + 1)
    });
    bits.sum::<f64>() / 8.0
}

fn digest(intervals: impl Iterator<Item = RangeInclusive<u64>>) -> u64 {
    intervals.fold(0, |sum, span| sum.wrapping_mul(31).wrapping_add(span.start() ^ span.end() << 1))
}

pub fn run(_data: &std::path::Path) -> Result<()> {
    type Family = (&'static str, fn(&mut Rng, usize) -> Graph);
    let families: [Family; 3] =
        [("temporal", temporal), ("pangenome", pangenome), ("workflow", workflow)];
    let (mut sizes, mut rank_only_sizes, mut times) = (Vec::new(), Vec::new(), Vec::new());
    for ((family, generate), scale) in families.into_iter().flat_map(|f| [(f, 1), (f, 10)]) {
        let mut rng = Rng::with_seed(scale as u64);
        let graph = generate(&mut rng, scale * NODES);
        let name = format!("{family}, {} nodes", grouped(graph.len() as u64));
        let (dag, seconds) = timed(|| builder(&graph).build());
        let dag = dag?;
        let precomputed = Precomputed::new(&dag)?;
        let bytes = dag.container().as_bytes().len();
        let of = |other: f64| bytes as f64 / other;
        let least = precomputed.estimate.min(precomputed.bytes() as f64);
        sizes.push(vec![
            name.clone(),
            grouped(edge_count(&graph) as u64),
            grouped(bytes as u64),
            grouped(precomputed.bytes() as u64),
            grouped(precomputed.estimate as u64),
            grouped(entropy(&graph) as u64),
            format!("{:.2}", of(least)),
            format!("{:.2}", of(entropy(&graph))),
            format!("{:.3}", of(path_weight_bytes(&dag))),
        ]);

        let rank_only = builder(&graph).build_rank_only()?;
        let all = || 0..dag.len();
        let full = all().map(|id| dag.node(id).map(|node| digest(node.rank())));
        ensure!(
            full.eq(all().map(|id| rank_only.rank(id).map(digest))),
            "{name}: the ranks differ"
        );
        let rank_only_bytes = rank_only.container().as_bytes().len();
        let share = rank_only_bytes as f64 / precomputed.bytes() as f64;
        rank_only_sizes.push(vec![
            name.clone(),
            grouped(rank_only_bytes as u64),
            grouped(rank_only.stats().references),
            format!("{share:.3}"),
            format!("{:.3}", rank_only_bytes as f64 / bytes as f64),
        ]);

        let ids: Vec<_> = (0..QUERIES).map(|_| rng.u64(..dag.len())).collect();
        let nodes = || ids.iter().filter_map(|&id| dag.node(id));
        let mut ours = || nodes().fold(0, |all, node| all ^ digest(node.rank()));
        let mut ours_rank_only = || {
            ids.iter().filter_map(|&id| rank_only.rank(id)).fold(0, |all, rank| all ^ digest(rank))
        };
        let mut theirs =
            || ids.iter().fold(0, |all, &id| all ^ digest(precomputed.rank(id as usize)));
        let mut middle =
            || nodes().filter_map(|node| node.path_weight(node.path_weight_count() / 2)).sum();
        ensure!(ours() == theirs(), "{name}: the precomputed answers differ");
        let intervals =
            nodes().map(|node| node.rank().count()).sum::<usize>() as f64 / QUERIES as f64;
        let nanos = race(
            5,
            QUERIES,
            [
                ("rank", &mut ours),
                ("rank-only", &mut ours_rank_only),
                ("precomputed", &mut theirs),
                ("k-th", &mut middle),
            ],
        );
        let row = [name, format!("{seconds:.2}"), format!("{intervals:.1}")].into_iter();
        times.push(row.chain(nanos.map(|nanos| grouped(nanos as u64))).collect());
    }
    let header = [
        "graph",
        "edges",
        "colex",
        "precomputed",
        "precomputed, estimated",
        "entropy",
        "÷ lesser precomputed",
        "÷ entropy",
        "÷ all path weights",
    ];
    table::print("Weighted DAGs: bytes", &header, &sizes);
    let header = ["graph", "rank-only", "references", "÷ precomputed", "÷ full file"];
    table::print("Rank-only DAGs: bytes", &header, &rank_only_sizes);
    let header = [
        "graph",
        "build, s",
        "intervals a node",
        "rank, ns",
        "rank-only, ns",
        "precomputed, ns",
        "k-th weight, ns",
    ];
    table::print("Weighted DAGs: time", &header, &times);
    Ok(())
}
