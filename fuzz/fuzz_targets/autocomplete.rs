//! Builds a dictionary of names or records, and compares `autocomplete` with a plain scan.
#![no_main]

#[allow(dead_code, reason = "the tests of the library use the rest")]
#[path = "../../tests/exercise/autocomplete.rs"]
mod autocomplete;
#[path = "../../tests/exercise/autocomplete_model.rs"]
mod autocomplete_model;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [count, choices @ ..] = input else { return };
    let mut choices = choices.iter().cycle();
    let mut draw = |bound: usize| choices.next().map_or(0, |&byte| usize::from(byte) % bound);
    // The fuzzer finds inputs that the model gives up on, which are no fault of the engine.
    _ = autocomplete::exercise(&mut draw, usize::from(count % 32), 3);
});
