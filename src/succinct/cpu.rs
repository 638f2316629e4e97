//! Run-time choice of the CPU's instructions.
//!
//! Applications are built for baseline x86-64, which has no POPCNT, BMI2 or AVX2. A query
//! therefore runs inside [`Cpu::dispatch`], which compiles its body twice. Only code that is
//! inlined into that body gains, so the closure and the functions on its hot path are
//! `#[inline(always)]`. Code that is not inlined is still right, only slower.
#![allow(unsafe_code)]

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

    /// Runs `query` with the best instructions at hand.
    #[inline(always)]
    pub fn dispatch<R>(query: impl FnOnce(Self) -> R) -> R {
        Self { accelerated: detected() }.enter(query)
    }

    /// Runs `body` with this CPU's instructions. A large function that many queries share is
    /// `#[inline(never)]` and starts with this, so that it is compiled twice and no more.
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

    /// Starts loading the cache line of `bytes[at]`. Any `at` is allowed.
    #[inline(always)]
    pub fn prefetch(self, bytes: &[u8], at: u64) {
        let address = bytes.as_ptr().wrapping_add(at as usize);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever the address.
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
        }
        let _ = address;
    }
}

#[inline(never)]
fn portable<R>(query: impl FnOnce(Cpu) -> R) -> R {
    query(Cpu::PORTABLE)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
fn accelerated<R>(query: impl FnOnce(Cpu) -> R) -> R {
    query(Cpu { accelerated: true })
}

/// Without `std` there is no detection, and only what the build enables counts.
#[inline(always)]
fn detected() -> bool {
    macro_rules! has {
        ($($feature:tt),*) => {{
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            return $(std::arch::is_x86_feature_detected!($feature))&&*;
            #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
            return cfg!(all($(target_feature = $feature),*));
        }};
    }
    has!("popcnt", "lzcnt", "bmi1", "bmi2", "avx2")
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
