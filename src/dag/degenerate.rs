//! Sequences of sets, by the reduction of Bille, Gørtz and Stordalen, "Rank and select on
//! degenerate strings": the members end to end, a bit that starts each set, and a bit for each set
//! that says whether it is empty.

use super::DegenerateString;
use crate::container::Sections;
use crate::succinct::{BitVector, Cpu, Wavelet, dispatch};
use crate::{Error, Result};

pub(super) const MEMBERS: &str = "members";
pub(super) const STARTS: &str = "starts";
pub(super) const EMPTY: &str = "empty";

pub(crate) struct DegenerateView<'a> {
    pub(super) members: Wavelet<'a>,
    /// For each member, whether it is the first of its set.
    pub(super) starts: BitVector<'a>,
    /// For each set, whether it is empty.
    empty: BitVector<'a>,
}

impl<'a> DegenerateView<'a> {
    pub(super) fn read(sections: &mut Sections<'a>) -> Result<Self> {
        let members = sections.read(MEMBERS, Wavelet::read)?;
        let starts = sections.read(STARTS, BitVector::read)?;
        let empty = sections.read(EMPTY, BitVector::read)?;
        if starts.len() != members.len() || starts.count_ones() != empty.count_zeros() {
            return Err(Error::in_section(STARTS, "it does not match the members and the sets"));
        }
        Ok(Self { members, starts, empty })
    }

    #[inline(always)]
    fn members_before(&self, cpu: Cpu, index: u64) -> u64 {
        self.starts.select1(cpu, self.empty.rank0(cpu, index))
    }

    fn rank(&self, symbol: u32, index: u64) -> u64 {
        dispatch!(|cpu| self.members.rank(cpu, symbol, self.members_before(cpu, index)))
    }

    fn select(&self, symbol: u32, rank: u64) -> Option<u64> {
        dispatch!(|cpu| {
            let at = self.members.select(cpu, symbol, rank)?;
            let set = self.starts.rank1(cpu, at + 1).checked_sub(1)?;
            Some(self.empty.select0(cpu, set))
        })
    }

    pub(super) fn verify(&self) -> Result<()> {
        let cpu = Cpu::PORTABLE;
        self.members.verify().map_err(|problem| Error::in_section(MEMBERS, problem))?;
        self.starts.verify().map_err(|problem| Error::in_section(STARTS, problem))?;
        self.empty.verify().map_err(|problem| Error::in_section(EMPTY, problem))?;
        if self.starts.select1(cpu, 0) != 0 {
            return Err(Error::in_section(STARTS, "the first member does not start a set"));
        }
        // Neighbours that differ take room in the file, which so bounds this loop.
        let mut later = (0..self.starts.count_zeros()).map(|rank| self.starts.select0(cpu, rank));
        if later.any(|at| self.members.get(cpu, at - 1) >= self.members.get(cpu, at)) {
            return Err(Error::in_section(MEMBERS, "the members of a set do not rise"));
        }
        Ok(())
    }
}

/// The counts that describe a [`DegenerateString`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DegenerateStringStats {
    /// All the sets.
    pub sets: u64,
    /// The sets without members.
    pub empty_sets: u64,
    /// The members of all sets together.
    pub members: u64,
}

impl DegenerateString<'_> {
    /// The number of sets. Constant time.
    pub fn len(&self) -> u64 {
        self.view().empty.len()
    }

    /// Whether there are no sets. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The members of the set at `index`, rising, in `code` time each.
    pub fn get(&self, index: u64) -> Option<impl Iterator<Item = u32>> {
        let members = &self.view().members;
        let positions = (index < self.len())
            .then(|| self.members_before(index)..self.members_before(index + 1))?;
        Some(positions.map(move |at| dispatch!(|cpu| members.get(cpu, at))))
    }

    /// How many members the first `index` sets have together. At most logarithmic time.
    pub fn members_before(&self, index: u64) -> u64 {
        dispatch!(|cpu| self.view().members_before(cpu, index))
    }

    /// Subset-rank: how many of the first `index` sets hold `symbol`, in `code` time.
    ///
    /// An `index` past the end counts all the sets.
    pub fn rank(&self, symbol: impl Into<u32>, index: u64) -> u64 {
        self.view().rank(symbol.into(), index)
    }

    /// Subset-select: the index of the set that holds `symbol` after `rank` others that do, in
    /// `code` selects.
    pub fn select(&self, symbol: impl Into<u32>, rank: u64) -> Option<u64> {
        self.view().select(symbol.into(), rank)
    }

    /// Counts for a report. Constant time.
    pub fn stats(&self) -> DegenerateStringStats {
        let view = self.view();
        DegenerateStringStats {
            sets: self.len(),
            empty_sets: view.empty.count_ones(),
            members: view.members.len(),
        }
    }
}
