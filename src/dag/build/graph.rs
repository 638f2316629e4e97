//! The graph as adjacency lists, in topological order.

use super::{invalid, quoted};
use crate::Result;

/// The neighbours of every node in one direction.
pub(super) struct Neighbours {
    starts: Vec<usize>,
    nodes: Vec<usize>,
}

impl Neighbours {
    fn new(node_count: usize, mut edges: Vec<(usize, usize)>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        let mut starts = vec![0; node_count + 1];
        for &(from, _) in edges.iter() {
            starts[from + 1] += 1;
        }
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        Self { starts, nodes: edges.into_iter().map(|(_, to)| to).collect() }
    }

    pub fn of(&self, node: usize) -> &[usize] {
        &self.nodes[self.starts[node]..self.starts[node + 1]]
    }
}

/// A graph that is known to have no cycle.
pub(super) struct SortedGraph<'a> {
    pub weights: &'a [u64],
    pub successors: Neighbours,
    pub predecessors: Neighbours,
    /// Every node, after its predecessors.
    pub order: Vec<usize>,
    names: &'a [(Vec<u8>, u64)],
}

impl<'a> SortedGraph<'a> {
    pub fn new(
        weights: &'a [u64],
        edges: Vec<(u64, u64)>,
        names: &'a [(Vec<u8>, u64)],
    ) -> Result<Self> {
        let count = weights.len();
        if let Some(&(from, to)) = edges.iter().find(|&&(from, to)| from.max(to) >= count as u64) {
            let unknown = from.max(to);
            return Err(invalid(format!("the edge {from} -> {to} has the unknown node {unknown}")));
        }
        let edges: Vec<_> =
            edges.into_iter().map(|(from, to)| (from as usize, to as usize)).collect();
        let predecessors =
            Neighbours::new(count, edges.iter().map(|&(from, to)| (to, from)).collect());
        let successors = Neighbours::new(count, edges);

        let mut waiting: Vec<_> = (0..count).map(|node| predecessors.of(node).len()).collect();
        let mut ready: Vec<_> = (0..count).filter(|&node| waiting[node] == 0).collect();
        let mut order = Vec::with_capacity(count);
        while let Some(node) = ready.pop() {
            order.push(node);
            for &next in successors.of(node) {
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(next);
                }
            }
        }
        let graph = Self { weights, successors, predecessors, order, names };
        match waiting.iter().position(|&waiting| waiting > 0) {
            Some(stuck) => Err(invalid(graph.describe_cycle(&graph.cycle_behind(stuck, &waiting)))),
            None => Ok(graph),
        }
    }

    /// A node that still waits has a predecessor that does, so going back must come round.
    fn cycle_behind(&self, mut node: usize, waiting: &[usize]) -> Vec<usize> {
        let mut path = Vec::new();
        let mut seen_at = vec![None; waiting.len()];
        let start = loop {
            if let Some(start) = seen_at[node] {
                break start;
            }
            seen_at[node] = Some(path.len());
            path.push(node);
            let mut before = self.predecessors.of(node).iter().copied();
            node = before.find(|&before| waiting[before] > 0).expect("a waiting predecessor");
        };
        path[start + 1..].reverse();
        path.split_off(start)
    }

    fn describe_cycle(&self, cycle: &[usize]) -> String {
        const SHOWN: usize = 12;
        let mut steps: Vec<_> = cycle.iter().take(SHOWN).map(|&node| self.describe(node)).collect();
        if cycle.len() > SHOWN {
            steps.push(format!("({} more)", cycle.len() - SHOWN));
        }
        format!("the graph has a cycle: {} -> {}", steps.join(" -> "), steps[0])
    }

    /// A node's name, or else its id.
    pub fn describe(&self, node: usize) -> String {
        let named = self.names.iter().find(|&&(_, id)| id == node as u64);
        named.map_or_else(|| node.to_string(), |(name, _)| quoted(name))
    }
}
