//! A query, as JavaScript puts it together.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use colex::{AutocompleteOptions, Query};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Conditions {
    pub(crate) query: Query,
    /// Those of the query, for a listing.
    pub(crate) bounds: (Bound<Vec<u8>>, Bound<Vec<u8>>),
}

#[wasm_bindgen]
impl Conditions {
    #[wasm_bindgen(constructor)]
    pub fn new(case: bool, accents: bool, loose: bool, swaps: bool, whole_words: bool) -> Self {
        let query = Query::new().ignore_case(case).ignore_accents(accents).loose(loose);
        Self { query: query.swaps(swaps).whole_words(whole_words), bounds: (Unbounded, Unbounded) }
    }

    /// Adds the condition that has the `name` of a method of `Query`, or of a bound.
    pub fn add(&mut self, name: &str, text: Vec<u8>, distance: u32) -> Result<(), JsError> {
        let query = std::mem::take(&mut self.query);
        self.query = match name {
            "equals" => query.equals(text),
            "contains" => query.contains(text),
            "starts_with" => query.starts_with(text),
            "ends_with" => query.ends_with(text),
            "prefix_of" => query.prefix_of(text),
            "suffix_of" => query.suffix_of(text),
            "excludes" => query.excludes(text),
            "boundary" => query.boundary(text),
            "glob" => query.glob(text),
            "near" => query.near(text, distance),
            "starts_near" => query.starts_near(text, distance),
            "contains_near" => query.contains_near(text, distance),
            _ => {
                self.set_bound(name, text)?;
                query.range(self.bounds.clone())
            }
        };
        Ok(())
    }

    fn set_bound(&mut self, name: &str, key: Vec<u8>) -> Result<(), JsError> {
        let (bound, new) = match name {
            "from" => (&mut self.bounds.0, Included(key)),
            "after" => (&mut self.bounds.0, Excluded(key)),
            "to" => (&mut self.bounds.1, Included(key)),
            "before" => (&mut self.bounds.1, Excluded(key)),
            _ => return Err(JsError::new("there is no such condition")),
        };
        if *bound != Unbounded {
            return Err(JsError::new("from and after, like to and before, exclude each other"));
        }
        *bound = new;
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
