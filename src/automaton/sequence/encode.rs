//! Writing a sequence.

use std::cmp::Reverse;

use zerocopy::IntoBytes;

use super::block::{BLOCK, Block, UNIT};
use super::span::{Plane, SPAN, write_planes};
use super::{PADDING, Sequence, record_widths};
use crate::container::FieldsMut;
use crate::succinct::{BitsMut, EliasFano, width_of};

/// The widths of the two tiers, and the number of leaves before the escape, for leaves with the
/// descending `counts`. Each escape is reckoned as `escape_cost` bits more than it takes.
fn tiers(counts: &[u64], escape_cost: u64) -> ([u8; 2], usize) {
    let width = |codes: usize| u64::from(width_of(codes as u64 - 1));
    let (len, whole) = (counts.iter().sum::<u64>(), width(counts.len()));
    let split = (1..whole).filter_map(|first| {
        let direct = (1 << first) - 1;
        let (escapes, second) =
            (counts[direct..].iter().sum::<u64>(), width(counts.len() - direct));
        (escapes <= SPAN).then_some((
            len * first + escapes * (second + escape_cost),
            [first, second],
            direct,
        ))
    });
    let (_, widths, direct) = split.fold((len * whole, [whole, 0], counts.len()), Ord::min);
    (widths.map(|width| width as u8), direct)
}

/// What the blocks so far have made.
#[derive(Default)]
struct Encoder {
    high_width: u32,
    record_width: u32,
    escape_cost: u64,
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    /// Each cell's symbol, block and first position.
    cells: Vec<(u32, u32, u64)>,
    /// For each symbol: its next position, its occurrences in this block, and its leaf there.
    positions: Vec<u64>,
    counts: Vec<u64>,
    leaves: Vec<u16>,
}

impl Encoder {
    fn block(&mut self, symbols: impl Iterator<Item = usize> + Clone) {
        let mut present = Vec::new();
        for symbol in symbols.clone() {
            present.extend((self.counts[symbol] == 0).then_some(symbol));
            self.counts[symbol] += 1;
        }
        present.sort_unstable_by_key(|&symbol| (Reverse(self.counts[symbol]), symbol));
        (0..).zip(&present).for_each(|(leaf, &symbol)| self.leaves[symbol] = leaf);
        let counts: Vec<u64> =
            present.iter().map(|&symbol| std::mem::take(&mut self.counts[symbol])).collect();
        let (widths, direct) = tiers(&counts, self.escape_cost);

        let escape = direct as u16;
        let leaves: Vec<u16> = symbols.map(|symbol| self.leaves[symbol]).collect();
        let first: Vec<u16> = leaves.iter().map(|&leaf| leaf.min(escape)).collect();
        let second: Vec<u16> = leaves.iter().filter_map(|leaf| leaf.checked_sub(escape)).collect();
        // Code 0 fills the last block, and counts towards its leaf's base like any other.
        let mut early = vec![0; direct + 1];
        first
            .iter()
            .chain([0].iter().cycle())
            .take(SPAN as usize)
            .for_each(|&code| early[usize::from(code)] += 1);
        let early_escapes = early.pop().unwrap_or(0) as u16;

        let mut records = BitsMut::default();
        for (leaf, (&symbol, count)) in present.iter().zip(counts).enumerate() {
            let base = self.positions[symbol] + early.get(leaf).unwrap_or(&0);
            records.push(base << self.high_width | symbol as u64 >> 8, self.record_width);
            self.cells.push((symbol as u32, self.blocks.len() as u32, self.positions[symbol]));
            self.positions[symbol] += count;
        }
        let (spans, stride) =
            (first.split_at(first.len().min(SPAN as usize)), second.len().div_ceil(8));
        write_planes(&mut self.bytes, spans.0, widths[0], size_of::<Plane>());
        let middle = self.bytes.len();
        self.bytes.extend(present.iter().map(|&symbol| symbol as u8));
        self.bytes.extend(records.as_bytes());
        write_planes(&mut self.bytes, &second, widths[1], stride);
        self.bytes.resize(self.bytes.len().next_multiple_of(UNIT), 0);
        self.blocks.push(Block {
            middle: ((middle / UNIT) as u32).into(),
            middle_len: ((self.bytes.len() - middle) as u16).into(),
            leaves: (present.len() as u16).into(),
            early_escapes: early_escapes.into(),
            widths,
            stride: stride as u8,
        });
        write_planes(&mut self.bytes, spans.1, widths[0], size_of::<Plane>());
    }
}

impl Sequence<'_> {
    /// Writes `symbols`, which are less than `alphabet`. An escape doubles the time of a query, so a
    /// block has a second tier only if that saves more than `escape_cost` bits for each.
    pub fn write<S: Copy + Into<u32>>(
        out: &mut FieldsMut,
        symbols: &[S],
        alphabet: usize,
        escape_cost: u64,
    ) {
        let index = |&symbol: &S| symbol.into() as usize;
        let mut positions = vec![0; alphabet];
        symbols.iter().for_each(|symbol| positions[index(symbol)] += 1);
        positions.iter_mut().fold(0, |total, count| total + std::mem::replace(count, total));
        let len = symbols.len() as u64;
        let (high_width, record_width) = record_widths(len, alphabet as u64);
        let mut encoder = Encoder {
            high_width,
            record_width,
            escape_cost,
            positions,
            counts: vec![0; alphabet],
            leaves: vec![0; alphabet],
            ..Encoder::default()
        };
        symbols.chunks(BLOCK as usize).for_each(|block| encoder.block(block.iter().map(index)));

        let Encoder { blocks, mut bytes, mut cells, .. } = encoder;
        bytes.extend([0; PADDING]);
        out.u64(len);
        out.u64(alphabet as u64);
        out.bytes(blocks.as_bytes());
        out.blob(&bytes);
        cells.sort_unstable();
        let blocks = blocks.len() as u64;
        EliasFano::write(
            out,
            cells.iter().map(|&(symbol, block, _)| u64::from(symbol) * blocks + u64::from(block)),
        );
        EliasFano::write(out, cells.iter().map(|&(.., start)| start).chain([len]));
    }
}
