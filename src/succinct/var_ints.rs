//! Integers in about their own length each, with constant-time access.
//!
//! These are directly addressable codes (Brisaboa, Ladra and Navarro, 2013). The first *level* has
//! the lowest bits of every integer. Each further level has the next bits of only those integers
//! that go on, and a rank among the flags leads there:
//!
//! ```text
//! integers     5     2     300     1     9
//! level 0      5     2     4       1     1        three bits of each
//! goes on?     no    no    yes     no    yes
//! level 1                  37            1        300 = 4 + 37 * 8, and 9 = 1 + 1 * 8
//! ```

use alloc::vec::Vec;

use super::{PackedInts, PlainBits, dispatch, low_mask};
use crate::Result;
use crate::container::Fields;
use crate::support::verdict::Verdict;

/// The most levels after the first, which bounds the time of an access.
const MAX_HIGHER_LEVELS: usize = 5;

/// Integers in one or more levels. With one level of no bits, the size of the file does not bound
/// [`len`](Self::len).
#[derive(Clone, Default)]
pub struct VarInts<'a> {
    first: PackedInts<'a>,
    /// What is added to every integer.
    base: u64,
    higher: Vec<Level<'a>>,
}

#[derive(Clone)]
struct Level<'a> {
    /// A bit for each integer of the level before: whether it goes on in this one.
    goes_on: PlainBits<'a>,
    chunks: PackedInts<'a>,
    /// The bit widths of the levels before it together.
    shift: u32,
}

impl<'a> VarInts<'a> {
    /// The encoding tags of a section that starts with such integers: with nothing but the first
    /// level, and in general.
    pub const FIXED: u16 = 1;
    pub const LEVELLED: u16 = 2;
    /// The most integers that [`get_many`](Self::get_many) returns.
    pub const MANY: usize = 16;

    pub fn read(fields: &mut Fields<'a>, encoding: u16) -> Result<Self> {
        let mut ints = Self { first: PackedInts::read(fields)?, base: 0, higher: Vec::new() };
        if encoding == Self::FIXED {
            return Ok(ints);
        }
        ints.base = fields.u64()?;
        let mut len = ints.first.len();
        let mut shift = ints.first.bit_width();
        for _ in 0..fields.at_most(MAX_HIGHER_LEVELS as u64, "the number of higher levels")? {
            let goes_on = PlainBits::read(fields)?;
            let chunks = PackedInts::read(fields)?;
            let fits = goes_on.len() == len && goes_on.count(true) == chunks.len();
            fields.require(fits, "a level of integers does not fit the one before it")?;
            let narrow = chunks.bit_width() > 0 && shift + chunks.bit_width() <= u64::BITS;
            fields.require(narrow, "a level of integers has a width that is not allowed")?;
            ints.higher.push(Level { goes_on, chunks, shift });
            len = chunks.len();
            shift += chunks.bit_width();
        }
        Ok(ints)
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.first.len()
    }

    /// Whether the integers take no bits, and so are all the same however many they claim to be.
    pub fn is_constant(&self) -> bool {
        self.first.bit_width() == 0 && self.higher.is_empty()
    }

    /// The integer at `index`, which means nothing from `len` on.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let higher_bits = if self.higher.is_empty() { 0 } else { self.higher_bits(index) };
        self.base.wrapping_add(self.first.get(index) | higher_bits)
    }

    #[inline(never)]
    fn higher_bits(&self, mut index: u64) -> u64 {
        dispatch!(move |_| {
            let mut bits = 0;
            for Level { goes_on, chunks, shift } in &self.higher {
                if !goes_on.get(index) {
                    break;
                }
                index = goes_on.get_and_rank(index.min(goes_on.len())).1;
                bits |= chunks.get(index) << shift;
            }
            bits
        })
    }

    /// The `count` integers from `start` on, with one rank for each level. Any after those, or after the
    /// last, mean nothing.
    #[inline(never)]
    pub fn get_many(&self, mut start: u64, count: u64) -> [u64; VarInts::MANY] {
        let count = count.min(Self::MANY as u64) as usize;
        dispatch!(move |cpu| {
            let mut values = [0; Self::MANY];
            for (index, value) in (start..self.first.len()).zip(&mut values[..count]) {
                *value = self.first.get(index);
            }
            // A bit for each of the values that reach the level.
            let mut reaching = low_mask(count as u32);
            for Level { goes_on, chunks, shift } in &self.higher {
                let mut flags = goes_on.window(start) & low_mask(reaching.count_ones());
                if flags == 0 {
                    break;
                }
                start = goes_on.get_and_rank(start.min(goes_on.len())).1;
                let mut index = start;
                let mut going_on = 0;
                while flags != 0 {
                    let offset = cpu.select_in_word(reaching, flags.trailing_zeros());
                    values[offset as usize % Self::MANY] |= chunks.get(index) << shift;
                    going_on |= 1 << offset;
                    index = index.wrapping_add(1);
                    flags = flags & (flags - 1);
                }
                reaching = going_on;
            }
            values.map(|value| self.base.wrapping_add(value))
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn verify(&self) -> Verdict {
        for level in &self.higher {
            level.goes_on.verify()?;
        }
        Ok(())
    }
}

#[cfg(feature = "build")]
mod write {
    use super::super::{BitsMut, PackedInts, PlainBits, bits_needed};
    use super::{MAX_HIGHER_LEVELS, VarInts};
    use crate::container::FieldsMut;

    /// Costs in sixteenths of a bit: of a bit, of a flag with its directories, and of a level's
    /// headers. An integer is also charged for each level that it goes on to, which takes time.
    const BIT: u64 = 16;
    const FLAG: u64 = 17;
    const HEADERS: u64 = 64 * 8 * BIT;
    const GOING_ON: u64 = 8;

    /// A way to store integers.
    struct LevelPlan {
        cost: u64,
        base: u64,
        /// The bit at which each level ends.
        ends: Vec<u32>,
    }

    impl LevelPlan {
        /// The cheapest plan for `values` less `base`.
        fn new(values: &[u64], base: u64) -> Self {
            // The number of values that a level reaches if it starts at some bit other than 0.
            let mut longer = [0; 65];
            for &value in values {
                longer[bits_needed(value - base) as usize] += 1;
            }
            let widest = longer.iter().rposition(|&count| count > 0).unwrap_or(0);
            let mut total = 0;
            for count in longer.iter_mut().rev() {
                (*count, total) = (total, total + *count);
            }

            // The best plan for `count` values from bit `start` on, given the best `rest` from
            // each later bit on.
            let best = |count: u64, start: usize, least_end: usize, rest: &[Self]| {
                let bits = |end: usize| count * (end - start) as u64 * BIT;
                let mut best = Self { cost: bits(widest), base, ends: vec![widest as u32] };
                for (end, rest) in rest.iter().enumerate().skip(least_end) {
                    let cost =
                        bits(end) + count * FLAG + HEADERS + longer[end] * GOING_ON + rest.cost;
                    if cost < best.cost {
                        best = Self { cost, base, ends: [&[end as u32], &rest.ends[..]].concat() };
                    }
                }
                best
            };
            // Each round allows one more level. Only the first level may have no bits.
            let mut rest = Vec::new();
            for _ in 0..MAX_HIGHER_LEVELS {
                rest =
                    (0..widest).map(|start| best(longer[start], start, start + 1, &rest)).collect();
            }
            best(total, 0, 0, &rest)
        }
    }

    impl VarInts<'_> {
        /// Writes `values` in the levels that suit them best, and returns the encoding.
        pub fn write(out: &mut FieldsMut, values: &[u64]) -> u16 {
            let least = values.iter().copied().min().unwrap_or(0);
            let plain = LevelPlan::new(values, 0);
            let based = LevelPlan::new(values, least);
            let LevelPlan { base, ends, .. } =
                if based.cost + HEADERS < plain.cost { based } else { plain };

            let mut reaching: Vec<u64> = values.iter().map(|value| value - base).collect();
            PackedInts::write_low_bits(out, reaching.iter().copied(), ends[0]);
            if base == 0 && ends.len() == 1 {
                return Self::FIXED;
            }
            out.u64(base);
            out.u64(ends.len() as u64 - 1);
            for bounds in ends.windows(2) {
                let start = bounds[0];
                let end = bounds[1];
                let goes_on = |value: &u64| value >> start != 0;
                PlainBits::write(out, &BitsMut::from_iter(reaching.iter().map(goes_on)));
                reaching.retain(goes_on);
                let chunks = reaching.iter().map(|value| value >> start);
                PackedInts::write_low_bits(out, chunks, end - start);
            }
            Self::LEVELLED
        }
    }
}

#[cfg(all(test, feature = "build"))]
mod tests {
    use super::*;
    use crate::container::FieldsMut;

    /// Checks every way of reading `values`, and returns the bytes that they take.
    fn size_of_checked(values: &[u64]) -> usize {
        let mut out = FieldsMut::default();
        let encoding = VarInts::write(&mut out, values);
        let bytes = out.into_bytes();
        let mut fields = Fields::new("test", &bytes);
        let ints = VarInts::read(&mut fields, encoding).unwrap();
        fields.finish().unwrap();
        ints.verify().unwrap();
        assert_eq!(Vec::from_iter(ints.iter()), values);
        for (start, expected) in (0..values.len()).map(|start| (start, &values[start..])) {
            let len = expected.len().min(VarInts::MANY);
            assert_eq!(ints.get_many(start as u64, len as u64)[..len], expected[..len]);
        }
        bytes.len()
    }

    #[test]
    fn integers_of_any_mix_of_lengths_come_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, 15, 16, 17, 511, 512, 513, 5000] {
            for base in [0, 1 << 40, u64::MAX] {
                let mut value = || base.saturating_add(rng.u64(..).unbounded_shr(rng.u32(..=64)));
                size_of_checked(&Vec::from_iter((0..len).map(|_| value())));
                let mut skewed = || rng.u64(..).unbounded_shr(64 - 64 / rng.u32(1..200));
                size_of_checked(&Vec::from_iter((0..len).map(|_| skewed())));
            }
        }
    }

    #[test]
    fn one_large_integer_costs_the_others_about_a_bit() {
        let mut values: Vec<u64> = (0..8000).map(|index| index % 8).collect();
        assert_eq!(size_of_checked(&values), 16 + 3000);
        values[77] = u64::MAX;
        assert!(size_of_checked(&values) < 4200);
    }

    #[test]
    fn what_all_integers_have_in_common_is_stored_once() {
        let times: Vec<u64> = (0..8000).map(|index| 1_800_000_000 + index % 256).collect();
        assert_eq!(size_of_checked(&times), 32 + 8000);
    }
}
