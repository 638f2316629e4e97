//! The names that the command and the packages for Python and JavaScript give to the library's choices.
//!
//! This serves those alone, and may change in any release.

use alloc::{format, vec::Vec};

use crate::{Error, Kind, Preset, Result};

const SET: &str = "set";

const MAPS: [(&str, Kind); 5] = [
    ("u64", Kind::Map),
    ("i64", Kind::SignedMap),
    ("f64", Kind::FloatMap),
    ("bytes", Kind::BytesMap),
    ("text", Kind::TextMap),
];

const PRESETS: [(&str, Preset); 5] = [
    ("tiny", Preset::Tiny),
    ("small", Preset::Small),
    ("default", Preset::Default),
    ("balanced", Preset::Balanced),
    ("fast", Preset::Fast),
];

/// The name of a `kind` of dictionary: that of its values, if it has any.
pub fn of_kind(kind: Kind) -> &'static str {
    MAPS.iter().find(|&&(_, known)| known == kind).map_or(SET, |&(name, _)| name)
}

/// The kind of dictionary that has `name`.
pub fn kind(name: &str) -> Result<Kind> {
    if name == SET { Ok(Kind::Set) } else { choose("values", name, &MAPS) }
}

/// The preset that has `name`.
pub fn preset(name: &str) -> Result<Preset> {
    choose("preset", name, &PRESETS)
}

/// The name of `preset`.
pub fn of_preset(preset: Preset) -> &'static str {
    PRESETS.iter().find(|&&(_, known)| known == preset).map_or("", |&(name, _)| name)
}

/// The rule for repeated keys that has `name`.
#[cfg(feature = "build")]
pub fn duplicates(name: &str) -> Result<crate::Duplicates> {
    use crate::Duplicates::{All, First, Last, Reject, Sum};
    let choices =
        [("reject", Reject), ("first", First), ("last", Last), ("sum", Sum), ("all", All)];
    choose("duplicates", name, &choices)
}

/// The one of `choices` that has the `name` which was given for `option`.
fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|(known, _)| *known == name);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(known, _)| *known)).join(", ");
        Error::invalid(format!("{option} must be one of {names}, not '{name}'"))
    })
}
