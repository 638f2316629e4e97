//! Arrays to and from other packages, by Arrow's PyCapsule interface.
//!
//! The safety argument is one: whoever gives a capsule one of these names promises that it holds the
//! struct of Arrow's C interface which has that name, and that this describes its memory truly.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type, to_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{Array, ArrayRef, make_array};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const SCHEMA: &CStr = c"arrow_schema";
const ARRAY: &CStr = c"arrow_array";
const STREAM: &CStr = c"arrow_array_stream";

/// The extension types whose storage is the value itself.
const PLAIN_EXTENSIONS: [&str; 3] = ["arrow.uuid", "arrow.json", "arrow.bool8"];

type Capsule<'py> = Bound<'py, PyCapsule>;

/// The type and the chunks of `source`, which are not copied.
pub fn import(source: &Bound<'_, PyAny>) -> PyResult<(DataType, Vec<ArrayRef>)> {
    if !source.hasattr("__arrow_c_array__")? {
        let capsule: Capsule<'_> = source.call_method0("__arrow_c_stream__")?.extract()?;
        let stream = capsule.pointer_checked(Some(STREAM))?.cast();
        // SAFETY: see the module's documentation. The capsule is left with a released stream.
        let stream = unsafe { FFI_ArrowArrayStream::from_raw(stream.as_ptr()) };
        return source.py().detach(move || read_stream(stream)).map_err(unreadable);
    }
    let (schema, array): (Capsule<'_>, Capsule<'_>) =
        source.call_method0("__arrow_c_array__")?.extract()?;
    let schema = schema.pointer_checked(Some(SCHEMA))?.cast::<FFI_ArrowSchema>();
    let array = array.pointer_checked(Some(ARRAY))?.cast();
    // SAFETY: see the module's documentation. The capsule of the schema lives until this returns.
    let (schema, array) = unsafe { (schema.as_ref(), FFI_ArrowArray::from_raw(array.as_ptr())) };
    let data_type = type_of(schema).map_err(unreadable)?;
    let array = read_array(array, &data_type).map_err(unreadable)?;
    Ok((data_type, vec![array]))
}

/// What `__arrow_c_array__` returns for `array`.
pub fn export<'py>(py: Python<'py>, array: &dyn Array) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
    let (array, schema) = to_ffi(&array.to_data()).map_err(unreadable)?;
    Ok((
        PyCapsule::new_with_value(py, schema, SCHEMA)?,
        PyCapsule::new_with_value(py, array, ARRAY)?,
    ))
}

fn unreadable(error: ArrowError) -> PyErr {
    match error {
        ArrowError::CastError(problem) => PyTypeError::new_err(problem),
        _ => PyValueError::new_err(format!("the Arrow data cannot be read: {error}")),
    }
}

fn type_of(schema: &FFI_ArrowSchema) -> Result<DataType, ArrowError> {
    refuse_extensions(schema)?;
    DataType::try_from(schema)
}

/// The storage of an extension type can mean anything, such as a pointer or the number of a month.
fn refuse_extensions(schema: &FFI_ArrowSchema) -> Result<(), ArrowError> {
    match schema.metadata()?.get("ARROW:extension:name") {
        Some(name) if !PLAIN_EXTENSIONS.contains(&name.as_str()) => Err(ArrowError::CastError(
            format!("a column must hold strings or numbers, not {name}; convert it first"),
        )),
        _ => schema.children().chain(schema.dictionary()).try_for_each(refuse_extensions),
    }
}

fn read_array(array: FFI_ArrowArray, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
    if array.is_released() {
        return Err(ArrowError::CDataInterface("it has been taken already".into()));
    }
    // SAFETY: see the module's documentation.
    let data = unsafe { from_ffi_and_data_type(array, data_type.clone()) }?;
    data.validate()?;
    Ok(make_array(data))
}

/// The crate's own reader takes only streams of tables, and a chunked column is none.
fn read_stream(mut stream: FFI_ArrowArrayStream) -> Result<(DataType, Vec<ArrayRef>), ArrowError> {
    let (Some(get_schema), Some(get_next), Some(_)) =
        (stream.get_schema(), stream.get_next(), stream.release())
    else {
        return Err(ArrowError::CDataInterface("it has been taken already".into()));
    };
    let mut schema = FFI_ArrowSchema::empty();
    // SAFETY: the callback gets its own stream, and room for its answer.
    let status = unsafe { get_schema(&raw mut stream, &raw mut schema) };
    check(status, &mut stream)?;
    let data_type = type_of(&schema)?;
    let mut chunks = Vec::new();
    loop {
        let mut array = FFI_ArrowArray::empty();
        // SAFETY: as above.
        let status = unsafe { get_next(&raw mut stream, &raw mut array) };
        check(status, &mut stream)?;
        if array.is_released() {
            return Ok((data_type, chunks));
        }
        chunks.push(read_array(array, &data_type)?);
    }
}

/// Fails with the message of `stream`, unless the `status` of its last callback is 0.
fn check(status: c_int, stream: &mut FFI_ArrowArrayStream) -> Result<(), ArrowError> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: the callback gets its own stream, and gives null or a string that lasts until its next call.
    let message = stream.get_last_error().and_then(|get_last_error| unsafe {
        let text = get_last_error(stream);
        (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
    });
    Err(ArrowError::CDataInterface(message.unwrap_or_else(|| format!("error {status}"))))
}
