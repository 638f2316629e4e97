//! Run-time choice of the CPU's instructions.
//!
//! Applications are built for baseline x86-64, which has no POPCNT, BMI2 or AVX2. A query
//! therefore runs inside [`dispatch!`], which compiles its body twice. Only code that is
//! inlined into that body gains, so the functions on its hot path are
//! `#[inline(always)]`. Code that is not inlined is still right, only slower.
//!
//! WebAssembly has no such choice to make, and its download size matters. So the largest of those
//! functions are not forced inline there, which makes the module a tenth smaller.
//!
//! On 64-bit ARM there is nothing to choose, and one copy uses NEON. Kernels and firmware for x86-64
//! are built without vector registers, which shows in their lack of SSE2. They get portable code.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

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
pub struct Cpu {
    /// True only if the features that `x86::run` enables were detected.
    #[cfg_attr(not(all(target_arch = "x86_64", target_feature = "sse2")), allow(dead_code))]
    accelerated: bool,
}

impl Cpu {
    /// Asks nothing of the CPU.
    pub const PORTABLE: Self = Self { accelerated: false };

    /// A name for `true`, so that the portable code after NEON's still counts as reachable.
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    const HAS_NEON: bool = true;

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
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: the CPU has every feature that `x86::run` enables.
            return unsafe { x86::run(body) };
        }
        portable::run(body)
    }

    /// The position of the set bit of `word` that has `rank` set bits below it, or 64.
    #[inline(always)]
    pub fn select_in_word(self, word: u64, rank: u32) -> u32 {
        if rank >= 64 {
            return 64;
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after BMI2 was detected.
            return unsafe { x86::select_in_word(word, rank) };
        }
        portable::select_in_word(word, rank)
    }

    /// The number of set bits of `words` at which `mask` has the bit `bit`.
    #[inline(always)]
    pub fn count_ones(self, words: [u64; 8], mask: &[u8; 64], bit: bool) -> u64 {
        let flip = u64::from(bit).wrapping_sub(1);
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::count_ones(words, mask, flip) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if Self::HAS_NEON {
            // SAFETY: the build enables NEON.
            return unsafe { neon::count_ones(words, mask, flip) };
        }
        portable::count_ones(words, mask, flip)
    }

    /// Marks the lanes at which bit `p` of `code` is the bit of plane number `p`, for every plane.
    #[inline(always)]
    pub fn match_planes<'p>(
        self,
        planes: impl Iterator<Item = &'p [u8; 64]>,
        code: u64,
    ) -> [u64; 8] {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::match_planes(planes, code) };
        }
        portable::match_planes(planes, code)
    }

    /// The code that `planes` have at `lane`, and what [`match_planes`](Self::match_planes) makes
    /// of it, in one pass.
    #[inline(always)]
    pub fn match_lane<'p>(
        self,
        planes: impl Iterator<Item = &'p [u8; 64]>,
        lane: u64,
    ) -> (u64, [u64; 8]) {
        let byte = (lane / 8 % 64) as usize;
        let bit = lane % 8;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::match_lane(planes, byte, 1 << bit) };
        }
        portable::match_lane(planes, byte, bit)
    }

    /// A bit for each of `bytes` that equals `byte`.
    #[inline(always)]
    pub fn equal_bytes(self, bytes: &[u8; 64], byte: u8) -> u64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::equal_bytes(bytes, byte) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if Self::HAS_NEON {
            // SAFETY: the build enables NEON.
            return unsafe { neon::equal_bytes(bytes, byte) };
        }
        portable::equal_bytes(bytes, byte)
    }

    /// The index of the first of `bytes` that equals `byte`, or 32.
    #[inline(always)]
    pub fn first_equal(self, bytes: &[u8; 32], byte: u8) -> u32 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::first_equal(bytes, byte) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if Self::HAS_NEON {
            // SAFETY: the build enables NEON.
            return unsafe { neon::first_equal(bytes, byte) };
        }
        (portable::equal_bytes(bytes, byte) as u32).trailing_zeros()
    }

    /// Takes `bytes` as little-endian numbers of `BYTES` bytes, which is 1, 2, 4 or 8, and counts
    /// those before the first that exceeds `limit`.
    #[inline(always)]
    pub fn leading_up_to<const BYTES: usize>(self, bytes: &[u8; 32], limit: u64) -> u32 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.accelerated && BYTES < 8 {
            // SAFETY: `accelerated` is true only after AVX2 was detected.
            return unsafe { x86::leading_up_to::<BYTES>(bytes, limit) };
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if Self::HAS_NEON {
            // SAFETY: the build enables NEON.
            return unsafe { neon::leading_up_to::<BYTES>(bytes, limit) };
        }
        portable::leading_up_to::<BYTES>(bytes, limit)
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
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever the address.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch changes nothing and never faults, whatever the address.
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

#[inline(always)]
fn detected() -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if x86::detected() {
        return true;
    }
    false
}
