//! The keys as one graph, whichever form they are stored in.
//!
//! A [`Vertex`] is a flat record or a packed state. Opened, either is a [`Fork`]: a stem, which for
//! a state is empty, and then some slots. Every query is written once against that trait, and
//! [`with_fork!`] compiles each of its steps for both.

use alloc::vec::Vec;

use super::text::Text;
use crate::automaton::{Automaton, OpenState, Slot};
use crate::flat::{Flat, Record, Vertex};
use crate::succinct::Cpu;

#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub automaton: &'a Automaton<'a>,
    /// The file's flat form, whose table leads from states to `records`.
    pub flat: &'a Flat<'a>,
    /// The file's records, or those that a query has decoded for itself.
    pub records: &'a [u8],
    pub root: Vertex,
    /// Whether forks know how many keys are below their slots.
    pub counts_keys: bool,
}

/// Opens `$vertex` of `$graph` as `$fork`, and evaluates `$body`. With `saved`, it opens a vertex
/// again from what [`Fork::saved`] returned.
macro_rules! with_fork {
    ($graph:expr, $cpu:expr, $vertex:expr, |$fork:ident| $body:expr) => {
        match $graph.record($cpu, $vertex) {
            Some($fork) => $body,
            None => {
                let $fork = $graph.state($cpu, $vertex);
                $body
            }
        }
    };
    ($graph:expr, $cpu:expr, $vertex:expr, saved $saved:expr, |$fork:ident| $body:expr) => {
        if $vertex.address() < $graph.records.len() as u64 {
            let $fork = $graph.saved_record($cpu, $vertex, $saved);
            $body
        } else {
            let $fork = $graph.saved_state($cpu, $vertex, $saved);
            $body
        }
    };
}

pub(super) use with_fork;

impl<'a> Graph<'a> {
    /// The record of `vertex`, unless it is a state.
    #[inline(always)]
    pub fn record(&self, cpu: Cpu, vertex: Vertex) -> Option<FlatFork<'a>> {
        Some(FlatFork { cpu, record: Record::open(self.records, vertex)? })
    }

    /// The state of `vertex`. If there is no such state, the fork has no slots.
    #[inline(always)]
    pub fn state(&self, cpu: Cpu, vertex: Vertex) -> PackedFork<'a> {
        self.automaton.prefetch(cpu, vertex.state(), false);
        PackedFork { flat: self.flat, state: self.automaton.open(cpu, vertex.state()) }
    }

    #[inline(always)]
    pub fn saved_record(&self, cpu: Cpu, vertex: Vertex, saved: u64) -> FlatFork<'a> {
        FlatFork { cpu, record: Record::reopen(self.records, vertex, saved) }
    }

    #[inline(always)]
    pub fn saved_state(&self, cpu: Cpu, vertex: Vertex, saved: u64) -> PackedFork<'a> {
        PackedFork { flat: self.flat, state: self.automaton.reopen(cpu, vertex.state(), saved) }
    }

    /// Starts loading what opening `vertex` will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, vertex: Vertex) {
        if vertex.address() < self.records.len() as u64 {
            cpu.prefetch(self.records, vertex.address());
            cpu.prefetch(self.records, vertex.address() + 32);
        } else {
            self.automaton.prefetch(cpu, vertex.state(), false);
        }
    }

    /// The stem of `vertex`.
    pub fn stem(&self, vertex: Vertex) -> &'a [u8] {
        Record::open(self.records, vertex).map_or(&[], |record| record.stem())
    }

    /// No path is longer than this, and the size of the file bounds it.
    #[inline(always)]
    pub fn longest_key(&self) -> usize {
        self.automaton.longest_key()
    }
}

/// An open vertex: a path without branches, its *stem*, and the slots at the end of that path.
///
/// The slots are numbered from 0. If a key ends after the stem, the first is the *accept mark*. The
/// others are the edges, by ascending label.
pub(super) trait Fork {
    /// An edge whose target has not been looked up yet.
    type Link: Copy;

    /// Whether [`accepts`](Self::accepts) costs nothing.
    const KNOWS_ACCEPTS: bool;

    /// What it takes to open the same vertex again without a load.
    fn saved(&self) -> u64;

    fn stem(&self) -> &[u8];

    fn stem_len(&self) -> usize;

    fn append_stem(&self, key: &mut Vec<u8>);

    /// Whether the stem stands at `at` in `text`, which has room for it there.
    fn stem_is_at(&self, text: &Text<'_>, at: usize) -> bool;

    fn slots(&self) -> usize;

    fn accepts(&self) -> bool;

    /// The label and the link in `slot`, unless that is the accept mark.
    fn edge(&self, slot: usize) -> Option<(u8, Self::Link)>;

    /// The slot and the link of the edge with `label`.
    fn find(&self, label: u8) -> Option<(usize, Self::Link)>;

    fn target(&self, link: Self::Link) -> Vertex;

    /// The number of keys through the slots before `slot`, which exists.
    fn keys_before(&self, slot: usize) -> u64;

    /// The same, and the number through `slot` itself, given that of `all` slots together.
    fn keys_around(&self, slot: usize, all: u64) -> (u64, u64);

    /// The slot that key number `rank` below this fork takes, and the keys before that slot.
    fn slot_of_rank(&self, rank: u64) -> (usize, u64);

    /// The number of slots that come before an edge with `label`.
    fn slots_before(&self, label: u8) -> usize {
        let is_before = |slot| self.edge(slot as usize).is_none_or(|(other, _)| other < label);
        crate::succinct::partition_point(0..self.slots() as u64, is_before) as usize
    }
}

pub(super) struct FlatFork<'a> {
    cpu: Cpu,
    record: Record<'a>,
}

impl FlatFork<'_> {
    /// The slot of the first edge.
    #[inline(always)]
    fn first_edge(&self) -> usize {
        self.record.accepts().into()
    }
}

impl Fork for FlatFork<'_> {
    /// The edge's number.
    type Link = usize;

    const KNOWS_ACCEPTS: bool = true;

    #[inline(always)]
    fn saved(&self) -> u64 {
        self.record.saved()
    }

    #[inline(always)]
    fn stem(&self) -> &[u8] {
        self.record.stem()
    }

    #[inline(always)]
    fn stem_len(&self) -> usize {
        self.record.stem_len()
    }

    #[inline(always)]
    fn append_stem(&self, key: &mut Vec<u8>) {
        self.record.append_stem(key);
    }

    #[inline(always)]
    fn stem_is_at(&self, text: &Text<'_>, at: usize) -> bool {
        let (len, mut compared) = (self.stem_len(), 0);
        loop {
            let difference = self.record.stem_word(compared) ^ text.word(at + compared);
            if len - compared <= 8 {
                return difference & !u64::MAX.unbounded_shl(8 * (len - compared) as u32) == 0;
            } else if difference != 0 {
                return false;
            }
            compared += 8;
        }
    }

    #[inline(always)]
    fn slots(&self) -> usize {
        self.first_edge() + self.record.degree()
    }

    #[inline(always)]
    fn accepts(&self) -> bool {
        self.record.accepts()
    }

    #[inline(always)]
    fn edge(&self, slot: usize) -> Option<(u8, usize)> {
        let edge = slot.checked_sub(self.first_edge())?;
        Some((self.record.label(edge), edge))
    }

    #[inline(always)]
    fn find(&self, label: u8) -> Option<(usize, usize)> {
        let edge = self.record.find(self.cpu, label)?;
        Some((self.first_edge() + edge, edge))
    }

    #[inline(always)]
    fn target(&self, edge: usize) -> Vertex {
        self.record.target(edge)
    }

    #[inline(always)]
    fn keys_before(&self, slot: usize) -> u64 {
        slot.checked_sub(self.first_edge()).map_or(0, |edge| self.record.keys_before(edge))
    }

    #[inline(always)]
    fn keys_around(&self, slot: usize, all: u64) -> (u64, u64) {
        let (before, next) = (self.keys_before(slot), self.keys_before(slot + 1));
        let end = core::hint::select_unpredictable(slot + 1 < self.slots(), next, all);
        (before, end.wrapping_sub(before))
    }

    #[inline(always)]
    fn slot_of_rank(&self, rank: u64) -> (usize, u64) {
        if rank == 0 {
            return (0, 0);
        }
        let edge = self.record.edge_of_rank(self.cpu, rank);
        (self.first_edge() + edge, self.record.keys_before(edge))
    }
}

pub(super) struct PackedFork<'a> {
    flat: &'a Flat<'a>,
    pub state: OpenState<'a>,
}

impl Fork for PackedFork<'_> {
    type Link = Slot;

    const KNOWS_ACCEPTS: bool = false;

    #[inline(always)]
    fn saved(&self) -> u64 {
        self.state.saved()
    }

    #[inline(always)]
    fn stem(&self) -> &[u8] {
        &[]
    }

    #[inline(always)]
    fn stem_len(&self) -> usize {
        0
    }

    #[inline(always)]
    fn append_stem(&self, _: &mut Vec<u8>) {}

    #[inline(always)]
    fn stem_is_at(&self, _: &Text<'_>, _: usize) -> bool {
        true
    }

    #[inline(always)]
    fn slots(&self) -> usize {
        self.state.len() as usize
    }

    #[inline(always)]
    fn accepts(&self) -> bool {
        self.state.accepts()
    }

    #[inline(always)]
    fn edge(&self, slot: usize) -> Option<(u8, Slot)> {
        let slot = self.state.slot(slot as u64);
        Some((slot.symbol.label()?, slot))
    }

    #[inline(always)]
    fn find(&self, label: u8) -> Option<(usize, Slot)> {
        self.state.find(label).map(|(slot, link)| (slot as usize, link))
    }

    /// Only a back edge is likely to enter a state that is in the table.
    #[inline(always)]
    fn target(&self, link: Slot) -> Vertex {
        let state = self.state.target(link);
        if link.symbol.is_tree() { state.into() } else { self.flat.vertex_of(state) }
    }

    #[inline(always)]
    fn keys_before(&self, slot: usize) -> u64 {
        if slot == 0 {
            return 0;
        }
        self.state.sizes().map_or(0, |mut sizes| sizes.sum(slot as u64))
    }

    #[inline(always)]
    fn keys_around(&self, slot: usize, all: u64) -> (u64, u64) {
        if self.slots() > 1
            && let Some(mut sizes) = self.state.sizes()
        {
            let before = sizes.sum(slot as u64);
            let is_last = slot + 1 >= self.slots();
            return (before, if is_last { all.wrapping_sub(before) } else { sizes.read() });
        }
        (0, all)
    }

    #[inline(always)]
    fn slot_of_rank(&self, rank: u64) -> (usize, u64) {
        let (mut slot, mut rest) = (0, rank);
        if rank > 0
            && self.slots() > 1
            && let Some(mut sizes) = self.state.sizes()
        {
            while slot + 1 < self.slots()
                && let Some(less) = rest.checked_sub(sizes.read())
            {
                (slot, rest) = (slot + 1, less);
            }
        }
        (slot, rank - rest)
    }
}
