//! The packed automaton, which every dictionary file has. All queries are built on
//! three things that it can do: step along an edge, step back, and find the states that a pattern reaches.
//!
//! Each state has a *slot* for each of its edges, after one more if a key ends there. A slot holds
//! only a *symbol*: a label, and whether the edge is a tree edge or a back edge. Where the edge leads
//! follows from the slot's *position*, which is where it would be if all slots were sorted by symbol.
//! For the keys `000`, `001`, `01`, `100`, `101` and `11`, with a quote on back edges:
//!
//! ```text
//! state      | 0     | 1     | 2     | 3      | 4     |     shape
//! slot         0  1    2  3    4  5    6        7  8
//! symbol       0  1    0  1'   0  1'   accept   0' 1'       symbols
//! position     0  3    1  5    2  6    8        4  7
//! target       1  4    2  3    3  3             2  3
//! ```
//!
//! The tree edge at position `p` enters state `p + 1`, so it needs no pointer. The back edges follow
//! from position 4 on, and their targets are listed in that order: 2, 3, 3, 3.
//!
//! | file | job |
//! |---|---|
//! | `shape`, `symbols`, `back_edges`, `landmarks` | one section each, with its encoder |
//! | `forward`, `many_patterns` | the forward pass of a substring search |
//! | `backward`, `entrances` | the backward pass, from states to keys |
//! | `counts` | counting the hits of a pattern without that pass |
//! | `decode`, `encode`, `verify` | the whole automaton at once |
//!
//! `docs/design.md` explains the idea and has a glossary, and `spec/dictionary.md` defines the bytes.
//!
//! On a damaged file every operation here still ends, and may return states and positions that do not
//! exist. Those can be passed back in safely, which is why the arithmetic wraps. Only a walk can go on
//! for ever, so each walk is bounded by [`Automaton::longest_key`].

mod back_edges;
mod backward;
mod chains;
mod counts;
mod decode;
mod encode;
mod entrances;
mod forward;
mod landmarks;
mod many_patterns;
mod shape;
mod symbol;
mod symbols;
mod verify;

use core::ops::Range;

pub(crate) use backward::{Arrival, BackwardPass, EdgeSet, Ends, Entrances, Hits};
pub(crate) use chains::assign_chains;
pub(crate) use counts::{CountTables, Counts, StateWeight, Weighting};
pub(crate) use decode::DecodedState;
pub(crate) use encode::SlotList;
pub(crate) use entrances::PackedEntrances;
pub(crate) use forward::{Reach, Trail};
pub(crate) use landmarks::{IdRange, Landmarks};
pub(crate) use many_patterns::{BranchingPass, OpenTip, Tip};
pub(crate) use shape::MAX_SLOTS;
pub(crate) use symbol::{Edge, Position, Slot, State, Symbol};
pub(crate) use symbols::SymbolCoding;
pub(crate) use verify::PlainAutomaton;

use crate::Result;
use crate::container::{Encoded, Sections};
use crate::meter::Steps;
use crate::succinct::planes::SPAN;
use crate::succinct::{Cpu, GammaInts, GammaReader, dispatch};
use back_edges::BackEdges;
use shape::Shape;
use symbols::{Cell, Symbols};

/// The most states and slots that the format allows.
pub(crate) const MAX_STATES: u64 = u32::MAX as u64;
pub(crate) const MAX_STORED_SLOTS: u64 = 1 << 33;

/// A smaller automaton stays in the CPU's inner caches, where prefetching only costs time.
const PREFETCHED_SLOTS: u64 = 3 << 17;

/// The low bits of a [bookmark](OpenState::saved), which hold a number of slots.
const BOOKMARK_LEN_BITS: u32 = 9;

/// The counts that describe a whole automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub keys: u64,
    pub trie_nodes: u64,
    pub longest_key: u64,
    pub width: u64,
}

/// The sections of the packed form, borrowed from the file.
pub(crate) struct Automaton<'a> {
    pub summary: Summary,
    shape: Shape<'a>,
    symbols: Symbols<'a>,
    slot_count: u64,
    back_edges: BackEdges<'a>,
    /// For each slot but a state's last, the number of keys through it. A key's id is the sum over
    /// the slots that its path passes by. Absent if the dictionary has no ids.
    sizes: Option<GammaInts<'a>>,
    landmarks: Option<Landmarks<'a>>,
}

/// A state whose slots have been found.
#[derive(Clone, Copy)]
pub(crate) struct OpenState<'a> {
    automaton: &'a Automaton<'a>,
    cpu: Cpu,
    state: State,
    /// Its slots are `first..first + len`.
    first: u64,
    len: u64,
    /// An estimate of `first` that takes fewer loads to get. See [`foreseen`] for its use.
    guess: u64,
}

/// The slots that come before the one which a path takes at some state. The keys through them count
/// towards the path's id. It is a range of indices into [`Automaton::sizes`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Passed {
    first: u64,
    len: u64,
}

impl<'a> Automaton<'a> {
    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let symbols = Symbols::read(sections)?;
        let slots = symbols.len();
        let shape =
            sections.read_encoded("shape", Self::ENCODING, |fields| Shape::read(fields, slots))?;
        let states = shape.states();
        let summary = sections.read("summary", |fields| {
            Ok(Summary {
                keys: fields.u64()?,
                trie_nodes: fields.u64()?,
                longest_key: fields.at_most(states.saturating_sub(1), "the longest key")?,
                width: fields.u64()?,
            })
        })?;
        Ok(Self {
            summary,
            shape,
            symbols,
            slot_count: slots,
            back_edges: sections.read_encoded("chains", Self::ENCODING, |fields| {
                BackEdges::read(fields, states, slots)
            })?,
            sizes: sections
                .read_optional("ids", |fields| GammaInts::read(fields, slots - states))?,
            landmarks: sections.read_optional("marks", |fields| Landmarks::read(fields, states))?,
        })
    }

    #[inline(always)]
    pub fn has_ids(&self) -> bool {
        self.sizes.is_some()
    }

    /// The number of states: none if there are no keys.
    #[inline(always)]
    pub fn states(&self) -> u64 {
        self.shape.states()
    }

    #[inline(always)]
    fn tree_edges(&self) -> u64 {
        self.states().saturating_sub(1)
    }

    pub fn slot_count(&self) -> u64 {
        self.slot_count
    }

    /// Whether its symbols are in a wavelet tree, which makes every step several times as slow.
    pub fn has_wavelet_tree(&self) -> bool {
        matches!(self.symbols, Symbols::Wavelet(_))
    }

    /// The section of its symbols in planes, unless they are in planes already.
    pub fn symbols_to_planes(&self) -> Result<Option<Encoded>> {
        self.symbols.to_planes()
    }

    pub fn edges(&self) -> u64 {
        self.tree_edges() + self.back_edges.len()
    }

    /// No path is longer than this, and the size of the file bounds it.
    #[inline(always)]
    pub fn longest_key(&self) -> usize {
        usize::try_from(self.summary.longest_key).unwrap_or(usize::MAX)
    }

    /// The steps after which a query starts to remember the states that it has been through.
    ///
    /// Memoizing is slow, and in an ordinary dictionary no query takes this many steps. But a small
    /// file can represent a trie of 2^60 nodes, and only memoizing keeps a query on such a file
    /// polynomial in its size.
    pub fn steps_before_memoizing(&self) -> Steps {
        /// A word list with many inflections has about ten trie nodes for each slot.
        const STEPS_FOR_A_SLOT: u64 = 16;
        Steps(self.slot_count()) * STEPS_FOR_A_SLOT
    }

    /// Starts loading what opening `state` and a step from it will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, state: State) {
        if self.slot_count >= PREFETCHED_SLOTS {
            self.prefetch_state(cpu, state);
        }
    }

    /// Like [`prefetch`](Self::prefetch), however small the automaton is.
    #[inline(always)]
    fn prefetch_state(&self, cpu: Cpu, state: State) {
        self.shape.prefetch(cpu, state);
        self.symbols.prefetch(cpu, self.shape.guess(state));
    }

    /// Finds the slots of `state`. One that does not exist has none.
    #[inline(always)]
    pub fn open(&self, cpu: Cpu, state: State) -> OpenState<'_> {
        let guess = self.shape.guess(state);
        let (first, len) = self.shape.slots(cpu, state);
        OpenState { automaton: self, cpu, state, first, len, guess }
    }

    /// Makes an open state again from what [`OpenState::saved`] returned, without a load.
    #[inline(always)]
    pub fn reopen(&self, cpu: Cpu, state: State, saved: u64) -> OpenState<'_> {
        let first = saved >> BOOKMARK_LEN_BITS;
        let len = saved % (1 << BOOKMARK_LEN_BITS);
        OpenState { automaton: self, cpu, state, first, len, guess: first }
    }

    /// The state that the edge in `slot` enters.
    #[inline(always)]
    pub fn target(&self, cpu: Cpu, slot: Slot) -> State {
        if slot.symbol.is_tree() {
            State(slot.position.0.wrapping_add(1))
        } else {
            self.back_edges.target(cpu, slot.position.0.wrapping_sub(self.tree_edges()))
        }
    }

    /// Starts loading what [`keys_in`](Self::keys_in) will read.
    #[inline(always)]
    pub fn prefetch_sizes(&self, cpu: Cpu, passed: Passed) {
        if let Some(sizes) = &self.sizes {
            sizes.prefetch(cpu, passed.first);
        }
    }

    /// The number of keys through the slots `passed`, if there are ids.
    #[inline(always)]
    pub fn keys_in(&self, cpu: Cpu, passed: Passed) -> u64 {
        let Some(sizes) = &self.sizes else { return 0 };
        sizes.iter_from(cpu, passed.first).sum(passed.len)
    }

    /// The slots of all the states in `range`, which lie together.
    #[inline(always)]
    fn slots(&self, cpu: Cpu, range: &Range<u64>) -> Range<u64> {
        // As a loop, the lookup is compiled into each caller once and not twice.
        let mut bounds = [range.start, range.end];
        for bound in &mut bounds {
            let exists = *bound < self.states();
            *bound = if exists { self.shape.slots(cpu, State(*bound)).0 } else { self.slot_count };
        }
        bounds[0]..bounds[1]
    }

    /// The positions of those of `slots` that hold `symbol`.
    #[inline(always)]
    fn positions(&self, cpu: Cpu, slots: &Range<u64>, symbol: Symbol) -> Range<u64> {
        if slots.is_empty() { 0..0 } else { self.symbols.ranks(cpu, symbol, slots.clone()) }
    }

    /// The first half of a step back: which block holds the slot at `position`. It also starts
    /// loading what [`source`](Self::source) reads for the second half.
    #[inline(always)]
    fn cell(&self, cpu: Cpu, position: Position) -> Option<Cell> {
        let cell = self.symbols.cell(cpu, position)?;
        if self.slot_count >= PREFETCHED_SLOTS {
            self.symbols.prefetch(cpu, cell.guess());
            self.shape.prefetch_owner(cpu, cell.guess());
        }
        Some(cell)
    }

    /// The state that has the slot of `cell`, and that slot's number among the state's.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn source(&self, cpu: Cpu, cell: Cell) -> Option<(OpenState<'_>, u64)> {
        let slot = self.symbols.select(cpu, cell)?;
        let (state, is_only_slot) = self.shape.owner(cpu, slot)?;
        let (first, len) = if is_only_slot { (slot, 1) } else { self.shape.slots(cpu, state) };
        let open = OpenState { automaton: self, cpu, state, first, len, guess: slot };
        let index = slot.wrapping_sub(first);
        (index < len).then_some((open, index))
    }
}

impl<'a> OpenState<'a> {
    /// The number of slots: one for each edge, after the accept mark if there is one.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// What its slot number `index` holds.
    #[inline(always)]
    pub fn slot(&self, index: u64) -> Slot {
        let symbols = &self.automaton.symbols;
        let index = self.first.wrapping_add(index);
        let guess = self.guess;
        dispatch!(self.cpu, move |cpu| symbols.get(cpu, foreseen(index, guess)))
    }

    /// The label in its slot number `index`, for less than [`slot`](Self::slot) takes.
    #[inline(always)]
    pub fn label(&self, index: u64) -> Option<u8> {
        self.automaton.symbols.label(self.cpu, self.first.wrapping_add(index))
    }

    /// The state that the edge in `slot`, one of its own, enters.
    #[inline(always)]
    pub fn target(&self, slot: Slot) -> State {
        self.automaton.target(self.cpu, slot)
    }

    /// Its first slot and its number of slots, packed into one number for [`Automaton::reopen`].
    #[inline(always)]
    pub fn saved(&self) -> u64 {
        self.first << BOOKMARK_LEN_BITS | self.len
    }

    /// Its slots before number `index`.
    #[inline(always)]
    pub fn passed(&self, index: u64) -> Passed {
        // Each earlier state has a size for every slot but its last.
        Passed { first: self.first.wrapping_sub(self.state.0), len: index }
    }

    /// The number of keys through each slot but the last, if there are ids.
    #[inline(always)]
    pub fn sizes(&self) -> Option<GammaReader<'a>> {
        Some(self.automaton.sizes.as_ref()?.iter_from(self.cpu, self.passed(0).first))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn accepts(&self) -> bool {
        self.len > 0 && self.automaton.symbols.is_accept(self.cpu, foreseen(self.first, self.guess))
    }

    /// The edge with `label`, and its number among the slots.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn find(&self, label: u8) -> Option<(u64, Slot)> {
        self.automaton.symbols.find(self.cpu, foreseen(self.first, self.guess), self.len, label)
    }
}

/// Returns `slot` unchanged, in a way that lets the CPU start on the symbols sooner.
///
/// To load a slot's symbols, only the number of its span is needed, and `guess` nearly always lies in
/// the same span. So this takes that number from `guess`, behind a branch that checks it. The CPU
/// predicts the branch, and loads the symbols while it is still working out `slot` itself.
#[inline(always)]
fn foreseen(slot: u64, guess: u64) -> u64 {
    /// The compiler cannot see through this, and so has to keep the branch.
    #[cold]
    #[inline(never)]
    fn span_of(slot: u64) -> u64 {
        core::hint::black_box(slot) / SPAN
    }
    let span = if guess / SPAN == slot / SPAN { guess / SPAN } else { span_of(slot) };
    span << SPAN.ilog2() | (slot % SPAN)
}
