//! What the tests of every kind of index share. The fuzz targets use `tamper` too.
#![allow(dead_code)]

pub mod tamper;
pub mod xmllint;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn golden_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden")
}

/// The committed file `tests/golden/<name>`.
///
/// With `COLEX_ADD_GOLDEN=1` a missing one is first written from `make`. One that exists is never
/// written again: it stands for the files that users already have.
pub fn golden(name: &str, make: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let path = golden_folder().join(name);
    if std::env::var_os("COLEX_ADD_GOLDEN").is_some() && !path.exists() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, make()).unwrap();
    }
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The name and encoding of each section of the valid `file`, and of each within its parts. The
/// file's kind goes with them, because one name may have a layout for each kind.
fn layouts(file: &[u8]) -> BTreeSet<String> {
    let kind = colex::Container::from_bytes(file).unwrap().kind();
    let mut all = BTreeSet::new();
    for section in tamper::sections(file) {
        all.insert(format!("{kind:?}: `{}` in encoding {}", section.name, section.encoding));
        if section.name == "parts" {
            let parts = tamper::files_in_parts(&section.bytes);
            all.extend(parts.into_iter().flat_map(|part| layouts(&section.bytes[part])));
        }
    }
    all
}

/// The [`layouts`] of all colex files in `folder` and below it.
fn layouts_below(folder: &Path) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            all.extend(layouts_below(&path));
        } else if path.extension().is_some_and(|extension| extension == "colex") {
            all.extend(layouts(&std::fs::read(path).unwrap()));
        }
    }
    all
}

/// Asserts that whatever section the files just `written` have, some golden file of the same kind
/// has it in the same encoding. Otherwise nothing would hold later releases to reading it.
#[track_caller]
pub fn assert_golden_files_cover(written: impl IntoIterator<Item = Vec<u8>>) {
    let written = BTreeSet::from_iter(written.into_iter().flat_map(|file| layouts(&file)));
    assert!(!written.is_empty());
    let uncovered = &written - &layouts_below(&golden_folder());
    assert!(uncovered.is_empty(), "no golden file has {uncovered:#?}");
}

/// Settings that make a property test run the same `cases` every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0xc01e),
        failure_persistence: None,
        ..Default::default()
    }
}

/// `count` seeded mutations of the valid `file`, each with its checksums repaired.
pub fn mutants(file: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(file.len() as u64);
    (0..count).map(move |_| {
        let edits: Vec<u8> = (0..rng.usize(1..=3) * tamper::EDIT).map(|_| rng.u8(..)).collect();
        tamper::mutate(file, &edits)
    })
}
