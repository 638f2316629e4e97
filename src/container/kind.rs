//! The kinds of index that a file can hold.

use core::fmt;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A set of keys.
    Set = 1,
    /// A map from keys to `u64`.
    Map = 2,
    /// A map from keys to byte strings.
    BytesMap = 3,
    /// A labelled tree (feature `tree`).
    Tree = 4,
    /// A searchable XML document (feature `xml`).
    XmlIndex = 5,
    /// An XML document compressed for storage (feature `xml`).
    XmlArchive = 6,
    /// A weighted DAG (feature `dag`).
    Dag = 7,
    /// A degenerate string (feature `dag`).
    DegenerateString = 8,
}

impl Kind {
    pub(super) fn from_code(code: u32) -> Option<Self> {
        use Kind::*;
        [Set, Map, BytesMap, Tree, XmlIndex, XmlArchive, Dag, DegenerateString]
            .into_iter()
            .find(|&kind| kind as u32 == code)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Set => "set",
            Self::Map => "map to u64",
            Self::BytesMap => "map to bytes",
            Self::Tree => "labelled tree",
            Self::XmlIndex => "XML index",
            Self::XmlArchive => "XML archive",
            Self::Dag => "weighted DAG",
            Self::DegenerateString => "degenerate string",
        })
    }
}
