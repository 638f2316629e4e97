//! The backward pass of a substring search: from the states that a pattern reaches to trie nodes.
//!
//! A state stands for many trie nodes, one for each path into it. Those that end in the pattern
//! are the paths whose last edges the forward pass saw. Every such edge leads to a hit.

use alloc::vec::Vec;
use core::ops::Range;

use super::narrow::Reach;
use super::{Automaton, Position, Span, State, Symbol, Trail, count_paths};
use crate::succinct::{Cpu, dispatch};

/// Where a pattern may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    Anywhere,
    AtKey,
}

/// A trie node that ends in the pattern. The hits of one dictionary sort in pre-order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hit {
    /// As a dictionary with ids tells it.
    Span(Span),
    /// As one without does.
    Prefix(Vec<u8>),
}

impl Hit {
    /// Whether `later`, which does not sort before this node, lies in its subtree.
    pub fn covers(&self, later: &Self) -> bool {
        match (self, later) {
            (Self::Span(span), Self::Span(later)) => later.id.wrapping_sub(span.id) < span.keys,
            (Self::Prefix(prefix), Self::Prefix(later)) => later.starts_with(prefix),
            _ => false,
        }
    }
}

/// The edges into a state that are still to be followed.
#[derive(Clone, Default)]
struct Entrances {
    tree: Option<Position>,
    links: Range<u64>,
    /// Indices into the reach's `carried_edges`.
    carried: Range<usize>,
}

impl Automaton<'_> {
    /// The edges into `state`: those in `reach`, or all of them.
    #[inline(always)]
    fn entrances(&self, cpu: Cpu, state: State, reach: Option<&Reach>) -> Entrances {
        let tree = state.0.checked_sub(1).map(Position);
        let links = self.chains.links(cpu, state, reach.map(|reach| &reach.back_edges));
        let Some(reach) = reach else { return Entrances { tree, links, carried: 0..0 } };
        let edges = &reach.carried_edges;
        Entrances {
            tree: tree.filter(|_| reach.range.contains(&state.0)),
            links,
            carried: edges.partition_point(|edge| edge.0 < state)
                ..edges.partition_point(|edge| edge.0 <= state),
        }
    }

    #[inline(always)]
    fn next_entrance(
        &self,
        cpu: Cpu,
        from: &mut Entrances,
        reach: Option<&Reach>,
    ) -> Option<Position> {
        if let Some(position) = from.tree.take() {
            return Some(position);
        }
        match from.links.next() {
            Some(link) => Some(Position(self.chains.edge(cpu, link)? + self.tree_edges())),
            None => Some(reach?.carried_edges.get(from.carried.next()?)?.1),
        }
    }

    /// The number of trie nodes that end in the pattern of `trail`.
    pub fn count_nodes(&self, trail: &Trail) -> u64 {
        let (last, matched) = (trail.last(), trail.0.len() - 1);
        if matched == 0 {
            return if self.states() == 0 { 0 } else { self.summary.trie_nodes };
        }
        let states = last.range.clone().map(State).chain(last.carried.iter().copied());
        let starts = states.map(|state| (state, matched));
        let count = dispatch!(|cpu| {
            count_paths(
                starts,
                self.longest_key(),
                self.edges(),
                #[inline(always)]
                |(state, matched), sources| {
                    if state == State::ROOT
                        || self.landmarks.as_ref().is_some_and(|marks| marks.contains(cpu, state))
                    {
                        return 1;
                    }
                    let reach = trail.reach(matched);
                    let mut entrances = self.entrances(cpu, state, reach);
                    while let Some(position) = self.next_entrance(cpu, &mut entrances, reach) {
                        let source = self.source(cpu, position);
                        sources.extend(
                            source.map(|(_, open, _)| (open.state, matched.saturating_sub(1))),
                        );
                    }
                    0
                },
            )
        },);
        count.unwrap_or(0)
    }
}

impl Trail {
    /// The edges by which the first `matched` bytes of the pattern may end. Before it, any will do.
    #[inline(always)]
    fn reach(&self, matched: usize) -> Option<&Reach> {
        self.0.get(matched).filter(|_| matched > 0)
    }
}

/// A state on the way from a hit to the root.
#[derive(Clone)]
struct Frame {
    entrances: Entrances,
    /// The label of the edge from here towards the hit.
    label: u8,
    /// The keys below here that come before the hit's.
    before: u64,
    /// The hit's number of keys if that is known yet, and otherwise all the keys after `before`.
    keys: Option<u64>,
}

/// Lists the trie nodes that end in a pattern, lazily and in no useful order.
#[derive(Clone)]
pub(crate) struct Walk<'d> {
    automaton: &'d Automaton<'d>,
    trail: Trail,
    ends: Ends,
    /// The states of the last range not yet started from, or the positions of their accept marks.
    range: Range<u64>,
    carried: Vec<State>,
    path: Vec<Frame>,
    /// How many more hits an undamaged file can have.
    left: u64,
    /// The first length of `range`, and the edges followed so far.
    starts: u64,
    steps: u64,
}

impl<'d> Walk<'d> {
    pub fn new(automaton: &'d Automaton<'d>, trail: Trail, ends: Ends) -> Self {
        let Reach { mut range, mut carried, .. } = trail.last().clone();
        if ends == Ends::AtKey {
            Cpu::dispatch(|cpu| {
                range = automaton.positions(cpu, &automaton.slots(cpu, &range), Symbol::ACCEPT);
                carried.retain(|&state| automaton.open(cpu, state).accepts());
            });
        }
        let left = automaton.summary.trie_nodes;
        let starts = range.end.saturating_sub(range.start);
        Self { automaton, trail, ends, range, carried, path: Vec::new(), left, starts, steps: 0 }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts work that a hit has caused elsewhere among the walk's steps.
    pub fn charge(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }

    /// The whole walk has no fewer hits than this.
    pub fn starts(&self) -> u64 {
        self.starts
    }

    /// The steps of the whole walk, if the rest of the range is like the part so far.
    pub fn projected_steps(&self) -> u64 {
        let started = self.starts - self.range.end.saturating_sub(self.range.start);
        self.steps.saturating_mul(self.starts).checked_div(started).unwrap_or(self.steps)
    }

    /// Ends the walk for good.
    pub fn give_up<T>(&mut self) -> Option<T> {
        self.left = 0;
        None
    }

    #[inline(always)]
    fn next_start(&mut self, cpu: Cpu) -> Option<State> {
        match (self.range.next(), self.ends) {
            (Some(state), Ends::Anywhere) => Some(State(state)),
            (Some(mark), Ends::AtKey) => Some(self.automaton.source(cpu, Position(mark))?.1.state),
            (None, _) => self.carried.pop(),
        }
    }

    /// The next hit. A dead end or a path that is too long means damage, and gives `None` too.
    #[inline(always)]
    fn advance(&mut self, cpu: Cpu) -> Option<Hit> {
        let automaton = self.automaton;
        let pattern = self.trail.0.len() - 1;
        let mut dead_end = false;
        loop {
            let depth = self.path.len();
            let mut frame =
                Frame { entrances: Entrances::default(), label: 0, before: 0, keys: None };
            let state = if let Some(top) = self.path.last_mut() {
                let reach = self.trail.reach(pattern.saturating_sub(depth - 1));
                let Some(position) = automaton.next_entrance(cpu, &mut top.entrances, reach) else {
                    self.path.pop().filter(|_| !dead_end)?;
                    continue;
                };
                let (symbol, open, index) = automaton.source(cpu, position)?;
                (frame.label, frame.before, frame.keys) = (symbol.label()?, top.before, top.keys);
                if open.len() > 1
                    && let Some(mut sizes) = open.sizes()
                {
                    frame.before = top.before.wrapping_add(sizes.sum(index));
                    if top.keys.is_none() && index + 1 < open.len() {
                        frame.keys = Some(sizes.read().wrapping_sub(top.before));
                    }
                }
                open.state
            } else {
                self.next_start(cpu)?
            };
            self.steps += 1;

            let root = Span { id: 0, keys: automaton.summary.keys, depth: 0 };
            let known = match (state, &automaton.landmarks, &automaton.sizes) {
                (State::ROOT, ..) => Some(root),
                (_, Some(landmarks), Some(_)) => landmarks.get(cpu, state),
                _ => None,
            };
            if let Some(known) = known {
                return Some(self.hit(known, &frame));
            } else if depth >= automaton.longest_key() {
                return None;
            }
            frame.entrances =
                automaton.entrances(cpu, state, self.trail.reach(pattern.saturating_sub(depth)));
            self.path.push(frame);
            dead_end = true;
        }
    }

    /// The hit that the path leads to from the trie node `known`, which `frame` leaves.
    fn hit(&self, known: Span, frame: &Frame) -> Hit {
        if self.automaton.sizes.is_none() {
            let frames = [frame].into_iter().chain(self.path.iter().rev());
            return Hit::Prefix(frames.take(self.path.len()).map(|frame| frame.label).collect());
        }
        Hit::Span(Span {
            id: known.id.wrapping_add(frame.before),
            keys: frame.keys.unwrap_or(known.keys.wrapping_sub(frame.before)),
            depth: known.depth.saturating_add(self.path.len() as u64),
        })
    }
}

impl Iterator for Walk<'_> {
    type Item = Hit;

    fn next(&mut self) -> Option<Hit> {
        self.left = self.left.checked_sub(1)?;
        let hit = dispatch!(|cpu| self.advance(cpu));
        hit.or_else(|| self.give_up())
    }
}
