//! The keys that a repetitive text ends with.
//!
//! One descent from each position of the text finds them, and mostly fails at once. But in `zzzzz`
//! every descent takes the same long path, which is quadratic. So once the descents have used up a
//! [`budget`], the trie is walked along the text's *suffix automaton* instead. That follows exactly
//! the substrings of the text, and accepts its suffixes:
//!
//! ```text
//!                       +------ b ------v
//! the text abab:      (0) -a-> 1 -b-> (2) -a-> 3 -b-> (4)          ( ): accepts
//! ```
//!
//! The walk meets each trie node once, however often it occurs in the text.

use alloc::{vec, vec::Vec};

use crate::fold::{self, Folding, Unit};
use crate::graph::{Graph, Node};
use crate::meter::{Meter, Steps};

/// The steps that the descents into a text of this many `units` may take. Few texts need more, and the
/// automaton costs about as much.
pub(super) fn budget(units: usize) -> Steps {
    const STEPS_PER_UNIT: Steps = Steps(16);
    const LEAST_STEPS: Steps = Steps(1 << 10);
    (STEPS_PER_UNIT * units as u64).max(LEAST_STEPS)
}

/// A trie node that is still to be visited.
struct Waiting {
    node: Node,
    /// Its depth, and the label of the edge into it.
    depth: usize,
    label: u8,
    /// The bytes of its parent's prefix that the automaton has read, and its state after those. The
    /// others are the start of a character.
    read: usize,
    state: usize,
}

/// Adds the keys that fold to a suffix of `pattern` to `found`, each with its node. Returns `None`
/// if it gives up, after `most` steps for each unit of the pattern or because the meter has stopped.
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
        // If a key ends within a character, those bytes stand for themselves.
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

/// Splits `bytes` before a last character that further bytes may finish. If nothing is ignored,
/// each byte is a unit by itself.
fn split_off_unfinished(bytes: &[u8], folding: Folding) -> (&[u8], &[u8]) {
    let whole = if folding.is_none() { bytes } else { fold::without_unfinished_character(bytes) };
    bytes.split_at(whole.len())
}

/// The state of the empty string.
const START: usize = 0;

/// It has fewer than two states and three edges for each unit of its text.
struct SuffixAutomaton {
    states: Vec<State>,
}

/// The substrings that end at the same positions of the text.
#[derive(Clone, Default)]
struct State {
    /// Each unit that can follow, with the state that it leads to, sorted.
    edges: Vec<(Unit, usize)>,
    /// The length of the longest of the substrings. The others are suffixes of that one.
    longest: usize,
    /// The state of its longest suffix that ends at further positions.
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
        // The suffixes that the unit has never followed now lead to the new state.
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

    /// The strings of `source` and then `unit` now end the text too, and longer strings of their
    /// state `target` do not. Returns a state that has none of the longer ones.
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

    /// The state after the units of `bytes`, as [`pattern_of`](super::spellings::pattern_of) has them.
    fn read(&self, state: usize, bytes: &[u8], folding: Folding) -> Option<usize> {
        let step = |state: usize, unit| self.states[state].target(unit);
        if folding.is_none() {
            bytes.iter().copied().map(fold::stray).try_fold(state, step)
        } else {
            folding.components(bytes).into_iter().try_fold(state, step)
        }
    }
}
