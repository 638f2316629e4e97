//! The stored automaton: step forwards, step back, and narrow a range of states.
//!
//! `docs/design.md` explains it and `spec/dictionary.md` defines the bytes. On a damaged file every
//! operation here still ends, and returns states and positions that may not exist; those can be
//! passed back in safely. Only a walk can go on for ever, so each walk is bounded by
//! [`Automaton::longest_key`].

mod backward;
mod blocks;
mod cells;
mod chains;
mod gamma;
mod ids;
mod narrow;
mod paths;
mod scan;
mod shape;
mod symbol;
mod verify;
mod wavelet;

use core::ops::Range;

pub(crate) use backward::{Ends, Hit, Walk};
#[cfg(feature = "build")]
pub(crate) use blocks::SlotList;
pub(crate) use ids::{Landmarks, Sizes, Span};
pub(crate) use narrow::Trail;
pub(crate) use paths::count_paths;
pub(crate) use symbol::{Position, Slot, State, Symbol};

use crate::Result;
use crate::container::Sections;
use crate::succinct::Cpu;
use blocks::Blocks;
use cells::Cells;
use chains::Chains;
use wavelet::Wavelet;

/// The counts that describe a whole automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub keys: u64,
    pub trie_nodes: u64,
    pub longest_key: u64,
    pub width: u64,
}

pub(crate) struct Automaton<'a> {
    pub summary: Summary,
    blocks: Blocks<'a>,
    cells: Cells<'a>,
    chains: Chains<'a>,
    /// Absent if the dictionary has no ids.
    pub sizes: Option<Sizes<'a>>,
    landmarks: Option<Landmarks<'a>>,
}

/// A state whose slots have been found.
#[derive(Clone)]
pub(crate) struct OpenState<'a> {
    symbols: Wavelet<'a>,
    slots: Range<u64>,
    block: u64,
    /// The extra slots of the earlier states of its block.
    extras_before: u64,
}

impl<'a> Automaton<'a> {
    /// Writes the sections that every automaton has. `targets` gives every edge's, sorted by label
    /// and source, and a block has `1 << shift` states.
    #[cfg(feature = "build")]
    pub fn write(
        file: &mut crate::container::ContainerWriter,
        summary: Summary,
        slots: &SlotList,
        targets: &[u32],
        shift: u32,
    ) {
        let Summary { keys, trie_nodes, longest_key, width } = summary;
        file.section("summary", |out| {
            [keys, trie_nodes, longest_key, width].into_iter().for_each(|field| out.u64(field))
        });
        let (mut cells, states) = (Vec::new(), slots.degrees.len() as u64);
        file.section("blocks", |out| cells = Blocks::write(out, slots, shift));
        let blocks = states.div_ceil(1 << shift);
        file.section("cells", |out| Cells::write(out, &cells, blocks, slots.symbols.len() as u64));
        file.section("chains", |out| Chains::write(out, states as u32, targets));
    }

    pub fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let blocks = sections.read("blocks", Blocks::read)?;
        let summary = sections.read("summary", |fields| {
            Ok(Summary {
                keys: fields.u64()?,
                trie_nodes: fields.u64()?,
                longest_key: fields.at_most(blocks.states.saturating_sub(1), "the longest key")?,
                width: fields.u64()?,
            })
        })?;
        Ok(Self {
            summary,
            blocks,
            cells: sections.read("cells", |fields| Cells::read(fields, blocks.len()))?,
            chains: sections.read("chains", |fields| Chains::read(fields, blocks.states))?,
            sizes: sections.read_optional("ids", |fields| Sizes::read(fields, blocks.len()))?,
            landmarks: sections
                .read_optional("marks", |fields| Landmarks::read(fields, blocks.states))?,
        })
    }

    /// The number of states: none if there are no keys.
    #[inline(always)]
    pub fn states(&self) -> u64 {
        self.blocks.states
    }

    #[inline(always)]
    fn tree_edges(&self) -> u64 {
        self.states().saturating_sub(1)
    }

    pub fn edges(&self) -> u64 {
        self.tree_edges().saturating_add(self.chains.edges())
    }

    /// No path is longer than this, and the size of the file bounds it.
    #[inline(always)]
    pub fn longest_key(&self) -> usize {
        usize::try_from(self.summary.longest_key).unwrap_or(usize::MAX)
    }

    /// The chain that `state` holds, if back edges enter it.
    pub fn chain(&self, cpu: Cpu, state: State) -> Option<u32> {
        self.chains.of(cpu, state)
    }

    /// Starts loading what [`open`](Self::open) will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, state: State) {
        self.blocks.prefetch(cpu, self.blocks.locate(state).0);
    }

    /// Finds the slots of `state`. One that does not exist has none.
    #[inline(always)]
    pub fn open(&self, cpu: Cpu, state: State) -> OpenState<'a> {
        let (block, within) = self.blocks.locate(state);
        let opened = self.blocks.get(block);
        let slots = if state.0 < self.states() { opened.shape.slots(cpu, within) } else { 0..0 };
        OpenState {
            symbols: opened.symbols,
            extras_before: slots.start.wrapping_sub(within),
            slots,
            block,
        }
    }

    /// The state that the edge in `slot` enters.
    #[inline(always)]
    pub fn target(&self, cpu: Cpu, slot: Slot) -> State {
        if slot.symbol.is_tree() {
            State(slot.position.0.wrapping_add(1))
        } else {
            self.chains.target(cpu, slot.position.0.wrapping_sub(self.tree_edges()))
        }
    }

    /// The position of the first slot with `symbol` from `state` on, or after the last.
    #[inline(never)]
    fn rank(&self, cpu: Cpu, symbol: Symbol, state: State) -> Position {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                let (mut block, within) = self.blocks.locate(state);
                if state.0 >= self.states() {
                    block = self.blocks.len();
                } else if within > 0 {
                    let opened = self.blocks.get(block);
                    if let Some(leaf) = opened.symbols.find(symbol) {
                        return opened.symbols.rank(leaf, opened.shape.slots(cpu, within).start);
                    }
                }
                self.cells.start(cpu, self.cells.find(cpu, symbol, block))
            },
        )
    }

    /// The slot at `position`: its symbol, its state, and its number among that state's slots.
    #[inline(never)]
    fn source(&self, cpu: Cpu, position: Position) -> Option<(Symbol, State, u64, OpenState<'a>)> {
        cpu.enter(
            #[inline(always)]
            |cpu| {
                let (symbol, block) = self.cells.at(cpu, position);
                self.blocks.prefetch(cpu, block);
                let opened = self.blocks.get(block);
                let slot = opened.symbols.select(cpu, opened.symbols.find(symbol)?, position);
                let within = opened.shape.owner(slot, self.blocks.groups());
                let slots = opened.shape.slots(cpu, within);
                let index = slots.contains(&slot).then(|| slot - slots.start)?;
                let extras_before = slots.start.wrapping_sub(within);
                let open = OpenState { symbols: opened.symbols, slots, block, extras_before };
                Some((symbol, State(block << self.blocks.shift | within), index, open))
            },
        )
    }
}

impl OpenState<'_> {
    /// The number of slots: one for each edge, after the accept mark if there is one.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.slots.end.saturating_sub(self.slots.start)
    }

    #[inline(always)]
    pub fn slot(&self, index: u64) -> Slot {
        self.symbols.get(self.slots.start.wrapping_add(index))
    }

    #[inline(always)]
    pub fn accepts(&self) -> bool {
        self.len() > 0 && self.slot(0).symbol.is_accept()
    }

    /// The edge with `label` and its number among the slots, or the number that it would have.
    #[inline(always)]
    pub fn find(&self, label: u8) -> Result<(u64, Slot), u64> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = (low + high) / 2;
            let slot = self.slot(middle);
            let found = slot.symbol.label();
            if found == Some(label) {
                return Ok((middle, slot));
            }
            (low, high) = core::hint::select_unpredictable(
                found < Some(label),
                (middle + 1, high),
                (low, middle),
            );
        }
        Err(low)
    }
}
