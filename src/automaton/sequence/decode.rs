//! Reading a sequence in order, a whole block at a time.

use alloc::vec::Vec;

use super::Sequence;
use super::block::BLOCK;
use super::span::{Plane, SPAN};
use crate::succinct::Cpu;

/// The eight bits of each byte, lowest first, each as a number of its own.
static BITS_OF_BYTE: [[u16; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        table[at / 8][at % 8] = (at as u16 / 8) >> (at % 8) & 1;
        at += 1;
    }
    table
};

/// The codes that `planes` hold. The first plane has the lowest bit of each.
#[inline(always)]
fn codes<'p>(planes: impl Iterator<Item = &'p Plane>) -> [u16; SPAN as usize] {
    let mut codes = [0; SPAN as usize];
    for (shift, plane) in (0..u16::BITS).zip(planes) {
        for (eight, &byte) in codes.as_chunks_mut::<8>().0.iter_mut().zip(plane) {
            for (code, bit) in eight.iter_mut().zip(BITS_OF_BYTE[usize::from(byte)]) {
                *code |= bit << shift;
            }
        }
    }
    codes
}

impl Sequence<'_> {
    /// The first position of each symbol, and then one entry more, for the symbol that
    /// [`decode_block`](Self::decode_block) gives where a block is damaged.
    pub fn first_positions(&self, cpu: Cpu) -> Vec<u64> {
        (0..=self.alphabet).map(|symbol| self.ranks(cpu, symbol, 0..0).start).collect()
    }

    /// Appends the symbols of block `number` to `symbols`. None exceeds the size of the alphabet.
    #[inline(always)]
    pub fn decode_block(&self, number: u64, symbols: &mut Vec<u32>) {
        let Some(block) = self.blocks.get(number as usize) else { return };
        let mut symbol_of_leaf = [self.alphabet as u32; BLOCK as usize];
        for (leaf, symbol) in (0..block.leaves.get()).zip(&mut symbol_of_leaf) {
            *symbol = self.leaf(block, leaf.into()).0.min(self.alphabet) as u32;
        }

        let second_tier = codes(self.second_tier(block));
        let mut escapes = 0;
        let end = symbols.len() + (self.len - number * BLOCK).min(BLOCK) as usize;
        for span in [0, SPAN] {
            symbols.extend(codes(self.first_tier(block, span)).map(|code| {
                let is_escape = u64::from(code) == block.escape();
                let behind = second_tier[escapes % SPAN as usize] * u16::from(is_escape);
                escapes += usize::from(is_escape);
                symbol_of_leaf[(usize::from(code) + usize::from(behind)) % BLOCK as usize]
            }));
        }
        symbols.truncate(end);
    }
}
