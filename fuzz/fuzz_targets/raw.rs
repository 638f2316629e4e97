//! Any bytes as a file, as they are or with their checksums repaired.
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

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [group, details, file @ ..] = input else { return };
    let mut file = file.to_vec();
    if details & 128 == 0 {
        tamper::repair_checksums(&mut file);
    }
    std::hint::black_box(colex::Container::from_bytes(&file).is_ok());
    exercise::exercise_some(&file, [*group, *details]);
});
