//! The lists that the build script makes by the rules in `unicode/folding.rs`.
//!
//! Each line of a list is a character, and then what it folds to. Neighbouring lines differ little, so a
//! line is stored as its length and its differences from the one above. That takes a third of the bytes
//! in a compressed download.
//!
//! ```text
//! A a      2  +65  +97
//! B b      2   +1   +1
//! ```
//!
//! A difference `d` is written as `2d`, or if it is negative as `-2d - 1`. Each byte has seven bits of
//! that, the lowest first, and its highest bit says whether more follow.

use alloc::vec::Vec;

use super::Unit;
use crate::support::zigzag::from_zigzag;

pub(super) const CASE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/case.bin"));
/// Of these three, each has only the characters for which it differs from the one before.
pub(super) const ACCENTS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/accents.bin"));
pub(super) const BOTH: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/both.bin"));
pub(super) const LOOSE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/loose.bin"));
/// Each line of this list has the accents that loose folding drops from its character.
#[cfg(feature = "fuzzy")]
pub(super) const DROPPED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/dropped.bin"));

/// Adds the lines of `list` to `text`, each with a line feed after it.
pub(super) fn decode(list: &[u8], text: &mut Vec<Unit>) {
    let mut bytes = list.iter().copied();
    let mut line = Vec::<Unit>::new();
    while let Some(len) = bytes.next() {
        line.resize(len.into(), 0);
        for unit in &mut line {
            *unit = unit.wrapping_add_signed(next_difference(&mut bytes));
        }
        text.extend_from_slice(&line);
        text.push('\n'.into());
    }
}

fn next_difference(bytes: &mut impl Iterator<Item = u8>) -> i32 {
    let mut number = 0;
    for (byte, shift) in bytes.zip((0..).step_by(7)) {
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    from_zigzag(number) as i32
}
