//! The old sections `symbols`, `shape` and `chains`, decoded into plain lists.

use alloc::{vec, vec::Vec};

use zerocopy::little_endian::{U32, U64, U128};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::sequence::OldSequence;
use crate::Result;
use crate::automaton::{MAX_SLOTS, SlotList, Symbol};
use crate::container::{Fields, Sections};
use crate::succinct::{BitVector, Bits, PackedInts, low_mask};
use crate::support::sorting::counts_to_starts;

/// The states in a group and in a page of the shape.
const GROUP: usize = 16;
const PAGE: usize = 64 * GROUP;
/// The targets in a frame.
const FRAME: usize = 128;

pub(super) fn read(sections: &mut Sections<'_>) -> Result<SlotList> {
    let symbols = sections.read("symbols", |fields| {
        let sequence = OldSequence::read(fields)?;
        fields.require(sequence.alphabet == Symbol::COUNT as u64, "the alphabet is not 513")?;
        sequence.decode(|symbol| Symbol(symbol as u16)).map_err(|problem| fields.damaged(problem))
    })?;
    let slots = symbols.len() as u64;
    let slot_counts = sections.read("shape", |fields| slot_counts(fields, slots))?;
    let back_targets = sections.read("chains", |fields| back_targets(fields, slots))?;
    Ok(SlotList { slot_counts, symbols, back_targets })
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct OldPage {
    /// A bit for each group that has a state with several slots.
    branching: U64,
    _first_slot: U64,
    /// Where its bits start, times 32, plus the number of bits in each of its totals.
    layout: U64,
}

/// The number of slots of each state. Together they are `slots`.
fn slot_counts(fields: &mut Fields<'_>, slots: u64) -> Result<Vec<u16>> {
    let states = fields.at_most(slots.min(crate::automaton::MAX_STATES), "the number of states")?;
    let pages: &[OldPage] = fields.array(states.div_ceil(PAGE as u64))?;
    let bits = Bits(fields.blob()?);
    let _owners = PackedInts::read(fields)?;

    let mut counts = vec![1; states as usize];
    for (page, counts) in pages.iter().zip(counts.chunks_mut(PAGE)) {
        // The page's totals come first. Then each slot of a branching group has a bit, which is set
        // for the last slot of a state.
        let branching = page.branching.get();
        let layout = page.layout.get();
        let mut at = layout / 32 + u64::from(branching.count_ones() + 1) * (layout % 32);
        for (group, counts) in counts.chunks_mut(GROUP).enumerate() {
            if branching >> group & 1 == 0 {
                continue;
            }
            for count in counts {
                let len = bits_through_next_one(bits, at);
                fields.require(len <= MAX_SLOTS, "a state has too many slots")?;
                *count = len as u16;
                at += len;
            }
        }
    }
    let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();
    fields.require(total == slots, "the states do not have all the slots")?;
    Ok(counts)
}

/// The number of bits from `at` up to and including the next set one, or more than [`MAX_SLOTS`].
fn bits_through_next_one(bits: Bits<'_>, at: u64) -> u64 {
    let mut len = 0;
    while len <= MAX_SLOTS {
        let window = bits.window(at + len) & low_mask(Bits::WINDOW);
        if window != 0 {
            return len + u64::from(window.trailing_zeros()) + 1;
        }
        len += u64::from(Bits::WINDOW);
    }
    len
}

#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct OldFrame {
    /// A bit for each target that differs from the one before it.
    changes: U128,
    /// Where its distinct targets start, times 64, plus the number of bits in each.
    layout: U64,
    least: U32,
}

/// The target of each back edge, in edge order. The section has a chain for each back edge, and
/// then the targets in the order that a stable sort by chain gives the edges.
fn back_targets(fields: &mut Fields<'_>, slots: u64) -> Result<Vec<u32>> {
    let chains = OldSequence::read(fields)?;
    let bounded = chains.alphabet <= chains.len && chains.len <= slots;
    fields.require(bounded, "there are too many chains or back edges")?;
    let frames: &[OldFrame] = fields.array(chains.len.div_ceil(FRAME as u64))?;
    let distinct = Bits(fields.blob()?);
    let _shared = BitVector::read(fields)?;
    let _chain_of_state = PackedInts::read(fields)?;

    // Each entry is its edge's chain at first, and is then replaced by the edge's target.
    let mut edges = chains.decode(|chain| chain).map_err(|problem| fields.damaged(problem))?;
    let mut next_in_chain = vec![0; chains.alphabet as usize];
    for &chain in &edges {
        next_in_chain[chain as usize] += 1;
    }
    counts_to_starts(&mut next_in_chain);
    for edge in &mut edges {
        let index = next_in_chain[*edge as usize];
        next_in_chain[*edge as usize] += 1;
        let OldFrame { changes, layout, least } = &frames[index / FRAME];
        let changes_so_far = (changes.get() << (FRAME - 1 - index % FRAME)).count_ones();
        let start = layout.get() / 64;
        let bit_width = layout.get() % 64;
        let offset =
            distinct.field(start + u64::from(changes_so_far) * bit_width, bit_width as u32);
        *edge = least.get().wrapping_add(offset as u32);
    }
    Ok(edges)
}
