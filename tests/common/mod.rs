//! What the tests of every kind of index share. The fuzz targets use `tamper` too.
#![allow(dead_code)]

pub mod tamper;

use std::path::Path;

/// The committed file `tests/golden/<name>`.
///
/// With `COLEX_ADD_GOLDEN=1` a missing one is first written from `make`. One that exists is never
/// written again: it stands for the files that users already have.
pub fn golden(name: &str, make: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name);
    if std::env::var_os("COLEX_ADD_GOLDEN").is_some() && !path.exists() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, make()).unwrap();
    }
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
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
