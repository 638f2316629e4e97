//! The depth-first walk behind every listing and every search in byte order.

use alloc::{borrow::ToOwned, collections::BTreeSet, vec::Vec};

use super::View;
use super::entry::Current;
use super::recent::{Decoded, Recent};
use crate::automaton::{Automaton, Position, Slot, State};
use crate::matcher::{self, Matcher};
use crate::succinct::{Cpu, dispatch};

/// A subtree without a match is remembered if it took this many steps. That keeps the memory a
/// small fraction of the work, and the work between two keys polynomial in the size of the file.
const WORTH_REMEMBERING: u64 = 1024;

/// A walk that has taken this many edges in a row is listing whole subtrees. It then finds each
/// edge's target at once, and remembers the states.
const WHOLESALE: u64 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// A slot still to be visited.
#[derive(Clone, Copy)]
struct Pending {
    /// With its target if `resolved`, and otherwise its position.
    slot: Decoded,
    resolved: bool,
    /// The depth of its trie node.
    depth: usize,
}

/// Adds the slots of `state` to `pending`, so that they come off in `direction`, and to `recent`.
#[inline(never)]
fn decode(
    cpu: Cpu,
    automaton: &Automaton<'_>,
    state: State,
    (direction, depth): (Direction, usize),
    pending: &mut Vec<Pending>,
    mut recent: Option<&mut Recent>,
) {
    dispatch!(cpu, move |cpu| {
        automaton.prefetch(cpu, state, false);
        let (open, resolved) = (automaton.open(cpu, state), recent.is_some());
        if open.len() == 0 {
            return pending.clear();
        } else if let Some(recent) = &mut recent {
            recent.open(state, open.len() as usize);
        }
        for index in 0..open.len() {
            let slot = open.slot(match direction {
                Direction::Forwards => open.len() - 1 - index,
                Direction::Backwards => index,
            });
            let number = if resolved && !slot.symbol.is_accept() {
                automaton.target(cpu, slot).0
            } else {
                slot.position.0
            };
            let slot = Decoded::new(slot.symbol, number);
            if let Some(recent) = &mut recent {
                recent.push(slot);
            }
            pending.push(Pending { slot, resolved, depth });
        }
    },);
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
    cpu: Cpu,
    matcher: M,
    direction: Direction,
    /// Whether to keep track of ids.
    with_ids: bool,
    key: Vec<u8>,
    /// The matcher's state after each prefix of `key`, from the walk's own prefix on.
    progress: Vec<M::State>,
    prefix_len: usize,
    /// The next slot is the last.
    pending: Vec<Pending>,
    /// No path without a cycle leaves more slots pending than the automaton has.
    most_pending: usize,
    /// The id of the last key passed, unless keys have been skipped since.
    id: Option<u64>,
    /// How many more keys an undamaged file can have.
    left: u64,
    /// The slots visited since the last match, less those in remembered subtrees.
    steps: u64,
    /// The edges taken since the matcher last refused one.
    streak: u64,
    recent: Recent,
    entered: Vec<Barren>,
    barren: BTreeSet<(State, M::State)>,
}

impl<'d, M: Matcher> Walker<'d, M> {
    /// A walker with nothing to visit yet.
    pub fn new(view: &'d View<'d>, matcher: M, direction: Direction, with_ids: bool) -> Self {
        Self {
            view,
            cpu: Cpu::detect(),
            matcher,
            direction,
            with_ids,
            key: Vec::new(),
            progress: Vec::new(),
            prefix_len: 0,
            pending: Vec::new(),
            most_pending: usize::try_from(view.keys.automaton.slot_count()).unwrap_or(usize::MAX),
            id: None,
            left: view.keys.len(),
            steps: 0,
            streak: 0,
            recent: Recent::default(),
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
        self.expand(node.state);
    }

    /// Right after [`start`](Self::start), skips the keys that come before the prefix and `rest`.
    pub fn seek(&mut self, rest: &[u8], included: bool) {
        self.id = None;
        for wanted in rest.iter().copied().map(Some).chain([None]) {
            let (depth, forwards) = (self.key.len(), self.direction == Direction::Forwards);
            let passed = |next: &mut Pending| {
                let label = next.slot.symbol().label();
                next.depth == depth && label != wanted && (label < wanted) == forwards
            };
            while self.pending.pop_if(passed).is_some() {}
            let reached =
                |next: &mut Pending| next.depth == depth && next.slot.symbol().label() == wanted;
            match wanted {
                None if included => {}
                None => drop(self.pending.pop_if(reached)),
                Some(label) => match self.pending.pop_if(reached) {
                    Some(next) => self.enter(next, label),
                    None => return,
                },
            }
        }
    }

    /// Adds the slots of `state`, which `key` leads to.
    #[inline(always)]
    fn expand(&mut self, state: State) {
        let (automaton, depth) = (&self.view.keys.automaton, self.key.len());
        if depth > automaton.longest_key() || self.pending.len() > self.most_pending {
            self.pending.clear();
        } else if let Some(slots) = self.recent.get(state) {
            for &slot in slots {
                self.pending.push(Pending { slot, resolved: true, depth });
            }
        } else {
            let recent = (self.streak >= WHOLESALE).then_some(&mut self.recent);
            decode(self.cpu, automaton, state, (self.direction, depth), &mut self.pending, recent);
        }
    }

    /// Follows the edge `next`, which has `label`, unless no match can lie behind it.
    #[inline(always)]
    fn enter(&mut self, next: Pending, label: u8) {
        let level = next.depth - self.prefix_len;
        let Some(progress) = self.matcher.step(&self.progress[level], label) else {
            return (self.id, self.streak) = (None, 0);
        };
        self.streak += 1;
        let (symbol, number) = (next.slot.symbol(), next.slot.number());
        let state = if next.resolved {
            State(number)
        } else {
            self.view.keys.automaton.target(self.cpu, Slot { symbol, position: Position(number) })
        };
        // Two ways into a state part at a back edge, unless the file is forged.
        let may_return = || !symbol.is_tree() || self.steps > self.most_pending as u64;
        if self.steps >= WORTH_REMEMBERING && may_return() {
            if self.barren.contains(&(state, progress.clone())) {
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
        self.expand(state);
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
    #[inline]
    pub fn advance(&mut self) -> bool {
        loop {
            let Some(next) = self.pending.pop() else { return false };
            self.steps += 1;
            if let Some(label) = next.slot.symbol().label() {
                self.enter(next, label);
            } else {
                let change = if self.direction == Direction::Forwards { 1 } else { -1 };
                self.id = self.id.map(|id| id.wrapping_add_signed(change));
                if self.matcher.is_match(&self.progress[next.depth - self.prefix_len]) {
                    return self.arrive(next.depth);
                }
            }
            self.leave();
        }
    }

    /// Stands at the key that is the first `len` bytes of the path.
    #[inline(always)]
    fn arrive(&mut self, len: usize) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            self.pending.clear();
            return false;
        };
        (self.left, self.steps) = (left, 0);
        self.key.truncate(len);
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
