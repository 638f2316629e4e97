//! Positive integers in Elias's gamma code, with random access.

use alloc::vec::Vec;

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Bits, Cpu, PackedInts, Verdict, ensure, low_mask};

/// The integers between two samples.
const SAMPLED: u64 = 32;

/// The code is kept as two streams: each integer's number of low bits in unary, and those bits.
/// The `i`-th set bit of the first stream then places integer `i` in both.
#[derive(Clone, Copy)]
pub(crate) struct GammaInts<'a> {
    len: u64,
    /// The low bits before every 32nd integer.
    samples: PackedInts<'a>,
    widths: Bits<'a>,
    lows: Bits<'a>,
}

impl<'a> GammaInts<'a> {
    pub fn write(out: &mut crate::container::FieldsMut, values: &[u64]) {
        use crate::succinct::BitsMut;
        let (mut widths, mut lows) = (BitsMut::default(), BitsMut::default());
        let mut samples = Vec::new();
        for values in values.chunks(SAMPLED as usize) {
            samples.push(lows.len());
            widths.extend(values.iter().map(|value| (1 << value.ilog2(), value.ilog2() + 1)));
            lows.extend(values.iter().map(|&value| (value, value.ilog2())));
        }
        PackedInts::write(out, samples.iter().copied());
        out.blob(widths.as_bytes());
        out.blob(lows.as_bytes());
    }

    /// Reads `len` integers.
    pub fn read(fields: &mut Fields<'a>, len: u64) -> Result<Self> {
        let samples = PackedInts::read(fields)?;
        let (widths, lows) = (Bits(fields.blob()?), Bits(fields.blob()?));
        let whole = samples.len() == len.div_ceil(SAMPLED) && len / 8 <= widths.0.len() as u64;
        fields.require(whole, "gamma codes or their samples are missing")?;
        Ok(Self { len, samples, widths, lows })
    }

    /// Starts loading what [`iter_from`](Self::iter_from) will read.
    #[inline(always)]
    pub fn prefetch(&self, cpu: Cpu, index: u64) {
        let lows = self.samples.get(index / SAMPLED);
        cpu.prefetch(self.widths.0, lows.wrapping_add(index) / 8);
        cpu.prefetch(self.lows.0, lows / 8);
    }

    /// The integers from `index` on. Past the last they mean nothing.
    #[inline(always)]
    pub fn iter_from(&self, cpu: Cpu, index: u64) -> GammaReader<'_> {
        let sampled = self.samples.get(index / SAMPLED).wrapping_add(index / SAMPLED * SAMPLED);
        let at = self.widths.skip(
            cpu,
            true,
            sampled,
            index % SAMPLED,
            sampled.saturating_add(SAMPLED * 64),
        );
        GammaReader::new(self, index, at)
    }

    /// Windows of 64 bits, which hold any code, on integer `index`, whose width starts at `at`.
    #[cold]
    fn whole_code(&self, index: u64, at: u64) -> (u64, u64) {
        (self.widths.field(at, 64), self.lows.field(at.wrapping_sub(index), 64))
    }

    pub fn verify(&self) -> Verdict {
        let mut at = 0;
        for index in 0..self.len {
            let sampled = index % SAMPLED != 0 || self.samples.get(index / SAMPLED) == at - index;
            ensure(sampled, "a sample of the gamma codes is wrong")?;
            let width = self.widths.field(at, 64).trailing_zeros();
            ensure(width < 64, "a gamma code is too long")?;
            at += u64::from(width) + 1;
        }
        ensure(
            self.widths.ends_at(at) && self.lows.ends_at(at - self.len),
            "the gamma codes end wrongly",
        )
    }
}

pub(crate) struct GammaReader<'a> {
    ints: &'a GammaInts<'a>,
    /// The next integer, and where its width starts.
    index: u64,
    at: u64,
    /// What is left of a window on each stream. The low bits last as long as the widths do.
    widths: u64,
    lows: u64,
}

impl<'a> GammaReader<'a> {
    #[inline(always)]
    fn new(ints: &'a GammaInts<'a>, index: u64, at: u64) -> Self {
        let widths = ints.widths.window(at) & low_mask(Bits::WINDOW);
        Self { ints, index, at, widths, lows: ints.lows.window(at.wrapping_sub(index)) }
    }

    #[inline(always)]
    pub fn read(&mut self) -> u64 {
        if self.widths == 0 {
            (self.widths, self.lows) = self.ints.whole_code(self.index, self.at);
        }
        let width = self.widths.trailing_zeros() % 64;
        let value = 1 << width | self.lows & ((1 << width) - 1);
        (self.widths, self.lows) = (self.widths >> width >> 1, self.lows >> width);
        (self.index, self.at) =
            (self.index.wrapping_add(1), self.at.wrapping_add(u64::from(width) + 1));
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
