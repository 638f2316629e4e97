//! The section `grams`: a Bloom filter of the strings of four bytes, or *grams*, that occur in the keys.
//!
//! A search asks each part of a dictionary in turn. The substring index takes some microseconds to
//! find out that a part lacks a pattern, and this filter usually takes one or two cache misses.

use alloc::{vec, vec::Vec};

use super::junctions::{Junction, Junctions};
use crate::Result;
use crate::automaton::Automaton;
use crate::container::{Encoded, FieldsMut, Sections};
use crate::meter::Meter;
use crate::support::verdict::{ensure, in_section};

const GRAM_LEN: usize = 4;
/// The filter is made as small as it can be with at most this percentage of its bits set.
const MOST_PERCENT_SET: usize = 35;
/// No filter is written if enumerating the grams takes more than this many steps per edge. Real
/// keys never merge enough to have that many paths.
const MOST_STEPS_FOR_AN_EDGE: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Grams<'a> {
    /// The number of bytes is a power of two.
    bytes: &'a [u8],
}

/// Returns the byte and the mask of the bit of `gram`, in a filter with `len` bytes.
#[inline]
fn place_of(gram: u32, len: usize) -> (usize, u8) {
    let hash = u64::from(gram).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    ((hash / 8) as usize & (len - 1), 1 << (hash % 8))
}

impl<'a> Grams<'a> {
    const SECTION: &'static str = "grams";

    pub fn read(sections: &mut Sections<'a>) -> Result<Option<Self>> {
        sections.read_optional(Self::SECTION, |fields| {
            let bytes = fields.blob()?;
            fields.require(bytes.len().is_power_of_two(), "its size is not a power of two")?;
            Ok(Self { bytes })
        })
    }

    /// Returns `false` only if no key contains `pattern`.
    pub fn may_contain(self, pattern: &[u8]) -> bool {
        let grams = pattern.windows(GRAM_LEN).filter_map(|gram| gram.first_chunk());
        grams.map(|&gram| u32::from_be_bytes(gram)).all(|gram| self.has(gram))
    }

    #[inline]
    fn has(self, gram: u32) -> bool {
        let (byte, mask) = place_of(gram, self.bytes.len());
        self.bytes[byte] & mask != 0
    }

    pub fn verify(self, automaton: &Automaton<'_>) -> Result<()> {
        let (junctions, _) = Junctions::new(automaton, Meter::none())?;
        let mut has_all = true;
        let finished = for_each_gram(&junctions, |gram| has_all &= self.has(gram));
        in_section(Self::SECTION, ensure(finished.is_some() && has_all, "it lacks some grams"))
    }

    /// Returns the section for the keys of `junctions`, or `None` if the automaton has too many
    /// paths.
    pub(super) fn section(junctions: &Junctions) -> Option<Encoded> {
        let mut bytes = vec![0_u8; junctions.labels.len().next_power_of_two()];
        for_each_gram(junctions, |gram| {
            let (byte, mask) = place_of(gram, bytes.len());
            bytes[byte] |= mask;
        })?;
        // ORing the two halves of a filter together gives the filter of half the size.
        while bytes.len() > 1 {
            let (low, high) = bytes.split_at(bytes.len() / 2);
            let half = Vec::from_iter(low.iter().zip(high).map(|(low, high)| low | high));
            let ones: usize = half.iter().map(|byte| byte.count_ones() as usize).sum();
            if ones / 8 > half.len() / 100 * MOST_PERCENT_SET {
                break;
            }
            bytes = half;
        }
        let bytes = FieldsMut::collect(|out| out.blob(&bytes));
        Some(Encoded { name: Self::SECTION, encoding: Sections::FIRST_ENCODING, bytes })
    }
}

/// Calls `visit` with the gram of every path of four edges. Returns `None` if there are too many.
fn for_each_gram(junctions: &Junctions, visit: impl FnMut(u32)) -> Option<()> {
    let steps_left = junctions.labels.len().saturating_mul(MOST_STEPS_FOR_AN_EDGE);
    let mut walk = GramWalk { junctions, visit, steps_left };
    for strand in junctions.strands.iter() {
        let labels = &junctions.labels[strand.labels()];
        for start in 0..labels.len() {
            walk.extend(0, GRAM_LEN, &labels[start..], strand.end)?;
        }
    }
    Some(())
}

struct GramWalk<'j, F> {
    junctions: &'j Junctions,
    visit: F,
    steps_left: usize,
}

impl<F: FnMut(u32)> GramWalk<'_, F> {
    /// Extends `gram`, which needs `missing` more bytes, first by `labels` and then by every path
    /// from `end`.
    fn extend(&mut self, gram: u32, missing: usize, labels: &[u8], end: Junction) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let taken = &labels[..missing.min(labels.len())];
        let gram = taken.iter().fold(gram, |gram, &label| gram << 8 | u32::from(label));
        if taken.len() == missing {
            (self.visit)(gram);
            return Some(());
        }
        let Junctions { strands, labels, .. } = self.junctions;
        for strand in &strands[end.strands()] {
            self.extend(gram, missing - taken.len(), &labels[strand.labels()], strand.end)?;
        }
        Some(())
    }
}
