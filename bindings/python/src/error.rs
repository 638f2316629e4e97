//! The library's errors as Python's exceptions.

use colex::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyOverflowError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    colex_trie,
    DamagedFileError,
    PyValueError,
    "The bytes are not a colex file, or break a rule of its format."
);

pub fn to_python(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io { path, cause, .. } => match cause.raw_os_error() {
            // Python picks the subclass, such as `FileNotFoundError`, by the number.
            Some(number) if cfg!(unix) => {
                let text = cause.to_string();
                let text = text.split(" (os error").next().unwrap_or_default().to_owned();
                PyOSError::new_err((number, text, path.into_os_string()))
            }
            _ => std::io::Error::new(cause.kind(), message).into(),
        },
        Error::NotColex { .. } | Error::Damaged { .. } => DamagedFileError::new_err(message),
        Error::Overflow { .. } => PyOverflowError::new_err(message),
        Error::OutOfMemory { .. } => {
            PyMemoryError::new_err(format!("{message}; pass memory= to build()"))
        }
        Error::ConflictingValues { .. } => {
            PyValueError::new_err(format!("{message}; choose with duplicates="))
        }
        _ => PyValueError::new_err(message),
    }
}
