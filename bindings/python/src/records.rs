//! Building a dictionary of records. `_records.py` has picked their fields and encoded them.

use colex::{Kind, RecordBuilder};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::error::to_python;
use crate::file::File;
use crate::long_call::interruptible;
use crate::number::Number;
use crate::options::Options;

/// The same as `Fields` in `_records.py`.
#[derive(FromPyObject)]
struct Fields<'py> {
    name: PyBackedBytes,
    weight: Option<Bound<'py, PyAny>>,
    aliases: Vec<PyBackedBytes>,
    alias_lists: Vec<PyBackedBytes>,
    context: Vec<PyBackedBytes>,
    filters: Vec<(PyBackedStr, Vec<PyBackedBytes>)>,
    values: Vec<(PyBackedStr, PyBackedBytes)>,
}

#[pyfunction]
pub fn build_records(
    records: &Bound<'_, PyAny>,
    alias_separator: &[u8],
    options: &Options,
) -> PyResult<File> {
    let mut builder = RecordBuilder::with_options(options.build.clone());
    for fields in records.try_iter()? {
        let Fields { name, weight, aliases, alias_lists, context, filters, values } =
            fields?.extract()?;
        let mut record = builder.insert(name);
        if let Some(weight) = weight {
            record.weight(Number::from_python(&weight, Kind::FloatMap)?.to_weight()?);
        }
        aliases.iter().for_each(|alias| _ = record.alias(alias));
        alias_lists.iter().for_each(|list| _ = record.aliases(list, alias_separator));
        context.iter().for_each(|text| _ = record.context(text));
        filters.iter().for_each(|(column, values)| _ = record.filter_all(column, values));
        values.iter().for_each(|(column, content)| _ = record.value(column, content));
    }
    let built = interruptible(records.py(), |interest| {
        builder.build_with_progress(|_| interest.or_stop())?.container().clone().try_into()
    });
    built?.map(File).map_err(to_python)
}
