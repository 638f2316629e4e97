//! Python's conditions and flags as a query, and whether that may take long.

use colex::Query;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::Strings;
use crate::long_call::Effort;

/// A pattern of more bytes makes each step of a search slow.
const SHORT_PATTERN: usize = 64;
/// With no more edits, a search passes only a small part of the trie.
const FEW_EDITS: u32 = 2;

/// A condition of a query: the name of a method of `Query`, its text, and a distance.
pub type Condition<'py> = (String, Bound<'py, PyAny>, u32);

/// The options of a query.
#[derive(FromPyObject, Clone, Copy)]
pub struct Flags {
    ignore_case: bool,
    ignore_accents: bool,
    loose: bool,
    swaps: bool,
    whole_words: bool,
}

/// The query of `conditions` whose texts are `strings`, and the effort of its hardest one.
pub fn query_of(
    conditions: &[Condition<'_>],
    flags: Flags,
    strings: Strings,
) -> PyResult<(Query, Effort)> {
    let mut query = Query::new()
        .ignore_case(flags.ignore_case)
        .ignore_accents(flags.ignore_accents)
        .loose(flags.loose)
        .swaps(flags.swaps)
        .whole_words(flags.whole_words);
    let mut most_effort = Effort::Descent;
    for (name, object, distance) in conditions {
        if name == "regex" {
            query = query.regex(object.extract::<&str>()?);
            most_effort = Effort::SlowWalk;
            continue;
        }
        let text = strings.encode(object, "key or a pattern")?;
        let walk = if text.len() <= SHORT_PATTERN { Effort::Walk } else { Effort::SlowWalk };
        let edits = if *distance <= FEW_EDITS { walk } else { Effort::SlowWalk };
        let effort;
        (query, effort) = match &**name {
            "after" => (query.after(text), Effort::Descent),
            "boundary" => (query.boundary(text), Effort::Descent),
            "equals" => (query.equals(text), Effort::Descent),
            "starts_with" => (query.starts_with(text), Effort::Descent),
            "prefix_of" => (query.prefix_of(text), Effort::Descent),
            "suffix_of" => (query.suffix_of(text), Effort::Descent),
            "contains" => (query.contains(text), walk),
            "ends_with" => (query.ends_with(text), walk),
            "excludes" => (query.excludes(text), walk),
            "near" => (query.near(text, *distance), edits),
            "starts_near" => (query.starts_near(text, *distance), edits),
            "contains_near" => (query.contains_near(text, *distance), Effort::SlowWalk),
            "glob" => (query.glob(text), Effort::SlowWalk),
            _ => return Err(PyValueError::new_err(format!("there is no condition {name:?}"))),
        };
        most_effort = most_effort.max(effort);
    }
    Ok((query, most_effort))
}
