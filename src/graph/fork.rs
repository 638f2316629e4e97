//! The keys as one graph, whichever form they are stored in.
//!
//! A [`Vertex`] is a flat record or a packed state. Opened, either is a [`Fork`]: a stem, which for
//! a state is empty, and then some slots. Every query is written once against that trait, and
//! [`with_fork!`] compiles each of its steps for both.

use crate::automaton::{Automaton, OpenState, Slot};
use crate::flat::{Flat, Record, Records, Stem, Vertex};
use crate::succinct::{Cpu, dispatch};
use crate::support::words::WordReader;

#[derive(Clone, Copy)]
pub(crate) struct Graph<'a> {
    pub automaton: &'a Automaton<'a>,
    /// The file's flat form, whose table leads from states to `records`.
    pub flat: &'a Flat<'a>,
    /// The file's records, or those that a query has decoded for itself.
    pub records: Records<'a>,
    pub root: Vertex,
    /// Whether forks know how many keys are below their slots.
    pub counts_keys: bool,
}

/// Opens `$vertex` of `$graph` as `$fork`, and evaluates `$body`. With `saved`, it opens a vertex
/// again from its [`Outline::saved`].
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
        match $graph.saved_record($cpu, $vertex, $saved) {
            Some($fork) => $body,
            None => {
                let $fork = $graph.saved_state($cpu, $vertex, $saved);
                $body
            }
        }
    };
}

pub(crate) use with_fork;

impl<'a> Graph<'a> {
    /// The record of `vertex`, unless it is a state.
    #[inline(always)]
    pub fn record(&self, cpu: Cpu, vertex: Vertex) -> Option<FlatFork<'a>> {
        Some(FlatFork { cpu, record: self.records.open(vertex)? })
    }

    #[inline(always)]
    pub fn saved_record(&self, cpu: Cpu, vertex: Vertex, saved: u64) -> Option<FlatFork<'a>> {
        Some(FlatFork { cpu, record: self.records.reopen(vertex, saved)? })
    }

    /// The state of `vertex`. If there is no such state, the fork has no slots.
    #[inline(always)]
    pub fn state(&self, cpu: Cpu, vertex: Vertex) -> PackedFork<'a> {
        self.automaton.prefetch(cpu, vertex.state());
        PackedFork { flat: self.flat, state: self.automaton.open(cpu, vertex.state()) }
    }

    #[inline(always)]
    pub fn saved_state(&self, cpu: Cpu, vertex: Vertex, saved: u64) -> PackedFork<'a> {
        PackedFork { flat: self.flat, state: self.automaton.reopen(cpu, vertex.state(), saved) }
    }

    /// Starts loading what opening `vertex` will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, vertex: Vertex) {
        if vertex.address() < self.records.bytes.len() as u64 {
            cpu.prefetch(self.records.bytes, vertex.address());
            cpu.prefetch(self.records.bytes, vertex.address() + 32);
        } else {
            self.automaton.prefetch(cpu, vertex.state());
        }
    }

    /// Starts loading the record of `vertex` and the bytes before it, where the records below it
    /// are unless other paths share them.
    #[inline(always)]
    pub fn prefetch_subtree(&self, cpu: Cpu, vertex: Vertex) {
        for offset in [48, 112, -64, -128] {
            cpu.prefetch(self.records.bytes, vertex.address().wrapping_add_signed(offset));
        }
    }

    #[inline(always)]
    pub fn outline(&self, cpu: Cpu, vertex: Vertex) -> Outline<'a> {
        match self.record(cpu, vertex) {
            Some(fork) => Outline {
                stem: fork.record.stem(),
                slots: fork.slots(),
                saved: fork.record.saved(),
            },
            None => {
                let Outline { slots, saved, .. } = self.state(cpu, vertex).outline();
                Outline { stem: Stem::NONE, slots, saved }
            }
        }
    }

    /// Like [`outline`](Self::outline), for callers that are not worth a copy of its code.
    pub fn outline_of(&self, vertex: Vertex) -> Outline<'a> {
        dispatch!(|cpu| self.outline(cpu, vertex))
    }

    /// Where the edge with `label`, or else the accept mark, belongs among the slots of `vertex`.
    pub fn place_of(&self, vertex: Vertex, saved: u64, label: Option<u8>) -> Place<'a> {
        dispatch!(|cpu| with_fork!(self, cpu, vertex, saved saved, |fork| {
            let Some(label) = label else {
                return Place { slots_before: 0, is_there: fork.accepts(), child: None };
            };
            let Some((slot, link)) = fork.find(label) else {
                return Place { slots_before: fork.slots_before(label), is_there: false, child: None };
            };
            let child = fork.target(link);
            Place { slots_before: slot, is_there: true, child: Some((child, self.outline_of(child))) }
        }))
    }

    /// The stem of `vertex`.
    pub fn stem(&self, vertex: Vertex) -> &'a [u8] {
        self.records.open(vertex).map_or(&[], |record| record.stem().bytes())
    }

    /// No path is longer than this, and the size of the file bounds it.
    #[inline(always)]
    pub fn longest_key(&self) -> usize {
        self.automaton.longest_key()
    }
}

/// What a walk needs to know of a vertex in order to enter it.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    pub stem: Stem<'a>,
    pub slots: u16,
    /// A number with which [`with_fork!`] can open the same vertex again more cheaply.
    pub saved: u64,
}

/// The place of a slot that a fork may or may not have.
pub(crate) struct Place<'a> {
    pub slots_before: u16,
    pub is_there: bool,
    /// Where it leads, if it is there and is an edge.
    pub child: Option<(Vertex, Outline<'a>)>,
}

/// An open vertex: a path without branches, its *stem*, and the slots at the end of that path.
///
/// The slots are numbered from 0. If a key ends after the stem, the first is the *accept mark*. The
/// others are the edges, by ascending label.
pub(crate) trait Fork {
    /// An edge whose target has not been looked up yet.
    type Link: Copy;

    fn outline(&self) -> Outline<'_>;

    #[inline(always)]
    fn stem(&self) -> Stem<'_> {
        self.outline().stem
    }

    /// Whether the stem stands at `at` in `text`, which has room for it there.
    fn stem_is_at(&self, text: &WordReader<'_>, at: usize) -> bool;

    fn slots(&self) -> u16;

    fn accepts(&self) -> bool;

    /// The label and the link in `slot`, unless that is the accept mark.
    fn edge(&self, slot: u16) -> Option<(u8, Self::Link)>;

    /// The slot and the link of the edge with `label`.
    fn find(&self, label: u8) -> Option<(u16, Self::Link)>;

    fn target(&self, link: Self::Link) -> Vertex;

    /// The number of keys through the slots before `slot`, which exists.
    fn keys_before(&self, slot: u16) -> u64;

    /// The numbers of keys before `slot` and through it. The last slot's is not stored, so this needs
    /// to be told that there are `all` keys below the fork.
    fn keys_around(&self, slot: u16, all: u64) -> (u64, u64);

    /// The edge that key number `rank` of `all` below this fork takes, unless it ends here.
    fn edge_of_rank(&self, rank: u64, all: u64) -> Option<CountedEdge>;

    /// The number of slots that come before an edge with `label`.
    fn slots_before(&self, label: u8) -> u16 {
        let is_before = |slot| self.edge(slot as u16).is_none_or(|(other, _)| other < label);
        crate::support::sorting::partition_point(0..self.slots().into(), is_before) as u16
    }
}

/// An edge, with the number of keys through the slots before it and through itself.
pub(crate) struct CountedEdge {
    pub label: u8,
    pub target: Vertex,
    pub keys_before: u64,
    pub keys: u64,
}

pub(crate) struct FlatFork<'a> {
    cpu: Cpu,
    record: Record<'a>,
}

impl FlatFork<'_> {
    /// The slot of the first edge.
    #[inline(always)]
    fn first_edge(&self) -> u16 {
        self.record.accepts().into()
    }
}

impl Fork for FlatFork<'_> {
    /// The edge's number.
    type Link = u16;

    #[inline(always)]
    fn outline(&self) -> Outline<'_> {
        Outline { stem: self.record.stem(), slots: self.slots(), saved: self.record.saved() }
    }

    #[inline(always)]
    fn stem_is_at(&self, text: &WordReader<'_>, at: usize) -> bool {
        self.record.stem_equals(
            #[inline(always)]
            |offset| text.word(at + offset),
        )
    }

    #[inline(always)]
    fn slots(&self) -> u16 {
        self.first_edge() + self.record.degree()
    }

    #[inline(always)]
    fn accepts(&self) -> bool {
        self.record.accepts()
    }

    #[inline(always)]
    fn edge(&self, slot: u16) -> Option<(u8, u16)> {
        let edge = slot.checked_sub(self.first_edge())?;
        Some((self.record.label(edge), edge))
    }

    #[inline(always)]
    fn find(&self, label: u8) -> Option<(u16, u16)> {
        let edge = self.record.find(self.cpu, label)?;
        Some((self.first_edge() + edge, edge))
    }

    #[inline(always)]
    fn target(&self, edge: u16) -> Vertex {
        self.record.target(edge)
    }

    #[inline(always)]
    fn keys_before(&self, slot: u16) -> u64 {
        slot.checked_sub(self.first_edge()).map_or(0, |edge| self.record.keys_before(edge))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn keys_around(&self, slot: u16, all: u64) -> (u64, u64) {
        slot.checked_sub(self.first_edge())
            .map_or((0, 1), |edge| self.record.keys_around(edge, all))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn edge_of_rank(&self, rank: u64, all: u64) -> Option<CountedEdge> {
        let record = &self.record;
        if rank < record.accepts().into() {
            return None;
        }
        let edge = record.edge_of_rank(self.cpu, rank);
        let (keys_before, keys) = record.keys_around(edge, all);
        Some(CountedEdge {
            label: record.label(edge),
            target: record.target(edge),
            keys_before,
            keys,
        })
    }
}

pub(crate) struct PackedFork<'a> {
    flat: &'a Flat<'a>,
    pub state: OpenState<'a>,
}

impl Fork for PackedFork<'_> {
    type Link = Slot;

    #[inline(always)]
    fn outline(&self) -> Outline<'_> {
        Outline { stem: Stem::NONE, slots: self.slots(), saved: self.state.saved() }
    }

    #[inline(always)]
    fn stem_is_at(&self, _: &WordReader<'_>, _: usize) -> bool {
        true
    }

    #[inline(always)]
    fn slots(&self) -> u16 {
        self.state.len() as u16
    }

    #[inline(always)]
    fn accepts(&self) -> bool {
        self.state.accepts()
    }

    #[inline(always)]
    fn edge(&self, slot: u16) -> Option<(u8, Slot)> {
        let slot = self.state.slot(slot.into());
        Some((slot.symbol.label()?, slot))
    }

    #[inline(always)]
    fn find(&self, label: u8) -> Option<(u16, Slot)> {
        self.state.find(label).map(|(slot, link)| (slot as u16, link))
    }

    /// Only a back edge is likely to enter a state that is in the table.
    #[inline(always)]
    fn target(&self, link: Slot) -> Vertex {
        let state = self.state.target(link);
        if link.symbol.is_tree() { state.into() } else { self.flat.vertex_of(state) }
    }

    #[inline(always)]
    fn keys_before(&self, slot: u16) -> u64 {
        if slot == 0 {
            return 0;
        }
        self.state.sizes().map_or(0, |mut sizes| sizes.sum(slot.into()))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn keys_around(&self, slot: u16, all: u64) -> (u64, u64) {
        if self.slots() > 1
            && let Some(mut sizes) = self.state.sizes()
        {
            let before = sizes.sum(slot.into());
            let is_last = slot + 1 >= self.slots();
            return (before, if is_last { all.wrapping_sub(before) } else { sizes.read() });
        }
        (0, all)
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn edge_of_rank(&self, rank: u64, all: u64) -> Option<CountedEdge> {
        let mut slot = 0;
        let mut keys_before = 0_u64;
        let mut keys = all;
        if self.slots() > 1
            && let Some(mut sizes) = self.state.sizes()
        {
            keys = sizes.read();
            while rank - keys_before >= keys && slot + 1 < self.slots() {
                slot += 1;
                keys_before += keys;
                let is_last = slot + 1 == self.slots();
                keys = if is_last { all.wrapping_sub(keys_before) } else { sizes.read() };
            }
        }
        let (label, link) = self.edge(slot)?;
        Some(CountedEdge { label, target: self.target(link), keys_before, keys })
    }
}
