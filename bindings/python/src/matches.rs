//! The results of a search box, on their way from a query's thread to Python.

use std::ops::Range;

use colex::{AnyValue, Match};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{OwnedValue, Strings, character_indices, value_to_python};
use crate::results::AnyEntry;

type Object<'py> = Bound<'py, PyAny>;

/// The fields of a `RecordMatch`: key, value, weight, highlights, alias and values.
pub type MatchFields<'py> = (
    Object<'py>,
    Object<'py>,
    Object<'py>,
    Vec<(usize, usize)>,
    Option<Object<'py>>,
    Option<Bound<'py, PyDict>>,
);

/// A result that does not borrow from its dictionary.
pub struct OwnedMatch {
    key: Vec<u8>,
    value: OwnedValue,
    weight: AnyValue<'static>,
    highlights: Vec<Range<usize>>,
    alias: Option<Vec<u8>>,
    values: Option<Vec<(String, Vec<u8>)>>,
}

impl OwnedMatch {
    pub fn of(found: &Match<'_, AnyValue<'static>>) -> Self {
        let owned = |(name, text): (&str, Vec<u8>)| (name.to_owned(), text);
        Self {
            key: found.key().to_vec(),
            value: found.value().into(),
            weight: found.weight(),
            highlights: found.highlights().to_vec(),
            alias: found.alias().map(Vec::from),
            values: found.values().map(|values| values.into_iter().map(owned).collect()),
        }
    }

    pub fn of_entry(entry: &AnyEntry<'_, '_>) -> Self {
        Self {
            key: entry.key().to_vec(),
            value: entry.value().into(),
            weight: entry.weight(),
            highlights: entry.highlights(),
            alias: None,
            values: None,
        }
    }

    pub fn to_python<'py>(&self, py: Python<'py>, keys: Strings) -> PyResult<MatchFields<'py>> {
        let highlighted = self.alias.as_ref().unwrap_or(&self.key);
        let indices = (keys == Strings::Str).then(|| character_indices(highlighted));
        let index = |byte: usize| indices.as_ref().map_or(byte, |indices| indices[byte]);
        let to_dict = |values: &Vec<(String, Vec<u8>)>| {
            let dict = PyDict::new(py);
            for (name, text) in values {
                dict.set_item(name, Strings::Str.decode(py, text)?)?;
            }
            Ok::<_, PyErr>(dict)
        };
        Ok((
            keys.decode(py, &self.key)?,
            self.value.to_python(py)?,
            value_to_python(py, self.weight)?,
            self.highlights.iter().map(|bytes| (index(bytes.start), index(bytes.end))).collect(),
            self.alias.as_ref().map(|alias| keys.decode(py, alias)).transpose()?,
            self.values.as_ref().map(to_dict).transpose()?,
        ))
    }
}
