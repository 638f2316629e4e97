//! The trades between size and speed that a dictionary can be built or unpacked for.

use crate::flat::Extras;

/// A trade between the size of a dictionary and the speed of its queries. Answers never depend on it.
///
/// From the smallest to the fastest, they are `Tiny`, `Small`, `Default`, `Balanced` and `Fast`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// About a tenth smaller than the default, and somewhat slower.
    Small,
    /// Small files that are quick enough in place for most uses.
    #[default]
    Default,
    /// The fastest queries. The file also holds the flat form and the tables for counting, which
    /// [`Dictionary::unpack`](crate::Dictionary::unpack) would otherwise make in memory.
    Fast,
    /// The smallest files, for downloading. In place, their queries take several times as long as
    /// the default's. [Unpacked](crate::Dictionary::unpack), they run at full speed.
    Tiny,
    /// Lookups, listing and fuzzy search as quick as with `Fast`, in about half of its bytes. The
    /// file holds the records of the flat form, but not its in-edges, which substring search uses.
    Balanced,
}

impl Preset {
    pub(crate) fn extras(self) -> Extras {
        match self {
            Self::Tiny | Self::Small | Self::Default => Extras::NONE,
            Self::Balanced => Extras { records: true, ..Extras::NONE },
            Self::Fast => Extras { records: true, in_edges: true, counts: true, grams: true },
        }
    }
}
