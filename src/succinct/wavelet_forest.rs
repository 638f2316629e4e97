//! Wavelet trees over compressed bits, whose size follows the high-order entropy of a sequence.
//!
//! The sequence is cut into segments. Each has a range of symbols to itself and its own tree, and
//! the trees share their arrays. A tree keeps the symbols in order and splits them by weight, so
//! a frequent symbol is near the root and no table of codes is needed.
//!
//! An item's *row* is where it stands in the sequence. Its *place* is where it would stand if the
//! sequence were sorted stably.

use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;
use core::ops::Range;

use crate::Result;
use crate::container::Fields;
use crate::meter::{Meter, Steps};
use crate::succinct::{BlockLen, PackedInts, RunBits};
use crate::support::verdict::{Verdict, ensure};

/// Rows and places fit a `u32`, and one value is left over.
pub(crate) const MAX_ROWS: u64 = u32::MAX as u64 - 1;
/// Two splits by weight at least halve it, and no weight has more than 32 bits.
const MAX_DEPTH: usize = 66;
const UNORDERED: &str = "the symbols' places do not increase";

/// Rows and places count from the start of the whole sequence. A segment is named by its symbols.
#[derive(Clone, Copy)]
pub struct WaveletForest<'a> {
    /// By symbol: its first place. The length of the sequence follows.
    first_places: PackedInts<'a>,
    /// By node: the lowest symbol on its right.
    splits: PackedInts<'a>,
    /// By node: where its bits start.
    offsets: PackedInts<'a>,
    /// By node: the ones before that.
    ones: PackedInts<'a>,
    bits: RunBits<'a>,
}

/// What [`WaveletForest::least_among`] finds.
pub struct Least {
    pub symbol: u64,
    /// The place of its first row among those searched.
    pub place: u64,
    /// How many of those rows have smaller symbols.
    pub smaller: u64,
}

/// The node for the symbols `low..high`. A tree's nodes are numbered in pre-order from its `low`.
#[derive(Clone, Copy)]
struct TreeNode {
    number: u64,
    low: u64,
    high: u64,
    depth: usize,
}

impl TreeNode {
    fn root(symbols: &Range<u64>) -> Self {
        let low = symbols.start.min(MAX_ROWS);
        Self { number: low, low, high: symbols.end.min(MAX_ROWS), depth: 0 }
    }

    fn child(self, split: u64, right: bool) -> Self {
        let depth = self.depth + 1;
        if right {
            Self { number: self.number + (split - self.low), low: split, depth, ..self }
        } else {
            Self { number: self.number + 1, high: split, depth, ..self }
        }
    }
}

impl<'a> WaveletForest<'a> {
    /// `segments` holds the first symbol of each, and then the size of the alphabet. Every symbol
    /// occurs in its segment and nowhere else.
    #[cfg(feature = "build")]
    pub fn write_segments(
        out: &mut crate::container::FieldsMut,
        mut symbols: Vec<u32>,
        segments: &[u64],
        block_len: BlockLen,
    ) {
        let alphabet = segments.last().map_or(0, |&end| end as usize);
        let mut first = vec![0u64; alphabet + 1];
        for &symbol in symbols.iter() {
            first[symbol as usize + 1] += 1;
        }
        for symbol in 0..alphabet {
            first[symbol + 1] += first[symbol];
        }

        let mut nodes = vec![[0; 3]; alphabet];
        let mut bits = Vec::new();
        let mut ones = 0;
        let mut pending: Vec<_> =
            segments.windows(2).rev().map(|s| TreeNode::root(&(s[0]..s[1]))).collect();
        while let Some(node) = pending.pop() {
            let bounds = &first[node.low as usize..=node.high as usize];
            let [start, ref between @ .., end] = *bounds else { continue };
            let gaps = (node.low + 1..).zip(between);
            let Some((split, _)) = gaps.min_by_key(|&(_, &at)| (2 * at).abs_diff(start + end))
            else {
                continue;
            };
            nodes[node.number as usize] = [split, bits.len() as u64, ones];
            let own = &mut symbols[start as usize..end as usize];
            bits.extend(own.iter().map(|&symbol| u64::from(symbol) >= split));
            let (left, right): (Vec<u32>, Vec<u32>) =
                own.iter().partition(|&&s| u64::from(s) < split);
            own[..left.len()].copy_from_slice(&left);
            own[left.len()..].copy_from_slice(&right);
            ones += right.len() as u64;
            pending.extend([node.child(split, true), node.child(split, false)]);
        }
        PackedInts::write(out, first.iter().copied());
        for field in 0..3 {
            PackedInts::write(out, nodes.iter().map(|node| node[field]));
        }
        RunBits::write(out, &bits, block_len);
    }

    pub fn read(fields: &mut Fields<'a>, block_len: BlockLen) -> Result<Self> {
        let first_places = PackedInts::read(fields)?;
        let alphabet = first_places.len().wrapping_sub(1);
        let len = first_places.get(alphabet);
        let in_range = first_places.get(0) == 0 && alphabet <= len && len <= MAX_ROWS;
        fields.require(in_range, "the symbols' places are out of range")?;
        let mut by_node = || {
            let ints = PackedInts::read(fields)?;
            fields
                .require(ints.len() == alphabet, "an array does not have one entry per symbol")?;
            Ok(ints)
        };
        let splits = by_node()?;
        let offsets = by_node()?;
        let ones = by_node()?;
        Ok(Self { first_places, splits, offsets, ones, bits: RunBits::read(fields, block_len)? })
    }

    pub fn len(&self) -> u64 {
        self.first_place(self.alphabet())
    }

    /// The bits of all nodes.
    pub fn bits(&self) -> u64 {
        self.bits.len()
    }

    pub fn alphabet(&self) -> u64 {
        self.splits.len()
    }

    pub fn first_place(&self, symbol: u64) -> u64 {
        self.first_places.get(symbol).min(MAX_ROWS)
    }

    /// The rows of a segment, which are also its places.
    pub fn rows(&self, segment: &Range<u64>) -> Range<u64> {
        self.first_place(segment.start)..self.first_place(segment.end)
    }

    /// None at a leaf, and at a node that only a damaged file has.
    fn split(&self, node: TreeNode) -> Option<u64> {
        let split = self.splits.get(node.number);
        (node.low < split && split < node.high && node.depth < MAX_DEPTH).then_some(split)
    }

    /// Follows `row` down to a leaf. `turn` is given each split and bit, and says whether to go right.
    fn descend(
        &self,
        segment: &Range<u64>,
        row: u64,
        turn: impl Fn(u64, bool) -> bool,
    ) -> (u64, u64) {
        let mut node = TreeNode::root(segment);
        let mut at = row.saturating_sub(self.first_place(node.low));
        while let Some(split) = self.split(node) {
            let (bit, ones) = self.bits.get_rank(self.offsets.get(node.number).saturating_add(at));
            let ones = ones.saturating_sub(self.ones.get(node.number)).min(at);
            let right = turn(split, bit);
            at = if right { ones } else { at - ones };
            node = node.child(split, right);
        }
        (node.low, self.first_place(node.low).saturating_add(at))
    }

    /// The symbol and the place of `row`.
    pub fn access(&self, segment: &Range<u64>, row: u64) -> (u64, u64) {
        self.descend(segment, row, |_, bit| bit)
    }

    /// The place of the first `symbol` from `row` on, or else the end of its places.
    pub fn rank(&self, segment: &Range<u64>, symbol: u64, row: u64) -> u64 {
        self.descend(segment, row, |split, _| symbol >= split).1
    }

    /// Where the `items` of `node` go in its left child, and in its right one.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn divide(&self, node: TreeNode, items: Range<u64>) -> [Range<u64>; 2] {
        let offset = self.offsets.get(node.number);
        let ones =
            self.bits.ranks(offset.saturating_add(items.start)..offset.saturating_add(items.end));
        let start = ones.start.saturating_sub(self.ones.get(node.number)).min(items.start);
        let end =
            start + ones.end.saturating_sub(ones.start).min(items.end.saturating_sub(items.start));
        [items.start - start..items.end.saturating_sub(end), start..end]
    }

    /// The numbers that `rows` have among the items of the root of their `segment`.
    fn items(&self, segment: &Range<u64>, rows: Range<u64>) -> Range<u64> {
        let own = self.rows(segment);
        let item = |row: u64| row.min(own.end).saturating_sub(own.start);
        item(rows.start)..item(rows.end)
    }

    /// How often `symbol` occurs before each end of `rows`.
    pub fn ranks(&self, segment: &Range<u64>, symbol: u64, rows: Range<u64>) -> Range<u64> {
        let mut node = TreeNode::root(segment);
        let mut items = self.items(segment, rows);
        while let Some(split) = self.split(node) {
            let right = symbol >= split;
            items = self.divide(node, items)[usize::from(right)].clone();
            node = node.child(split, right);
        }
        items
    }

    /// The least symbol within `rows` that is one of those `wanted`.
    pub fn least_among(
        &self,
        segment: &Range<u64>,
        rows: Range<u64>,
        wanted: Range<u64>,
    ) -> Option<Least> {
        if wanted.is_empty() {
            return None;
        }
        self.least_below(TreeNode::root(segment), self.items(segment, rows), &wanted, 0)
    }

    /// Does the same among the `items` of `node`, given that `smaller` rows have smaller symbols
    /// than that node.
    fn least_below(
        &self,
        mut node: TreeNode,
        mut items: Range<u64>,
        wanted: &Range<u64>,
        mut smaller: u64,
    ) -> Option<Least> {
        while !items.is_empty() {
            let Some(split) = self.split(node) else {
                let place = self.first_place(node.low) + items.start;
                return Some(Least { symbol: node.low, place, smaller });
            };
            let [left, right] = self.divide(node, items);
            if wanted.start < split && split < wanted.end {
                let least =
                    self.least_below(node.child(split, false), left.clone(), wanted, smaller);
                if least.is_some() {
                    return least;
                }
            }
            let goes_right = split < wanted.end;
            smaller += u64::from(goes_right) * left.end.saturating_sub(left.start);
            items = select_unpredictable(goes_right, right, left);
            node = node.child(split, goes_right);
        }
        None
    }

    /// Calls `found` with each symbol that occurs within `rows`.
    pub fn for_each_symbol(
        &self,
        segment: &Range<u64>,
        rows: Range<u64>,
        found: &mut dyn FnMut(u64),
    ) {
        self.for_each_below(TreeNode::root(segment), self.items(segment, rows), found);
    }

    fn for_each_below(&self, node: TreeNode, items: Range<u64>, found: &mut dyn FnMut(u64)) {
        if items.is_empty() {
            return;
        }
        let Some(split) = self.split(node) else { return found(node.low) };
        let [left, right] = self.divide(node, items);
        self.for_each_below(node.child(split, false), left, found);
        self.for_each_below(node.child(split, true), right, found);
    }

    /// The row at `place`.
    pub fn select(&self, segment: &Range<u64>, place: u64) -> u64 {
        let root = TreeNode::root(segment);
        self.first_place(root.low).saturating_add(self.select_within(root, place))
    }

    fn select_within(&self, node: TreeNode, place: u64) -> u64 {
        let Some(split) = self.split(node) else {
            return place.saturating_sub(self.first_place(node.low));
        };
        let right = place >= self.first_place(split);
        let rank = self.select_within(node.child(split, right), place);
        let offset = self.offsets.get(node.number);
        let ones = self.ones.get(node.number);
        let before = if right { ones } else { offset.saturating_sub(ones) };
        let len = self.first_place(node.high).saturating_sub(self.first_place(node.low));
        let own_bits = offset..offset.saturating_add(len);
        self.bits.select_within(own_bits, right, before.saturating_add(rank)).saturating_sub(offset)
    }

    /// Checks a segment's tree, and gives its symbols in time linear in its bits.
    pub fn unpack_segment(
        &self,
        segment: &Range<u64>,
        meter: &Meter,
    ) -> Result<Vec<u32>, &'static str> {
        ensure(!segment.is_empty() && segment.end <= self.alphabet(), "a segment is out of range")?;
        let rows = self.rows(segment);
        ensure(!rows.is_empty() && rows.end <= self.len(), UNORDERED)?;
        let [mut symbols, mut scratch] =
            [(); 2].map(|()| vec![0; (rows.end - rows.start) as usize]);
        let mut offset = self.offsets.get(segment.start);
        self.unpack_node(TreeNode::root(segment), &mut offset, &mut symbols, &mut scratch, meter)?;
        Ok(symbols)
    }

    /// Fills `out`, which is as long as the node, using as much `scratch`. `offset` is where the
    /// next node's bits must start, so that no bits are read twice.
    fn unpack_node(
        &self,
        node: TreeNode,
        offset: &mut u64,
        out: &mut [u32],
        scratch: &mut [u32],
        meter: &Meter,
    ) -> Verdict {
        /// One pass over this many symbols of a node counts as a step.
        const SYMBOLS_PER_STEP: u64 = 8;
        ensure(!out.is_empty(), UNORDERED)?;
        if node.high - node.low == 1 {
            out.fill(node.low as u32);
            return Ok(());
        }
        let len = out.len() as u64;
        let split = self.split(node).ok_or("a wavelet node has a wrong split or is too deep")?;
        ensure(self.offsets.get(node.number) == *offset, "a wavelet node's bits are misplaced")?;
        let ones_before = self.ones.get(node.number);
        ensure(self.bits.rank(*offset) == ones_before, "the ones before a node are miscounted")?;
        let bits = self.bits.unpack_range(*offset..offset.saturating_add(len))?;
        *offset += len;
        meter.verdict(Steps(len / SYMBOLS_PER_STEP))?;
        let zeros = bits.iter().filter(|&&bit| !bit).count();
        let agree = self.first_place(node.low) + zeros as u64 == self.first_place(split);
        ensure(agree, "a node's bits belie its symbols' counts")?;
        for (right, side) in [(false, 0..zeros), (true, zeros..out.len())] {
            let child = node.child(split, right);
            self.unpack_node(child, offset, &mut scratch[side.clone()], &mut out[side], meter)?;
        }
        meter.verdict(Steps(len / SYMBOLS_PER_STEP))?;
        let mut left = 0;
        let mut right = zeros;
        for (symbol, bit) in out.iter_mut().zip(bits) {
            *symbol = scratch[select_unpredictable(bit, right, left)];
            left += usize::from(!bit);
            right += usize::from(bit);
        }
        Ok(())
    }

    /// Checks the whole of the bit string, of which segments check only their own blocks.
    pub fn verify_bits(&self) -> Verdict {
        self.bits.unpack().map(drop)
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;
    use crate::container::FieldsMut;

    #[test]
    fn queries_over_rows_agree_with_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for alphabet in [1, 2, 7, 90] {
            let mut symbols = Vec::from_iter(0..alphabet);
            for _ in 0..600 {
                let symbol = rng.u32(..alphabet).min(rng.u32(..alphabet));
                symbols.extend(vec![symbol; rng.usize(1..9)]);
            }
            let all = 0..u64::from(alphabet);
            let bytes = FieldsMut::collect(|out| {
                WaveletForest::write_segments(out, symbols.clone(), &[0, all.end], BlockLen::Short);
            });
            let forest =
                WaveletForest::read(&mut Fields::new("test", &bytes), BlockLen::Short).unwrap();
            let symbols = Vec::from_iter(symbols.into_iter().map(u64::from));
            let count = |rows: &[u64], keep: &dyn Fn(u64) -> bool| {
                rows.iter().filter(|&&symbol| keep(symbol)).count() as u64
            };
            for _ in 0..300 {
                let start = rng.usize(..=symbols.len());
                let longest = 1 << rng.u32(..11);
                let end = (start + rng.usize(..longest)).min(symbols.len());
                let (rows, within) = (start as u64..end as u64, &symbols[start..end]);
                let symbol = rng.u64(all.clone());
                let [before, through] =
                    [start, end].map(|row| count(&symbols[..row], &|s| s == symbol));
                assert_eq!(forest.ranks(&all, symbol, rows.clone()), before..through);

                let mut distinct = Vec::new();
                forest.for_each_symbol(&all, rows.clone(), &mut |symbol| distinct.push(symbol));
                assert_eq!(distinct, Vec::from_iter(all.clone().filter(|s| within.contains(s))));

                let wanted = symbol..all.end.min(symbol + rng.u64(..5));
                let expected = wanted.clone().find(|s| within.contains(s)).map(|least| {
                    let place =
                        count(&symbols, &|s| s < least) + count(&symbols[..start], &|s| s == least);
                    (least, place, count(within, &|s| s < least))
                });
                let least = forest.least_among(&all, rows, wanted);
                assert_eq!(least.map(|least| (least.symbol, least.place, least.smaller)), expected);
            }
        }
    }
}
