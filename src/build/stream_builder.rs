//! Building from sorted keys to any writer that can seek.

use std::io::{Seek, Write};
use std::{fmt, marker::PhantomData};

use super::BuildOptions;
use super::input::{Weighted, failed_before};
use super::parts::{Budget, Partitioner, PartsWriter};
use crate::{AnyValue, Error, Kind, Result, Value};

/// Builds a dictionary from keys in byte order, and writes it to any `Write + Seek` target.
///
/// It holds only the [parts](BuildOptions::one_part) that it is working on, so the dictionary can be
/// far larger than memory. It has to seek because the file's header has the checksums of all the rest.
/// The file starts wherever the writer stands, and is not valid until [`finish`](Self::finish) returns.
///
/// If your keys are not sorted, or you are writing to a path, use a [`FileBuilder`](super::FileBuilder).
///
/// ```
/// use colex::{BuildOptions, Map, StreamBuilder};
///
/// let output = std::io::Cursor::new(Vec::new());
/// let mut builder = StreamBuilder::<u64, _>::new(output, BuildOptions::new())?;
/// builder.insert_entry("Danube", 2850)?;
/// builder.insert_entry("Rhine", 1233)?;
/// let bytes = builder.finish()?.into_inner();
/// assert_eq!(Map::from_bytes(bytes)?.get("Rhine"), Some(1233));
/// # Ok::<(), colex::Error>(())
/// ```
pub struct StreamBuilder<V, W> {
    /// It is absent after an error.
    partitioner: Option<Partitioner<'static, W>>,
    kind: Kind,
    options: BuildOptions,
    insertions: u64,
    value_bytes: Vec<u8>,
    value: PhantomData<fn() -> V>,
}

impl<V: Value, W: Write + Seek> StreamBuilder<V, W> {
    /// Starts a dictionary at the current position of `writer`.
    pub fn new(writer: W, options: BuildOptions) -> Result<Self> {
        let kind = V::KIND.unwrap_or(Kind::Set);
        options.check(kind)?;
        let writer = PartsWriter::new(writer, "the output".into(), kind).at_current_position()?;
        let budget = Budget::new(kind, &options);
        Ok(Self {
            partitioner: Some(Partitioner::new(kind, budget, options.clone(), writer)),
            kind,
            options,
            insertions: 0,
            value_bytes: Vec::new(),
            value: PhantomData,
        })
    }

    /// Adds `key` with `value`. It fails if `key` comes before the previous key in byte order.
    /// After an error, every further call fails.
    pub fn insert_entry(&mut self, key: impl AsRef<[u8]>, value: V::Ref<'_>) -> Result<()> {
        self.insert_weighted(key, value, AnyValue::None)
    }

    /// Adds an entry with a weight. See [`Builder::insert_weighted`](super::Builder::insert_weighted).
    pub fn insert_weighted<'w>(
        &mut self,
        key: impl AsRef<[u8]>,
        value: V::Ref<'_>,
        weight: impl Into<AnyValue<'w>>,
    ) -> Result<()> {
        self.push(key.as_ref(), value.into(), weight.into())
            .inspect_err(|_| self.partitioner = None)
    }

    fn push(&mut self, key: &[u8], value: AnyValue<'_>, weight: AnyValue<'_>) -> Result<()> {
        let partitioner = self.partitioner.as_mut().ok_or_else(failed_before)?;
        if let Some(last) = partitioner.last_key().filter(|&last| key < last) {
            return Err(Error::invalid(format!(
                "the keys are not in byte order: \"{}\" came after \"{}\"; sort them, or use a \
                 FileBuilder",
                String::from_utf8_lossy(key),
                String::from_utf8_lossy(last),
            )));
        }
        let entry = Weighted::as_given(self.kind, key, value, weight, &self.options)?;
        partitioner.push(key, entry.plain(&mut self.value_bytes), Some(self.insertions))?;
        self.insertions += 1;
        Ok(())
    }

    /// Writes the rest of the file, flushes the writer, and returns it. It stands at the end of the file.
    pub fn finish(self) -> Result<W> {
        let (writer, _) = self.partitioner.ok_or_else(failed_before)?.finish(&mut |_| {})?;
        Ok(writer)
    }
}

impl<W: Write + Seek> StreamBuilder<(), W> {
    /// Adds `key` to the set. See [`insert_entry`](Self::insert_entry).
    pub fn insert(&mut self, key: impl AsRef<[u8]>) -> Result<()> {
        self.insert_entry(key, ())
    }
}

impl<V, W> fmt::Debug for StreamBuilder<V, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamBuilder")
            .field("insertions", &self.insertions)
            .finish_non_exhaustive()
    }
}
