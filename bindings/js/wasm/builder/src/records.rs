//! Building a dictionary of records. `src/records.ts` wraps this.

use colex::{RecordBuilder, RecordFields};
use wasm_bindgen::prelude::*;

use crate::{Options, weight_of};

#[wasm_bindgen]
pub struct Records(RecordBuilder);

/// Every method but the first and the last adds a field to the record that was started last.
#[wasm_bindgen]
impl Records {
    #[wasm_bindgen(constructor)]
    pub fn new(options: Options) -> Self {
        Self(RecordBuilder::with_options(options.0))
    }

    pub fn start(&mut self, name: &[u8], weight: JsValue) -> Result<(), JsError> {
        let weight = weight_of(weight)?;
        self.0.insert(name).weight(weight);
        Ok(())
    }

    pub fn alias(&mut self, alias: &[u8]) {
        self.add(|record| _ = record.alias(alias));
    }

    pub fn aliases(&mut self, list: &[u8], separator: &[u8]) {
        self.add(|record| _ = record.aliases(list, separator));
    }

    pub fn context(&mut self, text: &[u8]) {
        self.add(|record| _ = record.context(text));
    }

    /// Without a `value`, this only makes sure that the column exists.
    pub fn filter(&mut self, column: &str, value: Option<Vec<u8>>) {
        self.add(|record| _ = record.filter_all(column, value));
    }

    pub fn value(&mut self, column: &str, content: &[u8]) {
        self.add(|record| _ = record.value(column, content));
    }

    pub fn finish(&mut self) -> Result<Vec<u8>, JsError> {
        Ok(std::mem::take(&mut self.0).build()?.container().as_bytes().to_vec())
    }
}

impl Records {
    fn add(&mut self, add: impl FnOnce(&mut RecordFields<'_>)) {
        self.0.last_record().as_mut().map(add);
    }
}
