//! Rank-only DAGs against a direct computation.

use std::collections::BTreeSet;

use colex::dag::{Dag, DagBuilder, RankOnlyDag};
use colex::{Container, Error, Kind};
use proptest::prelude::*;

use crate::common;
use crate::common::tamper::{sections, with_section};
use crate::dag::{Graph, graphs};
use crate::exercise::dag as exercise;

fn file(graph: &Graph) -> Vec<u8> {
    graph.add_to(DagBuilder::new()).build_rank_only().unwrap().container().as_bytes().to_vec()
}

/// The name of the section that holds the nodes of `file`.
fn layout(file: &[u8]) -> String {
    sections(file).remove(0).name
}

#[track_caller]
fn check(graph: &Graph, file: &[u8]) {
    let dag = RankOnlyDag::from_bytes(file).unwrap();
    dag.verify().unwrap();
    assert_eq!(dag.len(), graph.0.len() as u64);
    assert!(dag.rank(dag.len()).is_none());
    for (id, set) in exercise::path_weights(&graph.0, &graph.1).into_iter().enumerate() {
        assert!(
            dag.rank(id as u64).unwrap().eq(exercise::intervals(set, graph.0[id])),
            "node {id}"
        );
    }
}

/// A fan of sources into one node of weight 1, and from there a line of nodes of `weights`.
fn fan_and_line(sources: &[u64], weights: &[u64]) -> Graph {
    let hub = sources.len();
    let fan = (0..hub).map(|source| (source, hub));
    let line = (hub..hub + weights.len()).map(|from| (from, from + 1));
    Graph([sources, &[1], weights].concat(), fan.chain(line).collect())
}

/// Records of every form: empty ones, short and long explicit ones, and references in both directions.
fn every_form() -> Graph {
    let mut rng = fastrand::Rng::with_seed(1);
    let sources = Vec::from_iter((0..20).map(|_| rng.u64(1..3000)));
    let Graph(mut weights, mut edges) = fan_and_line(&sources, &[1, 0, 40, 3, 900, 7, 5000, 2]);
    // Each of these joins two sources, as does the node beside it.
    for source in 0..6 {
        let joint = weights.len() + 1;
        weights.extend([4, 2]);
        edges.extend([
            (source, joint),
            (source + 1, joint),
            (source, joint - 1),
            (source + 1, joint - 1),
        ]);
    }
    Graph(weights, edges)
}

/// Light nodes that share hundreds of scattered path weights, which are smaller than their intervals.
fn shared_weights() -> Graph {
    Graph::choices((1..10).map(|power| 3u64.pow(power)))
}

proptest! {
    #![proptest_config(common::seeded(400))]

    #[test]
    fn ranks_match_the_definition_in_no_more_bytes(
        parts in prop::collection::vec(graphs(), 1..5),
        max_steps in prop::sample::select(vec![0, 1, 32]),
    ) {
        let mut graph = Graph::default();
        for Graph(weights, edges) in parts {
            let first = graph.0.len();
            graph.1.extend(edges.into_iter().map(|(from, to)| (first + from, first + to)));
            graph.0.extend(weights);
        }
        let builder = graph.add_to(DagBuilder::new().max_steps(max_steps));
        let (full, dag) = (builder.clone().build().unwrap(), builder.build_rank_only().unwrap());
        let [full_file, file] = [full.container(), dag.container()].map(Container::as_bytes);
        prop_assert!(file.len() <= full_file.len());
        prop_assert!(max_steps > 0 || dag.stats().references == 0);
        check(&graph, file);
        check(&graph, full_file);
    }
}

#[test]
fn references_give_the_ranks_in_any_order_of_the_nodes() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut with_references = 0;
    for _ in 0..100 {
        let largest = 1 << rng.u32(4..58);
        let sources = Vec::from_iter((0..rng.usize(2..70)).map(|_| rng.u64(..largest)));
        let line = Vec::from_iter((0..40).map(|_| rng.u64(..largest) >> rng.u32(..12)));
        let graph = fan_and_line(&sources, &line);

        let mut ids = Vec::from_iter(0..graph.0.len());
        rng.shuffle(&mut ids);
        let mut shuffled = Graph(vec![0; ids.len()], Vec::new());
        for (node, &id) in ids.iter().enumerate() {
            shuffled.0[id] = graph.0[node];
        }
        shuffled.1.extend(graph.1.iter().map(|&(from, to)| (ids[from], ids[to])));
        let file = file(&shuffled);
        let dag = RankOnlyDag::from_bytes(&file).unwrap();
        dag.verify().unwrap();
        for (node, set) in exercise::path_weights(&graph.0, &graph.1).into_iter().enumerate() {
            assert!(
                dag.rank(ids[node] as u64).unwrap().eq(exercise::intervals(set, graph.0[node]))
            );
        }
        with_references += u32::from(layout(&file) == "dag.rank" && dag.stats().references > 0);
    }
    assert!(with_references > 50, "{with_references}");
}

#[test]
fn a_node_refers_to_a_neighbour_only_if_that_is_smaller() {
    let sources = Vec::from_iter((1..=50).map(|source| source * source * 100));
    let references = |weights: &[u64]| {
        let file = file(&fan_and_line(&sources, weights));
        assert_eq!(layout(&file), "dag.rank");
        RankOnlyDag::from_bytes(file).unwrap().stats().references
    };
    assert_eq!(references(&[1, 5, 700]), 3);
    // The first covers nothing, and the second one interval.
    assert_eq!(references(&[0, 1_000_000]), 0);
}

#[test]
fn thousands_of_intervals_come_back() {
    let mut rng = fastrand::Rng::with_seed(3);
    let Graph(mut weights, mut edges) = Graph::choices((0..13).map(|_| rng.u64(..1 << 30)));
    // Sinks are explicit in a full file, so with these that is the larger.
    let last = weights.len() - 1;
    for weight in [1, 9, 1 << 20, 3, 1, 2] {
        edges.push((last, weights.len()));
        weights.push(weight);
    }
    let graph = Graph(weights, edges);
    let file = file(&graph);
    assert_eq!(layout(&file), "dag.rank");
    check(&graph, &file);
}

/// Offsets at both ends of 64 bits, in enough nodes for intervals to be smaller than path weights.
fn extremes() -> Graph {
    let mut graph = fan_and_line(&[0, 50, u64::MAX / 2, u64::MAX - 10], &[2, 7]);
    graph.0.extend([u64::MAX, 0, u64::MAX, 1].repeat(20));
    graph
}

#[test]
fn the_largest_offset_is_allowed() {
    let file = file(&extremes());
    assert_eq!(layout(&file), "dag.rank");
    check(&extremes(), &file);
}

fn named_file() -> Vec<u8> {
    let mut builder = DagBuilder::new();
    for id in 0..1000 {
        builder.add_named_node(format!("node {id}"), 2);
    }
    for id in 1..1000 {
        builder.add_edge(id - 1, id);
    }
    builder.build_rank_only().unwrap().container().as_bytes().to_vec()
}

fn unnamed_samples() -> [(&'static str, Graph, &'static str); 4] {
    [
        ("intervals", every_form(), "dag.rank"),
        ("extremes", extremes(), "dag.rank"),
        ("path-weights", shared_weights(), "dag.node"),
        ("empty", Graph::default(), "dag.rank"),
    ]
}

#[test]
fn golden_files_keep_their_answers() {
    for (name, graph, section) in unnamed_samples() {
        let golden = common::golden(&format!("3/dag-rank-{name}.colex"), || file(&graph));
        for file in [golden, file(&graph)] {
            assert_eq!(layout(&file), section, "{name}");
            check(&graph, &file);
        }
    }
}

#[test]
fn names_find_their_nodes() {
    for file in [named_file(), common::golden("3/dag-rank-named.colex", named_file)] {
        let dag = RankOnlyDag::from_bytes(file).unwrap();
        dag.verify().unwrap();
        assert_eq!((dag.stats().named_nodes, dag.names().count()), (1000, 1000));
        assert_eq!(dag.id("node 1000"), None);
        for id in 0..1000 {
            assert_eq!(dag.id(format!("node {id}")), Some(id));
            assert!(dag.rank(id).unwrap().eq([2 * id + 1..=2 * id + 2]));
        }
    }
    let released = RankOnlyDag::from_bytes(include_bytes!("../golden/dag-named.colex")).unwrap();
    assert!(released.rank(released.id("two").unwrap()).unwrap().eq([4..=5, 8..=11]));
}

#[test]
fn golden_rank_only_graphs_have_every_section_in_every_encoding() {
    let unnamed = unnamed_samples().map(|(_, graph, _)| file(&graph));
    common::assert_golden_files_cover(unnamed.into_iter().chain([named_file()]));
}

#[test]
fn a_rank_only_file_is_of_a_kind_of_its_own_in_either_layout() {
    for graph in [every_form(), shared_weights()] {
        let file = file(&graph);
        // The releases that know the kinds up to 11 refuse it by this number.
        assert_eq!(file[12..16], 12u32.to_le_bytes());
        let error = Dag::from_bytes(file).unwrap_err();
        assert!(matches!(error, Error::WrongKind { found: Kind::RankOnlyDag, .. }));
    }
    let error = RankOnlyDag::from_bytes(include_bytes!("../golden/map.colex")).unwrap_err();
    assert!(matches!(error, Error::WrongKind { expected: Kind::Dag, found: Kind::Map, .. }));
}

#[test]
fn verify_names_each_broken_rule() {
    let mut problems = BTreeSet::new();
    for file in [file(&every_form()), file(&extremes())] {
        for bit in 0..8 * sections(&file)[0].bytes.len() {
            let flipped = with_section(&file, "dag.rank", |bytes| bytes[bit / 8] ^= 1 << (bit % 8));
            let error = RankOnlyDag::from_bytes(flipped).and_then(|dag| dag.verify()).err();
            problems.extend(error.map(|error| error.to_string()));
        }
    }
    for rule in [
        "the blocks do not fit the nodes",
        "words are too long",
        "too many words",
        "bit width above 64",
        "a block does not start where",
        "has no valid code",
        "not of its stated size",
        "starts at offset 0",
        "bits are left",
        "a model is not a node",
        "a model is not explicit",
        "a reference exceeds 64 bits",
    ] {
        assert!(problems.iter().any(|problem| problem.contains(rule)), "{rule}");
    }
}

#[test]
fn damaged_files_are_harmless() {
    for (file, count) in [
        (file(&every_form()), 2000),
        (file(&extremes()), 1000),
        (file(&shared_weights()), 100),
        (named_file(), 100),
    ] {
        for mutant in common::mutants(&file, count) {
            exercise::exercise(&mutant);
        }
    }
}
