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
    /// A map from keys to `i64`.
    SignedMap = 9,
    /// A map from keys to `f64`.
    FloatMap = 10,
    /// A map from keys to compressed strings.
    TextMap = 11,
    /// A weighted DAG that keeps only the ranks of its nodes (feature `dag`).
    RankOnlyDag = 12,
}

impl Kind {
    /// Returns whether this is a set or a map, and so can be opened as an
    /// [`AnyDictionary`](crate::AnyDictionary).
    pub fn is_dictionary(self) -> bool {
        self.has_numbers() || matches!(self, Self::Set | Self::BytesMap | Self::TextMap)
    }

    /// Returns whether this is a map to numbers, which can be ranked and summed.
    pub fn has_numbers(self) -> bool {
        matches!(self, Self::Map | Self::SignedMap | Self::FloatMap)
    }

    pub(super) fn from_code(code: u32) -> Option<Self> {
        use Kind::*;
        let dictionaries = [Set, Map, SignedMap, FloatMap, BytesMap, TextMap];
        let others = [Tree, XmlIndex, XmlArchive, Dag, RankOnlyDag, DegenerateString];
        dictionaries.into_iter().chain(others).find(|&kind| kind as u32 == code)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Set => "set",
            Self::Map => "map to u64",
            Self::SignedMap => "map to i64",
            Self::FloatMap => "map to f64",
            Self::BytesMap => "map to bytes",
            Self::TextMap => "map to text",
            Self::Tree => "labelled tree",
            Self::XmlIndex => "XML index",
            Self::XmlArchive => "XML archive",
            Self::Dag => "weighted DAG",
            Self::RankOnlyDag => "rank-only DAG",
            Self::DegenerateString => "degenerate string",
        })
    }
}
