//! Every public query on bytes that may be a weighted DAG or a degenerate string.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use colex::dag::{Dag, DagBuilder, DegenerateString, Node, RankOnlyDag};

/// The most items taken from any query.
const MOST: usize = 300;

/// Runs every query with bounded output. If the file verifies, the answers must agree.
pub fn exercise(file: &[u8]) {
    if let Ok(dag) = Dag::from_bytes(file) {
        exercise_dag(&dag, dag.verify().is_ok());
    }
    if let Ok(dag) = RankOnlyDag::from_bytes(file) {
        exercise_ranks(&dag, dag.verify().is_ok());
    }
    if let Ok(string) = DegenerateString::from_bytes(file) {
        exercise_string(&string, string.verify().is_ok());
    }
}

/// The rank query by its definition, from the path weights of a node of this `weight`.
pub fn intervals(
    path_weights: impl IntoIterator<Item = u64>,
    weight: u64,
) -> Vec<RangeInclusive<u64>> {
    let mut merged: Vec<RangeInclusive<u64>> = Vec::new();
    for last in path_weights.into_iter().filter(|_| weight > 0) {
        let first = last - weight + 1;
        match merged.last_mut() {
            Some(open) if first - 1 <= *open.end() => *open = *open.start()..=last,
            _ => merged.push(first..=last),
        }
    }
    merged
}

/// Path weights by their definition. Every edge leads to a later node.
#[allow(dead_code)]
pub fn path_weights(weights: &[u64], edges: &[(usize, usize)]) -> Vec<BTreeSet<u64>> {
    let mut sets: Vec<BTreeSet<u64>> = Vec::new();
    for (node, weight) in weights.iter().enumerate() {
        let before = edges.iter().filter(|edge| edge.1 == node).flat_map(|edge| &sets[edge.0]);
        let set: BTreeSet<_> = before.map(|sum| sum + weight).collect();
        sets.push(if set.is_empty() { [*weight].into() } else { set });
    }
    sets
}

fn exercise_dag(dag: &Dag<'_>, sound: bool) {
    let stats = dag.stats();
    assert_eq!((stats.nodes, dag.is_empty()), (dag.len(), stats.nodes == 0));
    assert!(dag.node(dag.len()).or(dag.node(u64::MAX)).is_none());
    for id in (0..dag.len()).take(MOST) {
        match dag.node(id) {
            Some(node) => exercise_node(node, sound),
            None => assert!(!sound),
        }
    }
    let names: Vec<_> = dag.names().take(MOST).collect();
    assert!(!sound || names.len() as u64 == stats.named_nodes.min(MOST as u64));
    for (name, id) in names {
        let found = dag.find(name).map(|node| node.id());
        assert!(!sound || found == Some(id));
    }
}

fn exercise_node(node: Node<'_>, sound: bool) {
    let count = node.path_weight_count();
    let listed: Vec<_> = node.path_weights().take(MOST).collect();
    let picked: Vec<_> = (0..count).take(MOST).map(|index| node.path_weight(index)).collect();
    let ends = [count - 1, count, u64::MAX].map(|index| node.path_weight(index));
    let rank: Vec<_> = node.rank().take(MOST).collect();
    if sound {
        assert!(listed.is_sorted_by(|a, b| a < b) && listed[0] >= node.weight());
        assert!(listed.iter().copied().map(Some).eq(picked));
        assert!(ends[0] >= listed.last().copied() && ends[1..] == [None, None]);
        assert!(count > MOST as u64 || rank == intervals(listed, node.weight()));
    }
}

fn exercise_ranks(dag: &RankOnlyDag<'_>, sound: bool) {
    let stats = dag.stats();
    assert_eq!((stats.nodes, dag.is_empty()), (dag.len(), stats.nodes == 0));
    assert!(
        stats.references <= stats.nodes && dag.rank(dag.len()).or(dag.rank(u64::MAX)).is_none()
    );
    for id in (0..dag.len()).take(MOST) {
        let rank = dag.rank(id).map(|rank| Vec::from_iter(rank.take(MOST)));
        if sound {
            let rank = rank.unwrap();
            assert!(rank.iter().all(|interval| 0 < *interval.start() && !interval.is_empty()));
            assert!(rank.is_sorted_by(|one, next| *one.end() < next.start() - 1));
        }
    }
    for (name, id) in dag.names().take(MOST) {
        let found = dag.id(name);
        assert!(!sound || found == Some(id));
    }
}

fn exercise_string(string: &DegenerateString<'_>, sound: bool) {
    let len = string.len();
    let stats = string.stats();
    assert!(stats.empty_sets <= len && string.get(len).is_none());
    for index in (0..len).take(MOST).chain(len.checked_sub(1)) {
        let set: Vec<_> = string.get(index).unwrap().take(8).collect();
        assert!(!sound || set.is_sorted_by(|a, b| a < b));
        for symbol in set {
            let [before, after] = [index, index + 1].map(|index| string.rank(symbol, index));
            let found = string.select(symbol, before);
            assert!(!sound || (after, found) == (before + 1, Some(index)));
        }
    }
    for symbol in [0, u32::from(b'A'), u32::MAX] {
        let past =
            [string.rank(symbol, u64::MAX), u64::MAX].map(|rank| string.select(symbol, rank));
        assert!(!sound || past == [None, None]);
    }
    let members = string.members_before(u64::MAX);
    assert!(!sound || members == stats.members);

    let mut graph = DagBuilder::new().max_runs(2000);
    if graph.add_degenerate_string(string, 'A').is_ok()
        && let Ok(dag) = graph.build()
    {
        let last = dag.node(stats.members).unwrap();
        assert!(!sound || last.path_weights().all(|count| count <= string.rank('A', len)));
    }
}
