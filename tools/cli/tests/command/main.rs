//! The tests of the command. They are one program, so that what they share is compiled once.

#[path = "../exercise/input.rs"]
mod exercise;
#[allow(dead_code, unused_imports)]
#[path = "../../src/input/mod.rs"]
mod input;
mod one_file;
mod support;
#[allow(dead_code)]
#[path = "../../../../tests/common/tamper.rs"]
mod tamper;

mod advice;
mod block_lists;
mod columns;
mod dag;
mod damage;
mod dictionary;
mod formats;
mod gfa;
mod hunspell;
mod input_mutations;
mod json;
mod limits;
mod marisa;
mod output;
mod parts;
mod queries;
mod records;
#[cfg(unix)]
mod transcripts;
mod updating;
mod values;
#[cfg(unix)]
mod writes;
mod xbw;
mod xml;
