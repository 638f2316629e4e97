//! The scope of a query: the subtrees that its conditions on the start of a key confine it to.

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

/// Without key counts, the size of a scope is a guess: each of the first two bytes of a prefix
/// keeps an eighth of the keys. Later bytes are ignored, because long prefixes that people type are
/// mostly common ones.
const BITS_OF_A_BYTE: usize = 3;
const GUESSED_BYTES: usize = 2;

/// Trie nodes, each with its prefix.
type Roots = Vec<(Vec<u8>, Node)>;

/// Subtrees or single keys that together contain all matches of a query.
#[derive(Clone)]
pub(crate) struct Scope {
    /// The roots are in byte order.
    roots: Roots,
    ends: Ends,
    /// The ids that the query's bounds allow, if the graph counts keys.
    bounds: Option<Range<u64>>,
    /// The index of a test that all keys in the scope pass.
    pub implied_test: Option<usize>,
    /// The approximate number of keys in the scope.
    pub keys: u64,
}

impl Scope {
    /// Returns the smallest scope that any required literal of `plan` gives.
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

    /// Returns the keys of the scope, ignoring the query's bounds.
    pub fn selection(&self) -> Selection {
        Selection::Prefixes(
            self.roots.iter().map(|(prefix, _)| prefix.clone()).collect(),
            self.ends,
        )
    }

    /// Returns subtrees that contain the keys of the scope. If `plan` has an edit distance, they
    /// need only contain the keys within that distance.
    #[cfg(all(feature = "fuzzy", feature = "unicode"))]
    pub fn starts(&self, part: &Part<'_>, plan: &Plan) -> Selection {
        match plan.edits() {
            Some(near) => super::near::starts_near(part, near, self.selection(), &plan.meter),
            None => self.selection(),
        }
    }

    /// Returns the ids of the scope's keys within the query's bounds. The graph must count keys.
    fn ids(&self) -> impl Iterator<Item = Range<u64>> {
        let ids = self.roots.iter().map(|(_, node)| match self.ends {
            Ends::Anywhere => node.ids(),
            Ends::AtKey => node.id..node.id.saturating_add(1),
        });
        ids.filter_map(|ids| self.within_bounds(ids))
    }

    /// Like [`ids`](Self::ids), but limited to the edit distance of `plan`, if it has one. A walk
    /// finds those keys quickly, whereas testing arbitrary keys would nearly always fail.
    pub fn candidate_ids(&self, part: &Part<'_>, plan: &Plan) -> Vec<Range<u64>> {
        #[cfg(feature = "fuzzy")]
        if let Some(near) = plan.edits() {
            // A matching prefix may be shorter than a root's prefix, and so include keys outside
            // the scope.
            let near = super::near::ids_near(part, near, self.selection(), &plan.meter);
            return super::near::in_both(&near, self.ids());
        }
        let _ = (part, plan);
        self.ids().collect()
    }

    /// Writes the key with `id` to `key`. If the key is in the scope, extraction starts at the root
    /// of its subtree.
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

    /// Returns the part of `ids` that lies within the query's bounds, unless it is empty.
    pub fn within_bounds(&self, ids: Range<u64>) -> Option<Range<u64>> {
        let bounds = self.bounds.as_ref()?;
        Some(ids.start.max(bounds.start)..ids.end.min(bounds.end)).filter(|ids| !ids.is_empty())
    }
}

/// If `literal` says how keys start, returns the nodes that it leads to from the root, and whether
/// the keys below those nodes match too.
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

/// Adds the nodes that have the relation of `literal` to `text`. Returns `None` if there are too
/// many spellings to try.
fn add_spellings(
    graph: &Graph<'_>,
    literal: &RequiredLiteral,
    text: &[u8],
    roots: &mut Roots,
    meter: &Meter,
) -> Option<()> {
    let relation = literal.relation;
    let pattern = pattern_of(text, literal.folding);
    // A suffix may start anywhere, but cannot be longer than the longest key after folding.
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
