//! The labels of a tree's rows, over an alphabet that may be as large as the tree.

use alloc::vec::Vec;

use super::LabelSequence;
use crate::Meter;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitVector, Cpu, Wavelet, dispatch};
use crate::support::verdict::ensure;

pub(super) struct Labels<'a> {
    /// By row.
    codes: Wavelet<'a>,
    /// By place: whether it is the first of its label.
    firsts: BitVector<'a>,
}

impl<'a> LabelSequence<'a> for Labels<'a> {
    #[cfg(feature = "build")]
    fn write(out: &mut crate::container::FieldsMut, transform: &super::Transform) {
        let runs = transform.first_places.windows(2);
        let firsts = runs.flat_map(|run| (run[0]..run[1]).map(|place| place == run[0]));
        Wavelet::write(out, &transform.labels);
        BitVector::write(out, &firsts.collect());
    }

    fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let codes = Wavelet::read(fields)?;
        let firsts = BitVector::read(fields)?;
        fields.require(codes.len() == firsts.len(), "its two parts differ in length")?;
        Ok(Self { codes, firsts })
    }

    fn len(&self) -> u64 {
        self.codes.len()
    }

    fn alphabet(&self) -> u64 {
        self.firsts.count_ones()
    }

    fn at_row(&self, row: u64) -> (u64, u64) {
        dispatch!(|cpu| {
            let (label, rank) = self.codes.get_and_rank(cpu, row);
            (label.into(), self.firsts.select1(cpu, label.into()).saturating_add(rank))
        })
    }

    fn row_of(&self, place: u64) -> u64 {
        dispatch!(|cpu| {
            let label = self.firsts.rank1(cpu, place + 1).saturating_sub(1);
            let rank = place.saturating_sub(self.firsts.select1(cpu, label));
            self.codes.select(cpu, label as u32, rank).unwrap_or(0)
        })
    }

    fn place_from(&self, label: u64, row: u64) -> u64 {
        dispatch!(|cpu| self.firsts.select1(cpu, label) + self.codes.rank(cpu, label as u32, row))
    }

    fn unpack(&self, _: &Meter) -> Result<Vec<u32>, &'static str> {
        self.codes.verify()?;
        self.firsts.verify()?;
        let mut labels = Vec::with_capacity(self.len() as usize);
        dispatch!(|cpu| {
            for row in 0..self.len() {
                labels.push(self.codes.get(cpu, row));
            }
        });
        let mut counts = alloc::vec![0u32; self.alphabet() as usize];
        for &label in &labels {
            *counts.get_mut(label as usize).ok_or("a label is unknown")? += 1;
        }
        crate::support::sorting::counts_to_starts(&mut counts);
        let starts = counts.into_iter().map(u64::from);
        ensure(
            starts.eq(self.firsts.ones_from(Cpu::PORTABLE, 0)),
            "the labels' first places are wrong",
        )?;
        Ok(labels)
    }
}
