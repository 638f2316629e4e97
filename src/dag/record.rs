//! The stored nodes. Each has a record in one long bit string, in one of three forms:
//!
//! ```text
//! explicit     | weight | 0 | its path weights |
//! has all      | weight | 1 | link to its successor | 1 |
//! has some     | weight | 1 | link to its successor | 0 | indices into the successor's path weights |
//! ```

use super::sequence::RisingList;
use crate::Result;
use crate::container::Fields;
use crate::succinct::{BitReader, ExpGolomb};
use crate::succinct::{Bits, Cpu, EliasFano};

/// The most successor steps that a file may ask of a query.
pub(super) const MAX_STEPS: u64 = 1024;

/// The codes of a record's numbers, fitted to each graph.
#[derive(Clone, Copy)]
pub(super) struct Codes {
    pub weight: ExpGolomb,
    pub link: ExpGolomb,
    pub len: ExpGolomb,
    /// For the least path weight of an explicit node.
    pub least: ExpGolomb,
}

/// One node.
#[derive(Clone, Copy)]
pub(super) struct NodeRecord<'a> {
    pub weight: u64,
    /// None for an explicit node.
    pub successor: Option<u64>,
    /// The path weights of an explicit node, or else their indices among the successor's. None
    /// if it has all of the successor's.
    pub sequence: Option<RisingList<'a>>,
    /// The bit after its last.
    pub end: u64,
}

/// All the nodes. The size of the file bounds their number.
pub(super) struct Records<'a> {
    /// No node is further than this from an explicit one.
    pub steps: u64,
    codes: Codes,
    pub starts: EliasFano<'a>,
    pub bits: Bits<'a>,
}

impl<'a> Records<'a> {
    pub const SECTION: &'static str = "dag.node";

    #[cfg(feature = "build")]
    pub fn write(
        out: &mut crate::container::FieldsMut,
        steps: u64,
        codes: Codes,
        starts: &[u64],
        bits: &crate::succinct::BitsMut,
    ) {
        out.u64(steps);
        for code in [codes.weight, codes.link, codes.len, codes.least] {
            out.u64(code.order.into());
        }
        EliasFano::write(out, starts.iter().copied());
        out.blob(bits.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let steps = fields.at_most(MAX_STEPS, "the number of successor steps")?;
        let mut code = || {
            let order = fields.at_most(ExpGolomb::MAX_ORDER.into(), "the order of a code");
            order.map(|order| ExpGolomb { order: order as u32 })
        };
        let codes = Codes { weight: code()?, link: code()?, len: code()?, least: code()? };
        Ok(Self { steps, codes, starts: EliasFano::read(fields)?, bits: Bits(fields.blob()?) })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.starts.len()
    }

    /// None if there is no such node, or if its record runs past the end. One select.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, node: u64) -> Option<NodeRecord<'a>> {
        if node >= self.len() {
            return None;
        }
        let mut reader = BitReader { bits: self.bits, at: self.starts.get(cpu, node) };
        let weight = reader.number(self.codes.weight);
        let successor = reader.bit().then(|| follow(node, reader.number(self.codes.link)));
        let sequence = if successor.is_some() && reader.bit() {
            None
        } else {
            let first_code = if successor.is_some() { ExpGolomb::SMALL } else { self.codes.least };
            Some(RisingList::read(&mut reader, self.codes.len, first_code))
        };
        reader.is_inside().then_some(NodeRecord { weight, successor, sequence, end: reader.at })
    }

    /// The records in order, but for any that are damaged.
    pub fn iter(&self) -> impl Iterator<Item = NodeRecord<'a>> {
        (0..self.len()).filter_map(|node| self.get(Cpu::PORTABLE, node))
    }

    /// The records from `record` to an explicit one, as far as `steps` allow.
    pub fn path(&self, record: NodeRecord<'a>) -> impl Iterator<Item = NodeRecord<'a>> {
        let successor = move |record: &NodeRecord<'a>| self.get(Cpu::PORTABLE, record.successor?);
        core::iter::successors(Some(record), successor).take(self.steps as usize + 1)
    }

    /// How many path weights the node with this `record` has.
    pub fn count(&self, record: NodeRecord<'a>) -> u64 {
        let sequence = self.path(record).find_map(|record| record.sequence);
        sequence.map_or(1, |sequence| sequence.last_index.saturating_add(1))
    }

    /// The path weight at `index` of the node with this `record`. Algorithm 10 of Lombardo's thesis.
    #[inline(always)]
    pub fn path_weight(&self, cpu: Cpu, mut record: NodeRecord<'a>, mut index: u64) -> Option<u64> {
        let mut passed = 0u64;
        for _ in 0..=self.steps {
            if let Some(sequence) = &mut record.sequence {
                if index > sequence.last_index {
                    break;
                }
                (index, _) = sequence.seek(cpu, index);
            }
            let Some(successor) = record.successor else { return index.checked_sub(passed) };
            record = self.get(cpu, successor)?;
            passed = passed.checked_add(record.weight)?;
        }
        None
    }
}

/// The number that leads from `node` to another: 0, 1, 2, 3 for a distance of +1, -1, +2, -2.
#[cfg(feature = "build")]
pub(super) fn link(node: usize, successor: usize) -> u64 {
    2 * (node.abs_diff(successor) as u64 - 1) + u64::from(successor < node)
}

#[inline(always)]
fn follow(node: u64, link: u64) -> u64 {
    let distance = link / 2 + 1;
    if link.is_multiple_of(2) { node + distance } else { node.wrapping_sub(distance) }
}
