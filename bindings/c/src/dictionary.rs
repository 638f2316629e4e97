//! Opening a dictionary, and looking keys up.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use library::{AnyDictionary, AnyValue, OpenOptions};

use crate::pointer::{self, hand_out, required};
use crate::status::{
    COLEX_NOT_FOUND, COLEX_OK, COLEX_WRONG_KIND, Failure, Outcome, choose, colex_status, guard,
};
use crate::value::{code_of_kind, colex_value};

/// An option for opening that skips the checksums, so that a large file opens immediately. A
/// damaged file may then give wrong answers, but cannot crash the program.
pub const COLEX_NO_CHECKSUMS: u32 = 0x1;

/// A set or a map.
pub struct colex_dictionary(pub(crate) AnyDictionary<'static>);

fn options_of(flags: u32) -> Outcome<OpenOptions> {
    Ok(OpenOptions::new().checksums(choose(
        "option",
        flags,
        &[(0, true), (COLEX_NO_CHECKSUMS, false)],
    )?))
}

/// Stores what was `found`, if anything was.
pub(crate) fn store<T>(found: Option<T>, out: &mut MaybeUninit<T>) -> Outcome {
    Ok(found.map(|found| out.write(found)).map_or(COLEX_NOT_FOUND, |_| COLEX_OK))
}

/// The `dictionary`, unless its values have to be decoded.
pub(crate) fn lends_its_values(
    dictionary: Option<&colex_dictionary>,
) -> Outcome<&AnyDictionary<'static>> {
    let dictionary = &required(dictionary, "dictionary")?.0;
    if dictionary.container().kind() == library::Kind::TextMap {
        return Err(Failure(COLEX_WRONG_KIND, "a map to text needs colex_get_text".into()));
    }
    Ok(dictionary)
}

/// Maps the file at `path` into memory. It must not be changed in place while it is open. `options`
/// may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_open(
    path: *const c_char,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_dictionary>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: see the crate's documentation.
            let path = unsafe { pointer::path(path) }?;
            Ok(colex_dictionary(options_of(options)?.open(path)?.try_into()?))
        })
    })
}

/// Opens a file that is held in memory. The bytes may have any alignment, and are not copied. They
/// must not change until you have freed the dictionary, and every dictionary and iterator made from
/// it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_open_bytes(
    bytes: *const c_void,
    len: usize,
    options: u32,
    out: Option<&mut MaybeUninit<*mut colex_dictionary>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            // SAFETY: the header asks that they outlive everything that holds them.
            let bytes: &'static [u8] = unsafe { pointer::bytes(bytes, len, "bytes") }?;
            Ok(colex_dictionary(options_of(options)?.open_bytes(bytes)?.try_into()?))
        })
    })
}

/// Creates a faster form of the same dictionary, which takes more memory.
#[unsafe(no_mangle)]
pub extern "C" fn colex_unpack(
    dictionary: Option<&colex_dictionary>,
    out: Option<&mut MaybeUninit<*mut colex_dictionary>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || Ok(colex_dictionary(required(dictionary, "dictionary")?.0.unpack()?)))
    })
}

/// Like `colex_unpack`, but only builds what a file with `preset` would have. `preset` is 0 or one
/// of the `COLEX_PRESET_` options. With `COLEX_PRESET_BALANCED`, everything except substring search
/// runs at full speed.
#[unsafe(no_mangle)]
pub extern "C" fn colex_unpack_as(
    dictionary: Option<&colex_dictionary>,
    preset: u32,
    out: Option<&mut MaybeUninit<*mut colex_dictionary>>,
) -> colex_status {
    guard(|| {
        hand_out(out, || {
            let dictionary = &required(dictionary, "dictionary")?.0;
            Ok(colex_dictionary(dictionary.unpack_as(crate::builder::preset_of(preset)?)?))
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn colex_dictionary_free(dictionary: Option<Box<colex_dictionary>>) {
    drop(dictionary);
}

/// Writes the dictionary's file to `path` atomically.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_save(
    dictionary: Option<&colex_dictionary>,
    path: *const c_char,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        required(dictionary, "dictionary")?.0.save(unsafe { pointer::path(path) }?)?;
        Ok(COLEX_OK)
    })
}

/// Gets the bytes of the dictionary's file. They are valid until the dictionary is freed.
#[unsafe(no_mangle)]
pub extern "C" fn colex_bytes(
    dictionary: Option<&colex_dictionary>,
    bytes: Option<&mut MaybeUninit<*const c_void>>,
    len: Option<&mut MaybeUninit<usize>>,
) -> colex_status {
    guard(|| {
        let file = required(dictionary, "dictionary")?.0.container().as_bytes();
        required(bytes, "bytes")?.write(file.as_ptr().cast());
        store(Some(file.len()), required(len, "len")?)
    })
}

/// Checks every rule of the format.
#[unsafe(no_mangle)]
pub extern "C" fn colex_verify(dictionary: Option<&colex_dictionary>) -> colex_status {
    guard(|| Ok(required(dictionary, "dictionary")?.0.verify().map(|()| COLEX_OK)?))
}

/// Gets the kind of dictionary, which is one of the `COLEX_KIND_` constants.
#[unsafe(no_mangle)]
pub extern "C" fn colex_kind(
    dictionary: Option<&colex_dictionary>,
    kind: Option<&mut MaybeUninit<u32>>,
) -> colex_status {
    guard(|| {
        store(
            Some(code_of_kind(required(dictionary, "dictionary")?.0.container().kind())),
            required(kind, "kind")?,
        )
    })
}

/// Gets the number of keys.
#[unsafe(no_mangle)]
pub extern "C" fn colex_len(
    dictionary: Option<&colex_dictionary>,
    len: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    guard(|| store(Some(required(dictionary, "dictionary")?.0.len()), required(len, "len")?))
}

/// Returns `COLEX_OK` if the key is present, and `COLEX_NOT_FOUND` if it is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_contains(
    dictionary: Option<&colex_dictionary>,
    key: *const c_void,
    key_len: usize,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let key = unsafe { pointer::bytes(key, key_len, "key") }?;
        Ok(if required(dictionary, "dictionary")?.0.contains(key) {
            COLEX_OK
        } else {
            COLEX_NOT_FOUND
        })
    })
}

/// Gets the value of a key, or its first value if it has several. A value's bytes are valid until
/// the dictionary is freed. Text has to be decoded, so for a map to text, use `colex_get_text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_get(
    dictionary: Option<&colex_dictionary>,
    key: *const c_void,
    key_len: usize,
    value: Option<&mut MaybeUninit<colex_value>>,
) -> colex_status {
    guard(|| {
        let dictionary = lends_its_values(dictionary)?;
        // SAFETY: see the crate's documentation.
        let key = unsafe { pointer::bytes(key, key_len, "key") }?;
        store(
            dictionary.get(key).map(|found| colex_value::new(found, &mut Vec::new())),
            required(value, "value")?,
        )
    })
}

/// Copies the value of a key in a map to text or to bytes into `buffer`, and stores its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_get_text(
    dictionary: Option<&colex_dictionary>,
    key: *const c_void,
    key_len: usize,
    buffer: *mut c_void,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let key = unsafe { pointer::bytes(key, key_len, "key") }?;
        let len = required(len, "len")?;
        let text = match required(dictionary, "dictionary")?.0.get(key) {
            Some(AnyValue::Text(text)) => text.to_vec(),
            Some(AnyValue::Bytes(bytes)) => bytes.to_vec(),
            Some(_) => return Err(Failure(COLEX_WRONG_KIND, "the values are not strings".into())),
            None => return Ok(COLEX_NOT_FOUND),
        };
        // SAFETY: see the crate's documentation.
        unsafe { pointer::copy_out(&text, buffer, capacity, len) }
    })
}

/// Gets the id of a key, which is its position in byte order, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_id(
    dictionary: Option<&colex_dictionary>,
    key: *const c_void,
    key_len: usize,
    id: Option<&mut MaybeUninit<u64>>,
) -> colex_status {
    guard(|| {
        // SAFETY: see the crate's documentation.
        let key = unsafe { pointer::bytes(key, key_len, "key") }?;
        store(required(dictionary, "dictionary")?.0.id(key)?, required(id, "id")?)
    })
}

/// Copies the key with `id` into `buffer`, without a NUL, and stores its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn colex_key(
    dictionary: Option<&colex_dictionary>,
    id: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
) -> colex_status {
    guard(|| {
        let len = required(len, "len")?;
        let Some(key) = required(dictionary, "dictionary")?.0.key(id)? else {
            return Ok(COLEX_NOT_FOUND);
        };
        // SAFETY: see the crate's documentation.
        unsafe { pointer::copy_out(&key, buffer, capacity, len) }
    })
}
