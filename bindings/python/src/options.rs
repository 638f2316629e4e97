//! The options of a build.

use colex::BuildOptions;
use pyo3::prelude::*;

use crate::convert::path_of;
use crate::error::to_python;

/// How to build a dictionary.
#[pyclass(frozen, module = "colex_trie._native")]
pub struct Options {
    pub build: BuildOptions,
    pub has_weights: bool,
}

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, preset = None, width = None, ids = true, counts = None, word_index = None, one_part = None, weights = false, duplicates = "reject", threads = None, memory = None, temp_dir = None))]
    #[allow(clippy::too_many_arguments, reason = "Python names them")]
    fn new(
        preset: Option<&str>,
        width: Option<u32>,
        ids: bool,
        counts: Option<bool>,
        word_index: Option<bool>,
        one_part: Option<bool>,
        weights: bool,
        duplicates: &str,
        threads: Option<usize>,
        memory: Option<u64>,
        temp_dir: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut options = BuildOptions::new()
            .duplicates(colex::names::duplicates(duplicates).map_err(to_python)?)
            .ids(ids)
            .weights(weights)
            .threads(threads.unwrap_or(0));
        if let Some(preset) = preset {
            options = options.preset(colex::names::preset(preset).map_err(to_python)?);
        }
        if let Some(width) = width {
            options = options.width(width);
        }
        if let Some(counts) = counts {
            options = options.counts(counts);
        }
        if let Some(word_index) = word_index {
            options = options.word_index(word_index);
        }
        if let Some(one_part) = one_part {
            options = options.one_part(one_part);
        }
        if let Some(memory) = memory {
            options = options.memory(memory);
        }
        if let Some(directory) = temp_dir {
            options = options.temp_dir(path_of(&directory)?);
        }
        Ok(Self { build: options, has_weights: weights })
    }
}
