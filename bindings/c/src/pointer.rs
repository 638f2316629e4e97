//! The caller's pointers, checked for null.
//!
//! A pointer to one thing arrives as an `Option` of a reference or a box, which C passes in the same
//! way. Only strings and buffers are raw.

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::PathBuf;

use crate::status::{
    COLEX_BUFFER_TOO_SMALL, COLEX_INVALID, COLEX_NULL_POINTER, COLEX_OK, Failure, Outcome,
};

/// The argument called `name`, unless it is null.
pub fn required<T>(argument: Option<T>, name: &str) -> Outcome<T> {
    argument.ok_or_else(|| Failure(COLEX_NULL_POINTER, format!("the argument `{name}` is null")))
}

/// Stores what `make` makes in `out`, or null if that fails.
pub fn hand_out<T>(
    out: Option<&mut MaybeUninit<*mut T>>,
    make: impl FnOnce() -> Outcome<T>,
) -> Outcome {
    let out = required(out, "out")?.write(std::ptr::null_mut());
    *out = Box::into_raw(Box::new(make()?));
    Ok(COLEX_OK)
}

/// The `len` bytes at `start`, which must be null or point to so many for as long as `'a`.
pub unsafe fn bytes<'a>(start: *const c_void, len: usize, name: &str) -> Outcome<&'a [u8]> {
    required((!start.is_null()).then_some(()), name)?;
    if len > isize::MAX as usize {
        return Err(Failure(COLEX_INVALID, format!("the length of `{name}` is impossible")));
    }
    // SAFETY: it is not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(start.cast(), len) })
}

/// The path at `start`, which must be null or point to a string that ends in NUL.
pub unsafe fn path(start: *const c_char) -> Outcome<PathBuf> {
    required((!start.is_null()).then_some(()), "path")?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(start) };
    #[cfg(unix)]
    return Ok(
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text.to_bytes()).into()
    );
    #[cfg(not(unix))]
    text.to_str()
        .map(PathBuf::from)
        .map_err(|_| Failure(COLEX_INVALID, "the path is not UTF-8".into()))
}

/// Stores the length of `bytes` in `len`, and copies them to `buffer` if they fit. That must be null
/// or point to `capacity` bytes.
pub unsafe fn copy_out(
    bytes: &[u8],
    buffer: *mut c_void,
    capacity: usize,
    len: &mut MaybeUninit<usize>,
) -> Outcome {
    required((!buffer.is_null()).then_some(()), "buffer")?;
    if *len.write(bytes.len()) > capacity {
        let problem = format!("the buffer has {capacity} bytes, and needs {}", bytes.len());
        return Err(Failure(COLEX_BUFFER_TOO_SMALL, problem));
    }
    // SAFETY: it is not null and has room, and the caller vouches for the rest.
    unsafe { std::ptr::copy(bytes.as_ptr(), buffer.cast(), bytes.len()) };
    Ok(COLEX_OK)
}
