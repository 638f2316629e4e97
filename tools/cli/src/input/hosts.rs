//! The names in a hosts file.
//!
//! ```text
//! 0.0.0.0  ads.test tracker.test   # an address, its names, and a comment
//! ```

use std::net::Ipv6Addr;

use anyhow::{Result, ensure};

use super::{Column, Lines, Record, quote};

/// Each name is a record. Its value, if one is wanted, is its address.
pub fn read(
    lines: &mut Lines<'_>,
    columns: &[Column],
    mut each: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut bytes = Vec::new();
    while lines.advance_past_comments()? {
        let line = lines.line();
        let data = &line[..memchr::memchr(b'#', line).unwrap_or(line.len())];
        let mut words = data.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let Some(address) = words.next() else { continue };
        ensure!(
            is_address(address),
            "{} is not an address; for a list of names alone, use --format lines --comment '#'",
            quote(address)
        );
        let mut has_names = false;
        for name in words {
            has_names = true;
            bytes.clear();
            bytes.extend_from_slice(name);
            bytes.extend_from_slice(address);
            let fields = [0..name.len(), name.len()..bytes.len()];
            each(Record::new(&bytes, &fields[..columns.len()], lines.record_line()))?;
        }
        if !has_names {
            lines.warn("this address has no name, and was skipped");
        }
    }
    Ok(())
}

/// Lists of blocked names also shorten an address to `0`, and IPv6 may name a zone, as in `fe80::1%lo0`.
fn is_address(word: &[u8]) -> bool {
    let text = str::from_utf8(word).unwrap_or_default();
    let without_zone = text.split_once('%').map_or(text, |(address, _)| address);
    text.split('.').all(|number| number.parse::<u8>().is_ok())
        || without_zone.parse::<Ipv6Addr>().is_ok()
}
