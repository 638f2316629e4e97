//! Finding the keys that a repetitive text ends with.
//!
//! Normally we look up the rest of the text from each position, and most of those lookups fail at
//! once. But in `zzzzz`, every lookup follows the same long path, which takes quadratic time. So
//! once the lookups have used up their [`budget`], we walk the trie together with the text's
//! *suffix automaton* instead. That automaton follows exactly the substrings of the text, and
//! accepts its suffixes:
//!
//! ```text
//!                       +------ b ------v
//! the text abab:      (0) -a-> 1 -b-> (2) -a-> 3 -b-> (4)          ( ): accepts
//! ```
//!
//! The walk visits each trie node once, however often it occurs in the text.

use alloc::{vec, vec::Vec};

use crate::fold::{self, Folding, Unit};
use crate::graph::{Graph, Node};
use crate::meter::{Meter, Steps};

/// Returns the steps that plain lookups may take on a text with this many `units`. Few texts need
/// more, and building the automaton costs about the same.
pub(super) fn budget(units: usize) -> Steps {
    const STEPS_PER_UNIT: Steps = Steps(16);
    const LEAST_STEPS: Steps = Steps(1 << 10);
    (STEPS_PER_UNIT * units as u64).max(LEAST_STEPS)
}

/// A trie node that has not been visited yet.
struct Waiting {
    node: Node,
    /// The node's depth, and the label of the edge into it.
    depth: usize,
    label: u8,
    /// How many bytes of the parent's prefix the automaton has read, and its state after them. The
    /// remaining bytes are an unfinished character.
    read: usize,
    state: usize,
}

/// Adds each key that folds to a suffix of `pattern` to `found`, with its node. Returns `None` if
/// it gives up after `most` steps per unit of the pattern, or if the meter has stopped.
pub(super) fn add_keys(
    graph: &Graph<'_>,
    folding: Folding,
    pattern: &[Unit],
    most: Steps,
    found: &mut Vec<(Vec<u8>, Node)>,
    meter: &Meter,
) -> Option<()> {
    let automaton = SuffixAutomaton::new(pattern, meter)?;
    let Steps(mut steps_left) = most * (pattern.len() as u64 + 1);
    let mut prefix = Vec::new();
    let mut waiting =
        vec![Waiting { node: graph.root_node(), depth: 0, label: 0, read: 0, state: START }];
    while let Some(Waiting { node, depth, label, read, state }) = waiting.pop() {
        steps_left = steps_left.checked_sub(1).filter(|_| meter.charge(Steps(1)))?;
        if depth > 0 {
            prefix.truncate(depth - 1);
            prefix.push(label);
        }
        let (whole, unfinished) = split_off_unfinished(&prefix[read..], folding);
        let Some(state) = automaton.read(state, whole, folding) else { continue };
        // If a key ends inside a character, each of those bytes is a unit by itself.
        let last_state = automaton.read(state, unfinished, folding);
        if last_state.is_some_and(|last| automaton.states[last].accepts) && graph.is_key(&node) {
            found.push((prefix.clone(), node));
        }
        if depth < graph.longest_key() {
            let read = read + whole.len();
            waiting.extend(graph.labels_below(&node).filter_map(|label| {
                let node = graph.child(&node, label)?;
                Some(Waiting { node, depth: depth + 1, label, read, state })
            }));
        }
    }
    Some(())
}

/// Splits off the end of `bytes` if it may be an unfinished character. Without folding, every byte
/// is a complete unit.
fn split_off_unfinished(bytes: &[u8], folding: Folding) -> (&[u8], &[u8]) {
    let whole = if folding.is_none() { bytes } else { fold::without_unfinished_character(bytes) };
    bytes.split_at(whole.len())
}

/// The state of the empty string.
const START: usize = 0;

/// A suffix automaton has fewer than two states and three edges per unit of its text.
struct SuffixAutomaton {
    states: Vec<State>,
}

/// A state represents all substrings that end at the same positions of the text.
#[derive(Clone, Default)]
struct State {
    /// The outgoing edges, each with its unit and its target, sorted by unit.
    edges: Vec<(Unit, usize)>,
    /// The length of the state's longest substring. Its other substrings are suffixes of that one.
    longest: usize,
    /// The suffix link: the state of the longest suffix that also ends at other positions.
    shorter: Option<usize>,
    accepts: bool,
}

impl State {
    fn target(&self, unit: Unit) -> Option<usize> {
        let index = self.edges.binary_search_by_key(&unit, |edge| edge.0).ok()?;
        Some(self.edges[index].1)
    }

    fn set_target(&mut self, unit: Unit, target: usize) {
        match self.edges.binary_search_by_key(&unit, |edge| edge.0) {
            Ok(index) => self.edges[index].1 = target,
            Err(index) => self.edges.insert(index, (unit, target)),
        }
    }
}

impl SuffixAutomaton {
    /// Returns `None` if the meter stops.
    fn new(text: &[Unit], meter: &Meter) -> Option<Self> {
        let mut automaton = Self { states: vec![State::default()] };
        let whole_text = text.iter().try_fold(START, |whole, &unit| {
            meter.charge(Steps(1)).then(|| automaton.append(whole, unit))
        })?;
        let mut suffix = Some(whole_text);
        while let Some(state) = suffix {
            automaton.states[state].accepts = true;
            suffix = automaton.states[state].shorter;
        }
        Some(automaton)
    }

    /// Appends `unit` to the text, whose state is `whole_text`. Returns the state of the new text.
    fn append(&mut self, whole_text: usize, unit: Unit) -> usize {
        let new = self.states.len();
        let longest = self.states[whole_text].longest + 1;
        self.states.push(State { longest, shorter: Some(START), ..State::default() });
        // Every suffix that has never been followed by the unit now gets an edge to the new state.
        let mut suffix = Some(whole_text);
        while let Some(state) = suffix {
            if let Some(target) = self.states[state].target(unit) {
                self.states[new].shorter = Some(self.split(state, unit, target));
                break;
            }
            self.states[state].set_target(unit, new);
            suffix = self.states[state].shorter;
        }
        new
    }

    /// Clones `target`. The strings of `source` followed by `unit` now also end the text, but the
    /// longer strings of `target` do not. Returns the clone, which has only the shorter strings.
    fn split(&mut self, source: usize, unit: Unit, target: usize) -> usize {
        let longest = self.states[source].longest + 1;
        if self.states[target].longest == longest {
            return target;
        }
        let copy = self.states.len();
        self.states.push(State { longest, ..self.states[target].clone() });
        self.states[target].shorter = Some(copy);
        let mut suffix = Some(source);
        while let Some(state) = suffix
            && self.states[state].target(unit) == Some(target)
        {
            self.states[state].set_target(unit, copy);
            suffix = self.states[state].shorter;
        }
        copy
    }

    /// Returns the state after reading `bytes`, split into units as in
    /// [`pattern_of`](super::spellings::pattern_of).
    fn read(&self, state: usize, bytes: &[u8], folding: Folding) -> Option<usize> {
        let step = |state: usize, unit| self.states[state].target(unit);
        if folding.is_none() {
            bytes.iter().copied().map(fold::stray).try_fold(state, step)
        } else {
            folding.components(bytes).into_iter().try_fold(state, step)
        }
    }
}
