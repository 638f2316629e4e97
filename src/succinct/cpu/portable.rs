//! What [`Cpu`] does where it has no special instructions. Its methods say what each function means.
//!
//! On x86-64 only CPUs from before about 2013 run this code. There it is kept small and out of line,
//! because copying it into every query would take a good part of the time to compile the library.

use super::Cpu;

/// Runs the portable copy of a dispatched `body`.
#[inline(never)]
#[cfg_attr(target_arch = "x86_64", cold)]
pub fn run<R>(body: impl FnOnce(Cpu) -> R) -> R {
    body(Cpu::PORTABLE)
}

#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn count_ones(words: [u64; 8], mask: &[u8; 64], flip: u64) -> u64 {
    let masked = words
        .iter()
        .zip(mask.as_chunks().0)
        .map(|(word, mask)| word & (u64::from_le_bytes(*mask) ^ flip));
    masked.map(|word| u64::from(word.count_ones())).sum()
}

#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn match_planes<'p>(planes: impl Iterator<Item = &'p [u8; 64]>, mut code: u64) -> [u64; 8] {
    let mut marks = [u64::MAX; 8];
    for plane in planes {
        for (marks, bytes) in marks.iter_mut().zip(plane.as_chunks().0) {
            *marks &= u64::from_le_bytes(*bytes) ^ (code & 1).wrapping_sub(1);
        }
        code >>= 1;
    }
    marks
}

#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn match_lane<'p>(
    planes: impl Iterator<Item = &'p [u8; 64]>,
    byte: usize,
    bit: u64,
) -> (u64, [u64; 8]) {
    let mut code = 0;
    let mut marks = [u64::MAX; 8];
    for (shift, plane) in (0..u64::BITS).zip(planes) {
        let own = u64::from(plane[byte]) >> bit & 1;
        for (marks, bytes) in marks.iter_mut().zip(plane.as_chunks().0) {
            *marks &= u64::from_le_bytes(*bytes) ^ own.wrapping_sub(1);
        }
        code |= own << shift;
    }
    (code, marks)
}

#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn leading_up_to<const BYTES: usize>(bytes: &[u8; 32], limit: u64) -> u32 {
    let numbers = bytes
        .as_chunks::<BYTES>()
        .0
        .iter()
        .map(|number| number.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)));
    numbers.take_while(|&number| number <= limit).count() as u32
}

/// A bit for each of `bytes`, at most 64, that equals `byte`. It compares eight at a time.
#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn equal_bytes<const N: usize>(bytes: &[u8; N], byte: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    bytes.as_chunks().0.iter().rev().fold(0, |found, word| {
        let differences = u64::from_le_bytes(*word) ^ (u64::from(byte) * ONES);
        let nonzero = ((differences & (0x7f * ONES)) + 0x7f * ONES) | differences;
        // The product gathers the lowest bit of each byte in the highest byte.
        found << 8 | (!nonzero >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Finds the byte by comparing all eight running counts at once, then the bit within it.
#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub fn select_in_word(word: u64, rank: u32) -> u32 {
    const ONES: u64 = 0x0101_0101_0101_0101;
    const HIGHS: u64 = ONES << 7;
    let pairs = word - (word >> 1 & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
    let running = ((nibbles + (nibbles >> 4)) & (0x0f * ONES)).wrapping_mul(ONES);
    let passed = (((u64::from(rank) * ONES) | HIGHS) - running) & HIGHS;
    let shift = (!passed & HIGHS).trailing_zeros() & !7;
    if shift == 64 {
        return 64;
    }
    let mut rest = word >> shift;
    for _ in (running << 8 >> shift & 0xff) as u32..rank {
        rest &= rest - 1;
    }
    shift + rest.trailing_zeros()
}
