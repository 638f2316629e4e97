//! The names that the command and the bindings give to the library's choices.
//!
//! This serves those alone, and may change in any release.

use alloc::{format, vec::Vec};
use core::time::Duration;

use crate::{Error, Kind, Preset, Query, Result};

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

/// Adds the condition that the method of [`Query`] with this `name` adds. Only the conditions with
/// `near` in their names use `edits`.
#[cfg_attr(not(feature = "fuzzy"), allow(unused_variables))]
pub fn with_condition(query: Query, name: &str, text: &[u8], edits: u32) -> Result<Query> {
    Ok(match name {
        "equals" => query.equals(text),
        "starts_with" => query.starts_with(text),
        "ends_with" => query.ends_with(text),
        "contains" => query.contains(text),
        "excludes" => query.excludes(text),
        "prefix_of" => query.prefix_of(text),
        "suffix_of" => query.suffix_of(text),
        "glob" => query.glob(text),
        "boundary" => query.boundary(text),
        "after" => query.after(text),
        #[cfg(feature = "regex")]
        "regex" => query.regex(
            str::from_utf8(text).map_err(|_| Error::invalid("a regular expression is UTF-8"))?,
        ),
        #[cfg(feature = "fuzzy")]
        "near" => query.near(text, edits),
        #[cfg(feature = "fuzzy")]
        "starts_near" => query.starts_near(text, edits),
        #[cfg(feature = "fuzzy")]
        "contains_near" => query.contains_near(text, edits),
        _ => return Err(Error::invalid(format!("there is no condition '{name}'"))),
    })
}

/// The one of `choices` that has the `name` which was given for `option`.
fn choose<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|(known, _)| *known == name);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(known, _)| *known)).join(", ");
        Error::invalid(format!("{option} must be one of {names}, not '{name}'"))
    })
}

/// Converts a timeout in `seconds`, which must be above zero and may be infinite.
pub fn timeout(seconds: f64) -> Result<Duration> {
    if seconds > 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err(Error::invalid("a timeout must be above zero"))
    }
}
