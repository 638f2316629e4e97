//! Building a dictionary for JavaScript. `src/build.ts` wraps this.

mod records;

use colex::{AnyBuilder, AnyValue, BuildOptions, Float, Kind, names};
use wasm_bindgen::prelude::*;

/// How to build a dictionary of any kind.
#[wasm_bindgen]
pub struct Options(BuildOptions);

#[wasm_bindgen]
impl Options {
    #[wasm_bindgen(constructor)]
    pub fn new(
        preset: &str,
        duplicates: &str,
        ids: bool,
        word_index: bool,
        one_part: bool,
        counts: Option<bool>,
        width: Option<u32>,
    ) -> Result<Self, JsError> {
        let mut options = BuildOptions::new()
            .preset(names::preset(preset)?)
            .duplicates(names::duplicates(duplicates)?)
            .ids(ids)
            .word_index(word_index)
            .one_part(one_part)
            .threads(1);
        if let Some(counts) = counts {
            options = options.counts(counts);
        }
        if let Some(width) = width {
            options = options.width(width);
        }
        Ok(Self(options))
    }
}

#[wasm_bindgen]
pub struct Builder {
    /// Absent once it has built its file.
    entries: Option<AnyBuilder>,
    kind: Kind,
}

#[wasm_bindgen]
impl Builder {
    #[wasm_bindgen(constructor)]
    pub fn new(kind: &str, weights: bool, options: Options) -> Result<Self, JsError> {
        let kind = names::kind(kind)?;
        Ok(Self { entries: Some(AnyBuilder::of_kind(kind, options.0.weights(weights))), kind })
    }

    /// Adds `key`. In a map to numbers its value is `number`. In one to strings it is `string`, and
    /// `number` is the weight of that. An integer comes as a bigint.
    pub fn add(&mut self, key: &[u8], string: &[u8], number: JsValue) -> Result<(), JsError> {
        let (value, weight) = match self.kind {
            Kind::Set => (AnyValue::None, AnyValue::None),
            Kind::BytesMap | Kind::TextMap => (AnyValue::Bytes(string), weight_of(number)?),
            kind => (value_of(number, kind)?, AnyValue::None),
        };
        self.entries.iter_mut().for_each(|entries| entries.insert_weighted(key, value, weight));
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Vec<u8>, JsError> {
        let entries = self.entries.take().ok_or_else(|| JsError::new("it has finished"))?;
        Ok(entries.build()?.container().as_bytes().to_vec())
    }
}

fn value_of(number: JsValue, kind: Kind) -> Result<AnyValue<'static>, JsError> {
    let value = match kind {
        Kind::Map => number.try_into().ok().map(AnyValue::Unsigned),
        Kind::SignedMap => number.try_into().ok().map(AnyValue::Signed),
        _ => number.as_f64().and_then(Float::new).map(AnyValue::Float),
    };
    value.ok_or_else(|| JsError::new(&format!("its number does not fit a {kind}")))
}

/// A weight may be any type of number.
fn weight_of(number: JsValue) -> Result<AnyValue<'static>, JsError> {
    if number.is_undefined() {
        return Ok(AnyValue::None);
    }
    let as_a = |kind| value_of(number.clone(), kind);
    as_a(Kind::Map).or_else(|_| as_a(Kind::SignedMap)).or_else(|_| as_a(Kind::FloatMap))
}
