//! Strings, numbers and offsets as JavaScript has them.

use std::ops::Range;

use colex::AnyValue;
use wasm_bindgen::prelude::*;

/// JavaScript's `Number.MAX_SAFE_INTEGER`.
const LARGEST_NUMBER: u64 = (1 << 53) - 1;

#[wasm_bindgen(raw_module = "../text.js")]
extern "C" {
    #[wasm_bindgen(js_name = textOf)]
    pub fn text_of(bytes: &[u8]) -> JsValue;
}

/// A number, or a bigint if that might be rounded.
pub fn integer(number: u64) -> JsValue {
    if number <= LARGEST_NUMBER { (number as f64).into() } else { number.into() }
}

pub fn value_of(value: AnyValue<'_>) -> JsValue {
    match value {
        AnyValue::Unsigned(number) => integer(number),
        AnyValue::Signed(number) if number.unsigned_abs() <= LARGEST_NUMBER => {
            (number as f64).into()
        }
        AnyValue::Signed(number) => number.into(),
        AnyValue::Float(number) => number.get().into(),
        AnyValue::Bytes(bytes) => bytes.to_vec().into(),
        AnyValue::Text(text) => text_of(&text.to_vec()),
        _ => JsValue::UNDEFINED,
    }
}

/// For each byte of a text, and for its end, the offset in the string that [`text_of`] makes of it.
/// It is empty if they are the same.
pub struct Utf16(Vec<u32>);

impl Utf16 {
    pub fn new(text: &[u8]) -> Self {
        let mut offsets = Vec::new();
        if !text.is_ascii() {
            let mut offset = 0;
            for chunk in text.utf8_chunks() {
                let characters = chunk.valid().chars().map(|one| (one.len_utf8(), one.len_utf16()));
                for (bytes, units) in characters.chain(chunk.invalid().iter().map(|_| (1, 1))) {
                    offsets.resize(offsets.len() + bytes, offset);
                    offset += units as u32;
                }
            }
            offsets.push(offset);
        }
        Self(offsets)
    }

    /// Where some `bytes` start and end.
    pub fn of(&self, bytes: Range<usize>) -> [u32; 2] {
        [bytes.start, bytes.end].map(|byte| self.0.get(byte).copied().unwrap_or(byte as u32))
    }
}
