//! The labels of a document's rows: a wavelet forest of one segment.

use std::ops::Range;

use crate::Meter;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BlockLen, WaveletForest};
use crate::tree::LabelSequence;

/// The one segment has all labels.
fn segment(forest: &WaveletForest<'_>) -> Range<u64> {
    0..forest.alphabet()
}

impl<'a> LabelSequence<'a> for WaveletForest<'a> {
    #[cfg(feature = "build")]
    fn write(out: &mut crate::container::FieldsMut, transform: &crate::tree::Transform) {
        let alphabet = transform.first_places.len() as u64 - 1;
        Self::write_segments(out, transform.labels.clone(), &[0, alphabet], BlockLen::Long);
    }

    fn read(fields: &mut Fields<'a>) -> Result<Self> {
        WaveletForest::read(fields, BlockLen::Long)
    }

    fn len(&self) -> u64 {
        WaveletForest::len(self)
    }

    fn alphabet(&self) -> u64 {
        WaveletForest::alphabet(self)
    }

    fn at_row(&self, row: u64) -> (u64, u64) {
        self.access(&segment(self), row)
    }

    fn row_of(&self, place: u64) -> u64 {
        self.select(&segment(self), place)
    }

    fn place_from(&self, label: u64, row: u64) -> u64 {
        self.rank(&segment(self), label, row)
    }

    fn unpack(&self, meter: &Meter) -> Result<Vec<u32>, &'static str> {
        self.verify_bits()?;
        self.unpack_segment(&segment(self), meter)
    }
}
