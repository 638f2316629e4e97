//! Counting keys, in no more time than it takes to list them.

use alloc::vec::Vec;

use super::selection::Selection;
use super::walker::Walker;
use crate::automaton::{Ends, count_paths};
use crate::flat::Vertex;
use crate::graph::{Fork, Graph, Part, with_fork};
use crate::matcher::{self, Everything, Matcher};
use crate::succinct::Cpu;

/// The number of keys in `selection`.
pub(crate) fn count_selected(part: &Part<'_>, selection: Selection) -> u64 {
    match selection {
        Selection::Ids(ranges) => ranges.iter().map(|ids| ids.end - ids.start).sum(),
        Selection::Prefixes(keys, Ends::AtKey) => keys.len() as u64,
        Selection::Prefixes(prefixes, Ends::Anywhere) => count_under(part, Everything, prefixes),
    }
}

/// The number of keys that `matcher` accepts under `prefixes`, of which none starts with another.
pub(crate) fn count_under<M: Matcher<State: Copy>>(
    part: &Part<'_>,
    matcher: M,
    prefixes: Vec<Vec<u8>>,
) -> u64 {
    if part.keys.len() > part.keys.automaton.steps_before_memoizing() {
        return count_by_memoizing(&part.keys.graph(), &matcher, &prefixes).unwrap_or(0);
    }
    let selection = Selection::Prefixes(prefixes, Ends::Anywhere);
    let mut walker = Walker::over(part, matcher, selection).without_ids();
    let mut count = 0;
    while walker.advance() {
        count += 1;
    }
    count
}

/// [`count_under`] for a dictionary with far more keys than states. It counts below a vertex only
/// once for each state of the matcher.
fn count_by_memoizing<M: Matcher<State: Copy>>(
    graph: &Graph<'_>,
    matcher: &M,
    prefixes: &[Vec<u8>],
) -> Option<u64> {
    let starts = prefixes.iter().filter_map(|prefix| {
        let node = graph.node(prefix)?;
        Some((node.vertex, matcher::run(matcher, &prefix[..prefix.len() - node.offset])?))
    });
    let cpu = Cpu::detect();
    let expand = |(vertex, progress), next: &mut Vec<(Vertex, M::State)>| {
        with_fork!(graph, cpu, vertex, |fork| {
            let step = |progress, byte| matcher.step(&progress, byte);
            let Some(progress) = fork.stem().bytes().iter().copied().try_fold(progress, step)
            else {
                return 0;
            };
            for (label, link) in (0..fork.slots()).filter_map(|slot| fork.edge(slot)) {
                next.extend(step(progress, label).map(|progress| (fork.target(link), progress)));
            }
            u64::from(fork.accepts() && matcher.is_match(&progress))
        })
    };
    count_paths(starts, graph.longest_key(), graph.automaton.edges(), expand)
}
