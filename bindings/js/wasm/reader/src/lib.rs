//! Queries for JavaScript. The classes that users see are in `src/`, and wrap these.

mod conditions;
mod convert;
mod cursor;
mod timeout;

use colex::{AnyDictionary, OpenOptions, Query, names};
use wasm_bindgen::prelude::*;

use crate::conditions::{Conditions, Filters};
use crate::convert::{Utf16, integer, text_of, value_of};
use crate::cursor::{Cursor, source, source_of_matches};
use crate::timeout::Timeout;

type Outcome<T> = Result<T, JsError>;
/// The outcome of a query. Its `timeout` is in milliseconds.
type Timed<T> = Result<T, JsValue>;

/// An open dictionary.
#[wasm_bindgen]
pub struct Handle(AnyDictionary<'static>);

#[wasm_bindgen]
impl Handle {
    #[wasm_bindgen(constructor)]
    pub fn new(file: Vec<u8>, checksums: bool) -> Outcome<Self> {
        Ok(Self(OpenOptions::new().checksums(checksums).open_bytes(file)?.try_into()?))
    }

    pub fn unpack(&self, preset: &str) -> Outcome<Self> {
        Ok(Self(self.0.unpack_as(names::preset(preset)?)?))
    }

    pub fn kind(&self) -> String {
        names::of_kind(self.0.container().kind()).into()
    }

    pub fn size(&self) -> JsValue {
        integer(self.0.len())
    }

    pub fn byte_length(&self) -> usize {
        self.0.container().as_bytes().len()
    }

    pub fn has(&self, key: &[u8]) -> bool {
        self.0.contains(key)
    }

    pub fn get(&self, key: &[u8]) -> JsValue {
        self.0.get(key).map_or(JsValue::UNDEFINED, value_of)
    }

    pub fn get_all(&self, key: &[u8]) -> Vec<JsValue> {
        self.0.get_all(key).map(value_of).collect()
    }

    pub fn id(&self, key: &[u8]) -> Outcome<JsValue> {
        Ok(self.0.id(key)?.map_or(JsValue::UNDEFINED, integer))
    }

    pub fn key(&self, id: u64) -> Outcome<JsValue> {
        Ok(self.0.key(id)?.map_or(JsValue::UNDEFINED, |key| text_of(&key)))
    }

    pub fn count(&self, conditions: &Conditions, timeout: Option<f64>) -> Timed<JsValue> {
        Timeout::start(timeout)?
            .run(|meter| self.0.count_keys(&conditions.metered(meter)).map(integer))
    }

    pub fn count_nodes(&self, pattern: &[u8], timeout: Option<f64>) -> Timed<JsValue> {
        let substring = self.0.substring(pattern);
        Timeout::start(timeout)?.run(|meter| Ok(integer(substring.meter(meter).count_nodes())))
    }

    pub fn count_occurrences(&self, pattern: &[u8], timeout: Option<f64>) -> Timed<JsValue> {
        let substring = self.0.substring(pattern);
        Timeout::start(timeout)?
            .run(|meter| Ok(integer(substring.meter(meter).count_occurrences())))
    }

    /// The keys that start with `prefix` and are within the bounds of `conditions`.
    pub fn list(
        &self,
        prefix: Vec<u8>,
        conditions: &Conditions,
        reverse: bool,
        timeout: Option<f64>,
    ) -> Timed<Cursor> {
        Cursor::new(&self.0, prefix, timeout, |dictionary, prefix, _| {
            let mut keys = dictionary.range(conditions.bounds.clone()).within_prefix(prefix);
            Ok(Box::new(move |current| {
                let entry = if reverse { keys.next_back_entry() } else { keys.next_entry() };
                entry.map(|entry| current.replace(&entry)).is_some()
            }))
        })
    }

    /// The keys that meet `conditions`, in an `order`: "key", "length", "value", "distance", or
    /// "records", which gives each record once.
    pub fn find(
        &self,
        conditions: &Conditions,
        order: &str,
        timeout: Option<f64>,
    ) -> Timed<Cursor> {
        Cursor::new(&self.0, Vec::new(), timeout, |dictionary, _, meter| {
            let query = &conditions.metered(meter);
            Ok(match order {
                "key" => source(dictionary.find(query)?),
                "length" => source(dictionary.affixes(query)?),
                "records" => source_of_matches(dictionary.find_records(query)?.into_iter()),
                "value" => source(dictionary.highest(query)?),
                _ => source(dictionary.nearest(query)?),
            })
        })
    }

    pub fn autocomplete(
        &self,
        text: &[u8],
        filters: &Filters,
        timeout: Option<f64>,
    ) -> Timed<Cursor> {
        Cursor::new(&self.0, Vec::new(), timeout, |dictionary, _, meter| {
            Ok(source_of_matches(dictionary.autocomplete(text, &filters.0.clone().meter(meter))?))
        })
    }

    /// The entries of a search box. Their ranges are their highlights.
    pub fn typeahead(&self, text: &[u8], timeout: Option<f64>) -> Timed<Cursor> {
        Cursor::new(&self.0, Vec::new(), timeout, |dictionary, _, meter| {
            let mut entries = dictionary.typeahead(text, &Query::new().meter(meter))?;
            Ok(Box::new(move |current| {
                let Some(entry) = entries.next_entry() else { return false };
                current.replace(&entry);
                let offsets = Utf16::new(entry.key());
                current.ranges.extend(entry.highlights().into_iter().flat_map(|at| offsets.of(at)));
                true
            }))
        })
    }

    /// The keys in `text`. Each has its place as its one range.
    pub fn scan(
        &self,
        text: Vec<u8>,
        conditions: &Conditions,
        longest: bool,
        timeout: Option<f64>,
    ) -> Timed<Cursor> {
        Cursor::new(&self.0, text, timeout, |dictionary, text, meter| {
            let scan = dictionary.scan(text, &conditions.metered(meter))?;
            let mut scan = if longest { scan.longest() } else { scan };
            let offsets = Utf16::new(text);
            Ok(Box::new(move |current| {
                let Some(found) = scan.next() else { return false };
                current.replace(&found.entry());
                current.ranges.extend(offsets.of(found.range()));
                true
            }))
        })
    }
}
