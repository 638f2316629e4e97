//! The lazy iterator behind every query with many answers.
//!
//! It takes answers from the library in chunks that grow, without the interpreter's lock, and makes
//! Python objects of them one at a time.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, TryLockError};

use colex::{AnyDictionary, AnyValue, Entries, Entry, Meter};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::convert::{Strings, value_to_python};
use crate::watch::Watch;

/// The most keys in a chunk, and how many times as many each has as the one before.
const LARGEST_CHUNK: usize = 1024;
const GROWTH: usize = 10;

/// What stands beside a key in an answer.
#[derive(Clone, Copy)]
pub enum Detail {
    Nothing,
    /// After it.
    Distance(u32),
    Id(u64),
    /// Before it: where it starts and ends in a text.
    Place(usize, usize),
}

/// A key with one of its values.
#[derive(Clone)]
struct Answer<'d> {
    /// Where the key is among those of its chunk.
    key: Range<usize>,
    detail: Detail,
    value: AnyValue<'d>,
    /// Whether it has a further value of the answer before it.
    repeats_key: bool,
}

#[derive(Default)]
pub struct Chunk<'d> {
    keys: Vec<u8>,
    answers: Vec<Answer<'d>>,
    taken: usize,
}

impl<'d> Chunk<'d> {
    /// Adds an answer for each of the `values` of `key`.
    #[inline]
    pub fn push(&mut self, key: &[u8], detail: Detail, values: impl Iterator<Item = AnyValue<'d>>) {
        self.keys.extend_from_slice(key);
        let key = self.keys.len() - key.len()..self.keys.len();
        for (number, value) in values.enumerate() {
            self.answers.push(Answer { key: key.clone(), detail, value, repeats_key: number > 0 });
        }
    }

    #[inline]
    pub fn push_entry(&mut self, entry: &AnyEntry<'_, 'd>, detail: Detail) {
        self.push(entry.key(), detail, entry.each_value().map(|one| one.value()));
    }
}

/// Adds the next answer to a chunk, or says that there is none.
pub type Source<'d> = Box<dyn FnMut(&mut Chunk<'d>) -> bool + Send + 'd>;

pub type AnyEntry<'k, 'd> = Entry<'k, 'd, AnyValue<'static>>;

/// The source of `entries`, each with its `detail`.
pub fn source<'d>(
    mut entries: impl Entries<'d, AnyValue<'static>> + Send + 'd,
    detail: fn(&AnyEntry<'_, 'd>) -> Detail,
) -> Source<'d> {
    Box::new(move |chunk| {
        entries.next_entry().map(|entry| chunk.push_entry(&entry, detail(&entry))).is_some()
    })
}

/// What a query borrows: its dictionary, and a text.
pub type Borrowed = (AnyDictionary<'static>, Vec<u8>);

struct Running<'d> {
    source: Source<'d>,
    chunk: Chunk<'d>,
}

self_cell::self_cell!(
    struct Query {
        owner: Borrowed,
        #[not_covariant]
        dependent: Running,
    }
);

/// Which answers an iterator yields, and with what.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Keys,
    KeyForEachValue,
    KeysAndValues,
}

/// What an iterator needs to know besides its query.
pub struct Settings {
    pub keys: Strings,
    /// The most answers that it takes from the query.
    pub limit: Option<usize>,
    pub watch: Watch,
}

struct State {
    /// Absent once it has ended.
    query: Option<Query>,
    /// The answers that may still be taken from the source, and those in the next chunk.
    left: usize,
    chunk_len: usize,
    shown: Shown,
}

/// A lazy iterator over the answers to a query. It keeps its dictionary's file open until it ends.
#[pyclass(frozen, generic, module = "colex_trie")]
pub struct Results {
    state: Mutex<State>,
    keys: Strings,
    watch: Watch,
}

impl Results {
    /// The answers of the query that `start` starts.
    pub fn new(
        py: Python<'_>,
        borrowed: Borrowed,
        Settings { keys, limit, watch }: Settings,
        start: impl for<'d> FnOnce(&'d Borrowed, &Meter) -> colex::Result<Source<'d>> + Send,
    ) -> PyResult<Self> {
        let query = watch.run(py, |meter| {
            Query::try_new(borrowed, |borrowed| {
                Ok(Running { source: start(borrowed, meter)?, chunk: Chunk::default() })
            })
        })?;
        let state = State {
            query: Some(query),
            left: limit.unwrap_or(usize::MAX),
            // Whoever sets a limit mostly wants that many.
            chunk_len: limit.unwrap_or(1).min(GROWTH),
            shown: Shown::Keys,
        };
        Ok(Self { state: Mutex::new(state), keys, watch })
    }

    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(PyValueError::new_err("the iterator is already executing"))
            }
        }
    }

    fn refill(&self, py: Python<'_>, state: &mut State) -> PyResult<()> {
        // `list(results)` runs no Python code, which would otherwise see the signal.
        py.check_signals()?;
        let Some(query) = &mut state.query else { return Ok(()) };
        let wanted = state.chunk_len.min(state.left);
        let mut found = 0;
        let outcome = self.watch.run(py, |_| {
            query.with_dependent_mut(|_, Running { source, chunk }| {
                chunk.keys.clear();
                chunk.answers.clear();
                chunk.taken = 0;
                found = (0..wanted).take_while(|_| source(chunk)).count();
            });
            Ok(())
        });
        match outcome {
            // The answers that came in time are yielded first. The next refill raises the error again.
            Err(error) if found > 0 && error.is_instance_of::<PyTimeoutError>(py) => {
                state.left -= found;
                return Ok(());
            }
            other => other?,
        }
        state.left = if found < wanted { 0 } else { state.left - found };
        state.chunk_len = LARGEST_CHUNK.min(GROWTH * state.chunk_len);
        Ok(())
    }

    /// The next answer in the chunk, if it has one.
    #[inline]
    fn take<'py>(&self, py: Python<'py>, state: &mut State) -> PyResult<Option<Bound<'py, PyAny>>> {
        let shown = state.shown;
        let with_values = shown == Shown::KeysAndValues;
        let Some(query) = &mut state.query else { return Ok(None) };
        query.with_dependent_mut(|_, Running { chunk, .. }| {
            let Answer { key, detail, value, .. } = loop {
                let Some(answer) = chunk.answers.get(chunk.taken) else { return Ok(None) };
                chunk.taken += 1;
                if !answer.repeats_key || shown != Shown::Keys {
                    break answer.clone();
                }
            };
            let key = self.keys.decode(py, &chunk.keys[key])?;
            let mut fields = match detail {
                Detail::Nothing if with_values => {
                    return (key, value_to_python(py, value)?).into_bound_py_any(py).map(Some);
                }
                Detail::Nothing => return Ok(Some(key)),
                Detail::Distance(distance) => vec![key, distance.into_bound_py_any(py)?],
                Detail::Id(id) => vec![key, id.into_bound_py_any(py)?],
                Detail::Place(start, end) => {
                    vec![start.into_bound_py_any(py)?, end.into_bound_py_any(py)?, key]
                }
            };
            if with_values {
                fields.push(value_to_python(py, value)?);
            }
            Ok(Some(PyTuple::new(py, fields)?.into_any()))
        })
    }
}

#[pymethods]
impl Results {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut state = self.state()?;
        loop {
            match self.take(py, &mut state)? {
                Some(answer) => return Ok(Some(answer)),
                None if state.left > 0 => self.refill(py, &mut state)?,
                None => {
                    // The file can be closed now.
                    state.query = None;
                    return Ok(None);
                }
            }
        }
    }

    /// Makes each further answer end in its key's value, and returns this iterator.
    ///
    /// A key alone becomes `(key, value)`, and one with several values comes once for each. In a set
    /// the value is `None`.
    fn with_values(this: Bound<'_, Self>) -> PyResult<Bound<'_, Self>> {
        this.get().state()?.shown = Shown::KeysAndValues;
        Ok(this)
    }

    /// Makes each further key come once for each of its values, and returns this iterator.
    fn _for_each_value(this: Bound<'_, Self>) -> PyResult<Bound<'_, Self>> {
        this.get().state()?.shown = Shown::KeyForEachValue;
        Ok(this)
    }
}
