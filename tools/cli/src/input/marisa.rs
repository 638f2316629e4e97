//! The keys of a marisa trie, and the entries of a map of the Python package marisa-trie.

use std::io::Read;

use anyhow::{Result, bail, ensure};
use colex::marisa::{Keys, VALUE_SEPARATOR};

use super::limits::{Limits, Size, memory_advice};
use super::reader::Reader;
use super::{Column, Record, quote};

/// Reads the file that `reader` has. Returns a warning, if there is one.
pub fn read(
    reader: Reader<'_>,
    limits: Limits,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<Option<&'static str>> {
    ensure!(
        columns.iter().all(|column| column.numbers.is_none()),
        "the values in a marisa trie are not numbers; use --values bytes or text"
    );
    let file = read_whole(reader, limits)?;
    let mut keys = Keys::new(&file, limits.record)?;
    let explain = |error| match error {
        colex::Error::TooLarge { .. } => limits.too_long(),
        other => other.into(),
    };
    let mut has_keys = false;
    let mut all_have_values = true;
    while let Some(bytes) = keys.next_key().map_err(explain)? {
        let separator = memchr::memchr(VALUE_SEPARATOR, bytes);
        has_keys = true;
        all_have_values &= separator.is_some();
        let fields = match separator {
            _ if columns.len() == 1 => [0..bytes.len(), 0..0],
            Some(at) => [0..at, at + 1..bytes.len()],
            None => bail!(
                "the key {} has no byte 0xff, and so no value; read a set without --values",
                quote(bytes)
            ),
        };
        each(Record::new(bytes, &fields[..columns.len()], Record::NO_LINE))?;
    }
    Ok((has_keys && all_have_values && columns.len() == 1).then_some(
        "every key has the byte 0xff, after which marisa-trie keeps a value; --values bytes or \
         text reads a map",
    ))
}

/// A trie cannot be read as a stream.
fn read_whole(mut reader: Reader<'_>, limits: Limits) -> Result<Vec<u8>> {
    let most = limits.unpacking.unwrap_or(u64::MAX);
    let mut file = Vec::new();
    reader.by_ref().take(most).read_to_end(&mut file)?;
    let len = file.len() as u64 + std::io::copy(&mut reader, &mut std::io::sink())?;
    ensure!(
        len <= most,
        "a marisa trie is read whole, and this one has {}, where --memory leaves {}; {}",
        Size(len),
        Size(most),
        memory_advice(len)
    );
    Ok(file)
}
