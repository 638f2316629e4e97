//! Looking up many keys at once, without the interpreter's lock and on several cores.

use std::num::NonZero;

use arrow_array::builder::{LargeBinaryBuilder, LargeStringBuilder};
use arrow_array::{Float64Array, Int64Array, UInt64Array};
use colex::{AnyValue, Kind};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::column::{Cell, Column};
use crate::convert::Strings;
use crate::error::to_python;

/// The keys that a thread looks up between two looks for signals. Fewer are not worth starting one.
const KEYS_OF_A_THREAD: usize = 1 << 14;
const MOST_THREADS: usize = 8;

/// The keys of a batch: a `Column`, or any iterable.
#[derive(FromPyObject)]
pub struct Batch<'py> {
    keys: Bound<'py, PyAny>,
    /// Tells whether an object that is not a string is a missing value, such as `None` or NaN.
    is_missing: Bound<'py, PyAny>,
    /// Whether the answers are to be a `Column`.
    pub is_arrow: bool,
}

type LookUp<'f, T> = &'f (dyn Fn(&[&[u8]]) -> colex::Result<Vec<Option<T>>> + Sync);

impl Batch<'_> {
    /// What `look_up` finds for each key. A missing value is an absent key.
    pub fn find<T: Send>(
        &self,
        strings: Strings,
        look_up: LookUp<'_, T>,
    ) -> PyResult<Vec<Option<T>>> {
        let py = self.keys.py();
        if let Ok(column) = self.keys.cast::<Column>() {
            let column = column.get();
            column.check_type(Some(strings), "key")?;
            let key = |cell| if let Some(Cell::String(key)) = cell { Some(key) } else { None };
            return in_rounds(py, &py.detach(|| Vec::from_iter(column.cells().map(key))), look_up);
        }
        let objects = self.keys.try_iter()?.collect::<PyResult<Vec<_>>>()?;
        let mut encoded = Vec::with_capacity(objects.len());
        for key in &objects {
            encoded.push(match strings.encode(key, "key") {
                Err(_) if self.is_missing.call1((key,))?.is_truthy()? => None,
                key => Some(key?),
            });
        }
        in_rounds(py, &Vec::from_iter(encoded.iter().map(Option::as_deref)), look_up)
    }
}

fn in_rounds<T: Send>(
    py: Python<'_>,
    keys: &[Option<&[u8]>],
    look_up: LookUp<'_, T>,
) -> PyResult<Vec<Option<T>>> {
    let threads = match keys.len() > KEYS_OF_A_THREAD {
        true => std::thread::available_parallelism().map_or(1, NonZero::get).min(MOST_THREADS),
        false => 1,
    };
    let mut all = Vec::with_capacity(keys.len());
    for round in keys.chunks(threads * KEYS_OF_A_THREAD) {
        py.check_signals()?;
        for answers in py.detach(|| side_by_side(round, look_up)) {
            all.extend(answers.map_err(to_python)?);
        }
    }
    Ok(all)
}

/// The answers for each thread's share of `keys`. The calling thread takes the first.
fn side_by_side<T: Send>(
    keys: &[Option<&[u8]>],
    look_up: LookUp<'_, T>,
) -> Vec<colex::Result<Vec<Option<T>>>> {
    let answer = |share: &[Option<&[u8]>]| {
        let mut found = look_up(&Vec::from_iter(share.iter().flatten().copied()))?.into_iter();
        Ok(share.iter().map(|key| key.and_then(|_| found.next()?)).collect())
    };
    std::thread::scope(|scope| {
        let mut shares = keys.chunks(KEYS_OF_A_THREAD);
        let first = shares.next().unwrap_or_default();
        let start =
            |share| (share, std::thread::Builder::new().spawn_scoped(scope, move || answer(share)));
        let others = Vec::from_iter(shares.map(start));
        let mut all = vec![answer(first)];
        for (share, thread) in others {
            // A share whose thread could not be started is looked up here.
            all.push(
                thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| answer(share)),
            );
        }
        all
    })
}

/// The `values` of a map of `kind` as an Arrow array.
pub fn column_of<'d>(
    values: impl Iterator<Item = Option<AnyValue<'d>>>,
    kind: Kind,
) -> PyResult<Column> {
    macro_rules! numbers {
        ($array:ty, $variant:ident, $number:ident => $native:expr) => {{
            let number = |value| {
                if let Some(AnyValue::$variant($number)) = value { Some($native) } else { None }
            };
            Column::of(<$array>::from_iter(values.map(number)), kind)
        }};
    }
    let mut buffer = Vec::new();
    Ok(match kind {
        Kind::Map => numbers!(UInt64Array, Unsigned, number => number),
        Kind::SignedMap => numbers!(Int64Array, Signed, number => number),
        Kind::FloatMap => numbers!(Float64Array, Float, number => number.get()),
        Kind::BytesMap => {
            let mut strings = LargeBinaryBuilder::new();
            values.for_each(|value| strings.append_option(bytes_of(value, &mut buffer)));
            Column::of(strings.finish(), kind)
        }
        _ => {
            let mut strings = LargeStringBuilder::new();
            for value in values {
                let text = bytes_of(value, &mut buffer).map(str::from_utf8).transpose();
                let problem = "a value is not UTF-8, as the strings of Arrow have to be";
                strings.append_option(text.map_err(|_| PyValueError::new_err(problem))?);
            }
            Column::of(strings.finish(), kind)
        }
    })
}

fn bytes_of<'b>(value: Option<AnyValue<'b>>, buffer: &'b mut Vec<u8>) -> Option<&'b [u8]> {
    match value? {
        AnyValue::Bytes(bytes) => Some(bytes),
        AnyValue::Text(text) => {
            text.decode_into(buffer);
            Some(buffer)
        }
        _ => None,
    }
}
