//! Which blocks have which symbols: the way from a position back to its block.

use super::{Position, Symbol};
use crate::Result;
use crate::container::Fields;
use crate::succinct::{Cpu, EliasFano, Verdict, ensure};

/// A *cell* is the slots of one symbol in one block. They are listed by symbol and then by block,
/// which is the order of their positions.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    /// Each cell's `symbol * blocks + block`.
    names: EliasFano<'a>,
    /// Each cell's first position, and then the number of slots.
    starts: EliasFano<'a>,
    blocks: u64,
}

impl<'a> Cells<'a> {
    /// Writes each symbol's cells, given as their blocks and first positions.
    #[cfg(feature = "build")]
    pub fn write(
        out: &mut crate::container::FieldsMut,
        cells: &[Vec<(u64, u64)>],
        blocks: u64,
        slots: u64,
    ) {
        let names = (0..).zip(cells).flat_map(|(symbol, cells)| {
            cells.iter().map(move |(block, _)| symbol * blocks + block)
        });
        EliasFano::write(out, names);
        EliasFano::write(out, cells.iter().flatten().map(|&(_, start)| start).chain([slots]));
    }

    pub fn read(fields: &mut Fields<'a>, blocks: u64) -> Result<Self> {
        let (names, starts) = (EliasFano::read(fields)?, EliasFano::read(fields)?);
        fields.require(starts.len().checked_sub(1) == Some(names.len()), "a cell has no start")?;
        Ok(Self { names, starts, blocks })
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.names.len()
    }

    /// The number of the first cell of `symbol` from `block` on, or of the cell after its last.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, symbol: Symbol, block: u64) -> u64 {
        self.names.count_below(cpu, (u64::from(symbol.0) * self.blocks).wrapping_add(block))
    }

    #[inline(always)]
    pub fn start(&self, cpu: Cpu, cell: u64) -> Position {
        Position(self.starts.get(cpu, cell))
    }

    /// The symbol and the block of the slot at `position`.
    #[inline(always)]
    pub fn at(&self, cpu: Cpu, position: Position) -> (Symbol, u64) {
        let cell = self.starts.count_below(cpu, position.0.wrapping_add(1)).wrapping_sub(1);
        let (name, blocks) = (self.names.get(cpu, cell), self.blocks.max(1));
        (Symbol((name / blocks) as u16), name % blocks)
    }

    /// Checks that the cells are `expected`: each a symbol, a block, a first position and a size.
    pub fn verify(&self, cpu: Cpu, expected: &[(Symbol, u64, Position, u64)]) -> Verdict {
        self.names.verify()?;
        self.starts.verify()?;
        ensure(self.len() == expected.len() as u64, "the cells are not those of the blocks")?;
        let mut next = 0;
        for (cell, &(symbol, block, start, size)) in (0..).zip(expected) {
            let named = self.names.get(cpu, cell) == u64::from(symbol.0) * self.blocks + block;
            ensure(named, "the cells are not those of the blocks")?;
            ensure(
                start.0 == next && self.start(cpu, cell) == start,
                "a cell's position is wrong",
            )?;
            next += size;
        }
        ensure(
            self.start(cpu, self.len()).0 == next,
            "the last position is not the number of slots",
        )
    }
}
