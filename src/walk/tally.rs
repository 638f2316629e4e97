//! The depth-first walk that counts the hits of a pattern.
//!
//! A tally does not build keys, and takes two shortcuts. First, once the pattern has matched, every
//! key below contains it, so the tally adds their number and backtracks. Second, the count below a
//! vertex depends only on how much of the pattern has matched so far, so the tally caches that
//! count and reuses it at shared vertices.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::slice;

use crate::automaton::{Ends, Weighting};
use crate::flat::Vertex;
use crate::graph::{Fork, Graph, with_fork};
use crate::matcher::{FoldedLiteral, Progress};
use crate::meter::{Meter, POLL_INTERVAL, Steps};
use crate::succinct::{Cpu, dispatch};
use crate::support::hash::hash_words;

/// The number of subtrees in the cache. A table of this size fits in the CPU's cache, and still
/// holds the endings that many keys share.
const RECENT: usize = 1 << 13;
/// The cache is created only after this many steps, because a shorter walk is quicker than clearing
/// it.
const STEPS_BEFORE_REMEMBERING: Steps = Steps(1 << 10);

/// The totals below a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    pub keys: u64,
    /// The weighted number of hits.
    pub count: u64,
}

impl Sum {
    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.keys = self.keys.saturating_add(other.keys);
        self.count = self.count.saturating_add(other.count);
    }
}

/// A vertex, and how much of the pattern had matched when the path reached it.
type Subtree = (Vertex, Progress);

/// A fork on the path.
struct StackFrame {
    subtree: Subtree,
    /// See [`Outline::saved`](crate::graph::Outline::saved).
    saved: u64,
    /// Slots are visited from last to first, because the records below them are stored in that
    /// order.
    slots_left: u16,
    /// The hits along the vertex's stem, and the matcher's progress at the end of the stem.
    hits: u64,
    progress: Progress,
    /// The number of keys below the fork, if the walk skips subtrees.
    keys: u64,
    /// The totals of the slots visited so far.
    sum: Sum,
}

pub(crate) struct Tally<'a> {
    graph: Graph<'a>,
    pattern: FoldedLiteral<'a>,
    weighting: Weighting,
    /// Whether a match implies that all keys below it match, and their number is known.
    skips_subtrees: bool,
    /// The prefixes that have not been counted yet.
    prefixes: slice::Iter<'a, Vec<u8>>,
    meter: &'a Meter,
    path: Vec<StackFrame>,
    /// The totals of the prefixes that have been counted.
    total: Sum,
    memory: Memory,
    steps: u64,
}

impl<'a> Tally<'a> {
    pub fn new(
        graph: Graph<'a>,
        pattern: FoldedLiteral<'a>,
        weighting: Weighting,
        prefixes: &'a [Vec<u8>],
        meter: &'a Meter,
    ) -> Self {
        Self {
            graph,
            pattern,
            weighting,
            skips_subtrees: pattern.literal.ends() == Ends::Anywhere && graph.counts_keys,
            prefixes: prefixes.iter(),
            meter,
            path: Vec::new(),
            total: Sum::default(),
            memory: Memory::default(),
            steps: 0,
        }
    }

    pub fn steps(&self) -> Steps {
        Steps(self.steps)
    }

    /// Runs until the tally has taken `limit` steps in total. Returns `true` if it has finished or
    /// the meter has stopped it.
    pub fn run_until(&mut self, limit: Steps) -> bool {
        while self.steps() < limit {
            let before = self.steps();
            if !self.path.is_empty() {
                self.walk_until(limit.min(before + POLL_INTERVAL));
            } else if let Some(prefix) = self.prefixes.next() {
                self.start(prefix);
            } else {
                return true;
            }
            if !self.meter.charge(self.steps() - before) {
                return true;
            }
        }
        false
    }

    fn start(&mut self, prefix: &[u8]) {
        let Some(node) = self.graph.node(prefix) else { return };
        let above = &prefix[..prefix.len() - node.offset];
        let after = |progress, &byte| self.pattern.after(progress, byte);
        let progress = above.iter().fold(Progress::default(), after);
        self.steps += prefix.len() as u64;
        dispatch!(|cpu| self.enter(cpu, (node.vertex, progress), node.keys));
    }

    /// Continues under the current prefix until the tally has taken `limit` steps in total.
    fn walk_until(&mut self, Steps(limit): Steps) {
        if self.steps() >= STEPS_BEFORE_REMEMBERING && self.memory.recent.is_empty() {
            self.memory.recent = vec![None; RECENT];
        }
        if self.steps() >= self.graph.automaton.steps_before_memoizing() {
            self.memory.all.get_or_insert_default();
        }
        let graph = self.graph;
        dispatch!(|cpu| {
            while let Some(top) = self.path.last()
                && self.steps < limit
            {
                let (vertex, saved) = (top.subtree.0, top.saved);
                match with_fork!(graph, cpu, vertex, saved saved, |fork| self.next_child(&fork)) {
                    Some((subtree, keys)) => self.enter(cpu, subtree, keys),
                    None => self.leave(),
                }
            }
        });
    }

    /// Returns the totals so far, not counting the hits on the current path.
    pub fn found(&self) -> Sum {
        let mut sum = self.total;
        self.path.iter().for_each(|frame| sum.add(frame.sum));
        sum
    }

    /// Adds up the slots of the top `fork` until it finds a child that has to be entered, and
    /// returns that child.
    #[inline(always)]
    fn next_child(&mut self, fork: &impl Fork) -> Option<(Subtree, u64)> {
        let top = self.path.last_mut()?;
        while let Some(slot) = top.slots_left.checked_sub(1) {
            top.slots_left = slot;
            self.steps += 1;
            let Some((label, link)) = fork.edge(slot) else {
                let counts =
                    self.weighting == Weighting::Keys && self.pattern.is_match(top.progress);
                top.sum.add(Sum { keys: 1, count: counts.into() });
                continue;
            };
            let progress = self.pattern.after(top.progress, label);
            let keys = if self.skips_subtrees { fork.keys_around(slot, top.keys).1 } else { 0 };
            if self.skips_subtrees && self.pattern.has_matched(progress) {
                top.sum.add(Sum { keys, count: keys });
                continue;
            }
            let subtree = (fork.target(link), progress);
            match self.memory.get(subtree) {
                Some(sum) => top.sum.add(sum),
                None => return Some((subtree, keys)),
            }
        }
        None
    }

    /// Follows the stem of `subtree`, which has `keys` keys, and pushes its fork.
    #[inline(always)]
    fn enter(&mut self, cpu: Cpu, subtree: Subtree, keys: u64) {
        let (vertex, mut progress) = subtree;
        self.graph.prefetch_subtree(cpu, vertex);
        let outline = self.graph.outline(cpu, vertex);
        let mut hits = u64::from(self.pattern.has_matched(progress));
        for &byte in outline.stem.bytes() {
            progress = self.pattern.after(progress, byte);
            hits += u64::from(self.pattern.has_matched(progress));
        }
        if self.skips_subtrees && hits > 0 {
            self.sum_of_parent().add(Sum { keys, count: keys });
        } else if self.path.len() > self.graph.longest_key() {
            // The path has a cycle, so the file is damaged.
            self.path.clear();
        } else {
            let (saved, slots_left, sum) = (outline.saved, outline.slots, Sum::default());
            let frame = StackFrame { subtree, saved, slots_left, hits, progress, keys, sum };
            self.path.push(frame);
        }
    }

    /// Pops a fork whose slots have all been visited, and adds the hits on its stem.
    #[inline(always)]
    fn leave(&mut self) {
        let Some(StackFrame { subtree, hits, mut sum, .. }) = self.path.pop() else { return };
        let each = match self.weighting {
            Weighting::Nodes => 1,
            // Keys have already been counted at their ends.
            Weighting::Keys => 0,
            Weighting::Occurrences => sum.keys,
        };
        sum.count = sum.count.saturating_add(hits.saturating_mul(each));
        self.memory.insert(subtree, sum);
        self.sum_of_parent().add(sum);
    }

    #[inline(always)]
    fn sum_of_parent(&mut self) -> &mut Sum {
        self.path.last_mut().map_or(&mut self.total, |parent| &mut parent.sum)
    }
}

/// A cache of the totals of earlier subtrees.
#[derive(Default)]
struct Memory {
    /// A hash table in which a new entry overwrites a colliding one.
    recent: Vec<Option<(Subtree, Sum)>>,
    /// A very long walk also keeps every result here. That bounds its time on a small file with
    /// astronomically many keys.
    all: Option<BTreeMap<Subtree, Sum>>,
}

impl Memory {
    #[inline(always)]
    fn place((vertex, progress): Subtree) -> usize {
        let progress = progress.matched as u64 ^ progress.pending.bits();
        hash_words([vertex.address(), progress]) as usize % RECENT
    }

    #[inline(always)]
    fn get(&self, subtree: Subtree) -> Option<Sum> {
        match self.recent.get(Self::place(subtree)) {
            Some(&Some((known, sum))) if known == subtree => Some(sum),
            _ => self.all.as_ref()?.get(&subtree).copied(),
        }
    }

    #[inline(always)]
    fn insert(&mut self, subtree: Subtree, sum: Sum) {
        if let Some(entry) = self.recent.get_mut(Self::place(subtree)) {
            *entry = Some((subtree, sum));
        }
        if let Some(all) = &mut self.all {
            all.insert(subtree, sum);
        }
    }
}
