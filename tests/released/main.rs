//! The promises to users: programs and files of a release keep working in every later one.
//!
//! Each release adds a program here, and its files to `frozen.txt`. That the golden files still give
//! their answers is tested beside each kind of index, and released command lines in `tools/cli/tests`.
#![cfg(all(
    feature = "build",
    feature = "fuzzy",
    feature = "regex",
    feature = "xml",
    feature = "dag"
))]

// A later version of rustfmt or clippy must not ask for changes to it.
#[rustfmt::skip]
#[allow(clippy::all)]
mod api_1;

use std::path::Path;

#[test]
fn what_stands_for_a_release_has_not_changed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for line in include_str!("frozen.txt").lines().filter(|line| !line.starts_with('#')) {
        let path = line.rsplit(' ').next().unwrap();
        let bytes =
            std::fs::read(root.join(path)).unwrap_or_else(|error| panic!("{path}: {error}"));
        assert_eq!(format!("{:08x} {} {path}", crc32fast::hash(&bytes), bytes.len()), line);
    }
}
