//! Opening an input, and seeing from its first bytes what it is.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::compressed::Compression;
use super::reader::{Reader, starts_with};

/// Files that hold no records as they stand, and what to do about each.
const FOREIGN: &[(&[u8], &str)] = &[
    (
        b"\x89CLX\r\n\x1a\n",
        "a colex file; `colex list` prints its keys and `colex merge` adds to it",
    ),
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive; unpack it"),
    (b"\x04\x22\x4d\x18", "compressed with lz4; pipe it through `lz4 -dc`"),
    (b"LZIP\x01", "compressed with lzip; pipe it through `lzip -dc`"),
    (b"\x1f\x9d\x90", "compressed with compress; pipe it through `gzip -dc`"),
];

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Reader<'static>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    ensure!(!path.is_dir(), "{}: it is a directory; name the files in it", path.display());
    Ok(Box::new(File::open(path).with_context(|| name(path))?))
}

/// The content of `reader`, decompressed if it is compressed.
pub fn unpack(reader: Reader<'_>) -> Result<Reader<'_>> {
    unpack_within(reader, None)
}

/// Like [`unpack`]. Reading fails if decompressing comes to need more than `memory` bytes.
pub fn unpack_within(mut reader: Reader<'_>, memory: Option<u64>) -> Result<Reader<'_>> {
    if let Some(outer) = Compression::of(&mut reader)? {
        reader = outer.decompress(reader, memory);
        if let Some(inner) = Compression::of(&mut reader)? {
            let inner = inner.name();
            let outer = outer.name();
            bail!(
                "it is compressed twice, with {inner} and {outer}; pipe it through `{outer} -dc`"
            );
        }
    }
    for (magic, what) in FOREIGN {
        if starts_with(&mut reader, magic)? {
            bail!("it is {what}");
        }
    }
    Ok(reader)
}

/// The extension of `path` in lower case, other than that of a compressor.
pub fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let unpacked = super::compressed::EXTENSIONS.iter().find_map(|end| name.strip_suffix(end));
    Some(unpacked.unwrap_or(&name).rsplit_once('.')?.1.to_owned())
}
