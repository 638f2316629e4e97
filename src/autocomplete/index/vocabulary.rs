//! Finding the terms that start with some typed letters, exactly or with typos.
//!
//! Both searches step over the spaces in the terms, so a match may cross the gaps between words.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::super::typed::{first_letter, may_confuse_first_letters};
use super::super::words::Mark;
use super::{CONTEXT_PREFIX, END, LONGEST_TERM, SPACE, write_term_of_mark};
use crate::Matcher;
use crate::graph::{Graph, Node};
use crate::matcher::Levenshtein;
use crate::meter::{Meter, Steps};

/// The trie of the terms. No term is a prefix of another.
#[derive(Clone, Copy)]
pub(in crate::autocomplete) struct Vocabulary<'d> {
    graph: Graph<'d>,
    root: Node,
}

/// Some consecutive terms that match. The ranges of several matches may overlap.
#[derive(Clone)]
pub(in crate::autocomplete) struct TermMatch {
    pub terms: Range<u64>,
    pub end: MatchEnd,
}

/// What is known about the place in the names at which a match ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::autocomplete) enum MatchEnd {
    /// It may be anywhere. If it is at the end of a word, another match with the same terms says so.
    Anywhere,
    OfWord,
    OfName,
    /// The term is truncated before the end of the match is known. Its names may not match at all.
    Truncated,
}

/// An exact search, which can be continued with more letters.
pub(in crate::autocomplete) struct PrefixSearch<'v> {
    graph: &'v Graph<'v>,
    /// The nodes that spell the letters so far. They differ in where they have spaces.
    nodes: Vec<Node>,
    /// The terms that were truncated on the way.
    truncated: Vec<Node>,
}

/// A node that a search with typos has still to visit.
#[derive(Clone, Copy)]
struct Visit {
    node: Node,
    row: <Levenshtein as Matcher>::State,
    /// The label of the edge into the node.
    label: u8,
    /// Whether a node above it has been reported with all its terms.
    is_reported: bool,
}

impl<'d> Vocabulary<'d> {
    pub fn new(graph: Graph<'d>, term_count: u64) -> Self {
        // The graph's own count is that of another dictionary if the trie was built in memory.
        Self { graph, root: Node { keys: term_count, ..graph.root_node() } }
    }

    fn descend(&self, path: &[u8]) -> Option<Node> {
        path.iter().try_fold(self.root, |node, &label| self.graph.child(&node, label))
    }

    /// Returns the term of `mark` as a range, which is empty if no name has that mark.
    pub fn term_of(&self, mark: Mark) -> Range<u64> {
        let mut term = Vec::new();
        write_term_of_mark(mark, &mut term);
        self.descend(&term).map_or(0..0, |node| node.ids())
    }

    /// Starts an exact search among the words of the names.
    pub fn search_names(&self) -> PrefixSearch<'_> {
        PrefixSearch { graph: &self.graph, nodes: vec![self.root], truncated: Vec::new() }
    }

    /// Starts an exact search among the words of the context texts.
    pub fn search_contexts(&self) -> PrefixSearch<'_> {
        let nodes = Vec::from_iter(self.descend(&[CONTEXT_PREFIX]));
        PrefixSearch { graph: &self.graph, nodes, truncated: Vec::new() }
    }

    /// Returns the terms that start with `letters` after exactly as many typos as `automaton`
    /// allows. Terms that need fewer may be left out.
    pub fn search_with_typos(
        &self,
        letters: &[u8],
        automaton: &Levenshtein,
        meter: &Meter,
    ) -> Vec<TermMatch> {
        let mut matches = Vec::new();
        let mut stack = self.first_visits(letters, automaton);
        let typos = automaton.limit();
        // An undamaged trie has no more nodes than this.
        for _ in 0..self.root.keys.saturating_mul(LONGEST_TERM as u64) {
            let Some(Visit { node, row, label, mut is_reported }) = stack.pop() else { break };
            if !meter.charge(Steps(1)) {
                break;
            }
            let mut report = |node: Node, end| matches.push(TermMatch { terms: node.ids(), end });
            let distance = automaton.distance_at(&row).filter(|_| label != SPACE);
            let is_match = distance == Some(typos);
            if distance.is_some_and(|distance| distance < typos) {
                continue;
            } else if is_match && !is_reported {
                report(node, MatchEnd::Anywhere);
                is_reported = true;
            }
            let step = |next| match next {
                SPACE | END => Some(row).filter(|_| label != SPACE),
                _ => automaton.step(&row, next),
            };
            let is_truncated = self.graph.for_each_child(&node, step, |label, node, row| {
                match label {
                    END if is_match => report(node, MatchEnd::OfName),
                    SPACE if is_match => report(node, MatchEnd::OfWord),
                    _ => {}
                }
                if label != END {
                    stack.push(Visit { node, row, label, is_reported });
                }
            });
            if is_truncated {
                report(node, MatchEnd::Truncated);
            }
        }
        matches
    }

    /// Returns the nodes below the root from which a search with typos starts.
    fn first_visits(&self, letters: &[u8], automaton: &Levenshtein) -> Vec<Visit> {
        let mut visits = Vec::new();
        let mut visit =
            |label, node, row| visits.push(Visit { node, row, label, is_reported: false });
        let first = first_letter(letters);
        if automaton.limit() == 1 {
            let start = automaton.start();
            let may_start = |label| label > SPACE && may_confuse_first_letters(first[0], label);
            let step = |label| may_start(label).then(|| automaton.step(&start, label)).flatten();
            self.graph.for_each_child(&self.root, step, visit);
        } else if let Some((node, row)) =
            self.descend(first).zip(crate::matcher::run(automaton, first))
        {
            // Two typos are allowed only if the first letter is right.
            visit(first[first.len() - 1], node, row);
        }
        visits
    }
}

impl PrefixSearch<'_> {
    /// Continues the search with `letters`, and returns whether any term may still match.
    pub fn extend(&mut self, letters: &[u8]) -> bool {
        /// A damaged trie could double the nodes with every letter. Real names come nowhere near this.
        const MOST_NODES: usize = 1 << 16;
        let mut next = Vec::new();
        for &byte in letters {
            for node in self.nodes.drain(..).take(MOST_NODES) {
                for parent in [Some(node), self.graph.child(&node, SPACE)].into_iter().flatten() {
                    match self.graph.child(&parent, byte) {
                        Some(child) => next.push(child),
                        None if is_truncated(self.graph, &parent) => self.truncated.push(parent),
                        None => {}
                    }
                }
            }
            core::mem::swap(&mut self.nodes, &mut next);
        }
        !self.nodes.is_empty() || !self.truncated.is_empty()
    }

    /// Returns the terms that start with the letters so far, or that may do so.
    pub fn matches(&self) -> Vec<TermMatch> {
        let mut matches = Vec::new();
        let mut report = |terms: Range<u64>, end| {
            matches.extend((!terms.is_empty()).then_some(TermMatch { terms, end }));
        };
        for node in &self.nodes {
            if is_truncated(self.graph, node) {
                report(node.ids(), MatchEnd::Truncated);
                continue;
            }
            // These two labels come before all letters.
            let mut rest = node.ids();
            for (label, end) in [(END, MatchEnd::OfName), (SPACE, MatchEnd::OfWord)] {
                if let Some(child) = self.graph.child(node, label) {
                    report(child.ids(), end);
                    rest.start = child.ids().end;
                }
            }
            report(rest, MatchEnd::Anywhere);
        }
        for node in &self.truncated {
            report(node.ids(), MatchEnd::Truncated);
        }
        matches
    }
}

/// Whether a term stops at `node`, which is not at an [`END`].
fn is_truncated(graph: &Graph<'_>, node: &Node) -> bool {
    node.keys == 1 && graph.is_key(node)
}
