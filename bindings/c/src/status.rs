//! How a function says what happened.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use library::Error;

/// The result of a call. Errors are negative, and later releases may add more of them.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum colex_status {
    COLEX_OK = 0,
    /// The key or the id is absent, or the iterator has ended. This is not an error.
    COLEX_NOT_FOUND = 1,
    COLEX_NULL_POINTER = -1,
    /// An argument, a query or an entry is malformed, or exceeds a limit.
    COLEX_INVALID = -2,
    /// The operating system refused to read or write a file.
    COLEX_IO = -3,
    /// The bytes are not a colex file, or break a rule of its format.
    COLEX_DAMAGED = -4,
    /// The file needs a later release.
    COLEX_UNSUPPORTED = -5,
    /// The dictionary has a different type of values, or has no ids.
    COLEX_WRONG_KIND = -6,
    /// The buffer is too small. The length that it needs has been stored.
    COLEX_BUFFER_TOO_SMALL = -7,
    /// A build cannot fit in memory without a limit.
    COLEX_OUT_OF_MEMORY = -8,
    /// A fault in colex itself. The handles that the call was given may only be freed.
    COLEX_INTERNAL = -9,
    /// The query timed out or was cancelled, so its answer is incomplete. It cannot be resumed.
    COLEX_STOPPED = -10,
}

pub use colex_status::*;

pub struct Failure(pub colex_status, pub String);

pub type Outcome<T = colex_status> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Io { .. } => COLEX_IO,
            Error::NotColex { .. } | Error::Damaged { .. } => COLEX_DAMAGED,
            Error::Unsupported { .. } => COLEX_UNSUPPORTED,
            Error::WrongKind { .. } | Error::NoIds => COLEX_WRONG_KIND,
            Error::OutOfMemory { .. } => COLEX_OUT_OF_MEMORY,
            Error::Stopped => COLEX_STOPPED,
            _ => COLEX_INVALID,
        };
        Self(status, error.to_string())
    }
}

/// The one of `choices` that has the number `code`, which is that of a `what`.
pub fn choose<T: Copy>(what: &str, code: u32, choices: &[(u32, T)]) -> Outcome<T> {
    let choice = choices.iter().find(|&&(known, _)| known == code);
    choice
        .map(|&(_, choice)| choice)
        .ok_or_else(|| Failure(COLEX_INVALID, format!("there is no {what} {code}")))
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the `body` of a function, and keeps the message of a failure or a panic.
pub fn guard(body: impl FnOnce() -> Outcome) -> colex_status {
    let Failure(status, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(status)) => return status,
        Ok(Err(failure)) => failure,
        Err(_) => Failure(COLEX_INTERNAL, "colex has panicked, which is a bug".into()),
    };
    let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
    // While a thread ends, there may be nowhere to keep it.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

/// Describes the last error in this thread. The text lasts until the next one, and is never null.
#[unsafe(no_mangle)]
pub extern "C" fn colex_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
#[test]
fn a_panic_becomes_a_status() {
    assert_eq!(guard(|| panic!("on purpose")) as i32, COLEX_INTERNAL as i32);
    assert!(LAST_ERROR.with_borrow(|message| message.to_string_lossy().contains("panicked")));
}
