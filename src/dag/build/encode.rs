//! Choosing each node's successor, and writing the records.

use super::super::record::{Codes, Records, link};
use super::super::sequence::RisingListPlan;
use super::graph::SortedGraph;
use super::sets::Sets;
use crate::container::FieldsMut;
use crate::succinct::BitsMut;
use crate::succinct::ExpGolomb;

pub(super) fn write(out: &mut FieldsMut, graph: &SortedGraph<'_>, sets: &Sets, max_steps: u64) {
    let nodes = 0..graph.weights.len();
    let nearest = |node| graph.successors.of(node).iter().map(|&next| link(node, next)).min();
    let codes = Codes {
        weight: ExpGolomb::best(graph.weights.iter().copied()),
        link: ExpGolomb::best(nodes.clone().filter_map(nearest)),
        len: ExpGolomb::best(nodes.clone().map(|node| sets.last_index(node))),
        least: ExpGolomb::best(nodes.clone().map(|node| sets.of(node)[0].first)),
    };
    let (successors, steps) = choose_successors(graph, sets, codes, max_steps);

    let mut bits = BitsMut::default();
    let mut starts = Vec::new();
    let mut offsets = Vec::new();
    for (node, successor) in successors.into_iter().enumerate() {
        starts.push(bits.len());
        codes.weight.write(&mut bits, graph.weights[node]);
        bits.push_bit(successor.is_some());
        match successor {
            Some(next) => {
                codes.link.write(&mut bits, link(node, next));
                let has_all = sets.last_index(node) == sets.last_index(next);
                bits.push_bit(has_all);
                if !has_all {
                    sets.offsets(node, next, graph.weights[next], &mut offsets);
                    RisingListPlan::new(&offsets).write(&mut bits, codes.len, ExpGolomb::SMALL);
                }
            }
            None => RisingListPlan::new(sets.of(node)).write(&mut bits, codes.len, codes.least),
        }
    }
    Records::write(out, steps, codes, &starts, &bits);
}

/// Each node's successor, or none if it is explicit, and the longest way to an explicit node.
///
/// A node takes the successor that makes its record smallest. It is explicit if that is smaller
/// still, or if a node `max_steps` before it depends on it. Cutting so late gives the fewest cuts.
fn choose_successors(
    graph: &SortedGraph<'_>,
    sets: &Sets,
    codes: Codes,
    max_steps: u64,
) -> (Vec<Option<usize>>, u64) {
    let mut successors = vec![None; graph.weights.len()];
    // The longest chain of successors that ends at each node.
    let mut heights = vec![0; graph.weights.len()];
    let mut offsets = Vec::new();
    for &node in &graph.order {
        if heights[node] == max_steps {
            continue;
        }
        let mut least = RisingListPlan::new(sets.of(node)).size(codes.len, codes.least);
        for &next in graph.successors.of(node) {
            let mut size = codes.link.size(link(node, next)) + 1;
            if sets.last_index(node) < sets.last_index(next) {
                sets.offsets(node, next, graph.weights[next], &mut offsets);
                size += RisingListPlan::new(&offsets).size(codes.len, ExpGolomb::SMALL);
            }
            if size < least {
                least = size;
                successors[node] = Some(next);
            }
        }
        if let Some(next) = successors[node] {
            heights[next] = heights[next].max(heights[node] + 1);
        }
    }
    (successors, heights.into_iter().max().unwrap_or(0))
}
