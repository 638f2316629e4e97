//! The tests of the command. They are one program, so that what they share is compiled once.

#[path = "../exercise/input.rs"]
mod exercise;
#[allow(dead_code, unused_imports)]
#[path = "../../src/input/mod.rs"]
mod input;
mod support;
#[allow(dead_code)]
#[path = "../../../../tests/common/tamper.rs"]
mod tamper;

mod dag;
mod damage;
mod dictionary;
mod formats;
mod gfa;
mod input_mutations;
mod output;
mod parts;
mod queries;
#[cfg(unix)]
mod transcripts;
mod values;
#[cfg(unix)]
mod writes;
mod xbw;
mod xml;
