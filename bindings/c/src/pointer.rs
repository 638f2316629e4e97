//! The caller's pointers, checked for null.
//!
//! A pointer to one thing arrives as an `Option` of a reference or a box, which C passes in the same
//! way. Only strings and buffers are raw.

use std::alloc::Layout;
use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::PathBuf;
use std::ptr::NonNull;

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

/// Where `len` items start. If there are none, `start` may be null.
fn checked<T>(start: *const T, len: usize, name: &str) -> Outcome<NonNull<T>> {
    if len == 0 {
        return Ok(NonNull::dangling());
    }
    let start = required(NonNull::new(start.cast_mut()), name)?;
    match Layout::array::<T>(len) {
        Ok(_) => Ok(start),
        Err(_) => Err(Failure(COLEX_INVALID, format!("the length of `{name}` is impossible"))),
    }
}

/// Returns the `len` items at `start`, which must be null or point to that many items for all of
/// `'a`.
pub unsafe fn items<'a, T>(start: *const T, len: usize, name: &str) -> Outcome<&'a [T]> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(checked(start, len, name)?.as_ptr(), len) })
}

/// The same for bytes.
pub unsafe fn bytes<'a>(start: *const c_void, len: usize, name: &str) -> Outcome<&'a [u8]> {
    // SAFETY: the caller vouches for it.
    unsafe { items(start.cast(), len, name) }
}

/// The room for `len` items at `start`, which must be null or have so much that nothing else uses.
pub unsafe fn room<'a, T>(
    start: *mut T,
    len: usize,
    name: &str,
) -> Outcome<&'a mut [MaybeUninit<T>]> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts_mut(checked(start, len, name)?.as_ptr().cast(), len) })
}

/// The text at `start`, which must be null or point to a string that ends in NUL.
pub unsafe fn text<'a>(start: *const c_char, name: &str) -> Outcome<&'a str> {
    required((!start.is_null()).then_some(()), name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(start) }.to_str();
    text.map_err(|_| Failure(COLEX_INVALID, format!("`{name}` is not UTF-8")))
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
    let buffer = checked(buffer.cast::<u8>(), capacity.min(1), "buffer")?;
    if *len.write(bytes.len()) > capacity {
        let problem = format!("the buffer has {capacity} bytes, and needs {}", bytes.len());
        return Err(Failure(COLEX_BUFFER_TOO_SMALL, problem));
    }
    // SAFETY: it is not null and has room, and the caller vouches for the rest.
    unsafe { std::ptr::copy(bytes.as_ptr(), buffer.as_ptr(), bytes.len()) };
    Ok(COLEX_OK)
}
