//! Printing the keys that answer one query.

use std::ops::Range;

use anyhow::Result;
use colex::{AnyValue, Meter};

use crate::output::{Field, Output, Weighted};

pub type Entry<'k, 'd> = colex::Entry<'k, 'd, AnyValue<'static>>;
pub type Match<'d> = colex::Match<'d, AnyValue<'static>>;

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

    /// Prints the key of `entry` once for each value that it stands for.
    pub fn key(&mut self, entry: &Entry<'_, '_>) -> Result<()> {
        self.key_with(entry, None)
    }

    /// Prints `key` with its `highlights`, once for each of its `values`.
    pub fn marked_key<'v>(
        &mut self,
        key: &[u8],
        highlights: &[Range<usize>],
        values: impl IntoIterator<Item = Weighted<'v>>,
    ) -> Result<()> {
        self.entries(&[("key", Field::Marked(key, highlights))], values)
    }

    /// Whether highlights will show, and so are worth finding.
    pub fn shows_highlights(&self) -> bool {
        self.out.highlights()
    }

    /// Like [`key`](Self::key), followed by its distance.
    pub fn key_with_distance(&mut self, entry: &Entry<'_, '_>) -> Result<()> {
        self.key_with(entry, Some(("distance", Field::Number(entry.distance().into()))))
    }

    /// The same, followed in JSON by its highlights.
    pub fn key_with_highlights(&mut self, entry: &Entry<'_, '_>) -> Result<()> {
        let ranges = self.out.is_json().then(|| entry.highlights());
        self.key_with(entry, ranges.as_ref().map(|ranges| ("highlights", Field::Ranges(ranges))))
    }

    /// Prints a result of `autocomplete`, or a record that was looked up by its name. The alias that
    /// matched, the highlights and the names of the columns show only in JSON.
    pub fn found(&mut self, found: &Match<'_>) -> Result<()> {
        let key_marks = if found.alias().is_some() { &[] } else { found.highlights() };
        let mut fields = vec![("key", Field::Marked(found.key(), key_marks))];
        if self.out.is_json() {
            fields.extend(found.alias().map(|alias| ("alias", Field::Bytes(alias))));
            fields.push(("highlights", Field::Ranges(found.highlights())));
        }
        match found.values() {
            Some(columns) if self.out.is_json() || columns.is_empty() => {
                fields.extend(Field::of_number(found.weight()).map(|weight| ("weight", weight)));
                fields.extend(self.out.is_json().then_some(("values", Field::Columns(&columns))));
                self.record(&fields)
            }
            _ => self.entries(&fields, [(found.value(), found.weight())]),
        }
    }

    fn key_with(&mut self, entry: &Entry<'_, '_>, detail: Option<(&str, Field<'_>)>) -> Result<()> {
        let marks = if self.out.highlights() { entry.highlights() } else { Vec::new() };
        let key = ("key", Field::Marked(entry.key(), &marks));
        let values = entry.each_value().map(|one| (one.value(), one.weight()));
        match detail {
            Some(detail) => self.entries(&[key, detail], values),
            None => self.entries(&[key], values),
        }
    }

    /// Prints `fields` once for each of `values`: see [`Output::entries`].
    fn entries<'v>(
        &mut self,
        fields: &[(&str, Field<'_>)],
        values: impl IntoIterator<Item = Weighted<'v>>,
    ) -> Result<()> {
        match self.query {
            Some(query) => {
                self.out.entries(&[&[("query", Field::Bytes(query))], fields].concat(), values)
            }
            None => self.out.entries(fields, values),
        }
    }

    pub fn record(&mut self, fields: &[(&str, Field<'_>)]) -> Result<()> {
        self.entries(fields, [(AnyValue::None, AnyValue::None)])
    }

    /// Prints `count` as the whole answer, and says whether it is above zero. If `meter` has stopped
    /// the query, the count is too low, and is not printed.
    pub fn count(&mut self, count: u64, meter: &Meter) -> Result<bool> {
        meter.check()?;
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
