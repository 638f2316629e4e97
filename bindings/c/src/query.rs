//! Conditions on keys.

use std::borrow::Cow;
use std::ffi::c_void;
use std::mem::MaybeUninit;

use library::{Meter, Query, Watchdog};

use crate::pointer::{self, hand_out, required};
use crate::status::{COLEX_INVALID, COLEX_OK, Failure, Outcome, choose, colex_status, guard};
use crate::stop::{StopRule, colex_stop_check};

/// The options of a query, which you combine with `|`. Case is ignored using Unicode's simple case
/// folding.
pub const COLEX_IGNORE_CASE: u32 = 0x1;
/// This also ignores strokes, and whether a character is composed.
pub const COLEX_IGNORE_ACCENTS: u32 = 0x2;
/// Swapping two adjacent characters counts as two edits instead of one.
pub const COLEX_NO_SWAPS: u32 = 0x4;
/// This ignores case, accents, and other differences that people do not type. For example, `ss`
/// finds a sharp s.
pub const COLEX_LOOSE: u32 = 0x8;
/// A match may neither start nor end within a word.
pub const COLEX_WHOLE_WORDS: u32 = 0x10;

/// The conditions of a query. The first four require the key to equal the text, start with it, end
/// with it, or contain it.
pub const COLEX_EQUALS: u32 = 0;
pub const COLEX_STARTS_WITH: u32 = 1;
pub const COLEX_ENDS_WITH: u32 = 2;
pub const COLEX_CONTAINS: u32 = 3;
/// The text starts or ends with the key. The key's distance is the number of bytes left over.
pub const COLEX_PREFIX_OF: u32 = 4;
pub const COLEX_SUFFIX_OF: u32 = 5;
/// The text is a glob that matches the whole key, or a regular expression that matches in it.
pub const COLEX_GLOB: u32 = 6;
pub const COLEX_REGEX: u32 = 7;
/// The key, or some prefix of it, is within the given number of edits of the text. The number of
/// edits is the key's distance.
pub const COLEX_NEAR: u32 = 8;
pub const COLEX_STARTS_NEAR: u32 = 9;
/// The key comes after the text in byte order. Use this to get the next page of `COLEX_BY_KEY`.
pub const COLEX_AFTER: u32 = 10;
/// The key does not contain the text.
pub const COLEX_EXCLUDES: u32 = 11;
/// The key contains something within the given number of edits of the text. The number of edits is
/// the key's distance.
pub const COLEX_CONTAINS_NEAR: u32 = 12;
/// Matches must start and end next to the text, which is a separator such as `.` or `/`.
pub const COLEX_BOUNDARY: u32 = 13;

/// The method of `Query` that each condition stands for.
const CONDITIONS: [(u32, &str); 14] = [
    (COLEX_EQUALS, "equals"),
    (COLEX_STARTS_WITH, "starts_with"),
    (COLEX_ENDS_WITH, "ends_with"),
    (COLEX_CONTAINS, "contains"),
    (COLEX_PREFIX_OF, "prefix_of"),
    (COLEX_SUFFIX_OF, "suffix_of"),
    (COLEX_GLOB, "glob"),
    (COLEX_REGEX, "regex"),
    (COLEX_NEAR, "near"),
    (COLEX_STARTS_NEAR, "starts_near"),
    (COLEX_AFTER, "after"),
    (COLEX_EXCLUDES, "excludes"),
    (COLEX_CONTAINS_NEAR, "contains_near"),
    (COLEX_BOUNDARY, "boundary"),
];

/// A list of conditions. A key matches if it meets all of them.
pub struct colex_query {
    query: Query,
    stop: StopRule,
}

impl colex_query {
    pub(crate) fn new(query: Query) -> Self {
        Self { query, stop: StopRule::default() }
    }

    /// Starts the clock of one call, and returns its watchdog.
    pub(crate) fn start(&self) -> Watchdog {
        self.stop.start()
    }

    pub(crate) fn metered(&self, meter: &Meter) -> Cow<'_, Query> {
        if *meter == Meter::default() {
            Cow::Borrowed(&self.query)
        } else {
            Cow::Owned(self.query.clone().meter(meter))
        }
    }
}

pub fn query_with(options: u32) -> Outcome<Query> {
    let foldings = COLEX_IGNORE_CASE | COLEX_IGNORE_ACCENTS | COLEX_LOOSE;
    if options & !(foldings | COLEX_NO_SWAPS | COLEX_WHOLE_WORDS) != 0 {
        return Err(Failure(COLEX_INVALID, format!("there is no option {options}")));
    }
    let has = |option| options & option != 0;
    Ok(Query::new()
        .ignore_case(has(COLEX_IGNORE_CASE))
        .ignore_accents(has(COLEX_IGNORE_ACCENTS))
        .loose(has(COLEX_LOOSE))
        .whole_words(has(COLEX_WHOLE_WORDS))
        .swaps(!has(COLEX_NO_SWAPS)))
}

/// Creates a query that matches every key. `options` may be 0.
#[unsafe(no_mangle)]
pub extern "C" fn colex_query_new(
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_query>>,
) -> colex_status {
    guard(|| hand_out(out, || query_with(options).map(colex_query::new)))
}

/// Adds a condition. `edits` may be up to 15, and is only used by the conditions with `NEAR` in
/// their names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_query_add(
    query: Option<&mut colex_query>,
    condition: u32,
    text: *const c_void,
    text_len: usize,
    edits: u32,
) -> colex_status {
    guard(|| {
        let query = &mut required(query, "query")?.query;
        // SAFETY: see the crate's documentation.
        let text = unsafe { pointer::bytes(text, text_len, "text") }?;
        let name = choose("condition", condition, &CONDITIONS)?;
        *query = library::names::with_condition(query.clone(), name, text, edits)?;
        Ok(COLEX_OK)
    })
}

/// Limits each later use of the query to this many `seconds`, counted from the call that takes it.
/// That call, or `colex_next` on its iterator, then returns `COLEX_STOPPED`.
#[unsafe(no_mangle)]
pub extern "C" fn colex_query_set_timeout(
    query: Option<&mut colex_query>,
    seconds: f64,
) -> colex_status {
    guard(|| required(query, "query")?.stop.set_timeout(seconds))
}

/// Lets `check` cancel each later use of the query, with the same effect as a timeout. It is called
/// with `context`, which has to outlive the query and its iterators. A null `check` removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_query_set_stop_check(
    query: Option<&mut colex_query>,
    check: colex_stop_check,
    context: *mut c_void,
) -> colex_status {
    guard(|| required(query, "query")?.stop.set_check(check, context))
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_query_free(query: Option<Box<colex_query>>) {
    drop(query);
}
