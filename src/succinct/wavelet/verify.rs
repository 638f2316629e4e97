//! The invariants of a wavelet matrix.

use super::super::Cpu;
use super::{Code, Wavelet, locate};
use crate::support::verdict::{Verdict, ensure};

impl Wavelet<'_> {
    pub fn verify(&self) -> Verdict {
        let cpu = Cpu::PORTABLE;
        let mut nodes = 1;
        let mut bits = self.len;
        for (depth, level) in self.levels.iter().enumerate() {
            level.bits.verify()?;
            // A level ends where the first leaf of its depth would start.
            if level.nodes < nodes {
                [bits] = self.descend(cpu, self.code_of_node(depth, level.nodes), [0]);
            }
            ensure(level.bits.len() == bits, "a level's length does not match its nodes")?;
            nodes = 2 * level.nodes;
        }

        let rising = self.symbols.iter().chain([1 << 32]).is_sorted_by(|a, b| a < b);
        ensure(rising, "the listed symbols do not rise, or exceed 32 bits")?;
        let leaves = (0..self.direct.start).chain(self.direct.end..);
        for (leaf, row) in leaves.zip(self.rows.iter()) {
            let code = Code(self.codes.get(row));
            let found = locate(self.levels.iter().map(|level| level.nodes), leaf);
            let leads_here =
                found.is_some_and(|(depth, node, _)| code == self.code_of_node(depth, node));
            ensure(row < self.rows.len() && leads_here, "a symbol's code misses its leaf")?;
            let [start, end] = self.descend(cpu, code, [0, self.len]);
            let counted = self.starts.get(row) == start && self.counts.get(row) == end - start;
            ensure(counted, "a symbol's start or count is wrong")?;
            let symbol = self.symbols.get(row);
            if self.is_direct(symbol as u32) {
                let [start, end] = self.descend(cpu, self.direct_code(symbol), [0, self.len]);
                ensure(start == end, "a listed symbol also occurs at its direct leaf")?;
            }
        }
        Ok(())
    }
}
