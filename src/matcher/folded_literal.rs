//! The keys that contain, or end in, a string once they are folded.

use super::{Literal, Matcher};
use crate::fold::{Folding, Pending, Strays, Unit};

/// A [`Literal`] that is given the folded bytes of a key.
#[derive(Clone, Copy)]
pub(crate) struct FoldedLiteral<'l> {
    /// Its pattern is folded, with [escaped](Strays::Escaped) strays.
    pub literal: &'l Literal,
    pub folding: Folding,
}

/// How far a key has got towards a match.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Progress {
    pub matched: usize,
    pub pending: Pending,
}

impl<'l> FoldedLiteral<'l> {
    /// The `literal` with nothing ignored.
    pub fn exact(literal: &'l Literal) -> Self {
        Self { literal, folding: Folding::default() }
    }

    #[inline(always)]
    pub fn after(&self, Progress { matched, pending }: Progress, byte: u8) -> Progress {
        if self.folding.is_none() {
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
