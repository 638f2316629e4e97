//! The entries that are waiting to be scored, in the order of the lower bounds on their places.
//!
//! One short word can match a tenth of all names. So that those need not all be read, whole blocks of
//! postings can wait too, each at the best place that any of its entries can have. A block is opened
//! when it comes first.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use core::ops::Range;

use super::index::{Standing, WordIndex};
use super::lookup::PostingRange;
use super::penalty::Penalty;
use super::postings::Postings;
use super::prospect::{Bound, Expectation, Prospect};
use crate::meter::Steps;

/// The place of an entry in the ranking of its part: its penalty, its standing and then its number.
/// They are packed into one integer, which is quick to compare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(u128);

impl Place {
    #[inline]
    pub fn new(penalty: Penalty, Standing { is_alias, rank }: Standing, entry: u32) -> Self {
        let high = penalty.to_bits() << 1 | u64::from(is_alias);
        let low = u64::from(rank) << 32 | u64::from(entry);
        Self(u128::from(high) << 64 | u128::from(low))
    }

    pub fn entry(self) -> u32 {
        self.0 as u32
    }

    pub fn rank(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The postings that one range has in one block.
struct Block {
    positions: Range<u64>,
    prospect: Prospect,
    expectation: Expectation,
}

#[derive(Default)]
pub(super) struct Queue {
    entries: BinaryHeap<Reverse<Place>>,
    blocks: Vec<Block>,
    /// The blocks that have not been opened, by their indices.
    closed: BinaryHeap<Reverse<(Place, usize)>>,
}

impl Queue {
    /// Adds some `entries`, each with the lower bound on its penalty.
    pub fn add_entries(
        &mut self,
        index: &WordIndex<'_>,
        entries: impl Iterator<Item = (u32, Penalty)>,
    ) {
        let place = |(entry, bound)| Reverse(Place::new(bound, index.standing(entry), entry));
        self.entries.extend(entries.take_while(|_| index.meter.charge(Steps(1))).map(place));
    }

    /// Adds the postings at which the only typed word matches.
    pub fn add_ranges(
        &mut self,
        index: &WordIndex<'_>,
        ranges: &[PostingRange],
        expectation: Expectation,
    ) {
        let mut places = Vec::new();
        for range in ranges {
            let prospect = Prospect::of(range);
            for (block, positions) in Postings::blocks(range.positions.clone()) {
                let (may_start_name, standing) = index.best_in_block(block);
                let bound =
                    Bound::of_only_word(prospect.starting_name(may_start_name), expectation);
                places.push(Reverse((Place::new(bound, standing, 0), self.blocks.len())));
                self.blocks.push(Block { positions, prospect, expectation });
            }
        }
        self.closed.extend(places);
    }

    /// Removes and returns the first entry, if its place is before `limit`. The entries of a block
    /// for which `is_wanted` returns `false` are dropped.
    pub fn pop_before(
        &mut self,
        limit: Option<Place>,
        index: &WordIndex<'_>,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Option<Place> {
        let is_before_limit = |place: Place| limit.is_none_or(|limit| place < limit);
        while let Some(&Reverse((place, block))) = self.closed.peek()
            && is_before_limit(place)
            && !index.meter.is_stopped()
            && self.entries.peek().is_none_or(|first| place <= first.0)
        {
            self.closed.pop();
            let Block { positions, prospect, expectation } = &self.blocks[block];
            index.for_each_posting(positions.clone(), |_, posting| {
                let entry = posting.number;
                if is_wanted(entry) {
                    let bound = Bound::of_only_word(prospect.at(posting), *expectation);
                    self.entries.push(Reverse(Place::new(bound, index.standing(entry), entry)));
                }
            });
        }
        self.entries.peek().filter(|first| is_before_limit(first.0))?;
        self.entries.pop().map(|first| first.0)
    }
}
