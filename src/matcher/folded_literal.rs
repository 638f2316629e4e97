//! The keys that contain, or end in, a string once they are folded.

use super::{Literal, Matcher};
use crate::fold::{self, Folding, Pending, Strays, Unit};
use crate::support::byte_set::ByteSet;

/// A [`Literal`] that is given the folded bytes of a key.
#[derive(Clone, Copy)]
pub(crate) struct FoldedLiteral<'l> {
    /// Its pattern is folded, with [escaped](Strays::Escaped) strays.
    pub literal: &'l Literal,
    folding: Folding,
    /// The bytes that a match can start with. Most are not among them, and need no folding.
    first_bytes: ByteSet,
}

/// How far a key has got towards a match.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Progress {
    pub matched: usize,
    pub pending: Pending,
}

impl<'l> FoldedLiteral<'l> {
    pub fn new(literal: &'l Literal, folding: Folding) -> Self {
        let pattern = literal.pattern();
        let mut first_bytes = ByteSet::from_iter(pattern.first().copied());
        if !folding.is_none()
            && let Some((unit, _)) = fold::unit_at(pattern, 0)
        {
            let lists = [folding.variants(Some(unit)), folding.later_variants(unit)];
            lists.into_iter().flatten().for_each(|list| first_bytes.extend(list.first_bytes));
            // Whether a byte is a stray, or a letter part of a syllable, depends on the bytes before.
            if char::from_u32(unit).is_none_or(|first| folding.accents && !first.is_ascii()) {
                first_bytes = ByteSet::ALL;
            }
        }
        Self { literal, folding, first_bytes }
    }

    /// The `literal` with nothing ignored.
    pub fn exact(literal: &'l Literal) -> Self {
        Self::new(literal, Folding::default())
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn after(&self, Progress { matched, pending }: Progress, byte: u8) -> Progress {
        if matched == 0 && pending.is_empty() && !self.first_bytes.contains(byte) {
            Progress::default()
        } else if self.folding.is_none() {
            Progress { matched: self.literal.after(matched, byte), pending }
        } else if byte.is_ascii() && pending.is_empty() {
            Progress { matched: self.literal.after(matched, self.folding.ascii(byte)), pending }
        } else {
            self.after_other_byte(Progress { matched, pending }, byte)
        }
    }

    #[inline(never)]
    fn after_other_byte(&self, mut progress: Progress, byte: u8) -> Progress {
        let Progress { matched, pending } = &mut progress;
        self.folding.read(pending, byte, &mut |unit| *matched = self.after_unit(*matched, unit));
        progress
    }

    #[inline]
    fn after_unit(&self, matched: usize, unit: Unit) -> usize {
        let (bytes, len) = Strays::Escaped.bytes_of(unit);
        bytes[..len].iter().fold(matched, |matched, &byte| self.literal.after(matched, byte))
    }

    /// Whether the whole pattern matches in the units that are finished.
    #[inline(always)]
    pub fn has_matched(&self, progress: Progress) -> bool {
        self.literal.is_match(&progress.matched)
    }

    /// Whether a key that ends here matches.
    #[inline(always)]
    pub fn is_match(&self, Progress { mut matched, pending }: Progress) -> bool {
        if !pending.is_empty() {
            self.folding.finish(pending, &mut |unit| matched = self.after_unit(matched, unit));
        }
        self.literal.is_match(&matched)
    }
}
