//! Finding out from the header of an xz or zstd member how large its window may grow.
//!
//! Neither decoder tells. What is wrong with a header is left for them to say.

use std::fmt;
use std::io::{self, Read};

use super::limits::{Size, memory_advice};

/// The error for a `window` that has outgrown the `memory` that there is for it.
#[derive(Debug)]
pub struct LargeWindow {
    /// The name of the compressor.
    pub name: &'static str,
    pub window: u64,
    pub memory: u64,
}

impl fmt::Display for LargeWindow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, window, memory } = *self;
        write!(
            f,
            "the {name} data needs a window of {}, and --memory leaves {} for that; {}, or \
             decompress it first",
            Size(window),
            Size(memory),
            memory_advice(window)
        )
    }
}

impl std::error::Error for LargeWindow {}

/// Takes the header of an xz stream and that of its first block. Returns them, and the window.
///
/// ```text
/// 12 bytes | the words that follow | ... | 0x21, 1, the code of the window | zeros | 4 bytes
/// ```
pub fn take_xz_headers(source: &mut impl Read) -> io::Result<(Vec<u8>, u64)> {
    const STREAM_HEADER: usize = 12;
    const CHECKSUM: usize = 4;
    let mut headers = Vec::new();
    source.take(STREAM_HEADER as u64 + 1).read_to_end(&mut headers)?;
    let words = headers.get(STREAM_HEADER).copied().unwrap_or(0);
    source.take(4 * u64::from(words)).read_to_end(&mut headers)?;
    let mut fields = &headers[..headers.len().saturating_sub(CHECKSUM)];
    while let [before @ .., 0] = fields {
        fields = before;
    }
    let window = match *fields {
        // The codes stand for 4 KiB, 6 KiB, 8 KiB, 12 KiB and so on.
        [.., 0x21, 1, code @ ..=40] => u64::from(2 + code % 2) << (code / 2 + 11),
        _ => 0,
    };
    Ok((headers, window))
}

/// Takes the header of a zstd frame. Returns it, and the window.
///
/// ```text
/// 4 bytes | flags | the code of the window, unless that is the content | dictionary | content size
/// ```
pub fn take_zstd_header(source: &mut impl Read) -> io::Result<(Vec<u8>, u64)> {
    const WINDOW_IS_CONTENT: u8 = 0x20;
    let mut header = Vec::new();
    source.take(6).read_to_end(&mut header)?;
    let [_, _, _, _, flags, code] = header[..] else { return Ok((header, 0)) };
    if flags & WINDOW_IS_CONTENT == 0 {
        // The code is an exponent, and a number of eighths to add.
        let power = 1_u64 << (10 + code / 8);
        return Ok((header, power + power / 8 * u64::from(code % 8)));
    }
    let size_start = 5 + [0, 1, 2, 4][usize::from(flags & 3)];
    let size_end = size_start + (1 << (flags >> 6));
    source.take((size_end - header.len()) as u64).read_to_end(&mut header)?;
    let size = header.get(size_start..).unwrap_or_default();
    let window = size.iter().rev().fold(0, |window, &byte| window << 8 | u64::from(byte));
    Ok((header, window))
}
