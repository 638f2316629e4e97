//! The invariants of a DAG's records.

use super::record::{NodeRecord, Records};
use super::sequence::RisingList;
use crate::succinct::{Cpu, dispatch};
use crate::support::verdict::{Verdict, ensure};

impl<'a> Records<'a> {
    #[inline(never)]
    fn checked(&self, node: u64) -> Verdict<NodeRecord<'a>> {
        self.get(Cpu::detect(), node).ok_or("a record runs past the end")
    }

    /// Takes time linear in the file, and up to `steps` more for each node.
    pub fn verify(&self) -> Verdict {
        self.starts.verify()?;
        let mut end = 0;
        for (node, start) in (0..).zip(self.starts.iter()) {
            ensure(start == end, "a record does not start where the one before ends")?;
            let record = self.checked(node)?;
            record.sequence.as_ref().map_or(Ok(()), RisingList::verify)?;
            end = record.end;
        }
        let filled = end.div_ceil(8) == self.bits.0.len() as u64 && self.bits.field(end, 8) == 0;
        ensure(filled, "bits are left after the last record")?;

        for node in 0..self.len() {
            let here = self.checked(node)?;
            if let Some(successor) = here.successor {
                ensure(successor < self.len(), "a successor is not a node")?;
                let next = self.checked(successor)?;
                let inside = here.sequence.is_none_or(|own| own.last() < Some(self.count(next)));
                ensure(inside, "an offset is past the successor's path weights")?;
            }
        }
        for node in 0..self.len() {
            let here = self.checked(node)?;
            let least = dispatch!(|cpu| self.path_weight(cpu, here, 0));
            if least < Some(here.weight) {
                let ends = self.path(here).any(|at| at.successor.is_none());
                ensure(ends, "successors do not reach an explicit node in the stated steps")?;
                return Err("a path weight is less than its node's weight");
            }
        }
        Ok(())
    }
}
