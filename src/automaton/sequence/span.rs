//! Up to 512 codes of one width, stored as bit planes, so that a few vector instructions compare all.

use crate::succinct::Cpu;

/// The codes in a span.
pub(super) const SPAN: u64 = 512;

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

/// Appends the first `bytes` bytes of each plane of `codes`, which zeros fill up.
#[cfg(feature = "build")]
pub(super) fn write_planes(out: &mut Vec<u8>, codes: &[u16], width: u8, bytes: usize) {
    for bit in 0..width {
        let end = out.len() + bytes;
        let byte = |codes: &[u16]| {
            codes.iter().rev().fold(0, |byte, code| byte << 1 | (code >> bit) as u8 & 1)
        };
        let (whole, rest) = codes.as_chunks::<8>();
        out.extend(whole.iter().map(|codes| byte(codes)).chain([byte(rest)]));
        out.resize(end, 0);
    }
}

/// A bit for each code of a span.
#[derive(Clone, Copy)]
pub(super) struct Marks([u64; 8]);

impl Marks {
    /// Marks the places that hold `code`.
    #[inline(always)]
    pub fn of<'p>(cpu: Cpu, planes: impl Iterator<Item = &'p Plane>, code: u64) -> Self {
        Self(cpu.match_planes(planes, code))
    }

    /// The marks before `place`, or with `after` the others.
    #[inline(always)]
    pub fn count(self, cpu: Cpu, place: u64, after: bool) -> u64 {
        let place = place.min(SPAN) as usize;
        let prefix = PREFIXES[place % 8][64 - place / 8..].first_chunk().unwrap_or(&[0; 64]);
        cpu.count_ones(self.0, prefix, !after)
    }

    /// How many marks lie from the start of a block's second span up to `place`, which is in this
    /// span: negative in the first.
    #[inline(always)]
    pub fn offset(self, cpu: Cpu, place: u64) -> u64 {
        let early = place & SPAN == 0;
        let count = self.count(cpu, place % SPAN, early);
        core::hint::select_unpredictable(early, count.wrapping_neg(), count)
    }

    /// The first 64 marks from `place` on. Past the end they mean nothing.
    #[inline(always)]
    pub fn window(&self, place: u64) -> u64 {
        let word = |index: u64| u128::from(self.0[index as usize % 8]);
        ((word(place / 64 + 1) << 64 | word(place / 64)) >> (place % 64)) as u64
    }

    /// The place of the mark that has `rank` others before it.
    #[inline(always)]
    pub fn select(self, cpu: Cpu, mut rank: u64) -> Option<u64> {
        let (mut index, mut searching) = (0, true);
        for word in self.0 {
            let marks = u64::from(word.count_ones());
            searching &= rank >= marks;
            let passed = core::hint::select_unpredictable(searching, marks, 0);
            (index, rank) = (index + usize::from(searching), rank - passed);
        }
        Some(64 * index as u64 + u64::from(cpu.select_in_word(*self.0.get(index)?, rank as u32)))
    }
}
