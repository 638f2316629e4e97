//! Writing the back edges.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use zerocopy::IntoBytes;

use super::block::{BlockEntry, MAX_FIRST_BIT_WIDTH, UNIT};
use super::{BackEdges, SAMPLED};
use crate::container::FieldsMut;
use crate::succinct::planes::{PADDING, Plane, SPAN, write_planes};
use crate::succinct::{BitsMut, EliasFano, PackedInts, bits_needed};
use crate::support::sorting::sort_rarely;

/// Checkpoints are about one block apart per this many open states. That limits the space that they
/// take, at any bit width.
const OPEN_STATES_PER_BLOCK: usize = 32;

/// A back edge, as the writer has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct BackEdge {
    /// At least 1, and less than `next_state`.
    pub target: u32,
    /// The state that the first tree edge after it enters, in the order of all edges.
    pub next_state: u32,
}

/// The shared states in order, each with the number of the last block that has an edge into it.
pub(super) fn shared_states(states: usize, edges: &[BackEdge]) -> Vec<(u32, u32)> {
    // An entry is one more than that block's number, or 0.
    let mut last_blocks = vec![0; states];
    for (block, edges) in (1..).zip(edges.chunks(SPAN as usize)) {
        for edge in edges {
            last_blocks[edge.target as usize] = block;
        }
    }
    let shared = (0..).zip(last_blocks).filter(|&(_, last)| last > 0);
    shared.map(|(state, last)| (state, last - 1)).collect()
}

/// The first state of each block of `edges`, and then the state after the last block's.
pub(super) fn first_states(edges: &[BackEdge]) -> Vec<u32> {
    let ends = edges.chunks(SPAN as usize).map(|edges| edges[edges.len() - 1].next_state);
    [0].into_iter().chain(ends).collect()
}

/// For every 2,048th of the `states`, returns the last of `first_states` that is not after it.
pub(super) fn samples(states: u64, first_states: &[u32]) -> impl Iterator<Item = u64> + Clone {
    (0..states / SAMPLED + 2).map(|sample| {
        first_states.partition_point(|&first| u64::from(first) <= sample * SAMPLED) as u64 - 1
    })
}

impl BackEdges<'_> {
    /// Writes the back `edges` of an automaton with `states` states, in edge order. An escape
    /// roughly doubles the time of a query, so it is charged `escape_cost` bits on top of its real
    /// size.
    pub fn write(out: &mut FieldsMut, states: usize, edges: &[BackEdge], escape_cost: u64) {
        let shared = shared_states(states, edges);
        let first_states = first_states(edges);
        let opened_before = |first: u32| shared.partition_point(|&(state, _)| state < first);
        let checkpoint_gap =
            checkpoint_gap(&shared, first_states.iter().map(|&first| opened_before(first)));

        let mut entries = Vec::new();
        let mut bytes = Vec::new();
        // The states that were open at the last checkpoint.
        let mut open = Vec::new();
        let mut opened = 0;
        for (number, edges) in edges.chunks(SPAN as usize).enumerate() {
            let first = first_states[number];
            let end = first_states[number + 1];
            let fresh = &shared[opened_before(first)..opened_before(end)];
            let is_checkpoint = number % checkpoint_gap == 0;
            if is_checkpoint {
                open.extend_from_slice(&shared[opened..opened_before(first)]);
                open.retain(|&(_, last_block)| last_block as usize >= number);
                opened = opened_before(first);
            }
            let block =
                NewBlock::new(edges, if is_checkpoint { &open } else { &[] }, fresh, first, end);
            entries.push(block.write(&mut bytes, escape_cost));
        }
        let offset = (bytes.len() / UNIT) as u32;
        let end = first_states[entries.len()];
        entries.push(BlockEntry {
            offset: offset.into(),
            first_state: end.into(),
            ..BlockEntry::default()
        });
        bytes.extend([0; PADDING]);

        out.u64(edges.len() as u64);
        out.u64(shared.len() as u64);
        out.u64(checkpoint_gap as u64);
        out.bytes(entries.as_bytes());
        out.blob(&bytes);
        PackedInts::write(out, samples(states as u64, &first_states));
    }
}

/// The blocks from one checkpoint to the next. `opened` has, for each block, how many of the `shared`
/// states open before it.
fn checkpoint_gap(shared: &[(u32, u32)], opened: impl ExactSizeIterator<Item = usize>) -> usize {
    let mut closing = vec![0; opened.len()];
    for &(_, last_block) in shared {
        closing[last_block as usize] += 1;
    }
    let mut closed = 0;
    let mut most_open = 0;
    for (opened, closing) in opened.zip(closing) {
        most_open = most_open.max(opened - closed);
        closed += closing;
    }
    most_open.div_ceil(OPEN_STATES_PER_BLOCK).next_power_of_two()
}

/// A block that is to be written.
struct NewBlock {
    first_state: u32,
    end_state: u32,
    /// The states that opened before it and that it has to list, and then the fresh ones, in order.
    states: Vec<u32>,
    older: usize,
    /// The target of each edge, as an index into `states`.
    targets: Vec<u32>,
}

impl NewBlock {
    fn new(
        edges: &[BackEdge],
        open: &[(u32, u32)],
        fresh: &[(u32, u32)],
        first: u32,
        end: u32,
    ) -> Self {
        let mut states: Vec<u32> = open.iter().map(|&(state, _)| state).collect();
        if states.is_empty() {
            states.extend(edges.iter().map(|edge| edge.target).filter(|&target| target < first));
            states.sort_unstable();
            states.dedup();
        }
        let older = states.len();
        states.extend(fresh.iter().map(|&(state, _)| state));
        let index = |edge: &BackEdge| states.partition_point(|&state| state < edge.target) as u32;
        let targets = edges.iter().map(index).collect();
        Self { first_state: first, end_state: end, states, older, targets }
    }

    /// The bit width of the first tier that makes the block smallest, and the states before its escape.
    fn most_used(&self, listed_bit_width: u32, escape_cost: u64) -> (u8, Vec<u32>) {
        let mut uses = vec![0_u64; self.states.len()];
        for &target in &self.targets {
            uses[target as usize] += 1;
        }
        let mut by_use: Vec<u32> =
            (0..uses.len() as u32).filter(|&state| uses[state as usize] > 0).collect();
        sort_rarely(&mut by_use, |&state| (Reverse(uses[state as usize]), state));

        let bits = |bit_width: u8| {
            let direct = by_use.get(..(1 << bit_width) - 1)?;
            let escapes = self.targets.len() as u64
                - direct.iter().map(|&state| uses[state as usize]).sum::<u64>();
            let older = direct.iter().filter(|&&state| (state as usize) < self.older).count();
            let second_bit_width =
                bits_needed((self.states.len() - older).saturating_sub(1) as u64);
            let listed = (direct.len() - older) as u64 * u64::from(listed_bit_width);
            Some(
                SPAN * u64::from(bit_width)
                    + escapes * (u64::from(second_bit_width) + escape_cost)
                    + listed,
            )
        };
        let bit_widths =
            (0..=MAX_FIRST_BIT_WIDTH).filter_map(|bit_width| Some((bits(bit_width)?, bit_width)));
        let (_, bit_width) = bit_widths.min().unwrap_or_default();
        by_use.truncate((1 << bit_width) - 1);
        (bit_width, by_use)
    }

    fn write(&self, bytes: &mut Vec<u8>, escape_cost: u64) -> BlockEntry {
        let listed_bit_width = bits_needed((self.end_state - 1 - self.states[0]).into());
        let (first_bit_width, mut listed) = self.most_used(listed_bit_width, escape_cost);
        let escape = listed.len();
        let mut codes = vec![u32::MAX; self.states.len()];
        for (code, &state) in (0..).zip(&listed) {
            codes[state as usize] = code;
        }
        for (state, code) in
            (0..).zip(&mut codes[..self.older]).filter(|(_, code)| **code == u32::MAX)
        {
            *code = listed.len() as u32;
            listed.push(state);
        }
        for (fresh_code, code) in (listed.len() as u32..).zip(&mut codes[self.older..]) {
            *code = fresh_code.min(*code);
        }

        let edges = self.targets.iter().map(|&target| codes[target as usize]);
        let first: Vec<u32> = edges.clone().map(|code| code.min(escape as u32)).collect();
        let second: Vec<u32> = edges.filter_map(|code| code.checked_sub(escape as u32)).collect();
        let second_bit_width = bits_needed(second.iter().copied().max().unwrap_or(0).into()) as u8;
        let offset = bytes.len() / UNIT;
        write_planes(bytes, &first, first_bit_width, size_of::<Plane>());
        write_planes(bytes, &second, second_bit_width, second.len().div_ceil(8));

        let mut lists = BitsMut::default();
        let distance = |&state: &u32| u64::from(self.end_state - 1 - self.states[state as usize]);
        lists.extend(listed.iter().map(|state| (distance(state), listed_bit_width)));
        let low_bit_width = self.write_fresh(&mut lists);
        bytes.extend_from_slice(lists.as_bytes());
        bytes.resize(bytes.len().next_multiple_of(UNIT), 0);
        BlockEntry {
            offset: (offset as u32).into(),
            first_state: self.first_state.into(),
            listed: (listed.len() as u32).into(),
            fresh: ((self.states.len() - self.older) as u32).into(),
            escapes: (second.len() as u16).into(),
            first_bit_width,
            second_bit_width,
            listed_bit_width: listed_bit_width as u8,
            low_bit_width: low_bit_width as u8,
        }
    }

    /// Appends the low bits and the high parts of the fresh states, and returns the bit width of the former.
    fn write_fresh(&self, lists: &mut BitsMut) -> u32 {
        let fresh =
            self.states[self.older..].iter().map(|&state| u64::from(state - self.first_state));
        let span = u64::from(self.end_state - self.first_state);
        let low_bit_width = EliasFano::low_bit_width((fresh.len() as u64).max(1), span);
        lists.extend(fresh.clone().map(|state| (state, low_bit_width)));
        let highs = lists.len();
        for (index, state) in (0..).zip(fresh.clone()) {
            lists.push_zeros(highs + (state >> low_bit_width) + index - lists.len());
            lists.push_bit(true);
        }
        lists.push_zeros(highs + (span >> low_bit_width) + 1 + fresh.len() as u64 - lists.len());
        low_bit_width
    }
}
