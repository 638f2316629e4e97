//! Where the back edges lead, and which of them enter a state.
//!
//! Go through all edges by label and source. A state that back edges enter is *shared*, and is *open*
//! from its tree edge to its last back edge. At most `width` states are open at once. So a stretch of
//! back edges has few targets: those that were open before it, and those that open within it.
//!
//! ```text
//! edges in order    T5  b5  T6  T7  b5  b7  T8  b7          T: the tree edge into a state
//! state 5 is open   [----------------]                      b: a back edge into it
//! state 7 is open               [---------------]
//! ```
//!
//! The back edges are cut into [blocks](block) of 512, and each block numbers its own targets.

mod block;
mod encode;
mod verify;

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::State;
use crate::Result;
use crate::container::Fields;
use crate::succinct::planes::{Marks, SPAN, code_at};
use crate::succinct::{Cpu, PackedInts, dispatch};
use crate::support::sorting::partition_point;
use block::{Block, BlockEntry};
pub(super) use encode::BackEdge;

/// The states between two samples.
const SAMPLED: u64 = 2048;
/// Up to this many back edges are read one by one, which is then faster than comparing planes.
const FEW: u64 = 6;
/// The cache lines of a typical block.
const PREFETCHED_LINES: u64 = 10;

#[derive(Clone, Copy)]
pub(super) struct BackEdges<'a> {
    len: u64,
    shared_states: u64,
    /// The number of blocks between *checkpoints*. A checkpoint lists every state that is open at
    /// its start, whether it is used or not. So a search for the edges into a state can stop at a
    /// checkpoint that lacks the state.
    checkpoint_gap: u64,
    /// One for each block, and then one that marks the end.
    entries: &'a [BlockEntry],
    bytes: &'a [u8],
    /// For every 2,048th state, the last entry whose first state is not after it.
    samples: PackedInts<'a>,
}

impl<'a> BackEdges<'a> {
    pub fn read(fields: &mut Fields<'a>, states: u64, slots: u64) -> Result<Self> {
        let len = fields.at_most(slots, "the number of back edges")?;
        let shared_states = fields.at_most(len.min(states), "the number of shared states")?;
        let checkpoint_gap = fields.u64()?;
        fields.require(
            checkpoint_gap.is_power_of_two(),
            "the gap between checkpoints is not allowed",
        )?;
        let entries = fields.array(len.div_ceil(SPAN) + 1)?;
        let bytes = fields.blob()?;
        let samples = PackedInts::read(fields)?;
        fields.require(samples.len() == states / SAMPLED + 2, "a state's block is not sampled")?;
        Ok(Self { len, shared_states, checkpoint_gap, entries, bytes, samples })
    }

    /// The number of back edges.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn shared_states(&self) -> u64 {
        self.shared_states
    }

    #[inline(always)]
    fn block(&self, number: u64) -> Option<Block<'a>> {
        let [entry, next] = self.entries.get(usize::try_from(number).ok()?..)?.first_chunk()?;
        Some(Block::new(self.bytes, entry, next))
    }

    #[inline(always)]
    fn is_checkpoint(&self, block: u64) -> bool {
        block & (self.checkpoint_gap - 1) == 0
    }

    /// The number of checkpoints. The first is at the first edge.
    pub fn checkpoints(&self) -> u64 {
        self.len.div_ceil(self.edges_between_checkpoints())
    }

    pub fn edges_between_checkpoints(&self) -> u64 {
        self.checkpoint_gap.saturating_mul(SPAN)
    }

    /// The states that have opened before the block of `checkpoint`.
    pub fn states_before_checkpoint(&self, checkpoint: u64) -> u64 {
        self.block(checkpoint * self.checkpoint_gap).map_or(0, |block| block.states().start)
    }

    /// Starts loading the block of back edge number `edge`.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, edge: u64) {
        let Some(block) = self.block(edge / SPAN) else { return };
        for line in 0..PREFETCHED_LINES {
            cpu.prefetch(block.bytes, 64 * line);
        }
    }

    /// The target of back edge number `edge`.
    #[inline(always)]
    pub fn target(&self, cpu: Cpu, edge: u64) -> State {
        dispatch!(cpu, move |cpu| {
            let Some(block) = self.block(edge / SPAN) else { return State(u64::MAX) };
            self.prefetch(cpu, edge);
            block.state(cpu, block.code(cpu, edge % SPAN))
        })
    }

    /// The target of every back edge, in edge order.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn all_targets(&self) -> Vec<u32> {
        let mut targets = Vec::with_capacity(self.len as usize);
        let mut states = Vec::new();
        for (number, block) in (0..).map_while(|number| Some((number, self.block(number)?))) {
            states.clear();
            block.all_states(self.shared_states, &mut states);
            let codes = block.codes();
            let codes = &codes[..(self.len - number * SPAN).min(SPAN) as usize];
            // No back edge enters the root, so that stands for a code without a state.
            targets
                .extend(codes.iter().map(|&code| states.get(code as usize).copied().unwrap_or(0)));
        }
        targets
    }

    /// Adds up `amounts` by target, and appends the sums of the targets below `limit` to `sums`. The
    /// amounts are those of the edges from number `first` on, which lie in one block.
    #[inline(never)]
    pub fn add_by_target(
        &self,
        cpu: Cpu,
        first: u64,
        amounts: &[u64],
        limit: State,
        sums: &mut Vec<(State, u64)>,
    ) {
        let Some(block) = self.block(first / SPAN) else { return };
        dispatch!(cpu, |cpu| {
            // The fresh states ascend with their codes. The last sum takes all that are too late.
            let wanted = block.listed().min(self.shared_states)
                + block.fresh_below(cpu, limit).0.min(self.shared_states);
            let mut by_code = vec![0_u64; wanted as usize + 1];
            for (&code, &amount) in block.codes()[(first % SPAN) as usize..].iter().zip(amounts) {
                let sum = &mut by_code[wanted.min(code.into()) as usize];
                *sum = sum.wrapping_add(amount);
            }
            for (code, &sum) in (0..wanted).zip(&by_code).filter(|&(_, &sum)| sum != 0) {
                let state = block.state(cpu, code);
                if state < limit {
                    sums.push((state, sum));
                }
            }
        });
    }

    /// The blocks that hold some of `edges`, from block number `first` on. Each comes with its number,
    /// and with the lanes of those edges in it.
    #[inline(always)]
    fn blocks_of(
        &self,
        edges: &Range<u64>,
        first: u64,
    ) -> impl Iterator<Item = (u64, Block<'a>, Range<u64>)> {
        let start = edges.start;
        let end = edges.end.min(self.len);
        let numbers = first.max(start / SPAN)..if start < end { end.div_ceil(SPAN) } else { 0 };
        numbers.map_while(
            #[inline(always)]
            move |number| {
                let lanes = start.saturating_sub(number * SPAN)..(end - number * SPAN).min(SPAN);
                Some((number, self.block(number)?, lanes))
            },
        )
    }

    /// Fills the empty list `found` with the distinct targets of `edges` that are less than `limit`.
    ///
    /// The forward pass uses it to find the states to carry. Each of those is open at the first of the
    /// edges already, and this relies on that to stop early.
    #[inline(never)]
    pub fn targets_below(
        &self,
        cpu: Cpu,
        edges: &Range<u64>,
        limit: State,
        found: &mut Vec<State>,
    ) {
        dispatch!(cpu, |cpu| {
            let add = |found: &mut Vec<State>, state: State| {
                if state < limit
                    && let Err(at) = found.binary_search(&state)
                {
                    found.insert(at, state);
                }
            };
            if edges.end.saturating_sub(edges.start) <= FEW {
                for edge in edges.clone() {
                    add(found, self.target(cpu, edge));
                }
                return;
            }
            for (number, block, lanes) in self.blocks_of(edges, 0) {
                if number == edges.start / SPAN {
                    block.for_each_target_below(cpu, &lanes, limit, |state| add(found, state));
                    continue;
                }
                // Such a target opened before this block, so the block lists it if it uses it.
                let mut any_missing = false;
                for code in 0..block.listed().min(self.shared_states) {
                    let state = block.state(cpu, code);
                    if state < limit && found.binary_search(&state).is_err() {
                        if block.uses(cpu, code, &lanes) {
                            add(found, state);
                        } else {
                            any_missing = true;
                        }
                    }
                }
                if !any_missing && self.is_checkpoint(number) {
                    break;
                }
            }
        });
    }

    /// The block in which `state` opens and its code there, if it is shared.
    #[inline(always)]
    fn home(&self, cpu: Cpu, state: State) -> Option<(u64, u64)> {
        let sample = state.0 / SAMPLED;
        let first = self.samples.get(sample);
        let last = self.samples.get(sample + 1);
        let number = partition_point(
            first.saturating_add(1)..last.saturating_add(1).min(self.entries.len() as u64),
            #[inline(always)]
            |entry| u64::from(self.entries[entry as usize].first_state.get()) <= state.0,
        ) - 1;
        Some((number, self.block(number)?.fresh_code(cpu, state)?))
    }

    /// Calls `found(first, bits)` for those of `edges` that enter `state`. Bit `i` of `bits` stands
    /// for back edge number `first + i`.
    #[inline(always)]
    pub fn for_each_into(
        &self,
        cpu: Cpu,
        state: State,
        edges: &Range<u64>,
        found: &mut dyn FnMut(u64, u64),
    ) {
        if edges.is_empty() {
            return;
        }
        let Some((home, fresh_code)) = self.home(cpu, state) else { return };
        dispatch!(cpu, |cpu| {
            for (number, block, lanes) in self.blocks_of(edges, home) {
                let code = block.listed_code(state).or((number == home).then_some(fresh_code));
                let Some(code) = code else {
                    if self.is_checkpoint(number) {
                        break;
                    }
                    continue;
                };
                let marks = block.lanes_of(cpu, code).within(&lanes);
                for (first, bits) in (number * SPAN..).step_by(64).zip(marks.0) {
                    if bits != 0 {
                        found(first, bits);
                    }
                }
            }
        });
    }
}

impl Block<'_> {
    /// Calls `visit` with each target of the edges at `lanes` that is less than `limit`.
    #[inline(always)]
    fn for_each_target_below(
        &self,
        cpu: Cpu,
        lanes: &Range<u64>,
        limit: State,
        mut visit: impl FnMut(State),
    ) {
        for code in 0..self.escape() {
            let state = self.state(cpu, code);
            if state < limit && self.uses(cpu, code, lanes) {
                visit(state);
            }
        }
        // The codes of the second tier ascend with their states, and the fresh ones come last.
        let first_beyond =
            (self.listed() + self.fresh_below(cpu, limit).0).saturating_sub(self.escape());
        let mut marks =
            Marks::below(self.second_tier(), first_beyond).within(&self.escapes_at(cpu, lanes));
        while let Some(lane) = marks.first() {
            let code = code_at(self.second_tier(), lane);
            visit(self.state(cpu, self.escape() + code));
            marks =
                marks.without(Marks::of(cpu, self.second_tier(), code)).within(&(lane + 1..SPAN));
        }
    }
}
