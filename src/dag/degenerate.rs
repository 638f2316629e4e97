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

/// Statistics about a [`DegenerateString`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DegenerateStringStats {
    /// The number of sets.
    pub sets: u64,
    /// The number of empty sets.
    pub empty_sets: u64,
    /// The total number of members of all sets.
    pub members: u64,
}

impl DegenerateString<'_> {
    /// Returns the number of sets.
    pub fn len(&self) -> u64 {
        self.view().empty.len()
    }

    /// Returns whether there are no sets.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the members of the set at `index` in ascending order. Each takes `code` time.
    pub fn get(&self, index: u64) -> Option<impl Iterator<Item = u32>> {
        let members = &self.view().members;
        let positions = (index < self.len())
            .then(|| self.members_before(index)..self.members_before(index + 1))?;
        Some(positions.map(move |at| dispatch!(|cpu| members.get(cpu, at))))
    }

    /// Returns the total number of members in the first `index` sets, in at most logarithmic time.
    pub fn members_before(&self, index: u64) -> u64 {
        dispatch!(|cpu| self.view().members_before(cpu, index))
    }

    /// Subset-rank: counts how many of the first `index` sets contain `symbol`, in `code` time.
    ///
    /// An `index` past the end counts all the sets.
    pub fn rank(&self, symbol: impl Into<u32>, index: u64) -> u64 {
        self.view().rank(symbol.into(), index)
    }

    /// Subset-select: returns the index of the set that contains `symbol` and comes after `rank`
    /// other such sets. This takes `code` select operations.
    pub fn select(&self, symbol: impl Into<u32>, rank: u64) -> Option<u64> {
        self.view().select(symbol.into(), rank)
    }

    /// Returns statistics about the string, in constant time.
    pub fn stats(&self) -> DegenerateStringStats {
        let view = self.view();
        DegenerateStringStats {
            sets: self.len(),
            empty_sets: view.empty.count_ones(),
            members: view.members.len(),
        }
    }
}
