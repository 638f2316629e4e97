//! The promises to users: programs and files of a release keep working in every later one.
//!
//! Each release adds a program here, and its files to `frozen.txt`. That the golden files still give
//! their answers is tested beside each kind of index. The command and the bindings each have a folder
//! `released` among their own tests.
#![cfg(all(
    feature = "build",
    feature = "fuzzy",
    feature = "regex",
    feature = "xml",
    feature = "dag"
))]

// A later version of rustfmt or clippy must not ask for changes to these.
#[rustfmt::skip]
#[allow(clippy::all)]
mod api_1;
#[cfg(feature = "unicode")]
#[rustfmt::skip]
#[allow(clippy::all)]
mod api_2;
#[cfg(feature = "unicode")]
#[rustfmt::skip]
#[allow(clippy::all)]
mod api_3;
#[cfg(feature = "unicode")]
#[rustfmt::skip]
#[allow(clippy::all)]
mod api_4;

use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folders of the encodings that have been released. A folder within one of them counts only
/// once it is named here, so the files of the next encoding may change until then.
const GOLDEN_FOLDERS: [&str; 4] =
    ["tests/golden", "tests/golden/2", "tests/golden/3", "tests/golden/4"];

/// The folders of released programs, with every folder within them.
const PROGRAM_FOLDERS: [&str; 5] = [
    "tests/released",
    "tools/cli/tests/released",
    "bindings/c/tests/released",
    "bindings/python/tests/released",
    "bindings/js/tests/released",
];

/// The files in those folders that each release has to change.
const HARNESS: [&str; 2] = ["tests/released/main.rs", "tests/released/frozen.txt"];

fn frozen_lines() -> impl Iterator<Item = &'static str> {
    include_str!("frozen.txt").lines().filter(|line| !line.starts_with('#'))
}

fn path_in(line: &str) -> &str {
    line.rsplit(' ').next().unwrap()
}

/// The line that `frozen.txt` must have for the file at `path`.
fn line_for(path: &str) -> String {
    let bytes =
        std::fs::read(Path::new(ROOT).join(path)).unwrap_or_else(|error| panic!("{path}: {error}"));
    format!("{:08x} {} {path}", crc32fast::hash(&bytes), bytes.len())
}

/// The paths of the files in `folder`, without those that editors and Python leave behind.
fn files_in(folder: &str, with_subfolders: bool) -> Vec<String> {
    let entries = Path::new(ROOT).join(folder).read_dir();
    let mut files = Vec::new();
    for entry in entries.unwrap_or_else(|error| panic!("{folder}: {error}")).map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.starts_with('.') || name == "__pycache__" {
            continue;
        }
        let path = format!("{folder}/{name}");
        if !entry.path().is_dir() {
            files.push(path);
        } else if with_subfolders {
            files.extend(files_in(&path, true));
        }
    }
    files.sort();
    files
}

#[test]
fn what_stands_for_a_release_has_not_changed() {
    for line in frozen_lines() {
        assert_eq!(line_for(path_in(line)), line);
    }
}

#[test]
fn everything_that_stands_for_a_release_is_listed() {
    let golden = GOLDEN_FOLDERS.iter().flat_map(|folder| files_in(folder, false));
    let programs = PROGRAM_FOLDERS.iter().flat_map(|folder| files_in(folder, true));
    let listed = Vec::from_iter(frozen_lines().map(path_in).chain(HARNESS));
    let unlisted = golden.chain(programs).filter(|path| !listed.contains(&path.as_str()));
    let lines = Vec::from_iter(unlisted.map(|path| line_for(&path)));
    assert!(
        lines.is_empty(),
        "frozen.txt lacks these lines. A file that is not part of a release belongs in another \
         folder.\n{}",
        lines.join("\n")
    );
}

/// The other packages inherit the workspace's version, which these two cannot.
#[test]
fn every_package_has_the_version_of_the_library() {
    let version = env!("CARGO_PKG_VERSION");
    let python = include_str!("../../bindings/python/Cargo.toml");
    assert!(python.contains(&format!("\nversion = \"{version}\"\n")));
    let javascript = include_str!("../../bindings/js/package.json");
    assert!(javascript.contains(&format!("\n  \"version\": \"{version}\",\n")));
}
