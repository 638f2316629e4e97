//! The section `marks`: the states at which the backward pass can stop before it reaches the root.
//!
//! Climbing a key of a thousand bytes would take a thousand selects. So the writer picks some states
//! that only one path enters, and stores the ids of the keys below each.

use super::State;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitVector, Cpu, EliasFano, PackedInts, dispatch};

/// A trie node, as its depth and the range of ids of the keys below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct IdRange {
    /// The id of the first of those keys.
    pub id: u64,
    pub depth: u64,
    pub keys: u64,
}

/// Some states that stand for a single trie node, with that node. A walk towards the root can stop
/// at one.
#[derive(Clone, Copy)]
pub(crate) struct Landmarks<'a> {
    pub(super) states: BitVector<'a>,
    ids: PackedInts<'a>,
    depths: PackedInts<'a>,
    /// Running totals of the numbers of keys, from 0.
    pub(super) keys: EliasFano<'a>,
}

impl<'a> Landmarks<'a> {
    /// Writes `marks`, which are sorted, of an automaton with `states` states.
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, states: u64, marks: &[(State, IdRange)]) {
        let mut marked = marks.iter().peekable();
        let bits = (0..states).map(|state| marked.next_if(|(mark, _)| mark.0 == state).is_some());
        BitVector::write(out, &bits.collect());
        PackedInts::write(out, marks.iter().map(|(_, span)| span.id));
        PackedInts::write(out, marks.iter().map(|(_, span)| span.depth));
        let totals = marks.iter().scan(0, |total, (_, span)| {
            *total += span.keys;
            Some(*total)
        });
        EliasFano::write(out, [0].into_iter().chain(totals));
    }

    pub(super) fn read(fields: &mut Fields<'a>, states: u64) -> Result<Self> {
        let marks = Self {
            states: BitVector::read(fields)?,
            ids: PackedInts::read(fields)?,
            depths: PackedInts::read(fields)?,
            keys: EliasFano::read(fields)?,
        };
        let lens = [marks.ids.len(), marks.depths.len(), marks.keys.len().wrapping_sub(1)];
        let agree = marks.states.len() == states && lens == [marks.states.count_ones(); 3];
        fields.require(agree, "the numbers of states and landmarks disagree")?;
        Ok(marks)
    }

    #[inline(never)]
    pub fn get(&self, cpu: Cpu, state: State) -> Option<IdRange> {
        dispatch!(cpu, |cpu| {
            let (true, mark) = self.states.get_and_rank1(cpu, state.0) else { return None };
            let (before, after) = self.keys.pair(cpu, mark);
            Some(IdRange {
                id: self.ids.get(mark),
                keys: after.wrapping_sub(before),
                depth: self.depths.get(mark),
            })
        })
    }
}
