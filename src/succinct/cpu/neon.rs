//! The vector instructions that every 64-bit ARM CPU has.
//!
//! The compiler turns the portable loops over bit planes into these by itself. It does not find the
//! ways to count bits and to locate a byte that are written out here.

use core::arch::aarch64::*;

#[inline]
#[target_feature(enable = "neon")]
pub fn count_ones(words: [u64; 8], mask: &[u8; 64], flip: u64) -> u64 {
    let words: [uint8x16_t; 4] = zerocopy::transmute!(words);
    let masks: [uint8x16_t; 4] = zerocopy::transmute!(*mask);
    let mut counts = vdupq_n_u8(0);
    for (word, mask) in words.into_iter().zip(masks) {
        let counted = vandq_u8(word, veorq_u8(mask, vdupq_n_u8(flip as u8)));
        counts = vaddq_u8(counts, vcntq_u8(counted));
    }
    vaddlvq_u8(counts).into()
}

/// A bit for each byte of `marks`, which are 0 or 255. Each keeps one bit of its own, and three
/// rounds of adding neighbours gather eight of those in a byte.
#[inline]
#[target_feature(enable = "neon")]
fn to_bits(marks: [uint8x16_t; 4]) -> u64 {
    let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let [a, b, c, d] = marks.map(|marks| vandq_u8(marks, bits));
    let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
}

#[inline]
#[target_feature(enable = "neon")]
pub fn equal_bytes(bytes: &[u8; 64], byte: u8) -> u64 {
    let vectors: [uint8x16_t; 4] = zerocopy::transmute!(*bytes);
    to_bits(vectors.map(|bytes| vceqq_u8(bytes, vdupq_n_u8(byte))))
}

/// The index of the first of 32 `marks` that is set, or 32. A narrowing shift leaves four bits of each.
#[inline]
#[target_feature(enable = "neon")]
fn first_marked(marks: [uint8x16_t; 2]) -> u32 {
    let nibbles = marks.map(|marks| vshrn_n_u16::<4>(vreinterpretq_u16_u8(marks)));
    let nibbles: u128 = zerocopy::transmute!(nibbles);
    nibbles.trailing_zeros() / 4
}

#[inline]
#[target_feature(enable = "neon")]
pub fn first_equal(bytes: &[u8; 32], byte: u8) -> u32 {
    let vectors: [uint8x16_t; 2] = zerocopy::transmute!(*bytes);
    first_marked(vectors.map(|bytes| vceqq_u8(bytes, vdupq_n_u8(byte))))
}

#[inline]
#[target_feature(enable = "neon")]
pub fn leading_up_to<const BYTES: usize>(bytes: &[u8; 32], limit: u64) -> u32 {
    let vectors: [uint8x16_t; 2] = zerocopy::transmute!(*bytes);
    let limit = limit.min(crate::succinct::low_mask(8 * BYTES as u32));
    let exceeding = vectors.map(|numbers| match BYTES {
        1 => vcgtq_u8(numbers, vdupq_n_u8(limit as u8)),
        2 => vreinterpretq_u8_u16(vcgtq_u16(
            vreinterpretq_u16_u8(numbers),
            vdupq_n_u16(limit as u16),
        )),
        4 => vreinterpretq_u8_u32(vcgtq_u32(
            vreinterpretq_u32_u8(numbers),
            vdupq_n_u32(limit as u32),
        )),
        _ => vreinterpretq_u8_u64(vcgtq_u64(vreinterpretq_u64_u8(numbers), vdupq_n_u64(limit))),
    });
    first_marked(exceeding) / BYTES as u32
}
