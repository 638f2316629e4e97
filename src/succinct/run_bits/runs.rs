//! One block as the lengths of its runs.
//!
//! ```text
//! | first bit | order for even runs | order for odd runs | length of each run |
//! ```
//!
//! The lengths are in an exponential-Golomb code of the given order. It is laid out so that one load
//! reads two runs, and differs from [`ExpGolomb`](crate::succinct::ExpGolomb), which has to hold 64 bits.

use core::hint::select_unpredictable;

use crate::succinct::Bits;

/// The bits that hold the order of a code.
const ORDER_BITS: u32 = 3;
/// The bits before the first run.
const HEADER_BITS: u32 = 1 + 2 * ORDER_BITS;
/// No run of a valid block has a code that starts with more zeros.
const MOST_ZEROS: u32 = 10;
/// The most bits that two runs take.
const PAIR_BITS: u64 = 56;

/// Goes forwards through a block, an even run and an odd one at a time. Each has at least one bit,
/// whatever the bytes.
pub(super) struct Runs<'a> {
    codes: Bits<'a>,
    /// At least [`PAIR_BITS`] bits of the codes that follow the current runs.
    window: u64,
    /// The bit of the even runs.
    pub first_bit: bool,
    orders: [u32; 2],
    /// The lengths of the current runs, and where the code of each ends.
    pub lens: [u64; 2],
    pub code_ends: [u64; 2],
    /// The bits in the even runs and in the odd runs before the current ones.
    passed: [u64; 2],
}

impl<'a> Runs<'a> {
    /// Stands at the first two runs of the block whose code begins at `start`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn new(codes: Bits<'a>, start: u64) -> Self {
        let header = codes.window(start) as u32;
        let order = |parity| (header >> (1 + parity * ORDER_BITS)) % (1 << ORDER_BITS);
        let mut runs = Self {
            codes,
            window: codes.window(start + u64::from(HEADER_BITS)),
            first_bit: header & 1 == 1,
            orders: [order(0), order(1)],
            lens: [0; 2],
            code_ends: [start + u64::from(HEADER_BITS); 2],
            passed: [0; 2],
        };
        runs.advance();
        runs
    }

    /// Moves to the next two runs.
    #[inline(always)]
    pub fn advance(&mut self) {
        let start = self.code_ends[1];
        // This load does not wait for the two runs, as one from their end would.
        let ahead = self.codes.window(start + PAIR_BITS);
        let mut at = start;
        let mut window = self.window;
        for parity in 0..2 {
            let order = self.orders[parity];
            let zeros = (window | 1 << MOST_ZEROS).trailing_zeros();
            let top_bit = 1 << (zeros + order);
            let low_bits = window >> (zeros + 1) & (top_bit - 1);
            let size = 2 * zeros + order + 1;
            window >>= size;
            at += u64::from(size);
            self.passed[parity] += self.lens[parity];
            self.lens[parity] = top_bit + low_bits - ((1 << order) - 1);
            self.code_ends[parity] = at;
        }
        self.window = window | ahead << (start + PAIR_BITS - at);
    }

    /// The bit at `offset` and the ones before it. No earlier call may have had a greater offset.
    #[inline(always)]
    pub fn get_rank(&mut self, offset: u64) -> (bool, u64) {
        while self.passed[0] + self.passed[1] + self.lens[0] + self.lens[1] <= offset {
            self.advance();
        }
        let within = offset.saturating_sub(self.passed[0] + self.passed[1]);
        let in_even_runs = self.passed[0] + within.min(self.lens[0]);
        let ones =
            select_unpredictable(self.first_bit, in_even_runs, offset.wrapping_sub(in_even_runs));
        (self.first_bit == (within < self.lens[0]), ones)
    }

    /// The offset of the `bit` that has `rank` like it before it.
    #[inline(always)]
    pub fn select(mut self, bit: bool, rank: u64) -> u64 {
        let is_even = bit == self.first_bit;
        let through = |runs: &Self, parity: usize| runs.passed[parity] + runs.lens[parity];
        while select_unpredictable(is_even, through(&self, 0), through(&self, 1)) <= rank {
            self.advance();
        }
        rank + select_unpredictable(is_even, self.passed[1], through(&self, 0))
    }
}

/// Appends the code of `block`, which has at least two runs, if that is shorter than `limit` bits.
/// Returns whether it did.
#[cfg(feature = "build")]
pub(super) fn encode(block: &[bool], limit: usize, codes: &mut crate::succinct::BitsMut) -> bool {
    let runs: Vec<u64> = block.chunk_by(|a, b| a == b).map(|run| run.len() as u64).collect();
    let shifted = |run: u64, order: u32| run - 1 + (1 << order);
    let [(even_size, even), (odd_size, odd)] = [0, 1].map(|parity| {
        let size = |order: u32| -> u32 {
            let runs = runs.iter().skip(parity).step_by(2);
            runs.map(|&run| 2 * shifted(run, order).ilog2() + 1 - order).sum()
        };
        (0..1 << ORDER_BITS).map(|order| (size(order), order)).min().unwrap_or_default()
    });
    if (HEADER_BITS + even_size + odd_size) as usize >= limit {
        return false;
    }
    codes.push_bit(block[0]);
    codes.push(even.into(), ORDER_BITS);
    codes.push(odd.into(), ORDER_BITS);
    for (&run, order) in runs.iter().zip([even, odd].into_iter().cycle()) {
        let value = shifted(run, order);
        let zeros = value.ilog2() - order;
        codes.push(1 << zeros, zeros + 1);
        codes.push(value, value.ilog2());
    }
    true
}
