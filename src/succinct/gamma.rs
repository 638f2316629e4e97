//! Positive integers in Elias's gamma code, with random access.
//!
//! An integer is its leading one and some *low bits*. The number of those is written in unary to one
//! stream, and the bits themselves to another. Bits are shown in the order in which they are stored.
//!
//! ```text
//! integer     1    2     5      1
//! unary       1    01    001    1
//! lows             0     10
//! ```

use alloc::vec::Vec;

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, PackedInts, low_mask};
use crate::support::verdict::{Verdict, ensure};

/// The integers between two samples.
const SAMPLED: u64 = 32;

/// If integer `i` starts at bit `at` of the unary stream, then it starts at bit `at - i` of the lows. So one
/// short select finds it in both streams.
#[derive(Clone, Copy)]
pub struct GammaInts<'a> {
    len: u64,
    /// The low bits before every 32nd integer.
    samples: PackedInts<'a>,
    unary: Bits<'a>,
    lows: Bits<'a>,
}

impl<'a> GammaInts<'a> {
    pub fn write(out: &mut crate::container::FieldsMut, values: &[u64]) {
        use crate::succinct::BitsMut;
        let mut unary = BitsMut::default();
        let mut lows = BitsMut::default();
        let mut samples = Vec::new();
        for values in values.chunks(SAMPLED as usize) {
            samples.push(lows.len());
            unary.extend(values.iter().map(|value| (1 << value.ilog2(), value.ilog2() + 1)));
            lows.extend(values.iter().map(|&value| (value, value.ilog2())));
        }
        PackedInts::write(out, samples.iter().copied());
        out.blob(unary.as_bytes());
        out.blob(lows.as_bytes());
    }

    /// Reads `len` integers.
    pub fn read(fields: &mut Fields<'a>, len: u64) -> Result<Self> {
        let samples = PackedInts::read(fields)?;
        let unary = Bits(fields.blob()?);
        let lows = Bits(fields.blob()?);
        let whole = samples.len() == len.div_ceil(SAMPLED) && len / 8 <= unary.0.len() as u64;
        fields.require(whole, "gamma codes or their samples are missing")?;
        Ok(Self { len, samples, unary, lows })
    }

    /// Starts loading what [`iter_from`](Self::iter_from) will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, index: u64) {
        let lows = self.samples.get(index / SAMPLED);
        cpu.prefetch(self.unary.0, lows.wrapping_add(index) / 8);
        cpu.prefetch(self.lows.0, lows / 8);
    }

    /// The integers from `index` on. Past the last they mean nothing.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn iter_from(&self, cpu: Cpu, index: u64) -> GammaReader<'_> {
        let sampled = self.samples.get(index / SAMPLED).wrapping_add(index / SAMPLED * SAMPLED);
        let at = self.unary.skip(
            cpu,
            true,
            sampled,
            index % SAMPLED,
            sampled.saturating_add(SAMPLED * 64),
        );
        GammaReader::new(self, index, at)
    }

    /// Loads 64 bits of each stream, which hold any one integer. They start at integer `index`, which
    /// is at bit `at` of the unary stream.
    #[cold]
    fn whole_code(&self, index: u64, at: u64) -> (u64, u64) {
        (self.unary.field(at, 64), self.lows.field(at.wrapping_sub(index), 64))
    }

    pub fn verify(&self) -> Verdict {
        let mut at = 0;
        for index in 0..self.len {
            let sampled = index % SAMPLED != 0 || self.samples.get(index / SAMPLED) == at - index;
            ensure(sampled, "a sample of the gamma codes is wrong")?;
            let bit_width = self.unary.field(at, 64).trailing_zeros();
            ensure(bit_width < 64, "a gamma code is too long")?;
            at += u64::from(bit_width) + 1;
        }
        ensure(
            self.unary.ends_at(at) && self.lows.ends_at(at - self.len),
            "the gamma codes end wrongly",
        )
    }
}

/// Reads integers one after another.
pub struct GammaReader<'a> {
    ints: &'a GammaInts<'a>,
    /// The next integer, and where its unary code starts.
    index: u64,
    at: u64,
    /// The bits of each stream that have been loaded and not read. An integer has fewer low bits than
    /// unary ones, so the unary stream runs out first.
    unary: u64,
    lows: u64,
}

impl<'a> GammaReader<'a> {
    #[inline(always)]
    fn new(ints: &'a GammaInts<'a>, index: u64, at: u64) -> Self {
        let unary = ints.unary.window(at) & low_mask(Bits::WINDOW);
        Self { ints, index, at, unary, lows: ints.lows.window(at.wrapping_sub(index)) }
    }

    #[inline(always)]
    pub fn read(&mut self) -> u64 {
        if self.unary == 0 {
            (self.unary, self.lows) = self.ints.whole_code(self.index, self.at);
        }
        let bit_width = self.unary.trailing_zeros() % 64;
        let value = 1 << bit_width | self.lows & ((1 << bit_width) - 1);
        self.unary = self.unary >> bit_width >> 1;
        self.lows >>= bit_width;
        self.index = self.index.wrapping_add(1);
        self.at = self.at.wrapping_add(u64::from(bit_width) + 1);
        value
    }

    /// Reads `count` integers and adds them up.
    #[inline(always)]
    pub fn sum(&mut self, count: u64) -> u64 {
        let mut sum = 0_u64;
        for _ in 0..count {
            sum = sum.wrapping_add(self.read());
        }
        sum
    }
}
