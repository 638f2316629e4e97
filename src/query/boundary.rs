//! The places at which a match may start and end.

use alloc::vec::Vec;

use crate::fold::{FoldedText, Folding, Strays};

/// Where a match may start and end within a text. The ends of the text are always allowed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Boundary {
    #[default]
    Anywhere,
    /// Anywhere except inside a word.
    #[cfg(feature = "unicode")]
    Words,
    /// Just before or just after these bytes. In a plan, the bytes are folded.
    Separator(Vec<u8>),
}

impl Boundary {
    pub fn is_of_words(&self) -> bool {
        !matches!(self, Self::Anywhere | Self::Separator(_))
    }

    /// Returns the same boundary for texts that are read with `folding`.
    pub fn folded(&self, folding: Folding) -> Self {
        match self {
            Self::Separator(separator) => {
                Self::Separator(folding.text(separator, Strays::Escaped, &mut Vec::new()).to_vec())
            }
            other => other.clone(),
        }
    }

    /// Whether there is a boundary at position `at` of the `folded` text. The ends of the text get
    /// no special treatment.
    #[cfg_attr(not(feature = "unicode"), allow(unused_variables))]
    pub fn is_at(&self, text: &[u8], folded: &FoldedText, at: usize) -> bool {
        let Some(in_original) = folded.place_in_original(at) else { return false };
        match self {
            Self::Anywhere => true,
            #[cfg(feature = "unicode")]
            Self::Words => crate::fold::words::is_boundary(text, in_original, folded.folding),
            Self::Separator(separator) => {
                folded.bytes[..at].ends_with(separator) || folded.bytes[at..].starts_with(separator)
            }
        }
    }

    /// Whether a match may start or end at a place of the `folded` text.
    pub fn allows(&self, text: &[u8], folded: &FoldedText, at: usize) -> bool {
        at == 0 || at == folded.bytes.len() || self.is_at(text, folded, at)
    }
}
