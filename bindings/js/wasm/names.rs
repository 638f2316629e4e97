//! The names that JavaScript has for the library's enums. Both modules include this file.

use colex::{Kind, Preset};
use wasm_bindgen::JsError;

pub const KINDS: [(&str, Kind); 6] = [
    ("set", Kind::Set),
    ("u64", Kind::Map),
    ("i64", Kind::SignedMap),
    ("f64", Kind::FloatMap),
    ("bytes", Kind::BytesMap),
    ("text", Kind::TextMap),
];

pub const PRESETS: [(&str, Preset); 5] = [
    ("tiny", Preset::Tiny),
    ("small", Preset::Small),
    ("default", Preset::Default),
    ("balanced", Preset::Balanced),
    ("fast", Preset::Fast),
];

/// The one of `choices` that has the `name` which was given for `option`.
pub fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> Result<T, JsError> {
    let chosen = choices.iter().find(|(known, _)| *known == name);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(known, _)| *known)).join(", ");
        JsError::new(&format!("{option} must be one of {names}, not {name}"))
    })
}
