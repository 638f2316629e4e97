//! Valid dictionaries with some bytes changed and their checksums repaired, under any query.
#![no_main]

#[path = "../../tests/exercise/dictionary.rs"]
#[allow(dead_code)]
mod exercise;
#[path = "../../tests/exercise/oracle.rs"]
#[allow(dead_code, unused_imports)]
mod oracle;
#[path = "../../tests/common/tamper.rs"]
#[allow(dead_code)]
mod tamper;

use std::sync::LazyLock;

/// The golden dictionaries of every release.
static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let golden = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/golden");
    let entries = [golden.join("4"), golden.join("3"), golden.join("2"), golden]
        .into_iter()
        .flat_map(|folder| folder.read_dir().unwrap());
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    let files = paths.into_iter().filter_map(|path| std::fs::read(path).ok());
    let is_dictionary = |file: &Vec<u8>| colex::AnyDictionary::from_bytes(file).is_ok();
    files.filter(is_dictionary).collect()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [file, group, details, edits @ ..] = input else { return };
    let mutant = tamper::mutate(&FILES[usize::from(*file) % FILES.len()], edits);
    exercise::exercise_some(&mutant, [*group, *details]);
});
