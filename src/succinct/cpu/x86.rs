//! The instructions of x86-64 CPUs since about 2013, and finding out whether this one has them.

use core::arch::x86_64::*;
use core::sync::atomic::{AtomicBool, Ordering};

use super::Cpu;

/// Runs the copy of a dispatched `body` that has these instructions.
#[inline(never)]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
pub fn run<R>(body: impl FnOnce(Cpu) -> R) -> R {
    body(Cpu { accelerated: true })
}

/// Whether the CPU has every feature that [`run`] enables.
///
/// With `COLEX_CPU=portable` in the environment the answer is no, so that the code which other CPUs
/// run can be tested here.
#[cfg(feature = "std")]
#[inline(always)]
pub fn detected() -> bool {
    use std::arch::is_x86_feature_detected as has;
    static DETECTED: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        let is_allowed = std::env::var_os("COLEX_CPU").is_none_or(|choice| choice != "portable");
        is_allowed
            && has!("popcnt")
            && has!("lzcnt")
            && has!("bmi1")
            && has!("bmi2")
            && has!("avx2")
    });
    *DETECTED
}

/// Without `std` there is no detection, and only what the build enables counts.
#[cfg(not(feature = "std"))]
pub fn detected() -> bool {
    cfg!(all(
        target_feature = "popcnt",
        target_feature = "lzcnt",
        target_feature = "bmi1",
        target_feature = "bmi2",
        target_feature = "avx2"
    ))
}

/// Set once the CPU is known to run PDEP in a few cycles.
static HAS_FAST_PDEP: AtomicBool = AtomicBool::new(false);

#[inline]
#[target_feature(enable = "bmi1,bmi2")]
pub fn select_in_word(word: u64, rank: u32) -> u32 {
    if HAS_FAST_PDEP.load(Ordering::Relaxed) {
        _pdep_u64(1 << rank, word).trailing_zeros()
    } else {
        select_without_pdep(word, rank)
    }
}

/// The first call also asks the CPU who made it, which is slow in a virtual machine.
#[cold]
#[inline(never)]
fn select_without_pdep(word: u64, rank: u32) -> u32 {
    static HAS_ASKED: AtomicBool = AtomicBool::new(false);
    if !HAS_ASKED.load(Ordering::Relaxed) {
        HAS_ASKED.store(true, Ordering::Relaxed);
        #[allow(unused_unsafe, reason = "later compilers know that it is safe")]
        // SAFETY: every x86-64 CPU has CPUID.
        let (maker, version) = unsafe { (__cpuid(0), __cpuid(1).eax) };
        let name = [maker.ebx, maker.edx, maker.ecx].map(u32::to_le_bytes);
        HAS_FAST_PDEP.store(has_fast_pdep(name.as_flattened(), version), Ordering::Relaxed);
    }
    super::portable::select_in_word(word, rank)
}

/// AMD's CPUs before Zen 3, and Hygon's, run PDEP as microcode, in up to 300 cycles.
pub(super) fn has_fast_pdep(maker: &[u8], version: u32) -> bool {
    const ZEN_3: u32 = 0x19;
    let family = version >> 8 & 0xf;
    let extended_family = version >> 20 & 0xff;
    !matches!(maker, b"AuthenticAMD" | b"HygonGenuine") || family + extended_family >= ZEN_3
}

#[inline]
#[target_feature(enable = "avx2")]
fn keep(marks: [__m256i; 2], plane: &[u8; 64], flip: __m256i) -> [__m256i; 2] {
    let plane: [__m256i; 2] = zerocopy::transmute!(*plane);
    let half = |half: usize| _mm256_and_si256(marks[half], _mm256_xor_si256(plane[half], flip));
    [half(0), half(1)]
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn match_planes<'p>(planes: impl Iterator<Item = &'p [u8; 64]>, code: u64) -> [u64; 8] {
    let mut marks = [_mm256_set1_epi8(-1); 2];
    // Each round moves the next bit of the code into the sign.
    let mut flips = _mm256_set1_epi32(!code as i32);
    for plane in planes {
        marks = keep(marks, plane, _mm256_srai_epi32::<31>(_mm256_slli_epi32::<31>(flips)));
        flips = _mm256_srli_epi32::<1>(flips);
    }
    zerocopy::transmute!(marks)
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn match_lane<'p>(
    planes: impl Iterator<Item = &'p [u8; 64]>,
    byte: usize,
    mask: u8,
) -> (u64, [u64; 8]) {
    let mut marks = [_mm256_set1_epi8(-1); 2];
    let masks = _mm256_set1_epi8(mask as i8);
    let mut code = 0_u64;
    let mut weight = 1_u64;
    for plane in planes {
        let own = _mm256_and_si256(_mm256_set1_epi8(plane[byte] as i8), masks);
        marks = keep(marks, plane, _mm256_cmpeq_epi8(own, _mm256_setzero_si256()));
        code |= u64::from(plane[byte] & mask).wrapping_mul(weight);
        weight = weight.wrapping_add(weight);
    }
    (code >> (mask.trailing_zeros() % 8), zerocopy::transmute!(marks))
}

/// Looks each half of each byte up in a table (Muła, Kurz and Lemire, 2018).
#[inline]
#[target_feature(enable = "avx2")]
pub fn count_ones(words: [u64; 8], mask: &[u8; 64], flip: u64) -> u64 {
    let table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let count =
        |nibbles| _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)));
    let per_byte = |bytes| _mm256_add_epi8(count(bytes), count(_mm256_srli_epi16::<4>(bytes)));
    let [first, second] = keep(zerocopy::transmute!(words), mask, _mm256_set1_epi64x(flip as i64));
    let bytes = _mm256_add_epi8(per_byte(first), per_byte(second));
    let bytes = _mm_add_epi8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
    let bytes = _mm_add_epi8(bytes, _mm_unpackhi_epi64(bytes, bytes));
    _mm_cvtsi128_si64(_mm_sad_epu8(bytes, _mm_setzero_si128())) as u64
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn equal_bytes(bytes: &[u8; 64], byte: u8) -> u64 {
    let equal =
        |bytes| _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8))) as u32;
    let [first, second]: [__m256i; 2] = zerocopy::transmute!(*bytes);
    u64::from(equal(first)) | u64::from(equal(second)) << 32
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn first_equal(bytes: &[u8; 32], byte: u8) -> u32 {
    let equal = _mm256_cmpeq_epi8(zerocopy::transmute!(*bytes), _mm256_set1_epi8(byte as i8));
    _mm256_movemask_epi8(equal).trailing_zeros()
}

/// A number is at most the limit if it is the smaller of the two.
#[inline]
#[target_feature(enable = "avx2")]
pub fn leading_up_to<const BYTES: usize>(bytes: &[u8; 32], limit: u64) -> u32 {
    let numbers: __m256i = zerocopy::transmute!(*bytes);
    let limit = limit.min(crate::succinct::low_mask(8 * BYTES as u32));
    let smaller = match BYTES {
        1 => _mm256_min_epu8(numbers, _mm256_set1_epi8(limit as i8)),
        2 => _mm256_min_epu16(numbers, _mm256_set1_epi16(limit as i16)),
        _ => _mm256_min_epu32(numbers, _mm256_set1_epi32(limit as i32)),
    };
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(smaller, numbers)).trailing_ones() / BYTES as u32
}
