//! The order of the entries that match equally well.

use super::super::records::RecordTable;
use crate::succinct::PackedInts;
use crate::values::Values;

/// Where an entry stands among those that match equally well. A lower one comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::autocomplete) struct Standing {
    pub is_alias: bool,
    /// It sorts by descending weight and then by ascending length. If the records have aliases it is
    /// the entry's row, and so it also identifies the record.
    pub rank: u32,
}

/// What it takes to find the standing of any entry of a part.
pub(super) struct Standings<'d> {
    pub values: &'d Values<'d>,
    pub records: Option<&'d RecordTable<'d>>,
    pub ranks: PackedInts<'d>,
}

impl Standings<'_> {
    #[inline]
    pub fn of(&self, entry: u32) -> Standing {
        match self.records {
            Some(records) if records.has_aliases() => {
                let row = self.values.code(entry.into());
                Standing { is_alias: records.main_entry(row) != entry.into(), rank: row as u32 }
            }
            _ => Standing { is_alias: false, rank: self.ranks.get(entry.into()) as u32 },
        }
    }
}

/// The posting of a block that would rank first if a typed word matched all of them alike.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BestPosting {
    /// Set if the dictionary has no weights, and the posting does not start its name.
    pub starts_elsewhere: bool,
    pub standing: Standing,
}

impl BestPosting {
    pub fn to_code(self) -> u64 {
        let Standing { is_alias, rank } = self.standing;
        u64::from(rank) << 2 | u64::from(is_alias) << 1 | u64::from(self.starts_elsewhere)
    }

    #[inline]
    pub fn from_code(code: u64) -> Self {
        let standing = Standing { is_alias: code & 2 == 2, rank: (code >> 2) as u32 };
        Self { starts_elsewhere: code & 1 == 1, standing }
    }
}
