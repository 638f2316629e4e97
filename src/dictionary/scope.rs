//! The part of the trie that a query is confined to by how its keys start.

use alloc::vec::Vec;
use core::ops::Range;

use super::descent::Node;
use super::graph::Graph;
use super::keys::Keys;
use super::selection::Selection;
use super::spellings::{Speller, Spelling, pattern_of};
use crate::automaton::Ends;
use crate::query::{Clue, Plan, Relation};

/// Subtrees, or single keys, that hold all keys which meet a query.
#[derive(Clone)]
pub(super) struct Scope {
    /// Their roots in byte order, each with its prefix.
    roots: Vec<(Vec<u8>, Node)>,
    ends: Ends,
    /// The ids that the query's bounds allow, if the graph counts keys.
    bounds: Option<Range<u64>>,
    /// The number of a test that all its keys pass.
    pub settles: Option<usize>,
    /// About the number of its keys.
    pub keys: u64,
}

impl Scope {
    /// The smallest scope that one of the clues of `plan` gives.
    pub fn new(keys: &Keys<'_>, plan: &Plan) -> Self {
        let graph = keys.graph();
        let bounds = graph.counts_keys.then(|| graph.ids_within(plan.bounds()));
        let scope = |roots, ends, settles| {
            let mut scope = Self { roots, ends, bounds: bounds.clone(), settles, keys: 0 };
            scope.keys = scope.estimate_keys(keys.len());
            scope
        };
        let scopes = plan.clues.iter().filter_map(|clue| {
            let (roots, ends) = roots_of(&graph, clue)?;
            Some(scope(roots, ends, clue.settles))
        });
        let everything = || scope([(Vec::new(), graph.root_node())].into(), Ends::Anywhere, None);
        scopes.min_by_key(|scope| scope.keys).unwrap_or_else(everything)
    }

    fn estimate_keys(&self, all: u64) -> u64 {
        if self.bounds.is_some() {
            return self.ids().map(|ids| ids.end - ids.start).fold(0, u64::saturating_add);
        }
        // Without counts, guess that each of a prefix's first bytes keeps an eighth of the keys.
        let guess = |(prefix, _): &(Vec<u8>, Node)| match self.ends {
            Ends::Anywhere => all >> (3 * prefix.len().min(2)),
            Ends::AtKey => 1,
        };
        self.roots.iter().map(guess).fold(0, u64::saturating_add)
    }

    /// Its keys, without regard to the query's bounds.
    pub fn selection(&self) -> Selection {
        Selection::Prefixes(
            self.roots.iter().map(|(prefix, _)| prefix.clone()).collect(),
            self.ends,
        )
    }

    /// The ids of its keys within the query's bounds, if the graph counts keys.
    pub fn ids(&self) -> impl Iterator<Item = Range<u64>> {
        let ids = self.roots.iter().map(|(_, node)| match self.ends {
            Ends::Anywhere => node.ids(),
            Ends::AtKey => node.id..node.id.saturating_add(1),
        });
        ids.filter_map(|ids| self.within_bounds(ids))
    }

    /// Those of `ids` that the query's bounds allow, if there are any.
    pub fn within_bounds(&self, ids: Range<u64>) -> Option<Range<u64>> {
        let bounds = self.bounds.as_ref()?;
        Some(ids.start.max(bounds.start)..ids.end.min(bounds.end)).filter(|ids| !ids.is_empty())
    }
}

type FoundRoots = Vec<(Vec<u8>, Node)>;

/// The nodes that `clue` leads to from the root, if it says how keys start, and whether the keys
/// below them have the clue too.
fn roots_of(graph: &Graph<'_>, clue: &Clue) -> Option<(FoundRoots, Ends)> {
    let relation = clue.relation;
    let mut roots = FoundRoots::new();
    if matches!(relation, Relation::Contains | Relation::EndsWith) {
        return None;
    }
    let mut speller = Speller::new(clue.folding, true);
    for text in &clue.texts {
        let pattern = pattern_of(text, clue.folding);
        // A suffix may start anywhere, but is no longer than the longest key.
        let starts = match relation {
            Relation::SuffixOf => pattern.len().saturating_sub(graph.longest_key())..=pattern.len(),
            _ => 0..=0,
        };
        for pattern in starts.map(|start| &pattern[start..]) {
            let visit = |Spelling { bytes, spot, units }: Spelling<'_, Node>| {
                let is_root = match relation {
                    Relation::StartsWith => units >= pattern.len(),
                    Relation::PrefixOf => units <= pattern.len() && graph.is_key(spot),
                    _ => units == pattern.len() && graph.is_key(spot),
                };
                if is_root {
                    roots.push((bytes.to_vec(), *spot));
                }
                !is_root || relation != Relation::StartsWith
            };
            let most = graph.automaton.summary.trie_nodes.min(graph.automaton.patience());
            speller.explore(graph, graph.root_node(), pattern, most, visit)?;
        }
    }
    let ends = if relation == Relation::StartsWith { Ends::Anywhere } else { Ends::AtKey };
    roots.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    roots.dedup_by(|(below, _), (above, _)| ends.covers(above, below));
    Some((roots, ends))
}
