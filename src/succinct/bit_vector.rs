//! Bits with rank and select, stored plainly or as the positions of the rarer bit.

use core::ops::Range;

use super::elias_fano::EliasFanoIter;
use super::plain::{PlainBits, PlainOnes};
use super::{Cpu, EliasFano, dispatch};
use crate::Result;
use crate::container::Fields;
use crate::support::sorting::partition_point;
use crate::support::verdict::{Verdict, ensure};

/// A sequence of bits with rank and select.
///
/// A run of the commoner bit may take no bytes, so the size of the file does not bound
/// [`len`](Self::len). Even on damaged bytes no rank exceeds its position, and no position `len`.
#[derive(Clone, Copy)]
pub struct BitVector<'a> {
    len: u64,
    ones: u64,
    encoding: Storage<'a>,
}

#[derive(Clone, Copy)]
enum Storage<'a> {
    Plain(PlainBits<'a>),
    Sparse { rare: bool, positions: EliasFano<'a> },
}

/// The tag of the plain encoding. A sparse one's tag is its rare bit.
const PLAIN: u64 = 2;

impl<'a> BitVector<'a> {
    /// Picks the sparse encoding, which is the slower, where it saves an eighth or more.
    pub fn write(out: &mut crate::container::FieldsMut, bits: &super::BitsMut) {
        use crate::container::FieldsMut;
        let len = bits.len();
        let bytes = bits.as_bytes();
        let plain = FieldsMut::collect(|out| {
            out.u64(PLAIN);
            PlainBits::write(out, bits);
        });
        let ones: u64 = bytes.iter().map(|byte| u64::from(byte.count_ones())).sum();
        let rare = ones <= len / 2;
        // From a quarter on, Elias-Fano takes more than a bit for each position.
        let sparse = (ones.min(len - ones) < len / 4).then(|| {
            let positions = (0..len).filter(|&at| super::Bits(bytes).bit(at) == rare);
            FieldsMut::collect(|out| {
                out.u64(rare.into());
                out.u64(len);
                EliasFano::write(out, positions);
            })
        });
        out.bytes(&sparse.filter(|sparse| 8 * sparse.len() <= 7 * plain.len()).unwrap_or(plain));
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        let tag = fields.at_most(PLAIN, "the encoding of a bit vector")?;
        if tag == PLAIN {
            let bits = PlainBits::read(fields)?;
            return Ok(Self {
                len: bits.len(),
                ones: bits.count(true),
                encoding: Storage::Plain(bits),
            });
        }
        let rare = tag == 1;
        let len = fields.at_most(1 << 62, "the length of a bit vector")?;
        let positions = EliasFano::read(fields)?;
        fields.require(positions.len() <= len, "a bit vector has more positions than bits")?;
        let ones = if rare { positions.len() } else { len - positions.len() };
        Ok(Self { len, ones, encoding: Storage::Sparse { rare, positions } })
    }

    /// At most 2^62.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub fn count_ones(&self) -> u64 {
        self.ones
    }

    #[inline(always)]
    pub fn count_zeros(&self) -> u64 {
        self.len - self.ones
    }

    /// The bit at `at`, which means nothing from `len` on, and the ones before it.
    #[inline(always)]
    pub fn get_and_rank1(&self, cpu: Cpu, at: u64) -> (bool, u64) {
        let at = at.min(self.len);
        let (bit, rank) = match &self.encoding {
            Storage::Plain(bits) => bits.get_and_rank(at),
            Storage::Sparse { rare, positions } => {
                let (below, found) = search(cpu, positions, at);
                (found == *rare, if *rare { below } else { at.wrapping_sub(below) })
            }
        };
        (bit, rank.min(at))
    }

    /// The ones before `at`, which counts as `len` if it is more.
    #[inline(always)]
    pub fn rank1(&self, cpu: Cpu, at: u64) -> u64 {
        self.get_and_rank1(cpu, at).1
    }

    /// The zeros before `at`, which counts as `len` if it is more.
    #[inline(always)]
    pub fn rank0(&self, cpu: Cpu, at: u64) -> u64 {
        at.min(self.len) - self.rank1(cpu, at)
    }

    /// Where the `bit` with `rank` others before it is, or `len`. Logarithmic time at worst.
    #[inline(always)]
    pub fn select(&self, cpu: Cpu, bit: bool, rank: u64) -> u64 {
        match &self.encoding {
            Storage::Plain(bits) => bits.select(cpu, bit, rank),
            _ if rank >= if bit { self.ones } else { self.count_zeros() } => self.len,
            Storage::Sparse { rare, positions } if bit == *rare => {
                get(cpu, positions, rank).min(self.len)
            }
            Storage::Sparse { positions, .. } => rank + rare_before(cpu, positions, rank),
        }
    }

    /// Where the one with `rank` ones before it is, or `len`.
    #[inline(always)]
    pub fn select1(&self, cpu: Cpu, rank: u64) -> u64 {
        self.select(cpu, true, rank)
    }

    /// Where the zero with `rank` zeros before it is, or `len`.
    #[inline(always)]
    pub fn select0(&self, cpu: Cpu, rank: u64) -> u64 {
        self.select(cpu, false, rank)
    }

    /// The positions of the ones from `at` on, in order.
    #[inline(always)]
    pub fn ones_from(&self, cpu: Cpu, at: u64) -> Ones<'_> {
        let rank = self.rank1(cpu, at);
        Ones(match &self.encoding {
            Storage::Plain(bits) => OnesIn::Plain(bits.ones_from_rank(cpu, rank)),
            Storage::Sparse { rare: true, positions } => {
                OnesIn::Listed(positions.iter_from(cpu, rank))
            }
            Storage::Sparse { rare: false, positions } => {
                let at = at.min(self.len);
                let mut zeros = positions.iter_from(cpu, at - rank);
                OnesIn::Unlisted { rest: at..self.len, zero: zeros.next(), zeros }
            }
        })
    }

    pub fn verify(&self) -> Verdict {
        match &self.encoding {
            Storage::Plain(bits) => bits.verify(),
            Storage::Sparse { positions, .. } => {
                positions.verify()?;
                let rising = positions.iter().chain([self.len]).is_sorted_by(|a, b| a < b);
                ensure(rising, "a bit vector's positions repeat or pass its end")
            }
        }
    }
}

// The sparse encoding's queries are long. Kept out of line, they leave the callers' loops small.

#[inline(never)]
fn search(cpu: Cpu, positions: &EliasFano<'_>, at: u64) -> (u64, bool) {
    dispatch!(cpu, |cpu| positions.search(cpu, at))
}

#[inline(never)]
fn get(cpu: Cpu, positions: &EliasFano<'_>, index: u64) -> u64 {
    dispatch!(cpu, |cpu| positions.get(cpu, index))
}

/// How many of the rare `positions` come before the common bit of rank `rank`.
#[inline(never)]
fn rare_before(cpu: Cpu, positions: &EliasFano<'_>, rank: u64) -> u64 {
    // Each rare bit passed moves the answer on by one. Where they are spread out, counting again
    // from there settles in a few rounds; where they cluster, bisection takes over.
    let mut passed = 0;
    for _ in 0..12 {
        let reached = search(cpu, positions, rank + passed + 1).0;
        if reached == passed {
            return passed;
        }
        passed = reached;
    }
    partition_point(passed..positions.len(), |index| get(cpu, positions, index) <= rank + index)
}

/// The positions of a [`BitVector`]'s ones, in order.
#[derive(Clone)]
pub struct Ones<'a>(OnesIn<'a>);

#[derive(Clone)]
enum OnesIn<'a> {
    Plain(PlainOnes<'a>),
    Listed(EliasFanoIter<'a>),
    Unlisted { rest: Range<u64>, zero: Option<u64>, zeros: EliasFanoIter<'a> },
}

impl Iterator for Ones<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        match &mut self.0 {
            OnesIn::Plain(ones) => ones.next(),
            OnesIn::Listed(ones) => ones.next(),
            OnesIn::Unlisted { rest, zero, zeros } => loop {
                let at = rest.next()?;
                if zero.is_none_or(|zero| at < zero) {
                    return Some(at);
                }
                *zero = zeros.next();
            },
        }
    }
}
