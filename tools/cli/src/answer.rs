//! Printing the keys that answer one query.

use anyhow::Result;
use colex::AnyValue;

use crate::output::{Field, Output};

pub type Entry<'k, 'd> = colex::Entry<'k, 'd, AnyValue<'static>>;

/// The records that answer one query.
pub struct Answer<'a> {
    out: &'a mut Output,
    /// The query, if each record has to say which one it answers.
    query: Option<&'a [u8]>,
}

impl<'a> Answer<'a> {
    pub fn new(out: &'a mut Output, query: Option<&'a [u8]>) -> Self {
        Self { out, query }
    }

    /// Prints the key of `entry` once for each of its values.
    pub fn key(&mut self, entry: &Entry<'_, '_>) -> Result<()> {
        self.key_with(entry, None, entry.values())
    }

    /// Prints the key of `entry`, which comes from a ranking, with the one value that was ranked.
    /// A key that was not ranked by value has all its values printed.
    pub fn ranked_key(&mut self, entry: &Entry<'_, '_>, distance: Option<u32>) -> Result<()> {
        match entry.value() {
            AnyValue::Bytes(_) | AnyValue::Text(_) => {
                self.key_with(entry, distance, entry.values())
            }
            value => self.key_with(entry, distance, [value]),
        }
    }

    fn key_with<'v>(
        &mut self,
        entry: &Entry<'_, '_>,
        distance: Option<u32>,
        values: impl IntoIterator<Item = AnyValue<'v>>,
    ) -> Result<()> {
        let marks = if self.out.highlights() { entry.highlights() } else { Vec::new() };
        let key = ("key", Field::Marked(entry.key(), &marks));
        match distance {
            Some(distance) => {
                self.entries(&[key, ("distance", Field::Number(distance.into()))], values)
            }
            None => self.entries(&[key], values),
        }
    }

    /// Prints `fields` once for each of `values`: see [`Output::entries`].
    pub fn entries<'v>(
        &mut self,
        fields: &[(&str, Field<'_>)],
        values: impl IntoIterator<Item = AnyValue<'v>>,
    ) -> Result<()> {
        match self.query {
            Some(query) => {
                self.out.entries(&[&[("query", Field::Bytes(query))], fields].concat(), values)
            }
            None => self.out.entries(fields, values),
        }
    }

    pub fn record(&mut self, fields: &[(&str, Field<'_>)]) -> Result<()> {
        self.entries(fields, [AnyValue::None])
    }

    /// Prints `count` as the whole answer, and says whether it is above zero.
    pub fn count(&mut self, count: u64) -> Result<bool> {
        self.record(&[("count", Field::Number(count))])?;
        Ok(count > 0)
    }

    /// Answers whether there is a hit. One query is answered by the exit status alone. Of many,
    /// those that have a hit are printed.
    pub fn exists(&mut self, exists: bool) -> Result<bool> {
        if exists && self.query.is_some() {
            self.record(&[])?;
        }
        Ok(exists)
    }
}
