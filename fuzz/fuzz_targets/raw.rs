//! Any bytes as a file, as they are and with their checksums repaired.
#![no_main]

#[path = "../../tests/exercise/dictionary.rs"]
#[allow(dead_code)]
mod exercise;
#[path = "../../tests/common/tamper.rs"]
#[allow(dead_code)]
mod tamper;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    exercise::exercise(file);
    let mut repaired = file.to_vec();
    tamper::repair_checksums(&mut repaired);
    if repaired != file {
        exercise::exercise(&repaired);
    }
});
