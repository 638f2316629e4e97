//! The places at which a match may start and end.

use alloc::vec::Vec;

use crate::fold::FoldedText;

/// Where a match may start and end within a text, besides at the ends of that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Boundary {
    #[default]
    Anywhere,
    /// Not within a word.
    #[cfg(feature = "unicode")]
    Words,
    /// Just before these bytes, or just after them.
    Separator(Vec<u8>),
}

impl Boundary {
    pub fn is_of_words(&self) -> bool {
        !matches!(self, Self::Anywhere | Self::Separator(_))
    }

    /// Whether it allows the place `at` of `text`. An end of the text counts like any other place.
    pub fn is_at(&self, text: &[u8], at: usize) -> bool {
        match self {
            Self::Anywhere => true,
            #[cfg(feature = "unicode")]
            Self::Words => crate::fold::words::is_boundary(text, at),
            Self::Separator(separator) => {
                text[..at].ends_with(separator) || text[at..].starts_with(separator)
            }
        }
    }

    /// The same for a place of the `folded` text.
    pub fn is_at_folded(&self, text: &[u8], folded: &FoldedText, at: usize) -> bool {
        folded.place_in_original(at).is_some_and(|at| self.is_at(text, at))
    }

    /// Whether a match may start or end at a place of the `folded` text.
    pub fn allows(&self, text: &[u8], folded: &FoldedText, at: usize) -> bool {
        at == 0 || at == folded.bytes.len() || self.is_at_folded(text, folded, at)
    }
}
