//! Up to 512 codes of one bit width, stored as bit planes, so that a few vector instructions compare all.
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
//!
//! ```text
//! value          0 1 5 0 3 1 4      with two bits in the first tier, the escape is 3
//! first tier     0 1 3 0 3 1 3
//! second tier        2   0   1      the value less the escape
//! ```
//!
//! The 512 codes are a *span*, and the index of a code within it is its *lane*.

use alloc::vec::Vec;
use core::ops::Range;

use crate::succinct::Cpu;

/// The codes in a span.
pub(crate) const SPAN: u64 = 512;
/// The zero bytes after the last plane of a section, which loads may run into.
pub(crate) const PADDING: usize = size_of::<Plane>();

/// One bit of each code of a span.
pub(crate) type Plane = [u8; SPAN as usize / 8];

/// The table from which [`prefix`] cuts its masks. Row `r` is 64 bytes of ones, a byte with `r` ones,
/// and then zeros. Starting the cut `n` bytes before the middle gives `8 * n + r` ones.
static PREFIXES: [[u8; 128]; 8] = {
    let mut rows = [[0; 128]; 8];
    let mut at = 0;
    while at < 8 * 65 {
        let row = at % 8;
        let byte = at / 8;
        rows[row][byte] = if byte < 64 { u8::MAX } else { (1 << row) - 1 };
        at += 1;
    }
    rows
};

/// A plane whose bits before `lane` are set.
#[inline(always)]
fn prefix(lane: u64) -> &'static Plane {
    let lane = lane.min(SPAN) as usize;
    PREFIXES[lane % 8][64 - lane / 8..].first_chunk().unwrap_or(&[0; 64])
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

/// The `bit_width` planes that start at `start` in `bytes`. There are none if they are not all there.
#[inline(always)]
pub(crate) fn whole_planes(
    bytes: &[u8],
    start: usize,
    bit_width: u8,
) -> core::slice::Iter<'_, Plane> {
    let planes = bytes.get(start..start.wrapping_add(usize::from(bit_width) * size_of::<Plane>()));
    planes.unwrap_or_default().as_chunks().0.iter()
}

/// Like [`whole_planes`], for planes of only `stride` bytes. Each runs on into what follows it, so
/// only its first codes count.
#[inline(always)]
pub(crate) fn short_planes(
    bytes: &[u8],
    start: usize,
    bit_width: u8,
    stride: usize,
) -> impl Iterator<Item = &Plane> + Clone {
    let bytes = bytes.get(start..).unwrap_or_default();
    (0..usize::from(bit_width)).map(
        #[inline(always)]
        move |plane| {
            let plane = bytes.get(plane * stride..plane * stride + size_of::<Plane>());
            plane.and_then(<[u8]>::first_chunk).unwrap_or(&[0; 64])
        },
    )
}

/// The code at `lane`. The first plane holds the lowest bit.
#[inline(always)]
pub(crate) fn code_at<'p>(planes: impl Iterator<Item = &'p Plane>, lane: u64) -> u64 {
    let byte = (lane % SPAN / 8) as usize;
    let bit = lane % 8;
    // Rotating puts each new bit at the bottom, which is cheaper than shifting it to where it belongs.
    let mut code = 0_u64;
    let mut bit_width = 0_u32;
    for plane in planes {
        code |= u64::from(plane[byte]) >> bit & 1;
        code = code.rotate_right(1);
        bit_width += 1;
    }
    code.rotate_left(bit_width)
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

/// Turns the first-tier `codes` into values, by adding the next code of the second tier to each
/// `escape`. It starts at code number `used` of that tier, and returns the number at which it stopped.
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
pub(crate) fn write_planes(out: &mut Vec<u8>, codes: &[u32], bit_width: u8, bytes: usize) {
    let start = out.len();
    out.resize(start + usize::from(bit_width) * bytes, 0);
    for (index, eight) in codes.chunks(8).enumerate() {
        for low_bit in (0..bit_width).step_by(8) {
            // A word with a byte of each code. The product gathers one bit of each in its top byte.
            let word = eight
                .iter()
                .rev()
                .fold(0, |word, code| word << 8 | u64::from((code >> low_bit) as u8));
            for bit in low_bit..bit_width.min(low_bit + 8) {
                let bits =
                    (word >> (bit % 8) & (u64::MAX / 255)).wrapping_mul(0x0102_0408_1020_4080);
                out[start + usize::from(bit) * bytes + index] = (bits >> 56) as u8;
            }
        }
    }
}

/// A bit for each code of a span.
#[derive(Clone, Copy)]
pub(crate) struct Marks(pub [u64; 8]);

impl Marks {
    /// Marks the lanes that hold `code`.
    #[inline(always)]
    pub fn of<'p>(cpu: Cpu, planes: impl Iterator<Item = &'p Plane>, code: u64) -> Self {
        Self(cpu.match_planes(planes, code))
    }

    /// The code at `lane`, and the lanes that hold it.
    #[inline(always)]
    pub fn like<'p>(cpu: Cpu, planes: impl Iterator<Item = &'p Plane>, lane: u64) -> (u64, Self) {
        let (code, marks) = cpu.match_lane(planes, lane);
        (code, Self(marks))
    }

    /// Marks the lanes that hold a code less than `limit`.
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

    /// The marks within `lanes`.
    #[inline(always)]
    pub fn within(mut self, lanes: &Range<u64>) -> Self {
        let before = prefix(lanes.start).as_chunks().0;
        let up_to = prefix(lanes.end).as_chunks().0;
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

    /// The lane of the first mark.
    #[inline(always)]
    pub fn first(&self) -> Option<u64> {
        let occupied =
            self.0.iter().rev().fold(0_u32, |bits, &word| bits << 1 | u32::from(word != 0));
        let index = occupied.trailing_zeros();
        Some(u64::from(64 * index + self.0.get(index as usize)?.trailing_zeros()))
    }

    /// The number of marks before `lane`. With `after`, it is the number from there on.
    #[inline(always)]
    pub fn count(self, cpu: Cpu, lane: u64, after: bool) -> u64 {
        cpu.count_ones(self.0, prefix(lane), !after)
    }

    /// The first 64 marks from `lane` on. Past the end they mean nothing.
    #[inline(always)]
    pub fn window(&self, lane: u64) -> u64 {
        let word = |index: u64| u128::from(self.0[index as usize % 8]);
        ((word(lane / 64 + 1) << 64 | word(lane / 64)) >> (lane % 64)) as u64
    }

    /// The lane of the mark that has `rank` others before it.
    #[inline(always)]
    pub fn select(self, cpu: Cpu, rank: u64) -> Option<u64> {
        let mut index = 0;
        let mut before = 0;
        let mut through = 0;
        for word in self.0 {
            through += u64::from(word.count_ones());
            before = core::hint::select_unpredictable(through <= rank, through, before);
            index += usize::from(through <= rank);
        }
        let within = cpu.select_in_word(*self.0.get(index)?, (rank - before) as u32);
        Some(64 * index as u64 + u64::from(within))
    }
}
