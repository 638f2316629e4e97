//! Files as the first release wrote them, with their answers. Every release must read them.
#![cfg(feature = "build")]

mod common;
#[path = "exercise/oracle.rs"]
#[allow(dead_code)]
mod oracle;
#[path = "exercise/samples.rs"]
mod samples;

use colex::{Dictionary, SetBuilder, Value};
use samples::{Sample, Values};

const PATTERNS: [&[u8]; 8] =
    [b"", b"a", b"ab", b"nation", b"bbab", b"\0\xff", "ß語".as_bytes(), b"z"];

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The sample's content for readers in other languages: a line for each key, in hexadecimal, and
/// after a tab its value, in decimal or hexadecimal.
fn answers(sample: &Sample) -> Vec<u8> {
    let line = |(id, key): (usize, &Vec<u8>)| match &sample.values {
        Values::None => format!("{}\n", hex(key)),
        Values::Integers(values) => format!("{}\t{}\n", hex(key), values[id]),
        Values::Strings(values) => format!("{}\t{}\n", hex(key), hex(&values[id])),
    };
    sample.keys.iter().enumerate().map(line).collect::<String>().into()
}

fn check<'d, V: Value>(
    dictionary: &'d Dictionary<'d, V>,
    keys: &[Vec<u8>],
    values: impl Iterator<Item = V::Ref<'d>>,
) {
    oracle::Oracle::check(
        dictionary,
        &keys.iter().cloned().zip(values).collect(),
        &PATTERNS.map(Vec::from),
    );
}

#[test]
fn golden_dictionaries_give_their_answers() {
    for sample in samples::all() {
        let file = common::golden(&format!("{}.colex", sample.name), || sample.build());
        assert!(
            common::golden(&format!("{}.entries", sample.name), || answers(&sample))
                == answers(&sample)
        );
        let keys = &sample.keys;
        match &sample.values {
            Values::None => {
                check::<()>(&Dictionary::from_bytes(file).unwrap(), keys, std::iter::repeat(()))
            }
            Values::Integers(values) => {
                check::<u64>(&Dictionary::from_bytes(file).unwrap(), keys, values.iter().copied())
            }
            Values::Strings(values) => {
                check::<Vec<u8>>(
                    &Dictionary::from_bytes(file).unwrap(),
                    keys,
                    values.iter().map(Vec::as_slice),
                );
            }
        }
    }
}

#[test]
fn golden_dictionaries_have_every_section() {
    let files = samples::all()
        .into_iter()
        .map(|sample| common::golden(&format!("{}.colex", sample.name), || sample.build()));
    let mut names = std::collections::BTreeSet::new();
    for file in files {
        names.extend(
            colex::Container::from_bytes(file)
                .unwrap()
                .sections()
                .iter()
                .map(|section| section.name().to_owned()),
        );
    }
    let all = [
        "chains", "history", "ids", "marks", "maxima", "shape", "shortcut", "summary", "symbols",
        "values",
    ];
    assert_eq!(Vec::from_iter(names), all);
}

/// A line of the dump is an offset and a colon, bytes in hexadecimal, and a remark after a bar.
#[test]
fn the_worked_example_in_the_spec_is_what_the_writer_writes() {
    let mut dumped = Vec::new();
    for line in include_str!("../spec/example.md").lines() {
        let Some((offset, rest)) = line.split_once(": ").filter(|(offset, _)| offset.len() == 4)
        else {
            continue;
        };
        let Ok(offset) = usize::from_str_radix(offset, 16) else { continue };
        assert_eq!(offset, dumped.len(), "{line}");
        let bytes = rest.split('|').next().unwrap().split_whitespace();
        for (byte, count) in bytes.map(|word| word.split_once('*').unwrap_or((word, "1"))) {
            dumped.extend(vec![u8::from_str_radix(byte, 16).unwrap(); count.parse().unwrap()]);
        }
    }
    let mut builder = SetBuilder::with_options(colex::BuildOptions::new().width(2));
    builder.extend(["000", "001", "01", "100", "101", "11"]);
    assert_eq!(hex(&dumped), hex(builder.build().unwrap().container().as_bytes()));
}
