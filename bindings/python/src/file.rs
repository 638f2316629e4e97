//! Opening files.

use std::path::PathBuf;

use colex::{AnyDictionary, OpenOptions, marisa};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList};

use crate::convert::path_of;
use crate::error::to_python;
use crate::long_call::released;

/// The labels of a marisa trie share their bytes, so that a small file could have a key of any length.
const LONGEST_MARISA_KEY: usize = 256 << 20;

/// A dictionary that has been opened or built, and is not yet a `Set` or a `Map`.
#[pyclass(frozen, module = "colex_trie._native")]
pub struct File(pub AnyDictionary<'static>);

fn open_options(checksums: bool, temporary_memory: Option<usize>) -> OpenOptions {
    let options = OpenOptions::new().checksums(checksums);
    match temporary_memory {
        Some(bytes) => options.temporary_memory(bytes),
        None => options,
    }
}

#[pymethods]
impl File {
    /// Maps the file at `path`.
    #[staticmethod]
    fn open(
        py: Python<'_>,
        #[pyo3(from_py_with = path_of)] path: PathBuf,
        checksums: bool,
        temporary_memory: Option<usize>,
    ) -> PyResult<Self> {
        let open = move || open_options(checksums, temporary_memory).open(path)?.try_into();
        released(py, checksums, open)?.map(Self).map_err(to_python)
    }

    /// Reads `data` without copying it.
    #[staticmethod]
    fn frombytes(
        py: Python<'_>,
        data: PyBackedBytes,
        checksums: bool,
        temporary_memory: Option<usize>,
    ) -> PyResult<Self> {
        let open = move || open_options(checksums, temporary_memory).open_bytes(data)?.try_into();
        py.detach(open).map(Self).map_err(to_python)
    }

    /// "set", or what the keys map to.
    #[getter]
    fn kind(&self) -> &'static str {
        colex::names::of_kind(self.0.container().kind())
    }
}

/// Reads the marisa trie that `data` starts with. Returns its keys in marisa's order, each with its id,
/// and the number of its bytes.
#[pyfunction]
pub fn read_marisa<'py>(py: Python<'py>, data: &[u8]) -> PyResult<(Bound<'py, PyList>, usize)> {
    let (mut keys, len) =
        marisa::Keys::at_the_start(data, LONGEST_MARISA_KEY).map_err(to_python)?;
    let entries = PyList::empty(py);
    while let Some(key) = keys.next_key().map_err(to_python)? {
        py.check_signals()?;
        entries.append((PyBytes::new(py, key), keys.id()))?;
    }
    Ok((entries, len))
}
