//! Succinct structures, each with its encoder and its borrowed view side by side.
//!
//! `spec/succinct.md` defines the bytes. Every structure follows the same rules:
//!
//! - `write` appends it to a section, and `read` borrows it back in constant time.
//! - Queries are total. On any bytes and for any argument they end soon and do not panic; on
//!   damaged bytes their answers mean nothing, so callers treat them as untrusted numbers.
//! - `verify` checks in linear time what `read` could not, and names the broken rule.
// Each kind of index uses only some of the queries.
#![cfg_attr(not(all(feature = "build", feature = "tree", feature = "dag")), allow(dead_code))]

mod bit_vector;
mod bits;
mod cpu;
mod elias_fano;
mod hash;
mod packed;
mod plain;
mod scan;
mod strings;
#[cfg(all(test, feature = "build"))]
mod tests;
mod var_ints;
#[cfg(any(feature = "tree", feature = "dag", test))]
mod wavelet;

pub(crate) use bit_vector::BitVector;
pub(crate) use bits::{Bits, BitsMut, low_mask, width_of};
pub(crate) use cpu::{Cpu, dispatch, prefetch};
pub(crate) use elias_fano::EliasFano;
pub(crate) use hash::hash_words;
pub(crate) use packed::PackedInts;
pub(crate) use plain::PlainBits;
pub(crate) use strings::Strings;
pub(crate) use var_ints::VarInts;
#[cfg(any(feature = "tree", feature = "dag", test))]
pub(crate) use wavelet::Wavelet;

/// What `verify` returns: the broken rule, for the caller to put in an error with its section.
pub(crate) type Verdict = Result<(), &'static str>;

/// Fails with `problem` unless the rule `holds`.
pub(crate) fn ensure(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}

/// Replaces each of `counts` by the sum of those before it.
pub(crate) fn counts_to_starts<N: Copy + Default + core::ops::Add<Output = N>>(counts: &mut [N]) {
    let mut total = N::default();
    for count in counts {
        (*count, total) = (total, total + *count);
    }
}

/// The first number in `range` that is not `before` the point sought, by bisection: `range.end` if
/// all are, and `range.start` if the range is empty or backwards.
#[inline(always)]
pub(crate) fn partition_point(
    range: core::ops::Range<u64>,
    mut before: impl FnMut(u64) -> bool,
) -> u64 {
    let (mut start, mut len) = (range.start, range.end.saturating_sub(range.start));
    while len > 0 {
        let step = len.div_ceil(2);
        start += core::hint::select_unpredictable(before(start + len / 2), step, 0);
        len /= 2;
    }
    start
}
