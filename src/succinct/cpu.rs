//! Run-time choice of the CPU's instructions.
//!
//! Applications are built for baseline x86-64, which has no POPCNT, BMI2 or AVX2. A query
//! therefore runs inside [`dispatch!`], which compiles its body twice. Only code that is
//! inlined into that body gains, so the functions on its hot path are
//! `#[inline(always)]`. Code that is not inlined is still right, only slower.
#![allow(unsafe_code)]

/// Runs a closure with the best instructions at hand, or with those of a given [`Cpu`], and inlines
/// it into both copies.
macro_rules! dispatch {
    ($body:expr $(,)?) => {
        $crate::succinct::Cpu::dispatch(
            #[inline(always)]
            $body,
        )
    };
    ($cpu:expr, $body:expr $(,)?) => {
        $cpu.enter(
            #[inline(always)]
            $body,
        )
    };
}

pub(crate) use dispatch;

/// What the CPU can do. It is a constant in each copy of a dispatched body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu {
    /// True only if the features that [`accelerated`] enables were detected.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    accelerated: bool,
}

impl Cpu {
    /// Asks nothing of the CPU.
    pub const PORTABLE: Self = Self { accelerated: false };

    /// The best instructions at hand.
    #[inline(always)]
    pub fn detect() -> Self {
        Self { accelerated: detected() }
    }

    /// Runs `query` with the best instructions at hand.
    #[inline(always)]
    pub fn dispatch<R>(query: impl FnOnce(Self) -> R) -> R {
        Self::detect().enter(query)
    }

    /// Runs `body` with this CPU's instructions, in a function of its own. That keeps a large body
    /// from being copied into every query, and from competing with its caller for registers.
    #[inline(always)]
    pub fn enter<R>(self, body: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: the CPU has every feature that `accelerated` enables.
            return unsafe { accelerated(body) };
        }
        portable(body)
    }

    /// The position of the set bit of `word` that has `rank` set bits below it, or 64.
    #[inline(always)]
    pub fn select_in_word(self, word: u64, rank: u32) -> u32 {
        if rank >= 64 {
            return 64;
        }
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after BMI2 was detected.
            return unsafe { core::arch::x86_64::_pdep_u64(1 << rank, word) }.trailing_zeros();
        }
        select_by_bytes(word, rank)
    }

    /// The number of set bits of `words` at which `mask` has the bit `bit`.
    #[inline(always)]
    pub fn count_ones(self, words: [u64; 8], mask: &[u8; 64], bit: bool) -> u64 {
        let flip = u64::from(bit).wrapping_sub(1);
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::count_ones(words, mask, flip) };
        }
        let masked = words
            .iter()
            .zip(mask.as_chunks().0)
            .map(|(word, mask)| word & (u64::from_le_bytes(*mask) ^ flip));
        masked.map(|word| u64::from(word.count_ones())).sum()
    }

    /// Marks the places at which bit `p` of `code` is the bit of plane number `p`, for every plane.
    #[inline(always)]
    pub fn match_planes<'p>(
        self,
        planes: impl Iterator<Item = &'p [u8; 64]>,
        mut code: u64,
    ) -> [u64; 8] {
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::match_planes(planes, code) };
        }
        let mut marks = [u64::MAX; 8];
        for plane in planes {
            for (marks, bytes) in marks.iter_mut().zip(plane.as_chunks().0) {
                *marks &= u64::from_le_bytes(*bytes) ^ (code & 1).wrapping_sub(1);
            }
            code >>= 1;
        }
        marks
    }

    /// The code that `planes` have at `place`, and what [`match_planes`](Self::match_planes) makes
    /// of it, in one pass.
    #[inline(always)]
    pub fn match_place<'p>(
        self,
        planes: impl Iterator<Item = &'p [u8; 64]>,
        place: u64,
    ) -> (u64, [u64; 8]) {
        let (byte, bit) = ((place / 8 % 64) as usize, place % 8);
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::match_place(planes, byte, 1 << bit) };
        }
        let (mut code, mut marks) = (0, [u64::MAX; 8]);
        for (shift, plane) in (0..u64::BITS).zip(planes) {
            let own = u64::from(plane[byte]) >> bit & 1;
            for (marks, bytes) in marks.iter_mut().zip(plane.as_chunks().0) {
                *marks &= u64::from_le_bytes(*bytes) ^ own.wrapping_sub(1);
            }
            code |= own << shift;
        }
        (code, marks)
    }

    /// A bit for each of `bytes` that equals `byte`.
    #[inline(always)]
    pub fn equal_bytes(self, bytes: &[u8; 64], byte: u8) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::equal_bytes(bytes, byte) };
        }
        equal_by_words(bytes, byte)
    }

    /// The index of the first of `bytes` that equals `byte`, or 32.
    #[inline(always)]
    pub fn first_equal(self, bytes: &[u8; 32], byte: u8) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::first_equal(bytes, byte) };
        }
        (equal_by_words(bytes, byte) as u32).trailing_zeros()
    }

    /// Takes `bytes` as little-endian numbers of `WIDTH` bytes, which is 1, 2, 4 or 8, and counts
    /// those before the first that exceeds `limit`.
    #[inline(always)]
    pub fn leading_up_to<const WIDTH: usize>(self, bytes: &[u8; 32], limit: u64) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.accelerated && WIDTH < 8 {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { avx2::leading_up_to::<WIDTH>(bytes, limit) };
        }
        let numbers =
            bytes.as_chunks::<WIDTH>().0.iter().map(|number| {
                number.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
            });
        numbers.take_while(|&number| number <= limit).count() as u32
    }

    /// Starts loading the cache line of `bytes[at]`. Any `at` is allowed.
    #[inline(always)]
    pub fn prefetch(self, bytes: &[u8], at: u64) {
        prefetch(bytes, at as usize);
    }
}

/// Starts loading the cache line of `items[index]`. Any `index` is allowed.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever the address.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// A bit for each of `bytes`, at most 64, that equals `byte`. It compares eight at a time.
#[inline(always)]
fn equal_by_words(bytes: &[u8], byte: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    bytes.as_chunks().0.iter().rev().fold(0, |found, word| {
        let differences = u64::from_le_bytes(*word) ^ (u64::from(byte) * ONES);
        let nonzero = ((differences & (0x7f * ONES)) + 0x7f * ONES) | differences;
        // The product gathers the lowest bit of each byte in the highest byte.
        found << 8 | (!nonzero >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[inline(never)]
fn portable<R>(query: impl FnOnce(Cpu) -> R) -> R {
    query(Cpu::PORTABLE)
}

#[cfg(target_arch = "x86_64")]
#[inline(never)]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
fn accelerated<R>(query: impl FnOnce(Cpu) -> R) -> R {
    query(Cpu { accelerated: true })
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use core::arch::x86_64::*;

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
    pub fn match_place<'p>(
        planes: impl Iterator<Item = &'p [u8; 64]>,
        byte: usize,
        mask: u8,
    ) -> (u64, [u64; 8]) {
        let (mut marks, masks) = ([_mm256_set1_epi8(-1); 2], _mm256_set1_epi8(mask as i8));
        let (mut code, mut weight) = (0_u64, 1_u64);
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
        let table = _mm256_broadcastsi128_si256(_mm_setr_epi8(
            0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,
        ));
        let count =
            |nibbles| _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)));
        let per_byte = |bytes| _mm256_add_epi8(count(bytes), count(_mm256_srli_epi16::<4>(bytes)));
        let [first, second] =
            keep(zerocopy::transmute!(words), mask, _mm256_set1_epi64x(flip as i64));
        let bytes = _mm256_add_epi8(per_byte(first), per_byte(second));
        let bytes =
            _mm_add_epi8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
        let bytes = _mm_add_epi8(bytes, _mm_unpackhi_epi64(bytes, bytes));
        _mm_cvtsi128_si64(_mm_sad_epu8(bytes, _mm_setzero_si128())) as u64
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn equal_bytes(bytes: &[u8; 64], byte: u8) -> u64 {
        let equal = |bytes| {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8))) as u32
        };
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
    pub fn leading_up_to<const WIDTH: usize>(bytes: &[u8; 32], limit: u64) -> u32 {
        let numbers: __m256i = zerocopy::transmute!(*bytes);
        let limit = limit.min(crate::succinct::low_mask(8 * WIDTH as u32));
        let smaller = match WIDTH {
            1 => _mm256_min_epu8(numbers, _mm256_set1_epi8(limit as i8)),
            2 => _mm256_min_epu16(numbers, _mm256_set1_epi16(limit as i16)),
            _ => _mm256_min_epu32(numbers, _mm256_set1_epi32(limit as i32)),
        };
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(smaller, numbers)).trailing_ones() / WIDTH as u32
    }
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[inline(always)]
fn detected() -> bool {
    use std::arch::is_x86_feature_detected as has;
    static DETECTED: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        has!("popcnt") && has!("lzcnt") && has!("bmi1") && has!("bmi2") && has!("avx2")
    });
    *DETECTED
}

/// Without `std` there is no detection, and only what the build enables counts.
#[cfg(not(all(feature = "std", target_arch = "x86_64")))]
fn detected() -> bool {
    cfg!(all(
        target_feature = "popcnt",
        target_feature = "lzcnt",
        target_feature = "bmi1",
        target_feature = "bmi2",
        target_feature = "avx2"
    ))
}

/// Finds the byte by comparing all eight running counts at once, then the bit within it.
#[inline(always)]
fn select_by_bytes(word: u64, rank: u32) -> u32 {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_count_and_compare_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let byte = rng.u8(..);
            let bytes = [(); 64]
                .map(|()| [byte, byte ^ 1, byte ^ 128, 255, rng.u8(..)][rng.usize(..=round % 5)]);
            let words: [u64; 8] = zerocopy::transmute!(bytes);
            let planes = [bytes, [(); 64].map(|()| rng.u8(..))];
            let bit = |plane: usize, at: usize| planes[plane][at / 8] >> (at % 8) & 1;
            let ones =
                (0..512).filter(|&at| bit(0, at) == 1 && bit(1, at) == byte & 1).count() as u64;
            let mut marks = [0; 8];
            for at in (0..512).filter(|&at| bit(0, at) | bit(1, at) << 1 == byte & 3) {
                marks[at / 64] |= 1 << (at % 64);
            }
            let equal = (0..64).filter(|&at| bytes[at] == byte).map(|at| 1 << at).sum();
            let answers = |cpu: Cpu| {
                (
                    cpu.count_ones(words, &planes[1], byte & 1 == 1),
                    cpu.match_planes(planes.iter(), byte.into()),
                    cpu.equal_bytes(&bytes, byte),
                )
            };
            assert_eq!([answers(Cpu::PORTABLE), Cpu::dispatch(answers)], [(ones, marks, equal); 2]);

            let place = round % 512;
            let code = u64::from(bit(0, place) | bit(1, place) << 1);
            let expected = (code, Cpu::PORTABLE.match_planes(planes.iter(), code));
            let answer = |cpu: Cpu| cpu.match_place(planes.iter(), place as u64);
            assert_eq!([answer(Cpu::PORTABLE), Cpu::dispatch(answer)], [expected; 2]);
        }
    }

    #[test]
    fn both_paths_search_numbers_like_a_scan() {
        fn check<const WIDTH: usize>(rng: &mut fastrand::Rng) {
            let random = |_| rng.u64(..) >> (64 - 8 * WIDTH as u32 + rng.u32(..8));
            let mut numbers: Vec<u64> = (0..32 / WIDTH).map(random).collect();
            numbers[..rng.usize(..=32 / WIDTH)].sort_unstable();
            let bytes = numbers.iter().flat_map(|number| number.to_le_bytes()[..WIDTH].to_vec());
            let bytes: [u8; 32] = Vec::from_iter(bytes).try_into().unwrap();
            let limit = rng.choice(&numbers).unwrap().wrapping_sub(rng.u64(..2)) << rng.u32(..2);
            let scan = (
                bytes.iter().position(|&byte| byte == limit as u8).unwrap_or(32) as u32,
                numbers.iter().position(|&number| number > limit).unwrap_or(32 / WIDTH) as u32,
            );
            let answers = |cpu: Cpu| {
                (cpu.first_equal(&bytes, limit as u8), cpu.leading_up_to::<WIDTH>(&bytes, limit))
            };
            assert_eq!([answers(Cpu::PORTABLE), Cpu::dispatch(answers)], [scan; 2]);
        }
        let mut rng = fastrand::Rng::with_seed(3);
        for check in [check::<1>, check::<2>, check::<4>, check::<8>].repeat(500) {
            check(&mut rng);
        }
    }

    #[test]
    fn both_paths_select_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(2);
        let random = (0..2000).map(|i| (0..i % 4).fold(rng.u64(..), |word, _| word & rng.u64(..)));
        for word in random.chain([0, 1, 1 << 63, u64::MAX]) {
            for rank in 0..=65 {
                let scan = (0..64).filter(|bit| word >> bit & 1 == 1).nth(rank as usize);
                assert_eq!(Cpu::PORTABLE.select_in_word(word, rank), scan.unwrap_or(64));
                assert_eq!(Cpu::dispatch(|cpu| cpu.select_in_word(word, rank)), scan.unwrap_or(64));
            }
        }
    }
}
