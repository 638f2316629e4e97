//! Choosing the shape of a wavelet matrix, and writing it.

use core::cmp::Reverse;
use core::ops::Range;
use std::collections::{BinaryHeap, HashMap};

use super::super::{BitVector, BitsMut, PackedInts, bits_needed};
use super::{Code, MAX_DEPTH, Wavelet, locate};
use crate::container::FieldsMut;
use crate::support::sorting::sort_rarely;

/// A symbol and how often it occurs.
type Tally = (u32, u64);

/// A Huffman code for the most frequent symbols, and one escape that leads to all the others.
struct CodeShape {
    /// The depth of each listed symbol, the most frequent first.
    listed: Vec<u32>,
    /// The depth of the direct leaves, and their number.
    direct: (u32, u64),
    /// An estimate of the stored size.
    bits: u64,
}

impl CodeShape {
    /// The smallest shape among those that list no symbol, a power of two of them, or all.
    fn best(by_count: &[Tally]) -> Self {
        let sizes = (0..32).map(|log| 1 << log).take_while(|&listed| listed < by_count.len());
        let shapes = sizes.chain([by_count.len()]).map(|listed| Self::listing(by_count, listed));
        shapes.fold(Self::listing(by_count, 0), |best, shape| {
            if shape.bits < best.bits && u64::from(shape.depth()) <= MAX_DEPTH {
                shape
            } else {
                best
            }
        })
    }

    fn listing(by_count: &[Tally], listed: usize) -> Self {
        let (frequent, rest) = by_count.split_at(listed);
        let escapes = !rest.is_empty() || listed == 0;
        let escaped: u64 = rest.iter().map(|&(_, count)| count).sum();
        let bit_width =
            bits_needed(rest.iter().map(|&(symbol, _)| symbol.into()).max().unwrap_or(0));
        let counts = frequent.iter().map(|&(_, count)| count);
        let mut depths = huffman_depths(counts.clone().chain(escapes.then_some(escaped)));
        let direct = depths
            .drain(listed..)
            .next()
            .map_or((0, 0), |depth| (depth + bit_width, 1 << bit_width));
        let mut shape = Self { listed: depths, direct, bits: 0 };

        let coded =
            counts.clone().zip(&shape.listed).map(|(count, &depth)| count * u64::from(depth));
        let levels = coded.sum::<u64>() + escaped * u64::from(direct.0);
        let largest = frequent.iter().map(|&(symbol, _)| symbol.into()).max().unwrap_or(0);
        let len = counts.sum::<u64>() + escaped;
        let row = bits_needed(largest)
            + shape.depth()
            + 2 * bits_needed(len)
            + bits_needed(listed as u64);
        let level_headers = 48 * 8 * u64::from(shape.depth());
        shape.bits = levels + levels / 20 + level_headers + listed as u64 * u64::from(row);
        shape
    }

    fn depth(&self) -> u32 {
        self.listed.iter().copied().fold(self.direct.0, u32::max)
    }

    /// The inner nodes at each depth.
    fn nodes(&self) -> Vec<u64> {
        let mut leaves = vec![0; self.depth() as usize + 1];
        for &depth in self.listed.iter() {
            leaves[depth as usize] += 1;
        }
        leaves[self.direct.0 as usize] += self.direct.1;
        let mut inner = Vec::new();
        let mut all = 1;
        for leaves in &leaves[..leaves.len() - 1] {
            inner.push(all - leaves);
            all = 2 * (all - leaves);
        }
        inner
    }

    /// The direct leaves. They come first at their depth.
    fn direct_leaves(&self) -> Range<u64> {
        let first = self.listed.iter().filter(|&&depth| depth < self.direct.0).count() as u64;
        first..first + self.direct.1
    }
}

/// The length of each weight's Huffman code. There is at least one weight.
pub(crate) fn huffman_depths(weights: impl Iterator<Item = u64>) -> Vec<u32> {
    let mut heap: BinaryHeap<_> = weights.zip(0..).map(Reverse).collect();
    let leaves = heap.len();
    let mut parents = vec![0; leaves];
    while let (Some(Reverse((a, left))), Some(Reverse((b, right)))) = (heap.pop(), heap.pop()) {
        let parent = parents.len();
        parents[left] = parent;
        parents[right] = parent;
        parents.push(0);
        heap.push(Reverse((a + b, parent)));
    }
    let mut depths = vec![0; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}

/// The distinct symbols of `sequence`, the most frequent first.
fn tally(sequence: &[u32]) -> Vec<Tally> {
    let mut sorted = sequence.to_vec();
    sorted.sort_unstable();
    let mut all: Vec<_> = sorted.chunk_by(u32::eq).map(|run| (run[0], run.len() as u64)).collect();
    sort_rarely(&mut all, |&(_, count)| Reverse(count));
    all
}

/// A row of the table of listed symbols.
struct ListedSymbol {
    symbol: u32,
    count: u64,
    code: Code,
    /// Its number among the leaves that are not direct.
    leaf: usize,
}

impl Wavelet<'_> {
    pub fn write(out: &mut FieldsMut, sequence: &[u32]) {
        let by_count = tally(sequence);
        let shape = CodeShape::best(&by_count);
        let nodes = shape.nodes();
        let direct = shape.direct_leaves();
        let code_of_leaf = |leaf| {
            let (depth, node, _) =
                locate(nodes.iter().copied(), leaf).expect("a leaf of the shape");
            Code::to_node(nodes[..depth].iter().copied(), node)
        };

        let mut by_depth: Vec<_> = shape.listed.iter().zip(by_count).collect();
        sort_rarely(&mut by_depth, |&entry| entry);
        let leaves = (0..direct.start).chain(direct.end..).map(code_of_leaf).enumerate();
        let mut table: Vec<_> = (by_depth.into_iter().zip(leaves))
            .map(|((_, (symbol, count)), (leaf, code))| ListedSymbol { symbol, count, code, leaf })
            .collect();
        sort_rarely(&mut table, |row| row.symbol);
        let codes = sequence.iter().map(|symbol| {
            match table.binary_search_by_key(symbol, |row| row.symbol) {
                Ok(row) => table[row].code,
                Err(_) => code_of_leaf(direct.start + u64::from(*symbol)),
            }
        });

        out.u64(sequence.len() as u64);
        out.u64(nodes.len() as u64);
        let starts = write_levels(out, &nodes, codes.collect(), &table);
        out.u64(direct.start);
        out.u64(direct.end - direct.start);
        PackedInts::write(out, table.iter().map(|row| row.symbol.into()));
        PackedInts::write(out, table.iter().map(|row| row.code.0));
        PackedInts::write(out, starts.into_iter());
        PackedInts::write(out, table.iter().map(|row| row.count));
        let mut rows = vec![0; table.len()];
        for (row, index) in table.iter().zip(0..) {
            rows[row.leaf] = index;
        }
        PackedInts::write(out, rows.into_iter());
    }
}

/// Writes the levels of the sequence `codes`, and returns where each listed symbol's leaf starts.
fn write_levels(
    out: &mut FieldsMut,
    nodes: &[u64],
    mut codes: Vec<Code>,
    table: &[ListedSymbol],
) -> Vec<u64> {
    let mut starts = HashMap::new();
    for (depth, &inner) in nodes.iter().enumerate() {
        out.u64(inner);
        BitVector::write(out, &codes.iter().map(|code| code.bit(depth)).collect::<BitsMut>());
        let ones: Vec<_> = codes.iter().copied().filter(|code| code.bit(depth)).collect();
        codes.retain(|code| !code.bit(depth));
        codes.extend(ones);
        // The codes that end here have come to lie at the end, in a run for each leaf.
        let going_on = codes.partition_point(|code| code.len() > depth + 1);
        let mut start = going_on as u64;
        for run in codes[going_on..].chunk_by(Code::eq) {
            starts.insert(run[0].0, start);
            start += run.len() as u64;
        }
        codes.truncate(going_on);
    }
    // Only the root's leaf, in a matrix without levels, was not seen.
    table.iter().map(|row| starts.get(&row.code.0).copied().unwrap_or(0)).collect()
}
