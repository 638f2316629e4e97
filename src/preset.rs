//! The trades between size and speed that a dictionary can be built or unpacked for.

use crate::flat::Extras;

/// A trade-off between file size and query speed. All presets return the same results.
///
/// From the smallest to the fastest, they are `Tiny`, `Small`, `Default`, `Balanced` and `Fast`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// Files are about a tenth smaller than the default, and queries are somewhat slower.
    Small,
    /// Small files that are fast enough for most uses without unpacking.
    #[default]
    Default,
    /// The fastest queries. The file also stores the flat form and the counting tables, which
    /// [`Dictionary::unpack`](crate::Dictionary::unpack) would otherwise build in memory.
    Fast,
    /// The smallest files, meant for downloading. Queries take several times as long as with the
    /// default preset, until you [unpack](crate::Dictionary::unpack) the file.
    Tiny,
    /// Lookups, listings and fuzzy searches are as fast as with `Fast`, in a file about half the
    /// size. The file stores the records of the flat form, but not the in-edges that speed up
    /// substring search.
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
