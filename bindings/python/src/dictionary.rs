//! A dictionary and its queries.

use std::borrow::Cow;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::path::PathBuf;

use arrow_array::{BooleanArray, UInt64Array};
use colex::{AnyDictionary, AnyValue, AutocompleteOptions, Kind, Meter, Query};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyKeyError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict, PyInt};

use crate::batch::{Batch, column_of};
use crate::column::Column;
use crate::convert::{Strings, character_indices, path_of, value_to_python};
use crate::error::to_python;
use crate::file::File;
use crate::long_call::interruptible;
use crate::matches::{MatchFields, OwnedMatch};
use crate::number::Number;
use crate::query::{Condition, Flags, query_of};
use crate::results::{Borrowed, Detail, Results, Settings, Source, source};
use crate::watch::Watch;

type Object<'py> = Bound<'py, PyAny>;

/// What sets and maps have in common, as far as it is native.
#[pyclass(subclass, generic, module = "colex_trie._native")]
pub struct Dictionary {
    /// Absent once it has been closed.
    file: Option<AnyDictionary<'static>>,
    keys: Strings,
}

impl Dictionary {
    #[inline]
    pub fn inner(&self) -> PyResult<&AnyDictionary<'static>> {
        self.file.as_ref().ok_or_else(|| PyValueError::new_err("the dictionary is closed"))
    }

    fn encode<'o>(&self, text: &'o Object<'_>) -> PyResult<Cow<'o, [u8]>> {
        self.keys.encode(text, "key or a pattern")
    }

    /// What `look_up` finds for `key`. Like Python's own sets, a dictionary lacks what is of another type.
    #[inline]
    fn find<'d, T>(
        &'d self,
        key: &Object<'_>,
        look_up: impl FnOnce(&'d AnyDictionary<'static>, &[u8]) -> Option<T>,
    ) -> PyResult<Option<T>> {
        let dictionary = self.inner()?;
        Ok(self.keys.encode(key, "key").ok().and_then(|key| look_up(dictionary, &key)))
    }

    /// Runs `work` on the dictionary without the interpreter's lock, for at most `timeout` seconds.
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        work: impl FnOnce(&AnyDictionary<'static>, &Meter) -> colex::Result<T> + Send,
    ) -> PyResult<T> {
        let dictionary = self.inner()?;
        Watch::start(timeout)?.run(py, |meter| work(dictionary, meter))
    }

    fn matches<'py>(
        &self,
        py: Python<'py>,
        matches: Vec<OwnedMatch>,
    ) -> PyResult<Vec<MatchFields<'py>>> {
        matches.iter().map(|found| found.to_python(py, self.keys)).collect()
    }

    /// All answers of a query that may borrow `text`.
    fn listing(
        &self,
        py: Python<'_>,
        text: Vec<u8>,
        watch: Watch,
        start: impl for<'d> FnOnce(&'d Borrowed, &Meter) -> colex::Result<Source<'d>> + Send,
    ) -> PyResult<Results> {
        let settings = Settings { keys: self.keys, limit: None, watch };
        Results::new(py, (self.inner()?.clone(), text), settings, start)
    }
}

fn missing(key: &Object<'_>) -> PyErr {
    PyKeyError::new_err((key.clone().unbind(),))
}

#[pymethods]
impl Dictionary {
    #[new]
    fn new(file: &File, text_keys: bool) -> Self {
        Self { file: Some(file.0.clone()), keys: Strings::new(text_keys) }
    }

    fn _close(this: &Bound<'_, Self>) -> PyResult<()> {
        let in_use = |_| PyRuntimeError::new_err("the dictionary is in use, and cannot be closed");
        this.try_borrow_mut().map_err(in_use)?.file = None;
        Ok(())
    }

    /// Whether `close` has been called.
    #[getter]
    fn closed(&self) -> bool {
        self.file.is_none()
    }

    fn _file(&self) -> PyResult<File> {
        self.inner().cloned().map(File)
    }

    fn __len__(&self) -> PyResult<usize> {
        Ok(usize::try_from(self.inner()?.len()).unwrap_or(usize::MAX))
    }

    fn __contains__(&self, key: &Object<'_>) -> PyResult<bool> {
        Ok(self.find(key, |dictionary, key| dictionary.contains(key).then_some(()))?.is_some())
    }

    fn __iter__(&self, py: Python<'_>) -> PyResult<Results> {
        self.listing(py, Vec::new(), Watch::default(), |(dictionary, _), _| {
            Ok(source(dictionary.iter(), |_| Detail::Nothing))
        })
    }

    /// Returns the id of `key`: its rank in byte order, from 0. Raises `KeyError` if it is absent.
    fn id(&self, key: &Object<'_>) -> PyResult<u64> {
        self.find(key, |dictionary, key| dictionary.id(key).transpose())?
            .ok_or_else(|| missing(key))?
            .map_err(to_python)
    }

    /// Returns the key with `id`. Raises `IndexError` if there is none.
    fn key<'py>(&self, id: &Object<'py>) -> PyResult<Object<'py>> {
        let number = match id.extract::<u64>() {
            Err(_) if id.is_instance_of::<PyInt>() => u64::MAX,
            number => number?,
        };
        let key = self.inner()?.key(number).map_err(to_python)?;
        self.keys.decode(
            id.py(),
            &key.ok_or_else(|| PyIndexError::new_err(format!("no key has the id {id}")))?,
        )
    }

    fn _ids<'py>(&self, py: Python<'py>, batch: Batch<'py>) -> PyResult<Object<'py>> {
        let dictionary = self.inner()?;
        let ids = batch.find(self.keys, &|keys| Ok(dictionary.id_many(keys)?.collect()))?;
        if !batch.is_arrow {
            return ids.into_bound_py_any(py);
        }
        py.detach(|| Column::of(UInt64Array::from(ids), Kind::Map)).into_bound_py_any(py)
    }

    fn _contains_many<'py>(&self, py: Python<'py>, batch: Batch<'py>) -> PyResult<Object<'py>> {
        let dictionary = self.inner()?;
        let values = batch.find(self.keys, &|keys| Ok(dictionary.get_many(keys).collect()))?;
        let found = Vec::from_iter(values.iter().map(Option::is_some));
        if !batch.is_arrow {
            return found.into_bound_py_any(py);
        }
        Column::of(BooleanArray::from(found), Kind::Map).into_bound_py_any(py)
    }

    /// Tells whether some key starts with `prefix`.
    fn has_prefix(&self, prefix: &Object<'_>) -> PyResult<bool> {
        Ok(self.inner()?.has_prefix(self.encode(prefix)?))
    }

    /// Tells whether some key contains `pattern`, without finding any.
    fn has_substring(&self, pattern: &Object<'_>) -> PyResult<bool> {
        Ok(self.inner()?.substring(&self.encode(pattern)?).exists())
    }

    /// Returns the number of trie nodes, that is of distinct prefixes of keys, that end in `pattern`.
    #[pyo3(signature = (pattern, *, timeout = None))]
    fn count_nodes(&self, pattern: &Object<'_>, timeout: Option<f64>) -> PyResult<u64> {
        let text = self.encode(pattern)?;
        self.run(pattern.py(), timeout, |all, meter| {
            Ok(all.substring(&text).meter(meter).count_nodes())
        })
    }

    /// Returns how often `pattern` occurs in all keys, overlapping occurrences included.
    #[pyo3(signature = (pattern, *, timeout = None))]
    fn count_occurrences(&self, pattern: &Object<'_>, timeout: Option<f64>) -> PyResult<u64> {
        let text = self.encode(pattern)?;
        self.run(pattern.py(), timeout, |all, meter| {
            Ok(all.substring(&text).meter(meter).count_occurrences())
        })
    }

    /// Yields the distinct prefixes of keys that end in `pattern`, in no particular order.
    #[pyo3(signature = (pattern, *, timeout = None))]
    fn nodes(&self, pattern: &Object<'_>, timeout: Option<f64>) -> PyResult<Results> {
        let (text, watch) = (self.encode(pattern)?.into(), Watch::start(timeout)?);
        self.listing(pattern.py(), text, watch, |(dictionary, pattern), meter| {
            let mut nodes = dictionary.substring(pattern).meter(meter).nodes();
            let mut prefix = Vec::new();
            Ok(Box::new(move |chunk| {
                let is_found = nodes.next_prefix(&mut prefix);
                if is_found {
                    let mut values = dictionary.get_all(&prefix);
                    let first = values.next().unwrap_or(AnyValue::None);
                    chunk.push(&prefix, Detail::Nothing, [first].into_iter().chain(values));
                }
                is_found
            }))
        })
    }

    /// Returns the file as `bytes`, which `frombytes` reads.
    fn tobytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, self.inner()?.container().as_bytes()))
    }

    /// Writes the file to `path`, all or nothing. Whoever has the old file open carries on with that.
    fn save(&self, py: Python<'_>, #[pyo3(from_py_with = path_of)] path: PathBuf) -> PyResult<()> {
        let dictionary = self.inner()?;
        py.detach(|| dictionary.save(path)).map_err(to_python)
    }

    /// Checks every rule of the format, and raises `DamagedFileError` for the first that is broken.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let dictionary = self.inner()?.clone();
        interruptible(py, move |_| dictionary.verify())?.map_err(to_python)
    }

    /// Returns the counts that describe it: keys, values, trie nodes, states, parts, bytes and others.
    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stats = self.inner()?.stats();
        let counts = PyDict::new(py);
        for (name, count) in [
            ("keys", stats.keys),
            ("values", stats.values),
            ("longest_key", stats.longest_key),
            ("trie_nodes", stats.trie_nodes),
            ("states", stats.states),
            ("edges", stats.edges),
            ("width", stats.width),
            ("parts", stats.parts),
            ("bytes", self.inner()?.container().as_bytes().len() as u64),
            ("flat_bytes", stats.flat_bytes),
        ] {
            counts.set_item(name, count)?;
        }
        counts.set_item("has_ids", self.inner()?.has_ids())?;
        counts.set_item("has_counts", stats.has_counts)?;
        counts.set_item("has_word_index", stats.has_word_index)?;
        counts.set_item("one_part", stats.one_part)?;
        if let Some(records) = stats.records {
            counts.set_item("records", records)?;
        }
        Ok(counts)
    }

    /// The preset that it was built with. Files from version 0.1.1 and before do not say.
    #[getter]
    fn preset(&self) -> PyResult<Option<&'static str>> {
        Ok(self.inner()?.stats().preset.map(colex::names::of_preset))
    }

    #[getter]
    fn _kind(&self) -> PyResult<&'static str> {
        Ok(colex::names::of_kind(self.inner()?.container().kind()))
    }

    #[getter]
    fn _has_weights(&self) -> PyResult<bool> {
        Ok(self.inner()?.has_weights())
    }

    #[getter]
    fn _text_keys(&self) -> bool {
        self.keys == Strings::Str
    }

    /// The file's header, whose checksum covers those of all its sections.
    #[getter]
    fn _header(&self) -> PyResult<&[u8]> {
        Ok(self.inner()?.container().as_bytes().get(..32).unwrap_or_default())
    }

    fn _unpack(&self, py: Python<'_>, preset: &str) -> PyResult<File> {
        let preset = colex::names::preset(preset).map_err(to_python)?;
        let dictionary = self.inner()?.clone();
        interruptible(py, move |_| dictionary.unpack_as(preset))?.map(File).map_err(to_python)
    }

    /// Returns the value of `key`. Of several it is the first. Raises `KeyError` if it is absent.
    fn _value<'py>(&self, key: &Object<'py>) -> PyResult<Object<'py>> {
        value_to_python(
            key.py(),
            self.find(key, |dictionary, key| dictionary.get(key))?.ok_or_else(|| missing(key))?,
        )
    }

    /// Returns the value of `key`, or `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn _get<'py>(
        &self,
        key: &Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        match self.find(key, |dictionary, key| dictionary.get(key))? {
            Some(value) => value_to_python(key.py(), value).map(Some),
            None => Ok(default),
        }
    }

    fn _get_all<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let values = self.find(key, |dictionary, key| Some(dictionary.get_all(key)))?;
        values.into_iter().flatten().map(|value| value_to_python(key.py(), value)).collect()
    }

    fn _get_weights<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let values =
            self.find(key, |dictionary, key| Some(dictionary.get_all(key).with_weights()))?;
        values.into_iter().flatten().map(|(_, weight)| value_to_python(key.py(), weight)).collect()
    }

    fn _get_many<'py>(&self, batch: Batch<'py>, default: Object<'py>) -> PyResult<Object<'py>> {
        let (py, dictionary) = (default.py(), self.inner()?);
        let found = batch.find(self.keys, &|keys| Ok(dictionary.get_many(keys).collect()))?;
        if !batch.is_arrow {
            let to_object = |value: Option<_>| {
                value.map_or_else(|| Ok(default.clone()), |value| value_to_python(py, value))
            };
            let objects = found.into_iter().map(to_object).collect::<PyResult<Vec<_>>>()?;
            return objects.into_bound_py_any(py);
        }
        let kind = dictionary.container().kind();
        let string;
        let default = match Strings::of_kind(kind) {
            _ if default.is_none() => None,
            None => Some(Number::from_python(&default, kind)?.to_value(kind)?),
            Some(strings) => {
                string = strings.encode(&default, "default")?;
                Some(AnyValue::Bytes(&string))
            }
        };
        let values = found.into_iter().map(|value| value.or(default));
        py.detach(|| column_of(values, kind))?.into_bound_py_any(py)
    }

    /// The keys that start with `prefix`, from `start` on and before `stop`, or up to it if that `is_included`.
    fn _list(
        &self,
        py: Python<'_>,
        prefix: Option<Object<'_>>,
        bounds: (Option<Object<'_>>, Option<Object<'_>>, bool),
        reverse: bool,
        with_ids: bool,
    ) -> PyResult<Results> {
        let (start, stop, is_included) = bounds;
        let owned = |key: Option<Object<'_>>| {
            key.map(|key| Ok::<_, PyErr>(self.encode(&key)?.into_owned())).transpose()
        };
        let upper = owned(stop)?.map_or(Unbounded, if is_included { Included } else { Excluded });
        let bounds = (owned(start)?.map_or(Unbounded, Included), upper);
        let prefix = owned(prefix)?.unwrap_or_default();
        self.listing(py, prefix, Watch::default(), move |(dictionary, prefix), _| {
            let mut keys = dictionary.range(bounds).within_prefix(prefix);
            Ok(Box::new(move |chunk| {
                let Some(entry) =
                    (if reverse { keys.next_back_entry() } else { keys.next_entry() })
                else {
                    return false;
                };
                let detail = if with_ids {
                    entry.id().map_or(Detail::Nothing, Detail::Id)
                } else {
                    Detail::Nothing
                };
                chunk.push_entry(&entry, detail);
                true
            }))
        })
    }

    /// The keys that are prefixes of `text`, shortest first.
    fn _prefixes<'py>(&self, text: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let encoded = self.encode(text)?;
        self.inner()?
            .prefixes_of(&encoded)
            .map(|entry| self.keys.decode(text.py(), entry.key()))
            .collect()
    }

    /// The bytes by which the trie goes on from `prefix`.
    fn _labels(&self, prefix: &[u8]) -> PyResult<Vec<u8>> {
        let children =
            self.inner()?.root().descend(prefix).into_iter().flat_map(|node| node.children());
        Ok(children.filter_map(|child| child.label()).collect())
    }

    /// The keys that meet `conditions`, in an `order`: "key", "length", "value", "distance", or
    /// "suggestion", which also gives the distance.
    fn _find(
        &self,
        py: Python<'_>,
        conditions: Vec<Condition<'_>>,
        flags: Flags,
        order: String,
        limit: Option<usize>,
    ) -> PyResult<Results> {
        let query = query_of(&conditions, flags, self.keys)?;
        let settings = Settings { keys: self.keys, limit, watch: Watch::start(flags.timeout)? };
        Results::new(py, (self.inner()?.clone(), Vec::new()), settings, |(dictionary, _), meter| {
            let query = query.meter(meter);
            Ok(match &*order {
                "key" => source(dictionary.find(&query)?, |_| Detail::Nothing),
                "length" => source(dictionary.affixes(&query)?, |_| Detail::Nothing),
                "value" => source(dictionary.highest(&query)?, |_| Detail::Nothing),
                "distance" => source(dictionary.nearest(&query)?, |_| Detail::Nothing),
                _ => {
                    source(dictionary.nearest(&query)?, |entry| Detail::Distance(entry.distance()))
                }
            })
        })
    }

    fn _count(
        &self,
        py: Python<'_>,
        conditions: Vec<Condition<'_>>,
        flags: Flags,
    ) -> PyResult<u64> {
        let query = query_of(&conditions, flags, self.keys)?;
        self.run(py, flags.timeout, |dictionary, meter| dictionary.count_keys(&query.meter(meter)))
    }

    /// Some `places` among the results of `typeahead`.
    fn _typeahead<'py>(
        &self,
        text: &Object<'py>,
        places: (usize, usize),
        timeout: Option<f64>,
    ) -> PyResult<Vec<MatchFields<'py>>> {
        let typed = self.encode(text)?;
        let page = self.run(text.py(), timeout, |dictionary, meter| {
            let mut entries = dictionary.typeahead(&typed, &Query::new().meter(meter))?;
            let all = std::iter::from_fn(|| {
                entries.next_entry().map(|entry| OwnedMatch::of_entry(&entry))
            });
            Ok(all.take(places.1).skip(places.0).collect())
        })?;
        self.matches(text.py(), page)
    }

    /// Some `places` among the results of `autocomplete`. `filters` has each column with its values.
    fn _autocomplete<'py>(
        &self,
        text: &Object<'py>,
        places: (usize, usize),
        timeout: Option<f64>,
        typos: bool,
        filters: Vec<(String, Vec<PyBackedBytes>)>,
    ) -> PyResult<Vec<MatchFields<'py>>> {
        let typed = self.encode(text)?;
        let mut options = AutocompleteOptions::new().typos(typos);
        for (column, values) in filters {
            options = options.filter_any(&column, values);
        }
        let page = self.run(text.py(), timeout, |dictionary, meter| {
            let page = dictionary
                .autocomplete(&typed, &options.meter(meter))?
                .take(places.1)
                .skip(places.0);
            Ok(page.map(|found| OwnedMatch::of(&found)).collect())
        })?;
        self.matches(text.py(), page)
    }

    fn _find_records<'py>(
        &self,
        py: Python<'py>,
        conditions: Vec<Condition<'_>>,
        flags: Flags,
    ) -> PyResult<Vec<MatchFields<'py>>> {
        let query = query_of(&conditions, flags, self.keys)?;
        let records = self.run(py, flags.timeout, |dictionary, meter| {
            Ok(dictionary.find_records(&query.meter(meter))?.iter().map(OwnedMatch::of).collect())
        })?;
        self.matches(py, records)
    }

    fn _scan(&self, text: &Object<'_>, flags: Flags, longest: bool) -> PyResult<Results> {
        let py = text.py();
        let query = query_of(&[], flags, self.keys)?;
        let text = self.encode(text)?.into_owned();
        let indices =
            (self.keys == Strings::Str && !text.is_ascii()).then(|| character_indices(&text));
        self.listing(py, text, Watch::start(flags.timeout)?, |(dictionary, text), meter| {
            let scan = dictionary.scan(text, &query.meter(meter))?;
            let mut scan = if longest { scan.longest() } else { scan };
            Ok(Box::new(move |chunk| {
                let Some(found) = scan.next() else { return false };
                let index = |byte: usize| indices.as_ref().map_or(byte, |indices| indices[byte]);
                let place = Detail::Place(index(found.range().start), index(found.range().end));
                chunk.push_entry(&found.entry(), place);
                true
            }))
        })
    }
}
