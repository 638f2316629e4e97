//! The depth-first walk behind every listing and every search in byte order.

use alloc::{collections::BTreeSet, vec::Vec};

use super::View;
use super::entry::Current;
use crate::automaton::{Slot, State};
use crate::matcher::{self, Matcher};
use crate::succinct::Cpu;

/// A subtree without a match is remembered if it took this many steps. That keeps the memory a
/// small fraction of the work, and the work between two keys polynomial in the size of the file.
const WORTH_REMEMBERING: u64 = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// A slot still to be visited, and the depth of its trie node.
#[derive(Clone, Copy)]
struct Pending {
    slot: Slot,
    depth: usize,
}

/// A shared subtree that the walk is in and that has had no match so far.
#[derive(Clone)]
struct Barren {
    state: State,
    depth: usize,
    /// The number of pending slots and of steps when the walk went in.
    pending: usize,
    steps: u64,
}

/// Visits the keys under a prefix that a matcher accepts.
#[derive(Clone)]
pub(super) struct Walker<'d, M: Matcher> {
    view: &'d View<'d>,
    pub matcher: M,
    direction: Direction,
    /// Whether to keep track of ids.
    with_ids: bool,
    key: Vec<u8>,
    /// The matcher's state after each prefix of `key`, from the walk's own prefix on.
    progress: Vec<M::State>,
    prefix_len: usize,
    /// The next slot is the last.
    pending: Vec<Pending>,
    /// The id of the last key passed, unless keys have been skipped since.
    id: Option<u64>,
    /// How many more keys an undamaged file can have.
    left: u64,
    steps: u64,
    entered: Vec<Barren>,
    barren: BTreeSet<(State, M::State)>,
}

impl<'d, M: Matcher> Walker<'d, M> {
    /// A walker with nothing to visit yet.
    pub fn new(view: &'d View<'d>, matcher: M, direction: Direction, with_ids: bool) -> Self {
        Self {
            view,
            matcher,
            direction,
            with_ids,
            key: Vec::new(),
            progress: Vec::new(),
            prefix_len: 0,
            pending: Vec::new(),
            id: None,
            left: view.keys.len(),
            steps: 0,
            entered: Vec::new(),
            barren: BTreeSet::new(),
        }
    }

    /// Starts on the keys under `prefix`.
    pub fn start(&mut self, prefix: &[u8]) {
        self.pending.clear();
        self.entered.clear();
        let Some(progress) = matcher::run(&self.matcher, prefix) else { return };
        let Some(node) = self.view.keys.node(prefix) else { return };
        prefix.clone_into(&mut self.key);
        self.prefix_len = prefix.len();
        self.progress.clear();
        self.progress.push(progress);
        self.id = self.view.keys.has_ids().then_some(match self.direction {
            Direction::Forwards => node.id.wrapping_sub(1),
            Direction::Backwards => node.id.wrapping_add(node.keys),
        });
        Cpu::dispatch(
            #[inline(always)]
            |cpu| self.expand(cpu, node.state),
        );
    }

    /// Right after [`start`](Self::start), skips the keys that come before the prefix and `rest`.
    pub fn seek(&mut self, rest: &[u8], included: bool) {
        self.id = None;
        Cpu::dispatch(|cpu| {
            for wanted in rest.iter().copied().map(Some).chain([None]) {
                let (depth, forwards) = (self.key.len(), self.direction == Direction::Forwards);
                let passed = |next: &mut Pending| {
                    let label = next.slot.symbol.label();
                    next.depth == depth && label != wanted && (label < wanted) == forwards
                };
                while self.pending.pop_if(passed).is_some() {}
                let reached =
                    |next: &mut Pending| next.depth == depth && next.slot.symbol.label() == wanted;
                match wanted {
                    None if included => {}
                    None => drop(self.pending.pop_if(reached)),
                    Some(label) => match self.pending.pop_if(reached) {
                        Some(next) => self.enter(cpu, next, label),
                        None => return,
                    },
                }
            }
        });
    }

    /// Adds the slots of `state`, which `key` leads to.
    #[inline(always)]
    fn expand(&mut self, cpu: Cpu, state: State) {
        let automaton = &self.view.keys.automaton;
        let (open, depth) = (automaton.open(cpu, state), self.key.len());
        if depth > automaton.longest_key() || open.len() == 0 {
            return self.pending.clear();
        }
        for index in 0..open.len() {
            let index = match self.direction {
                Direction::Forwards => open.len() - 1 - index,
                Direction::Backwards => index,
            };
            let slot = open.slot(index);
            if slot.symbol.is_tree() {
                automaton.prefetch(cpu, automaton.target(cpu, slot));
            }
            self.pending.push(Pending { slot, depth });
        }
    }

    /// Follows the edge `next`, which has `label`, unless no match can lie behind it.
    #[inline(always)]
    fn enter(&mut self, cpu: Cpu, next: Pending, label: u8) {
        let level = next.depth - self.prefix_len;
        let Some(progress) = self.matcher.step(&self.progress[level], label) else {
            return self.id = None;
        };
        let state = self.view.keys.automaton.target(cpu, next.slot);
        if size_of::<M::State>() > 0 && !next.slot.symbol.is_tree() {
            if !self.barren.is_empty() && self.barren.contains(&(state, progress.clone())) {
                return self.id = None;
            }
            self.entered.push(Barren {
                state,
                depth: level + 1,
                pending: self.pending.len(),
                steps: self.steps,
            });
        }
        self.key.truncate(next.depth);
        self.key.push(label);
        self.progress.truncate(level + 1);
        self.progress.push(progress);
        self.expand(cpu, state);
    }

    /// Notes the subtrees that have just ended without a match.
    #[inline(always)]
    fn leave(&mut self) {
        while let Some(left) = self.entered.pop_if(|subtree| subtree.pending >= self.pending.len())
        {
            if self.steps - left.steps >= WORTH_REMEMBERING {
                self.barren.insert((left.state, self.progress[left.depth].clone()));
                self.steps = left.steps;
            }
        }
    }

    /// Moves to the next key that matches.
    pub fn advance(&mut self) -> bool {
        let found = Cpu::dispatch(
            #[inline(always)]
            |cpu| {
                while let Some(next) = self.pending.pop() {
                    self.steps += 1;
                    match next.slot.symbol.label() {
                        Some(label) => self.enter(cpu, next, label),
                        None => {
                            let change = if self.direction == Direction::Forwards { 1 } else { -1 };
                            self.id = self.id.map(|id| id.wrapping_add_signed(change));
                            if self.matcher.is_match(&self.progress[next.depth - self.prefix_len]) {
                                self.key.truncate(next.depth);
                                return true;
                            }
                        }
                    }
                    self.leave();
                }
                false
            },
        );
        if !found || self.left == 0 {
            self.pending.clear();
            return false;
        }
        self.left -= 1;
        self.entered.clear();
        if self.with_ids && self.id.is_none() {
            self.id = self.view.keys.id(&self.key);
        }
        true
    }

    #[inline]
    pub fn current(&self) -> Current<'_, 'd> {
        Current { view: self.view, key: &self.key, id: self.id }
    }
}
