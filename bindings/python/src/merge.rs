//! Making one dictionary of several.

use std::path::PathBuf;

use colex::{AnyDictionary, Merge, Merged};
use pyo3::prelude::*;

use crate::convert::path_of;
use crate::dictionary::Dictionary;
use crate::error::to_python;
use crate::long_call::interruptible;
use crate::options::Options;

type Dictionaries<'py> = Vec<PyRef<'py, Dictionary>>;
/// The numbers of some dictionaries, each with a count.
type Losses = Vec<(usize, u64)>;

fn cloned(dictionaries: Dictionaries<'_>) -> PyResult<Vec<AnyDictionary<'static>>> {
    dictionaries.iter().map(|dictionary| dictionary.inner().cloned()).collect()
}

/// Joins `dictionaries`, whose ranges of keys follow one another, in the file at `path`.
#[pyfunction]
pub fn concat(
    py: Python<'_>,
    dictionaries: Dictionaries<'_>,
    #[pyo3(from_py_with = path_of)] path: PathBuf,
) -> PyResult<()> {
    let all = cloned(dictionaries)?;
    interruptible(py, move |_| AnyDictionary::concat(&all, path))?.map_err(to_python)
}

/// A merge that holds its own handles, so that Python's can be closed before a file is replaced.
#[pyclass(module = "colex_trie._native")]
pub struct Merging(Option<Merge<'static>>);

#[pymethods]
impl Merging {
    /// The entries of `first` and of the `union`, whose keys are in all `required` and in no `removed`.
    #[new]
    fn new(
        first: PyRef<'_, Dictionary>,
        union: Dictionaries<'_>,
        required: Dictionaries<'_>,
        removed: Dictionaries<'_>,
        removed_entries: Dictionaries<'_>,
        replace: bool,
        duplicates: Option<&str>,
    ) -> PyResult<Self> {
        let mut merge = Merge::new(first.inner()?).replace(replace);
        merge = cloned(union)?.iter().try_fold(merge, Merge::union).map_err(to_python)?;
        merge = cloned(required)?.iter().fold(merge, Merge::intersection);
        merge = cloned(removed)?.iter().fold(merge, Merge::remove);
        merge = cloned(removed_entries)?
            .iter()
            .try_fold(merge, Merge::remove_entries)
            .map_err(to_python)?;
        if let Some(name) = duplicates {
            merge = merge.duplicates(colex::names::duplicates(name).map_err(to_python)?);
        }
        Ok(Self(Some(merge)))
    }

    /// Writes it to `path`, once. Returns the dictionaries in which keys had several values and were left
    /// with one, each with the values lost. Then the removed ones that took other values with their
    /// keys, each with the number of those keys.
    fn save(
        &mut self,
        py: Python<'_>,
        #[pyo3(from_py_with = path_of)] path: PathBuf,
        options: &Options,
    ) -> PyResult<(Losses, Losses)> {
        let Some(merge) = self.0.take() else { return Ok(Default::default()) };
        let options = options.build.clone();
        let merged = interruptible(py, move |interest| {
            merge.save_with_progress(path, options, |_| interest.or_stop())
        });
        let Merged { collapsed, removed_other_values, .. } = merged?.map_err(to_python)?;
        Ok((
            collapsed.iter().map(|lost| (lost.dictionary, lost.values)).collect(),
            removed_other_values.iter().map(|lost| (lost.dictionary, lost.keys)).collect(),
        ))
    }
}
