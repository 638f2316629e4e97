//! A stream of bytes, and looking ahead in one.

use std::io::{self, Cursor, Read};

pub type Reader<'a> = Box<dyn Read + 'a>;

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
