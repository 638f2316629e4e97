//! A query, as JavaScript puts it together.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use colex::{AutocompleteOptions, Meter, Query, names};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Conditions {
    query: Query,
    /// Those of the query, for a listing.
    pub(crate) bounds: (Bound<Vec<u8>>, Bound<Vec<u8>>),
}

impl Conditions {
    pub(crate) fn metered(&self, meter: &Meter) -> Query {
        self.query.clone().meter(meter)
    }
}

#[wasm_bindgen]
impl Conditions {
    #[wasm_bindgen(constructor)]
    pub fn new(case: bool, accents: bool, loose: bool, swaps: bool, whole_words: bool) -> Self {
        let query = Query::new().ignore_case(case).ignore_accents(accents).loose(loose);
        let query = query.swaps(swaps).whole_words(whole_words);
        Self { query, bounds: (Unbounded, Unbounded) }
    }

    /// Adds the condition that has the `name` of a method of `Query`, or of a bound.
    pub fn add(&mut self, name: &str, text: Vec<u8>, distance: u32) -> Result<(), JsError> {
        let query = std::mem::take(&mut self.query);
        let (bound, new) = match name {
            "from" => (&mut self.bounds.0, Included(text)),
            "after" => (&mut self.bounds.0, Excluded(text)),
            "to" => (&mut self.bounds.1, Included(text)),
            "before" => (&mut self.bounds.1, Excluded(text)),
            _ => {
                self.query = names::with_condition(query, name, &text, distance)?;
                return Ok(());
            }
        };
        if *bound != Unbounded {
            return Err(JsError::new("from and after, like to and before, exclude each other"));
        }
        *bound = new;
        self.query = query.range(self.bounds.clone());
        Ok(())
    }
}

/// The options of `autocomplete`.
#[wasm_bindgen]
pub struct Filters(pub(crate) AutocompleteOptions);

#[wasm_bindgen]
impl Filters {
    #[wasm_bindgen(constructor)]
    pub fn new(typos: bool) -> Self {
        Self(AutocompleteOptions::new().typos(typos))
    }

    /// Allows one more `value` in `column`. Without one, it only starts to filter by that column.
    pub fn allow(&mut self, column: &str, value: Option<Vec<u8>>) {
        self.0 = std::mem::take(&mut self.0).filter_any(column, value);
    }
}
