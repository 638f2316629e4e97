//! Up to 512 codes of one width, stored as bit planes, so that a few vector instructions compare all.
//!
//! ```text
//! codes      5 0 3 1 ...
//! plane 0    1 0 1 1 ...      the lowest bit of each
//! plane 1    0 0 1 0 ...
//! plane 2    1 0 0 0 ...
//! ```
//!
//! The symbols and the back edges both use two *tiers* of such planes. The first has narrow codes
//! for what is common. Its highest code is the *escape*, and the second has a code for each escape.

use alloc::vec::Vec;
use core::ops::Range;

use crate::succinct::Cpu;

/// The codes in a span.
pub(super) const SPAN: u64 = 512;
/// The zero bytes after the last plane of a section, which loads may run into.
pub(super) const PADDING: usize = size_of::<Plane>();

/// One bit of each code of a span.
pub(super) type Plane = [u8; SPAN as usize / 8];

/// Any 64 bytes of row `r` start with a number of set bits that is `r` modulo 8.
static PREFIXES: [[u8; 128]; 8] = {
    let mut rows = [[0; 128]; 8];
    let mut at = 0;
    while at < 8 * 65 {
        let (row, byte) = (at % 8, at / 8);
        rows[row][byte] = if byte < 64 { u8::MAX } else { (1 << row) - 1 };
        at += 1;
    }
    rows
};

/// A plane whose bits before `place` are set.
#[inline(always)]
fn prefix(place: u64) -> &'static Plane {
    let place = place.min(SPAN) as usize;
    PREFIXES[place % 8][64 - place / 8..].first_chunk().unwrap_or(&[0; 64])
}

/// The eight bits of each byte, lowest first, each as a number of its own.
static BITS_OF_BYTE: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        table[at / 8][at % 8] = (at as u32 / 8) >> (at % 8) & 1;
        at += 1;
    }
    table
};

/// The `width` planes that start at `start` in `bytes`. There are none if they are not all there.
#[inline(always)]
pub(crate) fn whole_planes(bytes: &[u8], start: usize, width: u8) -> core::slice::Iter<'_, Plane> {
    let planes = bytes.get(start..start.wrapping_add(usize::from(width) * size_of::<Plane>()));
    planes.unwrap_or_default().as_chunks().0.iter()
}

/// Like [`whole_planes`], for planes of only `stride` bytes. Each runs on into what follows it, so
/// only its first codes count.
#[inline(always)]
pub(crate) fn short_planes(
    bytes: &[u8],
    start: usize,
    width: u8,
    stride: usize,
) -> impl Iterator<Item = &Plane> + Clone {
    let bytes = bytes.get(start..).unwrap_or_default();
    (0..usize::from(width)).map(
        #[inline(always)]
        move |plane| {
            let plane = bytes.get(plane * stride..plane * stride + size_of::<Plane>());
            plane.and_then(<[u8]>::first_chunk).unwrap_or(&[0; 64])
        },
    )
}

/// The code at `place`. The first plane holds the lowest bit.
#[inline(always)]
pub(super) fn code_at<'p>(planes: impl Iterator<Item = &'p Plane>, place: u64) -> u64 {
    let (byte, bit) = ((place % SPAN / 8) as usize, place % 8);
    let (mut code, mut width) = (0_u64, 0_u32);
    for plane in planes {
        (code, width) = ((code | u64::from(plane[byte]) >> bit & 1).rotate_right(1), width + 1);
    }
    code.rotate_left(width)
}

/// All the codes of `planes`.
#[inline(always)]
pub(crate) fn all_codes<'p>(planes: impl Iterator<Item = &'p Plane>) -> [u32; SPAN as usize] {
    let mut codes = [0; SPAN as usize];
    for (shift, plane) in (0..u32::BITS).zip(planes) {
        for (eight, &byte) in codes.as_chunks_mut::<8>().0.iter_mut().zip(plane) {
            for (code, bit) in eight.iter_mut().zip(&BITS_OF_BYTE[usize::from(byte)]) {
                *code |= bit << shift;
            }
        }
    }
    codes
}

/// Adds to each `escape` among the first-tier `codes` the next code of the second tier, of which
/// `used` have been taken before. Returns how many have been taken after.
#[inline(always)]
pub(crate) fn add_second_tier(
    codes: &mut [u32],
    escape: u32,
    second_tier: &[u32; SPAN as usize],
    mut used: usize,
) -> usize {
    for code in codes {
        let is_escape = *code == escape;
        *code = code.wrapping_add(second_tier[used % SPAN as usize] * u32::from(is_escape));
        used += usize::from(is_escape);
    }
    used
}

/// Appends the first `bytes` bytes of each plane of `codes`, which zeros fill up.
pub(super) fn write_planes(out: &mut Vec<u8>, codes: &[u32], width: u8, bytes: usize) {
    let start = out.len();
    out.resize(start + usize::from(width) * bytes, 0);
    for (index, eight) in codes.chunks(8).enumerate() {
        for low_bit in (0..width).step_by(8) {
            // A word with a byte of each code. The product gathers one bit of each in its top byte.
            let word = eight
                .iter()
                .rev()
                .fold(0, |word, code| word << 8 | u64::from((code >> low_bit) as u8));
            for bit in low_bit..width.min(low_bit + 8) {
                let bits =
                    (word >> (bit % 8) & (u64::MAX / 255)).wrapping_mul(0x0102_0408_1020_4080);
                out[start + usize::from(bit) * bytes + index] = (bits >> 56) as u8;
            }
        }
    }
}

/// A bit for each code of a span.
#[derive(Clone, Copy)]
pub(super) struct Marks(pub [u64; 8]);

impl Marks {
    /// Marks the places that hold `code`.
    #[inline(always)]
    pub fn of<'p>(cpu: Cpu, planes: impl Iterator<Item = &'p Plane>, code: u64) -> Self {
        Self(cpu.match_planes(planes, code))
    }

    /// The code at `place`, and the places that hold it.
    #[inline(always)]
    pub fn like<'p>(cpu: Cpu, planes: impl Iterator<Item = &'p Plane>, place: u64) -> (u64, Self) {
        let (code, marks) = cpu.match_place(planes, place);
        (code, Self(marks))
    }

    /// Marks the places that hold a code less than `limit`.
    #[inline(always)]
    pub fn below<'p>(planes: impl Iterator<Item = &'p Plane>, mut limit: u64) -> Self {
        // Each plane decides where it differs from the limit, and overrules the lower ones.
        let mut marks = [0; 8];
        for plane in planes {
            let limit_bit = (limit & 1).wrapping_neg();
            for (marks, bytes) in marks.iter_mut().zip(plane.as_chunks().0) {
                let clear = !u64::from_le_bytes(*bytes);
                *marks = (clear & limit_bit) | (*marks & (clear | limit_bit));
            }
            limit >>= 1;
        }
        if limit > 0 { Self([u64::MAX; 8]) } else { Self(marks) }
    }

    /// The marks within `places`.
    #[inline(always)]
    pub fn within(mut self, places: &Range<u64>) -> Self {
        let (before, up_to) =
            (prefix(places.start).as_chunks().0, prefix(places.end).as_chunks().0);
        for (index, marks) in self.0.iter_mut().enumerate() {
            *marks &= u64::from_le_bytes(up_to[index]) & !u64::from_le_bytes(before[index]);
        }
        self
    }

    /// The marks that `others` lacks.
    #[inline(always)]
    pub fn without(self, others: Self) -> Self {
        Self(core::array::from_fn(|index| self.0[index] & !others.0[index]))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// The place of the first mark.
    #[inline(always)]
    pub fn first(&self) -> Option<u64> {
        let occupied =
            self.0.iter().rev().fold(0_u32, |bits, &word| bits << 1 | u32::from(word != 0));
        let index = occupied.trailing_zeros();
        Some(u64::from(64 * index + self.0.get(index as usize)?.trailing_zeros()))
    }

    /// The number of marks before `place`, or with `after` that of the others.
    #[inline(always)]
    pub fn count(self, cpu: Cpu, place: u64, after: bool) -> u64 {
        cpu.count_ones(self.0, prefix(place), !after)
    }

    /// The first 64 marks from `place` on. Past the end they mean nothing.
    #[inline(always)]
    pub fn window(&self, place: u64) -> u64 {
        let word = |index: u64| u128::from(self.0[index as usize % 8]);
        ((word(place / 64 + 1) << 64 | word(place / 64)) >> (place % 64)) as u64
    }

    /// The place of the mark that has `rank` others before it.
    #[inline(always)]
    pub fn select(self, cpu: Cpu, rank: u64) -> Option<u64> {
        let (mut index, mut before, mut through) = (0, 0, 0);
        for word in self.0 {
            through += u64::from(word.count_ones());
            before = core::hint::select_unpredictable(through <= rank, through, before);
            index += usize::from(through <= rank);
        }
        let within = cpu.select_in_word(*self.0.get(index)?, (rank - before) as u32);
        Some(64 * index as u64 + u64::from(within))
    }
}
