//! Checking the sections that a search box adds to a part.

use alloc::vec::Vec;

use super::{PartIndex, Stored};
use crate::graph::Part;
use crate::graph::{RECORDS, WORDS};
use crate::support::verdict::{ensure, in_section};
use crate::{Container, Error, Result};

/// Returns `error` as one of the file that holds the stored vocabulary.
pub(super) fn in_vocabulary(error: Error) -> Error {
    error.within(format_args!("section `{WORDS}`: vocabulary"))
}

impl PartIndex<'_> {
    /// Checks the sections of `part`, whose keys and values have been verified.
    pub fn verify(&self, part: &Part<'_>) -> Result<()> {
        let mut numbers = part.values.len();
        if let Some(table) = &self.records {
            in_section(RECORDS, table.verify(&part.values))?;
            numbers = numbers.max(table.context_tags().end);
        }
        let Some(stored) = &self.stored else { return Ok(()) };
        Container::from_bytes(stored.vocabulary_file).map_err(in_vocabulary)?;
        stored.vocabulary.verify().map_err(in_vocabulary)?;
        in_section(WORDS, stored.tables.postings.verify(numbers))?;
        // The content of an index of another version cannot be checked, but is never used either.
        if self.is_stored() { self.compare_with_fresh_index(stored, part) } else { Ok(()) }
    }

    fn compare_with_fresh_index(&self, stored: &Stored<'_>, part: &Part<'_>) -> Result<()> {
        let fresh = self.build(part)?;
        let mut term = Vec::new();
        let is_stored =
            |(id, fresh_term)| stored.vocabulary.key_into(id, &mut term) && term == fresh_term;
        let agrees =
            fresh.table_bytes == stored.table_bytes && (0..).zip(fresh.terms()).all(is_stored);
        in_section(WORDS, ensure(agrees, "it is not the index of the keys"))
    }
}
