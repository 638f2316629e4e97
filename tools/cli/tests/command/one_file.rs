//! Building from one file, and what the dictionary then lists.

use std::io::Write;

use crate::support::{Outcome, Scratch};

/// Builds from one file, and gives the outcome and, if there is one, the dictionary as JSON.
pub fn build(name: &str, bytes: impl AsRef<[u8]>, options: &str) -> (Outcome, String) {
    let scratch = Scratch::new();
    scratch.write(name, bytes);
    let outcome = scratch.run(&format!("build {name} -o out {options}"));
    (outcome, String::from_utf8(scratch.run("list out --json").stdout).unwrap())
}

#[track_caller]
pub fn listing(name: &str, bytes: impl AsRef<[u8]>, options: &str) -> String {
    let (outcome, listing) = build(name, bytes, options);
    outcome.bytes();
    listing
}

#[track_caller]
pub fn refused(name: &str, bytes: impl AsRef<[u8]>, options: &str, parts: &[&str]) {
    let (outcome, listing) = build(name, bytes, options);
    outcome.fails(parts);
    assert_eq!(listing, "");
}

pub fn set(keys: &[&str]) -> String {
    keys.iter().map(|key| format!("{}\n", serde_json::json!({ "key": key }))).collect()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The listing of a map to numbers.
pub fn map(entries: &[(&str, u64)]) -> String {
    let line = |(key, value): &(&str, u64)| serde_json::json!({ "key": key, "value": value });
    entries.iter().map(|entry| format!("{}\n", line(entry))).collect()
}

/// The listing of a map to strings.
pub fn texts(entries: &[(&str, &str)]) -> String {
    let line = |(key, value): &(&str, &str)| serde_json::json!({ "key": key, "value": value });
    entries.iter().map(|entry| format!("{}\n", line(entry))).collect()
}

/// The listing of a build that warns with all of `parts`.
#[track_caller]
pub fn warned(name: &str, bytes: impl AsRef<[u8]>, options: &str, parts: &[&str]) -> String {
    let (outcome, listing) = build(name, bytes, options);
    outcome.warns(parts);
    listing
}
