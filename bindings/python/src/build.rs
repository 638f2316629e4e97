//! Building a dictionary from a Python iterable.

use std::ops::Range;
use std::path::PathBuf;

use colex::{AnyBuilder, AnyDictionary, AnyValue, BuildOptions, Duplicates, FileBuilder, Kind};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::convert::{
    Strings, choose, kind_named, number_from_python, preset_named, weight_from_python,
};
use crate::dictionary::{Dictionary, File};
use crate::error::to_python;
use crate::long_call::interruptible;

/// The bytes of entries that are handed to the builder at once.
const BATCH_BYTES: usize = 1 << 20;

/// How to build a dictionary.
#[pyclass(frozen, module = "colex_trie._native")]
pub struct Options {
    build: BuildOptions,
    has_weights: bool,
}

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, preset = "default", width = None, ids = true, counts = None, weights = false, duplicates = "reject", threads = None, memory = None, temp_dir = None))]
    #[allow(clippy::too_many_arguments, reason = "Python names them")]
    fn new(
        preset: &str,
        width: Option<u32>,
        ids: bool,
        counts: Option<bool>,
        weights: bool,
        duplicates: &str,
        threads: Option<usize>,
        memory: Option<u64>,
        temp_dir: Option<PathBuf>,
    ) -> PyResult<Self> {
        use Duplicates::{All, First, Last, Reject, Sum};
        let choices =
            [("reject", Reject), ("first", First), ("last", Last), ("sum", Sum), ("all", All)];
        let mut options = BuildOptions::new()
            .preset(preset_named(preset)?)
            .duplicates(choose("duplicates", duplicates, &choices)?)
            .ids(ids)
            .weights(weights)
            .threads(threads.unwrap_or(0));
        if let Some(width) = width {
            options = options.width(width);
        }
        if let Some(counts) = counts {
            options = options.counts(counts);
        }
        if let Some(memory) = memory {
            options = options.memory(memory);
        }
        if let Some(directory) = temp_dir {
            options = options.temp_dir(directory);
        }
        Ok(Self { build: options, has_weights: weights })
    }
}

enum Builder {
    InMemory(Box<AnyBuilder>),
    ToFile(Box<FileBuilder<AnyValue<'static>>>),
}

/// What each entry consists of.
#[derive(Clone, Copy)]
struct Layout {
    kind: Kind,
    keys: Strings,
    has_weights: bool,
}

/// Entries that have been copied out of Python's objects.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    /// Where each key is within `bytes`, its value, and the weight of that.
    entries: Vec<(Range<usize>, CopiedValue, AnyValue<'static>)>,
}

enum CopiedValue {
    /// A number, or the nothing that a set has.
    Plain(AnyValue<'static>),
    /// Where a string is within the bytes of its batch.
    String(Range<usize>),
}

impl Batch {
    fn add_string(&mut self, string: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(string);
        self.bytes.len() - string.len()..self.bytes.len()
    }

    fn add(&mut self, entry: &Bound<'_, PyAny>, layout: Layout) -> PyResult<()> {
        let Layout { kind, keys, has_weights } = layout;
        if kind == Kind::Set {
            let key = self.add_string(&keys.encode(entry, "key")?);
            self.entries.push((key, CopiedValue::Plain(AnyValue::None), AnyValue::None));
            return Ok(());
        }
        let is_string = entry.is_instance_of::<PyString>() || entry.is_instance_of::<PyBytes>();
        let (len, fields) =
            if has_weights { (3, "a key, a value and a weight") } else { (2, "a key and a value") };
        if is_string || entry.len().ok() != Some(len) {
            return Err(PyTypeError::new_err(format!("an entry must be {fields}, not {entry:?}")));
        }
        let key = self.add_string(&keys.encode(&entry.get_item(0)?, "key")?);
        let value = entry.get_item(1)?;
        let value = if kind.has_numbers() {
            CopiedValue::Plain(number_from_python(kind, &value)?)
        } else {
            let strings = Strings::new(kind == Kind::TextMap);
            CopiedValue::String(self.add_string(&strings.encode(&value, "value")?))
        };
        let weight =
            if has_weights { weight_from_python(&entry.get_item(2)?)? } else { AnyValue::None };
        self.entries.push((key, value, weight));
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.bytes.len() + size_of_val(&self.entries[..]) >= BATCH_BYTES
    }

    fn insert_into(self, mut builder: Builder) -> colex::Result<Builder> {
        for (key, value, weight) in self.entries {
            let key = &self.bytes[key];
            let value = match value {
                CopiedValue::Plain(value) => value,
                CopiedValue::String(string) => AnyValue::Bytes(&self.bytes[string]),
            };
            match &mut builder {
                Builder::InMemory(builder) => builder.insert_weighted(key, value, weight),
                Builder::ToFile(builder) => builder.insert_weighted(key, value, weight)?,
            }
        }
        Ok(builder)
    }
}

/// Builds a dictionary of `kind` from `entries`. With a `path`, it is written there and not returned.
#[pyfunction]
pub fn build(
    entries: &Bound<'_, PyAny>,
    kind: &str,
    text_keys: bool,
    options: &Options,
    path: Option<PathBuf>,
) -> PyResult<Option<File>> {
    let py = entries.py();
    let kind = kind_named(kind)?;
    let layout = Layout { kind, keys: Strings::new(text_keys), has_weights: options.has_weights };
    let options = options.build.clone();
    let mut builder = match path {
        Some(path) => {
            Builder::ToFile(Box::new(FileBuilder::of_kind(kind, path, options).map_err(to_python)?))
        }
        None => Builder::InMemory(Box::new(AnyBuilder::of_kind(kind, options))),
    };
    let mut batch = Batch::default();
    for entry in entries.try_iter()? {
        batch.add(&entry?, layout)?;
        if batch.is_full() {
            py.check_signals()?;
            let full = std::mem::take(&mut batch);
            builder = interruptible(py, |_| full.insert_into(builder))?.map_err(to_python)?;
        }
    }
    let built = interruptible(py, |interest| match batch.insert_into(builder)? {
        Builder::InMemory(builder) => builder.build_with_progress(|_| interest.or_stop()).map(Some),
        Builder::ToFile(builder) => {
            builder.finish_with_progress(|_| interest.or_stop()).map(|()| None)
        }
    });
    Ok(built?.map_err(to_python)?.map(File))
}

/// Joins `dictionaries`, whose ranges of keys follow one another, in the file at `path`.
#[pyfunction]
pub fn concat(
    py: Python<'_>,
    dictionaries: Vec<PyRef<'_, Dictionary>>,
    path: PathBuf,
) -> PyResult<()> {
    let all = Vec::from_iter(dictionaries.iter().map(|dictionary| dictionary.inner.clone()));
    interruptible(py, move |_| AnyDictionary::concat(&all, path))?.map_err(to_python)
}
