//! Python's conditions and flags as a query.

use colex::Query;
use pyo3::prelude::*;

use crate::convert::Strings;
use crate::error::to_python;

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
    /// In seconds.
    pub timeout: Option<f64>,
}

/// The query of `conditions` whose texts are `strings`.
pub fn query_of(conditions: &[Condition<'_>], flags: Flags, strings: Strings) -> PyResult<Query> {
    let mut query = Query::new()
        .ignore_case(flags.ignore_case)
        .ignore_accents(flags.ignore_accents)
        .loose(flags.loose)
        .swaps(flags.swaps)
        .whole_words(flags.whole_words);
    for (name, object, edits) in conditions {
        let text = match &**name {
            "regex" => object.extract::<&str>()?.as_bytes().into(),
            _ => strings.encode(object, "key or a pattern")?,
        };
        query = colex::names::with_condition(query, name, &text, *edits).map_err(to_python)?;
    }
    Ok(query)
}
