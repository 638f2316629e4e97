//! The keys with the highest values under a prefix.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::{cmp::Reverse, ops::Range};

use super::View;
use super::entry::{Current, Source, entries};
use crate::Result;
use crate::container::Fields;
use crate::succinct::{PackedInts, Verdict, ensure};

/// The base-2 logarithm of the number of children of a maximum.
const FAN_SHIFT: u32 = 4;
const FAN: u64 = 1 << FAN_SHIFT;

/// A tree over the values by id. Level 0 is the values, and each entry above is the largest of 16.
#[derive(Clone, Copy)]
pub(super) struct Maxima<'a> {
    values: PackedInts<'a>,
    /// The levels from 1 up to the one with a single entry.
    upper: PackedInts<'a>,
}

/// The lengths of the levels above `len` values.
fn upper_lens(len: u64) -> impl Iterator<Item = u64> {
    core::iter::successors(Some(len), |&len| (len > 1).then(|| len.div_ceil(FAN))).skip(1)
}

impl<'a> Maxima<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, values: &[u64]) {
        let above = |level: &[u64]| {
            let maxima =
                level.chunks(FAN as usize).filter_map(|values| values.iter().copied().max());
            (level.len() > 1).then(|| maxima.collect::<Vec<_>>())
        };
        let upper: Vec<u64> =
            core::iter::successors(above(values), |level| above(level)).flatten().collect();
        PackedInts::write(out, upper.iter().copied());
    }

    pub fn read(fields: &mut Fields<'a>, values: PackedInts<'a>) -> Result<Self> {
        let upper = PackedInts::read(fields)?;
        fields.require(
            upper.len() == upper_lens(values.len()).sum(),
            "its length does not fit the values",
        )?;
        Ok(Self { values, upper })
    }

    /// The entries of `level` at `indices`, as far as they exist, with their indices.
    fn entries(&self, level: u32, indices: Range<u64>) -> impl Iterator<Item = (u64, u64)> {
        let mut lens = upper_lens(self.values.len());
        let (ints, start, len) = match level.checked_sub(1) {
            None => (self.values, 0, self.values.len()),
            Some(below) => {
                (self.upper, lens.by_ref().take(below as usize).sum(), lens.next().unwrap_or(0))
            }
        };
        (indices.start..indices.end.min(len)).map(move |index| (index, ints.get(start + index)))
    }

    fn children(index: u64) -> Range<u64> {
        index * FAN..(index * FAN).saturating_add(FAN)
    }

    pub fn verify(&self) -> Verdict {
        if self.values.width() == 0 && self.upper.width() == 0 {
            return Ok(());
        }
        for level in 0..upper_lens(self.values.len()).count() as u32 {
            for (index, stored) in self.entries(level + 1, 0..u64::MAX) {
                let largest =
                    self.entries(level, Self::children(index)).map(|(_, value)| value).max();
                ensure(largest == Some(stored), "an entry is not the largest of those below it")?;
            }
        }
        Ok(())
    }
}

/// The keys that start with a prefix, highest value first and ties in byte order.
///
/// Made by [`Map::completions`](super::Map::completions).
#[derive(Clone)]
pub struct Completions<'d> {
    view: &'d View<'d>,
    /// Subtrees of the maxima that together cover the ids not yet returned: each as its largest
    /// value, its first id and its level.
    frontier: BinaryHeap<(u64, Reverse<u64>, u32)>,
    key: Vec<u8>,
    id: u64,
}

impl<'d> Completions<'d> {
    pub(super) fn new(view: &'d View<'d>, prefix: &[u8]) -> Self {
        let mut completions = Self { view, frontier: BinaryHeap::new(), key: Vec::new(), id: 0 };
        let ids = view.keys.graph().node(prefix).map_or(0..0, |node| node.ids());
        let (mut range, mut level) = (ids.start..ids.end.min(view.keys.len()), 0);
        while !range.is_empty() {
            let above = range.start.div_ceil(FAN)..range.end / FAN;
            if above.is_empty() {
                completions.add(level, range);
                break;
            }
            completions.add(level, range.start..above.start * FAN);
            completions.add(level, above.end * FAN..range.end);
            (range, level) = (above, level + 1);
        }
        completions
    }

    fn add(&mut self, level: u32, indices: Range<u64>) {
        let entries = self
            .view
            .values
            .maxima
            .iter()
            .flat_map(|maxima| maxima.entries(level, indices.clone()));
        self.frontier.extend(
            entries.map(|(index, value)| (value, Reverse(index << (FAN_SHIFT * level)), level)),
        );
    }
}

impl<'d> Source<'d> for Completions<'d> {
    fn advance(&mut self) -> bool {
        while let Some((_, Reverse(id), level)) = self.frontier.pop() {
            if level == 0 {
                self.id = id;
                return self.view.keys.key_into(id, &mut self.key);
            }
            self.add(level - 1, Maxima::children(id >> (FAN_SHIFT * level)));
        }
        false
    }

    fn current(&self) -> Current<'_, 'd> {
        Current { view: self.view, key: &self.key, id: Some(self.id) }
    }
}

entries!([] Completions<'d>, u64);
