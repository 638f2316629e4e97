//! The table of a tree's distinct labels.

use crate::Result;
use crate::container::Fields;
use crate::succinct::{Strings, dispatch};
use crate::support::sorting::partition_point;
use crate::support::string_list::StringList;
use crate::support::verdict::ensure;

/// Byte strings in increasing order. A label's code is its position here.
pub(crate) struct Names<'a>(Strings<'a>);

impl<'a> Names<'a> {
    #[cfg(feature = "build")]
    pub fn write(out: &mut crate::container::FieldsMut, names: &StringList) {
        Strings::write(out, names.iter());
    }

    pub fn read(fields: &mut Fields<'a>) -> Result<Self> {
        Strings::read(fields).map(Self)
    }

    pub fn len(&self) -> u64 {
        self.0.len()
    }

    pub fn get(&self, code: u64) -> &'a [u8] {
        dispatch!(|cpu| self.0.get(cpu, code))
    }

    /// How many names are below `name`, by binary search.
    pub fn lower_bound(&self, name: &[u8]) -> u64 {
        partition_point(0..self.len(), |code| self.get(code) < name)
    }

    /// The code of `name`.
    pub fn find(&self, name: &[u8]) -> Option<u64> {
        let code = self.lower_bound(name);
        (code < self.len() && self.get(code) == name).then_some(code)
    }

    /// Checks the table, and gives its names.
    pub fn unpack(&self) -> Result<StringList, &'static str> {
        self.0.verify()?;
        let names: StringList = (0..self.len()).map(|code| self.get(code)).collect();
        ensure(names.iter().is_sorted_by(|a, b| a < b), "the names do not increase")?;
        Ok(names)
    }
}
