//! The invariants of the records of intervals.

use alloc::vec::Vec;

use super::record::{BLOCK_LEN, BlockReader, IntervalRecords, Record};
use crate::support::verdict::{Verdict, ensure};

const UNREADABLE: &str = "a record has no valid code, runs past the end, or has impossible offsets";
const STARTS_AT_0: &str = "an interval starts at offset 0";

impl IntervalRecords<'_> {
    /// Takes time linear in the file.
    pub fn verify(&self) -> Verdict {
        self.block_starts.verify()?;
        let mut extents = Vec::new();
        let mut end = self.codes_end;
        for number in 0..self.block_starts.len() {
            let mut block = self.block(number);
            ensure(block.position() == end, "a block does not start where the one before ends")?;
            for _ in 0..BLOCK_LEN.min(self.len() - number * BLOCK_LEN) {
                extents.push(verify_next(&mut block)?);
            }
            end = block.position();
        }
        let filled = end.div_ceil(8) == self.bits.0.len() as u64 && self.bits.field(end, 8) == 0;
        ensure(filled, "bits are left after the last record")?;

        for record in self.records() {
            if let Record::Reference { model, start, growth } = record {
                ensure(model < self.len(), "a model is not a node")?;
                let extent = extents[model as usize].ok_or("a model is not explicit")?;
                let last = start.checked_add(extent).and_then(|last| last.checked_add(growth));
                ensure(last.is_some(), "a reference exceeds 64 bits")?;
            }
        }
        Ok(())
    }
}

/// Checks the next record of `block` by itself. If it is explicit, the result is its *extent*: the
/// distance from its first offset to its last.
fn verify_next(block: &mut BlockReader<'_>) -> Verdict<Option<u64>> {
    match block.next_record().ok_or(UNREADABLE)? {
        Record::Empty => Ok(None),
        Record::Reference { start, .. } => ensure(start > 0, STARTS_AT_0).map(|()| None),
        Record::Explicit(own) => {
            let start = own.start;
            ensure(start > 0, STARTS_AT_0)?;
            let end = own.finish().ok_or(UNREADABLE)?;
            ensure(end.position == block.position(), "a long record is not of its stated size")?;
            Ok(Some(end.offset - start))
        }
    }
}
