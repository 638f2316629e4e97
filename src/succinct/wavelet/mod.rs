//! Sequences of symbols with access, rank and select: a wavelet matrix of any shape.
//!
//! The shape is a binary tree, described by the number of inner nodes at each depth alone, as in
//! Claude, Navarro and Ordóñez, "The wavelet matrix" (2015). Child `bit` of node `j` of `m` has
//! number `bit * m + j`, and at each depth the inner nodes come before the leaves.
//!
//! *Listed* symbols have a Huffman code and a row in a table. The rest are *direct*: symbol `s` is
//! the `s`th of a range of leaves, and needs no table. Listing all gives the Huffman shape, listing
//! none the balanced one, and a large skewed alphabet lists only its frequent symbols.

mod verify;
#[cfg(feature = "build")]
mod write;

use alloc::vec::Vec;
use core::ops::Range;

#[cfg(feature = "build")]
pub(crate) use write::huffman_depths;

use super::{BitVector, Cpu, PackedInts};
use crate::Result;
use crate::container::Fields;
use crate::support::sorting::partition_point;

/// The most levels, so that a [`Code`] fits in a word.
const MAX_DEPTH: u64 = 63;

/// A path from the root of the shape, as its bits. The first is the lowest, and a one above the last
/// marks the length. So right, left, left is `0b1_001`.
#[derive(Clone, Copy, PartialEq)]
struct Code(u64);

impl Code {
    /// The path to node `number` below levels that have `nodes` inner nodes each.
    #[inline(always)]
    fn to_node(nodes: impl DoubleEndedIterator<Item = u64>, mut number: u64) -> Self {
        let mut code = 1;
        for nodes in nodes.rev() {
            let bit = u64::from(number >= nodes);
            number -= bit * nodes;
            code = code << 1 | bit;
        }
        Self(code)
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 | 1).ilog2() as usize
    }

    #[inline(always)]
    fn bit(self, depth: usize) -> bool {
        self.0 >> depth & 1 == 1
    }
}

#[derive(Clone)]
struct Level<'a> {
    /// The inner nodes at this depth.
    nodes: u64,
    bits: BitVector<'a>,
}

impl Level<'_> {
    /// Where position `at`, which has `ones` before it, goes on the next level by way of `bit`.
    #[inline(always)]
    fn down(&self, bit: bool, at: u64, ones: u64) -> u64 {
        core::hint::select_unpredictable(bit, self.bits.count_zeros() + ones, at - ones)
    }
}

/// A sequence of `u32` symbols. A query takes one or two bit vector queries for each bit of its
/// symbol's code.
///
/// A run of one symbol may take no bytes, so the size of the file does not bound
/// [`len`](Self::len).
#[derive(Clone)]
pub struct Wavelet<'a> {
    len: u64,
    levels: Vec<Level<'a>>,
    /// The leaves of the direct symbols. Leaves are numbered depth by depth.
    direct: Range<u64>,
    /// Their depth, and the number that the first of them has among the nodes at that depth.
    direct_depth: usize,
    direct_node: u64,
    /// The table of listed symbols, sorted by symbol. A row has the symbol, its code, where its
    /// occurrences start on its last level, and their number.
    symbols: PackedInts<'a>,
    codes: PackedInts<'a>,
    starts: PackedInts<'a>,
    counts: PackedInts<'a>,
    /// The row of each leaf that is not direct.
    rows: PackedInts<'a>,
}

/// Finds `leaf` in a tree that has `nodes` inner nodes at each depth. Returns its depth, its number
/// among the nodes at that depth, and how many leaves that depth has from it on.
fn locate(nodes: impl Iterator<Item = u64>, mut leaf: u64) -> Option<(usize, u64, u64)> {
    let mut all = 1;
    for (depth, inner) in nodes.chain([0]).enumerate() {
        let leaves = all - inner;
        if leaf < leaves {
            return Some((depth, inner + leaf, leaves - leaf));
        }
        leaf -= leaves;
        all = 2 * inner;
    }
    None
}

impl<'a> Wavelet<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let len = fields.at_most(1 << 62, "the length of a sequence")?;
        let mut levels = Vec::new();
        let mut most_nodes = 1;
        let mut most_bits = len;
        for _ in 0..fields.at_most(MAX_DEPTH, "the number of levels")? {
            let nodes = fields.at_most(most_nodes, "the number of nodes on a level")?;
            let bits = BitVector::read(fields)?;
            fields.require(nodes > 0, "a level has no nodes")?;
            fields.require(bits.len() <= most_bits, "a level is longer than the one above")?;
            most_nodes = 2 * nodes;
            most_bits = bits.len();
            levels.push(Level { nodes, bits });
        }
        let first = fields.at_most(1 << 32, "the first direct leaf")?;
        let direct = first..first + fields.at_most(1 << 32, "the number of direct leaves")?;
        let mut column = || PackedInts::read(fields);
        let [symbols, codes, starts, counts, rows] =
            [column()?, column()?, column()?, column()?, column()?];

        let listed = symbols.len();
        let even = [codes, starts, counts, rows].iter().all(|column| column.len() == listed);
        fields.require(even, "the columns of a symbol table differ in length")?;
        let nodes = levels.iter().map(|level| level.nodes);
        let leaves = nodes.clone().sum::<u64>() + 1;
        let matched = listed.checked_add(direct.end - first) == Some(leaves);
        fields.require(matched, "the symbols and the leaves differ in number")?;
        let (direct_depth, direct_node, _) = locate(nodes, first)
            .filter(|&(.., room)| direct.end - first <= room)
            .ok_or_else(|| fields.damaged("the direct leaves are not at one depth"))?;
        Ok(Self {
            len,
            levels,
            direct,
            direct_depth,
            direct_node,
            symbols,
            codes,
            starts,
            counts,
            rows,
        })
    }

    /// At most 2^62.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The symbol at `at`, which means nothing from `len` on.
    #[inline(always)]
    pub fn get(&self, cpu: Cpu, at: u64) -> u32 {
        let (leaf, _) = self.leaf_at(cpu, at);
        match self.row_of_leaf(leaf) {
            Some(row) => self.symbols.get(row) as u32,
            None => (leaf - self.direct.start) as u32,
        }
    }

    /// The symbol at `at`, which means nothing from `len` on, and its occurrences before `at`.
    #[inline(always)]
    pub fn get_and_rank(&self, cpu: Cpu, at: u64) -> (u32, u64) {
        let (leaf, below) = self.leaf_at(cpu, at);
        let (symbol, start) = match self.row_of_leaf(leaf) {
            Some(row) => (self.symbols.get(row), self.starts.get(row)),
            None => {
                let symbol = leaf - self.direct.start;
                (symbol, self.descend(cpu, self.direct_code(symbol), [0])[0])
            }
        };
        (symbol as u32, below.saturating_sub(start))
    }

    /// The occurrences of `symbol` before `at`, which counts as `len` if it is more.
    #[inline(always)]
    pub fn rank(&self, cpu: Cpu, symbol: u32, at: u64) -> u64 {
        let at = at.min(self.len);
        let [start, below] = match self.row_of_symbol(symbol) {
            Some(row) => {
                [self.starts.get(row), self.descend(cpu, Code(self.codes.get(row)), [at])[0]]
            }
            None if self.is_direct(symbol) => {
                self.descend(cpu, self.direct_code(symbol.into()), [0, at])
            }
            None => return 0,
        };
        below.saturating_sub(start).min(at)
    }

    /// Where the occurrence of `symbol` with `rank` others before it is: always below `len`.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, symbol: u32, rank: u64) -> Option<u64> {
        let (code, start, count) = match self.row_of_symbol(symbol) {
            Some(row) => (Code(self.codes.get(row)), self.starts.get(row), self.counts.get(row)),
            None if self.is_direct(symbol) => {
                let code = self.direct_code(symbol.into());
                let [start, end] = self.descend(cpu, code, [0, self.len]);
                (code, start, end.saturating_sub(start))
            }
            None => return None,
        };
        if rank >= count {
            return None;
        }
        let mut at = start.wrapping_add(rank);
        for (depth, Level { bits, .. }) in self.levels.get(..code.len())?.iter().enumerate().rev() {
            at = if code.bit(depth) {
                bits.select1(cpu, at.wrapping_sub(bits.count_zeros()))
            } else {
                bits.select0(cpu, at)
            };
        }
        (at < self.len).then_some(at)
    }

    /// The leaf that position `at` reaches, and the position that it has there.
    #[inline(always)]
    fn leaf_at(&self, cpu: Cpu, mut at: u64) -> (u64, u64) {
        // The node's number at its depth, and how many nodes that depth has.
        let mut node = 0;
        let mut here = 1;
        // The leaves at lesser depths, and the inner nodes at the depth where the descent ends.
        let mut above = 0;
        let mut inner = 0;
        for level in &self.levels {
            if node >= level.nodes {
                inner = level.nodes;
                break;
            }
            let (bit, ones) = level.bits.get_and_rank1(cpu, at);
            at = level.down(bit, at, ones);
            node += u64::from(bit) * level.nodes;
            above += here - level.nodes;
            here = 2 * level.nodes;
        }
        (above + node - inner, at)
    }

    /// Where `positions` end up after following `code`.
    #[inline(always)]
    fn descend<const N: usize>(&self, cpu: Cpu, code: Code, mut positions: [u64; N]) -> [u64; N] {
        for (depth, level) in self.levels.iter().take(code.len()).enumerate() {
            for at in &mut positions {
                *at = level.down(code.bit(depth), *at, level.bits.rank1(cpu, *at));
            }
        }
        positions
    }

    #[inline(always)]
    fn is_direct(&self, symbol: u32) -> bool {
        u64::from(symbol) < self.direct.end - self.direct.start
    }

    #[inline(always)]
    fn direct_code(&self, symbol: u64) -> Code {
        self.code_of_node(self.direct_depth, self.direct_node + symbol)
    }

    #[inline(always)]
    fn code_of_node(&self, depth: usize, number: u64) -> Code {
        Code::to_node(self.levels[..depth].iter().map(|level| level.nodes), number)
    }

    #[inline(always)]
    fn row_of_leaf(&self, leaf: u64) -> Option<u64> {
        let skipped =
            if leaf < self.direct.start { 0 } else { self.direct.end - self.direct.start };
        (!self.direct.contains(&leaf)).then(|| self.rows.get(leaf - skipped))
    }

    #[inline(always)]
    fn row_of_symbol(&self, symbol: u32) -> Option<u64> {
        let symbol = u64::from(symbol);
        let listed = self.symbols.len();
        if symbol < listed && self.symbols.get(symbol) == symbol {
            return Some(symbol);
        }
        let row = partition_point(0..listed, |row| self.symbols.get(row) < symbol);
        (row < listed && self.symbols.get(row) == symbol).then_some(row)
    }
}
