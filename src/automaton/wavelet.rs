//! A block's symbols: a small Huffman-shaped wavelet matrix over the block's own alphabet.
//!
//! States that are close in co-lexicographic order have alike pasts and so alike edges. A code of
//! its own lets each block pay for the entropy of its context, and keeps all that one step reads
//! within a few cache lines. Each leaf carries the base that turns a place in the matrix into a
//! [`Position`] in the whole automaton.
//!
//! The code has the shape of Claude, Navarro and Ordóñez (2015). Under `inner` nodes, node `v` has
//! the children `v` and `v + inner`, and a level's leaves are its last nodes. So the slots that
//! go on are the first of each level, and the levels follow each other without gaps.

use core::hint::select_unpredictable;

use super::{Position, Slot, Symbol};
use crate::succinct::{Bits, Cpu, Verdict, ensure, low_mask, width_of};

/// The bits of a level's count of inner nodes.
const INNER_WIDTH: u32 = 9;
/// The bits of a leaf that say whether it is a tree edge, a back edge or the accept mark.
const KIND_WIDTH: u32 = 2;
const MAX_LEVELS: usize = 32;

/// The sizes that a block's header gives.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub leaves: u64,
    pub levels: u64,
    pub code_bits: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Wavelet<'a> {
    bits: Bits<'a>,
    sizes: Sizes,
    /// The width of a place in the code, or of a count of its bits.
    width: u32,
    position_width: u32,
    /// The byte at which the leaves' labels start.
    labels: u64,
    /// The bits at which the level records, the rank counts and the leaves' bases start.
    levels: u64,
    counts: u64,
    bases: u64,
    /// The byte at which the code starts.
    code: u64,
}

/// How one level maps to the next.
#[derive(Clone, Copy, Default, PartialEq)]
struct Level {
    /// A 0 bit goes to this plus the number of zeros before it in the code, and a 1 bit likewise.
    zeros: u64,
    ones: u64,
    /// The inner nodes on the next level.
    inner: u64,
}

impl Level {
    #[inline(always)]
    fn descend(self, place: u64, bit: bool, ones: u64) -> u64 {
        let by_zero = self.zeros.wrapping_add(place).wrapping_sub(ones);
        select_unpredictable(bit, self.ones.wrapping_add(ones), by_zero)
    }
}

/// A leaf, with the turns that lead to it: bit `level` of `turns`, for `depth` levels.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    turns: u64,
    depth: u64,
    base: u64,
}

impl<'a> Wavelet<'a> {
    /// The matrix whose labels start at byte `labels`, and the rest of it at bit `at`.
    #[inline(always)]
    pub fn new(bits: Bits<'a>, labels: u64, at: u64, sizes: Sizes, position_width: u32) -> Self {
        let width = width_of(sizes.code_bits);
        let counts = at + sizes.levels * u64::from(level_width(width));
        let bases = counts + count_len(sizes.code_bits) * u64::from(width);
        let code = (bases + sizes.leaves * u64::from(KIND_WIDTH + position_width)).div_ceil(8);
        Self { bits, sizes, width, position_width, labels, levels: at, counts, bases, code }
    }

    /// The byte after its last.
    pub fn end(&self) -> u64 {
        self.code + 8 * word_len(self.sizes.code_bits)
    }

    #[inline(always)]
    fn level(&self, level: u64) -> Level {
        let record = self.bits.window(self.levels + level * u64::from(level_width(self.width)));
        let places = record >> INNER_WIDTH;
        Level {
            inner: record & low_mask(INNER_WIDTH),
            zeros: places & low_mask(self.width),
            ones: places >> self.width & low_mask(self.width + 1),
        }
    }

    /// The ones before bit `128 * index` of the code.
    #[inline(always)]
    fn count(&self, index: u64) -> u64 {
        self.bits.window(self.counts + index * u64::from(self.width)) & low_mask(self.width)
    }

    #[inline(always)]
    fn word(&self, index: u64) -> u64 {
        self.bits.word(self.code + 8 * index)
    }

    /// The code's bit at `place`, and the ones before it. Even words count on from the count
    /// before them and odd words back from the one after, so one word is enough.
    #[inline(always)]
    fn bit_and_rank(&self, place: u64) -> (bool, u64) {
        let (index, offset) = (place / 64, place % 64);
        let word = self.word(index);
        let backwards = (index % 2).wrapping_neg();
        let ones = u64::from((word & (((1 << offset) - 1) ^ backwards)).count_ones());
        let count = self.count((index + 1) >> 1).wrapping_sub(backwards);
        (word >> offset & 1 == 1, count.wrapping_add(ones ^ backwards))
    }

    /// The place of the `bit` that has `rank` like it before it in the code.
    #[inline(always)]
    fn select_bit(&self, cpu: Cpu, bit: bool, rank: u64) -> u64 {
        let before = |pair: u64| {
            let ones = self.count(pair);
            select_unpredictable(bit, ones, (128 * pair).wrapping_sub(ones))
        };
        let (mut pair, mut pairs) = (0, self.sizes.code_bits / 128 + 1);
        while pairs > 1 {
            let half = pairs / 2;
            pair = select_unpredictable(before(pair + half) <= rank, pair + half, pair);
            pairs -= half;
        }
        let flip = u64::from(bit).wrapping_sub(1);
        let (first, second) = (self.word(2 * pair) ^ flip, self.word(2 * pair + 1) ^ flip);
        let rank = rank.wrapping_sub(before(pair)) as u32;
        let (word, rank, offset) = select_unpredictable(
            rank < first.count_ones(),
            (first, rank, 0),
            (second, rank.wrapping_sub(first.count_ones()), 64),
        );
        128 * pair + offset + u64::from(cpu.select_in_word(word, rank))
    }

    /// The symbol and the base of leaf number `leaf`.
    #[inline(always)]
    fn leaf(&self, leaf: u64) -> (Symbol, u64) {
        let [label] = self.bits.array(self.labels + leaf);
        let record =
            self.bits.window(self.bases + leaf * u64::from(KIND_WIDTH + self.position_width));
        let kind = (record & low_mask(KIND_WIDTH)) as u16;
        (Symbol(kind << 8 | u16::from(label)), record >> KIND_WIDTH)
    }

    #[inline(always)]
    fn position(&self, base: u64, place: u64) -> Position {
        Position(base.wrapping_add(place) & low_mask(self.position_width))
    }

    /// The block's slot number `slot`.
    #[inline(always)]
    pub fn get(&self, slot: u64) -> Slot {
        let (mut place, mut node, mut inner, mut leaf) = (slot, 0, 1, 0);
        for depth in 0..self.sizes.levels {
            let level = self.level(depth);
            let (bit, ones) = self.bit_and_rank(place);
            place = level.descend(place, bit, ones);
            node += select_unpredictable(bit, inner, 0);
            if node >= level.inner {
                leaf += node - level.inner;
                break;
            }
            leaf += (2 * inner).saturating_sub(level.inner);
            inner = level.inner;
        }
        let (symbol, base) = self.leaf(leaf);
        Slot { symbol, position: self.position(base, place) }
    }

    /// The leaf of `symbol`, if the block has that symbol.
    #[inline(always)]
    pub fn find(&self, symbol: Symbol) -> Option<Leaf> {
        let mut from = 0;
        loop {
            let leaf = self.bits.find_byte(self.labels, from..self.sizes.leaves, symbol.0 as u8)?;
            let (found, base) = self.leaf(leaf);
            if found == symbol {
                return Some(self.path_to(leaf, base));
            }
            from = leaf + 1;
        }
    }

    #[inline(always)]
    fn path_to(&self, mut leaf: u64, base: u64) -> Leaf {
        let mut inners = [0_u16; MAX_LEVELS];
        let (mut depth, mut inner, mut node) = (0, 1, 0);
        while depth < self.sizes.levels {
            inners[depth as usize % MAX_LEVELS] = inner as u16;
            let below = self.level(depth).inner;
            depth += 1;
            node = below + leaf;
            if node < 2 * inner {
                break;
            }
            (leaf, inner) = (node - 2 * inner, below);
        }
        let mut turns = 0;
        for level in (0..depth).rev() {
            let inner = u64::from(inners[level as usize % MAX_LEVELS]);
            turns = turns << 1 | u64::from(node >= inner);
            node = node.min(node.wrapping_sub(inner));
        }
        Leaf { turns, depth, base }
    }

    /// The position of the first slot of `leaf` from slot number `slot` on, or after its last.
    #[inline(always)]
    pub fn rank(&self, leaf: Leaf, slot: u64) -> Position {
        let mut place = slot;
        for depth in 0..leaf.depth {
            let (_, ones) = self.bit_and_rank(place);
            place = self.level(depth).descend(place, leaf.turns >> depth & 1 == 1, ones);
        }
        self.position(leaf.base, place)
    }

    /// The number of the slot of `leaf` that has `position`.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, leaf: Leaf, position: Position) -> u64 {
        let mut place = position.0.wrapping_sub(leaf.base) & low_mask(self.position_width);
        for depth in (0..leaf.depth).rev() {
            let (level, bit) = (self.level(depth), leaf.turns >> depth & 1 == 1);
            let start = select_unpredictable(bit, level.ones, level.zeros);
            place = self.select_bit(cpu, bit, place.wrapping_sub(start));
        }
        place
    }

    /// Checks the matrix of `slots` slots, and returns each leaf's symbol and positions.
    pub fn verify(
        &self,
        slots: u64,
        mut leaf: impl FnMut(Symbol, Position, u64) -> Verdict,
    ) -> Verdict {
        let Sizes { leaves, levels, code_bits } = self.sizes;
        let words = word_len(code_bits);
        let padding = self.word(words.saturating_sub(1)) >> (code_bits % 64);
        ensure(words == 0 || padding == 0, "the code's padding is not zero")?;
        ensure(code_bits + slots <= 1 << self.position_width, "positions are too narrow")?;
        let mut ones = 0;
        for pair in 0..count_len(code_bits) {
            ensure(self.count(pair) == ones, "a rank count is wrong")?;
            let pair = (2 * pair..2 * pair + 2).filter(|&index| index < words);
            ones += pair.map(|index| u64::from(self.word(index).count_ones())).sum::<u64>();
        }

        // The places at which the nodes of a level start, and then its end.
        let mut bounds = alloc::vec![0, slots];
        let (mut inner, mut seen) = (usize::from(levels > 0), 0);
        for depth in 0..=levels {
            ensure(
                inner < bounds.len() && (inner == 0) == (depth == levels),
                "the code is not a full tree",
            )?;
            for node in bounds[inner..].windows(2) {
                ensure(seen < leaves && node[0] < node[1], "the leaves do not match the code")?;
                let (symbol, base) = self.leaf(seen);
                leaf(symbol, self.position(base, node[0]), node[1] - node[0])?;
                seen += 1;
            }
            let (start, end) = (bounds[0], bounds[inner]);
            if depth == levels {
                return ensure(seen == leaves && end == code_bits, "the code's length is wrong");
            }
            ensure(end <= code_bits, "a level runs past the code")?;
            let level = self.level(depth);
            let rank = |place| self.bit_and_rank(place).1;
            let expected = Level::new(start..end, rank(start)..rank(end), level.inner);
            ensure(level == expected, "a level's record does not match its bits")?;
            let zeros =
                bounds[..inner].iter().map(|&place| level.descend(place, false, rank(place)));
            let ones =
                bounds[..=inner].iter().map(|&place| level.descend(place, true, rank(place)));
            (bounds, inner) = (zeros.chain(ones).collect(), level.inner as usize);
        }
        Ok(())
    }
}

impl Level {
    /// The record of the level at `places` in the code, whose ones have the ranks `ones`.
    fn new(places: core::ops::Range<u64>, ones: core::ops::Range<u64>, inner: u64) -> Self {
        Self {
            zeros: places.end - (places.start - ones.start),
            ones: (places.end - ones.end) + (places.end - places.start),
            inner,
        }
    }
}

#[inline(always)]
fn level_width(width: u32) -> u32 {
    INNER_WIDTH + 2 * width + 1
}

/// A rank is asked at the end of the code too, so that place has a word and a count.
#[inline(always)]
fn word_len(code_bits: u64) -> u64 {
    if code_bits == 0 { 0 } else { code_bits / 64 + 1 }
}

#[inline(always)]
fn count_len(code_bits: u64) -> u64 {
    (code_bits + 64) / 128 + 1
}

#[cfg(feature = "build")]
pub(super) use encode::Encoded;

#[cfg(feature = "build")]
mod encode {
    use super::*;
    use crate::succinct::BitsMut;

    /// A block's matrix, ready to be written.
    pub struct Encoded {
        /// Each leaf's symbol, and the place of its first slot.
        leaves: Vec<(Symbol, u64)>,
        levels: Vec<Level>,
        code: Vec<u64>,
        code_bits: u64,
    }

    impl Encoded {
        /// Encodes `symbols`, whose distinct values and their frequencies are `alphabet`.
        pub fn new(symbols: &[Symbol], alphabet: &[(Symbol, u64)]) -> Self {
            let mut alphabet = alphabet.to_vec();
            alphabet.sort_unstable_by_key(|&(symbol, count)| (std::cmp::Reverse(count), symbol));
            let inners = inner_nodes(alphabet.iter().rev().map(|&(_, count)| count).collect());

            // Grow the tree, giving the most frequent symbols the first leaves.
            let mut turns = [0_u32; Symbol::COUNT];
            let (mut nodes, mut unplaced) = (vec![0_u32], alphabet.iter());
            let mut leaves_by_depth = Vec::new();
            for (depth, &inner) in inners.iter().enumerate() {
                let placed: Vec<_> = unplaced.by_ref().take(nodes.len() - inner).collect();
                for (path, (symbol, _)) in nodes.drain(inner..).zip(&placed) {
                    turns[usize::from(symbol.0)] = path;
                }
                leaves_by_depth.push(placed);
                nodes = nodes
                    .iter()
                    .copied()
                    .chain(nodes.iter().map(|path| path | 1 << depth))
                    .collect();
            }

            let mut encoded = Self { leaves: vec![], levels: vec![], code: vec![], code_bits: 0 };
            let mut paths: Vec<u32> =
                symbols.iter().map(|symbol| turns[usize::from(symbol.0)]).collect();
            let mut ones = 0;
            for (depth, placed) in leaves_by_depth.iter().enumerate() {
                let ending: u64 = placed.iter().map(|(_, count)| count).sum();
                paths.truncate(paths.len() - ending as usize);
                let (start, end) = (encoded.code_bits, encoded.code_bits + paths.len() as u64);
                let mut place = end;
                for &&(symbol, count) in placed {
                    encoded.leaves.push((symbol, place));
                    place += count;
                }
                if let Some(&inner) = inners.get(depth + 1) {
                    let before = ones;
                    ones += encoded.push_level(&mut paths);
                    encoded.levels.push(Level::new(start..end, before..ones, inner as u64));
                }
            }
            encoded
        }

        /// Appends the next turn of each path, sorts the paths by it, and counts the ones.
        fn push_level(&mut self, paths: &mut [u32]) -> u64 {
            self.code.resize(word_len(self.code_bits + paths.len() as u64) as usize, 0);
            let mut by_one = vec![0; paths.len()];
            let (mut zeros, mut ones) = (0, 0);
            for index in 0..paths.len() {
                let (bit, rest) = (paths[index] as usize & 1, paths[index] >> 1);
                self.code[self.code_bits as usize / 64] |= (bit as u64) << (self.code_bits % 64);
                self.code_bits += 1;
                (paths[zeros], by_one[ones]) = (rest, rest);
                (zeros, ones) = (zeros + 1 - bit, ones + bit);
            }
            paths[zeros..].copy_from_slice(&by_one[..ones]);
            ones as u64
        }

        pub fn sizes(&self) -> Sizes {
            let (leaves, levels) = (self.leaves.len() as u64, self.levels.len() as u64);
            Sizes { leaves, levels, code_bits: self.code_bits }
        }

        pub fn labels(&self) -> impl Iterator<Item = u8> {
            self.leaves.iter().map(|(symbol, _)| symbol.0 as u8)
        }

        /// Appends all but the labels. `first` gives the position of a symbol's first slot here.
        pub fn write(&self, out: &mut BitsMut, position_width: u32, first: impl Fn(Symbol) -> u64) {
            let width = width_of(self.code_bits);
            for level in &self.levels {
                out.push(level.inner, INNER_WIDTH);
                out.push(level.zeros, width);
                out.push(level.ones, width + 1);
            }
            let (mut pairs, mut ones) = (self.code.chunks(2), 0);
            for _ in 0..count_len(self.code_bits) {
                out.push(ones, width);
                ones += pairs
                    .next()
                    .into_iter()
                    .flatten()
                    .map(|word| u64::from(word.count_ones()))
                    .sum::<u64>();
            }
            for &(symbol, place) in &self.leaves {
                out.push(u64::from(symbol.0 >> 8), KIND_WIDTH);
                out.push(first(symbol).wrapping_sub(place), position_width);
            }
            out.align();
            self.code.iter().for_each(|&word| out.push(word, 64));
        }
    }

    /// The number of inner nodes at each depth of a Huffman tree for the ascending `weights`. The
    /// last is 0.
    fn inner_nodes(weights: Vec<u64>) -> Vec<usize> {
        // Two queues: the leaves, and the inner nodes, which are made in ascending order too.
        let mut leaves = weights.iter().copied().peekable();
        let (mut sums, mut parents) = (Vec::<u64>::new(), Vec::new());
        for node in 0..weights.len() - 1 {
            let mut lightest = || {
                let inner = sums.get(parents.len()).copied();
                leaves.next_if(|&leaf| inner.is_none_or(|inner| leaf <= inner)).unwrap_or_else(
                    || {
                        parents.push(node);
                        inner.unwrap_or(0)
                    },
                )
            };
            let sum = lightest() + lightest();
            sums.push(sum);
        }
        let mut depths = vec![0; sums.len()];
        for (node, &parent) in parents.iter().enumerate().rev() {
            depths[node] = depths[parent] + 1;
        }
        let mut inners = vec![0; depths.first().map_or(1, |deepest| deepest + 2)];
        depths.into_iter().for_each(|depth| inners[depth] += 1);
        inners
    }
}
