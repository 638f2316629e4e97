//! The invariants of the back edges.

use alloc::vec::Vec;

use super::block::{Block, MAX_FIRST_BIT_WIDTH, UNIT};
use super::encode::{first_states, samples, shared_states};
use super::{BackEdge, BackEdges};
use crate::succinct::planes::{Marks, PADDING, SPAN};
use crate::succinct::{Bits, Cpu};
use crate::support::verdict::{Verdict, ensure};

impl BackEdges<'_> {
    /// Checks the section, given its decoded `edges` and the number of `states`.
    pub fn verify(&self, states: usize, edges: &[BackEdge]) -> Verdict {
        let shared = shared_states(states, edges);
        let first_states = first_states(edges);
        ensure(shared.len() as u64 == self.shared_states, "the number of shared states is wrong")?;
        let stored = self.entries.iter().map(|entry| entry.first_state.get());
        ensure(stored.eq(first_states.iter().copied()), "a block's first state is wrong")?;
        ensure(self.samples.iter().eq(samples(states as u64, &first_states)), "a sample is wrong")?;

        let mut end = 0;
        let mut opened = 0;
        // The states that were open at the last checkpoint or have opened since.
        let mut open: Vec<(u32, u32)> = Vec::new();
        for (number, edges) in (0..).zip(edges.chunks(SPAN as usize)) {
            let block = self.block(number).ok_or("a block is missing")?;
            let follows = (block.entry.offset.get() as usize).checked_mul(UNIT) == Some(end);
            ensure(follows, "a block does not start where the last ends")?;
            end += block.verify_layout(edges.len() as u64)?;

            let mut stored = Vec::new();
            block.all_states(self.shared_states, &mut stored);
            let (listed, fresh) =
                stored.split_at_checked(block.listed() as usize).ok_or(MALFORMED)?;
            let opening = shared[opened..]
                .iter()
                .take_while(|&&(state, _)| u64::from(state) < block.states().end);
            let right = opening.clone().map(|(state, _)| state).eq(fresh);
            ensure(right, "a block's fresh states are not those that open within it")?;

            let (most_used, older) =
                listed.split_at_checked(block.escape() as usize).ok_or(MALFORMED)?;
            let mut sorted = listed.to_vec();
            sorted.sort_unstable();
            let ordered = older.is_sorted()
                && older.last().is_none_or(|&last| u64::from(last) < block.states().start)
                && sorted.is_sorted_by(|a, b| a < b);
            ensure(ordered, "a block's listed states repeat or are out of order")?;
            let direct = (0..).zip(edges).all(|(lane, edge)| {
                (block.code(Cpu::PORTABLE, lane) < block.escape())
                    == most_used.contains(&edge.target)
            });
            ensure(direct, "a state has two codes in one block")?;
            if self.is_checkpoint(number) {
                open.retain(|&(_, last_block)| u64::from(last_block) >= number);
                let complete = open.iter().all(|(state, _)| sorted.binary_search(state).is_ok());
                ensure(complete, "a checkpoint lacks an open state")?;
            }
            open.extend(opening);
            opened += fresh.len();
        }
        let last =
            self.entries.last().and_then(|entry| (entry.offset.get() as usize).checked_mul(UNIT));
        let padded = last == Some(end) && self.bytes.get(end..) == Some(&[0; PADDING]);
        ensure(padded, "the blocks are not followed by 64 zero bytes")
    }
}

const MALFORMED: &str = "a block's widths or counts are not allowed";

impl Block<'_> {
    /// Checks that the parts of a block of `len` edges fit together, and returns its size in bytes.
    fn verify_layout(&self, len: u64) -> Result<usize, &'static str> {
        let entry = self.entry;
        let narrow = entry.first_bit_width <= MAX_FIRST_BIT_WIDTH
            && entry.second_bit_width.max(entry.listed_bit_width).max(entry.low_bit_width) <= 32;
        ensure(narrow, MALFORMED)?;
        let escapes = Marks::of(Cpu::PORTABLE, self.first_tier(), self.escape());
        let counted = escapes.count(Cpu::PORTABLE, len, false) == entry.escapes.get().into();
        ensure(counted, "a block's number of escapes is wrong")?;

        let highs = self.lists_at()[2];
        let fresh = u64::from(entry.fresh.get());
        let end =
            highs + fresh + ((self.states().end - self.states().start) >> entry.low_bit_width) + 1;
        ensure(
            end.div_ceil(8) + PADDING as u64 <= self.bytes.len() as u64,
            "a block runs past the end",
        )?;
        ensure(Bits(self.bytes).count_ones(highs..end) == fresh, MALFORMED)?;
        Ok((end.div_ceil(8) as usize).next_multiple_of(UNIT))
    }
}
