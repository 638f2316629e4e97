//! The general codecs, which every kind of index is made of. Each has its encoder and its borrowed
//! view side by side.
//!
//! | to store | use | which is | and is not for |
//! |---|---|---|---|
//! | integers of about one size | [`PackedInts`] | one load for each | a few large ones among small |
//! | integers close to their neighbours | [`FramedInts`] | two loads for each | |
//! | integers of any size, read singly | [`VarInts`] | a rank for each further level | |
//! | tiny integers, read a few in a row | [`GammaInts`] | one select for all of them | large integers, which take twice their length |
//! | integers that are mostly 1 | [`MostlyOnes`] | less than a bit for each of those | zeros |
//! | numbers within a record | `ExpGolomb` | without a header or a directory | random access |
//! | one long rising list | [`EliasFano`] | searchable, at any length | short lists: its header is 24 bytes or more |
//! | many short rising lists | `ShortList` | without a header, at any bit | searching |
//! | strings | [`Strings`] | their bytes, and an Elias-Fano list of offsets | |
//! | bits, even or sparse | [`BitVector`] | [`PlainBits`] or Elias-Fano, whichever is smaller | bits in runs |
//! | bits in runs | `RunBits` | several times smaller on those, and slower | |
//! | up to 512 small codes | [`planes`] | compared all at once by vector instructions | long sequences |
//! | symbols of any alphabet | `Wavelet` | as small as their frequencies allow | symbols in runs |
//! | symbols in runs | `WaveletForest` | as small as their contexts allow, and slower | large alphabets |
//!
//! Where two serve one purpose, `tools/bench/run.sh succinct` measures each on the data of the other.
//! The symbols of a dictionary are a `WaveletForest` in the tiny preset. Otherwise they have a third
//! form of their own, in `automaton::symbols`, which is built on the planes.
//!
//! `spec/` defines the bytes. Every structure follows the same rules:
//!
//! - `write` appends it to a section, and `read` borrows it back in constant time.
//! - Queries are total. On any bytes and for any argument they end soon and do not panic. On damaged
//!   bytes their answers mean nothing, so callers treat them as untrusted numbers.
//! - `verify` checks in linear time what `read` could not, and names the broken rule.
// Each kind of index uses only some of the structures, and only some of their queries.
#![cfg_attr(
    not(all(feature = "build", feature = "xml", feature = "dag")),
    allow(dead_code, unused_imports)
)]
// Some types are `pub` only so that `internals` can hand them to the benchmark.
#![allow(missing_docs, missing_debug_implementations, clippy::len_without_is_empty)]

mod bit_scan;
mod bit_vector;
mod bits;
mod cpu;
mod elias_fano;
mod exp_golomb;
mod framed;
mod gamma;
mod mostly_ones;
mod packed;
mod plain;
pub(crate) mod planes;
mod run_bits;
mod short_list;
mod strings;
#[cfg(all(test, feature = "build"))]
mod tests;
mod var_ints;
mod wavelet;
mod wavelet_forest;

pub use bit_vector::BitVector;
pub use bits::{Bits, BitsMut};
pub(crate) use bits::{bits_needed, low_mask};
pub use cpu::Cpu;
pub(crate) use cpu::{dispatch, prefetch};
pub use elias_fano::EliasFano;
pub(crate) use exp_golomb::{BitReader, ExpGolomb};
pub(crate) use framed::FramedInts;
pub use gamma::{GammaInts, GammaReader};
pub(crate) use mostly_ones::MostlyOnes;
pub(crate) use packed::PackedInts;
pub(crate) use plain::PlainBits;
pub use run_bits::{BlockLen, RunBits};
pub(crate) use short_list::ShortList;
pub use short_list::ShortListLayout;
pub(crate) use strings::Strings;
pub use var_ints::VarInts;
pub use wavelet::Wavelet;
#[cfg(feature = "build")]
pub(crate) use wavelet::huffman_depths;
pub(crate) use wavelet_forest::MAX_ROWS;
pub use wavelet_forest::WaveletForest;
