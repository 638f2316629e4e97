//! The command's input decoding: any bytes, under any options.
#![no_main]

#[path = "../../tools/cli/tests/exercise/input.rs"]
mod exercise;
#[allow(dead_code, unused_imports)]
#[path = "../../tools/cli/src/input/mod.rs"]
mod input;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::exercise(data));
