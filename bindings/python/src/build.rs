//! Building a dictionary from a Python iterable, or from columns.

use std::ops::Range;

use colex::{AnyBuilder, AnyDictionary, AnyValue, FileBuilder, Kind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::column::{Cell, Column};
use crate::convert::{Strings, path_of};
use crate::error::to_python;
use crate::file::File;
use crate::long_call::{Interest, interruptible};
use crate::number::Number;
use crate::options::Options;

/// The bytes of entries that are handed to the builder at once.
const BATCH_BYTES: usize = 1 << 20;

enum Builder {
    InMemory(Box<AnyBuilder>),
    ToFile(Box<FileBuilder<AnyValue<'static>>>),
}

impl Builder {
    fn new(kind: Kind, options: &Options, path: Option<Bound<'_, PyAny>>) -> PyResult<Self> {
        let options = options.build.clone();
        let Some(path) = path else {
            return Ok(Self::InMemory(AnyBuilder::of_kind(kind, options).into()));
        };
        let builder = FileBuilder::of_kind(kind, path_of(&path)?, options).map_err(to_python)?;
        Ok(Self::ToFile(builder.into()))
    }

    #[inline]
    fn insert(
        &mut self,
        key: &[u8],
        value: AnyValue<'_>,
        weight: AnyValue<'static>,
    ) -> PyResult<()> {
        match self {
            Self::InMemory(builder) => builder.insert_weighted(key, value, weight),
            Self::ToFile(builder) => {
                builder.insert_weighted(key, value, weight).map_err(to_python)?
            }
        }
        Ok(())
    }

    /// Returns the dictionary, unless it is written to a file.
    fn finish(self, interest: &Interest) -> PyResult<Option<AnyDictionary<'static>>> {
        let built = match self {
            Self::InMemory(builder) => {
                builder.build_with_progress(|_| interest.or_stop()).map(Some)
            }
            Self::ToFile(builder) => {
                builder.finish_with_progress(|_| interest.or_stop()).map(|()| None)
            }
        };
        built.map_err(to_python)
    }
}

/// What each entry consists of.
#[derive(Clone, Copy)]
struct Layout {
    kind: Kind,
    keys: Strings,
    has_weights: bool,
}

impl Layout {
    fn new(kind: &str, text_keys: bool, options: &Options) -> PyResult<Self> {
        let (keys, has_weights) = (Strings::new(text_keys), options.has_weights);
        Ok(Self { kind: colex::names::kind(kind).map_err(to_python)?, keys, has_weights })
    }

    /// The number of an entry's fields, and their names.
    fn fields(self) -> (usize, &'static str) {
        match self {
            Self { kind: Kind::Set, .. } => (1, "a key"),
            Self { has_weights: false, .. } => {
                (2, "a key and a value (and with weights=True a weight)")
            }
            Self { has_weights: true, .. } => (3, "a key, a value and a weight"),
        }
    }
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
        let (len, fields) = layout.fields();
        if is_string || entry.len().ok() != Some(len) {
            return Err(PyTypeError::new_err(format!("an entry must be {fields}, not {entry:?}")));
        }
        let key = self.add_string(&keys.encode(&entry.get_item(0)?, "key")?);
        let value = entry.get_item(1)?;
        let value = match Strings::of_kind(kind) {
            Some(strings) => {
                CopiedValue::String(self.add_string(&strings.encode(&value, "value")?))
            }
            None => CopiedValue::Plain(Number::from_python(&value, kind)?.to_value(kind)?),
        };
        let weight = match has_weights {
            true => Number::from_python(&entry.get_item(2)?, Kind::FloatMap)?.to_weight()?,
            false => AnyValue::None,
        };
        self.entries.push((key, value, weight));
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.bytes.len() + size_of_val(&self.entries[..]) >= BATCH_BYTES
    }

    fn insert_into(self, mut builder: Builder) -> PyResult<Builder> {
        for (key, value, weight) in self.entries {
            let value = match value {
                CopiedValue::Plain(value) => value,
                CopiedValue::String(string) => AnyValue::Bytes(&self.bytes[string]),
            };
            builder.insert(&self.bytes[key], value, weight)?;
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
    path: Option<Bound<'_, PyAny>>,
) -> PyResult<Option<File>> {
    let py = entries.py();
    let layout = Layout::new(kind, text_keys, options)?;
    let mut builder = Builder::new(layout.kind, options, path)?;
    let mut batch = Batch::default();
    for entry in entries.try_iter()? {
        batch.add(&entry?, layout)?;
        if batch.is_full() {
            py.check_signals()?;
            let full = std::mem::take(&mut batch);
            builder = interruptible(py, |_| full.insert_into(builder))??;
        }
    }
    Ok(interruptible(py, |interest| batch.insert_into(builder)?.finish(interest))??.map(File))
}

/// Like [`build`], from a column for each field of the entries. They are equally long.
#[pyfunction]
pub fn build_from_columns(
    py: Python<'_>,
    columns: Vec<PyRef<'_, Column>>,
    kind: &str,
    text_keys: bool,
    options: &Options,
    path: Option<Bound<'_, PyAny>>,
) -> PyResult<Option<File>> {
    let layout = Layout::new(kind, text_keys, options)?;
    let (len, fields) = layout.fields();
    if columns.len() != len {
        let problem = format!("an entry must be {fields}, but there are {} columns", columns.len());
        return Err(PyTypeError::new_err(problem));
    }
    let types =
        [(Some(layout.keys), "key"), (Strings::of_kind(layout.kind), "value"), (None, "weight")];
    for (column, (strings, role)) in columns.iter().zip(types) {
        column.check_type(strings, role)?;
    }
    let columns = Vec::from_iter(columns.iter().map(|column| Column::clone(column)));
    let mut builder = Builder::new(layout.kind, options, path)?;
    let built = interruptible(py, move |interest| {
        insert_rows(&columns, layout.kind, &mut builder, interest)?;
        builder.finish(interest)
    });
    Ok(built??.map(File))
}

fn insert_rows(
    columns: &[Column],
    kind: Kind,
    builder: &mut Builder,
    interest: &Interest,
) -> PyResult<()> {
    let mut cells = Vec::from_iter(columns.iter().map(Column::cells));
    for row in 0..columns[0].len() {
        interest.or_stop();
        let (mut key, mut value, mut weight) = (&[][..], AnyValue::None, AnyValue::None);
        for (cells, role) in cells.iter_mut().zip(["key", "value", "weight"]) {
            let missing =
                || PyValueError::new_err(format!("row {row}, counted from 0, has no {role}"));
            match (cells.next().flatten().ok_or_else(missing)?, role) {
                (Cell::String(string), "key") => key = string,
                (Cell::String(string), _) => value = AnyValue::Bytes(string),
                // Only NaN gets past the check of a column's type.
                (Cell::Number(_), "key") => return Err(missing()),
                (Cell::Number(_), "value") if !kind.has_numbers() => return Err(missing()),
                (Cell::Number(number), "value") => value = number.to_value(kind)?,
                (Cell::Number(number), _) => weight = number.to_weight()?,
            }
        }
        builder.insert(key, value, weight)?;
    }
    Ok(())
}
