//! Valid dictionaries with some bytes changed and their checksums repaired, under every query.
#![no_main]

#[path = "../../tests/exercise/dictionary.rs"]
#[allow(dead_code)]
mod exercise;
#[path = "../../tests/exercise/samples.rs"]
#[allow(dead_code)]
mod samples;
#[path = "../../tests/common/tamper.rs"]
#[allow(dead_code)]
mod tamper;

use std::sync::LazyLock;

static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let huge = [
        &include_bytes!("../../tests/golden/set-huge.colex")[..],
        include_bytes!("../../tests/golden/set-huge-no-ids.colex"),
    ];
    samples::all().iter().map(samples::Sample::build).chain(huge.map(Vec::from)).collect()
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [file, edits @ ..] = input {
        exercise::exercise(&tamper::mutate(&FILES[usize::from(*file) % FILES.len()], edits));
    }
});
