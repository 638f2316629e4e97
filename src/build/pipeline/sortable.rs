//! The middle stages of a build, from a trie to the automaton: order, classes, chains and repair.

use super::chains::{self, NEVER};
use super::join::join;
use super::order::colex_order;
use super::room;
use super::subtrees::{MergedTrie, merge};
use super::trie::Trie;
use crate::Result;
use crate::build::{BuildOptions, Solver, Stage, available};
use crate::graph::History;

/// An automaton whose states fall into sorted chains.
pub(super) struct Sortable {
    /// Its states are numbered children first.
    pub graph: MergedTrie,
    /// Its states, in the co-lexicographic order of the first trie node that each stands for.
    pub order: Vec<u32>,
    pub history: History,
}

pub(super) fn make_sortable(
    trie: Trie,
    options: &BuildOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Sortable> {
    let threads = options.threads_for(trie.len());
    progress(Stage::Order);
    let order = colex_order(&trie, threads);

    // One array names each node's class, then its run, then its state.
    progress(Stage::Classes);
    let mut names = vec![0; trie.len()];
    let classes = merge(&trie, &mut names).len();

    progress(Stage::Chains);
    let next_uses = chains::into_next_uses(names_in(&order, &names, threads), classes);
    let width = options.tuning().width as usize;
    let continues = match options.solver {
        Solver::Paging => chains::by_paging(&next_uses, width),
        Solver::Matching => chains::by_matching(&next_uses, width),
    };
    let runs = name_runs(&order, next_uses, continues, &mut names);
    available::require(room::least_for(trie.len() as u64, runs.into()))?;

    // Merging whole runs would give a nondeterministic automaton, in which a search by ranges finds
    // substrings that no key has. So nodes of a run merge only if their children do.
    progress(Stage::Repair);
    let graph = merge(&trie, &mut names);
    let mut order = names_in(&order, &names, threads);
    let mut seen = vec![false; graph.len() as usize];
    order.retain(|&state| {
        let is_first = !seen[state as usize];
        seen[state as usize] = true;
        is_first
    });
    order.shrink_to_fit();
    Ok(Sortable {
        graph,
        order,
        history: History { runs: runs.into(), minimal_states: classes.into() },
    })
}

/// The `names` of the nodes in `order`. Nearly each is a cache miss, so two threads share them.
fn names_in(order: &[u32], names: &[u32], threads: usize) -> Vec<u32> {
    let mut named = vec![0; order.len()];
    let (front, back) = named.split_at_mut(order.len() / 2);
    let fill = |named: &mut [u32], nodes: &[u32]| {
        for (name, &node) in named.iter_mut().zip(nodes) {
            *name = names[node as usize];
        }
    };
    join(threads > 1, || fill(front, order), || fill(back, &order[order.len() / 2..]));
    named
}

/// Gives each node the number of its run, and returns the number of runs.
fn name_runs(
    order: &[u32],
    mut next_uses: Vec<u32>,
    continues: Vec<bool>,
    names: &mut [u32],
) -> u32 {
    let mut runs = 0;
    // To save memory, each entry of `next_uses` is overwritten by the number of its run. The loop goes
    // backwards, so a position whose run goes on finds that number at its next use.
    for (position, &node) in order.iter().enumerate().rev() {
        let next = next_uses[position];
        let goes_on = next != NEVER && continues[next as usize];
        next_uses[position] = if goes_on { next_uses[next as usize] } else { runs };
        runs += u32::from(!goes_on);
        names[node as usize] = next_uses[position];
    }
    runs
}
