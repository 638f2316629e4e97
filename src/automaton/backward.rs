//! The backward pass of a substring search: from the states that a pattern reaches to its hits.
//!
//! A state stands for many trie nodes, one for each path into it. Those that end in the pattern,
//! the *hits*, are the paths whose last edges the forward pass saw. The pass climbs such paths
//! until it meets a state whose trie node is known, and every edge that it follows leads to a hit.
//!
//! With the keys `cart` and `dart`, the pattern `rt` reaches one state, and has two hits:
//!
//! ```text
//!        +-- c --+
//! root --+       +--> . -- a --> . -- r --> . -- t --> start
//!        +-- d --+
//!        <--- any edge may be taken -----><-- only edges of the forward pass -->
//! ```
//!
//! It is written once, over [`Entrances`]: the packed automaton and the flat form each have a way to
//! list the edges into a state.

use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

use super::{Automaton, Reach, State, Trail};
use crate::succinct::{Cpu, dispatch};

/// The edges that are followed in one round. Their cache misses overlap.
const ROUND: u64 = 64;

/// A large range of starts is divided into this many slices, which take turns. The cost of the
/// whole pass is estimated from its first rounds, and neighbouring states are too similar to be a
/// fair sample.
const SLICES: u64 = 16;

/// Where a pattern may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    /// Anywhere in a key, as for a substring. A hit then stands for all keys below it.
    Anywhere,
    /// At the end of a key, as for a suffix. A hit then stands for that key alone.
    AtKey,
}

impl Ends {
    /// Whether a hit at the prefix `above` already stands for one at the prefix `below`.
    pub fn covers(self, above: &[u8], below: &[u8]) -> bool {
        match self {
            Self::Anywhere => below.starts_with(above),
            Self::AtKey => below == above,
        }
    }
}

/// Trie nodes that end in a pattern, in no particular order. A dictionary uses only one of the lists.
#[derive(Clone, Default)]
pub(crate) struct Hits {
    /// For each node, the ids of the keys that it stands for.
    pub ids: Vec<Range<u64>>,
    /// For each node, its prefix. This is for a packed dictionary that has no ids.
    pub prefixes: Vec<Vec<u8>>,
}

impl Hits {
    pub fn len(&self) -> usize {
        self.ids.len() + self.prefixes.len()
    }

    pub fn clear(&mut self) {
        self.ids.clear();
        self.prefixes.clear();
    }
}

/// A state that the pass has climbed to and must climb on from. `path` is what is known of the way
/// from there down to the hit.
#[derive(Clone, Copy)]
pub(crate) struct Arrival<P> {
    pub state: State,
    pub path: P,
}

/// Some edges into one state.
pub(crate) trait EdgeSet: Clone {
    /// The number of edges.
    fn size(&self) -> u64;

    /// Removes at least one edge, and returns those removed. They are no more than `most`, unless the
    /// set cannot be divided.
    fn split_off(&mut self, most: u64) -> Self;
}

impl EdgeSet for Range<u64> {
    #[inline(always)]
    fn size(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    #[inline(always)]
    fn split_off(&mut self, most: u64) -> Self {
        let start = self.start;
        self.start += self.size().min(most);
        start..self.start
    }
}

/// A way to go backwards through the automaton.
///
/// A *start* is a state at which the pattern ends, and from which the pass begins to climb. Each
/// implementation numbers the starts in the way that suits its data.
pub(crate) trait Entrances {
    /// What is known of the path from a state down to the hit.
    type Path: Copy;
    type Edges: EdgeSet;
    /// Where the edges into a state are.
    type Located: Clone;

    /// The numbers of the starts among `states`: one for each state, or for each that accepts.
    fn starts(&self, cpu: Cpu, states: Range<u64>, ends: Ends) -> Range<u64>;

    /// Begins at each of `starts`, and adds it to either `hits` or `arrivals`.
    fn start(
        &mut self,
        cpu: Cpu,
        starts: Range<u64>,
        ends: Ends,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<Self::Path>>,
    );

    /// Finds where the edges into `state` are, and starts loading them.
    fn locate(&self, state: State) -> Self::Located;

    /// Calls `found` with the edges into `state`: those in `reach`, or all of them.
    fn edges_into(
        &self,
        cpu: Cpu,
        state: State,
        located: Self::Located,
        reach: Option<&Reach>,
        found: impl FnMut(Self::Edges),
    );

    /// Follows each of `edges` back from the top of `path`, and adds it to either `hits` or
    /// `arrivals`. A damaged edge is added to neither.
    fn follow(
        &mut self,
        cpu: Cpu,
        edges: Self::Edges,
        path: Self::Path,
        hits: &mut Hits,
        arrivals: &mut Vec<Arrival<Self::Path>>,
    );

    /// Frees what it holds for the paths that are newer than `path`, or for all paths.
    fn forget_after(&mut self, _path: Option<Self::Path>) {}
}

/// Edges into one state that are still to be followed.
#[derive(Clone)]
struct Pending<S, P> {
    edges: S,
    path: P,
    /// The edges between that state and the hit.
    climbed: usize,
}

/// Finds the hits of a pattern, a few at a time.
#[derive(Clone)]
pub(crate) struct BackwardPass<'d, E: Entrances> {
    automaton: &'d Automaton<'d>,
    entrances: E,
    trail: Trail,
    ends: Ends,
    /// The starts that have not been taken yet.
    starts: VecDeque<Range<u64>>,
    pending: Vec<Pending<E::Edges, E::Path>>,
    /// The arrivals of the round under way, how far each has climbed, and where its edges are.
    arrivals: Vec<Arrival<E::Path>>,
    climbs: Vec<usize>,
    located: Vec<E::Located>,
    /// The starts taken and the edges followed so far, and the hits found.
    steps: u64,
    hits: u64,
    /// The starts and edges that are still to be taken. Each leads to at least one hit.
    waiting: u64,
}

impl<'d, E: Entrances> BackwardPass<'d, E> {
    pub fn new(automaton: &'d Automaton<'d>, entrances: E, trail: Trail, ends: Ends) -> Self {
        let carried = trail.reached.carried.iter().map(|state| state.0..state.0.saturating_add(1));
        let slice_len = trail.reached.range.size().div_ceil(SLICES).max(ROUND);
        let mut range = trail.reached.range.clone();
        let slices =
            core::iter::from_fn(|| (!range.is_empty()).then(|| range.split_off(slice_len)));
        let mut starts = VecDeque::with_capacity(1 + trail.reached.carried.len());
        dispatch!(|cpu| {
            for states in slices.chain(carried) {
                let more = entrances.starts(cpu, states, ends);
                if !more.is_empty() {
                    starts.push_back(more);
                }
            }
        });
        let waiting = starts.iter().map(EdgeSet::size).fold(0, u64::saturating_add);
        Self {
            automaton,
            entrances,
            trail,
            ends,
            waiting,
            starts,
            pending: Vec::new(),
            arrivals: Vec::new(),
            climbs: Vec::new(),
            located: Vec::new(),
            steps: 0,
            hits: 0,
        }
    }

    /// Whether all hits have been found.
    pub fn is_finished(&self) -> bool {
        self.pending.is_empty() && self.starts.is_empty()
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// A lower bound on the steps that are still to come.
    pub fn least_steps_ahead(&self) -> u64 {
        self.waiting
    }

    /// An estimate of the steps that are still to come. It assumes that there are about `all_hits`
    /// hits, and that each takes as many steps as those found so far.
    pub fn likely_steps_ahead(&self, all_hits: u64) -> u64 {
        let hits_ahead = self.waiting.max(all_hits.saturating_sub(self.hits));
        hits_ahead.saturating_mul(self.steps) / self.hits.max(1)
    }

    /// The pattern. If that has no hits, it may be cut short.
    pub fn pattern(&self) -> Vec<u8> {
        self.trail.pattern()
    }

    /// Takes a few steps, and adds the hits that they find to `hits`. Unless the pass is finished,
    /// one of the next rounds finds a hit: there are no more such rounds than bytes in a key.
    pub fn round(&mut self, hits: &mut Hits) {
        let before = hits.len();
        let sound = dispatch!(|cpu| {
            let steps = self.step(cpu, hits);
            self.steps += steps;
            self.waiting = self.waiting.saturating_sub(steps);
            let found = hits.len() - before;
            self.hits += found as u64;
            // In a sound file, every step ends in either a hit or an arrival.
            (found + self.arrivals.len()) as u64 == steps && self.look_up_edges(cpu)
        });
        if !sound || self.hits > self.automaton.summary.trie_nodes {
            self.give_up();
        }
    }

    /// Ends the pass, because the file is damaged.
    pub fn give_up(&mut self) {
        self.starts.clear();
        self.pending.clear();
    }

    /// Follows the newest pending edges, or if there are none takes new starts. Returns their number.
    #[inline(always)]
    fn step(&mut self, cpu: Cpu, hits: &mut Hits) -> u64 {
        self.arrivals.clear();
        self.climbs.clear();
        self.entrances.forget_after(self.pending.last().map(|newest| newest.path));
        let mut steps = 0;
        if self.pending.is_empty() {
            while steps < ROUND
                && let Some(mut starts) = self.starts.pop_front()
            {
                let taken = starts.split_off(ROUND - steps);
                steps += taken.size();
                if !starts.is_empty() {
                    self.starts.push_back(starts);
                }
                self.entrances.start(cpu, taken, self.ends, hits, &mut self.arrivals);
            }
            self.climbs.resize(self.arrivals.len(), 0);
        }
        while steps < ROUND
            && let Some(newest) = self.pending.last_mut()
        {
            let taken = newest.edges.split_off(ROUND - steps);
            let path = newest.path;
            let climbed = newest.climbed + 1;
            steps += taken.size();
            self.pending.pop_if(|newest| newest.edges.size() == 0);
            self.entrances.follow(cpu, taken, path, hits, &mut self.arrivals);
            self.climbs.resize(self.arrivals.len(), climbed);
        }
        steps
    }

    /// Adds the edges into each arrival to the pending ones. Returns `false` if the file proves to be
    /// damaged, because a path has a dead end or is too long.
    #[inline(always)]
    fn look_up_edges(&mut self, cpu: Cpu) -> bool {
        for arrival in &self.arrivals {
            self.located.push(self.entrances.locate(arrival.state));
        }
        let arrivals = self.arrivals.iter().zip(&self.climbs).zip(self.located.drain(..));
        for ((&Arrival { state, path }, &climbed), located) in arrivals {
            let before = self.pending.len();
            self.entrances.edges_into(
                cpu,
                state,
                located,
                self.trail.reach(climbed),
                #[inline(always)]
                |edges| {
                    if edges.size() > 0 {
                        self.waiting = self.waiting.saturating_add(edges.size());
                        self.pending.push(Pending { edges, path, climbed });
                    }
                },
            );
            let too_many = self.pending.len() as u64 > ROUND * (self.automaton.edges() + 1);
            if self.pending.len() == before || climbed >= self.automaton.longest_key() || too_many {
                return false;
            }
        }
        true
    }
}
