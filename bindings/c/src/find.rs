//! Starting the queries that have many answers.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use library::{AnyValue, Entries};

use crate::dictionary::colex_dictionary;
use crate::iterator::{Source, colex_iterator};
use crate::pointer::{self, hand_out, required};
use crate::query::{colex_query, query_with};
use crate::status::{COLEX_INVALID, Failure, Outcome, choose, colex_status, guard};

/// The order of an iterator's results. Ties are in byte order, and string values without weights
/// all tie.
pub const COLEX_BY_KEY: u32 = 0;
/// The highest value or weight comes first.
pub const COLEX_BY_VALUE: u32 = 1;
/// The smallest distance comes first, and then the highest value.
pub const COLEX_BY_DISTANCE: u32 = 2;

fn start(
    dictionary: Option<&colex_dictionary>,
    query: &colex_query,
    order: u32,
) -> Outcome<colex_iterator> {
    if order > COLEX_BY_DISTANCE {
        return Err(Failure(COLEX_INVALID, format!("there is no order {order}")));
    }
    colex_iterator::new(dictionary, &[], query.start(), |dictionary, _, meter| {
        let query = query.metered(meter);
        Ok(match order {
            COLEX_BY_KEY => source_of(dictionary.find(&query)?),
            COLEX_BY_VALUE => source_of(dictionary.highest(&query)?),
            _ => source_of(dictionary.nearest(&query)?),
        })
    })
}

fn source_of<'d>(mut entries: impl Entries<'d, AnyValue<'static>> + Send + 'd) -> Source<'d> {
    Box::new(move |key| entries.next_entry().map(|entry| key.replace(&entry)).is_some())
}

/// Starts an iterator over the keys that match `query`, in the given `order`. The query may be
/// freed as soon as this returns.
#[unsafe(no_mangle)]
pub extern "C" fn colex_find(
    dictionary: Option<&colex_dictionary>,
    query: Option<&colex_query>,
    order: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| hand_out(out, || start(dictionary, required(query, "query")?, order)))
}

/// Starts an iterator over the keys that start with `prefix`, in byte order. `options` are those of
/// a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_list(
    dictionary: Option<&colex_dictionary>,
    prefix: *const c_void,
    prefix_len: usize,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let prefix = unsafe { pointer::bytes(prefix, prefix_len, "prefix") }?;
            start(
                dictionary,
                &colex_query::new(query_with(options)?.starts_with(prefix)),
                COLEX_BY_KEY,
            )
        })
    })
}

/// Starts an iterator over the keys that contain `pattern`, in byte order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_search(
    dictionary: Option<&colex_dictionary>,
    pattern: *const c_void,
    pattern_len: usize,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let pattern = unsafe { pointer::bytes(pattern, pattern_len, "pattern") }?;
            start(
                dictionary,
                &colex_query::new(query_with(options)?.contains(pattern)),
                COLEX_BY_KEY,
            )
        })
    })
}

/// Starts an iterator over the keys within `edits` edits of `word`, nearest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_suggest(
    dictionary: Option<&colex_dictionary>,
    word: *const c_void,
    word_len: usize,
    edits: u32,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let word = unsafe { pointer::bytes(word, word_len, "word") }?;
            start(
                dictionary,
                &colex_query::new(query_with(options)?.near(word, edits)),
                COLEX_BY_DISTANCE,
            )
        })
    })
}

/// Starts an iterator over the entries for a search box into which `text` has been typed, best
/// first. An entry's ranges are its highlights. `query` adds further conditions, and may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_typeahead(
    dictionary: Option<&colex_dictionary>,
    text: *const c_void,
    text_len: usize,
    query: Option<&colex_query>,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let text = unsafe { pointer::bytes(text, text_len, "text") }?;
            let query = required(query, "query")?;
            colex_iterator::new(dictionary, &[], query.start(), |dictionary, _, meter| {
                let mut entries = dictionary.typeahead(text, &query.metered(meter))?;
                Ok(Box::new(move |key| {
                    let Some(entry) = entries.next_entry() else { return false };
                    key.replace(&entry);
                    key.set_ranges(entry.highlights());
                    true
                }))
            })
        })
    })
}

/// What a scan reports: either every occurrence, or only the longest at the leftmost position,
/// after which it continues from that occurrence's end.
pub const COLEX_SCAN_ALL: u32 = 0;
pub const COLEX_SCAN_LONGEST: u32 = 1;

/// Starts an iterator over the occurrences in `text` of the keys that match `query`. The text is
/// copied. Each entry has one range, which is its position in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_scan(
    dictionary: Option<&colex_dictionary>,
    text: *const c_void,
    text_len: usize,
    query: Option<&colex_query>,
    mode: u32,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let text = unsafe { pointer::bytes(text, text_len, "text") }?;
            let only_longest =
                choose("mode", mode, &[(COLEX_SCAN_ALL, false), (COLEX_SCAN_LONGEST, true)])?;
            let query = required(query, "query")?;
            colex_iterator::new(dictionary, text, query.start(), |dictionary, text, meter| {
                let scan = dictionary.scan(text, &query.metered(meter))?;
                let mut scan = if only_longest { scan.longest() } else { scan };
                Ok(Box::new(move |key| {
                    let Some(found) = scan.next() else { return false };
                    key.replace(&found.entry());
                    key.set_ranges([found.range()]);
                    true
                }))
            })
        })
    })
}
