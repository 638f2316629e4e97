//! Builds a dictionary of any keys, and compares every query with a `BTreeMap`.
#![no_main]

#[allow(dead_code, reason = "the tests of the library use the rest")]
#[path = "../../tests/exercise/oracle.rs"]
mod oracle;

use colex::{AnyBuilder, AnyValue, BuildOptions, Duplicates, Float, Kind, Levenshtein};

const KINDS: [Kind; 8] = [
    Kind::Set,
    Kind::Set,
    Kind::Set,
    Kind::Map,
    Kind::SignedMap,
    Kind::FloatMap,
    Kind::BytesMap,
    Kind::TextMap,
];

/// The value of `kind` that `bytes` stand for.
fn value(kind: Kind, bytes: &[u8]) -> AnyValue<'_> {
    let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    match kind {
        Kind::Map => AnyValue::Unsigned(bits),
        Kind::SignedMap => AnyValue::Signed((bits >> 1).cast_signed() ^ -(bits as i64 & 1)),
        Kind::FloatMap => {
            AnyValue::Float(Float::new(f64::from_bits(bits.swap_bytes())).unwrap_or_default())
        }
        Kind::BytesMap => AnyValue::Bytes(bytes),
        Kind::TextMap => AnyValue::Text(bytes.into()),
        _ => AnyValue::None,
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choices, width, form, separator, text @ ..] = input else { return };
    let kind = KINDS[usize::from(choices & 7)];
    let preset = oracle::PRESETS[usize::from(form / 4) % oracle::PRESETS.len()];
    let keeps_all = choices >> 5 & 1 == 1 && kind != Kind::Set;
    let options = BuildOptions::new()
        .preset(preset)
        .width(u32::from(width % 20) + 1)
        .ids(choices & 7 != 0)
        .duplicates(if keeps_all { Duplicates::All } else { Duplicates::First })
        .memory(if *width < 128 { u64::MAX } else { 64 * u64::from(width - 127) })
        .threads(1);
    let strings: Vec<&[u8]> = text.split(|byte| byte == separator).collect();
    let (probes, keys) = strings.split_at(strings.len().min(3));
    let probes: Vec<Vec<u8>> = probes.iter().map(|probe| probe.to_vec()).collect();

    let mut builder = AnyBuilder::of_kind(kind, options);
    let mut entries = Vec::new();
    for (key, bytes) in keys.iter().zip(strings.iter().rev()) {
        builder.insert_entry(key, value(kind, bytes));
        entries.push((key.to_vec(), value(kind, bytes)));
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    entries.dedup_by(|later, first| later.0 == first.0 && !keeps_all);

    let built = builder.build().unwrap();
    let forms = oracle::forms::<AnyValue<'static>>(built.container().as_bytes());
    let dictionary = &forms[usize::from(form % 4) % forms.len()];
    let oracle = oracle::check_all(dictionary, &entries, &probes);
    let text = String::from_utf8_lossy(&probes[0]);
    let distance = choices >> 6;
    let near = oracle::rows!(dictionary.search(Levenshtein::new(&text, distance.into()).unwrap()));
    assert_eq!(near, oracle.select(|key| oracle::edit_distance(key, &text) <= distance.into()));
});
