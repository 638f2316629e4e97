//! Positive integers in Elias's gamma code, with random access.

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
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, values: impl Iterator<Item = u64>) {
        use crate::succinct::BitsMut;
        let (mut widths, mut lows) = (BitsMut::default(), BitsMut::default());
        let (mut samples, mut len) = (Vec::new(), 0_u64);
        for value in values {
            if len.is_multiple_of(SAMPLED) {
                samples.push(lows.len());
            }
            widths.push(1 << value.ilog2(), value.ilog2() + 1);
            lows.push(value, value.ilog2());
            len += 1;
        }
        out.u64(len);
        PackedInts::write(out, samples.iter().copied());
        out.blob(widths.as_bytes());
        out.blob(lows.as_bytes());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let (len, samples) = (fields.u64()?, PackedInts::read(fields)?);
        let (widths, lows) = (Bits(fields.blob()?), Bits(fields.blob()?));
        let whole = samples.len() == len.div_ceil(SAMPLED) && len / 8 <= widths.0.len() as u64;
        fields.require(whole, "gamma codes or their samples are missing")?;
        Ok(Self { len, samples, widths, lows })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The integers from `index` on. Past the last they mean nothing.
    #[inline(always)]
    pub fn iter_from(&self, cpu: Cpu, index: u64) -> GammaReader<'a> {
        let sampled = self.samples.get(index / SAMPLED).wrapping_add(index / SAMPLED * SAMPLED);
        let at = self.widths.skip_ones(cpu, sampled, index % SAMPLED, SAMPLED * 64);
        GammaReader { widths: self.widths, lows: self.lows, at, low: at.wrapping_sub(index) }
    }

    pub fn verify(&self) -> Verdict {
        let mut reader = GammaReader { widths: self.widths, lows: self.lows, at: 0, low: 0 };
        for index in 0..self.len {
            let sampled = index % SAMPLED != 0 || self.samples.get(index / SAMPLED) == reader.low;
            ensure(sampled, "a sample of the gamma codes is wrong")?;
            ensure(self.widths.field(reader.at, 64) != 0, "a gamma code is too long")?;
            reader.read();
        }
        let fills = |bits: Bits<'_>, len: u64| {
            bits.0.len() as u64 == len.div_ceil(8) && bits.window(len) == 0
        };
        ensure(
            fills(self.widths, reader.at) && fills(self.lows, reader.low),
            "the gamma codes end wrongly",
        )
    }
}

pub(crate) struct GammaReader<'a> {
    widths: Bits<'a>,
    lows: Bits<'a>,
    at: u64,
    low: u64,
}

impl GammaReader<'_> {
    #[inline(always)]
    pub fn read(&mut self) -> u64 {
        let mut width = self.widths.window(self.at).trailing_zeros();
        let mut low = self.lows.window(self.low);
        if width >= Bits::WINDOW {
            width = self.widths.field(self.at, 64).trailing_zeros().min(63);
            low = self.lows.field(self.low, 64);
        }
        self.at = self.at.wrapping_add(u64::from(width) + 1);
        self.low = self.low.wrapping_add(width.into());
        1 << width | low & low_mask(width)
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
