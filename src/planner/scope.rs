//! The subtrees that a query is confined to by how its keys start.

use alloc::vec::Vec;
use core::ops::Range;

use super::spellings::{Speller, Spelling, pattern_of};
use super::suffixes;
use crate::automaton::Ends;
use crate::graph::{Graph, Keys, Node, Part};
use crate::meter::{Meter, Steps};
use crate::query::{Plan, Relation, RequiredLiteral};
use crate::support::sorting::sort_rarely_by;
use crate::walk::Selection;

/// Without counts, a scope guesses that each byte of a prefix keeps an eighth of the keys, and that
/// only the first two bytes do so. Those who type longer prefixes mostly type common ones.
const BITS_OF_A_BYTE: usize = 3;
const GUESSED_BYTES: usize = 2;

/// Trie nodes, each with its prefix.
type Roots = Vec<(Vec<u8>, Node)>;

/// Subtrees, or single keys, that hold all keys which meet a query.
#[derive(Clone)]
pub(crate) struct Scope {
    /// In byte order.
    roots: Roots,
    ends: Ends,
    /// The ids that the query's bounds allow, if the graph counts keys.
    bounds: Option<Range<u64>>,
    /// The number of a test that all its keys pass.
    pub implied_test: Option<usize>,
    /// About the number of its keys.
    pub keys: u64,
}

impl Scope {
    /// The smallest scope that one of the required literals of `plan` gives.
    pub fn new(keys: &Keys<'_>, plan: &Plan) -> Self {
        let graph = keys.graph();
        let bounds = graph.counts_keys.then(|| graph.ids_within(plan.bounds()));
        let scope = |roots, ends, implied_test| {
            let mut scope = Self { roots, ends, bounds: bounds.clone(), implied_test, keys: 0 };
            scope.keys = scope.estimate_keys(keys.len());
            scope
        };
        let scopes = plan.required.iter().filter_map(|literal| {
            let (roots, ends) = roots_of(&graph, literal, &plan.meter)?;
            Some(scope(roots, ends, literal.implied_test))
        });
        let everything = || scope([(Vec::new(), graph.root_node())].into(), Ends::Anywhere, None);
        scopes.min_by_key(|scope| scope.keys).unwrap_or_else(everything)
    }

    fn estimate_keys(&self, all: u64) -> u64 {
        if self.bounds.is_some() {
            return self.ids().map(|ids| ids.end - ids.start).fold(0, u64::saturating_add);
        }
        let guess = |(prefix, _): &(Vec<u8>, Node)| match self.ends {
            Ends::Anywhere => all >> (BITS_OF_A_BYTE * prefix.len().min(GUESSED_BYTES)),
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

    /// Subtrees that hold all its keys, or only all that are within the edit distance of `plan`.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn starts(&self, part: &Part<'_>, plan: &Plan) -> Selection {
        match plan.edits() {
            Some(near) => super::near::starts_near(part, near, self.selection(), &plan.meter),
            None => self.selection(),
        }
    }

    /// The ids of its keys within the query's bounds, if the graph counts keys.
    fn ids(&self) -> impl Iterator<Item = Range<u64>> {
        let ids = self.roots.iter().map(|(_, node)| match self.ends {
            Ends::Anywhere => node.ids(),
            Ends::AtKey => node.id..node.id.saturating_add(1),
        });
        ids.filter_map(|ids| self.within_bounds(ids))
    }

    /// Like [`ids`](Self::ids), but only those that are within the edit distance of `plan`, if it
    /// has one. A walk finds these soon, and keys that are tried at random would all fail.
    pub fn candidate_ids(&self, part: &Part<'_>, plan: &Plan) -> Vec<Range<u64>> {
        #[cfg(feature = "fuzzy")]
        if let Some(near) = plan.edits() {
            // A near prefix may lie above a root, and so stand for keys outside the scope.
            let near = super::near::ids_near(part, near, self.selection(), &plan.meter);
            return super::near::in_both(&near, self.ids());
        }
        let _ = (part, plan);
        self.ids().collect()
    }

    /// Replaces `key` by the key with `id`. For one of its own, it starts at the subtree's root.
    pub fn extract(&self, graph: &Graph<'_>, id: u64, key: &mut Vec<u8>) {
        key.clear();
        let roots_up_to_id = self.roots.partition_point(|(_, node)| node.id <= id);
        match self.roots[..roots_up_to_id].last() {
            Some((prefix, node)) if node.ids().contains(&id) => {
                key.extend_from_slice(&prefix[..prefix.len() - node.offset]);
                graph.extract_below(node.vertex, id - node.id, key);
            }
            _ => graph.extract(id, key),
        }
    }

    /// Those of `ids` that the query's bounds allow, if there are any.
    pub fn within_bounds(&self, ids: Range<u64>) -> Option<Range<u64>> {
        let bounds = self.bounds.as_ref()?;
        Some(ids.start.max(bounds.start)..ids.end.min(bounds.end)).filter(|ids| !ids.is_empty())
    }
}

/// The nodes that `literal` leads to from the root, if it says how keys start, and whether it
/// stands for the keys below them too.
fn roots_of(graph: &Graph<'_>, literal: &RequiredLiteral, meter: &Meter) -> Option<(Roots, Ends)> {
    let ends = match literal.relation {
        Relation::Contains | Relation::EndsWith => return None,
        Relation::StartsWith => Ends::Anywhere,
        Relation::Equals | Relation::PrefixOf | Relation::SuffixOf => Ends::AtKey,
    };
    let mut roots = Roots::new();
    for text in &literal.texts {
        if !meter.charge(Steps::of_len(text.len())) {
            return None;
        } else if literal.relation == Relation::StartsWith && literal.folding.is_none() {
            roots.extend(graph.node(text).map(|node| (text.clone(), node)));
        } else {
            add_spellings(graph, literal, text, &mut roots, meter)?;
        }
    }
    sort_rarely_by(&mut roots, |a, b| a.0.cmp(&b.0));
    roots.dedup_by(|(below, _), (above, _)| ends.covers(above, below));
    Some((roots, ends))
}

/// Adds the nodes that stand to `text` as `literal` asks, unless there are too many spellings to try.
fn add_spellings(
    graph: &Graph<'_>,
    literal: &RequiredLiteral,
    text: &[u8],
    roots: &mut Roots,
    meter: &Meter,
) -> Option<()> {
    let relation = literal.relation;
    let pattern = pattern_of(text, literal.folding);
    // A suffix may start anywhere, but is no longer than the longest key can be once it is folded.
    let longest = literal.folding.most_components(graph.longest_key());
    let starts = match relation {
        Relation::SuffixOf => pattern.len().saturating_sub(longest)..=pattern.len(),
        _ => 0..=0,
    };
    let mut speller = Speller::at_the_start(literal.folding, meter);
    let most =
        Steps(graph.automaton.summary.trie_nodes).min(graph.automaton.steps_before_memoizing());
    let mut steps_left = suffixes::budget(starts.end() - starts.start());
    for pattern in starts.map(|start| &pattern[start..]) {
        if steps_left == Steps(0) {
            return suffixes::add_keys(graph, literal.folding, pattern, most, roots, meter);
        }
        let visit = |Spelling { bytes, spot, units }: Spelling<'_, Node>| {
            steps_left = steps_left - Steps(1);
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
        speller.explore(graph, graph.root_node(), pattern, most, visit)?;
    }
    Some(())
}
