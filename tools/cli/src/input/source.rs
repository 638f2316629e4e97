//! Opening an input, and seeing from its first bytes what it is.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use flate2::read::MultiGzDecoder;

pub type Reader<'a> = Box<dyn Read + 'a>;

const GZIP: &[u8] = b"\x1f\x8b\x08";

/// Files that hold no records as they stand, and what to do about each.
const FOREIGN: &[(&[u8], &str)] = &[
    (
        b"\x89CLX\r\n\x1a\n",
        "a colex file; `colex list` prints its keys and `colex merge` adds to it",
    ),
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xfd7zXZ\0", "compressed with xz; pipe it through `xz -dc`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through `zstd -dc`"),
    (b"BZh91AY&SY", "compressed with bzip2; pipe it through `bzip2 -dc`"),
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

/// The content of `reader`, decompressed if it is gzip.
pub fn unpack(mut reader: Reader<'_>) -> Result<Reader<'_>> {
    if starts_with(&mut reader, GZIP)? {
        reader = Box::new(Gunzip(MultiGzDecoder::new(reader)));
    }
    for (magic, what) in FOREIGN {
        if starts_with(&mut reader, magic)? {
            bail!("it is {what}");
        }
    }
    Ok(reader)
}

/// Looks ahead in `reader`, no further than the first difference, so that a person typing a short
/// line is not kept waiting.
pub fn starts_with(reader: &mut Reader<'_>, prefix: &[u8]) -> io::Result<bool> {
    let mut seen = Vec::new();
    while seen.len() < prefix.len() && prefix.starts_with(&seen) {
        if reader.by_ref().take(1).read_to_end(&mut seen)? == 0 {
            // A terminal reports its end only once.
            *reader = Box::new(io::empty());
            break;
        }
    }
    let found = seen == prefix;
    let rest = std::mem::replace(reader, Box::new(io::empty()));
    *reader = Box::new(Cursor::new(seen).chain(rest));
    Ok(found)
}

/// A gzip decoder whose errors say that they are about gzip.
struct Gunzip<'a>(MultiGzDecoder<Reader<'a>>);

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
}
