//! Files as each release wrote them, with their answers. Every later release must read them.
//!
//! Those of encoding 1 are in `golden/`, and those of later ones in `golden/2/` and `golden/3/`.

use colex::{AnyValue, Container, Map, SetBuilder};

use crate::common;
use crate::exercise::oracle;
use crate::exercise::samples;
use crate::exercise::samples::Sample;

const PATTERNS: [&[u8]; 8] =
    [b"", b"a", b"ab", b"nation", b"bbab", b"\0\xff", "ß語".as_bytes(), b"z"];

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The sample's content for readers in other languages, as `spec/README.md` describes it.
fn answers(sample: &Sample) -> Vec<u8> {
    let line = |(key, value): (Vec<u8>, AnyValue<'_>)| match value {
        AnyValue::Unsigned(number) => format!("{}\t{number}\n", hex(&key)),
        AnyValue::Signed(number) => format!("{}\t{number}\n", hex(&key)),
        AnyValue::Float(number) => format!("{}\t{number:?}\n", hex(&key)),
        AnyValue::Bytes(bytes) => format!("{}\t{}\n", hex(&key), hex(bytes)),
        AnyValue::Text(text) => format!("{}\t{}\n", hex(&key), hex(&text.to_vec())),
        _ => format!("{}\n", hex(&key)),
    };
    let mut lines = Vec::from_iter(sample.entries().into_iter().map(line));
    for (whole, &weight) in lines.iter_mut().zip(&sample.weights) {
        whole.pop();
        *whole += &line((Vec::new(), weight));
    }
    lines.concat().into()
}

fn check(file: &[u8], sample: &Sample) {
    let forms = oracle::forms::<AnyValue<'static>>(file);
    oracle::check_all_forms(&forms, &sample.entries(), &PATTERNS.map(Vec::from));
    if !sample.weights.is_empty() {
        let values = (0..forms[0].len()).flat_map(|id| forms[0].values(id).with_weights());
        assert_eq!(Vec::from_iter(values.map(|(_, weight)| weight)), sample.weights);
    }
}

/// The file of `sample` in `folder`, after checking the answers beside it.
fn golden(folder: &str, sample: &Sample) -> Vec<u8> {
    let entries = common::golden(&format!("{folder}/{}.entries", sample.name), || answers(sample));
    assert!(entries == answers(sample), "{}", sample.name);
    common::golden(&format!("{folder}/{}.colex", sample.name), || sample.build())
}

#[test]
fn dictionaries_of_encoding_1_give_their_answers_before_and_after_an_upgrade() {
    for sample in samples::encoding_1() {
        let file = golden(".", &sample);
        check(&file, &sample);
        let old = Container::from_bytes(&file).unwrap();
        let new = old.upgrade().unwrap();
        assert!(old.needs_upgrade() && !new.needs_upgrade(), "{}", sample.name);
        check(new.as_bytes(), &sample);
        assert!(new.upgrade().unwrap().as_bytes() == new.as_bytes());
    }
}

#[test]
fn an_old_file_stays_what_it_is_until_it_is_upgraded() {
    let file = include_bytes!("../golden/map.colex");
    let map = Map::from_bytes(file).unwrap();
    assert!(map.container().as_bytes() == file && map.container().needs_upgrade());
    let names = Vec::from_iter(map.container().sections().iter().map(|section| section.name()));
    assert!(names.contains(&"shortcut") && !names.contains(&"flat"));

    let with_stranger = common::tamper::with_sections(file, |parts| {
        let name = "later".to_owned();
        let bytes = b"kept".to_vec();
        parts.push(common::tamper::Part { name, encoding: 7, required: false, bytes });
    });
    let upgraded = Container::from_bytes(with_stranger).unwrap().upgrade().unwrap();
    let stranger = upgraded.sections().iter().find(|section| section.name() == "later").unwrap();
    assert_eq!((stranger.encoding(), stranger.size()), (7, 4));
}

#[cfg(feature = "dag")]
#[test]
fn the_names_of_an_old_dag_are_upgraded_too() {
    let old = colex::dag::Dag::from_bytes(include_bytes!("../golden/dag-named.colex")).unwrap();
    let new = colex::dag::Dag::try_from(old.container().upgrade().unwrap()).unwrap();
    new.verify().unwrap();
    assert!(old.container().needs_upgrade() && !new.container().needs_upgrade());
    let names = |dag: &colex::dag::Dag<'_>| Vec::from_iter(dag.names());
    assert!(!names(&old).is_empty() && names(&new) == names(&old));
}

#[test]
fn dictionaries_of_encoding_2_give_their_answers() {
    for sample in samples::encoding_2() {
        check(&golden("2", &sample), &sample);
    }
}

#[test]
fn dictionaries_of_encoding_3_give_their_answers() {
    for sample in samples::encoding_3() {
        check(&golden("3", &sample), &sample);
    }
}

#[test]
fn golden_dictionaries_have_every_section_in_every_encoding() {
    let upgraded = |sample: &Sample| {
        let old = Container::from_bytes(golden(".", sample)).unwrap();
        old.upgrade().unwrap().as_bytes().to_vec()
    };
    common::assert_golden_files_cover(samples::all().iter().map(Sample::build));
    common::assert_golden_files_cover(samples::encoding_1().iter().map(upgraded));
}

/// A line of the dump is an offset and a colon, bytes in hexadecimal, and a remark after a bar.
#[test]
fn the_worked_example_in_the_spec_is_what_the_writer_writes() {
    let mut dumped = Vec::new();
    for line in include_str!("../../spec/example.md").lines() {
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
