//! Going through the answers to a query.

use std::collections::VecDeque;

use colex::{AnyDictionary, AnyValue, Entries, Entry, Match, Meter};
use wasm_bindgen::prelude::*;

use crate::convert::{Utf16, text_of, value_of};
use crate::timeout::Timeout;

/// The key that a cursor stands at.
#[derive(Default)]
pub struct Current<'d> {
    key: Vec<u8>,
    distance: u32,
    /// The start and the end of each range, in UTF-16 units.
    pub ranges: Vec<u32>,
    /// The value that it stands at and those that are still to come, each with its weight.
    values: VecDeque<(AnyValue<'d>, AnyValue<'static>)>,
    /// The alias that matched, and the values by column, if the key is a record's main name.
    alias: Option<Vec<u8>>,
    record_values: Option<Vec<(&'d str, Vec<u8>)>>,
}

impl<'d> Current<'d> {
    pub fn replace(&mut self, entry: &Entry<'_, 'd, AnyValue<'static>>) {
        entry.key().clone_into(&mut self.key);
        self.distance = entry.distance();
        self.ranges.clear();
        self.values.clear();
        self.values.extend(entry.each_value().map(|one| (one.value(), one.weight())));
    }
}

/// Replaces the current key by the next, or says that there is none.
pub type Source<'d> = Box<dyn FnMut(&mut Current<'d>) -> bool + 'd>;

pub fn source<'d>(mut entries: impl Entries<'d, AnyValue<'static>> + 'd) -> Source<'d> {
    Box::new(move |current| entries.next_entry().map(|entry| current.replace(&entry)).is_some())
}

/// The source of `matches`. Their ranges are their highlights.
pub fn source_of_matches<'d>(
    mut matches: impl Iterator<Item = Match<'d, AnyValue<'static>>> + 'd,
) -> Source<'d> {
    Box::new(move |current| {
        let Some(found) = matches.next() else { return false };
        let offsets = Utf16::new(found.alias().unwrap_or(found.key()));
        *current = Current {
            key: found.key().to_vec(),
            distance: 0,
            ranges: found.highlights().iter().flat_map(|bytes| offsets.of(bytes.clone())).collect(),
            values: [(found.value(), found.weight())].into(),
            alias: found.alias().map(Vec::from),
            record_values: found.values(),
        };
        true
    })
}

/// What a query borrows: its dictionary, and a text.
type Owner = (AnyDictionary<'static>, Vec<u8>);
type Running<'d> = (Source<'d>, Current<'d>);

self_cell::self_cell!(
    struct Cell {
        owner: Owner,
        #[not_covariant]
        dependent: Running,
    }
);

/// The answers to a query, which are found as they are asked for.
#[wasm_bindgen]
pub struct Cursor {
    cell: Cell,
    timeout: Timeout,
}

impl Cursor {
    /// The answers that `start` gives for `dictionary` and `text`.
    pub fn new(
        dictionary: &AnyDictionary<'static>,
        text: Vec<u8>,
        timeout: Option<f64>,
        start: impl for<'d> FnOnce(
            &'d AnyDictionary<'static>,
            &'d [u8],
            &Meter,
        ) -> colex::Result<Source<'d>>,
    ) -> Result<Self, JsValue> {
        let timeout = Timeout::start(timeout)?;
        let cell = Cell::try_new((dictionary.clone(), text), |(dictionary, text)| {
            timeout.run(|meter| Ok((start(dictionary, text, meter)?, Current::default())))
        });
        Ok(Self { cell: cell?, timeout })
    }

    fn read<T>(&self, read: impl FnOnce(&Current<'_>) -> T) -> T {
        self.cell.with_dependent(|_, (_, current)| read(current))
    }
}

#[wasm_bindgen]
impl Cursor {
    /// Moves to the first value of the next key, if there is one.
    pub fn next_key(&mut self) -> Result<bool, JsValue> {
        self.timeout
            .run(|_| Ok(self.cell.with_dependent_mut(|_, (source, current)| source(current))))
    }

    /// Moves to the next value of this key, or else to the next key.
    pub fn next_value(&mut self) -> Result<bool, JsValue> {
        let has_more = self.cell.with_dependent_mut(|_, (_, current)| {
            current.values.pop_front();
            !current.values.is_empty()
        });
        Ok(has_more || self.next_key()?)
    }

    pub fn key(&self) -> JsValue {
        self.read(|current| text_of(&current.key))
    }

    pub fn value(&self) -> JsValue {
        self.read(|current| value_of(current.values.front().map_or(AnyValue::None, |both| both.0)))
    }

    pub fn weight(&self) -> JsValue {
        self.read(|current| value_of(current.values.front().map_or(AnyValue::None, |both| both.1)))
    }

    pub fn distance(&self) -> u32 {
        self.read(|current| current.distance)
    }

    pub fn alias(&self) -> JsValue {
        self.read(|current| current.alias.as_deref().map_or(JsValue::UNDEFINED, text_of))
    }

    /// The name of each value column, followed by its content.
    pub fn record_values(&self) -> Option<Vec<JsValue>> {
        self.read(|current| {
            let values = current.record_values.as_ref()?.iter();
            Some(
                values.flat_map(|(name, text)| [text_of(name.as_bytes()), text_of(text)]).collect(),
            )
        })
    }

    pub fn ranges(&self) -> Vec<u32> {
        self.read(|current| current.ranges.clone())
    }
}
