//! Succinct structures, each with its encoder and its borrowed view side by side.
//!
//! `spec/succinct.md` defines the bytes. Every structure follows the same rules:
//!
//! - `write` appends it to a section, and `read` borrows it back in constant time.
//! - Queries are total. On any bytes and for any argument they end soon and do not panic; on
//!   damaged bytes their answers mean nothing, so callers treat them as untrusted numbers.
//! - `verify` checks in linear time what `read` could not, and names the broken rule.

mod bits;
mod cpu;
mod packed;

#[cfg(feature = "build")]
pub(crate) use bits::BitsMut;
pub(crate) use bits::{Bits, low_mask, width_of};
pub(crate) use cpu::Cpu;
pub(crate) use packed::PackedInts;

/// What `verify` returns: the broken rule, for the caller to put in an error with its section.
pub(crate) type Verdict = Result<(), &'static str>;

/// Fails with `problem` unless the rule `holds`.
pub(crate) fn ensure(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}
