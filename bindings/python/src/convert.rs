//! Keys and values between Python and Rust.
//!
//! A `str` is stored as UTF-8. Bytes that are not UTF-8 pass through it as Python's own file names
//! do, by the error handler `surrogateescape`.

use std::borrow::Cow;
use std::path::PathBuf;

use colex::{AnyValue, Kind};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

/// The Python type of some strings.
#[derive(Clone, Copy, PartialEq)]
pub enum Strings {
    Str,
    Bytes,
}

impl Strings {
    pub fn new(are_text: bool) -> Self {
        if are_text { Self::Str } else { Self::Bytes }
    }

    /// Those of the values of a map of `kind`, unless it has numbers.
    pub fn of_kind(kind: Kind) -> Option<Self> {
        (!kind.has_numbers()).then(|| Self::new(kind == Kind::TextMap))
    }

    /// The bytes of `object`, which is a `role` such as "key".
    #[inline]
    pub fn encode<'o>(self, object: &'o Bound<'_, PyAny>, role: &str) -> PyResult<Cow<'o, [u8]>> {
        let expected = match self {
            Self::Str => match object.cast::<PyString>() {
                Ok(text) => {
                    return text
                        .to_str()
                        .map(|text| text.as_bytes().into())
                        .or_else(|_| escaped(text));
                }
                Err(_) => "str",
            },
            Self::Bytes => match object.cast::<PyBytes>() {
                Ok(bytes) => return Ok(bytes.as_bytes().into()),
                Err(_) => "bytes",
            },
        };
        Err(PyTypeError::new_err(format!(
            "a {role} must be {expected} here, not {}",
            object.get_type().name()?
        )))
    }

    #[inline]
    pub fn decode<'py>(self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Bytes => Ok(PyBytes::new(py, bytes).into_any()),
            Self::Str => PyString::from_bytes(py, bytes).map(Bound::into_any).or_else(|_| {
                PyBytes::new(py, bytes).call_method1("decode", ("utf-8", "surrogateescape"))
            }),
        }
    }
}

#[cold]
fn escaped<'o>(text: &Bound<'_, PyString>) -> PyResult<Cow<'o, [u8]>> {
    let bytes = text.call_method1("encode", ("utf-8", "surrogateescape"))?;
    Ok(bytes.cast::<PyBytes>()?.as_bytes().to_vec().into())
}

pub fn value_to_python<'py>(py: Python<'py>, value: AnyValue<'_>) -> PyResult<Bound<'py, PyAny>> {
    match value {
        AnyValue::Unsigned(number) => number.into_bound_py_any(py),
        AnyValue::Signed(number) => number.into_bound_py_any(py),
        AnyValue::Float(number) => number.get().into_bound_py_any(py),
        AnyValue::Bytes(bytes) => Strings::Bytes.decode(py, bytes),
        AnyValue::Text(text) => Strings::Str.decode(py, &text.to_vec()),
        _ => Ok(py.None().into_bound(py)),
    }
}

/// A value that does not borrow from its dictionary.
pub enum OwnedValue {
    Plain(AnyValue<'static>),
    String(Strings, Vec<u8>),
}

impl From<AnyValue<'_>> for OwnedValue {
    fn from(value: AnyValue<'_>) -> Self {
        match value {
            AnyValue::Unsigned(number) => Self::Plain(AnyValue::Unsigned(number)),
            AnyValue::Signed(number) => Self::Plain(AnyValue::Signed(number)),
            AnyValue::Float(number) => Self::Plain(AnyValue::Float(number)),
            AnyValue::Bytes(bytes) => Self::String(Strings::Bytes, bytes.to_vec()),
            AnyValue::Text(text) => Self::String(Strings::Str, text.to_vec()),
            _ => Self::Plain(AnyValue::None),
        }
    }
}

impl OwnedValue {
    pub fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Plain(value) => value_to_python(py, *value),
            Self::String(strings, bytes) => strings.decode(py, bytes),
        }
    }
}

/// The path that `object` is: a `str`, `bytes` or `os.PathLike`.
pub fn path_of(object: &Bound<'_, PyAny>) -> PyResult<PathBuf> {
    object.py().import("os")?.call_method1("fsdecode", (object,))?.extract()
}

/// For each byte of `text`, and for its end, the index in the `str` that it was encoded from.
pub fn character_indices(text: &[u8]) -> Vec<usize> {
    let mut indices = Vec::with_capacity(text.len() + 1);
    let mut index = 0;
    for chunk in text.utf8_chunks() {
        for len in
            chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
        {
            indices.resize(indices.len() + len, index);
            index += 1;
        }
    }
    indices.push(index);
    indices
}
