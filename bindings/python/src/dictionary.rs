//! A dictionary and its queries.

use std::borrow::Cow;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::path::PathBuf;

use colex::{AnyDictionary, AnyValue, OpenOptions, Query};
use pyo3::exceptions::{PyIndexError, PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict, PyInt};

use crate::convert::{Strings, kind_name, preset_named, value_to_python};
use crate::error::to_python;
use crate::long_call::{interruptible, released};
use crate::results::{Borrowed, Detail, Results, Source, source};

type Object<'py> = Bound<'py, PyAny>;

/// A search of a dictionary with more trie nodes can take over a second to find one answer.
const QUICKLY_SEARCHED: u64 = 1 << 24;
/// The keys of a batch lookup that are looked up between two looks for signals.
const BATCH: usize = 4096;

/// A dictionary that has been opened or built, and is not yet a `Set` or a `Map`.
#[pyclass(frozen, module = "colex_trie._native")]
pub struct File(pub AnyDictionary<'static>);

#[pymethods]
impl File {
    /// Maps the file at `path`.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, checksums: bool) -> PyResult<Self> {
        let open = move || OpenOptions::new().checksums(checksums).open(path)?.try_into();
        released(py, checksums, open)?.map(Self).map_err(to_python)
    }

    /// Reads `data` without copying it.
    #[staticmethod]
    fn frombytes(py: Python<'_>, data: PyBackedBytes, checksums: bool) -> PyResult<Self> {
        let open = move || OpenOptions::new().checksums(checksums).open_bytes(data)?.try_into();
        py.detach(open).map(Self).map_err(to_python)
    }

    /// "set", or what the keys map to.
    #[getter]
    fn kind(&self) -> &'static str {
        kind_name(self.0.container().kind())
    }
}

/// What sets and maps have in common, as far as it is native.
#[pyclass(frozen, subclass, generic, module = "colex_trie._native")]
pub struct Dictionary {
    pub inner: AnyDictionary<'static>,
    keys: Strings,
    is_large: bool,
}

/// A condition of a query: the name of a method of `Query`, its text, and a distance.
type Condition<'py> = (String, Object<'py>, u32);

/// An entry of a search box: its key, value, weight and highlights.
type Match<'py> = (Object<'py>, Object<'py>, Object<'py>, Vec<(usize, usize)>);

/// The options of a query.
#[derive(FromPyObject, Clone, Copy)]
struct Flags {
    ignore_case: bool,
    ignore_accents: bool,
    loose: bool,
    swaps: bool,
    whole_words: bool,
}

impl Dictionary {
    fn encode<'o>(&self, text: &'o Object<'_>) -> PyResult<Cow<'o, [u8]>> {
        self.keys.encode(text, "key or a pattern")
    }

    /// What `look_up` finds for `key`. Like Python's own sets, a dictionary lacks what is of another type.
    #[inline]
    fn find<T>(&self, key: &Object<'_>, look_up: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        look_up(&self.keys.encode(key, "key").ok()?)
    }

    fn results(
        &self,
        text: Vec<u8>,
        (limit, is_search): (Option<usize>, bool),
        start: impl for<'d> FnOnce(&'d Borrowed) -> colex::Result<Source<'d>>,
    ) -> PyResult<Results> {
        Results::new(
            (self.inner.clone(), text),
            (self.keys, limit, is_search && self.is_large),
            start,
        )
    }

    fn query(&self, conditions: &[Condition<'_>], flags: Flags) -> PyResult<Query> {
        let mut query = Query::new()
            .ignore_case(flags.ignore_case)
            .ignore_accents(flags.ignore_accents)
            .loose(flags.loose)
            .swaps(flags.swaps)
            .whole_words(flags.whole_words);
        for (name, text, distance) in conditions {
            query = match &**name {
                "regex" => query.regex(text.extract::<&str>()?),
                "after" => query.after(self.encode(text)?),
                "equals" => query.equals(self.encode(text)?),
                "contains" => query.contains(self.encode(text)?),
                "starts_with" => query.starts_with(self.encode(text)?),
                "ends_with" => query.ends_with(self.encode(text)?),
                "prefix_of" => query.prefix_of(self.encode(text)?),
                "suffix_of" => query.suffix_of(self.encode(text)?),
                "lacks" => query.lacks(self.encode(text)?),
                "boundary" => query.boundary(self.encode(text)?),
                "contains_near" => query.contains_near(self.encode(text)?, *distance),
                "glob" => query.glob(self.encode(text)?),
                "near" => query.near(self.encode(text)?, *distance),
                "starts_near" => query.starts_near(self.encode(text)?, *distance),
                _ => return Err(PyValueError::new_err(format!("there is no condition {name:?}"))),
            };
        }
        Ok(query)
    }

    /// Calls `look_up` with batches of `keys`, and gives `None` for a key of another type.
    fn look_up_all<T: Send>(
        &self,
        keys: &Object<'_>,
        look_up: impl Fn(&[&[u8]]) -> colex::Result<Vec<Option<T>>> + Sync,
    ) -> PyResult<Vec<Option<T>>> {
        let py = keys.py();
        let mut all = Vec::new();
        for batch in keys.try_iter()?.collect::<PyResult<Vec<_>>>()?.chunks(BATCH) {
            py.check_signals()?;
            let encoded = Vec::from_iter(batch.iter().map(|key| self.keys.encode(key, "key").ok()));
            let asked = Vec::from_iter(encoded.iter().flatten().map(|key| &**key));
            let mut found = py.detach(|| look_up(&asked)).map_err(to_python)?.into_iter();
            all.extend(encoded.iter().map(|key| key.as_ref().and_then(|_| found.next()?)));
        }
        Ok(all)
    }
}

fn missing(key: &Object<'_>) -> PyErr {
    PyKeyError::new_err((key.clone().unbind(),))
}

#[pymethods]
impl Dictionary {
    #[new]
    fn new(file: &File, text_keys: bool) -> Self {
        let is_large = file.0.stats().trie_nodes > QUICKLY_SEARCHED;
        Self { inner: file.0.clone(), keys: Strings::new(text_keys), is_large }
    }

    fn __len__(&self) -> usize {
        usize::try_from(self.inner.len()).unwrap_or(usize::MAX)
    }

    fn __contains__(&self, key: &Object<'_>) -> bool {
        self.find(key, |key| self.inner.contains(key).then_some(())).is_some()
    }

    fn __iter__(&self) -> PyResult<Results> {
        self.results(Vec::new(), (None, false), |(dictionary, _)| {
            Ok(source(dictionary.iter(), |_| Detail::Nothing))
        })
    }

    /// Returns the id of `key`: its rank in byte order, from 0. Raises `KeyError` if it is absent.
    fn id(&self, key: &Object<'_>) -> PyResult<u64> {
        self.find(key, |key| self.inner.id(key).transpose())
            .ok_or_else(|| missing(key))?
            .map_err(to_python)
    }

    /// Returns the key with `id`. Raises `IndexError` if there is none.
    fn key<'py>(&self, id: &Object<'py>) -> PyResult<Object<'py>> {
        let number = match id.extract::<u64>() {
            Err(_) if id.is_instance_of::<PyInt>() => u64::MAX,
            number => number?,
        };
        let key = self.inner.key(number).map_err(to_python)?;
        self.keys.decode(
            id.py(),
            &key.ok_or_else(|| PyIndexError::new_err(format!("no key has the id {id}")))?,
        )
    }

    /// Returns the id of each of `keys`, or `None` where it is absent.
    fn ids(&self, keys: &Object<'_>) -> PyResult<Vec<Option<u64>>> {
        self.look_up_all(keys, |batch| Ok(self.inner.id_many(batch)?.collect()))
    }

    /// Tells of each of `keys` whether it is there.
    fn contains_many(&self, keys: &Object<'_>) -> PyResult<Vec<bool>> {
        let found = self.look_up_all(keys, |batch| Ok(self.inner.get_many(batch).collect()))?;
        Ok(found.iter().map(Option::is_some).collect())
    }

    /// Tells whether some key starts with `prefix`.
    fn has_prefix(&self, prefix: &Object<'_>) -> PyResult<bool> {
        Ok(self.inner.has_prefix(self.encode(prefix)?))
    }

    /// Tells whether some key contains `pattern`, without finding any.
    fn has_substring(&self, pattern: &Object<'_>) -> PyResult<bool> {
        Ok(self.inner.substring(&self.encode(pattern)?).exists())
    }

    /// Returns the number of trie nodes, that is of distinct prefixes of keys, that end in `pattern`.
    fn count_nodes(&self, pattern: &Object<'_>) -> PyResult<u64> {
        let py = pattern.py();
        let dictionary = self.inner.clone();
        let pattern = self.encode(pattern)?.into_owned();
        released(py, self.is_large, move || dictionary.substring(&pattern).count_nodes())
    }

    /// Returns how often `pattern` occurs in all keys, overlapping occurrences included.
    fn count_occurrences(&self, pattern: &Object<'_>) -> PyResult<u64> {
        let py = pattern.py();
        let dictionary = self.inner.clone();
        let pattern = self.encode(pattern)?.into_owned();
        released(py, self.is_large, move || dictionary.substring(&pattern).count_occurrences())
    }

    /// Yields the distinct prefixes of keys that end in `pattern`, in no particular order.
    fn nodes(&self, pattern: &Object<'_>) -> PyResult<Results> {
        self.results(self.encode(pattern)?.into(), (None, false), |(dictionary, pattern)| {
            let mut nodes = dictionary.substring(pattern).nodes();
            let mut prefix = Vec::new();
            Ok(Box::new(move |chunk| {
                let is_found = nodes.next_prefix(&mut prefix);
                if is_found {
                    chunk.push(
                        &prefix,
                        Detail::Nothing,
                        dictionary.get(&prefix).unwrap_or(AnyValue::None),
                    );
                }
                is_found
            }))
        })
    }

    /// Returns the file as `bytes`, which `frombytes` reads.
    fn tobytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.inner.container().as_bytes())
    }

    /// Writes the file to `path`, all or nothing. Whoever has the old file open carries on with that.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.inner.save(path)).map_err(to_python)
    }

    /// Checks every rule of the format, and raises `DamagedFileError` for the first that is broken.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let dictionary = self.inner.clone();
        interruptible(py, move |_| dictionary.verify())?.map_err(to_python)
    }

    /// Returns the counts that describe it: keys, values, trie nodes, states, parts, bytes and others.
    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stats = self.inner.stats();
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
            ("bytes", self.inner.container().as_bytes().len() as u64),
            ("flat_bytes", stats.flat_bytes),
        ] {
            counts.set_item(name, count)?;
        }
        counts.set_item("has_counts", stats.has_counts)?;
        Ok(counts)
    }

    #[getter]
    fn _kind(&self) -> &'static str {
        kind_name(self.inner.container().kind())
    }

    #[getter]
    fn _text_keys(&self) -> bool {
        self.keys == Strings::Str
    }

    /// The file's header, whose checksum covers those of all its sections.
    #[getter]
    fn _header(&self) -> &[u8] {
        self.inner.container().as_bytes().get(..32).unwrap_or_default()
    }

    fn _unpack(&self, py: Python<'_>, preset: &str) -> PyResult<File> {
        let preset = preset_named(preset)?;
        let dictionary = self.inner.clone();
        interruptible(py, move |_| dictionary.unpack_as(preset))?.map(File).map_err(to_python)
    }

    /// Returns the value of `key`. Of several it is the first. Raises `KeyError` if it is absent.
    fn _value<'py>(&self, key: &Object<'py>) -> PyResult<Object<'py>> {
        value_to_python(
            key.py(),
            self.find(key, |key| self.inner.get(key)).ok_or_else(|| missing(key))?,
        )
    }

    /// Returns the value of `key`, or `default` if it is absent.
    #[pyo3(signature = (key, default = None))]
    fn _get<'py>(
        &self,
        key: &Object<'py>,
        default: Option<Object<'py>>,
    ) -> PyResult<Option<Object<'py>>> {
        match self.find(key, |key| self.inner.get(key)) {
            Some(value) => value_to_python(key.py(), value).map(Some),
            None => Ok(default),
        }
    }

    fn _get_all<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let values = self.find(key, |key| Some(self.inner.get_all(key)));
        values.into_iter().flatten().map(|value| value_to_python(key.py(), value)).collect()
    }

    fn _get_weights<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let values = self.find(key, |key| Some(self.inner.get_all(key).with_weights()));
        values.into_iter().flatten().map(|(_, weight)| value_to_python(key.py(), weight)).collect()
    }

    fn _get_many<'py>(
        &self,
        keys: &Object<'py>,
        default: Object<'py>,
    ) -> PyResult<Vec<Object<'py>>> {
        let found = self.look_up_all(keys, |batch| Ok(self.inner.get_many(batch).collect()))?;
        let to_object = |value: Option<_>| {
            value.map_or_else(|| Ok(default.clone()), |value| value_to_python(keys.py(), value))
        };
        found.into_iter().map(to_object).collect()
    }

    /// The keys that start with `prefix`, from `start` on and before `stop`, or up to it if that `is_included`.
    fn _list(
        &self,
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
        self.results(owned(prefix)?.unwrap_or_default(), (None, false), |(dictionary, prefix)| {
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
                chunk.push(entry.key(), detail, entry.value());
                true
            }))
        })
    }

    /// The keys that are prefixes of `text`, shortest first.
    fn _prefixes<'py>(&self, text: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let encoded = self.encode(text)?;
        self.inner
            .prefixes_of(&encoded)
            .map(|entry| self.keys.decode(text.py(), entry.key()))
            .collect()
    }

    /// The bytes by which the trie goes on from `prefix`.
    fn _labels(&self, prefix: &[u8]) -> Vec<u8> {
        let children =
            self.inner.root().descend(prefix).into_iter().flat_map(|node| node.children());
        children.filter_map(|child| child.label()).collect()
    }

    /// The keys that meet `conditions`, in an `order`: "key", "length", "value", "distance", or
    /// "suggestion", which also gives the distance.
    fn _find(
        &self,
        py: Python<'_>,
        conditions: Vec<Condition<'_>>,
        flags: Flags,
        order: &str,
        limit: Option<usize>,
    ) -> PyResult<Results> {
        let query = self.query(&conditions, flags)?;
        py.detach(|| {
            self.results(Vec::new(), (limit, true), |(dictionary, _)| {
                Ok(match order {
                    "key" => source(dictionary.find(&query)?, |_| Detail::Nothing),
                    "length" => source(dictionary.affixes(&query)?, |_| Detail::Nothing),
                    "value" => source(dictionary.highest(&query)?, |_| Detail::Nothing),
                    "distance" => source(dictionary.nearest(&query)?, |_| Detail::Nothing),
                    _ => source(dictionary.nearest(&query)?, |entry| {
                        Detail::Distance(entry.distance())
                    }),
                })
            })
        })
    }

    fn _count(
        &self,
        py: Python<'_>,
        conditions: Vec<Condition<'_>>,
        flags: Flags,
    ) -> PyResult<usize> {
        let dictionary = self.inner.clone();
        let query = self.query(&conditions, flags)?;
        released(py, self.is_large, move || dictionary.find(&query).map(Iterator::count))?
            .map_err(to_python)
    }

    /// Some `places` among the entries of a search box: key, value, weight and highlights.
    fn _typeahead<'py>(
        &self,
        text: &Object<'py>,
        places: (usize, usize),
    ) -> PyResult<Vec<Match<'py>>> {
        let (py, typed) = (text.py(), self.encode(text)?);
        let search = || {
            let mut entries = self.inner.typeahead(&typed, &Query::new())?;
            let mut found = Vec::new();
            for place in 0..places.1 {
                let Some(entry) = entries.next_entry() else { break };
                if place >= places.0 {
                    found.push((
                        entry.key().to_vec(),
                        entry.value(),
                        entry.weight(),
                        entry.highlights(),
                    ));
                }
            }
            Ok(found)
        };
        let mut matches = Vec::new();
        for (key, value, weight, highlights) in py.detach(search).map_err(to_python)? {
            let indices = (self.keys == Strings::Str).then(|| character_indices(&key));
            let index = |byte: usize| indices.as_ref().map_or(byte, |indices| indices[byte]);
            let highlights = highlights.iter().map(|bytes| (index(bytes.start), index(bytes.end)));
            let [value, weight] = [value, weight].map(|value| value_to_python(py, value));
            matches.push((self.keys.decode(py, &key)?, value?, weight?, highlights.collect()));
        }
        Ok(matches)
    }

    fn _scan(&self, text: &Object<'_>, flags: Flags, longest: bool) -> PyResult<Results> {
        let query = self.query(&[], flags)?;
        let text = self.encode(text)?.into_owned();
        let indices =
            (self.keys == Strings::Str && !text.is_ascii()).then(|| character_indices(&text));
        let may_take_long = text.len() as u64 > QUICKLY_SEARCHED / 8;
        Results::new(
            (self.inner.clone(), text),
            (self.keys, None, may_take_long),
            |(dictionary, text)| {
                let scan = dictionary.scan(text, &query)?;
                let mut scan = if longest { scan.longest() } else { scan };
                Ok(Box::new(move |chunk| {
                    let Some(found) = scan.next() else { return false };
                    let index =
                        |byte: usize| indices.as_ref().map_or(byte, |indices| indices[byte]);
                    let place = Detail::Place(index(found.range().start), index(found.range().end));
                    chunk.push(found.entry().key(), place, found.entry().value());
                    true
                }))
            },
        )
    }
}

/// For each byte of `text`, and for its end, the index in the `str` that it was encoded from.
fn character_indices(text: &[u8]) -> Vec<usize> {
    let mut indices = Vec::with_capacity(text.len() + 1);
    let mut index = 0;
    for chunk in text.utf8_chunks() {
        for len in
            chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
        {
            indices.resize(indices.len() + len, index);
            index += 1;
        }
    }
    indices.push(index);
    indices
}
