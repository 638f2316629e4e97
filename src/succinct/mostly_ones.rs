//! Positive integers of which most are 1.
//!
//! ```text
//! integers     1  1  5  1  2  1  1
//! larger?      0  0  1  0  1  0  0       a bit vector, which is small if few bits are set
//! excess             4     1             gamma codes
//! ```

use alloc::vec::Vec;

use super::{BitVector, BitsMut, Cpu, GammaInts};
use crate::Result;
use crate::container::{Fields, FieldsMut};
use crate::support::verdict::Verdict;

/// Positive integers that take less than a bit each if few of them are larger than 1.
#[derive(Clone, Copy)]
pub(crate) struct MostlyOnes<'a> {
    larger: BitVector<'a>,
    excess: GammaInts<'a>,
}

impl<'a> MostlyOnes<'a> {
    pub fn write(out: &mut FieldsMut, values: &[u64]) {
        let mut larger = BitsMut::default();
        larger.extend(values.iter().map(|&value| (u64::from(value > 1), 1)));
        BitVector::write(out, &larger);
        let excess = values.iter().filter(|&&value| value > 1).map(|value| value - 1);
        GammaInts::write(out, &Vec::from_iter(excess));
    }

    /// Reads `len` integers.
    pub fn read(fields: &mut Fields<'a>, len: u64) -> Result<Self> {
        let larger = BitVector::read(fields)?;
        fields.require(larger.len() == len, "a list of integers has the wrong length")?;
        Ok(Self { larger, excess: GammaInts::read(fields, larger.count_ones())? })
    }

    /// The integer at `index`, which means nothing past the last. One rank.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, index: u64) -> u64 {
        let (is_larger, rank) = self.larger.get_and_rank1(cpu, index);
        if is_larger { self.excess.iter_from(cpu, rank).read().wrapping_add(1) } else { 1 }
    }

    /// Replaces `values` by the integers from `start` on. Past the last they mean nothing.
    #[inline(never)]
    pub fn fill(&self, cpu: Cpu, start: u64, values: &mut [u64]) {
        values.fill(1);
        let mut excess = self.excess.iter_from(cpu, self.larger.rank1(cpu, start));
        for index in self.larger.ones_from(cpu, start).take(values.len()) {
            let offset = usize::try_from(index.wrapping_sub(start)).unwrap_or(usize::MAX);
            let Some(value) = values.get_mut(offset) else { return };
            *value = excess.read().wrapping_add(1);
        }
    }

    /// Whether these are `values`, and are well formed.
    pub fn are(&self, values: &[u64]) -> Verdict<bool> {
        self.larger.verify()?;
        self.excess.verify()?;
        let mut stored = alloc::vec![0; values.len()];
        self.fill(Cpu::detect(), 0, &mut stored);
        Ok(stored == values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_come_back_however_many_are_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        let cpu = Cpu::detect();
        for len in [0, 1, 100, 3000] {
            for percent in [0, 2, 50, 98, 100] {
                let mut value = || match rng.u32(..100) < percent {
                    true => 1,
                    false => (rng.u64(..) >> rng.u32(..64)).max(2),
                };
                let values = Vec::from_iter((0..len).map(|_| value()));
                let bytes = FieldsMut::collect(|out| MostlyOnes::write(out, &values));
                let ints = MostlyOnes::read(&mut Fields::new("test", &bytes), len).unwrap();
                assert_eq!(Vec::from_iter((0..len).map(|index| ints.get(cpu, index))), values);
                for (start, expected) in (0..).step_by(37).zip(values.chunks(37)) {
                    let mut found = alloc::vec![0; expected.len()];
                    ints.fill(cpu, start, &mut found);
                    assert_eq!(found, expected);
                }
                assert!(percent < 98 || len < 3000 || bytes.len() < 1200);
            }
        }
    }
}
