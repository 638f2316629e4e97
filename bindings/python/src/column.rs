//! A column of keys or of values that is read without a Python object for each.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowPrimitiveType, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type,
    Int64Type, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, Float64Array, Int64Array, LargeBinaryArray, UInt64Array};
use arrow_schema::DataType;
use colex::Kind;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrow;
use crate::convert::Strings;
use crate::number::Number;

/// What one row of a column holds, unless it is null.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Number(Number),
    String(&'a [u8]),
}

/// Gives the cell in a row of one chunk.
type Reader<'a> = Box<dyn Fn(usize) -> Option<Cell<'a>> + 'a>;

/// Arrow arrays of one type, one after another.
#[pyclass(frozen, module = "colex_trie._native")]
#[derive(Clone)]
pub struct Column {
    chunks: Vec<ArrayRef>,
    /// The kind of a map with such values. There is none if all rows are null.
    kind: Option<Kind>,
}

impl Column {
    pub fn of(array: impl Array + 'static, kind: Kind) -> Self {
        Self { chunks: vec![Arc::new(array)], kind: Some(kind) }
    }

    fn new(data_type: &DataType, chunks: Vec<ArrayRef>) -> PyResult<Self> {
        Ok(Self { chunks, kind: kind_of(data_type)? })
    }

    pub fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    pub fn cells(&self) -> impl Iterator<Item = Option<Cell<'_>>> {
        self.chunks.iter().flat_map(|chunk| (0..chunk.len()).map(reader(chunk)))
    }

    /// Fails unless it holds `strings`, or else numbers. They are to be a `role` such as "key".
    pub fn check_type(&self, strings: Option<Strings>, role: &str) -> PyResult<()> {
        let name = |strings| match strings {
            Some(Strings::Str) => "str",
            Some(Strings::Bytes) => "bytes",
            None => "a number",
        };
        match self.kind.map(Strings::of_kind) {
            Some(found) if found != strings && !self.cells().all(is_missing) => {
                Err(PyTypeError::new_err(format!(
                    "a {role} must be {} here, but in this column each is {}",
                    name(strings),
                    name(found)
                )))
            }
            _ => Ok(()),
        }
    }
}

#[pymethods]
impl Column {
    /// The columns of an Arrow table, or the one of an array.
    #[staticmethod]
    fn from_arrow(source: &Bound<'_, PyAny>) -> PyResult<Vec<Self>> {
        let (data_type, chunks) = arrow::import(source)?;
        let DataType::Struct(fields) = &data_type else {
            return Ok(vec![Self::new(&data_type, chunks)?]);
        };
        if chunks.iter().any(|chunk| chunk.null_count() > 0) {
            return Err(PyValueError::new_err("a row of the table is null"));
        }
        let column =
            |number| chunks.iter().map(move |chunk| chunk.as_struct().column(number).clone());
        let fields = fields.iter().enumerate();
        fields
            .map(|(number, field)| Self::new(field.data_type(), column(number).collect()))
            .collect()
    }

    /// The `data` of a NumPy array in the machine's byte order, whose items have `width` bytes. `code`
    /// is the kind of its dtype, and numbers have eight bytes.
    #[staticmethod]
    fn from_numpy(py: Python<'_>, data: &[u8], code: char, width: usize) -> PyResult<Self> {
        let words = data.as_chunks::<8>().0.iter().copied();
        let items = data.chunks_exact(width.max(1));
        py.detach(|| match code {
            'u' => Ok(Self::of(
                UInt64Array::from_iter_values(words.map(u64::from_ne_bytes)),
                Kind::Map,
            )),
            'i' => {
                let numbers = Int64Array::from_iter_values(words.map(i64::from_ne_bytes));
                Ok(Self::of(numbers, Kind::SignedMap))
            }
            'f' => {
                let numbers = Float64Array::from_iter_values(words.map(f64::from_ne_bytes));
                Ok(Self::of(numbers, Kind::FloatMap))
            }
            'S' => {
                let strings = LargeBinaryArray::from_iter_values(items.map(without_padding));
                Ok(Self::of(strings, Kind::BytesMap))
            }
            _ => Ok(Self::of(encode_characters(items)?, Kind::TextMap)),
        })
    }

    /// The name of the narrowest kind of map that holds it as its values.
    fn value_kind(&self, py: Python<'_>) -> &'static str {
        let is_negative = |cell| matches!(cell, Some(Cell::Number(Number::Integer(..0))));
        colex::names::of_kind(match self.kind {
            Some(Kind::SignedMap) if !py.detach(|| self.cells().any(is_negative)) => Kind::Map,
            kind => kind.unwrap_or(Kind::Map),
        })
    }

    fn __len__(&self) -> usize {
        self.len()
    }

    fn to_list<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let strings = Strings::new(self.kind == Some(Kind::TextMap));
        let are_flags = self.chunks.iter().all(|chunk| *chunk.data_type() == DataType::Boolean);
        let to_object = |cell| match cell {
            None => Ok(py.None().into_bound(py)),
            Some(Cell::String(string)) => strings.decode(py, string),
            Some(Cell::Number(Number::Integer(flag))) if are_flags => {
                (flag != 0).into_bound_py_any(py)
            }
            Some(Cell::Number(Number::Integer(number))) => number.into_bound_py_any(py),
            Some(Cell::Number(Number::Real(number))) => number.into_bound_py_any(py),
        };
        self.cells().map(to_object).collect()
    }

    /// The capsules of a column of answers, which is in one chunk.
    fn capsules<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        let [only] = &self.chunks[..] else {
            return Err(PyValueError::new_err("the column is not one array"));
        };
        arrow::export(py, only)
    }
}

/// Whether `cell` is null or NaN. A column that has nothing else is read as floats, whatever it was meant to hold.
fn is_missing(cell: Option<Cell<'_>>) -> bool {
    cell.is_none_or(|cell| matches!(cell, Cell::Number(Number::Real(number)) if number.is_nan()))
}

fn kind_of(data_type: &DataType) -> PyResult<Option<Kind>> {
    use DataType as T;
    Ok(Some(match data_type {
        T::Null => return Ok(None),
        T::Dictionary(_, values) => return kind_of(values),
        T::Utf8 | T::LargeUtf8 | T::Utf8View => Kind::TextMap,
        T::Binary | T::LargeBinary | T::BinaryView | T::FixedSizeBinary(_) => Kind::BytesMap,
        T::Boolean | T::UInt8 | T::UInt16 | T::UInt32 | T::UInt64 => Kind::Map,
        T::Int8 | T::Int16 | T::Int32 | T::Int64 => Kind::SignedMap,
        T::Float16 | T::Float32 | T::Float64 => Kind::FloatMap,
        _ => {
            let problem = format!("a column must hold strings or numbers, not {data_type}");
            return Err(PyTypeError::new_err(problem));
        }
    }))
}

/// The reader of an `array` whose type [`kind_of`] has accepted.
fn reader(array: &dyn Array) -> Reader<'_> {
    use DataType as T;
    let nulls = array.nulls();
    let read: Reader<'_> = match array.data_type() {
        T::Utf8 => strings(array.as_string::<i32>(), |all, row| all.value(row).as_bytes()),
        T::LargeUtf8 => strings(array.as_string::<i64>(), |all, row| all.value(row).as_bytes()),
        T::Utf8View => strings(array.as_string_view(), |all, row| all.value(row).as_bytes()),
        T::Binary => strings(array.as_binary::<i32>(), |all, row| all.value(row)),
        T::LargeBinary => strings(array.as_binary::<i64>(), |all, row| all.value(row)),
        T::BinaryView => strings(array.as_binary_view(), |all, row| all.value(row)),
        T::FixedSizeBinary(_) => strings(array.as_fixed_size_binary(), |all, row| all.value(row)),
        T::Boolean => {
            let flags = array.as_boolean();
            Box::new(|row| Some(Cell::Number(Number::Integer(flags.value(row).into()))))
        }
        T::UInt8 => numbers::<UInt8Type, _>(array, Number::Integer),
        T::UInt16 => numbers::<UInt16Type, _>(array, Number::Integer),
        T::UInt32 => numbers::<UInt32Type, _>(array, Number::Integer),
        T::UInt64 => numbers::<UInt64Type, _>(array, Number::Integer),
        T::Int8 => numbers::<Int8Type, _>(array, Number::Integer),
        T::Int16 => numbers::<Int16Type, _>(array, Number::Integer),
        T::Int32 => numbers::<Int32Type, _>(array, Number::Integer),
        T::Int64 => numbers::<Int64Type, _>(array, Number::Integer),
        T::Float16 => numbers::<Float16Type, _>(array, Number::Real),
        T::Float32 => numbers::<Float32Type, _>(array, Number::Real),
        T::Float64 => numbers::<Float64Type, _>(array, Number::Real),
        T::Dictionary(..) if !array.as_any_dictionary().values().is_empty() => {
            let categories = array.as_any_dictionary();
            let (numbers, category) = (categories.normalized_keys(), reader(categories.values()));
            Box::new(move |row| category(numbers[row]))
        }
        _ => Box::new(|_| None),
    };
    match nulls {
        Some(nulls) => Box::new(move |row| nulls.is_valid(row).then(|| read(row)).flatten()),
        None => read,
    }
}

fn strings<'a, A>(array: &'a A, get: impl Fn(&'a A, usize) -> &'a [u8] + 'a) -> Reader<'a> {
    Box::new(move |row| Some(Cell::String(get(array, row))))
}

fn numbers<'a, T, Wide>(array: &'a dyn Array, number: fn(Wide) -> Number) -> Reader<'a>
where
    T: ArrowPrimitiveType,
    Wide: From<T::Native> + 'a,
{
    let values = array.as_primitive::<T>().values();
    Box::new(move |row| Some(Cell::Number(number(values[row].into()))))
}

/// NumPy fills up a short string with zeros.
fn without_padding<T: Default + PartialEq>(item: &[T]) -> &[T] {
    let padding = item.iter().rev().take_while(|&unit| *unit == T::default()).count();
    &item[..item.len() - padding]
}

/// The bytes of NumPy's strings, whose `items` have four bytes for each character.
fn encode_characters<'a>(items: impl Iterator<Item = &'a [u8]>) -> PyResult<LargeBinaryArray> {
    let mut all = arrow_array::builder::LargeBinaryBuilder::new();
    let mut string = Vec::new();
    for item in items {
        string.clear();
        for &unit in without_padding(item.as_chunks::<4>().0) {
            let unit = u32::from_ne_bytes(unit);
            match (char::from_u32(unit), unit) {
                (Some(character), _) => string.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                // This is how `surrogateescape` has a byte that is not UTF-8.
                (None, 0xdc80..=0xdcff) => string.push(unit as u8),
                (None, _) => {
                    return Err(PyValueError::new_err(format!("U+{unit:X} is no character")));
                }
            }
        }
        all.append_value(&string);
    }
    Ok(all.finish())
}
