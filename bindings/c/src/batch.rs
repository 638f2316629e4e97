//! Looking up many keys at once, which hides the waits for memory.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::dictionary::{colex_dictionary, lends_its_values};
use crate::pointer::{self, required};
use crate::status::{COLEX_OK, Outcome, colex_status, guard};
use crate::value::colex_value;

/// The id of a key that is absent.
pub const COLEX_NO_ID: u64 = 0xffff_ffff_ffff_ffff;

/// One key of a batch.
#[repr(C)]
pub struct colex_string {
    pub bytes: *const c_void,
    pub len: usize,
}

/// The bytes of `count` strings, whose pointers are as [`pointer::items`] asks.
unsafe fn bytes_of<'a>(keys: *const colex_string, count: usize) -> Outcome<Vec<&'a [u8]>> {
    // SAFETY: the caller vouches for it.
    let keys = unsafe { pointer::items(keys, count, "keys") }?;
    // SAFETY: the caller vouches for it.
    keys.iter().map(|key| unsafe { pointer::bytes(key.bytes, key.len, "keys") }).collect()
}

fn store_all<T>(answers: impl Iterator<Item = T>, out: &mut [MaybeUninit<T>]) -> Outcome {
    out.iter_mut().zip(answers).for_each(|(place, answer)| _ = place.write(answer));
    Ok(COLEX_OK)
}

/// Stores the id of each of `count` keys in `ids`, or `COLEX_NO_ID` if it is absent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_id_many(
    dictionary: Option<&colex_dictionary>,
    keys: *const colex_string,
    count: usize,
    ids: *mut u64,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let (keys, ids) = unsafe { (bytes_of(keys, count)?, pointer::room(ids, count, "ids")?) };
        let found = required(dictionary, "dictionary")?.0.id_many(keys)?;
        store_all(found.map(|id| id.unwrap_or(COLEX_NO_ID)), ids)
    })
}

/// Sets each element of `found` to 1 if that key is present, and to 0 if it is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_contains_many(
    dictionary: Option<&colex_dictionary>,
    keys: *const colex_string,
    count: usize,
    found: *mut u8,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let (keys, found) =
            unsafe { (bytes_of(keys, count)?, pointer::room(found, count, "found")?) };
        let values = required(dictionary, "dictionary")?.0.get_many(keys);
        store_all(values.map(|value| value.is_some().into()), found)
    })
}

/// Like `colex_contains_many`, and also stores in `values` what `colex_get` would. The value of an
/// absent key is all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_get_many(
    dictionary: Option<&colex_dictionary>,
    keys: *const colex_string,
    count: usize,
    values: *mut colex_value,
    found: *mut u8,
) -> colex_status {
    guard(|| {
        let dictionary = lends_its_values(dictionary)?;
        // SAFETY: see the crate's documentation.
        let (keys, found) =
            unsafe { (bytes_of(keys, count)?, pointer::room(found, count, "found")?) };
        // SAFETY: see the crate's documentation.
        let values = unsafe { pointer::room(values, count, "values") }?;
        for ((value, place), found) in dictionary.get_many(keys).zip(values).zip(found) {
            found.write(value.is_some().into());
            place
                .write(colex_value::new(value.unwrap_or(library::AnyValue::None), &mut Vec::new()));
        }
        Ok(COLEX_OK)
    })
}
