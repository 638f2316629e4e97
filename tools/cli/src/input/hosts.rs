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
    while let Some(len) = lines.advance_to_data(len_before_comment)? {
        let data = &lines.line()[..len];
        let mut words = words(data);
        let Some(address) = words.next() else { continue };
        ensure!(
            is_address(address),
            "{} is not an address; for a list of names alone, use --format domains",
            quote(address)
        );
        let mut names = words.flat_map(|word| word.split(|&byte| byte == b',')).peekable();
        // A line gets at most one warning, which is the last that applies.
        let mut warning = None;
        if names.peek().is_none() {
            warning = Some("this address has no name, and was skipped");
        } else if data.contains(&b',') {
            warning = Some("a comma was taken to separate two names");
        }
        for name in names {
            if name.starts_with(b";") {
                warning = Some("a semicolon was taken to start a comment");
                break;
            } else if is_name(name.strip_suffix(b".").unwrap_or(name)) {
                bytes.clear();
                bytes.extend_from_slice(name);
                bytes.extend_from_slice(address);
                let fields = [0..name.len(), name.len()..bytes.len()];
                each(Record::new(&bytes, &fields[..columns.len()], lines.record_line()))?;
            } else if !name.is_empty() {
                warning = Some(
                    "a word that is not a host name was skipped; for wildcards, see --format domains",
                );
            }
        }
        if let Some(warning) = warning {
            lines.warn(warning);
        }
    }
    Ok(())
}

fn len_before_comment(line: &[u8]) -> usize {
    memchr::memchr(b'#', line).unwrap_or(line.len())
}

pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Whether `text` is labels of letters, digits, hyphens and underscores, with dots between them.
pub fn is_name(text: &[u8]) -> bool {
    let is_allowed =
        |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    text.split(|&byte| byte == b'.').all(|label| !label.is_empty() && label.iter().all(is_allowed))
}

/// Lists of blocked names also shorten an address to `0`, and IPv6 may name a zone, as in `fe80::1%lo0`.
pub fn is_address(word: &[u8]) -> bool {
    let text = str::from_utf8(word).unwrap_or_default();
    let without_zone = text.split_once('%').map_or(text, |(address, _)| address);
    text.split('.').all(|number| number.parse::<u8>().is_ok())
        || without_zone.parse::<Ipv6Addr>().is_ok()
}
