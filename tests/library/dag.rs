//! Weighted DAGs against a direct computation.

use colex::dag::{Dag, DagBuilder};
use colex::{Error, Kind};
use proptest::prelude::*;

use crate::common;
use crate::common::tamper::with_section;
use crate::exercise::dag as exercise;

/// Weights, and edges that each lead to a later node.
#[derive(Debug, Default)]
pub struct Graph(pub Vec<u64>, pub Vec<(usize, usize)>);

impl Graph {
    /// A chain of choices between a node of weight 0 and one of each of `weights`.
    pub fn choices(weights: impl IntoIterator<Item = u64>) -> Self {
        let mut graph = Self(vec![1], Vec::new());
        for weight in weights {
            let at = graph.0.len() - 1;
            graph.0.extend([0, weight, 1]);
            graph.1.extend([(at, at + 1), (at, at + 2), (at + 1, at + 3), (at + 2, at + 3)]);
        }
        graph
    }

    pub fn add_to(&self, mut builder: DagBuilder) -> DagBuilder {
        for &weight in self.0.iter() {
            _ = builder.add_node(weight);
        }
        for &(from, to) in self.1.iter() {
            builder.add_edge(from as u64, to as u64);
        }
        builder
    }

    fn file(&self, max_steps: u64) -> Vec<u8> {
        let dag = self.add_to(DagBuilder::new().max_steps(max_steps)).build().unwrap();
        dag.container().as_bytes().to_vec()
    }

    /// Checks every query on a `dag` in which node `i` has id `id(i)`.
    fn check(&self, dag: &Dag<'_>, id: impl Fn(usize) -> u64) {
        dag.verify().unwrap();
        let sets = exercise::path_weights(&self.0, &self.1);
        assert_eq!(dag.len(), sets.len() as u64);
        assert_eq!(dag.stats().path_weights, sets.iter().map(|set| set.len() as u64).sum::<u64>());
        for (at, (set, &weight)) in sets.into_iter().zip(&self.0).enumerate() {
            let node = dag.node(id(at)).unwrap();
            assert_eq!((node.weight(), node.path_weight_count()), (weight, set.len() as u64));
            assert!(node.path_weights().eq(set.iter().copied()), "node {at}");
            let picked = (0..=set.len() as u64).map(|index| node.path_weight(index));
            assert!(picked.eq(set.iter().copied().map(Some).chain([None])), "node {at}");
            assert!(node.rank().eq(exercise::intervals(set, weight)), "node {at}");
        }
    }
}

pub fn graphs() -> impl Strategy<Value = Graph> {
    let largest = prop::sample::select(vec![0, 1, 4, 40, 1000, u64::MAX / 64]);
    (largest, 1..8usize).prop_flat_map(|(largest, reach)| {
        let node = (0..=largest, prop::collection::vec(1..=reach, 0..4));
        prop::collection::vec(node, 0..28).prop_map(|nodes| {
            let edges = nodes.iter().enumerate().flat_map(|(to, (_, backs))| {
                backs.iter().filter_map(move |&back| Some((to.checked_sub(back)?, to)))
            });
            Graph(nodes.iter().map(|node| node.0).collect(), edges.collect())
        })
    })
}

proptest! {
    #![proptest_config(common::seeded(400))]

    #[test]
    fn queries_match_the_definitions(
        graph in graphs(),
        max_steps in prop::sample::select(vec![0, 1, 2, 5, 1024]),
        seed: u64,
    ) {
        // Nodes go in out of order, and after their edges.
        let mut order: Vec<_> = (0..graph.0.len()).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        let id = |node| order.iter().position(|&at| at == node).unwrap() as u64;
        let mut builder = DagBuilder::new().max_steps(max_steps);
for &(from, to) in graph.1.iter() { builder.add_edge(id(from), id(to)); }
for &node in order.iter() { _ = builder.add_node(graph.0[node]); }
        let dag = builder.build().unwrap();
        prop_assert!(dag.stats().max_steps <= max_steps);
        graph.check(&dag, id);
    }
}

/// Sets of hundreds of scattered weights, and of hundreds of runs: lists long enough for samples.
fn long_lists() -> [Graph; 2] {
    let scattered = (0..9).map(|power| 3u64.pow(power) + 2);
    let runs = [1, 2, 4].into_iter().chain((0..9).map(|power| 11 << power));
    [Graph::choices(scattered), Graph::choices(runs)]
}

#[test]
fn long_sequences_match_the_definitions() {
    let mut rng = fastrand::Rng::with_seed(1);
    let random = Graph::choices((0..13).map(|_| rng.u64(..3000)));
    for graph in long_lists().into_iter().chain([random]) {
        for max_steps in [0, 3, 1024] {
            graph.check(&Dag::from_bytes(graph.file(max_steps)).unwrap(), |node| node as u64);
        }
    }
}

#[test]
fn a_path_of_a_million_nodes_takes_few_steps() {
    let nodes = 1_000_000;
    let path = Graph(vec![3; nodes], (1..nodes).map(|to| (to - 1, to)).collect());
    let dag = path.add_to(DagBuilder::new()).build().unwrap();
    let stats = dag.stats();
    let steps = DagBuilder::DEFAULT_MAX_STEPS;
    assert_eq!((stats.max_steps, stats.explicit_nodes), (steps, stats.nodes.div_ceil(steps + 1)));
    for id in (0..stats.nodes).step_by(997) {
        assert!(dag.node(id).unwrap().rank().eq([3 * id + 1..=3 * id + 3]));
    }
}

#[test]
fn a_tiny_file_may_hold_a_vast_set() {
    let graph = Graph::choices((0..60).map(|power| 1 << power));
    let dag = graph.add_to(DagBuilder::new().max_path_weights(u64::MAX)).build().unwrap();
    let last = dag.node(dag.len() - 1).unwrap();
    assert_eq!(
        (last.path_weight_count(), last.path_weight(1 << 59)),
        (1 << 60, Some((1 << 59) + 61))
    );
    assert!(last.rank().eq([61..=(1 << 60) + 60]));
    dag.verify().unwrap();
    exercise::exercise(dag.container().as_bytes());
}

#[test]
fn the_largest_weight_is_allowed() {
    let graph = Graph(vec![u64::MAX, 0, 0, u64::MAX - 1, 1], vec![(0, 2), (1, 2), (3, 4)]);
    graph.check(&Dag::from_bytes(graph.file(8)).unwrap(), |node| node as u64);
}

fn named(nodes: &[(&str, u64)], edges: &[(u64, u64)]) -> colex::Result<Dag<'static>> {
    let mut builder = DagBuilder::new();
    for &(name, weight) in nodes.iter() {
        _ = builder.add_named_node(name, weight);
    }
    for &(from, to) in edges.iter() {
        builder.add_edge(from, to);
    }
    builder.build()
}

#[test]
fn bad_graphs_are_refused_by_name() {
    let nodes = [("after", 1), ("a", 1), ("b", u64::MAX), ("c", 1), ("before", 1)];
    let error = |edges: &[_]| named(&nodes, edges).unwrap_err().to_string();
    let cycle = error(&[(4, 1), (1, 2), (2, 3), (3, 1), (3, 0)]);
    assert_eq!(cycle, r#"the graph has a cycle: "c" -> "a" -> "b" -> "c""#);
    assert_eq!(error(&[(1, 1)]), r#"the graph has a cycle: "a" -> "a""#);
    assert_eq!(error(&[(1, 5)]), "the edge 1 -> 5 has the unknown node 5");
    assert!(error(&[(2, 3)]).starts_with(r#"a path to node "c" overflows"#));
    let twice = named(&[("a", 1), ("b", 1), ("a", 2)], &[]).unwrap_err();
    assert_eq!(twice.to_string(), r#"two nodes are called "a""#);

    let ring = Graph(vec![1; 100_000], (0..100_000).map(|at| (at, (at + 1) % 100_000)).collect());
    let long = ring.add_to(DagBuilder::new()).build().unwrap_err().to_string();
    assert!(long.ends_with("10 -> 11 -> (99988 more) -> 0"), "{long}");
    assert!(matches!(DagBuilder::new().max_steps(1025).build(), Err(Error::Invalid { .. })));
}

#[test]
fn limits_are_exact_and_stop_exponential_growth() {
    let doubling = |choices| Graph::choices((1..=choices).map(|power| 1 << power));
    let refused = doubling(60).add_to(DagBuilder::new()).build().unwrap_err();
    assert_eq!(refused.to_string(), "too many path weights at one node: the limit is 1000000");

    let fits = |builder| match doubling(4).add_to(builder).build() {
        Err(Error::TooLarge { .. }) => false,
        built => built.map(|_| true).unwrap(),
    };
    assert_eq!(
        [15, 16].map(|limit| fits(DagBuilder::new().max_path_weights(limit))),
        [false, true]
    );
    assert_eq!([60, 61].map(|limit| fits(DagBuilder::new().max_runs(limit))), [false, true]);
}

const NAMED: [(&str, u64); 5] = [("three", 3), ("seven", 7), ("nine", 9), ("two", 2), ("", 0)];
const NAMED_EDGES: [(u64, u64); 4] = [(0, 3), (1, 3), (2, 3), (3, 4)];

fn named_file() -> Vec<u8> {
    named(&NAMED, &NAMED_EDGES).unwrap().container().as_bytes().to_vec()
}

#[test]
fn names_find_their_nodes() {
    for file in [named_file(), common::golden("dag-named.colex", named_file)] {
        let dag = Dag::from_bytes(file).unwrap();
        dag.verify().unwrap();
        let two = dag.find("two").unwrap();
        assert!(two.path_weights().eq([5, 9, 11]) && two.rank().eq([4..=5, 8..=11]));
        assert_eq!(dag.find("").unwrap().rank().count(), 0);
        assert!(dag.find("tw").is_none());
        let sorted = [("", 4), ("nine", 2), ("seven", 1), ("three", 0), ("two", 3)];
        assert!(dag.names().eq(sorted.map(|(name, id)| (name.into(), id))));
    }

    let mut builder = DagBuilder::new();
    let ids = [builder.add_node(1), builder.add_named_node(b"\xff", 2)];
    let dag = builder.build().unwrap();
    assert_eq!((dag.find(b"\xff").unwrap().id(), dag.stats().named_nodes), (ids[1], 1));
}

/// A path of nodes of weight 1, with enough names for their dictionary to have every section.
fn many_names_file() -> Vec<u8> {
    let mut builder = DagBuilder::new();
    for id in 0..1000 {
        builder.add_named_node(format!("node {id}"), 1);
    }
    for id in 1..1000 {
        builder.add_edge(id - 1, id);
    }
    builder.build().unwrap().container().as_bytes().to_vec()
}

#[test]
fn golden_names_in_encoding_2_find_their_nodes() {
    let dag = Dag::from_bytes(common::golden("2/dag-named.colex", many_names_file)).unwrap();
    dag.verify().unwrap();
    assert!(dag.names().count() == 1000 && dag.find("node 1000").is_none());
    for id in 0..1000 {
        let node = dag.find(format!("node {id}")).unwrap();
        assert!(node.id() == id && node.path_weights().eq([id + 1]), "node {id}");
    }
}

#[test]
fn golden_files_keep_their_answers() {
    let [scattered, runs] = long_lists();
    for (name, graph) in [("elias-fano", scattered), ("runs", runs), ("empty", Graph::default())] {
        let file = common::golden(&format!("dag-{name}.colex"), || graph.file(4));
        graph.check(&Dag::from_bytes(file).unwrap(), |node| node as u64);
    }
}

#[test]
fn golden_graphs_have_every_section_in_every_encoding() {
    let [scattered, runs] = long_lists();
    let unnamed = [scattered, runs, Graph::default()].map(|graph| graph.file(4));
    common::assert_golden_files_cover(unnamed.into_iter().chain([named_file(), many_names_file()]));
}

#[test]
fn other_kinds_are_refused() {
    let error = colex::dag::DegenerateString::from_bytes(named_file()).unwrap_err();
    assert!(matches!(error, Error::WrongKind { found: Kind::Dag, .. }));
}

#[test]
fn verify_names_each_broken_rule() {
    let mut problems = std::collections::BTreeSet::new();
    let mut note = |file: Vec<u8>| {
        let error = Dag::from_bytes(file).and_then(|dag| dag.verify()).err();
        problems.extend(error.map(|error| error.to_string()));
    };
    let runs = Graph::choices([1, 2, 4, 20, 50]).file(8);
    let path =
        Graph((0..9).map(|at| 1 << (5 * at)).collect(), (2..9).map(|to| (to - 2, to)).collect())
            .file(8);
    for (file, section) in [
        (long_lists()[0].file(4), "dag.node"),
        (runs, "dag.node"),
        (path, "dag.node"),
        (named_file(), "dag.name"),
    ] {
        let container = colex::Container::from_bytes(&file).unwrap();
        let size = container.sections().iter().find(|it| it.name() == section).unwrap().size();
        for bit in 0..8 * size {
            note(with_section(&file, section, |bytes| bytes[bit / 8] ^= 1 << (bit % 8)));
        }
    }
    for rule in [
        "does not start where the one before ends",
        "bits are left",
        "a successor is not a node",
        "an offset is past",
        "do not reach an explicit node",
        "less than its node's weight",
        "a list's sample is wrong",
        "high bits do not match",
        "decreases or passes its bound",
        "has two names",
        "differ in number",
    ] {
        assert!(problems.iter().any(|problem| problem.contains(rule)), "{rule}");
    }
}

#[test]
fn damaged_files_are_harmless() {
    let small = Graph::choices([1, 2, 4, 20, 50, 7]);
    let vast = Graph(vec![u64::MAX / 2, 0, 5, u64::MAX / 2 - 5], vec![(0, 2), (1, 2), (2, 3)]);
    let [scattered, runs] = long_lists().map(|graph| (graph.file(4), 150));
    for (file, count) in
        [(small.file(8), 2000), (vast.file(8), 2000), (named_file(), 2000), scattered, runs]
    {
        for mutant in common::mutants(&file, count) {
            exercise::exercise(&mutant);
        }
    }
}
