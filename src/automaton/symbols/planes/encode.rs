//! Writing the symbols.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use zerocopy::IntoBytes;

use super::PlaneSymbols;
use super::block::{BLOCK, Block, UNIT};
use super::cells::Cells;
use crate::automaton::Symbol;
use crate::container::FieldsMut;
use crate::succinct::planes::{PADDING, Plane, SPAN, write_planes};
use crate::succinct::{BitsMut, bits_needed};
use crate::support::sorting::sort_rarely;

/// Chooses the smallest coding for leaves that occur `counts` times, the commonest first. Returns the
/// bit widths of the two tiers, and how many leaves the first one holds. An escape makes a query slower, so
/// each is charged `escape_cost` bits more than it takes.
fn tiers(counts: &[u16], escape_cost: u64) -> ([u8; 2], usize) {
    let bit_width = |codes: usize| u64::from(bits_needed(codes as u64 - 1));
    let whole = bit_width(counts.len());
    let split = (1..whole).filter_map(|first| {
        let direct = (1 << first) - 1;
        let escapes: u64 = counts[direct..].iter().map(|&count| u64::from(count)).sum();
        let second = bit_width(counts.len() - direct);
        let bits = BLOCK * first + escapes * (second + escape_cost);
        (escapes <= SPAN).then_some((bits, [first, second], direct))
    });
    let (_, bit_widths, direct) = split.fold((BLOCK * whole, [whole, 0], counts.len()), Ord::min);
    (bit_widths.map(|bit_width| bit_width as u8), direct)
}

/// What the blocks so far have made.
struct Encoder {
    escape_cost: u64,
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    /// For each symbol, the blocks in which it occurs and how often.
    cells: Vec<Vec<(u32, u16)>>,
}

impl Encoder {
    fn block(&mut self, symbols: &[Symbol]) {
        let mut counts = [0_u16; Symbol::COUNT];
        for symbol in symbols {
            counts[symbol.index()] += 1;
        }
        let all = (0..Symbol::COUNT as u16).map(Symbol);
        let mut leaves: Vec<Symbol> = all.filter(|symbol| counts[symbol.index()] > 0).collect();
        sort_rarely(&mut leaves, |symbol| (Reverse(counts[symbol.index()]), *symbol));
        let mut leaf_of = [leaves.len() as u16; Symbol::COUNT];
        for (leaf, symbol) in (0..).zip(&leaves) {
            leaf_of[symbol.index()] = leaf;
            self.cells[symbol.index()].push((self.blocks.len() as u32, counts[symbol.index()]));
        }
        let leaf_counts: Vec<u16> = leaves.iter().map(|symbol| counts[symbol.index()]).collect();
        let (bit_widths, direct) = tiers(&leaf_counts, self.escape_cost);

        let mut first = [0; BLOCK as usize];
        let mut second = [0; BLOCK as usize];
        let mut escapes = 0;
        for (code, symbol) in first.iter_mut().zip(symbols) {
            let leaf = u32::from(leaf_of[symbol.index()]);
            *code = leaf.min(direct as u32);
            // Unless this is an escape, the next symbol overwrites the entry.
            second[escapes] = leaf - *code;
            escapes += usize::from(*code == direct as u32);
        }
        let spans = first.split_at(SPAN as usize);
        write_planes(&mut self.bytes, spans.0, bit_widths[0], size_of::<Plane>());
        let middle = self.bytes.len();
        self.bytes.extend(leaves.iter().map(|symbol| symbol.label().unwrap_or(0)));
        let back_edges: BitsMut = leaves.iter().map(|symbol| symbol.is_back()).collect();
        self.bytes.extend(back_edges.as_bytes());
        write_planes(&mut self.bytes, &second[..escapes], bit_widths[1], escapes.div_ceil(8));
        self.bytes.resize(self.bytes.len().next_multiple_of(UNIT), 0);
        self.blocks.push(Block {
            middle: ((middle / UNIT) as u32).into(),
            middle_len: ((self.bytes.len() - middle) as u16).into(),
            leaves: (leaves.len() as u16).into(),
            accept: leaf_of[Symbol::ACCEPT.index()].into(),
            escapes: (escapes as u16).into(),
            bit_widths: bit_widths[1] << 4 | bit_widths[0],
        });
        write_planes(&mut self.bytes, spans.1, bit_widths[0], size_of::<Plane>());
    }
}

impl PlaneSymbols<'_> {
    /// Writes `symbols`. An escape doubles the time of a query, so a block has a second tier only if
    /// that saves more than `escape_cost` bits for each.
    pub fn write(out: &mut FieldsMut, symbols: &[Symbol], escape_cost: u64) {
        let cells = vec![Vec::new(); Symbol::COUNT];
        let mut encoder = Encoder { escape_cost, blocks: Vec::new(), bytes: Vec::new(), cells };
        let (whole, rest) = symbols.as_chunks::<{ BLOCK as usize }>();
        let mut last = [Symbol::ACCEPT; BLOCK as usize];
        last[..rest.len()].copy_from_slice(rest);
        for block in whole.iter().chain([&last]) {
            encoder.block(block);
        }

        let Encoder { blocks, mut bytes, cells, .. } = encoder;
        bytes.extend([0; PADDING]);
        out.u64(symbols.len() as u64);
        out.bytes(blocks.as_bytes());
        out.blob(&bytes);
        Cells::write(out, blocks.len() as u64, &cells);
    }
}
