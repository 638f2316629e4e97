//! Counting without listing.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::dictionary::colex_dictionary;
use crate::pointer::{self, required};
use crate::query::colex_query;
use crate::status::{COLEX_OK, colex_status, guard};

/// Counts the keys that match `query`.
#[unsafe(no_mangle)]
pub extern "C" fn colex_count_keys(
    dictionary: Option<&colex_dictionary>,
    query: Option<&colex_query>,
    count: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    guard(|| {
        let dictionary = &required(dictionary, "dictionary")?.0;
        let query = required(query, "query")?;
        let keys = query.start().run(|meter| dictionary.count_keys(&query.metered(meter)))?;
        required(count, "count")?.write(keys);
        Ok(COLEX_OK)
    })
}

/// Counts the distinct prefixes of keys (the trie nodes) that end with `pattern`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_count_nodes(
    dictionary: Option<&colex_dictionary>,
    pattern: *const c_void,
    pattern_len: usize,
    count: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let pattern = unsafe { pointer::bytes(pattern, pattern_len, "pattern") }?;
        let substring = required(dictionary, "dictionary")?.0.substring(pattern);
        required(count, "count")?.write(substring.count_nodes());
        Ok(COLEX_OK)
    })
}

/// Counts how often `pattern` occurs in all keys, overlapping occurrences included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_count_occurrences(
    dictionary: Option<&colex_dictionary>,
    pattern: *const c_void,
    pattern_len: usize,
    count: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let pattern = unsafe { pointer::bytes(pattern, pattern_len, "pattern") }?;
        let substring = required(dictionary, "dictionary")?.0.substring(pattern);
        required(count, "count")?.write(substring.count_occurrences());
        Ok(COLEX_OK)
    })
}
