//! The search box.

use std::ffi::{c_char, c_void};
use std::mem::{MaybeUninit, take};

use library::AutocompleteOptions;

use crate::dictionary::colex_dictionary;
use crate::iterator::colex_iterator;
use crate::pointer::{self, hand_out, required};
use crate::status::{COLEX_OK, choose, colex_status, guard};
use crate::stop::{StopRule, colex_stop_check};

/// A flag for `colex_autocomplete_options_new`: forgive no typos.
pub const COLEX_NO_TYPOS: u32 = 0x1;

/// The options and the filters of `colex_autocomplete`.
#[derive(Default)]
pub struct colex_autocomplete_options {
    options: AutocompleteOptions,
    stop: StopRule,
}

/// Creates options without filters. `flags` is 0 or `COLEX_NO_TYPOS`.
#[unsafe(no_mangle)]
pub extern "C" fn colex_autocomplete_options_new(
    flags: u32,
    out: Option<&mut MaybeUninit<*mut colex_autocomplete_options>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let typos = choose("flag", flags, &[(0, true), (COLEX_NO_TYPOS, false)])?;
            let options = AutocompleteOptions::new().typos(typos);
            Ok(colex_autocomplete_options { options, stop: StopRule::default() })
        })
    })
}

/// Keeps only the records that have `value` in the filter `column`, whose name ends in NUL. If one
/// column is given several values, a record needs any one of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_autocomplete_options_filter(
    options: Option<&mut colex_autocomplete_options>,
    column: *const c_char,
    value: *const c_void,
    value_len: usize,
) -> colex_status {
    guard(|| {
        let options = &mut required(options, "options")?.options;
        // SAFETY: see the crate's documentation.
        let (column, value) = unsafe {
            (pointer::text(column, "column")?, pointer::bytes(value, value_len, "value")?)
        };
        *options = take(options).filter(column, value);
        Ok(COLEX_OK)
    })
}

/// Like `colex_query_set_timeout`.
#[unsafe(no_mangle)]
pub extern "C" fn colex_autocomplete_options_set_timeout(
    options: Option<&mut colex_autocomplete_options>,
    seconds: f64,
) -> colex_status {
    guard(|| required(options, "options")?.stop.set_timeout(seconds))
}

/// Like `colex_query_set_stop_check`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_autocomplete_options_set_stop_check(
    options: Option<&mut colex_autocomplete_options>,
    check: colex_stop_check,
    context: *mut c_void,
) -> colex_status {
    guard(|| required(options, "options")?.stop.set_check(check, context))
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_autocomplete_options_free(
    options: Option<Box<colex_autocomplete_options>>,
) {
    drop(options);
}

/// Starts an iterator over the results for a search box into which `text` has been typed, best
/// first. The words may come in any order and have typos. `text` may have up to 1,000 bytes and 50
/// words. `options` may be null, and may be freed as soon as this returns.
///
/// An entry's ranges are its highlights. For a record, its key is the main name: see also
/// `colex_entry_alias` and `colex_entry_value`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_autocomplete(
    dictionary: Option<&colex_dictionary>,
    text: *const c_void,
    text_len: usize,
    options: Option<&colex_autocomplete_options>,
    out: Option<&mut MaybeUninit<*mut colex_iterator>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let text = unsafe { pointer::bytes(text, text_len, "text") }?;
            let defaults = colex_autocomplete_options::default();
            let colex_autocomplete_options { options, stop } = options.unwrap_or(&defaults);
            colex_iterator::new(dictionary, &[], stop.start(), |dictionary, _, meter| {
                let mut results = dictionary.autocomplete(text, &options.clone().meter(meter))?;
                Ok(Box::new(move |key| {
                    results.next().map(|found| key.replace_by_match(&found)).is_some()
                }))
            })
        })
    })
}
